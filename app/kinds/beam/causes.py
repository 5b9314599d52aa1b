"""The causes of a ground movement, in a stage's [[stage.ground]]."""

from math import inf, radians
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import OnLine
from pipebed.case.base.quantities import (
    Angle,
    Distance,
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
Duration = Annotated[float, Quantity("time", "positive")]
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
    """Moves it to the left of the pipe, square to the pipe at `at`."""


class Tunnel(Placed):
    """A straight, level tunnel below the pipe."""

    terms: ClassVar[Terms] = Terms("volume_loss", "volume loss", "ratio", 0.1, 0.05)

    shape: Literal["tunnel"] = "tunnel"
    diameter: Span
    """As excavated."""
    depth: Span
    """Of its axis, below the ground at `at`."""
    volume_loss: Ratio
    """The trough's volume over the tunnel's, such as "1 %"."""
    trough_width: Annotated[float, Field(ge=0.1, le=1.5)]
    """K: about 0.5 in clay, and 0.25 to 0.35 in sand."""
    face: Face = "finished"
    """`passing` drives it past the pipe, in the direction of `angle`, and judges every position."""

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
    """Square to its centre line."""
    length: Span | None = None
    """Along its centre line. Endless unless given."""
    depth: Span
    """Of the seam."""
    thickness: Distance
    """That is worked."""
    subsidence_factor: Annotated[float, Field(gt=0, le=1.2)]
    """q: the full subsidence over the thickness."""
    influence_angle: Angle
    """β, from the horizontal: tan β is mostly 1.5 to 2.5."""
    horizontal_factor: Annotated[float, Field(ge=0, le=1)] = 0.3
    """b: the greatest horizontal movement over the full subsidence."""
    face: Face = "finished"
    """`passing` works it in the direction of `angle`, and judges every position."""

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
    width: Span
    depth: Span
    settlement: Size
    """The greatest, behind the wall."""
    wall: Literal["propped", "cantilever"] = "propped"
    """Behind a propped wall the ground settles most at half the depth; behind a cantilever, at the wall."""
    horizontal_movement: Thickness | None = None
    """Of the ground at the wall, towards the pit. As much as `settlement` unless given."""


class Embankment(Placed):
    """A long fill on the layers of [ground]. It adds to the embankments of earlier stages."""

    terms: ClassVar[Terms] = Terms("pressure", "embankment pressure", "soil_pressure", 300e3)

    shape: Literal["embankment"] = "embankment"
    pressure: SoilPressure
    """Under the crest: the fill's height times its unit weight. Zero lets more time pass."""
    crest_width: Distance
    slope_width: Distance
    """Of each slope, in plan."""
    method: Method
    time: Duration | None = None
    """For which the load lies in this stage, such as "30 years". `cc_cr` has no creep, and takes none."""
    spreading: Ratio = q("16 %")
    """The greatest outward movement, under the slopes, over the settlement under the crest."""
    background_creep: bool = True
    """False leaves out what NEN-Bjerrum's ground would creep with no load."""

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
    """Of the ground."""
    speed: Velocity
    """At which the wave travels along the surface."""
    wavelength: Span
    type: Literal["compression", "shear"] = "compression"
    """The ground moves along the wave's way, as in P and Rayleigh waves; or square to it, in plan."""
    angle: Angle | None = None
    """In plan, anticlockwise from the middle of the route to the wave's way. Unless given, the wave runs
    along each leg of the route in turn; a shear wave also at 45° to it."""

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
