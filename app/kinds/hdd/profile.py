"""The path of the bore in its ground: the soil at stations along it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipebed.case.soil import Bore, NenSoil
from pipebed.fem.bore_path import BorePath
from pipebed.kinds.hdd.bore import SurveyedBore
from pipebed.kinds.hdd.case import HddCase
from pipebed.record.arrays import Array, Mask
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Measure, Value
from pipebed.sections.codes.nen3650_pull import Course, Pull, Pullback
from pipebed.soil import nen3650_bore
from pipebed.soil.bed import Bed
from pipebed.soil.blowout import Blowout, Margins, greatest_pressure
from pipebed.soil.drilling_fluid import End
from pipebed.soil.models.base import Site
from pipebed.soil.nen3650 import Burial
from pipebed.soil.zone import Zone, bed_at
from pipebed.units.measures import show

_STATIONS = 160  # evenly spaced, beside those where something changes
_MOST_KINKS = 400  # of the ground, that get a station each
_TABULATED = 20  # intervals between the rows of a table, unless the case gives verticals
_REFINEMENTS = 3  # each quarters the spacing at a peak
_RIVAL = 0.8  # of the highest peak: a peak this high may overtake it once it is refined
_END_OFF_GROUND = 1.0  # an end further than this from the surface is worth a warning


class Place(NamedTuple):
    """The soil at one station."""

    burial: Burial
    bed: Bed
    values: dict[str, Value]
    moduli: tuple[float, float]  # k_v with its factors, under the short- and the long-term pipe
    beside_rock: tuple[float, float] | None  # where rock is part of those, the same of the soil alone
    held: dict[float, Blowout]  # the fluid's greatest pressure, by the diameter of the hole
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class BoreProfile:
    case: HddCase
    path: BorePath
    chainage: Array
    places: tuple[Place, ...]
    verticals: Array  # the chainages that are tabulated
    path_warnings: tuple[str, ...]

    def with_stations(self, chainage: Array) -> "BoreProfile":
        case, path = self.case, self.path
        new = np.setdiff1d(chainage.round(6), self.chainage)
        distances = (case.bore.entry_distance or 0.0) + path.plan_distance(new)
        more = map(_placer(case), distances.tolist(), path.level(new).tolist())
        chainage, places = np.r_[self.chainage, new], (*self.places, *more)
        order = chainage.argsort()
        return replace(self, chainage=chainage[order], places=tuple(places[i] for i in order))

    def refined_at_peaks(self, curves: Callable[["BoreProfile"], list[Array]]) -> "BoreProfile":
        """With stations at the highest peaks of these curves. Layers and arching make them sharp."""
        profile = self
        for _ in range(_REFINEMENTS):
            at, more = profile.chainage, []
            for curve in curves(profile):
                padded = np.r_[-np.inf, curve, -np.inf]
                peaks = np.flatnonzero(
                    (curve > padded[:-2]) & (curve >= padded[2:]) & (curve > _RIVAL * curve.max())
                )
                for peak in peaks[np.argsort(-curve[peaks])[:3]]:
                    more += [
                        np.linspace(at[peak], at[side], 5)
                        for side in (max(peak - 1, 0), min(peak + 1, len(at) - 1))
                    ]
            profile = profile.with_stations(np.concatenate([at, *more]))
        return profile

    @property
    def tabulated(self) -> Mask:
        return np.isin(self.chainage, self.verticals)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (
            *self.path_warnings,
            *dict.fromkeys(warning for place in self.places for warning in place.warnings),
        )

    @cached_property
    def distance(self) -> Array:
        """Along the section of the ground."""
        return (self.case.bore.entry_distance or 0.0) + self.path.plan_distance(self.chainage)

    @cached_property
    def level(self) -> Array:
        return np.array([place.burial.axis for place in self.places])

    @cached_property
    def cover(self) -> Array:
        return np.array([place.burial.cover for place in self.places])

    @cached_property
    def pore_pressure(self) -> Array:
        return np.array([place.burial.vertical.pore_pressure(place.burial.axis) for place in self.places])

    @cached_property
    def curvature(self) -> Array:
        """One over the combined radius; where a bend starts or ends, that of the bend. In a survey it is at
        least that which was measured over three joints."""
        sides = (np.clip(self.chainage + side, 0, self.path.length) for side in (-2e-3, 2e-3))
        found = [np.hypot(*self.path.curvatures(side).T) for side in sides]
        if isinstance(self.case.bore, SurveyedBore):
            found.append(self.case.bore.drilled().hidden.at(self.chainage))
        return np.max(found, axis=0)

    @property
    def least_radius(self) -> float:
        return 1 / max(np.hypot(*self.path.pieces()[1].T).max(), self.curvature.max(), 1e-9)

    @cached_property
    def near_rock(self) -> Mask:
        return np.array([place.beside_rock is not None for place in self.places])

    @property
    def gap(self) -> float:
        return (self.case.fluid.pullback.hole_diameter - self.places[0].burial.diameter) / 2

    @property
    def side_fraction(self) -> float:
        """P_h;n over P_v;r;n."""
        return nen3650_bore.horizontal_neutral_load(1.0, self.case.fluid.friction_angle)

    def soil(self, name: str) -> Array:
        return np.array([place.values[name].value for place in self.places], float)

    def modulus(self, lasting: bool) -> Array:
        return np.array([place.moduli[lasting] for place in self.places])

    def soil_modulus(self, lasting: bool) -> Array:
        """The factored k_v without any rock, which does not bed the pipe."""
        return np.array([(place.beside_rock or place.moduli)[lasting] for place in self.places])

    def pull(self, modulus: float) -> Pull:
        """The pull by NEN 3650's formulas, with this factored k_v."""
        case, path, given = self.case, self.path, self.case.pullback
        knots = np.unique(np.r_[self.chainage, path.breaks()])
        curvatures = path.curvatures((knots[1:] + knots[:-1]) / 2)
        pullback = Pullback(
            fluid_unit_weight=case.fluid.unit_weight,
            ballast=given.ballast,
            ballast_unit_weight=given.ballast_unit_weight,
            filled_on_rollers=given.filled_on_rollers,
            roller_friction=given.roller_friction,
            wall_friction=given.wall_friction,
            fluid_friction=given.fluid_friction,
            radius_factor=case.factors.radius,
            spare_length=given.spare_length or 0.0,
            gap_in_rock=self.gap if self.near_rock.any() else 0.0,
        )
        course = Course(path.length, self.chainage, path.breaks(), knots, curvatures, path.surveyed)
        return Pull(case.pipe.build(), course, pullback, modulus, given.pipe_enters_at)

    def from_end(self, end: End, chainage: Array) -> Array:
        """Length of bore from that end; and, being its own inverse, the chainage at such a length."""
        return chainage if end == "entry" else self.path.length - chainage

    def end_level(self, end: End) -> float:
        return float(self.path.level(0.0 if end == "entry" else self.path.length))

    def show(self, value: float, measure: Measure = "length") -> str:
        return show(value, measure, self.case.units, 3)


def lay_out(case: HddCase) -> BoreProfile:
    path, start = case.bore.build(), case.bore.entry_distance or 0.0
    span = float(path.plan_distance(path.length))
    verticals = np.array(case.analysis.verticals, float) - start
    if np.any((verticals < -0.01) | (verticals > span + 0.01)):
        first, last = (show(at, "length", case.units) for at in (start, start + span))
        remedy = f"Give distances along the section, from {first} to {last}."
        raise CaseError(
            InputProblem("analysis.verticals", "A vertical lies beyond the ends of the bore.", remedy)
        )
    even = np.linspace(0, path.length, _STATIONS + 1)
    verticals = path.chainage(verticals) if len(verticals) else even[:: _STATIONS // _TABULATED]
    kinks = np.array(case.ground.chainages()) - start
    kinks = path.chainage(kinks[(kinks > 0) & (kinks < span)])
    warnings = _against_the_ground(case, path, np.unique(np.r_[even, kinks]))

    bare = BoreProfile(case, path, np.zeros(0), (), verticals.round(6), tuple(warnings))
    return bare.with_stations(
        np.concatenate([verticals, even, *map(_thinned, (kinks, path.breaks(), _passages(case, path)))])
    )


def _passages(case: HddCase, path: BorePath) -> Array:
    """Just before and after the axis or the crown passes into another layer, and where the cover reaches
    that from which the fluid is checked."""
    at, radius = np.linspace(0, path.length, 20 * _STATIONS), case.pipe.build().coated_diameter / 2
    tops = case.ground.build().boundaries((case.bore.entry_distance or 0.0) + path.plan_distance(at))[:-1]
    apart = np.vstack([tops[1:], tops[1:] - radius, tops[:1] - radius - case.fluid.least_cover]) - path.level(
        at
    )
    line, i = np.nonzero(apart[:, :-1] * apart[:, 1:] < 0)
    passages = at[i] + at[1] * apart[line, i] / (apart[line, i] - apart[line, i + 1])
    return np.clip(np.r_[passages - 0.01, passages + 0.01], 0, path.length)


def _thinned(chainage: Array) -> Array:
    return chainage[:: 1 + len(chainage) // _MOST_KINKS]


def _zone(case: HddCase) -> Zone:
    """The bore as a soil zone of a beam case."""
    factors = case.soil.factors
    if factors.wall_shear is None:
        factors = factors.model_copy(update={"wall_shear": case.pullback.fluid_friction})
    bore = Bore(**{key: getattr(case.soil, key) for key in Bore.model_fields})
    try:
        return NenSoil.model_validate({"installation": "bore", "bore": bore, "factors": factors}).build()
    except CaseError as error:
        raise CaseError(
            *(InputProblem("soil", problem.cause, "Remove it.") for problem in error.problems)
        ) from None


def _placer(case: HddCase) -> Callable[[float, float], Place]:
    """From a distance and a level to the soil there."""
    zone, ground, f, fluid = _zone(case), case.ground.build(), case.factors, case.fluid
    pipe, lasting, given = case.pipe.build(), case.pipe.lasting(), case.soil.factors.bearing_modulus
    margins = Margins(f.soil_weight, f.cohesion, f.friction_angle, f.soil_modulus, f.plastic_zone)
    holes = {one.hole_diameter for one in (fluid.pilot, *fluid.ream, fluid.pullback)}
    width, short, long = pipe.coated_diameter, pipe.bending_stiffness, lasting.bending_stiffness
    has_rock = any(soil.rock for soil in ground.soils)

    def factored(buried: Burial, stiffness: float) -> float:
        if given is not None:
            return f.subgrade_modulus * f.soil_modulus * given
        shape = case.soil.shape_factor
        found = nen3650_bore.subgrade_modulus(buried, stiffness, "below", shape, f.soil_modulus)
        return f.subgrade_modulus * found.modulus

    def moduli(buried: Burial) -> tuple[float, float]:
        return (first := factored(buried, short)), first if long == short else factored(buried, long)

    def beside_rock(buried: Burial) -> tuple[float, float] | None:
        vertical = buried.vertical
        soils = [layer.soil for layer in vertical.slices(buried.crown, buried.invert - 5 * width)]
        if not any(soil.rock for soil in soils):
            return None
        if all(layer.soil.rock for layer in vertical.slices(buried.crown, buried.invert)):
            return 0.0, 0.0
        stiffest = max((soil for soil in soils if not soil.rock), key=lambda soil: soil.young_modulus)
        return moduli(Burial(vertical.filled_with(stiffest), buried.axis, width))

    def place(distance: float, level: float) -> Place:
        vertical = ground.vertical(distance)
        # Where the pipe comes out of the ground, the soil is that of a pipe just buried.
        buried = Burial(vertical, min(level, vertical.surface - width / 2), width)
        derived = bed_at(zone, Site(pipe, None, distance, buried.axis, buried.cover, None), ground)
        burial, values = Burial(vertical, level, width), {value.name: value for value in derived.values}
        held = {hole: greatest_pressure(burial, hole / 2, margins) for hole in holes}
        soft = beside_rock(buried) if has_rock else None
        return Place(burial, derived.bed, values, moduli(buried), soft, held, derived.warnings)

    return place


def _against_the_ground(case: HddCase, path: BorePath, chainage: Array) -> list[str]:
    """Refuses a bore that does not stay in the ground, and warns of one that may be misplaced in it."""
    ground, radius = case.ground.build(), case.fluid.pullback.hole_diameter / 2
    distance = (case.bore.entry_distance or 0.0) + path.plan_distance(chainage)
    depth = ground.boundaries(distance)[0] - path.level(chainage)

    def length(value: float) -> str:
        return show(value, "length", case.units, 3)

    inside = np.flatnonzero(depth > radius)
    if not inside.size:
        remedy = "Check that [bore] and [ground] have the same datum, with z up."
        raise CaseError(InputProblem("bore", "The bore lies above the ground all the way.", remedy))
    # An end may lie above the ground, but from there the bore must come down to it.
    for air, end in ((slice(inside[0] + 1), 0), (slice(inside[-1], None), -1)):
        if depth[air].min() < min(depth[end], 0.0) - _END_OFF_GROUND:
            worst = depth[air].argmin()
            cause = f"The bore arches {length(-depth[air][worst])} above the ground, at "
            cause += f"{length(distance[air][worst])} along the section."
            raise CaseError(InputProblem("bore", cause, "Check that its z is a level, and not a depth."))
    if np.any(np.diff(inside) > 1):
        worst = inside[0] + depth[inside[0] : inside[-1]].argmin()
        cause = f"The hole breaks out of the ground at {length(distance[worst])} along the section."
        raise CaseError(InputProblem("bore", cause, "Deepen it there, or check the top of the first layer."))
    warnings = [
        f"The {end} lies {length(abs(off))} {'below' if off > 0 else 'above'} the top of [ground]. "
        "Check the levels and entry_distance, unless that is meant."
        for end, off in (("entry", depth[0]), ("exit", depth[-1]))
        if abs(off) > _END_OFF_GROUND
    ]
    warnings += ground.unused(distance[0], distance[-1])
    kinks = case.ground.chainages()
    if kinks and (kinks[-1] < distance[0] or kinks[0] > distance[-1]):
        warnings.append(
            f"The bore runs from {length(distance[0])} to {length(distance[-1])} along the section, and no "
            "reading of [ground] lies there. Check entry_distance."
        )
    return warnings
