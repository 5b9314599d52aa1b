"""What holds for every soil model."""

import random
from math import isfinite

import pytest
from ground.sites import CLAY, NEN_CLAY, NEN_SAND, SAND, SPRINGS, derive, warnings
from pytest import approx

from pipebed.case.soil import AlaSoil, NenSoil, NoSoil, SpringSoil, Uncertainty
from pipebed.soil.bed import Bed
from pipebed.soil.models.base import DIRECTIONS
from pipebed.soil.plausibility import contrast

MODELS = [
    (SpringSoil, SPRINGS),
    (AlaSoil, SAND),
    (AlaSoil, CLAY),
    (NenSoil, NEN_SAND),
    (NenSoil, NEN_CLAY),
    (NenSoil, NEN_SAND | {"installation": "bore"}),
    (NenSoil, NEN_CLAY | {"installation": "bore"}),
]
each_model = pytest.mark.parametrize(("model", "given"), MODELS)


@each_model
def test_low_and_high_estimates(model, given):
    low, mean, high = (derive(model(**given), estimate=estimate) for estimate in ("low", "mean", "high"))
    factors = {"axial": (1.375, 2.2), "lateral": (1.6, 1.7), "uplift": (1.5, 1.4), "bearing": (2, 2)}
    for weak, strong in ((low.bed, mean.bed), (mean.bed, high.bed)):
        for name, expected in factors.items():
            one, other = getattr(weak, name), getattr(strong, name)
            assert (other.resistance / one.resistance, other.stiffness / one.stiffness) == approx(expected)
        assert strong.direct_load == approx(1.1 * weak.direct_load)
    assert len({value.name for value in high.values}) == len(high.values)
    assert mean.warnings == ()


@pytest.mark.parametrize(("model", "given"), MODELS[1:])
def test_every_factor_overrides_a_value(model, given):
    plain = {value.name: value for value in derive(model(**given)).values}
    units = {"number": "", "angle": "rad", "length": "m", "soil_pressure": "Pa", "subgrade_modulus": "N/m3"}
    names = [name for name in vars(model(**given).factors) if name in plain]
    assert len(names) >= 10
    for name in names:
        number, unit = 0.9 * plain[name].value, units[plain[name].measure]
        zone = model(**given, factors={name: f"{number:.9f} {unit}" if unit else number})
        assert [(v.name, v.value) for v in derive(zone).values if v.origin == "override"] == [
            (name, approx(number))
        ]


def test_a_casing_takes_friction_and_overburden():
    for model, given in MODELS[1:5]:
        cased = derive(model(**given, gap="50 mm", wall_friction=0.3))
        assert (cased.bed.axial.resistance, cased.bed.direct_load, cased.bed.wall_friction) == (0, 0, 0.3)
        assert "casing" in cased.warnings[0]


def test_given_springs_have_no_torsion_unless_asked():
    assert derive(SpringSoil(**SPRINGS)).bed.torsion.resistance == 0
    assert derive(SpringSoil(**SPRINGS, torsion={})).bed.torsion == approx((4500, 0.016))
    assert derive(NoSoil()).bed == Bed()


def test_side_support():
    assert derive(SpringSoil(**SPRINGS, side_support=0.5)).bed.side_load == approx(18e3 * 1.75 * 0.25)


def test_random_soils_give_sound_springs():
    draw = random.Random(1)
    for _ in range(400):
        sand = draw.random() < 0.5
        soil = {
            "unit_weight": f"{draw.uniform(9, 22):.2f} kN/m3",
            "friction_angle": f"{draw.uniform(20, 50) if sand else draw.choice([0, 15]):.1f} deg",
            "cohesion": f"{draw.choice([0, 5]) if sand else draw.uniform(2, 300):.1f} kPa",
        }
        stiffness = {
            "young_modulus": f"{10 ** draw.uniform(-1, 2.3):.2f} MPa",
            "undrained_strength": f"{0 if sand else draw.uniform(3, 200):.1f} kPa",
            "installation": draw.choice(["trench", "bore"]),
            "compressible": draw.random() < 0.5,
        }
        site = {"cover": draw.choice([0, 1e-4, draw.uniform(0, 3), 40]), "water": draw.choice([None, -2, 1])}
        for zone in (AlaSoil(**soil), NenSoil(**soil, **stiffness)):
            bed = derive(zone, **site).bed
            assert isfinite(bed.direct_load) and bed.direct_load >= 0
            for resistance, displacement in (getattr(bed, name) for name in (*DIRECTIONS, "torsion")):
                assert isfinite(resistance + displacement) and resistance >= 0 and displacement > 0


@pytest.mark.parametrize(("model", "given"), MODELS[1:])
def test_springs_grow_with_cover(model, given):
    beds = [derive(model(**given), cover=cover).bed for cover in (0, 0.3, 1, 2, 5, 15)]
    for name in DIRECTIONS:
        resistances = [getattr(bed, name).resistance for bed in beds]
        assert resistances == sorted(resistances)


@pytest.mark.parametrize(
    ("zone", "words"),
    [
        (AlaSoil(**SAND, cohesion="2 MPa"), "cohesion above 50 kPa"),
        (AlaSoil(**CLAY, backfill=SAND | {"cohesion": "2 MPa"}), "cohesion above 50 kPa"),
        (NenSoil(**NEN_SAND, cohesion="2 MPa"), "cohesion above 50 kPa"),
        (NenSoil(**NEN_CLAY | {"undrained_strength": "50 MPa"}), "rock"),
        (AlaSoil(**CLAY | {"cohesion": "50 Pa"}), "slurry"),
        (AlaSoil(**CLAY, type="dense_sand"), "no friction angle"),
        (NenSoil(**NEN_SAND | {"young_modulus": "250 kPa"}), "modulus below 1 MPa"),
        (NenSoil(**NEN_CLAY | {"young_modulus": "200 MPa"}, type="peat"), "modulus above 20 MPa"),
        (AlaSoil(unit_weight="10 kN/m3", friction_angle="30 deg"), "submerged weight"),
        (AlaSoil(**SAND, lateral={"resistance": "150 N/m"}), "20 times apart"),
        (NenSoil(**NEN_SAND, factors={"bearing_modulus": "4.5 N/mm3"}), "20 times apart"),
        (SpringSoil(**SPRINGS | {"lateral": {"resistance": "150 N/m", "displacement": "45 mm"}}), "20 times"),
        (
            SpringSoil(**SPRINGS | {"axial": {"resistance": "18 kN/m", "displacement": "4 m"}}),
            "yields outside",
        ),
    ],
)
def test_unlikely_values_warn(zone, words):
    assert words in warnings(zone, water=0.5)


def test_contrast_between_beds():
    sand = derive(AlaSoil(**SAND)).bed
    assert contrast(sand, derive(AlaSoil(**CLAY)).bed) == contrast(sand, Bed()) == ()
    assert contrast(sand, derive(AlaSoil(**SAND, lateral={"resistance": "5 kN/m"})).bed) == ("lateral",)


@pytest.mark.parametrize("key", Uncertainty.model_fields)
@pytest.mark.parametrize(("estimate", "power"), [("high", 1), ("low", -1)])
def test_each_uncertainty_acts_on_its_own_quantity_alone(key, estimate, power):
    def quantities(bed):
        found = {"direct_load": bed.direct_load, "side_load": bed.side_load}
        for name in (*DIRECTIONS, "torsion"):
            spring = getattr(bed, name)
            found[f"{name}_resistance"] = spring.resistance
            if name in ("axial", "torsion"):
                found[f"{name}_displacement"] = 1 / spring.displacement
            else:
                found[f"{name}_stiffness"] = spring.stiffness
        return found

    zone = AlaSoil(
        **SAND, side_support=0.5, uncertainty=dict.fromkeys(Uncertainty.model_fields, 1) | {key: 3}
    )
    mean, found = quantities(derive(zone).bed), quantities(derive(zone, estimate=estimate).bed)
    scaled = {key, key.replace("axial", "torsion").replace("direct", "side")}
    assert found == approx({name: value * 3.0 ** (power * (name in scaled)) for name, value in mean.items()})
