"""Closed forms, each solved with the default mesh and steps. The tolerance of 0.5 % leaves room for the
mesh alone. Buckling loads get 1 %, since straight elements make a buckle a little too stiff. The Gaussian
trough is an infinite beam on linear springs, solved by Fourier integral. ALA's example 7.2 takes the hoop
stress on the outside diameter, where pipebed has the pressure act on the bore; that is most of the 0.4 %
between them.
"""

from math import exp, pi, sin, sqrt

import numpy as np
from beam.cases import (
    AIR,
    AREA,
    EI,
    FY,
    LAMBDA,
    WEIGHT,
    E,
    K,
    R,
    T,
    check,
    fault,
    linear_soil,
    pipe,
    point_load,
    run,
    straight,
)

from verification import Row

TITLE = "The beam against closed forms"
CLOSE = 0.005
# λ i, and at the centre: deflection over S_max, and moment times i²/(EI S_max).
GAUSSIAN = (
    (0.25, 0.29835, 0.02593),
    (0.5, 0.53488, 0.13526),
    (1, 0.80953, 0.46440),
    (2, 0.96579, 0.85831),
    (4, 0.99716, 0.98615),
)


def hetenyi():
    source = "Hetényi's infinite beam"
    most = run(straight(100), linear_soil(K), point_load(50, force=(0, 0, -1e4))).stage().extremes
    yield Row(
        source,
        "Point load: deflection Pλ/2k",
        1e7 * LAMBDA / (2 * K),
        1e3 * most["max_displacement"],
        CLOSE,
        unit="mm",
    )
    yield Row(
        source, "Point load: moment P/4λ", 10 / (4 * LAMBDA), most["max_moment"] / 1e3, CLOSE, unit="kN·m"
    )
    yield Row(source, "Point load: shear P/2", 5.0, most["max_shear_force"] / 1e3, CLOSE, unit="kN")
    most = run(straight(100), linear_soil(K), fault(50, 0, 0.01, 0)).stage().extremes
    moment = EI * LAMBDA**2 * 0.01 * exp(-pi / 4) * sin(pi / 4)
    yield Row(
        source,
        "Ground step: moment 0.3224 EI λ² Δ",
        moment / 1e3,
        most["max_moment"] / 1e3,
        CLOSE,
        unit="kN·m",
    )
    yield Row(
        source,
        "Ground step: shear kΔ/4λ",
        K * 0.01 / (4e3 * LAMBDA),
        most["max_shear_force"] / 1e3,
        CLOSE,
        unit="kN",
    )


def gaussian():
    for product, deflection, moment in GAUSSIAN:
        inflection = product / LAMBDA
        shape = {
            "shape": "gaussian",
            "centre": "100 m",
            "inflection": f"{inflection} m",
            "settlement": "10 mm",
        }
        most = run(straight(200), linear_soil(K), {"ground": [shape]}).stage().extremes
        source, name = "Gaussian trough", f"λi = {product}"
        yield Row(source, f"{name}: deflection/S_max", deflection, most["max_displacement"] / 0.01, CLOSE)
        yield Row(
            source,
            f"{name}: M i²/(EI S_max)",
            moment,
            most["max_moment"] * inflection**2 / (EI * 0.01),
            CLOSE,
        )


def large_displacement():
    source, length = "Cantilever of 100 m rolled into a circle", 100
    turn = point_load(length, moment=(0, 0.6 * 2 * pi * EI / length, 0.8 * 2 * pi * EI / length))
    at = run(straight(length, ["fixed", "free"]), AIR, turn).stage().stations
    deformed = np.array([at[axis] + at[f"displacement_{axis}"] for axis in "xyz"]).T
    yield Row(source, "The tip comes back by", length, -at["displacement_x"][-1], CLOSE, unit="m")
    yield Row(source, "Diameter L/π", length / pi, np.linalg.norm(deformed, axis=1).max(), CLOSE, unit="m")
    yield Row(source, "Radius L/2π", length / (2 * pi), 1 / at["curvature"].max(), CLOSE, unit="m")


def frames():
    source = "Spans and torsion"
    most = run(straight(20, "fixed"), AIR, {}, weight=True).stage().extremes
    yield Row(
        source,
        "Clamped span: moment wL²/12",
        WEIGHT * 400 / 12e3,
        most["max_moment"] / 1e3,
        CLOSE,
        unit="kN·m",
    )
    sag = 1e3 * WEIGHT * 20**4 / (384 * EI)
    yield Row(source, "Clamped span: sag wL⁴/384EI", sag, 1e3 * most["max_displacement"], CLOSE, unit="mm")
    twisted = run(straight(20, ["fixed", "free"]), AIR, point_load(20, moment=(1e5, 0, 0))).stage().stations
    angle = 1e5 * 20 / (EI / 1.3)
    yield Row(
        source,
        "Torsion: rotation M_t L/GJ",
        1e3 * angle,
        1e3 * twisted["torsional_rotation"][-1],
        CLOSE,
        unit="mrad",
    )


def restrained():
    steel = {"yield_strength": "35 ksi", "young_modulus": "29.5e6 psi", "thermal_expansion": "6.345e-6 /degF"}
    line = {"outside_diameter": "12.75 in", "wall_thickness": "0.375 in", "material": steel, "law": "elastic"}
    hot = {"pressure": "100 psi", "temperature_change": "70 degF"}
    at = run(straight(100), linear_soil(K, K), hot, pipe=line).stage().stations
    force = -at["wall_axial_force"].mean() / 4.4482216152605
    source = "Restrained hot pipe under pressure (ALA example 7.2)"
    yield Row(source, "Compression in the wall", 183465, force, CLOSE, unit="lb")
    yield Row(source, "Its stress", 12592, force / (pi * 12.375 * 0.375), CLOSE, unit="psi")


def plastic():
    source = "Plastic moment under pressure, M_p √(1 − ¾ (σ_h/f_y)²), fibre law"
    for share in (0.0, 0.5, 0.8):
        moment = _limit_moment(share)
        expected = 4 * R**2 * T * FY * sqrt(1 - 0.75 * share**2)
        yield Row(source, f"σ_h = {share:g} f_y", expected / 1e3, moment / 1e3, CLOSE, unit="kN·m")


def _limit_moment(share):
    """A capped cantilever, so that N = 0, takes a growing moment until it can take no more."""
    stages = {"pressure": f"{share * FY * T / R} Pa"}, point_load(2, moment=(0, 0, 1.2 * 4 * R**2 * T * FY))
    results = run(straight(2, ["fixed", "free"]), AIR, *stages, pipe=pipe("fibre", tangent_modulus="0 MPa"))
    assert results.stop.reason == "collapse", results.stop
    return results.stage().extremes["max_moment"]


def buckling():
    source, k = "Buckling", 2e5
    heated = run(straight(400), linear_soil(k, K), {"temperature_change": "400 K"})
    assert heated.stop.reason == "unstable"
    ours = -heated.stage().extremes["min_effective_axial_force"]
    yield Row(
        source,
        "On linear springs, 2√(kEI): the run stops at",
        2e-3 * sqrt(k * EI),
        ours / 1e3,
        0.01,
        unit="kN",
    )
    warm = run(straight(400), linear_soil(k, K), {"temperature_change": "100 K"})
    ours = E * AREA * 1.2e-5 * 100 / check(warm, "en1993.LS3.overall_buckling").demand
    yield Row(source, "The same, as N_cr of a stable run", 2e-3 * sqrt(k * EI), ours / 1e3, 0.01, unit="kN")
    column = run(straight(20, ["fixed", "free"]), AIR, point_load(20, force=(-1e6, 0, 0)))
    assert column.stop.reason == "unstable"
    yield Row(
        source, "Euler's cantilever, π² EI/4L²", pi**2 * EI / 1600e3, 1e3 * column.stop.share, 0.01, unit="kN"
    )


def rows():
    for group in (hetenyi, gaussian, large_displacement, frames, restrained, plastic, buckling):
        yield from group()
