"""What the tube costs over fibres, and what bends cost, as ratios of CPU time for the whole analysis.

python benchmarks/laws.py [ROUNDS]
"""

import os
import sys
import time
import tomllib
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pipebed

ROOT = Path(__file__).parents[1]
# A case, the law to time, and the law to set it against.
PAIRS = (
    ("examples/strike_slip.toml", "tube", "fibre"),
    ("tests/data/cases/strike_slip.toml", "tube", "fibre"),
    ("tests/data/cases/embankment.toml", "tube", "fibre"),
    ("tests/data/cases/hot_bend.toml", "fibre", "elastic"),
)


def with_law(path, law):
    table = tomllib.loads((ROOT / path).read_text(encoding="utf-8"))
    return pipebed.case_from_data(table | {"pipe": table["pipe"] | {"law": law}})


def main(rounds=5):
    for path, *laws in PAIRS:
        cases, best = [with_law(path, law) for law in laws], [float("inf")] * 2
        stop, _ = (pipebed.analyse(case).stop for case in cases)
        # Taking turns, both meet the same busy spells.
        for _ in range(rounds):
            for index, case in enumerate(cases):
                start = time.process_time()
                pipebed.analyse(case)
                best[index] = min(best[index], time.process_time() - start)
        times = ", ".join(f"{law} {1e3 * least:.0f} ms" for law, least in zip(laws, best, strict=True))
        ending = f"; {laws[0]} stops at {100 * stop.share:.0f} % ({stop.reason})" if stop else ""
        print(f"{path}: {times}, ratio {best[0] / best[1]:.1f}{ending}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
