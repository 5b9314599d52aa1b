"""The shapes of a ground movement, in a stage's [[stage.ground]]."""

from math import pi
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import OnLine, Stretch
from pipebed.case.base.quantities import Angle, Distance, Length, Movement, Span, q
from pipebed.kinds.beam.cause_tables import Embankment, Excavation, Mining, Tunnel, Wave
from pipebed.kinds.beam.survey import SurveyedMovement

Displacement = tuple[Movement, Movement, Movement]


class Moving(OnLine):
    """How far the ground moves at most: give `displacement`, `settlement`, or `distance` and `direction`."""

    displacement: Displacement | None = None
    """Global x, y, z."""
    settlement: Movement | None = None
    """The movement straight down."""
    distance: Movement | None = None
    """The size of the movement, in the given `direction` and `plunge`."""
    direction: Angle | None = None
    """In plan, anticlockwise from the pipe at the middle of the movement: 0° along it, 90° to its left."""
    plunge: Angle = q("0 deg")
    """The angle of `distance` below the horizontal."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(way is not None for way in (self.displacement, self.settlement, self.distance)) != 1:
            raise ValueError("Give exactly one of displacement, settlement, and distance with its direction.")
        if (self.distance is None) != (self.direction is None) or (self.plunge and self.distance is None):
            raise ValueError(
                'distance needs a direction, such as "90 deg"; direction and plunge need a distance.'
            )
        return self


class Block(Moving, Stretch):
    """All ground between `from` and `to` moves as one, as in a landslide."""

    shape: Literal["block"] = "block"
    margin: Distance = q("0 m")
    """Each edge shears evenly over this length, centred on it."""

    @model_validator(mode="after")
    def _has_a_body(self) -> Self:
        if self.start is not None and self.end is not None and self.margin > self.end - self.start:
            raise ValueError("The margin is longer than the block. Shorten it, or use a cosine.")
        return self


class Cosine(Moving):
    """A smooth trough. Its movement follows ½ + ½ cos, from its greatest at the centre to zero at both
    edges."""

    shape: Literal["cosine"] = "cosine"
    centre: Length
    """The chainage of the greatest movement."""
    width: Span
    """The full width along the pipe, from edge to edge."""


class Gaussian(Moving):
    """A bell-shaped trough, as over a tunnel."""

    shape: Literal["gaussian"] = "gaussian"
    centre: Length
    """The chainage of the greatest movement."""
    inflection: Span
    """From the centre to the point of inflection: the standard deviation."""


class Construction(OnLine, Stretch):
    """Construction settlement, as NEN 3650 practice shapes it."""

    shape: Literal["construction"] = "construction"
    start: Length = Field(alias="from")
    """The chainage at which the settlement starts."""
    end: Length = Field(alias="to")
    """The chainage at which it ends."""
    settlement: Movement
    """The greatest movement, straight down."""
    form: Literal["trough", "step_at_start", "step_at_end", "block"] = "trough"
    """A full sine-shaped trough; half of one, deepest at a step, as beside a bored crossing; or a block."""


class Fault(OnLine):
    """All ground beyond `at` moves. Give `displacement`, or `slip` with its `type` or `rake`."""

    shape: Literal["fault"] = "fault"
    at: Length
    """The chainage at which the middle of the fault crosses the pipe."""
    width: Distance = q("0 m")
    """The width of the fault zone along the pipe. It shears evenly."""
    displacement: Displacement | None = None
    """The displacement of the far side, in global x, y, z."""
    slip: Distance | None = None
    """The slip in the fault's plane."""
    strike: Angle | None = None
    """The angle in plan, clockwise from the pipe's direction to the fault's trace. The fault dips to the
    right of that."""
    dip: Angle | None = None
    """90° unless given; needed when the slip has a part along the dip."""
    type: Literal["left_lateral", "right_lateral", "normal", "reverse"] | None = None
    """The sense of the slip. Give this or `rake`."""
    rake: Angle | None = None
    """The direction in which the hanging wall slips: 0° left-lateral, 90° reverse, 180° right-lateral, −90°
    normal."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        geology = (self.slip, self.strike, self.dip, self.type, self.rake)
        if self.displacement is not None:
            if any(part is not None for part in geology):
                raise ValueError("Give displacement, or slip with strike, dip and type or rake; not both.")
            return self
        if self.slip is None or self.strike is None or (self.type is None) == (self.rake is None):
            raise ValueError("Give displacement; or slip, strike, and one of type and rake.")
        if abs((self.strike + pi / 2) % pi - pi / 2) < 1e-3:
            raise ValueError(
                "With this strike the fault runs along the pipe. Give the angle at which they cross."
            )
        if self.dip is None and abs((self.slip_rake + pi / 2) % pi - pi / 2) > 1e-6:
            raise ValueError('This fault slips along its dip. Give the dip, such as "60 deg".')
        if self.dip is not None and not 0 < self.dip <= pi / 2 + 1e-9:
            raise ValueError(
                "The dip must lie between 0° and 90°. To dip the other way, add 180° to the strike."
            )
        return self

    @property
    def slip_rake(self) -> float:
        rakes = {"left_lateral": 0.0, "reverse": pi / 2, "right_lateral": pi, "normal": -pi / 2}
        return rakes[self.type] if self.type else float(self.rake or 0.0)


Shape = Fault | Block | Cosine | Gaussian | Construction | SurveyedMovement
GroundMovement = Annotated[
    Shape | Tunnel | Embankment | Mining | Excavation | Wave, Field(discriminator="shape")
]
