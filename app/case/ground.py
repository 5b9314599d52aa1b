"""The properties of a soil, and the [ground] table: layers and water along the route."""

from functools import lru_cache
from math import radians
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Quantity, SoilModulus, SoilPressure, UnitWeight, q
from pipebed.case.compression import Compressible
from pipebed.case.route import Profile, readings
from pipebed.soil.ground import GroundProfile, Soil, SoilType, classify


def _soil_angle(angle: float) -> float:
    if angle > radians(55):
        raise ValueError('No soil has a friction angle above 55°. Give it in degrees, such as "32 deg".')
    return angle


FrictionAngle = Annotated[float, Quantity("angle", "not negative"), AfterValidator(_soil_angle)]


class BasicSoil(CaseTable):
    """A soil's weight and strength."""

    type: SoilType | None = None
    """Chooses the displacements at which the springs yield. Judged from the strength unless given."""
    unit_weight: UnitWeight
    """Total, above the water table."""
    saturated_unit_weight: UnitWeight | None = None
    """Total, below the water table. The same as `unit_weight` unless given."""
    friction_angle: FrictionAngle = q("0 deg")
    cohesion: SoilPressure = q("0 kPa")
    """c'. For undrained clay in the ALA springs, give c_u here and no friction angle."""

    @model_validator(mode="after")
    def _is_a_soil(self) -> Self:
        if self._from_ground():
            return self
        soil = self.soil()
        if not (soil.friction_angle or soil.cohesion or soil.undrained_strength):
            raise ValueError("The soil has no strength. Give friction_angle, cohesion or both.")
        if soil.saturated_unit_weight < soil.unit_weight * (1 - 1e-9):
            raise ValueError(
                "saturated_unit_weight is below unit_weight. Give the total weight: buoyancy is taken "
                "off below the water table."
            )
        return self

    def _from_ground(self) -> bool:
        """A zone may leave its soil out altogether, for the layers of [ground]."""
        return False

    def soil(self) -> Soil:
        return Soil(**self._properties())

    def _properties(self) -> dict[str, Any]:
        return {
            "type": self.type or classify(self.friction_angle, self.cohesion),
            "unit_weight": float(self.unit_weight),
            "saturated_unit_weight": float(self.saturated_unit_weight or self.unit_weight),
            "friction_angle": float(self.friction_angle),
            "cohesion": float(self.cohesion),
        }


class ElasticSoil(BasicSoil):
    """A soil's weight, strength and stiffness."""

    cohesion: SoilPressure = q("0 kPa")
    """Effective, c'."""
    undrained_strength: SoilPressure = q("0 kPa")
    """c_u. Needed for clay and peat."""
    young_modulus: SoilModulus
    poisson_ratio: Annotated[float, Field(ge=0, le=0.5)] = 0.3
    drained: bool | None = None
    """Whether the soil drains as it is loaded. Unless given, sand does, and clay and peat do not."""
    compressible: bool = True
    """False for firm ground that will not settle onto a bore, so that the full arch forms above it."""

    @model_validator(mode="after")
    def _has_its_strength(self) -> Self:
        if self._from_ground():
            return self
        soil = self.soil()
        if not soil.granular and not soil.undrained_strength:
            raise ValueError('Clay and peat need undrained_strength, such as "25 kPa".')
        if (soil.drained or soil.granular) and not soil.friction_angle:
            raise ValueError('Sand, and any drained soil, needs friction_angle, such as "30 deg".')
        return self

    def _properties(self) -> dict[str, Any]:
        kind = self.type or classify(self.friction_angle, self.cohesion, self.undrained_strength)
        return super()._properties() | {
            "type": kind,
            "undrained_strength": float(self.undrained_strength),
            "young_modulus": float(self.young_modulus),
            "poisson_ratio": self.poisson_ratio,
            "drained": kind.endswith("sand") if self.drained is None else self.drained,
            "compressible": self.compressible,
        }


def _in_order(profile: Profile | None) -> Profile | None:
    if isinstance(profile, tuple) and (not profile or np.any(np.diff(readings(profile)[0]) < 0)):
        raise ValueError("The levels must run in order of chainage. Give at least one, and sort them.")
    return profile


class GroundLayer(Compressible, ElasticSoil):
    """One layer. It reaches down to the top of the next."""

    name: str
    top: Profile
    """The level of its top: one level, or a reading at each borehole, with straight lines between."""
    undrained_strength_bottom: SoilPressure | None = None
    """c_u at the bottom of the layer, if it varies with depth."""
    young_modulus_bottom: SoilModulus | None = None
    """E at the bottom of the layer, if it varies with depth."""

    _sorted = field_validator("top")(_in_order)

    def _properties(self) -> dict[str, Any]:
        return super()._properties() | {
            "name": self.name,
            "undrained_strength_bottom": self.undrained_strength_bottom,
            "young_modulus_bottom": self.young_modulus_bottom,
        }


class Ground(CaseTable):
    """Layered ground along the route, in the route's levels and chainages."""

    layer: tuple[GroundLayer, ...] = Field(min_length=1)
    """From the surface down. Where a top dips through those below it, as a ditch does, it cuts them off."""
    bottom: Profile | None = None
    """The bottom of the last layer, needed only if its E or c_u varies. That soil goes on below it."""
    water_level: Profile | None = None
    """The water table, or the surface of open water. Dry unless given."""
    water_unit_weight: UnitWeight = q("9.80665 kN/m3")

    _sorted = field_validator("bottom", "water_level")(_in_order)

    @model_validator(mode="after")
    def _stacks(self) -> Self:
        last = self.layer[-1]
        varies = last.undrained_strength_bottom is not None or last.young_modulus_bottom is not None
        if varies and self.bottom is None:
            raise ValueError(f"The last layer, {last.name!r}, varies with depth. Give the ground's `bottom`.")
        profile = self.build()
        levels = profile.boundaries(np.array(profile.chainages() or [0.0]))
        present = np.any(levels[:-1] > levels[1:], axis=1)
        if missing := [repr(one.name) for one, there in zip(self.layer, present, strict=True) if not there]:
            raise ValueError(
                f"No thickness is left anywhere for {', '.join(missing)}. List the layers from the surface "
                "down, and give each `top` as a level (z is up), not as a depth."
            )
        return self

    def build(self) -> GroundProfile:
        return _profile(_Same(self))

    def chainages(self) -> tuple[float, ...]:
        """Where a layer boundary or the water table kinks."""
        return self.build().chainages()


class _Same:
    """A cache key by identity: hashing every reading would cost more than a vertical does."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground

    def __hash__(self) -> int:
        return id(self.ground)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.ground is self.ground


@lru_cache(maxsize=4)
def _profile(key: _Same) -> GroundProfile:
    ground = key.ground
    return GroundProfile(
        soils=tuple(layer.soil() for layer in ground.layer),
        tops=tuple(readings(layer.top) for layer in ground.layer),
        bottom=None if ground.bottom is None else readings(ground.bottom),
        water=None if ground.water_level is None else readings(ground.water_level),
        water_unit_weight=float(ground.water_unit_weight),
    )
