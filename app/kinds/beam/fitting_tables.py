"""The [[valve]] and [[joint]] tables of a beam case, and the gaps of a [[support]]."""

from typing import Annotated, Literal

from pydantic import Field

from pipebed.case.base.fields import CaseTable, OnLine
from pipebed.case.base.quantities import Length, Quantity, Size, Span, Thickness


class Gaps(CaseTable):
    """How far the pipe can move each way before a support acts. A direction that is left out has no gap."""

    forward: Thickness | None = None
    """Towards a higher chainage."""
    backward: Thickness | None = None
    lateral: Thickness | None = None
    """To each side."""
    up: Thickness | None = None
    down: Thickness | None = None


class Fitting(OnLine):
    at: Length
    """The chainage of its middle."""
    name: str | None = None


class Valve(Fitting):
    """A rigid piece of the line, such as a valve, a pair of flanges or an insulating joint. To close it,
    give a stage's pressure a step."""

    length: Span
    weight: Annotated[float, Quantity("force", "not negative")]
    """Of all that lies in its length, the contents too."""


class AxialBellows(Fitting):
    """An expansion joint without ties. Pressure pushes its ends apart."""

    type: Literal["axial_bellows"] = "axial_bellows"
    stiffness: Annotated[float, Quantity("stiffness", "positive")]
    """Along the pipe."""
    effective_diameter: Size
    """Of the area on which the pressure thrusts: about the mean diameter of the convolutions."""
    travel: Size | None = None
    """The most that it may close or open. Half its length unless given."""
    length: Span | None = None
    """The greatest of the pipe's diameter, 0.5 m and twice the travel, unless given."""
    rotational_stiffness: Annotated[float, Quantity("rotational_stiffness", "positive")] | None = None
    """Against bending. Without it the bellows is guided inside, and bends as the pipe does."""


class Hinge(Fitting):
    """A joint that turns. It carries the axial force, the pressure's thrust, shear and torque."""

    type: Literal["hinge"] = "hinge"
    stiffness: Annotated[float, Quantity("rotational_stiffness", "not negative")] | None = None
    """Against bending. It turns freely unless this is given."""
    plane: Literal["lateral", "vertical"] | None = None
    """The only plane in which it turns. It turns in both, as a gimbal, unless this is given."""
    travel: Annotated[float, Quantity("angle", "positive")] | None = None
    """The most that it may turn. 20° unless given."""


Joint = Annotated[AxialBellows | Hinge, Field(discriminator="type")]
