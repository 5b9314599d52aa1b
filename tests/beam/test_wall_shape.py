"""What the checks take from the shape of the wall is not less than the real pipe has."""

from math import sqrt

import numpy as np
import pytest
from beam.cases import AIR, FY, SAND, E, R, T, check, fault, pipe, point_load, run, straight
from laws.solid import D, bend_case, groups, steps_of, table

import pipebed
from pipebed.sections.laws.bulging import Bulging
from pipebed.sections.pipe import Material, Pipe


@pytest.mark.parametrize("closes", [True, False])
def test_a_yielding_bend_loses_its_diameter_no_later_than_the_solid_model(closes):
    """At the rotation where the solid model has lost 5 %. A closing bend is held to 2a, which is more."""
    rows = table("bends_plastic")
    rows = rows[rows[:, 4] != 0]
    solid = dict(groups(np.column_stack([rows[:, 1:4], rows[:, 5] > 0]), rows[:, 4:]))[
        0.0101667, 1.83, 0, closes
    ]
    lost = np.maximum(-solid[:, 2:].min(axis=1), np.abs(solid[:, 3] - solid[:, 2]) / 2)
    rotation, moment = (np.interp(0.05 * D, lost, column) for column in solid.T[:2])
    _, at, solved = steps_of(bend_case("tube", D / 60, 3 * D, 90, 0, moment))
    turned = np.abs(np.trapezoid(at["curvature_lateral"], solved.stations.chainage))
    assert turned[-1] > abs(rotation)
    assert 1.0 < np.interp(abs(rotation), turned, at["diameter_loss"].max(axis=1)) / (0.05 * D) < 1.15


def test_an_opening_bend_loses_more_than_2a():
    """The solid model's diameter across the bend changes by 73.8 mm for each MN·m, and 2a is 61.4. Its
    ovalisation is held to 10 %, and the ratio of the two to 5 %."""
    results = pipebed.analyse(bend_case("elastic", D / 60, 1.5 * D, 90, 0, -1e5))
    lost = check(results, "en1993.LS6").demand
    assert lost == pytest.approx(7.38e-3, rel=0.1)
    assert lost / (2 * results.stage().extremes["max_ovalisation"]) == pytest.approx(73.8 / 61.4, rel=0.05)


@pytest.mark.parametrize("law", ["elastic", "tube"])
@pytest.mark.parametrize("turn", [1, -1])
def test_earth_load_gets_no_credit_against_a_level_bend_that_closes(law, turn):
    """Closing makes the ring tall, and Q_d makes it wide. So against opening, Q_d adds."""
    points = [{"x": 0}, {"x": 8, "radius": 5}, {"x": 8, "y": 8 * turn}]
    route = {"unit": "m", "points": points, "cover": "1 m", "ends": ["fixed", "free"]}
    feeble = {"resistance": "1 N/m", "displacement": "1 m"}
    springs = dict.fromkeys(("axial", "lateral", "uplift", "bearing"), feeble)
    springs |= {"model": "springs", "unit_weight": "18 kN/m3"}

    def in_bend(soil, moment):
        at = run(route, soil, point_load(13.5, moment=(0, 0, moment * turn)), law=law).stage().stations
        return at["ovalisation"][at["bend_radius"] > 0].max()

    loaded = springs | {"direct_load": "20 kN/m"}
    by_earth = 0.102 * 20e3 * R**3 * 0.91 / (2 * E * T**3 / 12)
    # Annex A's term for Q_d is within 5 % of the tube's, and a bend's curvature changes it as much again.
    assert in_bend(loaded, 1.5e5) == pytest.approx(in_bend(AIR, 1.5e5), abs=0.15 * by_earth)
    assert in_bend(loaded, -1.5e5) == pytest.approx(in_bend(AIR, -1.5e5) + by_earth, abs=0.15 * by_earth)


@pytest.mark.parametrize("hoop", [0.0, 0.7])
def test_plastic_shortening_bulges_the_wall_by_the_flow_rule(hoop):
    """dε_y/dε_x = (2σ_y − σ_x)/(2σ_x − σ_y), with σ_x on von Mises' ellipse. Unloading takes none back."""
    along = (hoop - sqrt(4 - 3 * hoop**2)) / 2
    at_yield, bulging = (
        (along - hoop / 2) * FY / E,
        Bulging([Pipe(0.5, T, Material(E, 0.3, FY))], np.zeros(1, int)),
    )
    strain = np.array([[0.9 * at_yield], [at_yield - 0.004], [0.0]])
    grown, _ = bulging.follow(strain, 0 * strain, 0 * strain + hoop * FY * T / R, bulging.initial_state())
    expected = -0.004 * (2 * hoop - along) / (2 * along - hoop)
    assert grown[:, 0] == pytest.approx([0, expected, expected])


def test_fibres_do_not_hide_the_hoop_strain_of_a_hot_line_under_pressure():
    """The wall bulges where it yields in compression. The tube follows that in plane stress."""
    service = {"pressure": "105 bar", "temperature_change": "60 K"}
    route, codes = straight(100, cover="1.5 m"), {"codes": ["en1993"]}
    fibre, tube = (
        run(route, SAND, service, fault(50, 0, 0.16, 0), law=law, checks=codes) for law in ("fibre", "tube")
    )
    assert [one.id for one in fibre.checks if not one.passed] == ["en1993.LS2"]
    assert check(fibre, "en1993.LS2").demand == pytest.approx(check(tube, "en1993.LS2").demand, rel=0.05)


@pytest.mark.parametrize(
    ("law", "bar", "offset", "warns"),
    [
        ("annex_a", 125, 0.215, True),
        ("annex_a", 125, 0.16, False),  # it yields, far from the limit
        ("annex_a", 20, 0.35, False),  # near the limit, but the strain along the pipe governs
        ("fibre", 125, 0.215, False),
    ],
)
def test_no_law_hides_a_bulge_that_fails_the_wall(law, bar, offset, warns):
    service = {"pressure": f"{bar} bar", "temperature_change": "10 K"}
    route, codes = straight(100, cover="1.5 m"), {"codes": ["en1993"]}
    results = run(route, SAND, service, fault(50, 0, offset, 0), law=law, checks=codes)
    strain = check(results, "en1993.LS2")
    assert strain.passed == ((bar, offset) != (125, 0.215))
    assert ("with fibres" in (strain.combination or "")) == warns
    assert ['law = "fibre"' in said for said in results.warnings if "bulges" in said] == [True] * warns


@pytest.mark.parametrize(("cover", "pressure"), [(9, 0), (3, -0.95)])
def test_a_tube_that_earth_load_flattens_stops_for_that_reason(cover, pressure):
    thin = pipe("tube") | {"wall_thickness": "4.2 mm"}
    results = run(straight(60, cover=f"{cover} m"), SAND, {"pressure": f"{pressure} bar"}, pipe=thin)
    assert results.stop.reason == "ring_failed"
