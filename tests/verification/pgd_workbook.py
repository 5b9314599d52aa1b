"""This compares `examples/pgd_screening.toml` with the
[worked example of permanent ground displacement (PGD)](../references.md#worked-examples). The reference is
its own method worked out again without its mistakes, and the tolerance is 0.1 %. The mistakes are:

- G1: H/D is 144 times too small, the diameter in inches having been multiplied by 12 and not divided.
- G2: N_ch is worked out with the coefficients of N_qh.
- G3: the page for movement across the pipe uses 711 psi, although the input is 573 psi.

The second table puts those mistakes back in as overrides, and then gives the printed figures. Its tolerance
is 0.1 % too; the overrides have four figures. The strain across the pipe is the value of an elastic formula
far outside its range, and has no physical meaning in either table.
"""

import json

from common import DATA, example

from pipebed import analyse
from pipebed.api.load import case_from_data
from pipebed.units.parse import parse_quantity
from verification import Row

TITLE = "Soil springs and ground displacement: the PGD worked example"
IN_FULL = True
RESULTS = json.loads((DATA / "pgd_workbook.json").read_text(encoding="utf-8"))
EXAMPLE = example("pgd_screening")

_FT, _LBF = 0.3048, 4.4482216152605
UNITS = {
    "": 1,
    "%": 0.01,
    "deg": 0.017453292519943295,
    "in": _FT / 12,
    "ft": _FT,
    "lbf/ft": _LBF / _FT,
    "psf": _LBF / _FT**2,
    "psi": 144 * _LBF / _FT**2,
    "lbf/ft^3": _LBF / _FT**3,
}
G1, G12, G3 = "G1", "G1 and G2", "G3"
REASONS = {
    "cohesion_5_kPa": "The worked example rounds the conversion to 20.89 psf per kPa.",
    "unit_weight_19_kN_per_m3": "A wrong conversion, which the worked example does not use again.",
    **dict.fromkeys(("depth_ratio", "N_qh", "N_cv", "uplift_resistance"), G1),
    **dict.fromkeys(("N_ch", "lateral_resistance", "transverse_strain", "transverse_stress"), G12),
    **dict.fromkeys(("pressure_stress_transverse", "remaining_stress_transverse"), G3),
    "allowable_width": "G1, G2 and G3",
}
AS_PRINTED = (
    "lateral_resistance",
    "uplift_resistance",
    "transverse_strain",
    "transverse_stress",
    "pressure_stress_transverse",
    "remaining_stress_transverse",
    "allowable_width",
)


def _ours(data):
    results = analyse(case_from_data(data))
    values = results.values
    return values | {
        "cohesion_5_kPa": parse_quantity("5 kPa", "soil_pressure"),
        "unit_weight_19_kN_per_m3": parse_quantity("19 kN/m3", "unit_weight"),
        "pressure_stress_transverse": values["pressure_stress"],
        "remaining_stress_transverse": values["remaining_stress"],
        **{f"{check.id[4:]}_check": "PASS" if check.passed else "FAIL" for check in results.checks},
    }


def _row(source, name, reference, ours, unit, **more):
    value = ours[name] if isinstance(reference, str) else ours[name] / UNITS[unit]
    return Row(source, f"`{name}`", reference, value, 0.001, unit=unit, **more)


def rows():
    ours = _ours(EXAMPLE)
    for name, (unit, printed, correct) in RESULTS["results"].items():
        yield _row("The example", name, correct, ours, unit, printed=printed, reason=REASONS.get(name, ""))
    factors = {"N_qh": 3.872, "N_cv": 0.0944, "N_ch": 3.795}
    ours = _ours(EXAMPLE | {"pressure": "711 psi", "soil": EXAMPLE["soil"] | {"factors": factors}})
    for name in AS_PRINTED:
        unit, printed, _ = RESULTS["results"][name]
        yield _row("With N_qh = 3.872, N_ch = 3.795, N_cv = 0.0944 and 711 psi", name, printed, ours, unit)
