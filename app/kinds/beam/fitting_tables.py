"""The [[valve]] and [[joint]] tables of a beam case, and the gaps of a [[support]]."""

from typing import Annotated, Literal

from pydantic import Field

from pipebed.case.base.fields import CaseTable, OnLine
from pipebed.case.base.quantities import Length, Quantity, Size, Span, Thickness


class Gaps(CaseTable):
    """How far the pipe can move each way before a support acts. A direction that is left out has no gap."""

    forward: Thickness | None = None
    """The clearance towards a higher chainage."""
    backward: Thickness | None = None
    """The clearance towards a lower chainage."""
    lateral: Thickness | None = None
    """The clearance to each side."""
    up: Thickness | None = None
    """The clearance above the pipe."""
    down: Thickness | None = None
    """The clearance below the pipe."""


class Fitting(OnLine):
    at: Length
    """The chainage of its middle."""
    name: str | None = None
    """Its name in the report."""


class Valve(Fitting):
    """A rigid piece of the line, such as a valve, a pair of flanges or an insulating joint. To close it,
    give a stage's pressure a step."""

    length: Span
    """The length from face to face."""
    weight: Annotated[float, Quantity("force", "not negative")]
    """The total weight over its length, including the contents."""


class AxialBellows(Fitting):
    """An expansion joint without ties. Pressure pushes its ends apart."""

    type: Literal["axial_bellows"] = "axial_bellows"
    stiffness: Annotated[float, Quantity("stiffness", "positive")]
    """The axial stiffness."""
    effective_diameter: Size
    """The diameter of the pressure thrust area: about the mean diameter of the convolutions."""
    travel: Size | None = None
    """The allowable compression or extension. Half its length unless given."""
    length: Span | None = None
    """The greatest of the pipe's diameter, 0.5 m and twice the travel, unless given."""
    rotational_stiffness: Annotated[float, Quantity("rotational_stiffness", "positive")] | None = None
    """The bending stiffness. Without it the bellows is guided internally, and bends as the pipe does."""


class Hinge(Fitting):
    """A joint that turns. It carries the axial force, the pressure's thrust, shear and torque."""

    type: Literal["hinge"] = "hinge"
    stiffness: Annotated[float, Quantity("rotational_stiffness", "not negative")] | None = None
    """The rotational stiffness. The hinge turns freely unless this is given."""
    plane: Literal["lateral", "vertical"] | None = None
    """The only plane in which it turns. It turns in both, as a gimbal, unless this is given."""
    travel: Annotated[float, Quantity("angle", "positive")] | None = None
    """The allowable rotation. 20° unless given."""


Joint = Annotated[AxialBellows | Hinge, Field(discriminator="type")]
