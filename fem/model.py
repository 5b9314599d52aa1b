"""The pipeline as it is handed to the analysis: what it is and what happens to it, with no mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from pipebed.fem.fittings import Fitting
from pipebed.fem.route import Axis
from pipebed.record.arrays import Array
from pipebed.sections.codes.service import Zone
from pipebed.sections.laws.base import FIBRES
from pipebed.sections.laws.choice import LawName
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients
from pipebed.soil import spring_law
from pipebed.soil.bed import WATER_UNIT_WEIGHT, Bed
from pipebed.soil.movement import Movement
from pipebed.soil.piecewise import Profile, extremes, interpolate

End = Literal["infinite", "fixed", "free", "tee"]  # a branch starts at a tee
SupportType = Literal["anchor", "pin", "guide", "rest", "spring", "stop"]
Vector = tuple[float, float, float]
Play = tuple[float, float]  # the gap in the negative and in the positive direction of an axis

# Columns of a row of the surroundings, after the spring constants.
SPRINGS, DIRECT_LOAD, SIDE_LOAD, COVER, HEAD, COVER_WEIGHT = slice(16), 16, 17, 18, 19, 20
# The unit weight of the fluid round the pipe; and a number for the soil, which changes when that is replaced.
FLUID, PLACED = 21, 22
FRICTION_LOST, LOAD_LOST, EVEN_PRESSURE = 23, 24, 25  # see `bed.Upright`
CUSHION, CUSHION_ROUND = 26, 27  # see `bed.Padding`
BARE = -1  # the number of the ground under a span whose zone gives no floor
DRY = -1e6  # the head where there is no water


@dataclass(frozen=True)
class Surroundings:
    """The bed, cover and water along the route: linear between rows, with a step at a repeated chainage."""

    chainage: Array
    rows: Array
    fluid_unit_weight: float = WATER_UNIT_WEIGHT  # unless a row has another

    @classmethod
    def of(
        cls,
        chainage: Sequence[float] | Array,
        beds: Sequence[Bed],
        cover: Array | float = 0.0,
        head: Array | float = DRY,
        fluid_unit_weight: float = WATER_UNIT_WEIGHT,
    ) -> "Surroundings":
        """`head` is the height of the water, or of the drilling fluid, above the axis."""
        rows = np.zeros((len(beds), CUSHION_ROUND + 1))
        rows[:, :COVER] = [(*spring_law.constants(bed), bed.direct_load, bed.side_load) for bed in beds]
        rows[:, COVER], rows[:, HEAD], rows[:, FLUID] = cover, head, fluid_unit_weight
        rows[:, COVER_WEIGHT] = [bed.cover_weight for bed in beds]
        rows[:, FRICTION_LOST:] = [(*bed.upright, *bed.padding) for bed in beds]
        return cls(np.asarray(chainage, float), rows, fluid_unit_weight)

    def at(self, chainage: Array, inside: Array) -> Array:
        return interpolate(self.chainage, self.rows, chainage, inside)


@dataclass(frozen=True)
class Support:
    """Holds the pipe at one place, in the route's axes."""

    chainage: float
    type: SupportType
    follows_ground: bool = True
    stiffness: Vector = (0.0, 0.0, 0.0)  # of a spring: axial, lateral, vertical
    friction: float = 0.0  # of a guide or a rest
    name: str = ""
    gap: tuple[Play, Play, Play] | None = None
    resistance: Vector | None = None  # the force at which it slides

    @property
    def has_faces(self) -> bool:
        """Whether the pipe can leave it: see `contacts`."""
        return self.type == "rest" or self.gap is not None

    @property
    def ways(self) -> tuple[int, ...]:
        """The route's axes in which it holds both ways."""
        if self.type == "spring":
            return tuple(way for way in range(3) if self.stiffness[way])
        return {"guide": (1, 2), "rest": (), "stop": (0,)}.get(self.type, (0, 1, 2))


class LineLoad(NamedTuple):
    """Global, per length of pipe, from `first` at its start to `last` at its end."""

    start: float
    end: float
    first: Vector
    last: Vector


class PointLoad(NamedTuple):
    chainage: float
    force: Vector
    moment: Vector = (0.0, 0.0, 0.0)


class Traffic(NamedTuple):
    """A load per length on the crown, for the ring and the beam. It is linear between its points, and steps
    at a repeated chainage."""

    chainage: Array
    load: Array


@dataclass(frozen=True)
class Stage:
    """Pressure, temperature, contents and surroundings hold until changed. Traffic passes; all else adds."""

    name: str
    pressure: float | Profile | None = None
    temperature_change: float | Profile | None = None
    contents_density: float | None = None
    ground: tuple[Movement, ...] = ()
    line_loads: tuple[LineLoad, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()
    support_movements: dict[int, Vector] = field(default_factory=dict)  # global, by the support's index
    traffic: tuple[Traffic, ...] = ()
    pressure_factor: float = 1.0  # on the inside pressure, head included, in this stage
    test: bool = False  # the pressure that holds is that of a test
    # After the stage the line is drained, and let down to this pressure. The next stage goes on without that.
    blowdown: float | Profile | None = None
    surroundings: Surroundings | None = None  # of the whole route, with any surcharge


class TeeLeg(NamedTuple):
    """A tee, as one of its two lines has it."""

    chainage: float
    other: Vector  # the direction of the other line there
    in_plane: float  # stress factor
    out_of_plane: float
    torsion: float = 1.0


class Branch(NamedTuple):
    """A line whose first node is a node of an earlier line. Its stages are in step with that line's."""

    model: "Model"
    parent: int  # in `Model.lines`
    at: float  # the chainage on that


@dataclass(frozen=True)
class Model:
    """One line. The main line also lists all the others, the branches of its branches too."""

    axis: Axis
    pipes: tuple[Pipe, ...]
    surroundings: Surroundings  # in which the pipe is laid
    stages: tuple[Stage, ...]
    ring: Coefficients
    law: LawName = "annex_a"
    fibres: int = FIBRES
    pipe_changes: tuple[float, ...] = ()  # the chainage at which each further pipe starts
    ends: tuple[End, End] = ("infinite", "infinite")
    supports: tuple[Support, ...] = ()
    self_weight: bool = True
    weight_factor: float = 1.0
    forced_bends: bool = True  # False takes elastic bends as free of stress
    only_floors_move: bool = False  # of the movements, only what opens a span acts: see `hanging`
    field_bends: tuple[float, ...] = ()  # the chainage of the middle of each
    zones: tuple[Zone, ...] = ()  # which a code judges otherwise. Their ends get stations
    spreads_ring_loads: bool = True
    pressure_level: float | None = None  # where a stage's pressure is measured; else the highest point
    # What acts ahead of the stages: the first as the pipe is laid, and the second as its gap opens.
    laying: tuple[Stage, ...] = ()
    fittings: tuple[Fitting, ...] = ()
    name: str | None = None  # of the line, where there are several
    tees: tuple[TeeLeg, ...] = ()
    branches: tuple[Branch, ...] = ()
    summit: float | None = None  # the highest level of all the lines, where there are several

    @property
    def lines(self) -> list["Model"]:
        return [self, *(branch.model for branch in self.branches)]

    def line(self, name: str | None) -> "Model":
        return next((branch.model for branch in self.branches if branch.model.name == name), self)

    def each(self, change: Callable[["Model"], "Model"]) -> "Model":
        """The model with that change made to every line."""
        branches = tuple(branch._replace(model=change(branch.model)) for branch in self.branches)
        return replace(change(self), branches=branches)

    def pipe_index(self, chainage: Array) -> np.ndarray:
        return np.searchsorted(self.pipe_changes, chainage, side="right")

    @property
    def all_surroundings(self) -> list[Surroundings]:
        return [self.surroundings, *(one.surroundings for one in self.stages if one.surroundings)]

    def surroundings_in(self, stage: int) -> Surroundings:
        changes = (one.surroundings for one in reversed(self.stages[: stage + 1]))
        return next(filter(None, changes), self.surroundings)

    def heat(self, stage: int) -> float | Profile:
        """The temperature change at the end of that stage."""
        changes = (one.temperature_change for one in reversed(self.stages[: stage + 1]))
        return next((change for change in changes if change is not None), 0.0)

    def held(self, stage: int, key: Literal["pressure", "contents_density"]) -> float | None:
        """The value that holds at the end of that stage, if any stage so far has set it. Of a profile, the
        greatest."""
        values = (getattr(one, key) for one in reversed(self.stages[: stage + 1]))
        return next((extremes(value)[1] for value in values if value is not None), None)

    def pressure(self, stage: int) -> float | Profile:
        """The pressure that is given for the end of that stage."""
        changes = (one.pressure for one in reversed(self.stages[: stage + 1]))
        return next((change for change in changes if change is not None), 0.0)
