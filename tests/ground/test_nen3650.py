"""Expected values are worked by hand, at D = 0.5 m, h = 1.75 m and Z/D = 4. The bore is compared with another
program in tests/verification/soil_bore.py."""

from math import pi, radians

import pytest
from ground.sites import NEN_CLAY, NEN_SAND, PIPE, derive, values, warnings
from pytest import approx

from pipebed.case.ground import Ground
from pipebed.case.soil import NenSoil
from pipebed.record.errors import CaseError
from pipebed.soil import nen3650, nen3650_bore


def test_trench_in_sand():
    expected = {
        "neutral_load": 32_466,  # 18 (1.75 + 0.1073 · 0.5)
        "passive_load": 66_555,  # 2.05 q_n
        "top_modulus": 3.1887e6,  # z = 0.1/(5 √3.5) = 10.69 mm
        "bearing_capacity": 975_510,  # N_q = 18.401, N_γ = 15.070, s_q = 1.05, d_q = 1.3827
        "bearing_modulus": 25 * 975_510,
        "ring_modulus": 23.800e6,  # 17 500/(0.1 · 0.245³ · 0.5)
        "top_load": 57_678,  # q_n + 0.01/(1/3.1887 + 1/24.388 + 1/23.800) MPa
        "wall_shear": 9_827,  # 36 · 0.75 tan 20°
    }
    found = values(NenSoil(**NEN_SAND, compacted=True))
    assert {name: found[name] for name in expected} == approx(expected, rel=2e-4)
    bed = derive(NenSoil(**NEN_SAND, compacted=True)).bed
    assert bed.axial == approx((pi * 0.5 * 9_827, 0.004), rel=2e-4)
    assert bed.uplift == approx((66_555 / 2, 0.01069), rel=2e-4)
    assert bed.bearing.stiffness == approx(0.5 * 25 * 975_510, rel=2e-4)
    assert bed.lateral.displacement == approx(0.5 / 33)
    assert bed.direct_load == approx(57_678 / 2, rel=2e-4)


def test_trench_in_clay():
    found = values(NenSoil(**NEN_CLAY))
    assert found["bearing_capacity"] == approx(338_775, rel=1e-4)  # 42.5 · 5.1416 · 1.5503
    assert found["bearing_modulus"] == approx(25 * 338_775, rel=1e-4)
    assert found["horizontal_capacity"] == approx(0.42 * 6.589 * 50e3, rel=2e-4)  # a_c = 0.6547
    assert found["wall_shear"] == approx(30e3)
    assert found["top_load"] == found["passive_load"]


def test_brinch_hansen_limits():
    assert nen3650.horizontal_factors(0, 0) == approx((0, 1 + pi / 2), abs=1e-4)
    assert nen3650.horizontal_factors(0, 1e9) == approx((0, 1.58 * (2 + pi)), abs=1e-4)
    # By hand: e_1 = 5.0262, e_2 = 0.2731, N_c = 30.140, d_c = 2.0344.
    assert nen3650.horizontal_factors(radians(30), 0) == approx((4.753, 6.974), rel=2e-4)
    assert nen3650.horizontal_factors(radians(30), 1e9) == approx((17.701, 61.318), rel=2e-4)


def test_settled_backfill_bears_down_with_the_neutral_load():
    found = values(NenSoil(**NEN_SAND, factors={"shrinkage": 0.0}))
    assert found["top_load"] == found["neutral_load"]


def test_backfill_and_native_soil():
    both = derive(NenSoil(**NEN_CLAY, backfill=NEN_SAND)).bed
    sand, clay = derive(NenSoil(**NEN_SAND)).bed, derive(NenSoil(**NEN_CLAY)).bed
    assert (both.axial, both.uplift) == (sand.axial, sand.uplift)
    assert (both.lateral, both.bearing) == (clay.lateral, clay.bearing)


def test_unverified_formulas_say_so():
    basis = {value.name: value.basis for value in derive(NenSoil(**NEN_SAND)).values}
    assert all(basis[name] for name in ("wall_shear", "horizontal_capacity", "bearing_modulus", "top_load"))
    fitted = derive(NenSoil(**NEN_SAND, installation="bore", bore={"shape_factor": "fitted"}))
    moduli = {"bearing_modulus", "top_modulus", "horizontal_modulus"}
    assert {value.name for value in fitted.values if value.basis == "fitted"} == moduli


def test_fitted_shape_factor_warns_outside_its_range():
    soil = NEN_SAND | {"young_modulus": "400 MPa"}
    assert "9 < n < 38" in warnings(NenSoil(**soil, installation="bore", bore={"shape_factor": "fitted"}))


def test_a_trench_as_deep_as_a_bore_warns():
    assert 'installation = "bore"' in warnings(NenSoil(**NEN_SAND), cover=12)


def test_elastic_shape_factor_is_schleichers():
    # Mean settlement of a flexible rectangle, Timoshenko and Goodier: m = 0.95, 0.92, 0.82, 0.71 of √A.
    found = [nen3650_bore.shape_factor(n) / n**0.5 for n in (1, 2, 5, 10)]
    assert found == approx([0.95, 0.92, 0.82, 0.71], abs=0.005)


def test_subgrade_modulus_solves_its_equation():
    k = values(NenSoil(**NEN_SAND, installation="bore"))["bearing_modulus"]
    aspect = pi / (0.5 * (k * 0.5 / (4 * PIPE.bending_stiffness)) ** 0.25)
    assert k == approx(25e6 / (0.91 * 0.5 * nen3650_bore.shape_factor(aspect)))


def test_a_shallow_bore_has_no_arch_and_a_trenchs_passive_load():
    found = values(NenSoil(**NEN_SAND, installation="bore"))
    assert found["top_load"] == found["neutral_load"]
    assert found["passive_load"] == approx(66_555, rel=1e-4)


def test_a_deep_bore_in_firm_sand_carries_terzaghis_silo_pressure():
    found = values(NenSoil(**NEN_SAND, installation="bore", compressible=False), cover=60)
    assert found["top_load"] == approx(0.53868 * 18e3 / (0.5 * 0.57735), rel=1e-4)  # B_1 γ/(K tan φ)


def test_cavity_pressure_tends_to_the_undrained_one():
    drained, undrained = (nen3650_bore.cavity_pressure(80e3, a, 30e3, 2e6, 0.01) for a in (1e-6, 0.0))
    assert drained == approx(undrained, rel=1e-4)


def test_a_bores_gap_is_no_casing():
    loose, tight = (derive(NenSoil(**NEN_SAND, installation="bore", gap=gap)) for gap in ("40 mm", "0 mm"))
    assert (loose.bed.direct_load, loose.bed.axial) == (tight.bed.direct_load, tight.bed.axial)
    assert (loose.bed.gap, loose.warnings) == (approx(0.04), ())


@pytest.mark.parametrize("installation", ["trench", "bore"])
@pytest.mark.parametrize("soil", [NEN_SAND, NEN_CLAY])
def test_one_soil_in_two_layers_is_that_soil(installation, soil):
    ground = Ground(layer=[soil | {"name": "a", "top": "0 m"}, soil | {"name": "b", "top": "-1.9 m"}])
    layered = values(NenSoil(installation=installation), ground=ground, water=1)
    uniform = values(NenSoil(installation=installation, **soil), water=1)
    numbers = {name: value for name, value in uniform.items() if not isinstance(value, str)}
    assert {name: layered[name] for name in numbers} == approx(numbers)


def test_mixed_ground_is_weighted_by_thickness():
    clay = NEN_CLAY | {"unit_weight": "18 kN/m3"}
    ground = Ground(layer=[clay | {"name": "clay", "top": "0 m"}, NEN_SAND | {"name": "sand", "top": "-1 m"}])
    mixed, in_clay, in_sand = (
        values(NenSoil(), ground=ground),
        values(NenSoil(**clay)),
        values(NenSoil(**NEN_SAND)),
    )
    for name, depth in (("top_modulus", 1.75), ("horizontal_capacity", 2.25)):
        assert mixed[name] == approx((in_clay[name] + (depth - 1) * in_sand[name]) / depth)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (NEN_SAND | {"bore": {"compression_index": 3}}, "no effect in a trench"),
        (NEN_SAND | {"installation": "bore", "backfill": NEN_SAND}, "no use for backfill"),
        ({"unit_weight": "18 kN/m3", "friction_angle": "30 deg"}, "lacks young_modulus"),
        ({"compressible": False}, "lacks unit_weight"),
        (NEN_SAND | {"type": "soft_clay"}, "need undrained_strength"),
        (NEN_CLAY | {"drained": True}, "needs friction_angle"),
        (NEN_SAND | {"saturated_unit_weight": "10 kN/m3"}, "total weight"),
        (NEN_SAND | {"friction_angle": "30 rad"}, "above 55°"),
    ],
)
def test_faults(given, words):
    with pytest.raises(CaseError, match=words):
        NenSoil(**given)
