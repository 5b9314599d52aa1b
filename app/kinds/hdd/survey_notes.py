"""What the path of a surveyed bore makes of its points, for the report."""

import numpy as np

from pipebed.case.base.notes import Notes
from pipebed.fem.bore_drilled import Drilled
from pipebed.fem.bore_radii import of_path
from pipebed.record.tables import Chart, Series
from pipebed.record.worksheet import Worksheet
from pipebed.units.measures import UnitSystem, show

_WELL_BEYOND = 1.25  # times what rounding and noise explain
_FLATTER = 1.1
_SLIGHT = 2e-3  # m, of noise


def survey_notes(drilled: Drilled, smoothing: float | None, place: str, units: UnitSystem) -> Notes:
    if (survey := drilled.survey) is None:
        return Notes()
    planes, at, sheet = (survey.plan, survey.profile), survey.chainage, Worksheet()
    noise, moved = max(plane.noise for plane in planes), np.hypot(*(plane.offset for plane in planes))

    def small(value: float) -> str:
        return show(value, "small_length", units, 2)

    def length(value: float) -> str:
        return show(value, "length", units, 3)

    sheet.heading(f"Smoothing of {place}")
    sheet.show(f"{place}.rounding", survey.rounding, "small_length", formula="the last digit of the points")
    sheet.show(f"{place}.noise", noise, "small_length", "σ", "from their third differences")
    sheet.show(f"{place}.largest_adjustment", moved.max(), "small_length")
    for name, radii in (("surveyed", drilled.one), ("smoothed", of_path(drilled.path, drilled.joint, 1))):
        formula = "largest, over one joint"
        sheet.show(f"{place}.{name}_curvature", radii.curvature.max(), "curvature", formula=formula)

    if drilled.noise and noise > max(_SLIGHT, survey.rounding) and not smoothing:
        sheet.warn(
            f"The points of {place} zigzag by about {small(noise)}, as survey noise does. The path for the "
            "pull and the beam leaves that out, but the radii are judged as measured. If it is noise, "
            "confirm "
            f'it with smoothing = "{small(2 * noise)}".'
        )
    if not smoothing and any(plane.wavers for plane in planes):
        sheet.warn(
            f"The points of {place} waver, and lie too far apart to tell noise from a dogleg. The path "
            "follows them. If it is noise, that raises the pull: give a `smoothing` of twice the survey's "
            "error. If not, the hole may be tighter between them: survey every joint."
        )
    excess = np.max([np.abs(plane.offset) / plane.explained for plane in planes], axis=0)
    if excess.max() > _WELL_BEYOND and moved[worst := excess.argmax()] > 5 * _SLIGHT:
        explained = max(plane.explained for plane in planes)
        sheet.warn(
            f"The path of {place} passes {small(moved[worst])} from the survey near chainage "
            f"{length(at[worst])}, more than the {small(explained)} that rounding and noise explain. So the "
            "pull and the beam may miss a real bend. "
            + ("Lower `smoothing`." if (smoothing or 0) > explained else "Check the points there.")
        )
    own = of_path(drilled.path, drilled.joint, 3)
    three, tightest = drilled.three, drilled.three.curvature.argmax()
    if (measured := three.curvature[tightest]) > _FLATTER * own.at(three.middle[[tightest]])[0] + 1e-4:
        sheet.warn(
            f"Near chainage {length(three.middle[tightest])} the three-joint radius was measured as "
            f"{length(1 / measured)}, and the smoothed path is flatter. The formulas take the measured "
            "radius, but the pull and the beam do not. Survey that stretch again if it governs."
        )
    band = np.full(2, max(smoothing or 0.0, *(plane.explained for plane in planes)))
    series = (
        Series("tolerance", at[[0, -1]], band, "band", -band),
        Series("level", at, survey.profile.offset, "points"),
        Series("to the left", at, survey.plan.offset, "points"),
    )
    title = "Surveyed points, from the smoothed path"
    chart = Chart("route_smoothing", title, "Chainage", "length", "Offset", "small_length", series)
    return Notes(tuple(sheet.values), tuple(sheet.warnings), (chart,))
