"""Layered ground: its stresses by hand, and the springs that it gives beside those of one uniform soil."""

import pytest
from ground.sites import CLAY, NEN_CLAY, NEN_SAND, SAND, SPRINGS, derive, values, warnings
from pytest import approx

from pipebed.case.ground import Ground
from pipebed.case.soil import AlaSoil, NenSoil, SpringSoil
from pipebed.record.errors import CaseError


def line(*points):
    return [{"at": f"{at} m", "value": f"{level} m"} for at, level in points]


def layers(sand_top, clay_top, **more):
    return Ground(
        layer=[NEN_SAND | {"name": "sand", "top": sand_top}, NEN_CLAY | {"name": "clay", "top": clay_top}],
        **more,
    )


def test_effective_stress_through_layers_and_water():
    vertical = layers("0 m", "-3 m", water_level="-1 m", water_unit_weight="10 kN/m3").build().vertical(0)
    stresses = [vertical.effective_stress(level) for level in (1, -1, -3, -5)]
    assert stresses == approx([0, 18e3, 38e3, 52e3])
    assert vertical.pore_pressure(-5) == approx(40e3)


def test_a_ditch_cuts_through_a_layer():
    ground = layers(line((10, 0), (20, -2), (30, 0)), "-1 m", water_level=line((0, -0.5), (50, -1)))
    assert ground.chainages() == approx((0, 10, 15, 20, 25, 30, 50))
    (only,) = ground.build().vertical(20).layers
    assert (only.soil.name, only.top) == ("clay", -2)


def test_strength_and_modulus_vary_within_a_layer():
    clay = NEN_CLAY | {"name": "clay", "top": "0 m", "undrained_strength_bottom": "90 kPa"}
    vertical = Ground(layer=[clay], bottom="-10 m").build().vertical(0)
    assert [vertical.soil_at(z).undrained_strength for z in (0, -5, -20)] == approx([50e3, 70e3, 90e3])
    assert vertical.mean(lambda soil: soil.undrained_strength, 0, -5) == approx(60e3)
    assert vertical.with_surface(-5).soil_at(-7.5).undrained_strength == approx(80e3)
    with pytest.raises(CaseError, match="bottom"):
        Ground(layer=[clay])


def test_depths_given_for_levels_are_refused():
    with pytest.raises(CaseError, match="not as a depth"):
        layers("0 m", "3 m")


def test_ala_springs_follow_the_layer_at_the_pipe():
    ground = layers("0 m", line((0, -5), (100, 0)))
    assert derive(AlaSoil(), ground=ground).bed == derive(AlaSoil(**SAND)).bed
    assert derive(AlaSoil(), ground=ground, chainage=100).bed == derive(AlaSoil(**CLAY)).bed
    on_clay = values(AlaSoil(), ground=ground, chainage=58)
    assert (on_clay["layer"], on_clay["layer_below"], on_clay["N_q"]) == ("sand", "clay", approx(1))


@pytest.mark.parametrize("zone", [AlaSoil(), AlaSoil(**SAND), NenSoil(), SpringSoil(**SPRINGS)])
def test_the_water_table_may_stand_in_route_or_ground(zone):
    dry, wet = layers("0 m", "-9 m"), layers("0 m", "-9 m", water_level="-1 m")
    assert (
        derive(zone, ground=wet).bed == derive(zone, ground=dry, water=1).bed != derive(zone, ground=dry).bed
    )
    assert "different water tables" in warnings(zone, ground=wet, water=0)


def test_the_routes_surface_goes_before_the_grounds():
    for top in ("2 m", "-1 m"):
        derived = derive(AlaSoil(), ground=layers(top, "-9 m"))
        assert derived.bed == derive(AlaSoil(**SAND)).bed
        assert "same datum" in derived.warnings[0]


def test_a_zone_without_soil_needs_ground():
    with pytest.raises(CaseError, match=r"no \[ground\]"):
        derive(NenSoil())
