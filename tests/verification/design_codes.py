"""Published calculations to ASME B31.4 and B31.8, the bend and tee factors of ASME B31.3 Appendix D, the
pressure ratings of PE100, and a column by EN 1993-1-1. Each is a closed form, so the tolerance is the
rounding of the printed figure. No complete published example was found for CSA Z662.
"""

import numpy as np

import pipebed
from pipebed.sections.bend import Bend
from pipebed.sections.codes.column import reduction
from pipebed.sections.grades import PSI
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.tee import Tee
from verification import Row, rounding

TITLE = "ASME codes and polyethylene"
LBF = 4.4482216152605


def _run(code, size, material, stage, **more):
    pipe = {"outside_diameter": size[0], "wall_thickness": size[1], "material": material, "law": "elastic"}
    data = {
        "pipe": pipe | {"coating": {"type": "polyethylene"}},
        "route": {"unit": "m", "points": [{"x": 0}, {"x": 30}], "cover": "1.2 m"},
        "soil": [{"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"}],
        "checks": ({"codes": [code]} if code else {}) | more,
        "stage": [{"name": "operation"} | stage],
    }
    results = pipebed.analyse(pipebed.case_from_data(data))
    return results, {check.id.rpartition(".")[2]: check for check in results.checks}


def _term(check, name):
    return next(term.value for term in check.terms if term.name == name)


def _row(source, quantity, reference, ours, unit="", **more):
    half = 0.5 if isinstance(reference, int) else rounding(reference)
    return Row(source, quantity, reference, float(ours), 0.0, half, unit, **more)


def _peng():
    source = "Peng and Peng, example 10.5: B31.4, 20 in, X52, 1200 psi, 120 °F"
    steel = {"grade": "X52", "young_modulus": "29500 ksi", "thermal_expansion": "6.5e-6 1/degF"}
    stage = {"pressure": "1200 psi", "temperature_change": "120 degF"}
    results, checks = _run("b31.4", ("20 in", "0.375 in"), steel, stage)
    mises = _run("b31.4", ("20 in", "0.375 in"), steel, stage, b31_4={"combined_stress": "von_mises"})[1]
    for quantity, printed, ours in (
        ("S_H", 32_000, checks["hoop"].demand),
        ("S_E", 23_010, checks["thermal"].demand),
        ("S_L", -13_410, _term(checks["combined"], "S_a")),
        ("S_eq", 45_410, checks["combined"].demand),
        ("Its limit", 46_800, checks["combined"].limit),
        ("S_eq by von Mises, recomputed", 40_410, mises["combined"].demand),
    ):
        yield _row(source, quantity, printed, ours / PSI, "psi")
    force = -results.stage().extremes["min_effective_axial_force"] / LBF
    reason = "The book takes A = π D t, and the hoop stress on the outside diameter."
    yield _row(source, "Anchor force", 671_694, force, "lbf", printed=692_900, reason=reason)
    results, checks = _run("b31.4", ("20 in", "0.344 in"), steel, stage)
    reason = "Mistyped in the transcript that was seen."
    yield _row(
        source, "S_H at 0.344 in", 34_884, checks["hoop"].demand / PSI, "psi", printed=34_833, reason=reason
    )
    yield _row(source, "S_L at 0.344 in", -12_545, _term(checks["combined"], "S_a") / PSI, "psi")
    yield Row(source, "S_eq at 0.344 in", 47_428, checks["combined"].demand / PSI, absolute=1.0, unit="psi")
    yield Row(source, "Verdict at 0.344 in", "fail", results.status)


def _b31_8():
    source = "A worksheet to B31.8 833.2: 323.85 × 9.93 mm, 7.93 MPa, 21 K"
    steel = {"grade": "X52", "young_modulus": "207 GPa", "thermal_expansion": "11.7e-6 1/K"}
    for quantity, printed, stage, key, term in (
        ("S_H", 129.31, {"pressure": "7.93 MPa"}, "combined", "S_H"),
        ("S_p", 38.79, {"pressure": "7.93 MPa"}, "longitudinal", "S_a"),
        ("S_T", -50.86, {"temperature_change": "21 K"}, "longitudinal", "S_a"),
    ):
        checks = _run("b31.8", ("323.85 mm", "9.93 mm"), steel, stage)[1]
        yield _row(source, quantity, printed, _term(checks[key], term) / 1e6, "MPa")
    # Unrestrained, S_L is S_H/2 + N/A; and pipe that is held fast has N/A = −(1 − 2ν) p A_i/A.
    pipe = Pipe(0.5, 0.01, Material(210e9, 0.3, 360e6))
    stage = {"pressure": f"{327.53e6 / (12.5 - 0.4 * pipe.inside_area / pipe.area)} Pa"}
    steel = {"yield_strength": "450 MPa", "tensile_strength": "455.05 MPa"}
    checks = _run("b31.8", ("500 mm", "10 mm"), steel, stage, restrained=False)[1]
    source = "AutoPIPE's wiki, B31.8 833.8: S_u = 455.05 MPa, S_L = 327.53 MPa"
    yield _row(source, "S_A", 47.886, checks["range"].limit / 1e6, "MPa")


def _fittings():
    source = "A worksheet to B31.3 Table D300: r = 350.9, t = 9.4, R = 1066.8 mm, E = 27 GPa"
    bend = Bend(*np.array([1.0668, 0.3509, 0.0094, 27e9]))
    for pressure, printed in ((0.0, (20.26, 4.79, 3.99)), (1e5, (17.62, 3.94, 3.29))):
        relief = bend.relief(pressure)
        ours = bend.flexibility(pressure), bend.stress_factor / relief, bend.out_of_plane_factor / relief
        for quantity, one, other in zip(("k", "i_i", "i_o"), printed, ours, strict=True):
            yield _row(source, f"{quantity} at {pressure / 1e3:g} kPa", one, other)
    source, run = "A welding tee of 168.3 × 7.11 mm", Pipe(0.1683, 0.00711, Material(210e9, 0.3, 360e6))
    tee = Tee("welding", run, run)
    yield _row(source, "h", 0.2735, tee.characteristic)
    yield _row(source, "i_o", 2.136, tee.out_of_plane)
    yield _row(source, "i_i", 1.852, tee.in_plane)
    source = "A welding tee of 609.6 × 508 × 9.53 mm by B31J, in one program"
    tee = Tee("welding_b31j", *(Pipe(size, 0.00953, run.material) for size in (0.6096, 0.508)))
    for leg, printed, ours in (
        ("run", (2.868, 1.155, 2.816), (*tee.on_run, tee.in_torsion[0])),
        ("branch", (3.182, 3.910, 3.415), (*tee.on_branch, tee.in_torsion[1])),
    ):
        for quantity, one, other in zip(("i_i", "i_o", "i_t"), printed, ours, strict=True):
            yield _row(source, f"{quantity} of the {leg}", one, other)
    for quantity, one, other in zip(
        ("k_i", "k_o", "k_t"), (2.001, 7.308, 0.895), tee.flexibility[1], strict=True
    ):
        yield _row(source, f"{quantity} of the branch", one, other)


def _others():
    for ratio, fluid, printed in ((11, "water", 16.0), (17, "gas", 6.25)):
        checks = _run("", (f"{ratio * 20} mm", "20 mm"), "PE100", {"pressure": "1 bar"}, pe={"fluid": fluid})[
            1
        ]
        quantity = f"SDR {ratio}, {fluid}"
        yield _row(
            "PE100+ Association, operating pressure", quantity, printed, 1 / checks["hoop"].utilisation, "bar"
        )
    source, tube = "A tube of 76 × 2 mm, S355, 10 m, curve a", Pipe(0.076, 0.002, Material(210e9, 0.3, 355e6))
    critical, squash = np.pi**2 * tube.bending_stiffness / 10**2, tube.area * 355e6
    yield _row(source, "N_cr", 6.6, critical / 1e3, "kN")
    yield _row(source, "χ", 0.038, chi := reduction((squash / critical) ** 0.5, "a"))
    yield _row(source, "Resistance", 6.34, chi * squash / 1e3, "kN")


def rows():
    for part in (_peng, _b31_8, _fittings, _others):
        yield from part()
