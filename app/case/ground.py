"""The properties of a soil, and the [ground] table: layers and water along the route."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import FrictionAngle, SoilModulus, SoilPressure, UnitWeight, q
from pipebed.case.compression import Compressible
from pipebed.case.cpt import Cpt, CptOverride
from pipebed.case.cpt_layers import Interpreted
from pipebed.case.cpt_notes import cpt_notes
from pipebed.case.route import Profile, readings
from pipebed.record.errors import CaseError, InputProblem
from pipebed.soil.cpt_parameters import ESTIMATES, CptEstimate
from pipebed.soil.ground import GroundProfile, Line, Soil, SoilType, classify
from pipebed.soil.pieced_ground import Log, PiecedGround
from pipebed.units.measures import UnitSystem


class BasicSoil(CaseTable):
    """A soil's weight and strength."""

    type: SoilType | None = None
    """Sets the displacements at which the springs yield. Unless given, it is inferred from the strength."""
    unit_weight: UnitWeight
    """The total unit weight above the water table."""
    saturated_unit_weight: UnitWeight | None = None
    """The total unit weight below the water table. The same as `unit_weight` unless given."""
    friction_angle: FrictionAngle = q("0 deg")
    cohesion: SoilPressure = q("0 kPa")
    """The cohesion c'. For undrained clay in the ALA springs, give c_u here and no friction angle."""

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
    """The effective cohesion c'."""
    undrained_strength: SoilPressure = q("0 kPa")
    """The undrained shear strength c_u. Needed for clay and peat."""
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


class GroundLayer(Compressible, ElasticSoil):
    """One layer. It reaches down to the top of the next."""

    name: str
    top: Profile
    """The level of its top: one level, or a level at each borehole with linear interpolation between."""
    undrained_strength_bottom: SoilPressure | None = None
    """c_u at the bottom of the layer, if it varies with depth."""
    young_modulus_bottom: SoilModulus | None = None
    """E at the bottom of the layer, if it varies with depth."""
    rock: bool | None = None
    """True for rock in which a bored hole stays open. Describe weathered or crushed rock as soil."""

    def _properties(self) -> dict[str, Any]:
        return super()._properties() | {
            "name": self.name,
            "undrained_strength_bottom": self.undrained_strength_bottom,
            "young_modulus_bottom": self.young_modulus_bottom,
            "rock": bool(self.rock),
            "compressible": self.compressible and not self.rock,
        }


class PlacedLayer(NamedTuple):
    table: GroundLayer
    place: str  # in the case
    label: str
    is_last: bool  # of its vertical


class Ground(CaseTable):
    """Layered ground along the route, in the route's levels and chainages."""

    layer: tuple[GroundLayer, ...] = ()
    """The layers, from the surface down. A top that dips through those below it, as at a ditch, cuts them
    off."""
    cpt: tuple[Cpt, ...] | None = None
    """Cone penetration tests, in place of `layer`."""
    top: Profile | None = None
    """With `cpt`: the ground level. It runs straight from test to test unless given."""
    estimate: CptEstimate | None = None
    """With `cpt`: the only estimate of the soil to analyse. Both are analysed unless given."""
    override: tuple[CptOverride, ...] | None = None
    """With `cpt`: overrides for the layers of every test."""
    bottom: Profile | None = None
    """The bottom of the last layer, needed only if its E or c_u varies. That soil goes on below it."""
    water_level: Profile | None = None
    """The water table, or the surface of open water. Dry unless given."""
    water_unit_weight: UnitWeight = q("9.80665 kN/m3")

    @model_validator(mode="after")
    def _stacks(self) -> Self:
        if bool(self.layer) == bool(self.cpt):
            raise ValueError("The ground needs one source. Give either [[ground.layer]] or [[ground.cpt]].")
        if self.cpt:
            if problems := list(_problems_of_tests(self.cpt)) or list(self._problems_of_overrides()):
                raise CaseError(*dict.fromkeys(problems))
            return self
        for key in ("top", "estimate", "override"):
            if getattr(self, key) is not None:
                raise CaseError(InputProblem(key, "This is for [[ground.cpt]].", "Put it in the layers."))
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

    def _problems_of_overrides(self) -> Iterator[InputProblem]:
        """The layers of a test are built without validation, but its overrides must leave each a soil."""
        for layer in self.layers() if self.override or any(one.override for one in self.cpt or ()) else ():
            try:
                for check in ("_is_a_soil", "_has_its_strength", "_whole_sets"):
                    getattr(layer.table, check)()
            except ValueError as error:
                yield InputProblem(
                    layer.place.removeprefix("ground."), f"With its overrides, in {layer.label}: {error}"
                )

    def build(self) -> GroundProfile:
        return _built(_Same(self)).profile

    def layers(self) -> tuple[PlacedLayer, ...]:
        """One for each soil of the profile."""
        return _built(_Same(self)).layers

    def estimates(self) -> tuple[CptEstimate, ...]:
        """Those of the cone tests that are to be judged. `build` gives the first."""
        return (self.estimate,) if self.estimate else ESTIMATES

    def cone_tests(self) -> tuple[Interpreted, ...]:
        return _built(_Same(self)).tests

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        profile, _, tests = _built(_Same(self))
        return cpt_notes(tests, self.override or (), profile, self.estimates(), units) if tests else Notes()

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


def _problems_of_tests(tests: tuple[Cpt, ...]) -> Iterator[InputProblem]:
    for number, test in enumerate(tests, 1):
        place = f"cpt[{number}]"
        if test.ground_level is None:
            remedy = 'Give it in the datum of the route, as in ground_level = "1.2 m".'
            yield InputProblem(f"{place}.ground_level", "The test does not state its ground level.", remedy)
        if not test.arrays().has_friction:
            cause = "The test has no sleeve friction, without which clay and peat cannot be told from sand."
            yield InputProblem(place, cause, "Name its column, or describe the soil in [[ground.layer]].")
        if test.at is None and len(tests) > 1:
            yield InputProblem(f"{place}.at", "One of several tests needs its place.", "Give its chainage.")
    placed = sorted((test.at, number) for number, test in enumerate(tests, 1) if test.at is not None)
    for (before, other), (at, number) in pairwise(placed):
        if at - before < 0.1:
            yield InputProblem(f"cpt[{number}].at", f"cpt[{other}] stands here too.", "Keep one of the two.")


class _Built(NamedTuple):
    profile: GroundProfile
    layers: tuple[PlacedLayer, ...]
    tests: tuple[Interpreted, ...] = ()  # in the case's order


@lru_cache(maxsize=4)
def _built(key: _Same) -> _Built:
    ground = key.ground
    bottom, water = (None if one is None else readings(one) for one in (ground.bottom, ground.water_level))
    if ground.cpt:
        return _from_tests(ground, ground.cpt, bottom, water)
    soils, tops = zip(*((layer.soil(), readings(layer.top)) for layer in ground.layer), strict=True)
    layers = (
        PlacedLayer(layer, f"ground.layer[{number}]", repr(layer.name), number == len(soils))
        for number, layer in enumerate(ground.layer, 1)
    )
    return _Built(GroundProfile(soils, tops, bottom, water, float(ground.water_unit_weight)), tuple(layers))


def _from_tests(ground: Ground, given: tuple[Cpt, ...], bottom: Line | None, water: Line | None) -> _Built:
    weight, estimate = float(ground.water_unit_weight), ground.estimates()[0]
    tests, logs, layers = {}, [], []
    for number, test in sorted(enumerate(given, 1), key=lambda pair: pair[1].at or 0.0):
        at, level = float(test.at or 0.0), float(test.ground_level or 0.0)
        water_depth = None if water is None else level - float(np.interp(at, *water))
        found = Interpreted.of(test, test.name or str(number), water_depth, ground.override or (), weight)
        own = []
        for count, layer in enumerate(found.layers, 1):
            keys = found.keys(layer, estimate)
            keys.update(name=layer.name, top=level - layer.stratum.top)
            own.append(table := GroundLayer.model_construct(**keys))
            label = f"layer {count} ({layer.name}) of {found.name}"
            layers.append(PlacedLayer(table, f"ground.cpt[{number}]", label, count == len(found.layers)))
        levels = (*(level - one.stratum.top for one in found.layers), level - found.layers[-1].stratum.bottom)
        logs.append(Log(at, tuple(one.soil() for one in own), levels, found.name, test.at is not None))
        tests[number] = found
    surface = np.array([log.chainage for log in logs]), np.array([log.levels[0] for log in logs])
    profile = PiecedGround.of(
        logs, surface if ground.top is None else readings(ground.top), bottom, water, weight
    )
    return _Built(profile, tuple(layers), tuple(tests[number] for number in sorted(tests)))
