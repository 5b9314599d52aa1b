"""The cross-section as a thin elastic ring under earth load and pressure.

Angles round the ring run clockwise from the crown. A moment is positive when it stretches the inner face.
Loads are per length of pipe, and each is uniform over the projection of its arc:

- the direct load Q_d presses on the crown over the load angle α and is borne over the bedding angle β;
- the indirect load Q_i presses on the invert over the support angle γ and is carried off by wall shear;
- the side load Q_h presses on both sides over the side angle.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import cos, pi, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring_wall import Wall, plain_wall

SIDE_ANGLE = 2 * pi / 3
# Outside pressure magnifies ring bending without bound at collapse. The implosion check fails long before.
_GREATEST_MAGNIFICATION = 100.0


class _Arc(NamedTuple):
    """A unit load on one arc, held by wall shear. Every other load case is a sum of these."""

    half_width: float  # of the arc's projection, over r
    constant: float
    harmonic: float
    shortening: float  # of the diameter along the load
    widening: float  # of the diameter across it

    def moment(self, angle: ArrayLike) -> Array:
        """M/(Q r) at an angle from the middle of the arc."""
        theta = np.abs((np.asarray(angle, float) + pi) % (2 * pi) - pi)
        line_load = (1 + np.cos(theta) / 2 - (pi - theta) * np.sin(theta)) / (2 * pi)
        moment = line_load + self.constant + self.harmonic * np.cos(theta)
        if self.half_width == 0:
            return moment
        inside = np.where(theta < pi / 2, np.maximum(self.half_width - np.sin(theta), 0), 0)
        return moment - inside**2 / (4 * self.half_width)


def _arc(angle: float) -> _Arc:
    if not 0 <= angle <= pi * (1 + 1e-9):
        raise ValueError("The angle of a load on the ring must lie between 0 and 180 degrees.")
    if angle < 1e-6:
        return _Arc(0.0, 0.0, 0.0, pi / 8 - 1 / pi, 1 / pi - 1 / 4)
    a, s, c = angle / 2, sin(angle / 2), cos(angle / 2)
    constant = (a * s**2 + a / 2 - 2 * s + 1.5 * s * c) / (4 * pi * s)
    shortening = pi / 8 - 1 / pi - 2 * constant + (s**2 - a * s + 2 / 3 - c + c**3 / 3) / (4 * s)
    return _Arc(s, constant, s**2 / (6 * pi), shortening, 1 / pi - 1 / 4 + 2 * constant - s**2 / 12)


class Points(NamedTuple):
    """Moment coefficients K = M/(Q r) at the three places where the ring is checked."""

    bottom: float
    top: float
    side: float


POINT_ANGLES = Points(pi, 0.0, pi / 2)


@dataclass(frozen=True)
class Coefficients:
    """The vertical diameter shortens by k_y Q r³/(E I_w), and the horizontal one grows by k_x times that."""

    load_angle: float
    bedding_angle: float
    support_angle: float
    side_angle: float
    direct: Points
    indirect: Points
    side_support: Points
    k_yd: float
    k_yi: float
    k_yh: float  # negative: side support lifts the crown
    k_xd: float
    k_xi: float
    k_xh: float

    @property
    def k_md(self) -> float:
        """The greatest moment coefficient of the direct load (EN 1993-4-3 Table A.1)."""
        return max(self.direct.bottom, self.direct.top)

    @property
    def k_mi(self) -> float:
        """The same of the indirect load."""
        return self.indirect.bottom


def _unit_moments(arcs: tuple[_Arc, ...], angle: ArrayLike) -> tuple[Array, Array, Array]:
    load, bedding, support, side = arcs
    theta = np.asarray(angle, float)
    return (
        load.moment(theta) + bedding.moment(theta - pi),
        support.moment(theta - pi),
        side.moment(theta - pi / 2) + side.moment(theta + pi / 2),
    )


@lru_cache(maxsize=256)
def coefficients(
    load_angle: float, bedding_angle: float, support_angle: float, side_angle: float = SIDE_ANGLE
) -> Coefficients:
    """The closed forms behind NEN 3650-1 Table D.1 and EN 1993-4-3 Table A.1, for any angles up to π."""
    angles = (float(load_angle), float(bedding_angle), float(support_angle), float(side_angle))
    load, bedding, support, side = arcs = tuple(map(_arc, angles))
    direct, indirect, side_support = (Points(*k.tolist()) for k in _unit_moments(arcs, POINT_ANGLES))
    return Coefficients(
        *angles,
        direct=direct,
        indirect=indirect,
        side_support=side_support,
        k_yd=load.shortening + bedding.shortening,
        k_yi=support.shortening,
        k_yh=-2 * side.widening,
        k_xd=load.widening + bedding.widening,
        k_xi=support.widening,
        k_xh=-2 * side.shortening,
    )


class Loads(NamedTuple):
    """What acts on the ring: numbers, or arrays over stations. Pressure is inside less outside."""

    direct: ArrayLike = 0.0
    indirect: ArrayLike = 0.0
    side: ArrayLike = 0.0
    pressure: ArrayLike = 0.0


@dataclass(frozen=True)
class Ring:
    """A slice of pipe. `wall` bends under earth load; `thinnest` takes the pressure."""

    outside_diameter: float
    radius: float  # to the neutral axis of the wall
    wall: Wall
    thinnest: Wall
    material: Material

    @classmethod
    def of(cls, pipe: Pipe) -> "Ring":
        walls = plain_wall(pipe.wall), plain_wall(pipe.minimum_wall)
        return cls(pipe.outside_diameter, pipe.mean_radius, *walls, pipe.material)

    @property
    def flexibility(self) -> float:
        """r³/(E I_w), without a Poisson term, as NEN 3650 has it."""
        return self.radius**3 / (self.material.young_modulus * self.wall.second_moment)

    @property
    def pressure_radius(self) -> float:
        """To the neutral axis of the thinnest wall."""
        return self.outside_diameter / 2 - self.thinnest.outer_fibre

    @property
    def collapse_pressure(self) -> float:
        """The outside pressure at which a long, round, unsupported pipe buckles: 3 E I_w/((1 − ν²) r³)."""
        stiffness = ring_stiffness(
            self.material.young_modulus, self.thinnest.second_moment, 2 * self.pressure_radius
        )
        return free_buckling_pressure(stiffness, self.material.poisson_ratio)

    def hoop_stress(self, pressure: ArrayLike, bend_radius: ArrayLike = np.inf) -> Array:
        """From pressure, on the thinnest wall; in a bend, at its inside."""
        straight = np.asarray(pressure, float) * (self.pressure_radius / self.thinnest.area)
        return straight * bend_factor(self.outside_diameter, bend_radius)

    def rerounding(self, pressure: ArrayLike, k_y: float) -> Array:
        """What pressure leaves of ring bending: 1/(1 + 2 p r³ k_y/(E I_w)).

        Net outside pressure magnifies it instead, by 1/(1 − |p|/p_collapse).
        """
        p = np.asarray(pressure, float)
        stiffening = p * np.where(p >= 0, 2 * k_y * self.flexibility, 1 / self.collapse_pressure)
        return 1 / np.maximum(1 + stiffening, 1 / _GREATEST_MAGNIFICATION)

    def rerounded(self, k: Coefficients, loads: Loads) -> Loads:
        """The loads that would bend the ring as much without pressure. Side support goes with Q_d."""
        direct, indirect = self.rerounding(loads.pressure, k.k_yd), self.rerounding(loads.pressure, k.k_yi)
        return Loads(*map(np.multiply, (direct, indirect, direct), loads[:3]))

    def moments(self, k: Coefficients, loads: Loads) -> Array:
        """At bottom, top and side (the first axis), with rerounding."""
        return self._superpose((k.direct, k.indirect, k.side_support), self.rerounded(k, loads))

    def moments_round(self, k: Coefficients, loads: Loads, angles: ArrayLike) -> Array:
        """At any angles (the first axis), with rerounding."""
        arcs = tuple(map(_arc, (k.load_angle, k.bedding_angle, k.support_angle, k.side_angle)))
        return self._superpose(_unit_moments(arcs, angles), self.rerounded(k, loads))

    def _superpose(self, units: tuple[ArrayLike, ...], loads: Loads) -> Array:
        direct, indirect, side = map(np.multiply.outer, units, np.broadcast_arrays(*loads[:3]))
        return (direct + indirect + side) * self.radius

    def face_stresses(self, moment: ArrayLike) -> tuple[Array, Array]:
        """Bending stress on the inner and on the outer face."""
        m = np.asarray(moment, float)
        return m / self.wall.inner_modulus, -m / self.wall.outer_modulus

    def deflection(self, k: Coefficients, loads: Loads) -> Array:
        """Shortening of the vertical diameter, with rerounding."""
        direct, indirect, side = map(np.asarray, self.rerounded(k, loads)[:3])
        return (k.k_yd * direct + k.k_yi * indirect + k.k_yh * side) * self.flexibility

    def displacements(self, k: Coefficients, loads: Loads, angles: ArrayLike) -> tuple[Array, Array]:
        """Outward and clockwise displacement of one inextensible ring, less its movement as a whole."""
        count, n = 1440, np.arange(2, 181)
        moment = self.moments_round(k, loads, np.arange(count) * (2 * pi / count))
        # w'' + w = M r²/(E I_w) and v' = −w, solved for each harmonic.
        outward = -np.fft.rfft(moment).real[n] * (2 / count) * self.flexibility / self.radius / (n**2 - 1)
        phase = np.multiply.outer(np.asarray(angles, float), n)
        return np.cos(phase) @ outward, np.sin(phase) @ (-outward / n)


def ring_stiffness(young_modulus: float, second_moment: float, diameter: float) -> float:
    """S = E I_w/D³."""
    return young_modulus * second_moment / diameter**3


def free_buckling_pressure(stiffness: float, poisson_ratio: float = 0.0) -> float:
    """24 S/(1 − ν²): a long pipe with no soil round it."""
    return 24 * stiffness / (1 - poisson_ratio**2)


def spangler_deflection(pressure: float, bedding: float, stiffness: float, soil_modulus: float) -> float:
    """The Iowa formula, as a fraction of the diameter: K P/(8 S + 0.061 E')."""
    return bedding * pressure / (8 * stiffness + 0.061 * soil_modulus)


def bend_factor(outside_diameter: float, bend_radius: ArrayLike) -> Array:
    """Hoop stress at the inside of a bend over that of straight pipe: (2R − D/2)/(2R − D).

    A negative radius gives the outside of the bend.
    """
    return 1 + outside_diameter / (4 * np.asarray(bend_radius, float) - 2 * outside_diameter)


def von_mises(axial: ArrayLike, hoop: ArrayLike, shear: ArrayLike = 0.0) -> Array:
    x, y = np.asarray(axial, float), np.asarray(hoop, float)
    return np.sqrt(x * (x - y) + y * y + 3 * np.square(shear))
