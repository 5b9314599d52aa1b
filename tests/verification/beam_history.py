"""The cases are in `tests/data/history`, and are solved with the default mesh and steps.

- The prop is the closed form for a rigid, frictionless floor: L = (72 EI h/w)^¼ on each side, M = w L²/6,
  and a force of 4 w L/3. The span that is dug out lies between two of Hetényi's half-infinite beams. Each
  gets 0.5 %, for the mesh.
- The line with a corner of 0.01 rad was solved by a separate, nonlinear finite-difference beam. Its figures
  have three digits, and a snap is located to 0.1 %, so they get 1 %.
- Hobbs (1984) has three lobes, and rigid friction that has always acted against the final movement. Here
  a push starts the buckle, its lobes travel as they grow, and friction along and across the pipe share one
  limit. So the two agree only roughly. At 40 K two more lobes have formed, and the offset is
  14 % below that of the third mode.
"""

import numpy as np
from beam.cases import point_load, run_data
from beam.fitted import EA, EI, WEIGHT
from common import DATA, data
from scipy.optimize import brentq

from verification import Row

TITLE = "Soil that changes, and contact"
REGRESSION = ("Hobbs",)
CASES = DATA / "history"


def stored(name):
    return data(CASES / f"{name}.toml")


def at(stage, column, chainage):
    return np.interp(chainage, stage.stations["chainage"], stage.stations[column])


def prop():
    source, span = "A prop of 0.3 m on a floor", (72 * EI * 0.3 / WEIGHT) ** 0.25
    laid, filled = run_data(stored("prop_then_backfill")).stages
    for name, stage in (("Moment over the prop", laid), ("The same after backfilling", filled)):
        yield Row(
            source, name, WEIGHT * span**2 / 6e3, stage.extremes["max_moment"] / 1e3, 0.005, unit="kN·m"
        )
    ours = laid.extremes["max_support_force"] / 1e3
    yield Row(source, "Force on the prop", 4 * WEIGHT * span / 3e3, ours, 0.005, unit="kN")
    x = span / 2
    height = WEIGHT * x**3 * (4 * span - 3 * x) / (72 * EI)
    yield Row(
        source, "Height at L/2", 1e3 * height, 1e3 * at(laid, "displacement_z", 100 - x), 0.005, unit="mm"
    )


def dug_out():
    """The slope of the simply supported span under w and its end moments is that of the bank's edge."""
    half, k = 15.0, 2e6
    wave = (k / (4 * EI)) ** 0.25
    end = WEIGHT * (half**3 / (3 * EI) - 2 * half * wave**2 / k) / (half / EI + 4 * wave**3 / k)
    ours = at(run_data(stored("dug_out")).stage(), "moment", 60) / 1e3
    yield Row(
        "30 m dug out", "Moment at midspan", (WEIGHT * half**2 / 2 - end) / 1e3, ours, 0.005, unit="kN·m"
    )


def snap():
    for slip, heat in ((1, 29.7), (5, 28.8), (30, 25.4)):
        case = stored("surface_buckling")
        case["soil"][0]["slip"] = f"{slip} mm"
        stop = run_data(case).stop
        assert stop.reason == "unstable", stop
        yield Row(
            "A corner on the ground",
            f"It snaps, with a slip of {slip} mm, at",
            heat,
            40 * stop.share,
            0.01,
            unit="K",
        )


def hobbs():
    source, grip, case = "Hobbs' third mode at 30 K", 0.5 * WEIGHT, stored("surface_buckling")

    def far_force(lobe):
        feed = np.sqrt(1 + 1.668e-4 * EA * grip * lobe**5 / EI**2) - 1
        return 34.06 * EI / lobe**2 + 1.294 * grip * lobe * feed

    lobe = brentq(lambda lobe: far_force(lobe) - EA * 1.2e-5 * 30, 51, 200)
    case["route"]["points"] = [{"x": 0}, {"x": 600}]
    case["stage"] = [
        {"name": "pushed", **point_load(300, force=(0, 14e3, 0))},
        {"name": "warm", "temperature_change": "16 K"},
        {"name": "let go", "temperature_change": "26 K", **point_load(300, force=(0, -14e3, 0))},
        {"name": "hot", "temperature_change": "30 K"},
    ]
    hot = run_data(case).stage()
    for name, hobbs, column, size, unit in (
        ("Offset", 1.032e-2 * grip * lobe**4 / EI, "displacement_y", 1, "m"),
        ("Moment", 0.1434 * grip * lobe**2, "moment", 1e3, "kN·m"),
        ("Force in the buckle", -34.06 * EI / lobe**2, "effective_axial_force", 1e3, "kN"),
    ):
        yield Row(source, name, hobbs / size, at(hot, column, 300) / size, 0.1, unit=unit)


def rows():
    for group in (prop, dug_out, snap, hobbs):
        yield from group()
