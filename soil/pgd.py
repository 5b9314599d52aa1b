"""O'Rourke's closed forms for a straight pipe in a zone of permanent ground displacement (PGD).

`friction` and `resistance` are the soil's peak forces per length of pipe, t_u and p_u.
"""

from dataclasses import dataclass
from math import exp, log, pi, sqrt
from typing import NamedTuple

from pipebed.solvers.roots import crossing


@dataclass(frozen=True)
class Bar:
    """The pipe under axial load: ε = σ/E · (1 + n/(1 + r) · (σ/σ_y)^r), or elastic without n and r."""

    area: float
    young_modulus: float
    yield_strength: float
    ramberg_osgood: tuple[float, float] | None = None

    def plastic_share(self, stress: float) -> float:
        """Plastic over elastic strain. It is held at 1e30, far beyond any meaning, so as not to overflow."""
        if self.ramberg_osgood is None or stress <= 0:
            return 0.0
        n, r = self.ramberg_osgood
        return n / (1 + r) * exp(min(r * log(stress / self.yield_strength), log(1e30)))


class Longitudinal(NamedTuple):
    """At the edges of the zone: tension at its head, and as much compression at its toe."""

    stress: float
    elastic_strain: float
    plastic_strain: float
    slip_length: float  # on each side of an edge
    by_displacement: bool  # Case II: the middle of the pipe moves with the ground

    @property
    def strain(self) -> float:
        return self.elastic_strain + self.plastic_strain


def displacement_at(bar: Bar, friction: float, stress: float) -> float:
    """The displacement δ of a long zone that raises this stress: the stretch of both slipping lengths."""
    r = bar.ramberg_osgood[1] if bar.ramberg_osgood else 0.0
    elastic = stress**2 * bar.area / (friction * bar.young_modulus)
    return elastic * (1 + 2 / (2 + r) * bar.plastic_share(stress))


def longitudinal(bar: Bar, friction: float, length: float, displacement: float | None = None) -> Longitudinal:
    """A block of this length slides along the pipe: by `displacement`, or else far enough for Case I."""
    stress = friction * length / (2 * bar.area)
    by_displacement = False
    if displacement is not None and friction > 0 and displacement < displacement_at(bar, friction, stress):
        by_displacement = True
        most = min(stress, sqrt(displacement * friction * bar.young_modulus / bar.area))
        stress = crossing(lambda at: displacement_at(bar, friction, at) - displacement, 0, most, 1e-14 * most)
    elastic = stress / bar.young_modulus
    slip_length = stress * bar.area / friction if by_displacement else length / 2
    return Longitudinal(stress, elastic, elastic * bar.plastic_share(stress), slip_length, by_displacement)


def stiff_pipe_stress(resistance: float, width: float, diameter: float, wall: float) -> float:
    """The soil flows past a thin-walled pipe that is clamped at both edges of the zone."""
    return resistance * width**2 / (3 * pi * wall * diameter**2)


def unclamped_moment(resistance: float, width: float, wavenumber: float) -> float:
    """The soil flows past the pipe, and the soil beside the zone gives way: the greater of the moments with
    that soil elastic (Hetényi's semi-infinite beam), and with it yielding over half the width each side."""
    at_edge = (width / (4 * wavenumber**2) - width**3 / 24) / (width / 2 + 1 / wavenumber)
    return resistance * max(width**2 / 8 + at_edge, width**2 / 4)


def flexible_pipe_strain(displacement: float, width: float, diameter: float) -> float:
    """In bending, where the pipe follows a cosine with this peak over the whole width."""
    return pi**2 * diameter * displacement / width**2


def stretching_strain(displacement: float, width: float) -> float:
    """The mean axial strain from following that cosine, if no pipe feeds in from outside the zone."""
    return (pi * displacement / (2 * width)) ** 2
