"""Which soil lies where, and the levels of ground and water: as the pipe is laid, and from a stage on."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipebed.case import route
from pipebed.case.soil import SoilZone, Zone
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.stage import Stage, Surcharges, Temperatures
from pipebed.record.arrays import Array, Indices
from pipebed.soil.causes.embankment import Fill
from pipebed.soil.piecewise import Profile

_SAME = 1e-6


class Levels(NamedTuple):
    axis: Array
    diameter: Array
    cover: Array
    water: Array  # level; NaN where dry
    lost: Array  # cover, since the zone there was given


class Level(NamedTuple):
    """As given, or counted from another: the ground from the crown, and the water down from the ground."""

    profile: Profile
    is_relative: bool
    start: float = -np.inf
    end: float = np.inf
    grounds: int = 0  # of water: the number of grounds given by then, since later digging does not lower it


class PlacedZone(NamedTuple):
    table: SoilZone
    key: str  # its place in the case
    label: str
    grounds: int = 0  # the number of ground levels given by the end of its stage


class GroundState(NamedTuple):
    """The zones and levels of one line at one time.

    `grounds` and `waters` are all the levels that were given so far, in order. Each replaces those before
    it, over its own stretch.
    """

    zones: tuple[PlacedZone, ...]  # all so far
    edges: Array
    owners: Indices  # the zone between each two edges
    grounds: tuple[Level, ...]
    waters: tuple[Level, ...]
    surcharge: Profile | None = None
    fills: tuple[Fill, ...] = ()  # all embankments so far

    @classmethod
    def as_laid(cls, layout: Layout) -> "GroundState":
        case, given = layout.case, layout.case.route
        table = case.ground.water_level if case.ground else None
        grounds = _level(layout, given.cover, given.ground_level)
        if case.ground and not grounds:
            at, top = case.ground.build().tops[0]
            grounds = (Level(Profile(layout.along(at), top), False),)
        waters = (
            one._replace(grounds=1) for one in _level(layout, given.water_depth, given.water_level, table)
        )
        bare = cls((), np.array([0.0, layout.axis.length]), np.array([-1]), grounds, tuple(waters))
        return bare._with_zones(layout, case.soil, 0)

    def after(self, layout: Layout, stage: Stage, count: int) -> "GroundState":
        fills = (
            Fill(layout.centre_line(one), float(one.pressure), one.crest_width, one.slope_width)
            for one in stage.embankments
        )
        state = self._with_levels(layout, stage, -np.inf, np.inf)._replace(fills=(*self.fills, *fills))
        if stage.surcharge is not None:
            state = state._replace(surcharge=along(layout, stage.surcharge))
        return state._with_zones(layout, stage.soil, count) if stage.soil else state

    def _with_levels(
        self, layout: Layout, given: Stage | SoilZone, start: float, end: float
    ) -> "GroundState":
        ground = _level(layout, given.cover, given.ground_level)
        grounds = (*self.grounds, *(one._replace(start=start, end=end) for one in ground))
        water = _level(layout, given.water_depth, given.water_level)
        waters = (*self.waters, *(one._replace(start=start, end=end, grounds=len(grounds)) for one in water))
        return self._replace(grounds=grounds, waters=waters)

    def _with_zones(self, layout: Layout, tables: tuple[SoilZone, ...], stage: int) -> "GroundState":
        key, suffix = (f"stage[{stage}].soil", f" of stage {stage}") if stage else ("soil", "")
        covers_all = not stage or any(one.start is None and one.end is None for one in tables)
        own_edges, own = layout.partition(key, tables, background=not covers_all)
        edges = np.union1d(self.edges, own_edges)
        edges = np.append(edges[:-1][np.diff(edges) > _SAME], edges[-1])
        edges[0], middle = 0.0, (edges[:-1] + edges[1:]) / 2
        new = np.array(own)[np.searchsorted(own_edges, middle) - 1]
        owners = np.where(new < 0, self.zone_at(middle), new + len(self.zones))
        zones = (
            PlacedZone(one, f"{key}[{n}]", one.name or f"{n}{suffix}") for n, one in enumerate(tables, 1)
        )
        state = self._replace(zones=(*self.zones, *zones), edges=edges, owners=owners)
        bounds = pairwise([-np.inf, *own_edges[1:-1].tolist(), np.inf])
        for (start, end), owner in zip(bounds, own, strict=True):
            state = state if owner < 0 else state._with_levels(layout, tables[owner], start, end)
        placed = (one._replace(grounds=len(state.grounds)) for one in state.zones[len(self.zones) :])
        return state._replace(zones=(*self.zones, *placed))

    def zone_at(self, chainage: Array) -> Indices:
        return self.owners[np.searchsorted(self.edges, chainage) - 1]

    def soil_numbers(self) -> Indices:
        """For each zone, the first that has the same soil. To name a soil again does not replace it."""
        first: dict[str, int] = {}
        soils = (repr(zone.table.model_dump(exclude=set(Zone.model_fields))) for zone in self.zones)
        return np.array([first.setdefault(soil, index) for index, soil in enumerate(soils)])

    def levels(self, layout: Layout, chainage: Array, inside: Array) -> Levels:
        level = layout.axis.position(chainage)[:, 2] + layout.axis.origin[2]
        diameter = layout.coated_diameters(inside)
        crown = level + diameter / 2

        covers, water = [np.zeros(len(level))], np.full(len(level), np.nan)
        for one in self.grounds:
            cover = one.profile.at(chainage, inside) - (0.0 if one.is_relative else crown)
            covers.append(np.where((one.start < inside) & (inside <= one.end), cover, covers[-1]))
        for one in self.waters:
            given = one.profile.at(chainage, inside)
            given = crown + covers[one.grounds] - given if one.is_relative else given
            water = np.where((one.start < inside) & (inside <= one.end), given, water)
        placed = np.array([zone.grounds for zone in self.zones])[self.zone_at(inside)]
        lost = np.array(covers)[placed, np.arange(len(level))] - covers[-1]
        return Levels(level, diameter, covers[-1], water, lost)


def along(layout: Layout, given: route.Profile | Temperatures | Surcharges) -> Profile:
    chainage, values = route.readings(given)
    return Profile(layout.along(chainage), values)


def _level(
    layout: Layout, relative: route.Profile | None, *levels: route.Profile | None
) -> tuple[Level, ...]:
    """The first that is given, if any."""
    for index, given in enumerate((relative, *levels)):
        if given is not None:
            return (Level(along(layout, given), index == 0),)
    return ()
