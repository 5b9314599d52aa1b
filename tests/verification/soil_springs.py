"""ALA springs from other sources than the PGD worked example. The tolerance is 0.1 %, or the rounding of
the printed figure. Neither the guideline's example nor Karamitros, Bouckovalas and Kouretzis (2007) say how
they found their axial spring; K_0 = 1 with the interface angles given here is a guess that fits. That paper's
other springs are not those of the ALA formulas, so their reference is those formulas worked out separately.
The test values of the `uhb` library are of unknown origin, and so a weak check.
"""

from pipebed.case.pipe import PlainPipe
from pipebed.case.soil import AlaSoil
from pipebed.soil.models.base import Site
from pipebed.soil.zone import bed_at
from verification import Row, rounding

TITLE = "ALA soil springs"
KIP_PER_FT = 4448.2216152605 / 0.3048


def _springs(diameter, depth, weight, angle, **factors):
    pipe = PlainPipe(outside_diameter=f"{diameter} m", wall_thickness="10 mm", material="X65").build()
    zone = AlaSoil(unit_weight=weight, friction_angle=f"{angle} deg", factors=factors)
    derived = bed_at(zone.build(), Site(pipe, None, 0.0, 0.0, depth - diameter / 2, None))
    return {value.name: value.value for value in derived.values}


def _row(source, ours, name, reference, unit="", size=1.0, **more):
    return Row(source, f"`{name}`", reference, ours[name] / size, 0.001, rounding(reference), unit, **more)


def rows():
    source = "ALA guideline, Table 8.3-1: D = 4 ft, H = 5 ft, 100 pcf, φ = 35°, δ = 30°"
    ours = _springs(1.2192, 1.524, "100 pcf", 35, K_0=1.0, interface_angle="30 deg")
    for name, printed in (("axial", 3.63), ("uplift", 1.99), ("bearing", 102.4)):
        yield _row(source, ours, f"{name}_resistance", printed, "kip/ft", KIP_PER_FT)

    source = "Karamitros and others: D = 0.9144 m, H = 1.757 m, 18 kN/m³, φ = 36°, δ = 24°"
    ours = _springs(0.9144, 1.757, "18 kN/m3", 36, K_0=1.0, interface_angle="24 deg")
    yield _row(
        source, ours, "axial_resistance", 40.45, "kN/m", 1e3, printed=40.5, reason="K_0 and δ are guessed."
    )
    for name, printed, formula in (
        ("lateral", 318.6, 320.1),
        ("uplift", 52.0, 45.5),
        ("bearing", 1360, 1495),
    ):
        reason = "Cause not found." if name == "lateral" else "Not reproduced; the paper gives no working."
        yield _row(source, ours, f"{name}_resistance", formula, "kN/m", 1e3, printed=printed, reason=reason)

    names = (
        "N_qh",
        "N_qv",
        "N_c",
        "N_q",
        "N_gamma",
        "axial_resistance",
        "lateral_resistance",
        "uplift_resistance",
    )
    for (diameter, depth, weight, angle, coating), printed in {
        (0.508, 4.979, 8, 35, 0.67): (18.23, 7.796, 46.128, 33.296, 44.701, 19667, 368876, 157757),
        (0.1731, 1.087, 18, 32, 0.6): (11.979, 4.565, 35.493, 23.177, 26.05, 2722, 40553, 15455),
    }.items():
        source = f"uhb: D = {diameter} m, H = {depth} m, γ' = {weight} kN/m³, φ = {angle}°, f = {coating}"
        ours = _springs(diameter, depth, f"{weight} kN/m3", angle, coating_factor=coating)
        for name, value in zip(names, printed, strict=True):
            yield _row(source, ours, name, value, "" if name.startswith("N_") else "N/m")
