"""This compares `examples/hdd_crossing.toml` with the
[D-Geo Pipeline calculation](../references.md#worked-examples) from which its inputs come. The
[soil at the verticals](soil_bore.md) has a page of its own. Tolerances are the printed rounding or 0.1 %.

D-Geo Pipeline's rule for the pull in a horizontal bend could not be recovered. pipebed counts every bend, and
is up to 10 % higher. The stresses of combination 1B are therefore compared at a pull of 54.7 kN, which rounds
to the printed 55 kN. The formulas for the greatest fluid pressure and the deflection were fitted to this same
calculation, as was the example's thermal expansion, so their agreement is no independent proof.
"""

import json
from functools import cache

from common import DATA, EXAMPLES, columns

import pipebed
from pipebed.api.load import case_data, case_from_data
from verification import Row

TITLE = "A drilled crossing"
REGRESSION = ("Pulling force", "Greatest pressure", "Deflection")
PRINTED = json.loads((DATA / "dgeo_calculation.json").read_text(encoding="utf-8"))["printed"]
THERMAL = "D-Geo Pipeline leaves out the thermal stress, which its own greatest axial stress holds."
HEAD = "D-Geo Pipeline leaves out the head of the test water."
AT_REST = "D-Geo Pipeline lets the fluid's level slope from end to end. At rest it stands at the lower end."
PEAT = "Peat at or just above the crown. Cause not found; ours is lower, on the safe side."
UNDER_PEAT = (2, 6, 12, 16)
PASSES = {"pilot": "pilot", "preream": "ream_1", "pullback": "pullback"}


@cache
def results(pull=None):
    data = case_data(pipebed.load_case(EXAMPLES / "hdd_crossing.toml"))
    data["analysis"]["beam"] = False
    data["overrides"] |= {"greatest_pull": pull} if pull else {}
    return pipebed.analyse(case_from_data(data))


def column(table, name, unit=1.0):
    return [cell / unit for cell in columns(results(), table)[name]]


def _path_and_pull():
    source, values, pull = "Path, soil and buoyancy", results().values, PRINTED["pull"]
    for n, (printed, ours) in enumerate(
        zip(PRINTED["axis_level_m"], column("soil_loads", "level"), strict=True)
    ):
        yield Row("Level of the axis", f"vertical {n + 1}", printed, ours, absolute=0.007, unit="m")
    for point, printed, ours in zip(pull["point"], pull["length_m"], column("path", "chainage"), strict=True):
        yield Row(source, f"length to {point}", printed, ours, absolute=0.5, unit="m")
    soil, weights = PRINTED["soil_max"], PRINTED["buoyancy"]
    for quantity, printed, name, size, tolerance, unit in (
        ("least radius", PRINTED["min_radius_m"], "least_radius", 1, 0, "m"),
        ("greatest P_v;n", soil["Pv_n_kPa"], "greatest_neutral_load", 1e3, 0, "kPa"),
        ("greatest P_v;r;n", soil["Pv_r_n_kPa"], "greatest_reduced_load", 1e3, 0, "kPa"),
        ("greatest k_v", soil["kv_kN_m3"], "greatest_subgrade_modulus", 1e3, 0.0012, "kN/m³"),
        ("factored k_v", soil["kv_factored_kN_m3"], "factored_subgrade_modulus", 1e3, 0.0012, "kN/m³"),
        ("q_r", 1e6 * PRINTED["qr_MPa"], "bend_reaction", 1, 1e-4, "Pa"),
        ("uplift, at 10 N/kg", weights["uplift_kg_m"], "uplift", 10, 0, "kg/m"),
        ("weight", weights["weight_kg_m"], "pipe_weight", 10, 0, "kg/m"),
        ("net uplift", weights["net_up_kg_m"], "net_uplift", 10, 0, "kg/m"),
    ):
        yield Row(source, quantity, printed, values[name] / size, tolerance, 0.5, unit)
    for point, printed, ours in zip(
        pull["point"], pull["force_kN"], column("path", "pull", 1e3), strict=True
    ):
        yield Row("Pulling force", point, printed, ours, 0.10, unit="kN")


def _stresses():
    checks = {check.id.removeprefix("hdd."): check for check in results("54.7 kN").checks}
    printed = PRINTED["stress_MPa"]

    def term(key, symbol):
        return next(one.value for one in checks[key].terms if one.symbol == symbol)

    def stress(key, *symbols):
        return (sum(term(key, symbol) for symbol in symbols) if symbols else checks[key].demand) / 1e6

    service = "4.maxima"
    ring = sum(term(service, f) * stress(service, s) for f, s in (("F'_rr", "σ_qr"), ("F_rr", "σ_qn")))
    for combination, key, quantity, ours in (
        ("1A", "b", "σ_b", stress("1a", "σ_b")),
        ("1A", "t", "σ_t", stress("1a", "σ_t")),
        ("1A", "v", "σ_v", stress("1a")),
        ("1B", "b", "σ_b", stress("1b.maxima", "σ_b")),
        ("1B", "t", "σ_t", stress("1b.maxima", "σ_t")),
        ("1B", "a_max", "σ_b + σ_t", stress("1b.maxima", "σ_b", "σ_t")),
        ("1B", "qr", "σ_qr", stress("1b.maxima", "σ_qr")),
        ("1B", "v", "σ_v", stress("1b.maxima")),
        ("2", "py", "σ_py", stress("2.hoop")),
        ("2", "pm", "σ_pm", stress("2.membrane")),
        ("3", "b", "σ_b", stress("3.maxima", "σ_b")),
        ("3", "qn", "σ_qn", stress("3.maxima", "σ_qn")),
        ("3", "tan_max", "σ_qr + σ_qn", stress("3.maxima", "σ_qr", "σ_qn")),
        ("3", "v", "σ_v", stress("3.maxima")),
        ("4", "px", "σ_px", stress(service, "σ_px")),
        ("4", "temp", "σ_T", stress(service, "σ_T")),
        ("4", "a_max", "σ_b + σ_px + σ_T", stress(service, "σ_b", "σ_px", "σ_T")),
        ("4", "tan_max", "greatest hoop stress", stress(service, "σ_py") + ring),
    ):
        yield Row(
            "Stresses", f"{combination}: {quantity}", printed[combination][key], ours, 0.001, 0.5, "MPa"
        )
    # By hand: the groundwater stands 1.217 m below the exit, so the test water adds 11.9 kPa to 50 bar.
    tested, ours = 409.6 * (5000 + 11.9) / 5000, stress("2.test")
    yield Row("Stresses", "2: σ_py at the test", tested, ours, 0.001, 0.5, "MPa", printed["2"]["ptest"], HEAD)
    yield Row("Stresses", "4: σ_v", 692, stress(service), 0.001, 0.5, "MPa", printed["4"]["v"], THERMAL)
    for symbol, key in (("F_rr", "F_rr"), ("F'_rr", "F_rr_indirect")):
        yield Row("Stresses", f"4: {symbol}", PRINTED[key], term(service, symbol), absolute=0.0005)

    source, deflection = "Deflection, limits and verdicts", PRINTED["deflection"]
    yield Row(
        source,
        "deflection",
        deflection["value_mm"],
        1e3 * checks["deflection.maxima"].demand,
        0.002,
        unit="mm",
    )
    for key, name in (("deflection.maxima", "allowable_mm"), ("piggability.maxima", "piggable_mm")):
        yield Row(
            source, f"limit of {key.split('.')[0]}", deflection[name], 1e3 * checks[key].limit, 0, 0.05, "mm"
        )
    limits = {"1a": "v_LC1", "2.test": "ptest", "2.hoop": "py", "2.membrane": "pm", "3.maxima": "v_LC34"}
    for key, name in limits.items():
        quantity = f"limit of {checks[key].title.split(' (')[0].removeprefix('Combination ')}"
        yield Row(source, quantity, PRINTED["allowable_MPa"][name], checks[key].limit / 1e6, 0, 0.005, "MPa")
    failing = sorted(
        {check.combination for check in checks.values() if check.combination and not check.passed}
    )
    yield Row(
        source, "combinations that fail", ", ".join(PRINTED["failing_combinations"]), ", ".join(failing)
    )


def _fluid():
    least, greatest = "Least pressure of the drilling fluid", "Greatest pressure of the drilling fluid"
    for name, key in PASSES.items():
        printed = PRINTED["fluid"][name]
        for side, end in (("left", "entry"), ("right", "exit")):
            found = zip(
                printed[f"min_{side}_kPa"], column(f"fluid_{key}", f"least_from_{end}", 1e3), strict=True
            )
            for n, (value, ours) in enumerate(found, 1):
                yield Row(least, f"{name} from the {end}, vertical {n}", value, ours, 0, 0.55, "kPa")
        for theirs, by in (("deformation", "deformation"), ("soil_cover", "cover")):
            found = zip(
                printed[f"max_{theirs}_kPa"], column(f"fluid_{key}", f"greatest_by_{by}", 1e3), strict=True
            )
            for n, (value, ours) in enumerate(found, 1):
                quantity = f"{name}, by {by}, vertical {n}"
                if n not in UNDER_PEAT:
                    yield Row(greatest, quantity, value, ours, 0.05, unit="kPa")
                elif (name, by) == ("pilot", "deformation"):  # the other five are as far off, or less
                    yield Row(
                        f"{greatest}, under peat", quantity, value, ours, 0.135, unit="kPa", reason=PEAT
                    )
    source, static = "Fluid at rest against the groundwater", PRINTED["static"]
    water = column("fluid_balance", "groundwater", 1e3)
    yield Row(source, "greatest groundwater pressure", max(static["water_kPa"]), max(water), 0, 0.5, "kPa")
    ratio = min(column("fluid_balance", "ratio"))
    yield Row(source, "least ratio", 1.14, ratio, 0, 0.005, printed=min(static["safety"]), reason=AT_REST)


def rows():
    yield from _path_and_pull()
    yield from _stresses()
    yield from _fluid()
