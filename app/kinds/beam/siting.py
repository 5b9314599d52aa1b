"""Which soil lies where, and the levels of ground and water: as the pipe is laid, and from a stage on."""

from typing import NamedTuple

import numpy as np

from pipebed.case import route
from pipebed.case.soil import SoilZone
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.stage import Stage, Surcharges, Temperatures
from pipebed.record.arrays import Array, Indices
from pipebed.soil.piecewise import Profile

_SAME = 1e-6


class Levels(NamedTuple):
    axis: Array
    diameter: Array
    cover: Array
    water: Array  # level; NaN where dry


class Level(NamedTuple):
    """As given, or counted from another: the ground from the crown, and the water down from the ground."""

    profile: Profile
    is_relative: bool


class PlacedZone(NamedTuple):
    table: SoilZone
    key: str  # its place in the case
    label: str


class Siting(NamedTuple):
    zones: tuple[PlacedZone, ...]  # all so far
    edges: Array
    owners: Indices  # the zone between each two edges
    ground: Level
    water: Level | None
    water_datum: Level  # the ground when the water's depth was given: digging does not lower the water
    surcharge: Profile | None = None

    @classmethod
    def as_laid(cls, layout: Layout) -> "Siting":
        case, given = layout.case, layout.case.route
        edges, owners = layout.partition("soil", case.soil)
        zones = (PlacedZone(one, f"soil[{n}]", one.name or str(n)) for n, one in enumerate(case.soil, 1))
        top, table = (case.ground.layer[0].top, case.ground.water_level) if case.ground else (None, None)
        ground = _level(layout, given.cover, given.ground_level, top, 0.0)
        assert ground
        water = _level(layout, given.water_depth, given.water_level, table)
        return cls(tuple(zones), edges, np.array(owners), ground, water, ground)

    def after(self, layout: Layout, stage: Stage, count: int) -> "Siting":
        ground = _level(layout, stage.cover, stage.ground_level) or self.ground
        siting = self._replace(ground=ground)
        if water := _level(layout, stage.water_depth, stage.water_level):
            siting = siting._replace(water=water, water_datum=ground)
        if stage.surcharge is not None:
            siting = siting._replace(surcharge=along(layout, stage.surcharge))
        return siting._with_zones(layout, stage.soil, count) if stage.soil else siting

    def _with_zones(self, layout: Layout, tables: tuple[SoilZone, ...], count: int) -> "Siting":
        key, fills = f"stage[{count}].soil", any(one.start is None and one.end is None for one in tables)
        own_edges, own = layout.partition(key, tables, background=not fills)
        edges = np.union1d(self.edges, own_edges)
        edges = np.append(edges[:-1][np.diff(edges) > _SAME], edges[-1])
        edges[0], middle = 0.0, (edges[:-1] + edges[1:]) / 2
        new = np.array(own)[np.searchsorted(own_edges, middle) - 1]
        owners = np.where(new < 0, self.zone_at(middle), new + len(self.zones))
        zones = (
            PlacedZone(one, f"{key}[{n}]", one.name or f"{n} of stage {count}")
            for n, one in enumerate(tables, 1)
        )
        return self._replace(zones=(*self.zones, *zones), edges=edges, owners=owners)

    def zone_at(self, chainage: Array) -> Indices:
        return self.owners[np.searchsorted(self.edges, chainage) - 1]

    def soil_numbers(self) -> Indices:
        """For each zone, the first that has the same soil. To name a soil again does not replace it."""
        first: dict[str, int] = {}
        soils = (repr(zone.table.model_dump(exclude={"name", "start", "end"})) for zone in self.zones)
        return np.array([first.setdefault(soil, index) for index, soil in enumerate(soils)])

    def levels(self, layout: Layout, chainage: Array, inside: Array) -> Levels:
        level = layout.axis.position(chainage)[:, 2] + layout.axis.origin[2]
        diameters = np.array([pipe.build().coated_diameter for pipe in layout.pipes])[layout.pipe_of]
        diameter = diameters[np.searchsorted(layout.pipe_edges[1:-1], inside)]
        crown = level + diameter / 2

        def cover(ground: Level) -> Array:
            return ground.profile.at(chainage, inside) - (0.0 if ground.is_relative else crown)

        water = self.water.profile.at(chainage, inside) if self.water else np.full(len(level), np.nan)
        if self.water and self.water.is_relative:
            water = crown + cover(self.water_datum) - water
        return Levels(level, diameter, cover(self.ground), water)


def along(layout: Layout, given: route.Profile | Temperatures | Surcharges) -> Profile:
    chainage, values = route.readings(given)
    return Profile(layout.along(chainage), values)


def _level(layout: Layout, relative: route.Profile | None, *levels: route.Profile | None) -> Level | None:
    """The first that is given."""
    for index, given in enumerate((relative, *levels)):
        if given is not None:
            return Level(along(layout, given), index == 0)
    return None
