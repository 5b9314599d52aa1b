"""From cone penetration tests to layers, and to the verdict."""

from math import degrees

import numpy as np
import pytest
from beam.cases import run_data
from common import example, used
from ground import cones
from ground.cones import CLAY, PEAT, SAND, typed

import pipebed
from pipebed import CaseError
from pipebed.api.analyse import derive
from pipebed.case.ground import Ground
from pipebed.soil import cpt, cpt_parameters


def stratum(soil, qc, qt, total, effective, friction):
    """From kPa."""
    qt, net, effective, friction = (np.array([1e3 * one]) for one in (qt, qt - total, effective, friction))
    index, weight = cpt.behaviour_index(net, friction, effective, np.inf), cpt.unit_weight(qt, friction / qt)
    values = (qt, net, friction / qt, weight, effective, index)
    return cpt.Stratum(0, 1, soil, 1e3 * qc, *(float(one[0]) for one in values))


# Two readings, worked separately from the published formulas. Each tolerance is the last digit written down.
def test_a_reading_in_peat():
    layer = stratum("peat", 794, 813.6, 85, 45, 51)
    assert layer.behaviour_index == pytest.approx(3.06, abs=0.005)
    assert layer.unit_weight == pytest.approx(14.2e3, abs=50)
    weak, strong = (cpt_parameters.parameters(layer, one) for one in ("weak", "strong"))
    assert (weak["undrained_strength"].value, weak["young_modulus"].value) == (20e3, 0.5e6)  # table 2.b
    assert strong["undrained_strength"].value == pytest.approx(728.6e3 / 14)
    assert cpt_parameters.parameters(layer, "weak", 20)["undrained_strength"].value == pytest.approx(36.43e3)


def test_a_reading_in_sand():
    layer = stratum("sand", 18400, 18439.6, 323, 147, 53)
    assert layer.behaviour_index == pytest.approx(1.46, abs=0.005)
    weak, strong = (cpt_parameters.parameters(layer, one) for one in ("weak", "strong"))
    assert degrees(strong["friction_angle"].value) == pytest.approx(41.6, abs=0.05)
    assert strong["saturated_unit_weight"].value == pytest.approx(20.2e3, abs=50)
    assert strong["young_modulus"].value == pytest.approx(104e6 * 1.3 * 0.4 / 0.7, abs=0.5e6)
    # It enters the table at 14.2 MPa, short of the 15 MPa of medium sand.
    assert (degrees(weak["friction_angle"].value), weak["young_modulus"].value) == pytest.approx((30, 15e6))


def test_stresses_and_the_pore_pressure_behind_the_tip():
    depth, one = np.linspace(0.1, 10, 100), np.ones(100)
    found = cpt.behaviour(cpt.Readings(depth, 4.9e6 * one, 50e3 * one, 400e3 * one), 0.75, 2.0, 10e3)
    # q_t = 4.9 + 0.25 · 0.4 = 5 MPa, at which Lengkeek's weight is 19 kN/m³.
    assert (found.effective_stress[-1], found.net_resistance[-1]) == pytest.approx((110e3, 4.81e6))


def test_peat_is_recognised_though_its_index_is_that_of_clay():
    vertical = Ground(cpt=[typed(((2, CLAY), (4, (0.8, 0.051)), (8, SAND)))]).build().vertical(0)
    assert [(one.soil.type, one.top) for one in vertical.layers][:2] == [("soft_clay", 0), ("peat", -2.05)]
    assert [one.soil.compressible for one in vertical.layers][1:3] == [True, False]


def test_any_readings_give_whole_layers_and_ordered_estimates():
    chance = np.random.default_rng(3)
    for _ in range(15):
        bottoms = np.cumsum(chance.uniform(0.1, 1.0, 12))
        soils = [(qc, qc * 10 ** chance.uniform(-2.4, -1)) for qc in 10 ** chance.uniform(-1, 1.5, 12)]
        test = typed(tuple(zip(bottoms.tolist(), np.array(soils).tolist(), strict=True)))
        weak, strong = (Ground(cpt=[test], estimate=one).build() for one in ("weak", "strong"))
        assert -np.diff(weak.logs[0].levels).max() >= 0.3 - 1e-6
        for low, high in zip(weak.soils, strong.soils, strict=True):
            for key in ("unit_weight", "saturated_unit_weight", "friction_angle", "young_modulus"):
                assert 0 < getattr(low, key) <= getattr(high, key)
            assert low.undrained_strength <= high.undrained_strength


def test_each_test_holds_to_halfway_and_keeps_its_levels():
    tests = [typed(((3, PEAT), (6, SAND)), at="100 m", ground_level="1 m"), typed(at="0 m")]
    ground = Ground(cpt=tests, bottom="-7 m").build()
    for at, level, soil in (
        (49.9, -1, "silty clay"),
        (50.1, -1, "peat"),
        (49.9, -3, "peat"),
        (50.1, -3, "sand"),
    ):
        assert ground.vertical(at).soil_at(level).name == soil
    for at in (-20, 25, 49.9, 50.1, 300):
        vertical, levels = ground.vertical(at), ground.boundaries(at)
        assert vertical.surface == pytest.approx(np.clip(at / 100, 0, 1))
        there = [
            (soil, top) for soil, top, low in zip(ground.soils, levels, levels[1:], strict=False) if top > low
        ]
        assert (there, levels[-1]) == ([(one.soil, one.top) for one in vertical.layers], -7)


def test_overrides_by_class_and_by_depth():
    own = [{"from": "3 m", "to": "3.5 m", "undrained_strength": "7 kPa"}, {"to": "1 m", "take_as": "sand"}]
    shared = [{"soil": "peat", "undrained_strength": "9 kPa", "saturated_unit_weight": "10.1 kN/m3"}]
    for estimate in ("weak", "strong"):
        ground = Ground(cpt=[typed(override=own)], override=shared, estimate=estimate)
        soils = [ground.build().vertical(0).soil_at(-depth) for depth in (0.5, 1.5, 2.5, 3.2, 3.8)]
        assert [one.granular for one in soils[:2]] == [True, False]
        assert [one.undrained_strength for one in soils[2:]] == [9e3, 7e3, 9e3]
        assert soils[2].unit_weight == pytest.approx(10.1e3)
        table = next(one for one in ground.remarks("ground", "SI").tables if one.name == f"cpt_1_{estimate}")
        assert {one.name: one.cells for one in table.columns}["cu by"][2:5] == ("given",) * 3


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({}, "either"),
        ({"cpt": [{"at": "0 m"}]}, "needs its file"),
        ({"cpt": [{"file": "none.gef"}]}, r"cpt\[1\].file.*no such file"),
        ({"cpt": [typed(ground_level=None)]}, "does not state its ground level"),
        ({"cpt": [typed(), typed(at="5 m")]}, "needs its place"),
        ({"cpt": [typed(at="5 m")] * 2}, "stands here too"),
        ({"cpt": [typed()] * 201}, "limit is 200"),
        ({"cpt": [typed(((3, (5.0, None)),))]}, "no sleeve friction"),
        ({"cpt": [typed()], "override": [{"soil": "peat"}]}, "replaces nothing"),
        (
            {"cpt": [typed()], "override": [{"soil": "sand", "friction_angle": "0 deg"}]},
            "layer 3.*no strength",
        ),
    ],
)
def test_refusals(given, said):
    with pytest.raises(CaseError, match=said):
        Ground(**given)


def beam(ground, level=-1.5, /, **stage):
    pipe = {"outside_diameter": "400 mm", "wall_thickness": "10 mm", "material": "X52", "law": "elastic"}
    points = [{"x": 0, "z": level}, {"x": 60, "z": level}]
    return {
        "pipe": pipe | {"coating": {"type": "polyethylene"}},
        "route": {"unit": "m", "points": points},
        "soil": [{"model": "nen3650"}],
        "ground": {"water_level": "-0.5 m"} | ground,
        "stage": [{"name": "one"} | stage],
    }


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (beam({"cpt": [typed()]}), None),
        (beam({"cpt": [typed()]}, -7.9), "below the end of cone test"),
        (beam({"cpt": [typed(at="500 m")]}), "over 100 m"),
        (beam({"cpt": [typed(at="9 m"), typed(at="900 m", name="B")]}), "beyond the route to be used: B"),
        (beam({"cpt": [typed(((2, CLAY), (3, (0.8, 0.0)), (6, CLAY)))]}), "no friction from 2.1 m to 3 m"),
        (beam({"cpt": [typed()], "water_level": None}), "taken to be dry"),
        (beam({"cpt": [typed(readings=typed()["readings"][14:])]}), "no readings from 0 m to 1.5 m"),
        (beam({"cpt": [typed(((3, SAND), (3.2, PEAT), (6, SAND)))]}), "thin soft soil from 3.1 m"),
        (beam({"cpt": [typed(at="0 m", datum="NAP"), typed(at="50 m", datum="TAW")]}), "different datums"),
        (beam({"cpt": [typed(at="0 m")], "top": "1 m"}), "where ground.top is 1 m"),
        (beam({"cpt": [typed()], "override": [{"from": "20 m", "take_as": "clay"}]}), "picks out no layer"),
    ],
)
def test_warnings(data, said):
    warnings = derive(pipebed.case_from_data(data)).warnings
    assert any(said in one for one in warnings) if said else not warnings


@pytest.mark.parametrize(("levels", "below"), [("axis", 0.2), ("crown", 0.0)])
def test_a_plan_with_a_cover_is_laid_below_the_tests(levels, below):
    data = beam({"cpt": [typed(at="0 m", ground_level="7 m"), typed(at="60 m", ground_level="8 m")]})
    data["route"] = {"unit": "m", "points": [{"x": 0}, {"x": 60}], "cover": "2.5 m", "levels": levels}
    case = pipebed.case_from_data(data)
    assert [point.z + below for point in case.route.points] == pytest.approx([4.5, 5.5])
    assert pipebed.case_data(case)["route"]["points"] == data["route"]["points"]
    (warning,) = derive(case).warnings
    assert "laid at their cover" in warning


def as_layers(ground):
    """The same soils, typed as [[ground.layer]]."""
    units = {"unit_weight": "N/m3", "saturated_unit_weight": "N/m3", "friction_angle": "rad", "top": "m"}
    units |= dict.fromkeys(("cohesion", "undrained_strength", "young_modulus"), "Pa")
    return [
        {key: getattr(one.table, key) for key in ("name", "type", "compressible")}
        | {key: f"{getattr(one.table, key)!r} {unit}" for key, unit in units.items()}
        for one in ground.layers()
    ]


def moved(ground):
    return beam(
        ground, ground=[{"shape": "cosine", "centre": "30 m", "width": "16 m", "settlement": "60 mm"}]
    )


def crossing(ground):
    data = example("hdd_steel")
    data["bore"]["exit"]["level"] = "1 m"
    return data | {"ground": {"water_level": "0 m"} | ground, "analysis": {"beam": False}}


@pytest.mark.parametrize(
    ("case", "test"),
    [
        (moved, typed()),
        (crossing, typed(((5, CLAY), (8, PEAT), (25, SAND)), ground_level="1 m")),
    ],
    ids=["beam", "hdd"],
)
def test_each_check_is_that_of_the_worse_estimate(case, test):
    results = run_data(case({"cpt": [test]}))
    ground = pipebed.case_from_data(case({"cpt": [test]})).ground
    weak, strong = (
        used(run_data(case({"layer": as_layers(ground.model_copy(update={"estimate": one}))})))
        for one in ("weak", "strong")
    )
    assert used(results) == pytest.approx(
        {key: max(weak.get(key, 0), strong.get(key, 0)) for key in weak | strong}
    )
    assert any(weak[key] > 1.05 * strong[key] for key in weak)
    assert any(strong[key] > 1.05 * weak[key] for key in weak)
    assert "soil were judged" in results.basis[-1]
    assert {"cpt_1_weak", "cpt_1_strong", "cpt_correlations"} <= {one.name for one in results.tables}


def test_capacity_is_that_of_the_worse_estimate():
    def greatest(**more):
        case = pipebed.case_from_data(moved({"cpt": [typed(((8, SAND),))]} | more))
        return pipebed.capacity(case, up_to="0.3 m")

    both, weak = greatest(), greatest(estimate="weak")
    assert both.values["share_of_given_movement"] < weak.values["share_of_given_movement"]
    assert "All is of the strong" in both.basis[-1]
    assert "Only the weak estimate" in weak.basis[-1]


def test_an_embankment_settles_on_the_layers_of_the_nearest_test():
    fill = {
        "shape": "embankment",
        "at": "15 m",
        "crest_width": "6 m",
        "slope_width": "3 m",
        "pressure": "20 kPa",
    }
    fill["method"] = "cc_cr"
    ratios = {"compression_ratio": 0.3, "recompression_ratio": 0.03}
    tests = [typed(at="0 m"), typed(((8, SAND),), at="60 m")]

    def settlement(given):
        values = derive(pipebed.case_from_data(beam(given, ground=[fill]))).values
        return next(value for name, value in values.items() if name.endswith("_total"))

    with pytest.raises(CaseError, match=r"Layer 2 \(peat\).*\[\[ground.override\]\]"):
        settlement({"cpt": tests})
    layers = as_layers(Ground(cpt=tests[:1], water_level="-0.5 m"))
    by_hand = settlement({"layer": [one | ratios if one["compressible"] else one for one in layers]})
    overrides = [{"soil": soil} | ratios for soil in ("peat", "silty_clay", "clay")]
    assert settlement({"cpt": tests, "override": overrides}) == pytest.approx(by_hand)


def test_a_case_keeps_the_readings_and_not_the_file(tmp_path):
    def hashed(case):
        return derive(case).input_hash

    (tmp_path / "a.gef").write_text(cones.gef())
    data = beam({"cpt": [{"file": "a.gef", "ground_level": "0 m"}]})
    case = pipebed.case_from_data(data, tmp_path)
    assert (case.ground.cpt[0].name, case.ground.cpt[0].ground_level) == ("A1", 0)
    assert hashed(pipebed.case_from_data(pipebed.case_data(case))) == hashed(case)
    (tmp_path / "a.gef").write_text(cones.gef().replace("0.5;0.8;", "0.5;0.81;"))
    assert hashed(pipebed.case_from_data(data, tmp_path)) != hashed(case)


def profiled(resistance, **keys):
    """A test to 20 m in soil with a friction ratio of 2 %, from its q_c in MPa by depth."""
    readings = [
        {"depth": at, "qc": resistance(at), "fs": 0.02 * resistance(at)}
        for at, *_ in cones.rows(((20, CLAY),))
    ]
    return typed(readings=readings, **keys)


@pytest.mark.parametrize(
    "resistance",
    [
        lambda depth: 0.1 + 0.045 * depth,
        lambda depth: 0.2 if 1 < depth < 3 else 0.25 + 0.02 * depth + 0.2 * (depth < 9),
    ],
    ids=["rising", "soft band"],
)
def test_the_median_of_a_thick_layer_hides_no_soft_soil(resistance):
    vertical = Ground(cpt=[profiled(resistance)], water_level="0 m").build().vertical(0)
    for depth in (0.5, 1.5, 2.5, 5, 12):
        # With N_kt = 14 and soil of 13 kN/m³, the weak estimate may never be the stronger.
        usual = (1e6 * resistance(depth) - 13e3 * depth) / 14
        assert 0.4 * usual < vertical.soil_at(-depth).undrained_strength < usual


def test_a_cone_may_be_zeroed_above_the_water_or_on_the_bed():
    depth = np.linspace(0.1, 5, 50)
    for water in (0.0, 300e3):
        resistance = 60e3 + 40e3 * depth + water
        found = cpt.behaviour(
            cpt.Readings(depth, resistance, 0.02 * resistance, np.nan * depth), 0.8, -30, 10e3
        )
        soil = found.effective_stress[-1] + 10e3 * 5
        assert found.net_resistance[-1] == pytest.approx(260e3 - soil)


def test_water_that_is_taken_for_soil_is_pointed_out():
    data = beam({"cpt": [typed(((2, (0.01, 0.0003)), (8, SAND)))]}, -3)
    assert any(
        "almost no resistance from 0.1 m to 2 m" in one
        for one in derive(pipebed.case_from_data(data)).warnings
    )
