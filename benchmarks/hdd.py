"""`analyse` of a drilled crossing: steel beside an earlier release, and slender PE beside steel.

    python benchmarks/hdd.py [PYTHON_OF_THE_RELEASE] [--rounds 5]

Each program keeps one warm process, and they take turns. The least CPU time of each is printed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

STEEL = Path(__file__).parents[1] / "examples" / "hdd_steel.toml"
# 110 mm PE100 in a hole of 180 mm, on the same path.
SLENDER = {
    '"323.9 mm"': '"110 mm"',
    '"7.1 mm"': '"10 mm"',
    '"L360"': '"PE100"',
    "coating =": "#",
    '"300 m"': '"20 m"',
    '"66 bar"': '"6 bar"',
    '"90 bar"': '"9 bar"',
    '"20 K"': '"-10 K"',
    '"311 mm", string_diameter = "114 mm", flow = "400': '"130 mm", string_diameter = "60 mm", flow = "100',
    "ream =": "#",
    '"450 mm", flow = "600': '"180 mm", flow = "100',
}
WORKER = """
import sys, time, pipebed
for line in sys.stdin:
    case = pipebed.load_case(line.strip())
    start = time.process_time()
    mesh = pipebed.analyse(case).mesh
    print(time.process_time() - start, mesh["elements"], mesh["error_estimate"], flush=True)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:

        def worker(python: str) -> subprocess.Popen[str]:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            variables = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            return subprocess.Popen([python, "-c", WORKER], cwd=folder, env=variables, **pipes)

        text = STEEL.read_text(encoding="utf-8")
        for old, new in SLENDER.items():
            assert text.count(old) == 1, f"{STEEL.name} has changed: {old}"
            text = text.replace(old, new)
        (slender := Path(folder, "slender.toml")).write_text(text, encoding="utf-8")
        ours = worker(sys.executable)
        runs = {"steel": (ours, STEEL), "slender PE": (ours, slender)}
        if options.release:
            runs["steel, release"] = worker(options.release), STEEL
        found = {name: [] for name in runs}
        for _ in range(options.rounds + 1):
            for name, (process, case) in runs.items():
                print(case.resolve(), file=process.stdin, flush=True)
                found[name].append([float(word) for word in process.stdout.readline().split()])
        for process in {process for process, _ in runs.values()}:
            process.communicate()
    best = {name: min(rows[1:]) for name, rows in found.items()}
    for name, (cpu, elements, error) in best.items():
        ratio = cpu / best["steel"][0]
        print(f"{name:16}{cpu:6.2f} s{ratio:6.2f} × steel{elements:8.0f} elements, mesh error {error:.2%}")


if __name__ == "__main__":
    main()
