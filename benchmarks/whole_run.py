"""`pipebed run` with all its files, beside another installation such as an earlier release.

    python benchmarks/whole_run.py OTHER_PYTHON CASE.toml ... [--rounds 5]

The two take turns, and medians are printed. It fails if a file that the other writes is not written.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(python: str, case: Path, folder: Path) -> tuple[float, float, float]:
    """Seconds to the verdict and to the end, and of CPU (0 on Windows, which does not count a child's)."""
    # Both keep their bytecode, as an installed package does.
    variables = os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(folder.parent / "pyc"),
    }
    command = [python, "-P", "-m", "pipebed", "run", str(case), "--out", str(folder)]
    start, before = time.perf_counter(), os.times()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=variables) as run:
        run.stdout.readline()
        verdict = time.perf_counter() - start
        run.stdout.read()
    clock, after = time.perf_counter() - start, os.times()
    if run.returncode not in (0, 1, 3) or not (folder / "report.html").exists():
        sys.exit(f"This did not finish: {' '.join(command)}")
    return verdict, clock, sum(after[2:4]) - sum(before[2:4])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="the Python of the other installation")
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    pythons, lost = {"other": options.other, "this": sys.executable}, []
    print(f"{'':28}{'verdict':>10}{'clock':>10}{'CPU':>10}")
    with tempfile.TemporaryDirectory() as scratch:
        for case in options.cases:
            # The first round fills the caches.
            rounds = [
                [timed(python, case, Path(scratch, name)) for name, python in pythons.items()]
                for _ in range(options.rounds + 1)
            ][1:]
            rows = [list(map(statistics.median, zip(*one, strict=True))) for one in zip(*rounds, strict=True)]
            for name, row in zip(pythons, rows, strict=True):
                print(f"{case.stem:20}{name:8}", *(f"{seconds:8.2f} s" for seconds in row), sep="")
            ratios = (f"{old / (new or 1):8.1f} ×" for old, new in zip(*rows, strict=True))
            print(f"{'':20}{'ratio':8}", *ratios, sep="", flush=True)
            theirs, ours = ({file.name for file in Path(scratch, name).iterdir()} for name in pythons)
            lost += [f"{case.stem}: {name}" for name in sorted(theirs - ours)]
    if lost:
        sys.exit("Not written any more:\n" + "\n".join(lost))


if __name__ == "__main__":
    main()
