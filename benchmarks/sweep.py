"""The speed-up of `pipebed sweep` on two cores over one: the whole command, with its plots and report.

    python benchmarks/sweep.py [--samples 1000] [--workers 2] [--rounds 1]

It needs an idle machine. The runs take turns, and their tables must be the same. Medians are printed.
A round runs every sample twice, so with the defaults it takes about three minutes. `--samples 100` takes
under a minute, but then starting and plotting hide much of the gain.
"""

import argparse
import re
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from startup import seconds

EXAMPLES = Path(__file__).parents[1] / "examples"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(EXAMPLES / "strike_slip.toml", folder)
        text = (EXAMPLES / "fault_sweep.toml").read_text("utf-8")
        tables = set()

        def sweep(samples: int, workers: int) -> tuple[float, float]:
            file = Path(folder, "sweep.toml")
            file.write_text(re.sub(r"samples = \d+", f"samples = {samples}", text), "utf-8")
            command = [sys.executable, "-m", "pipebed", "sweep", str(file), "--restart"]
            times = seconds([*command, "--workers", str(workers), "--out", f"{folder}/out"])
            tables.add(Path(folder, "out", "sweep.csv").read_bytes())
            return times

        sweep(4, 1)  # fills the caches
        overhead, _ = sweep(4, 1)
        tables.clear()
        counts = (1, options.workers)
        rounds = [[sweep(options.samples, workers) for workers in counts] for _ in range(options.rounds)]
    if len(tables) > 1:
        sys.exit("The tables differ.")
    rows = [
        [statistics.median(part) for part in zip(*runs, strict=True)] for runs in zip(*rounds, strict=True)
    ]
    print(f"{options.samples} samples; a sweep of 4 takes {overhead:.1f} s")
    print(f"{'workers':>7}{'clock':>10}{'CPU':>10}{'speed-up':>10}")
    for workers, (clock, cpu) in zip(counts, rows, strict=True):
        print(f"{workers:7}{clock:8.1f} s{cpu:8.1f} s{rows[0][0] / clock:10.2f}")


if __name__ == "__main__":
    main()
