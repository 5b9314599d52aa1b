"""A surveyed bore: its radii as measured against their limits, and its path beside the designed one."""

from dataclasses import replace

import numpy as np

from pipebed.fem.bore_drilled import Drilled
from pipebed.fem.bore_path import BorePath
from pipebed.fem.bore_radii import Radii
from pipebed.kinds.hdd import charts
from pipebed.kinds.hdd.bore import SurveyedBore
from pipebed.kinds.hdd.tables import radii_of, table
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.record.tables import Chart, Series, Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.units.measures import UnitSystem, show

_STRAIGHT = 1e-6
_ASTRAY = 0.05  # of the length: a survey that misses the designed exit by more gets a warning


def with_survey(results: Results, bore: SurveyedBore, units: UnitSystem) -> Results:
    """Adds to the results of the codes. Results without checks, those of a preview, stay without."""
    drilled, design, sheet = bore.drilled(), bore.design(), Worksheet()
    needed = [one.value for one in results.derived if one.name.endswith("smallest_radius")]
    least = max((one for one in needed if isinstance(one, float)), default=None)
    sheet.heading("As drilled")
    sheet.choice("joint_length", drilled.joint, bore.joint_length is not None, "length")
    checks = {}
    for name, radii, given in (
        ("one", drilled.one, bore.least_one_joint_radius),
        ("three", drilled.three, bore.least_three_joint_radius),
    ):
        radius = 1 / max(radii.curvature.max(), _STRAIGHT)
        sheet.show(f"{name}_joint_radius", radius, "length", formula="the least, as measured")
        if least or given:
            checks[name] = _check(name, radii, least or 0.0, given or 0.0)
    if "one" in checks:
        _warn_of_a_close_call(checks["one"], drilled, sheet, units)

    path = drilled.path
    at = np.linspace(0, path.length, int(np.clip(round(path.length / drilled.joint), 2, 400)) + 1)
    plots, own_plots = list(results.charts), [_curvatures(drilled, bore, least, design)]
    beside: list[tuple[str, Measure, object]] = []
    if design:
        along, left, above = design.deviation(path.position(at))
        beside += [("design_radius", "length", radii_of(np.hypot(*design.curvatures(along).T)))]
        beside += [("left_of_design", "length", left), ("above_design", "length", above)]
        _compare(design, path, left, above, sheet, units)
        plots = [_with_design(chart, design, path, bore.entry_distance or 0.0) for chart in plots]
        offsets = Series("to the left", at, left), Series("above", at, above)
        title = "As drilled, from the design"
        own_plots.append(charts.along("deviation", title, "Offset", "length", *offsets))
    return replace(
        results,
        checks=(*results.checks, *checks.values()) if results.checks else (),
        derived=(*results.derived, *sheet.values),
        tables=(*results.tables, _table(drilled, at, beside)),
        charts=(*plots[:2], *own_plots, *plots[2:]),  # after the section and the plan
        warnings=(*results.warnings, *sheet.warnings),
        basis=(*results.basis, *([_unseen(drilled, units)] if results.checks else [])),
    )


def _unseen(drilled: Drilled, units: UnitSystem) -> str:
    """What the survey cannot show. Points that lie closer than a joint are averaged over one."""
    if drilled.spacing < 0.9 * drilled.joint:
        joint = show(drilled.joint, "length", units, 3)
        return f"The radii are averages over a joint of {joint}. A shorter, tighter dogleg is not assessed."
    spacing = show(drilled.spacing, "length", units, 3)
    return f"The surveyed points lie up to {spacing} apart, and a dogleg between them is not assessed."


def _warn_of_a_close_call(one_joint: Check, drilled: Drilled, sheet: Worksheet, units: UnitSystem) -> None:
    """Where the survey's noise or rounding could turn that check. Each is compared as a curvature."""
    spare = 1 / one_joint.demand - 1 / one_joint.limit
    scatter = 6**0.5 * drilled.noise / drilled.joint**2  # of the curvature through three points
    if not one_joint.passed and -spare < 2 * scatter:
        where = show(one_joint.chainage or 0.0, "length", units, 3)
        sheet.warn(
            f"The one-joint radius fails near chainage {where} by less than the survey's noise could cause. "
            "A better survey there, or the steering log, would settle it."
        )
    rounding = drilled.survey.rounding if drilled.survey else 0.0
    if 0 <= spare < 2 * rounding / drilled.joint**2:  # half a step in each of three points
        sheet.warn(
            "The one-joint radius holds by less than the points' rounding of "
            f"{show(rounding, 'small_length', units, 2)} could hide. Give them with more digits, or give the "
            "steering log."
        )


def _table(drilled: Drilled, at: Array, beside: list[tuple[str, Measure, object]]) -> Table:
    """`beside` are the columns that compare it with the design, if there is one."""
    path = drilled.path
    x, y, z = path.position(at).T
    columns: list[tuple[str, Measure, object]] = [("chainage", "length", at), ("x", "length", x)]
    columns += [("y", "length", y), ("level", "length", z), ("slope", "angle", path.profile.angle(at))]
    for name, radii in (("one", drilled.one), ("three", drilled.three)):
        columns.append((f"{name}_joint_radius", "length", radii_of(radii.at(at))))
    note = "Each radius is the least of the stretches that hold the place, as measured."
    return table(
        "as_drilled", "As drilled" + ", beside the design" * bool(beside), *columns, *beside, note=note
    )


def _check(name: str, radii: Radii, least: float, given: float) -> Check:
    """Against the project's limit, or the radius at which the pipe's stresses just hold if that is more."""
    length = radii.last - radii.first
    check = verify(
        f"hdd.radius.{name}_joint",
        f"Radius over {'one joint' if name == 'one' else 'three joints'}",
        clause="As drilled",
        formula="R_min ≤ R = L/δ",
        demand=max(least, given),
        limit=1 / np.maximum(radii.curvature, _STRAIGHT),
        measure="length",
        terms=[("L", length, "length"), ("δ", radii.curvature * length, "angle")],
        chainage=radii.middle,
        note="R is as measured, with no smoothing. R_min is "
        + (f"bore.least_{name}_joint_radius." if given >= least else "that at which the formulas just hold."),
    )
    return replace(check, along=None)


def _compare(
    design: BorePath, path: BorePath, left: Array, above: Array, sheet: Worksheet, units: UnitSystem
) -> None:
    miss = float(np.linalg.norm(path.position(path.length) - design.position(design.length)))
    sheet.show("design_length", design.length, "length")
    sheet.show("design_radius", 1 / max(np.hypot(*design.pieces()[1].T).max(), _STRAIGHT), "length")
    sheet.show("greatest_lateral_deviation", np.abs(left).max(), "length", formula="from the design")
    sheet.show("greatest_vertical_deviation", np.abs(above).max(), "length", formula="from the design")
    sheet.show("exit_miss", miss, "length", formula="from the designed exit to the last point")
    if miss > _ASTRAY * design.length:
        sheet.warn(
            f"The survey ends {show(miss, 'length', units, 3)} from the designed exit. Only that part is "
            "judged. Check that it is whole, and that both have the same grid: an azimuth of 0 is along y."
        )


def _with_design(chart: Chart, design: BorePath, path: BorePath, start: float) -> Chart:
    if chart.name not in ("section", "plan"):
        return chart
    at = np.linspace(0, design.length, 201)
    x, y, z = design.position(at).T
    if chart.name == "section":
        abreast = design.plan_distance(design.deviation(path.position(np.zeros(1)))[0])
        x, y = start + design.plan_distance(at) - abreast, z
    series = (replace(one, label="as drilled") if one.label == "bore" else one for one in chart.series)
    return replace(chart, series=(*series, Series("as designed", x, y, "dashed")))


def _curvatures(drilled: Drilled, bore: SurveyedBore, least: float | None, design: BorePath | None) -> Chart:
    series = [
        Series("over one joint", drilled.one.middle, drilled.one.curvature, "points"),
        Series("over three joints", drilled.three.middle, drilled.three.curvature),
    ]
    if design:
        at = np.linspace(0, drilled.path.length, 801)
        abreast = design.deviation(drilled.path.position(at))[0]
        series.append(Series("as designed", at, np.hypot(*design.curvatures(abreast).T), "dashed"))
    limits = {
        "the most that the pipe takes": least,
        "the project's limit for three joints": bore.least_three_joint_radius,
        "the project's limit for one joint": bore.least_one_joint_radius,
    }
    ends = np.array([0.0, drilled.path.length])
    series += [Series(name, ends, np.full(2, 1 / one), "limit") for name, one in limits.items() if one]
    return charts.along("as_drilled", "Curvature as measured, 1/R", "Curvature", "curvature", *series)
