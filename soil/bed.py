"""What the ground does to the pipe at one place. Every soil model gives this."""

from dataclasses import dataclass
from typing import NamedTuple

WATER_UNIT_WEIGHT = 9806.65


class Spring(NamedTuple):
    """Elastic up to `resistance` (per length of pipe), reached at `displacement`; then perfectly plastic."""

    resistance: float = 0.0
    displacement: float = 1.0

    @property
    def stiffness(self) -> float:
        return self.resistance / self.displacement


class Floor(NamedTuple):
    """What a pipe without soil round it lies on, or may come down on."""

    stiffness: float = 0.0  # force per length, over settlement
    friction: float = 0.0
    slip: float = 1.0  # at which the friction is mobilised
    clearance: float = 0.0  # below the invert


class Upright(NamedTuple):
    """What would be different if the pipe stood upright."""

    friction_lost: float = 0.0  # a share of the axial resistance
    load_lost: float = 0.0  # a share of the loads on the ring
    pressure: float = 0.0  # of the soil, evenly all round


class Padding(NamedTuple):
    capacity: float = 0.0  # the reaction per length that flattens a cushion to its limit; 0 without one
    all_round: float = 0.0  # 1 if it also lies above and below the pipe


NO_SPRING, NO_FLOOR, AS_LEVEL, NO_PADDING = Spring(), Floor(), Upright(), Padding()


@dataclass(frozen=True)
class Bed:
    axial: Spring = NO_SPRING
    lateral: Spring = NO_SPRING
    uplift: Spring = NO_SPRING
    bearing: Spring = NO_SPRING
    torsion: Spring = NO_SPRING  # moment per length, and rotation
    gap: float = 0.0  # radial play before the transverse springs act: a bore or a casing
    wall_friction: float = 0.0  # adds this fraction of the transverse reaction to the axial resistance
    direct_load: float = 0.0  # Q_d of the overburden, per length
    side_load: float = 0.0  # Q_h, the side support of the ring, per length
    cover_weight: float = 0.0  # effective, of the soil on the crown, per length
    floor: Floor = NO_FLOOR  # in place of the springs
    upright: Upright = AS_LEVEL
    padding: Padding = NO_PADDING
