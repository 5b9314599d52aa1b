"""The soil models as a beam case uses them."""

import pytest
from common import at
from ground.sites import CLAY, NEN_CLAY, NEN_SAND, PIPE, SAND, SPRINGS, derive
from pytest import approx

from pipebed import analyse
from pipebed.api.load import case_from_data
from pipebed.case.soil import AlaSoil, NenSoil, SpringSoil
from pipebed.soil.models.base import DIRECTIONS

PIPE_TABLE = {
    "outside_diameter": "500 mm",
    "wall_thickness": "10 mm",
    "material": "X60",
    "coating": {"type": "concrete"},
}
STEP = {
    "name": "step",
    "ground": [{"shape": "fault", "at": "100 m", "displacement": ["0 m", "30 mm", "-30 mm"]}],
}
ZONES = [
    {"model": "springs", **SPRINGS},
    {"model": "ala", **SAND},
    {"model": "nen3650", **NEN_CLAY, "backfill": NEN_SAND},
    {"model": "nen3650", "installation": "bore", **NEN_SAND},
]
MODELS = {"springs": SpringSoil, "ala": AlaSoil, "nen3650": NenSoil}


def run(soil, stage=STEP, route=None, **more):
    points = [{"x": 0, "z": -2}, {"x": 200, "z": -2}]
    case = {
        "pipe": PIPE_TABLE | {"law": "elastic"},
        "route": {"unit": "m", "points": points} | (route or {"cover": "1.75 m"}),
        "soil": soil,
        "stage": [stage],
    }
    results = analyse(case_from_data(case | more))
    assert results.stop is None
    return results


def ramp(first, last):
    return [{"at": "0 m", "value": f"{first} m"}, {"at": "200 m", "value": f"{last} m"}]


@pytest.mark.parametrize("zone", ZONES)
def test_a_pipe_sinks_by_its_weight_over_the_bearing_stiffness(zone):
    results = run([zone], {"name": "rest"})
    bed = derive(MODELS[zone["model"]](**zone)).bed
    assert at(results, "displacement_z", 100) == approx(-PIPE.weight / bed.bearing.stiffness, rel=1e-3)
    assert at(results, "direct_load", 100) == approx(bed.direct_load)


@pytest.mark.parametrize("zone", ZONES[1:3])
def test_derived_springs_act_as_the_same_springs_given(zone):
    bed = derive(MODELS[zone["model"]](**zone)).bed
    given = ZONES[0] | {
        name: {"resistance": f"{spring.resistance:.6f} N/m", "displacement": f"{spring.displacement:.9f} m"}
        for name in DIRECTIONS
        for spring in [getattr(bed, name)]
    }
    moments = [run([soil]).stage().extremes["max_moment"] for soil in (zone, given)]
    assert moments[0] == approx(moments[1], rel=1e-3)


def test_springs_follow_zones_cover_and_water():
    zones = [{"model": "ala", "to": "80 m", **SAND}, {"model": "nen3650", "from": "80 m", **NEN_SAND}]
    stations = run(zones, route={"cover": ramp(1, 3), "water_depth": ramp(3, -1)}).stage().stations
    for index in range(0, len(stations["chainage"]), 7):
        x = stations["chainage"][index]
        if abs(x - 80) > 1e-6:
            bed = derive(AlaSoil(**SAND) if x < 80 else NenSoil(**NEN_SAND), 1 + x / 100, 3 - x / 50).bed
            # Linear between samples 5 % of the depth apart; a step where the invert meets the water.
            expected = [getattr(bed, name).resistance for name in DIRECTIONS]
            assert [stations[f"{name}_capacity"][index] for name in DIRECTIONS] == approx(expected, rel=0.03)


def test_the_pipe_passes_from_one_layer_into_another():
    layers = [NEN_SAND | {"name": "sand", "top": "0 m"}, NEN_CLAY | {"name": "clay", "top": ramp(-4, 0)}]
    results = run([{"model": "ala"}], route={"ground_level": "0 m"}, ground={"layer": layers})
    sand, clay = derive(AlaSoil(**SAND)).bed, derive(AlaSoil(**CLAY)).bed
    # The boundary reaches the pipe at 87.5 m, and the surface at 200 m.
    assert at(results, "uplift_capacity", [87.5, 200]) == approx([sand.uplift[0], clay.uplift[0]])
    assert at(results, "lateral_capacity", [87.5, 112.5]) == approx([sand.lateral[0], clay.lateral[0]])


def test_the_water_of_the_ground_lifts_the_pipe():
    ground = {"layer": [NEN_SAND | {"name": "sand", "top": "0 m"}], "water_level": "0 m"}
    results = run([{"model": "nen3650"}], {"name": "rest"}, ground=ground)
    assert at(results, "soil_vertical", 100) == approx(PIPE.weight - 9806.65 * PIPE.outside_area, rel=1e-3)
