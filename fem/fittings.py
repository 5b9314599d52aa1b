"""The stretches of a line that are not plain pipe, as the model has them."""

from typing import Literal, NamedTuple

from pipebed.sections.mitre import Mitre


class Valve(NamedTuple):
    start: float
    end: float
    weight: float  # of all that lies in its length
    name: str = ""


class Bellows(NamedTuple):
    start: float
    end: float
    name: str
    stiffness: float
    area: float  # on which the pressure thrusts
    travel: float
    rotational_stiffness: float | None = None  # else it bends as the pipe does


class Hinge(NamedTuple):
    """It turns at its start. Its length is that of the one element that has it."""

    start: float
    end: float
    name: str
    stiffness: float
    travel: float
    plane: Literal["lateral", "vertical"] | None = None  # else it turns in both


class MitredStretch(NamedTuple):
    """The pipe that shares a mitre's flexibility."""

    start: float
    end: float
    mitre: Mitre


Joint = Bellows | Hinge
Fitting = Valve | Bellows | Hinge | MitredStretch
