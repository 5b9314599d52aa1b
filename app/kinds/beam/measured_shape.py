"""The route's measured shape: which points are one, its curvature, and what the report says of it."""

from typing import NamedTuple

import numpy as np

from pipebed.case.route import Route
from pipebed.fem import surveyed_shape
from pipebed.fem.route import Measured, corner_chainages, frames
from pipebed.record import arrays
from pipebed.record.arrays import Array, Mask
from pipebed.record.errors import InputProblem
from pipebed.record.tables import Chart, Series
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.sections.pipe import Pipe
from pipebed.units.measures import UnitSystem, show

_GAUGE, _DIAMETERS = 3.0, 10.0  # the lesser is the default
_FEWEST = 3  # points in a row
_SHARPER = 1.25  # with half the gauge length
_NOTABLE, _MADE = 3e-4, 5e-3  # bending strain


class Shape(NamedTuple):
    runs: tuple[Measured, ...] = ()
    values: tuple[Value, ...] = ()
    charts: tuple[Chart, ...] = ()
    warnings: tuple[str, ...] = ()
    problems: tuple[InputProblem, ...] = ()


def too_few(marked: Mask) -> list[int]:
    """The first point of each run that is too short for a shape. More likely its radius was forgotten."""
    return [run.start for run in arrays.runs(marked) if run.stop - run.start < _FEWEST]


def measured_shape(route: Route, corners: Array, marked: Mask, pipe: Pipe, units: UnitSystem) -> Shape:
    """`marked` are the corners that are elastic and have no radius."""
    radii, (pitch, azimuth) = route.corners()[1], route.angles()
    if not marked.any():
        unused = [key for key in ("gauge_length", "made_bends") if getattr(route, key)]
        unused += ["points"] * bool(np.isfinite([pitch, azimuth]).any())
        remedy = 'Give the surveyed points bend = "elastic", or remove those.'
        cause = "Pitch, azimuth, gauge length and made bends belong to a measured shape. The route has none."
        return Shape(problems=tuple(InputProblem(f"route.{key}", cause, remedy) for key in unused))
    at = corner_chainages(corners, radii, False)
    typed, measured, problems = corner_chainages(corners, radii, route.chainage == "plan"), marked.copy(), []
    for count, bend in enumerate(route.made_bends or (), 1):
        within = (typed >= bend.start - 1e-6) & (typed <= bend.end + 1e-6)
        measured &= ~within
        if not (within & marked).any():
            cause = "No measured point lies here."
            problems.append(InputProblem(f"route.made_bends[{count}]", cause, "Check `from` and `to`."))
    found = [run for run in arrays.runs(measured) if run.stop - run.start > 1]
    for run, (name, angles) in (
        (run, one) for run in found for one in (("pitch", pitch), ("azimuth", azimuth))
    ):
        if (known := np.isfinite(angles[run])).any() and not known.all():
            cause = (
                f"The point at {show(at[run][~known][0], 'length', units, 5)} has no {name}, but others have."
            )
            problems.append(InputProblem("route.points", cause, "Give it for every measured point, or none."))
    if problems or not found:
        return Shape(problems=tuple(problems))
    gauge = float(route.gauge_length or min(_GAUGE, _DIAMETERS * pipe.outside_diameter))

    def over(length: float, angles: Array) -> tuple[Measured, ...]:
        return tuple(surveyed_shape.shape(corners, at, run, angles[0], angles[1], length) for run in found)

    def strain(runs: tuple[Measured, ...]) -> Array:
        return np.linalg.norm(np.vstack([run.bending for run in runs]), axis=1) * pipe.outside_diameter / 2

    angles = np.array([pitch, azimuth])
    runs = over(gauge, angles)
    along, strains = np.concatenate([run.chainage for run in runs]), strain(runs)
    peak, sharper = float(strains.max()), float(strain(over(gauge / 2, angles)).max())
    spacing = max(float(np.diff(at[run]).max()) for run in found)
    where = show(along[strains.argmax()], "length", units, 5)

    sheet, given = Worksheet(), route.gauge_length is not None
    sheet.heading("Measured shape")
    sheet.choice("gauge_length", gauge, given, "length", "" if given else "3 m, or 10 D if that is less")
    sheet.show("measured_length", sum(np.ptp(run.chainage) for run in runs), "length")
    sheet.show("measured_spacing", spacing, "length", formula="the greatest between two points")
    for plane, name, values in (("vertical", "pitch", pitch), ("horizontal", "azimuth", azimuth)):
        sheet.finding(
            f"measured_{plane}_from", name if np.isfinite(values[measured]).any() else "coordinates"
        )
    formula = "the greatest change of direction over the gauge length, per length"
    sheet.show("measured_curvature", 2 * peak / pipe.outside_diameter, "curvature", "κ", formula)
    sheet.show("measured_at", along[strains.argmax()], "length")
    sheet.show("measured_strain", peak, "ratio", "ε_b", "κ D/2, with the diameter of [pipe]")
    sheet.show("measured_stress", peak * pipe.material.young_modulus, "stress", "σ_b", "E ε_b, if elastic")
    sheet.show("measured_strain_at_half_gauge", sharper, "ratio", formula="the same, over half the length")

    warnings = []
    if spacing > 2 * gauge:
        warnings.append(
            f"The measured points lie up to {show(spacing, 'length', units)} apart, more than twice the "
            "gauge length. A shorter bend is understated: survey closer where the pipe bends."
        )
    if sharper > max(_SHARPER * peak, _NOTABLE):
        warnings.append(
            f"Over half the gauge length the measured strain is {show(sharper, 'ratio', units, 3)}, against "
            f"{show(peak, 'ratio', units, 3)}. Unless that is noise, shorten route.gauge_length."
        )
    if peak > _MADE:
        warnings.append(
            f"The measured shape has a bending strain of {show(peak, 'ratio', units, 3)} near {where}. If a "
            "bend was made there, list it in route.made_bends."
        )
    tangents = np.gradient(corners, axis=0)
    axes = frames(tangents / np.linalg.norm(tangents, axis=1)[:, None])
    axes = axes[np.clip(np.searchsorted(at, along - 1e-6), 0, len(at) - 1), 1:]

    def parts(runs: tuple[Measured, ...]) -> Array:
        bending = np.vstack([run.bending for run in runs])
        return np.einsum("nki,ni->kn", axes, bending) * pipe.outside_diameter / 2

    if np.isfinite(angles).any():
        # Over a long gauge the coordinates' noise is small, and both must tell the same.
        both = (parts(over(3 * gauge, one)) for one in (angles, np.full_like(angles, np.nan)))
        for name, own, other in zip(("azimuth", "pitch"), *both, strict=True):
            if np.abs(other).max() > _NOTABLE / 3 and not 0.5 < own @ other / (other @ other) < 2:
                warnings.append(
                    f"The route's {name} does not bend as its coordinates do, and the strain is taken "
                    f"from the {name}. Check its unit and sign: pitch is positive upwards, azimuth clockwise."
                )
    # A line of the chart comes down to zero beside each run.
    ends = np.cumsum([len(run.chainage) for run in runs])
    gaps = np.sort(np.r_[0, ends[:-1], ends])
    x = np.insert(along, gaps, np.ravel([run.chainage[[0, -1]] for run in runs]))
    left, up = (np.insert(part, gaps, 0.0) for part in parts(runs))
    series = (Series("sagging", x, up), Series("turning left", x, left, "dashed"))
    title = f"Measured bending strain, over a gauge length of {show(gauge, 'length', units)}"
    chart = Chart("measured_strain", title, "Chainage", "length", "Bending strain", "ratio", series)
    return Shape(runs, tuple(sheet.values), (chart,), tuple(warnings))
