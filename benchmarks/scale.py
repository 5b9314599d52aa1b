"""Time and memory against the number of elements, and a 100 km line from case file to report.

python benchmarks/scale.py
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import pipebed
from pipebed.fem.analysis import Run, Settings
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build

HEAD = """
title = "{title}"
[pipe]
outside_diameter = "610 mm"
wall_thickness = "11.1 mm"
material = "X60"
coating = {{ type = "fusion_bonded_epoxy" }}
law = "{law}"
[route]
unit = "m"
points = [{points}]
cover = "1.2 m"
[[soil]]
model = "ala"
unit_weight = "18 kN/m3"
friction_angle = "33 deg"
"""
CLAY = """
[[soil]]
from = "{:.1f} m"
to = "{:.1f} m"
model = "ala"
unit_weight = "16 kN/m3"
cohesion = "{:.0f} kPa"
"""
STAGES = """
[[stage]]
name = "operation"
pressure = "70 bar"
temperature_change = "20 K"
[[stage]]
name = "settlement"
"""
TROUGH = """
[[stage.ground]]
shape = "cosine"
centre = "{:.1f} m"
width = "{:.1f} m"
settlement = "{:.0f} mm"
"""


def line(length, zones, law, bends=0):
    """A case file: clay pockets that settle, evenly along a route that may wind."""
    rng = np.random.default_rng(0)
    places = [
        (0.0, 0.0),
        *((length * (i + 1) / (bends + 1), 150.0 * (i % 2)) for i in range(bends)),
        (length, 0.0),
    ]
    points = [
        f"{{ x = {x}, y = {y}{', radius = 25' * (0 < i <= bends)} }}" for i, (x, y) in enumerate(places)
    ]
    centres, widths = (np.arange(zones) + 0.5) * length / zones, rng.uniform(35, 60, zones)
    text = HEAD.format(
        title=f"{length / 1000:g} km with {zones} settling zones", law=law, points=", ".join(points)
    )
    text += "".join(map(CLAY.format, centres - widths / 2, centres + widths / 2, rng.uniform(20, 40, zones)))
    return text + STAGES + "".join(map(TROUGH.format, centres, widths, rng.uniform(150, 450, zones)))


def solve(elements, law):
    """Elements of 0.5 m, with every step turned into stations."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "line.toml"
        path.write_text(
            line(elements / 2, elements // 500, law).replace("cover =", 'ends = "fixed"\ncover =')
        )
        model = build(pipebed.load_case(path)).model

    def timed():
        start = time.process_time()
        run = Run(model, Mesh(np.linspace(0, elements / 2, elements + 1)), Settings(), len).solve().read()
        assert run.stop is None
        return time.process_time() - start, run.effort.iterations

    seconds, iterations = min(timed() for _ in range(max(2, 20_000 // elements)))
    tracemalloc.start()
    timed()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    each = 1e6 * seconds / elements / iterations
    print(
        f"{law:8}{elements:9,}{iterations:11}{seconds:9.2f}{each:14.2f}{peak / elements / 1e3:12.1f}",
        flush=True,
    )


def long_line():
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder) / "line.toml", Path(folder) / "out"
        path.write_text(line(100e3, 200, "annex_a", bends=60))
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "pipebed", "run", str(path), "--out", str(out)], check=False)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )
        seconds, mesh = time.perf_counter() - start, pipebed.load_results(out).mesh
        print(f"{mesh['elements']:,.0f} elements, {seconds:.0f} s, {peak:.0f} MB at most")
        print(f"report.html is {(out / 'report.html').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    long_line()
    print("law      elements iterations  CPU (s)  µs/(el. it.)  kB/element", flush=True)
    for law in ("annex_a", "fibre"):
        for elements in (1_000, 10_000, 100_000):
            solve(elements, law)
