"""The loads on a meshed pipe, and the legs by which the stages take it from one loading to the next."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from pipebed.fem.bedding import Bedding
from pipebed.fem.hanging import Imposed, floor_movements
from pipebed.fem.model import DIRECT_LOAD, EVEN_PRESSURE, FLUID, HEAD, LOAD_LOST, SIDE_LOAD, Stage
from pipebed.fem.network import Network, Part
from pipebed.fem.steep import net_pressure
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.codes.flotation import submerged_area
from pipebed.sections.pipe import GRAVITY
from pipebed.soil import movement
from pipebed.soil.piecewise import Profile
from pipebed.soil.spring_law import BEARING, GAP

_BENDING = {"ground", "nodal"}  # the parts of a loading whose change needs the smallest steps


class Loading(NamedTuple):
    """Every part is linear in the share of a leg."""

    ground: Array  # under each restraint
    line: Array  # global load per length at each element end
    nodal: Array  # all forces and moments at each node, the line loads included
    free: Array  # for each element, the strain and the curvatures at which it carries nothing
    thermal: Array  # the free thermal strain of each element
    pressure: Array  # inside less outside, at each element end
    thrust: Array  # wall force less effective force, at each element end
    direct: Array  # Q_d at each element end
    traffic: Array  # the part of that from traffic
    side: Array  # Q_h at each element end
    opening: Array  # the share of the gap that is there

    def towards(self, other: "Loading", share: float) -> "Loading":
        pairs = zip(self, other, strict=True)
        return Loading(*[one if one is two else one + share * (two - one) for one, two in pairs])

    def of(self, part: Part) -> "Loading":
        """The loading of one line. `nodal` has the loads of both lines at a tee."""
        own, ends = part.elements, part.ends
        return Loading(
            *(self.ground[part.restraints], self.line[ends], self.nodal[part.nodes]),
            *(self.free[own], self.thermal[own], self.pressure[ends], self.thrust[ends]),
            *(self.direct[ends], self.traffic[ends], self.side[ends], self.opening),
        )


class Leg(NamedTuple):
    stage: int
    start: Loading
    end: Loading
    laying: bool  # puts the pipe in place, ahead of the first stage's own loads
    pace: float  # how many times the greatest step it may take
    bedding: Bedding  # if it is new, the last one hands over to it in this leg
    blowdown: bool = False  # a side branch: the next leg starts where this one did
    passage: "Passage | None" = None
    continued: bool = False  # its stage goes on with a passage

    @property
    def transient(self) -> bool:
        return self.passage is not None and self.passage.transient

    def at(self, share: float) -> Loading:
        if self.passage:
            return self.start._replace(ground=self.start.ground + self.passage.ground(share))
        return self.start.towards(self.end, share)


class Passage(NamedTuple):
    """A movement that travels past the pipe, while all else stays as it is."""

    ground: Callable[[float], Array]  # what it adds under each restraint, at a share of its way
    positions: int
    transient: bool  # a side branch, on which every position starts from the same history


def legs(structure: Structure) -> Iterator[Leg]:
    """The pipe is first laid: weight, water and elastic bends. Then any gap opens, and the stages follow."""
    lines = [_Loads(line, float(not structure.has_gap)) for line in structure.lines]
    floors = structure.model.only_floors_move

    def now(last: Loading, of_lines: list[_Loads] = lines) -> Loading:
        return _sharing(last, _together(structure, [loads.now() for loads in of_lines]))

    last = _together(structure, [loads.now() for loads in lines])
    for opening in (0, 1)[: 1 + structure.has_gap]:
        for loads in lines:
            loads.laid, loads.opening = 1.0, float(opening or not structure.has_gap)
            for laying in loads.structure.model.laying[opening : opening + 1]:
                loads.add(laying)
        laid = now(last)
        if any(one is not two for one, two in zip(last, laid, strict=True)):
            pace = 2.5 if opening or any(line.forced_curvature.any() for line in structure.lines) else 5.0
            yield Leg(0, last, laid, True, pace, structure.laid_in)
        last = laid
    for index, bedding in enumerate(structure.beddings):
        stages = [line.model.stages[index] for line in structure.lines]
        for loads, stage in zip(lines, stages, strict=True):
            loads.bedding = loads.structure.beddings[index]
            loads.add(stage)
        if floors and any(one.ground or one.support_movements or one.surroundings for one in stages):
            for loads, moved in zip(lines, _floors(lines, [loads.ground for loads in lines]), strict=True):
                loads.of_floors = moved
        end = now(last)
        changed = {name for name, one, two in zip(Loading._fields, last, end, strict=True) if one is not two}
        buried = any(stage.surroundings for stage in stages)
        pace = 1.0 if changed & _BENDING or buried else 2.5 if changed else np.inf
        passage = _passing(structure, lines, stages)
        yield Leg(index, last, end, False, pace, bedding, continued=bool(passage))
        if passage:
            start, end = end, now(end)
            yield Leg(index, start, end, False, 1.0, bedding, passage=passage)
        last = end
        if stages[0].blowdown is not None:
            drained = now(end, [loads.drained(index) for loads in lines])
            yield Leg(index, end, drained, False, 2.5, bedding, blowdown=True)


def _together(structure: Structure, of_lines: list[Loading]) -> Loading:
    if not isinstance(structure, Network):
        return of_lines[0]
    ground, line, nodal, *others, opening = zip(*of_lines, strict=True)
    rows = (structure.by_restraint(ground), np.concatenate(line), structure.by_node(nodal))
    return Loading(*rows, *map(np.concatenate, others), opening[0])  # type: ignore[call-arg]


def _floors(lines: list["_Loads"], grounds: Iterable[Array]) -> list[Array]:
    """How the floors of each line move, when the real movements are these."""
    pairs = zip(lines, grounds, strict=True)
    imposed = [Imposed(one.structure, one.bedding, ground, one.of_floors) for one, ground in pairs]
    return floor_movements(imposed, lines[0].structure.model.branches)


def _passing(structure: Structure, lines: list["_Loads"], stages: list[Stage]) -> Passage | None:
    """The stage's travelling movement, on all the lines that it reaches. What it leaves behind is added."""
    travels, floors = [movement.passing(stage.ground) for stage in stages], structure.model.only_floors_move
    cause = next((one.cause for one in travels if one), None)
    if not cause or (floors and cause.transient):  # a wave is level, and lowers no floor
        return None
    moved, before = list(map(_Loads.under_passing, lines, travels)), list(map(copy, lines))

    def added(share: float) -> list[Array]:
        ground = [one(share) for one in moved]
        if not floors:
            return ground
        whole = _floors(before, (one.ground + more for one, more in zip(before, ground, strict=True)))
        return [now - one.of_floors for one, now in zip(before, whole, strict=True)]

    def under_all(share: float) -> Array:
        return structure.by_restraint(added(share)) if isinstance(structure, Network) else added(share)[0]

    if not cause.transient:
        for loads, one, of_floors in zip(lines, moved, added(1.0), strict=True):
            loads.ground, loads.of_floors = loads.ground + one(1.0), loads.of_floors + floors * of_floors
    return Passage(under_all, cause.positions, cause.transient)


def _sharing(last: Loading, new: Loading) -> Loading:
    """A part that does not change stays the same array, and is then not interpolated."""
    return Loading(
        *(two if np.count_nonzero(one != two) else one for one, two in zip(last, new, strict=True))
    )


class _Loads:
    """What the stages so far add up to."""

    def __init__(self, structure: Structure, opening: float) -> None:
        self.structure, ends = structure, 2 * structure.count
        self.laid, self.opening, self.bedding = 0.0, opening, structure.laid_in
        self.temperature_change: float | Array = 0.0
        self.pressure: float | Profile | None = None
        self.pressure_factor = 1.0
        self.contents = self._at_ends("contents_density")
        self.ground, self.of_floors = np.zeros((2, len(self.bedding.springs), 3))
        self.line, self.traffic = np.zeros((ends, 3)), np.zeros(ends)
        self.point = np.zeros((structure.count + 1, 6))

    def _at_ends(self, name: str) -> Array:
        return np.repeat(self.structure.pipe(name), 2)

    def add(self, stage: Stage) -> None:
        structure, ends = self.structure, 2 * self.structure.count
        chainage, inside = structure.end_chainage, structure.end_inside
        self.pressure_factor = stage.pressure_factor
        if stage.pressure is not None:
            self.pressure = stage.pressure
        if (heat := stage.temperature_change) is not None:
            middle = structure.middle
            self.temperature_change = heat.at(middle, middle) if isinstance(heat, Profile) else heat
        if stage.contents_density is not None:
            self.contents = np.full(ends, stage.contents_density)
        if stage.ground:
            travels = movement.passing(stage.ground)
            in_place = [one for one in stage.ground if one is not travels]
            self.ground += self._under_restraints(movement.total(in_place, chainage, inside))
        for index, displacement in stage.support_movements.items():
            self.ground[ends + index] += displacement
        for load in stage.line_loads:
            part = slice(2 * structure.node_at(load.start), 2 * structure.node_at(load.end))
            if part.start == part.stop:  # shorter than the mesh can tell: its resultant at one node
                resultant = 0.5 * np.add(load.first, load.last) * (load.end - load.start)
                self.point[part.start // 2, :3] += resultant
                continue
            first, last = chainage[part][[0, -1]]
            share = (chainage[part, None] - first) / (last - first)
            kept = (load.end - load.start) / (last - first)
            self.line[part] += kept * (load.first + share * np.subtract(load.last, load.first))
        for point in stage.point_loads:
            self.point[structure.node_at(point.chainage)] += (*point.force, *point.moment)
        self.traffic = np.zeros(ends)
        for traffic in stage.traffic:
            part = slice(*(2 * structure.node_at(at) for at in traffic.chainage[[0, -1]]))
            self.traffic[part] += Profile(*traffic).at(chainage[part], inside[part])
        if stage.traffic:
            # What keeps the overburden off the pipe, a casing or the open air, keeps traffic off too.
            around = self.bedding.around
            self.traffic *= (around[:, DIRECT_LOAD] > 0) | ((around[:, GAP] == 0) & (around[:, BEARING] > 0))
            self.traffic *= np.sqrt(np.maximum(1 - around[:, LOAD_LOST], 0.0))  # by its length in plan

    def _under_restraints(self, moved: Array) -> Array:
        """The movement under each restraint, from that at each element end."""
        held, ends = self.structure.held, len(moved)
        under = 2 * held.element[ends:] + held.end[ends:]
        return np.vstack([moved, moved[under] * self.structure.follows_ground[:, None]])

    def drained(self, stage: int) -> "_Loads":
        """The loads after the blowdown that follows that stage."""
        drained = copy(self)
        drained.pressure = self.structure.model.stages[stage].blowdown
        drained.contents = np.zeros_like(self.contents)
        return drained

    def under_passing(self, travels: movement.Caused | None) -> Callable[[float], Array]:
        """The movement under each restraint, at a share of its way."""
        if not travels:
            return lambda share: np.zeros_like(self.ground)
        moved = travels.passage(self.structure.end_chainage, self.structure.end_inside)
        return lambda share: self._under_restraints(moved(share))

    def now(self) -> Loading:
        structure, model, at_ends = self.structure, self.structure.model, self._at_ends
        around = self.bedding.around
        fluid, head = around[:, FLUID], around[:, HEAD]
        outside, inside = self.laid * fluid * np.maximum(head, 0.0), self._inside()
        inside *= np.where(inside > 0, self.pressure_factor, 1.0)  # a vacuum has its safety in implosion
        line = self.line.copy()
        line[:, 2] -= self.traffic
        if model.self_weight and self.laid:
            weight = at_ends("empty_weight") + GRAVITY * self.contents * at_ends("bore_area")
            of_valves = np.repeat(structure.fitted.weight, 2)
            weight = np.where(np.isnan(of_valves), weight, of_valves)
            buoyancy = fluid * submerged_area(at_ends("coated_diameter") / 2, head)
            line[:, 2] -= model.weight_factor * (weight - buoyancy)
        nodal = self.point.copy()
        lumped = line * structure.held.length[: len(line), None]
        for end in (0, 1):
            np.add.at(nodal[:, :3], structure.connectivity[:, end], lumped[end::2])

        thrust = inside * at_ends("inside_area") - outside * at_ends("outside_area")
        thermal = self.temperature_change * structure.pipe("thermal_expansion")
        # The end cap stretches the pipe, and the Poisson effect of the hoop stress takes 2ν of that back.
        stretch = (1 - 2 * structure.pipe("poisson_ratio")) / structure.pipe("axial_stiffness")
        strain = thermal + stretch / structure.fitted.rigidity * 0.5 * (thrust[0::2] + thrust[1::2])
        pressure = net_pressure(inside - outside, self.laid * around[:, EVEN_PRESSURE])
        strain += structure.fitted.stretch * pressure.reshape(-1, 2).mean(axis=1)
        return Loading(
            ground=self.of_floors if model.only_floors_move else self.ground.copy(),
            line=line,
            nodal=nodal,
            free=np.column_stack([strain, -self.laid * structure.forced_curvature]),
            thermal=thermal,
            pressure=pressure,
            thrust=thrust,
            direct=self.laid * around[:, DIRECT_LOAD] + self.traffic,
            traffic=self.traffic,
            side=around[:, SIDE_LOAD],
            opening=np.array(self.opening),
        )

    def _inside(self) -> Array:
        """The pressure at each element end. A tail keeps the level of its end."""
        structure, model = self.structure, self.structure.model
        given: float | Profile | Array = self.pressure or 0.0
        if isinstance(given, Profile):
            given = given.at(structure.end_chainage, structure.end_inside)
        route, weight = structure.on_route, GRAVITY * self.contents * (model.self_weight and self.laid)
        level = structure.coordinates[np.clip(structure.end_node, route.start, route.stop), 2]
        at_summit = np.full(len(level), given)
        summit = level.max() if model.summit is None else model.summit - model.axis.origin[2]
        if self.pressure is not None and model.pressure_level is not None:
            # The line stays full, even where the given pressure could not lift its contents to the summit.
            lift = summit + model.axis.origin[2] - model.pressure_level
            at_summit = np.maximum(given - weight * lift, np.minimum(given, 0.0))
        return at_summit + weight * (summit - level)
