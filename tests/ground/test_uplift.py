"""Uplift on slopes and in layers, and the load of sand that nobody compacted.

Expected values are worked by hand from ALA's uplift, and hold to the figures that are written down.
"""

from math import cos, radians, sin

import numpy as np
import pytest
from common import columns, example
from ground.sites import NEN_CLAY, NEN_SAND, SAND, checked, derive, stored, values, warnings
from pytest import approx

from pipebed import analyse
from pipebed.api.load import case_from_data
from pipebed.case.ground import Ground
from pipebed.case.soil import AlaSoil, NenSoil
from pipebed.fem.mesh import first_mesh
from pipebed.fem.structure import Structure
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build
from pipebed.record.errors import CaseError
from pipebed.soil.spring_law import BEARING, LATERAL, UPLIFT

# The 500 mm pipe with its axis 2 m deep in SAND, from test_ala.py.
LEVEL = {UPLIFT: 49_091, LATERAL: 149_889, BEARING: 372_112}


def line(*points, **route):
    pipe = {"outside_diameter": "500 mm", "wall_thickness": "10 mm", "material": "X60"}
    return {
        "pipe": pipe | {"coating": {"type": "concrete"}, "law": "elastic"},
        "route": {"unit": "m", "points": [{"x": x, "z": z} for x, z in points], **route},
        "soil": [{"model": "ala", **SAND}],
        "stage": [{"name": "rest"}],
    }


def readings(*pairs):
    return [{"at": f"{at!r} m", "value": f"{value!r} m"} for at, value in pairs]


def used(tables, chainage):
    """The resistances that the elements have."""
    model = build(case_from_data(tables)).model
    structure = Structure(model, Mesh(first_mesh(model)))
    springs = structure.laid_in.springs[: 2 * structure.count]
    return {way: np.interp(chainage, structure.end_chainage, springs[:, way]) for way in LEVEL}


def shown(tables):
    return columns(checked(tables), "springs")


@pytest.mark.parametrize("degrees", [-40, -25, 25, 55])
@pytest.mark.parametrize("by", ["cover", "ground_level", "plan", "ground"])
def test_a_pipe_along_a_hillside_has_the_springs_of_level_ground(degrees, by):
    run, rise = 100 * cos(radians(degrees)), 100 * sin(radians(degrees))
    surface = readings((0, 2), (100, rise + 2))
    route = {
        "cover": {"cover": "1.75 m"},
        "ground_level": {"ground_level": surface},
        "plan": {"ground_level": readings((0, 2), (run, rise + 2)), "chainage": "plan"},
        "ground": {},
    }[by]
    tables = line((0, 0), (run, rise), **route)
    if by == "ground":
        layer = NEN_SAND | {"name": "sand", "top": surface}
        tables |= {"soil": [{"model": "ala"}], "ground": {"layer": [layer]}}
    assert used(tables, 50) == approx(LEVEL, rel=1e-4)
    assert shown(tables)["uplift"] == approx([LEVEL[UPLIFT]], rel=1e-4)


@pytest.mark.parametrize("way", [1, -1])
def test_a_pipe_that_dives_under_level_ground_leans_on_the_lateral_spring(way):
    tables = line(*[(0, -1), (4 * cos(radians(30)), -3)][::way], ground_level="0 m")
    expected = {side: 0.75 * LEVEL[side] + 0.25 * LEVEL[LATERAL] for side in LEVEL}
    # The springs are linear between samples 5 % of the depth apart.
    assert used(tables, 2) == approx(expected, rel=2e-3)
    table = shown(tables)
    assert np.interp(2, table["from"], table["uplift"]) == approx(expected[UPLIFT], rel=2e-3)
    assert table["θ"] == approx([radians(30)] * len(table["θ"]), rel=1e-5)


@pytest.mark.parametrize("route", [{"cover": "1.75 m"}, {"ground_level": readings((0, 0), (4, 0.5))}])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("off_plumb", [0, 1e-3])
def test_a_riser_has_the_lateral_spring_all_round(route, way, off_plumb):
    found = used(line(*[(0, -5), (off_plumb, -1)][::way], **route), 2)
    assert found[UPLIFT] == approx(found[LATERAL], rel=1e-4) == found[BEARING]


def test_a_level_pipe_under_a_bank_still_lifts_its_cover():
    tables = line((0, -2), (4, -2), ground_level=readings((0, -1), (2, 0), (4, 1)))
    assert used(tables, 2) == approx(LEVEL, rel=1e-4)


def test_a_hump_on_a_hillside_buckles_as_on_level_ground():
    results = analyse(case_from_data(stored("hillside_uplift")))
    # 32°/44° · 2.782 · 18 kN/m³ · 0.6096 m · 0.2191 m
    assert results.stage().stations["uplift_capacity"] == approx(4864, rel=2e-4)
    assert results.status != "pass"


def clay(name, top, strength, **more):
    return NEN_CLAY | {"name": name, "top": f"{top} m", "undrained_strength": f"{strength} kPa", **more}


def sand(name, top, angle):
    return NEN_SAND | {"name": name, "top": f"{top} m", "friction_angle": f"{angle} deg"}


def test_stiff_clay_at_the_axis_does_not_hold_the_pipe_down():
    assert shown(stored("uplift_in_layers"))["uplift"] == approx([2 * 8e3 * 1.35])


@pytest.mark.parametrize(
    ("layers", "expected"),
    [
        # 2 H c, with c the mean down to the crown at −1.75 m, or to the axis at −2 m if that is less.
        ([clay("soft", 0, 10), clay("stiff", -1, 80)], 4 * (10 + 0.75 * 80) / 1.75),
        ([clay("crust", 0, 40), clay("soft", -0.2, 20)], 4 * (0.2 * 40 + 1.8 * 20) / 2),
        # Soft clay flows round the pipe at 10 c D.
        ([clay("crust", 0, 100), clay("soft", -1, 10)], 10 * 10 * 0.5),
        # c_u grows from 10 kPa by 10 kPa a metre.
        ([clay("clay", 0, 10, undrained_strength_bottom="40 kPa"), sand("sand", -3, 30)], 4 * 18.75),
        # (φ/44°) γ H², where the top metre has (1/1.75)² of the friction.
        ([sand("loose", 0, 25), sand("dense", -1, 40)], (40 - 15 / 1.75**2) / 44 * 72),
        ([sand("dense", 0, 40), sand("loose", -1, 25)], (25 + 15 / 4) / 44 * 72),
        # Sand over clay of the same weight: each shears on its own part of the planes.
        (
            [sand("sand", 0, 30), clay("clay", -1, 30, unit_weight="18 kN/m3")],
            4 * 30 * 0.75 / 1.75 + 30 / 44 * 72 / 1.75**2,
        ),
        ([sand("one", 0, 30), sand("the same", -1, 30)], 30 / 44 * 72),
    ],
)
def test_ala_uplift_comes_from_the_whole_cover(layers, expected):
    assert values(AlaSoil(), ground=Ground(layer=layers))["uplift_resistance"] == approx(1e3 * expected)


def test_layered_uplift_says_that_it_is_derived():
    for layers, basis in (([clay("a", 0, 10), clay("b", -1, 80)], "unverified"), ([clay("a", 0, 10)], "")):
        found = derive(AlaSoil(), ground=Ground(layer=layers)).values
        assert [value.basis for value in found if value.name == "uplift_resistance"] == [basis]


@pytest.mark.parametrize("installation", ["trench", "bore"])
def test_nen_uplift_gains_nothing_from_a_strong_layer_at_the_axis(installation):
    ground = Ground(layer=[clay("soft", 0, 20), clay("stiff", -1.9, 200)])
    neutral = 17e3 * (1.75 + 0.1073 * 0.5)
    found = values(NenSoil(installation=installation), ground=ground)["uplift_resistance"]
    assert found == approx(neutral * 2.05 * 0.5, rel=1e-4)


def test_a_passive_load_that_the_clay_cannot_give_warns():
    # q_p − q_n = 32.2 kPa, against 2 (H/D) c_u = 8 c_u.
    weak, enough = (NenSoil(**NEN_CLAY | {"undrained_strength": f"{c} kPa"}) for c in (3.9, 4.1))
    assert "marston_factor" in warnings(weak) and not warnings(enough)


@pytest.mark.parametrize("given", [{}, {"friction_angle": "29.9 deg"}, {"type": "dense_sand"}])
def test_sand_is_loose_unless_it_is_said_to_be_compacted(given):
    tables = stored("sand_taken_as_compacted")
    tables["soil"][0] |= given
    loose = checked(tables).values
    # The passive load: 18 (1.2 + 0.1073 · 0.61)(1 + 0.3 · 1.2/0.61) kPa.
    assert (loose["soil_1_shrinkage"], loose["soil_1_top_load"]) == approx((0.075, 36_221), rel=1e-4)
    tables["soil"][0]["compacted"] = True
    assert checked(tables).values["soil_1_shrinkage"] == 0.02


def test_the_sand_of_a_crossing_too():
    tables = example("road_crossing")
    del tables["soil"]["shrinkage"]
    assert checked(tables).values["shrinkage"] == 0.075
    tables["soil"]["compacted"] = True
    assert checked(tables).values["shrinkage"] == 0.02
    tables["soil"]["type"] = "soft_clay"
    with pytest.raises(CaseError, match="counts only in sand"):
        checked(tables)


def test_compaction_is_never_dropped_in_silence():
    assert "counts only in sand" in warnings(NenSoil(**NEN_CLAY, compacted=True))
    with pytest.raises(CaseError, match="no use for compacted"):
        NenSoil(**NEN_SAND, installation="bore", compacted=True)


def hillside(cover, degrees=25, back=False):
    points = [(0, 0), (40 * cos(radians(degrees)), 40 * sin(radians(degrees)))]
    if back:
        points, cover = points[::-1], [(40 - at, value) for at, value in cover[::-1]]
    return line(*points, cover=readings(*cover))


@pytest.mark.parametrize("seed", range(6))
def test_on_a_hillside_taking_soil_away_never_helps(seed):
    dice = np.random.default_rng(seed)
    at = 15 + np.cumsum(dice.uniform(0.05, 0.5, 30))
    cover = 1.75 - np.r_[0, dice.uniform(0, 0.3, 28), 0]
    rough, degrees = list(zip(at.tolist(), cover.tolist(), strict=True)), dice.uniform(15, 45)
    tables = hillside(rough, degrees)
    found = used(tables, at)[UPLIFT]
    table, back = shown(tables), shown(hillside(rough, degrees, back=True))
    # An element has one angle, and its rim of a hollow shares that of the flank: 1° is worth 0.06 %.
    assert max(*found, *table["uplift"]) <= LEVEL[UPLIFT] * (1 + 1e-3)
    # 0.3 m in four covers turns the ground by 3° at most, which gives under 1 % more than on the level.
    assert found == approx(used(hillside(rough, 0), at)[UPLIFT], rel=0.01)
    assert (min(table["uplift"]), max(table["θ"])) == approx((min(back["uplift"]), max(back["θ"])), rel=2e-3)


def test_the_warning_of_a_hillside_takes_in_its_rough_stretch():
    tables = hillside([(15 + n / 4, 1.75 - n % 2 / 5) for n in range(41)])
    tables["stage"] = [{"name": "hot", "temperature_change": "40 K"}]
    assert any("over 20° between 0 m and 40 m," in warning for warning in checked(tables).warnings)


def test_a_short_riser_between_level_runs_keeps_the_lateral_spring():
    tables = line((0, -4), (10, -4), (10, -1), (20, -1), cover=readings((0, 1.75), (23, 1.5)))
    for point in tables["route"]["points"][1:3]:
        point["radius"] = 0.75
    found = used(tables, 11.2)
    assert found[UPLIFT] == approx(found[LATERAL], rel=1e-4)
