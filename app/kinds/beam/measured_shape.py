"""The route's measured shape: which points are one, its curvature, and what the report says of it."""

from collections.abc import Iterator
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

_GAUGE, _DIAMETERS = 3.0, 10.0  # metres, and diameters: the lesser is the default gauge length
_FEWEST = 3  # points in a row
_SHARPER = 1.25  # a strain that grows by more over half the gauge length gets a warning
_NOTABLE, _MADE = 3e-4, 5e-3  # bending strains: one worth a warning, and one that suggests a made bend


class Shape(NamedTuple):
    runs: tuple[Measured, ...] = ()
    values: tuple[Value, ...] = ()
    charts: tuple[Chart, ...] = ()
    warnings: tuple[str, ...] = ()
    problems: tuple[InputProblem, ...] = ()


def too_few(marked: Mask) -> list[int]:
    """The first point of each run that is too short for a shape. More likely its radius was forgotten."""
    return [run.start for run in arrays.runs(marked) if run.stop - run.start < _FEWEST]


def measured_shape(
    route: Route, corners: Array, radii: Array, marked: Mask, pipe: Pipe, units: UnitSystem
) -> Shape:
    """`marked` are the corners that are elastic and have no radius."""
    angles = route.angles()
    if not marked.any():
        unused = [key for key in ("gauge_length", "made_bends") if getattr(route, key)]
        unused += ["points"] * bool(np.isfinite(angles).any())
        remedy = 'Give the surveyed points bend = "elastic", or remove those.'
        cause = "Pitch, azimuth, gauge length and made bends belong to a measured shape. The route has none."
        return Shape(problems=tuple(InputProblem(f"route.{key}", cause, remedy) for key in unused))
    at = corner_chainages(corners, radii, False)
    measured, problems = _less_made_bends(
        route, corner_chainages(corners, radii, route.chainage == "plan"), marked
    )
    found = [run for run in arrays.runs(measured) if run.stop - run.start > 1]
    problems += [problem for run in found for problem in _missing_angles(at[run], angles[:, run], units)]
    if problems or not found:
        return Shape(problems=tuple(problems))
    gauge = float(route.gauge_length or min(_GAUGE, _DIAMETERS * pipe.outside_diameter))
    survey = _Survey(corners, at, found, angles, gauge, pipe, units)
    values = survey.values(route.gauge_length is not None, np.isfinite(angles[:, measured]))
    warnings = *survey.warnings(), *_unread_angles(at[np.isfinite(angles).any(axis=0) & ~marked], units)
    return Shape(survey.runs, values, (survey.chart(),), warnings)


def _less_made_bends(route: Route, chainage: Array, marked: Mask) -> tuple[Mask, list[InputProblem]]:
    """`chainage` is that of each corner, as the case measures it."""
    measured, problems = marked.copy(), []
    for count, bend in enumerate(route.made_bends or (), 1):
        within = (chainage >= bend.start - 1e-6) & (chainage <= bend.end + 1e-6)
        measured &= ~within
        if not (within & marked).any():
            cause = "No measured point lies here."
            problems.append(InputProblem(f"route.made_bends[{count}]", cause, "Check `from` and `to`."))
    return measured, problems


def _missing_angles(at: Array, angles: Array, units: UnitSystem) -> Iterator[InputProblem]:
    for name, known in zip(("pitch", "azimuth"), np.isfinite(angles), strict=True):
        if known.any() and not known.all():
            cause = f"The point at {show(at[~known][0], 'length', units, 5)} has no {name}, but others have."
            yield InputProblem("route.points", cause, "Give it for every measured point, or none.")


def _unread_angles(at: Array, units: UnitSystem) -> Iterator[str]:
    if len(at):
        yield (
            f"The pitch and azimuth of {len(at)} point(s), the first at {show(at[0], 'length', units, 5)}, "
            'are not used. To add a point to the measured shape, give it bend = "elastic" and no radius.'
        )


class _Survey:
    """The bending of the stretches of corners in `found`. `angles` holds the pitch and the azimuth."""

    def __init__(
        self,
        corners: Array,
        at: Array,
        found: list[slice],
        angles: Array,
        gauge: float,
        pipe: Pipe,
        units: UnitSystem,
    ) -> None:
        self.corners, self.at, self.found, self.angles = corners, at, found, angles
        self.gauge, self.pipe, self.units = gauge, pipe, units
        self.runs = self._over(gauge, angles)
        self.along = np.concatenate([run.chainage for run in self.runs])
        strains = self._strain(self.runs)
        self.peak, self.peak_at = float(strains.max()), self.along[strains.argmax()]
        self.sharper = float(self._strain(self._over(gauge / 2, angles)).max())
        self.spacing = max(float(np.diff(at[run]).max()) for run in found)
        tangents = np.gradient(corners, axis=0)
        axes = frames(tangents / np.linalg.norm(tangents, axis=1)[:, None])
        self._left_and_up = axes[np.clip(np.searchsorted(at, self.along - 1e-6), 0, len(at) - 1), 1:]

    def _over(self, gauge: float, angles: Array) -> tuple[Measured, ...]:
        pitch, azimuth = angles
        return tuple(
            surveyed_shape.shape(self.corners, self.at, run, pitch, azimuth, gauge) for run in self.found
        )

    def _strain(self, runs: tuple[Measured, ...]) -> Array:
        bending = np.vstack([run.bending for run in runs])
        return np.linalg.norm(bending, axis=1) * self.pipe.outside_diameter / 2

    def _parts(self, runs: tuple[Measured, ...]) -> Array:
        """The bending strain from turning left, and that from sagging."""
        bending = np.vstack([run.bending for run in runs])
        return np.einsum("nki,ni->kn", self._left_and_up, bending) * self.pipe.outside_diameter / 2

    def values(self, gauge_given: bool, angles_given: Mask) -> tuple[Value, ...]:
        """`angles_given` has a row for the pitch and one for the azimuth."""
        sheet, pipe, peak = Worksheet(), self.pipe, self.peak
        sheet.heading("Measured shape")
        rule = "" if gauge_given else "3 m, or 10 D if that is less"
        sheet.choice("gauge_length", self.gauge, gauge_given, "length", rule)
        sheet.show("measured_length", sum(np.ptp(run.chainage) for run in self.runs), "length")
        sheet.show("measured_spacing", self.spacing, "length", formula="the greatest between two points")
        for plane, name, given in zip(
            ("vertical", "horizontal"), ("pitch", "azimuth"), angles_given, strict=True
        ):
            sheet.finding(f"measured_{plane}_from", name if given.any() else "coordinates")
        formula = "the greatest change of direction over the gauge length, per length"
        sheet.show("measured_curvature", 2 * peak / pipe.outside_diameter, "curvature", "κ", formula)
        sheet.show("measured_at", self.peak_at, "length")
        sheet.show("measured_strain", peak, "ratio", "ε_b", "κ D/2, with the diameter of [pipe]")
        sheet.show(
            "measured_stress", peak * pipe.material.young_modulus, "stress", "σ_b", "E ε_b, if elastic"
        )
        formula = "the same, over half the length"
        sheet.show("measured_strain_at_half_gauge", self.sharper, "ratio", formula=formula)
        return tuple(sheet.values)

    def warnings(self) -> Iterator[str]:
        units = self.units
        peak, sharper = (show(one, "ratio", units, 3) for one in (self.peak, self.sharper))
        if self.spacing > 2 * self.gauge:
            yield (
                f"The measured points lie up to {show(self.spacing, 'length', units)} apart, more than twice "
                "the gauge length. A shorter bend is understated: survey closer where the pipe bends."
            )
        if self.sharper > max(_SHARPER * self.peak, _NOTABLE):
            yield (
                f"Over half the gauge length the measured strain is {sharper}, against {peak}. Unless that "
                "is noise, shorten route.gauge_length."
            )
        if self.peak > _MADE:
            where = show(self.peak_at, "length", units, 5)
            yield (
                f"The measured shape has a bending strain of {peak} near {where}. If a bend was made there, "
                "list it in route.made_bends."
            )
        if not np.isfinite(self.angles).any():
            return
        # Over a long gauge the coordinates' noise is small, and both must tell the same.
        sources = self.angles, np.full_like(self.angles, np.nan)
        both = (self._parts(self._over(3 * self.gauge, one)) for one in sources)
        for name, own, other in zip(("azimuth", "pitch"), *both, strict=True):
            if np.abs(other).max() > _NOTABLE / 3 and not 0.5 < own @ other / (other @ other) < 2:
                yield (
                    f"The route's {name} does not bend as its coordinates do, and the strain is taken "
                    f"from the {name}. Check its unit and sign: pitch is positive upwards, azimuth clockwise."
                )

    def chart(self) -> Chart:
        # A line of the chart comes down to zero beside each run.
        ends = np.cumsum([len(run.chainage) for run in self.runs])
        gaps = np.sort(np.r_[0, ends[:-1], ends])
        x = np.insert(self.along, gaps, np.ravel([run.chainage[[0, -1]] for run in self.runs]))
        left, up = (np.insert(part, gaps, 0.0) for part in self._parts(self.runs))
        series = (Series("sagging", x, up), Series("turning left", x, left, "dashed"))
        title = f"Measured bending strain, over a gauge length of {show(self.gauge, 'length', self.units)}"
        return Chart("measured_strain", title, "Chainage", "length", "Bending strain", "ratio", series)
