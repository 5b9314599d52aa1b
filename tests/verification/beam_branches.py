"""All with default settings.

- `offtake` and `manifold` are in `tests/data/cases`, with converged OpenSees results. In `offtake` a hot line
  slides past an elastic branch that then settles. In `manifold` a slide yields a skew branch that has a
  branch of its own, and a stub in the air twists the run; it was solved with corotational elements of
  125 mm and 96 fibres. The tolerance is the 2 % of our mesh.
- The frames are those of elementary beam theory. Their displacements are so small that 0.2 % covers the
  effects of the second order.
"""

import json
from math import pi

from beam.cases import AIR, AREA, CASES, EI, D, E, T, point_load, run, straight

import pipebed
from verification import Row

TITLE = "Branches"
IN_FULL = True
SHOWN = {"moment": (1e-3, "kN·m"), "force": (1e-3, "kN"), "displacement": (1e3, "mm")}
SPAN, ARM = 12.0, 3.0


def opensees():
    for name in ("offtake", "manifold"):
        results = pipebed.analyse(pipebed.load_case(CASES / f"{name}.toml"))
        assert results.stop is None
        for stage, lines in json.loads((CASES / f"{name}_expected.json").read_text()).items():
            for line in results.stage(stage).lines:
                for key, value in lines[line.line].items():
                    scale, unit = SHOWN[key.rpartition("_")[2]]
                    quantity, ours = f"{name}, {stage}, {line.line}: {key}", scale * line.extremes[key]
                    yield Row("OpenSees", quantity, scale * value, ours, 0.02, unit=unit)


def frame(end, stage):
    arm = {"name": "arm", "at": f"{SPAN / 2} m", "points": [{"x": SPAN / 2, "y": ARM}], "end": end}
    return run(straight(SPAN, "fixed"), AIR, stage, branch=[arm]).stage()


def frames():
    force, torsional = 1e3, EI / 1.3
    load = point_load(ARM, force=(0, 0, -force))
    load["point_load"][0]["line"] = "arm"
    tip = force * (SPAN**3 / (192 * EI) + ARM**3 / (3 * EI) + ARM**2 * SPAN / (4 * torsional))
    stage, source = frame("free", load), "An arm on a clamped beam"
    ours = stage.branches["arm"].extremes["max_displacement"]
    yield Row(source, "tip: P (L³/192EI + a³/3EI + a²L/4GJ)", 1e3 * tip, 1e3 * ours, 2e-3, unit="mm")
    torque = stage.extremes["max_torsional_moment"]
    yield Row(source, "torque in the run: P a/2", force * ARM / 2, torque, 2e-3, unit="N·m")

    pressure, source = 1e5, "Thrust at a tee"
    thrust = pressure * pi * (D - 2 * T) ** 2 / 4
    stage = frame("free", {"pressure": f"{pressure} Pa"})
    wall = stage.branches["arm"].extremes["min_wall_axial_force"]
    yield Row(source, "wall of a capped branch: p A", thrust, wall, 2e-3, unit="N")
    yield Row(source, "moment in its run", 0.0, stage.extremes["max_moment"], absolute=1.0, unit="N·m")
    # The branch would lengthen by (1 − 2ν) p A a/EA, and the run resists that.
    push = 0.4 * thrust / (1 + E * AREA / ARM * SPAN**3 / (192 * EI))
    moment = frame("fixed", {"pressure": f"{pressure} Pa"}).extremes["max_moment"]
    yield Row(
        source, "moment in the run of an anchored branch: F L/8", push * SPAN / 8, moment, 2e-3, unit="N·m"
    )


def rows():
    yield from opensees()
    yield from frames()
