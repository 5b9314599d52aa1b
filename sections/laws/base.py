"""What every section law takes and gives.

A law sees elements that each hold the same number of sections. A section's deformation is its effective
strain (what is left after heat and pressure have stretched it freely) and its lateral and vertical
curvature. Its forces are the effective axial force and the two moments.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple, Protocol

from pipebed.record.arrays import Array, Indices
from pipebed.sections.ring import Coefficients

# Columns of an element's other loads. The pressure is inside less outside.
# INDIRECT is the size of Q_i, and TOWARDS that load again, as the lateral and upward push of pipe on soil.
PRESSURE, DIRECT, SHEAR, TORQUE, INDIRECT, TOWARDS, LOADS = 0, 1, 2, 3, 4, 5, 7
# A tangent has a column for each deformation. Those of a coupled law go on with the loads from TORQUE.
BY_TORQUE, BY_INDIRECT, BY_TOWARDS = TORQUE, INDIRECT, TOWARDS
# Columns of what a section knows of its wall: a, the greatest hoop strain, what the least diameter has
# lost, a sin²φ for a long axis at φ to the level, and how far the strain along the pipe lies above and below
# that of the axis.
OVALISATION, HOOP_STRAIN, LOSS, UPRIGHT, ABOVE, BELOW, WALL = 0, 1, 2, 3, 4, 5, 6

# Half as many put the strain left after a reversal some per cent off.
FIBRES = 48


class Condition(IntEnum):
    """Why a section can take no more."""

    SOUND = 0
    PAST_PEAK = 1  # the moment falls with curvature
    FLATTENED = 2  # no ovalisation satisfies the equations
    RING_FAILED = 3  # earth load makes hinges in the ring
    EXHAUSTED = 4  # axial force, shear and torsion leave no bending strength
    BURST = 5
    IMPLODED = 6


class Response(NamedTuple):
    force: Array  # (elements, sections, 3)
    tangent: Array  # (elements, sections, 3, 3), with more columns for a coupled law
    state: Any
    condition: Indices  # (elements,)
    wall: Array | None = None  # (elements, sections, WALL), of a law that follows the section's shape


class LawOptions(NamedTuple):
    ring: Coefficients
    fibres: int


class Section(Protocol):
    def initial_state(self, sections: int) -> Any: ...
    def respond(self, deformation: Array, loads: Array, state: Any) -> Response: ...


class Law(Section, Protocol):
    coupled: bool  # whether the moments depend on forces beyond their own deformation
    yields: bool
    ovalises: bool  # gives its own ovalisation and moment; else Annex A does so afterwards
    has_peak: bool  # its moment can fall with curvature
    most_force: float  # |N|/N_p of a yielded section, beyond which the law understates its strain
    has_shape: bool  # follows the shape of its ring, and so gives `Response.wall`
    assumption: str

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        """Given the greatest |N|/N_p of a yielded section, and the greatest shear stress over yield."""
