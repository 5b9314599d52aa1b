"""What every design code takes and gives."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads, Ring

# The note of a check that applies to none of its places. It is left out of the results.
NOWHERE = "This applies nowhere."


@dataclass(frozen=True)
class SectionForces:
    """Design values at many places of one pipe. See `pipebed.columns` for the arrays of the same name."""

    pipe: Pipe
    k: Coefficients
    pressure_factor: float  # `pressure` includes it already
    test: bool  # whether that is the pressure of a strength test
    pressure: Array
    direct_load: Array
    indirect_load: Array
    side_load: Array
    wall_axial_force: Array
    effective_axial_force: Array
    moment: Array
    torsional_moment: Array
    shear_force: Array
    axial_strain: Array
    elongation: Array
    max_strain: Array
    min_strain: Array
    hoop_strain: Array
    ovalisation: Array
    earth_ovalisation: Array
    diameter_loss: Array
    ring_overload: Array
    bend_radius: Array
    stress_factor: Array
    hoop_factor: Array
    chainage: Array
    cover: Array
    gripped: Array  # 1 where soil holds the pipe along its axis, else 0
    in_plane_moment: Array  # in the plane of a bend or a tee
    out_of_plane_moment: Array
    in_plane_factor: Array
    out_of_plane_factor: Array
    bend_relief: Array  # what pressure may divide those two by
    torsion_factor: Array
    mitre_factor: Array  # on the hoop stress
    stage: str
    line: str | None

    def only(self, place: int) -> "SectionForces":
        values = (getattr(self, one.name) for one in fields(self))
        parts: list[Any] = [one[[place]] if isinstance(one, np.ndarray) else one for one in values]
        return SectionForces(*parts)

    @cached_property
    def place(self) -> Array:
        """What a check is given as its chainage: the index of each place."""
        return np.arange(len(self.pressure), dtype=float)

    @cached_property
    def lost(self) -> Array:
        """The loss of diameter. A ring that is no ellipse, as in an opening bend, can lose more than 2a."""
        return np.maximum(self.diameter_loss, 2 * self.ovalisation)

    @cached_property
    def warming(self) -> float:
        """The greatest temperature change of these places."""
        expansion = self.pipe.material.thermal_expansion
        return float((self.elongation - self.axial_strain).max() / expansion) if expansion else 0.0

    @cached_property
    def ring(self) -> Ring:
        return Ring.of(self.pipe)

    @cached_property
    def ring_loads(self) -> Loads:
        """Rerounding gets no credit for a partial factor that raises the pressure."""
        unfactored = np.minimum(self.pressure, self.pressure / max(self.pressure_factor, 1.0))
        return Loads(self.direct_load, self.indirect_load, self.side_load, unfactored)

    @cached_property
    def hoop_stress(self) -> Array:
        return self.ring.hoop_stress(self.pressure, self.bend_radius)

    @cached_property
    def beam_stresses(self) -> tuple[Array, Array, Array]:
        """The axial stress, the bending stress, and the hoop stress that bending gives in a bend."""
        bending = self.moment / self.pipe.section_modulus
        return (
            self.wall_axial_force / self.pipe.area,
            self.stress_factor * bending,
            self.hoop_factor * bending,
        )

    @cached_property
    def shear_stress(self) -> Array:
        pipe = self.pipe
        return np.abs(self.torsional_moment) / (2 * pipe.section_modulus) + 2 * self.shear_force / pipe.area


class Findings(NamedTuple):
    """What a code finds at the places that it is given."""

    checks: list[Check]
    columns: dict[str, Array]
    strain_limits: tuple[float, Array] | None = None  # in tension, and in compression


@runtime_checkable
class Stable(Protocol):
    def check_stability(self, nearness: float, force: float, note: str) -> Check | None:
        """Overall buckling, if the code has such a check. `nearness` is N/N_cr, and `force` is N."""


class DesignCode(Stable, Protocol):
    """A code with its own factors."""

    @property
    def title(self) -> str: ...
    @property
    def for_polyethylene(self) -> bool:
        """Such a code judges no other pipe, and no other code judges that."""

    @property
    def not_assessed(self) -> tuple[str, ...]: ...
    @property
    def serviceability(self) -> frozenset[str]:
        """The ids of the checks that an ultimate combination leaves out."""

    @property
    def strength_factor(self) -> float:
        """What the yield strength of the section law is divided by."""

    @property
    def wall_check(self) -> str:
        """The id of the check that sizes the wall for pressure."""

    @property
    def tensile_strain(self) -> float:
        """The greatest tensile strain that it allows."""

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterable[str]:
        """Warnings that its limits may not hold. `least_tension` is the least `tensile_strain` chosen."""

    def check(self, at: SectionForces, yields: bool) -> Findings:
        """The checks under all actions. `yields` says whether the section law does."""

    def check_loads(self, at: SectionForces) -> list[Check]:
        """The checks of the elastic pipe under the primary loads, which yielding does not relieve."""


class Ranges(NamedTuple):
    checks: list[Check]  # each with its stage
    columns: dict[str, Array]
    doubts: tuple[tuple[Array, str], ...] = ()  # warnings, each due where its number passes 1


@runtime_checkable
class ElasticRule(Protocol):
    """Limits that presume an elastic analysis. They get a run with the elastic law, whatever the case's."""

    @property
    def for_polyethylene(self) -> bool: ...
    @property
    def with_movement(self) -> bool:
        """Whether that run has the movement of ground and supports."""

    def check_elastic(self, at: SectionForces) -> list[Check]: ...
    def check_ranges(
        self, states: Sequence[SectionForces], sustained: Callable[[], Sequence[SectionForces]]
    ) -> Ranges:
        """`states` are the same places after each stage. `sustained` gives them under the primary loads."""


def judges(code: DesignCode | ElasticRule, pipe: Pipe) -> bool:
    return code.for_polyethylene == (pipe.material.polyethylene is not None)


class PartialFactors(NamedTuple):
    """A factor of 0 leaves the action out."""

    pressure: float = 1.0
    temperature: float = 1.0
    weight: float = 1.0
    earth: float = 1.0
    traffic: float = 1.0
    movement: float = 1.0
    loads: float = 1.0

    @classmethod
    def on_pressure_alone(cls, factor: float) -> "PartialFactors":
        return cls(factor, 0, 0, 0, 0, 0, 0)

    @property
    def is_pressure_alone(self) -> bool:
        return not any(self[1:])


class LoadCombination(NamedTuple):
    name: str
    factors: PartialFactors
    ultimate_only: bool = False  # without the checks of serviceability
    in_service: bool = False  # with the strength of the steel unfactored


# The combinations of a code whose safety lies in its limits. Pressure and heat may each help, so each is
# left out too.
UNFACTORED = (
    LoadCombination("unfactored with pressure", PartialFactors()),
    LoadCombination("unfactored without pressure", PartialFactors(pressure=0)),
    LoadCombination("unfactored with pressure, cold", PartialFactors(temperature=0)),
    LoadCombination("unfactored without pressure, cold", PartialFactors(pressure=0, temperature=0)),
)


@runtime_checkable
class CombinationRule(Protocol):
    def combinations(self, given: PartialFactors, pressure_alone: float | None) -> Iterable[LoadCombination]:
        """`given` are the factors for all loads together, and `pressure_alone` any given for that alone."""
