"""CPU time for each element of a line with 50 branches, beside that of a line without any.

python benchmarks/branches.py
"""

import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import pipebed
from pipebed.fem.analysis import Run, Settings, solve
from pipebed.kinds.beam.build import build

COUNT, APART = 50, 100.0


def case(law, branched):
    """A hot line with a settling zone every 100 m. At the flank of each, a branch of 30 m may leave."""
    centres = (APART * (np.arange(COUNT) + 0.5)).tolist()
    troughs = [
        {"shape": "cosine", "centre": f"{at} m", "width": "40 m", "settlement": "60 mm"} for at in centres
    ]
    branches = [
        {
            "name": f"offtake {count}",
            "at": f"{at + 15} m",
            "points": [{"x": at + 15, "y": 30}],
            "end": "fixed",
            "tee": "welding",
            "pipe": {"outside_diameter": "219.1 mm", "wall_thickness": "8.2 mm"},
        }
        for count, at in enumerate(centres, 1)
    ]
    pipe = {"outside_diameter": "610 mm", "wall_thickness": "11.1 mm", "material": "X60", "law": law}
    return pipebed.case_from_data(
        {
            "pipe": pipe | {"coating": {"type": "fusion_bonded_epoxy"}},
            "route": {"unit": "m", "points": [{"x": 0}, {"x": COUNT * APART}], "cover": "1.2 m"},
            "branch": branches if branched else None,
            "soil": [{"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "33 deg"}],
            "stage": [
                {"name": "operation", "pressure": "70 bar", "temperature_change": "20 K"},
                {"name": "settlement", "ground": troughs},
            ],
        }
    )


def timed(work):
    """The least of four, and what the work gives."""
    seconds = []
    for _ in range(4):
        start, result = time.process_time(), work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def measure(law, branched):
    """Microseconds for each element: of a solve with stations, by iteration and in all; of an analysis."""
    given = case(law, branched)
    model = build(given).model
    mesh = solve(model, Settings(), len).mesh
    solving, run = timed(lambda: Run(model, mesh, Settings(), len).solve().read())
    whole, results = timed(lambda: pipebed.analyse(given))
    assert results.stop is None
    each = 1e6 * np.array([solving / run.effort.iterations, solving, whole]) / mesh.count
    sizes = f"{law:8}{COUNT * branched:9}{mesh.count:10,}{run.effort.iterations:11}"
    print(sizes, *(f"{one:14.1f}" for one in each))
    return each


if __name__ == "__main__":
    print("law      branches  elements iterations iteration (µs)     solve (µs)  analysis (µs)")
    for law in ("elastic", "annex_a"):
        single = measure(law, False)
        print(f"{'ratio':38}", *(f"{one:14.2f}" for one in measure(law, True) / single), flush=True)
