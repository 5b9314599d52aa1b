"""The causes of a ground movement, in a stage's [[stage.ground]]."""

from math import inf, radians
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import OnLine
from pipebed.case.base.quantities import (
    Angle,
    Distance,
    Duration,
    Length,
    Quantity,
    Ratio,
    Size,
    SoilPressure,
    Span,
    Thickness,
    q,
)
from pipebed.case.compression import Method
from pipebed.record.values import Measure

Velocity = Annotated[float, Quantity("velocity", "positive")]
Face = Literal["finished", "passing"]


class Terms(NamedTuple):
    """What `capacity` answers in."""

    key: str
    words: str
    measure: Measure
    furthest: float  # to try, unless the case has half as much already
    trusted: float = inf  # beyond this, the cause's formulas are outside their range

    @property
    def short(self) -> str:
        return self.words.removeprefix("ground ")


class CauseTable(OnLine):
    """The movement is worked out in plan, so that it holds on bends too. It moves every line."""

    terms: ClassVar[Terms]

    @property
    def passes(self) -> bool:
        return getattr(self, "face", None) == "passing"


class Placed(CauseTable):
    """A cause with a centre line."""

    at: Length
    """The chainage at which its centre line crosses the pipe, or from which `offset` is measured."""
    angle: Angle = q("90 deg")
    """In plan, anticlockwise from the pipe at `at` to the centre line. 0° runs along the pipe."""
    offset: Length = q("0 m")
    """Shifts it to the left of the pipe, at right angles to the pipe at `at`."""


class Tunnel(Placed):
    """A straight, level tunnel below the pipe."""

    terms: ClassVar[Terms] = Terms("volume_loss", "volume loss", "ratio", 0.1, 0.05)

    shape: Literal["tunnel"] = "tunnel"
    diameter: Span
    """The excavated diameter."""
    depth: Span
    """The depth of its axis below the ground at `at`."""
    volume_loss: Ratio
    """The volume of the settlement trough as a fraction of the tunnel's, such as "1 %"."""
    trough_width: Annotated[float, Field(ge=0.1, le=1.5)]
    """K: about 0.5 in clay, and 0.25 to 0.35 in sand."""
    face: Face = "finished"
    """`passing` drives the face past the pipe, in the direction of `angle`, and checks every position."""

    @model_validator(mode="after")
    def _is_a_tunnel(self) -> Self:
        if self.volume_loss > 1:
            raise ValueError('The volume loss is more than the tunnel. Give it as in "1 %".')
        return self


class Mining(Placed):
    """A panel in a flat seam, with its centre at `at` and `offset`."""

    terms: ClassVar[Terms] = Terms("thickness", "worked thickness", "length", 6.0)

    shape: Literal["mining"] = "mining"
    width: Span
    """The panel's size at right angles to its centre line."""
    length: Span | None = None
    """The panel's size along its centre line. Endless unless given."""
    depth: Span
    """The depth of the seam."""
    thickness: Distance
    """The thickness that is mined."""
    subsidence_factor: Annotated[float, Field(gt=0, le=1.2)]
    """q: the full subsidence divided by the thickness."""
    influence_angle: Angle
    """β, from the horizontal: tan β is mostly 1.5 to 2.5."""
    horizontal_factor: Annotated[float, Field(ge=0, le=1)] = 0.3
    """b: the greatest horizontal movement divided by the full subsidence."""
    face: Face = "finished"
    """`passing` mines the panel in the direction of `angle`, and checks every position."""

    @model_validator(mode="after")
    def _from_the_horizontal(self) -> Self:
        if not radians(20) <= self.influence_angle <= radians(80):
            raise ValueError(
                'influence_angle must lie between 20° and 80°. Give it from the horizontal, such as "63 deg".'
            )
        return self


class Excavation(Placed):
    """A rectangular pit with retaining walls, with its centre at `at` and `offset`."""

    terms: ClassVar[Terms] = Terms("settlement", "settlement behind the wall", "small_length", 0.5)

    shape: Literal["excavation"] = "excavation"
    angle: Angle = q("0 deg")
    """In plan, anticlockwise from the pipe at `at` to the pit's `length`."""
    length: Span
    """The pit's size in the direction of `angle`."""
    width: Span
    """The pit's size at right angles to that."""
    depth: Span
    """The depth of the pit below the ground."""
    settlement: Size
    """The greatest settlement behind the wall."""
    wall: Literal["propped", "cantilever"] = "propped"
    """Behind a propped wall the ground settles most at half the depth; behind a cantilever, at the wall."""
    horizontal_movement: Thickness | None = None
    """The movement of the ground at the wall, towards the pit. Equal to `settlement` unless given."""


class Embankment(Placed):
    """A long fill on the layers of [ground]. It adds to the embankments of earlier stages."""

    terms: ClassVar[Terms] = Terms("pressure", "embankment pressure", "soil_pressure", 300e3)

    shape: Literal["embankment"] = "embankment"
    pressure: SoilPressure
    """The pressure under the crest: the fill's height times its unit weight. Zero only lets more time
    pass."""
    crest_width: Distance
    """The width of the flat top."""
    slope_width: Distance
    """The width of each slope, in plan."""
    method: Method
    """The method for the settlement: Cc/Cr, NEN-Bjerrum or Koppejan. The layers need the parameters of that
    method."""
    time: Duration | None = None
    """How long the load acts in this stage, such as "30 years". `cc_cr` has no creep, and takes no time."""
    spreading: Ratio = q("16 %")
    """The greatest outward movement under the slopes, as a fraction of the settlement under the crest."""
    background_creep: bool = True
    """False leaves out the creep that the NEN-Bjerrum method gives without any load."""

    @model_validator(mode="after")
    def _is_a_fill(self) -> Self:
        if not self.crest_width + self.slope_width:
            raise ValueError("The embankment has no width. Give crest_width or slope_width.")
        if self.time is None and self.method != "cc_cr":
            raise ValueError(f'{self.method} creeps with time. Give time, such as "30 years".')
        if self.spreading > 1:
            raise ValueError('The ground cannot spread by more than it settles. Give spreading as in "16 %".')
        return self


class Wave(CauseTable):
    """A seismic wave, judged in every position. It acts in its own stage only."""

    terms: ClassVar[Terms] = Terms("peak_velocity", "peak ground velocity", "velocity", 3.0)

    shape: Literal["wave"] = "wave"
    peak_velocity: Velocity
    """The peak ground velocity."""
    speed: Velocity
    """The speed at which the wave travels along the surface."""
    wavelength: Span
    """The length of one full wave, in its direction of travel."""
    type: Literal["compression", "shear"] = "compression"
    """Whether the ground moves in the direction of travel, as in P and Rayleigh waves, or at right angles to
    it in plan."""
    angle: Angle | None = None
    """The direction of travel in plan, anticlockwise from the middle of the route. Unless given, the wave
    runs along each leg of the route in turn, and a shear wave also at 45° to it."""

    @property
    def passes(self) -> bool:
        return True

    @model_validator(mode="after")
    def _is_a_wave(self) -> Self:
        if self.peak_velocity > 0.1 * self.speed:
            raise ValueError(
                "peak_velocity over speed is a ground strain above 10 %. Check that they are not swapped."
            )
        return self
