"""Bends, the spreading of a ring load, and the ovalisation that the checks see, in whole cases."""

import subprocess
import sys

import numpy as np
import pytest
from beam.cases import AIR, CASES, FY, SAND, R, T, check, fault, pipe, point_load, run, run_data, straight
from common import data
from laws.solid import D, bend_case, groups, table

import pipebed
from pipebed.case.ring_tables import RingAngles

YIELDING = ("annex_a", "fibre", "tube")


def cantilever(law, moment):
    """A 90° bend with h = 0.143."""
    points = [{"x": 0}, {"x": 8, "radius": 1.83}, {"x": 8, "y": 8}]
    size = {"outside_diameter": "610 mm", "wall_thickness": "7.1 mm", "material": "L450", "law": law}
    route = {"unit": "m", "points": points, "cover": "0 m", "ends": ["fixed", "free"]}
    return run(route, AIR, point_load(15.2, moment=(0, 0, moment)), pipe=size, checks={"codes": ["en1993"]})


@pytest.mark.parametrize("law", ["elastic", *YIELDING])
def test_a_bend_has_von_karmans_ovalisation(law):
    """a = (4/3) r R (k − 1) M/EI is 6.1 mm, and 1.8/h^⅔ gives a hoop strain of 0.14 %. Both are linear
    and for a thin wall: the solid model's inner face has 11 % more, and closing adds 5 % here."""
    at = cantilever(law, 100e3).stage().stations
    assert at["ovalisation"].max() == pytest.approx(6.1e-3, rel=0.03 if law == "elastic" else 0.08)
    assert at["hoop_strain"].max() == pytest.approx(1.11 * 0.0014, rel=0.08)
    assert at["ovalisation"][at["bend_radius"] == 0].max() < 1e-4


@pytest.mark.parametrize("law", ["elastic", "annex_a"])
def test_a_closing_bend_fails_on_its_ovalisation(law):
    """Elastically alone, 2a is 32.6 mm against a limit of 30.5."""
    results = cantilever(law, 265e3)
    deflection = check(results, "en1993.LS6")
    assert not deflection.passed
    if law == "elastic":
        assert deflection.demand == pytest.approx(32.6e-3, rel=0.02)
    else:
        assert results.stop.reason == "section_spent"
        assert 6.17 < results.stop.chainage < 9.05
        assert "longer radius" in results.stop.message and "Annex A" not in results.stop.message


def test_a_bend_is_the_same_in_either_plane_and_under_every_yielding_law():
    found = [
        pipebed.analyse(bend_case(law, D / 60, 3 * D, 45, 0.3, 6e5, upright)).stage().extremes
        for law, upright in zip(YIELDING, (False, True, True), strict=True)
    ]
    for other in found[1:]:
        for key in ("max_ovalisation", "max_strain", "min_strain"):
            assert other[key] == pytest.approx(found[0][key], rel=1e-3)


def test_the_tangents_hold_a_short_elastic_bend_round():
    """An endless bend would ovalise up to 3.3 times as much. Vlasov's theory errs on the safe side of the
    solid model, and 1.35 is a regression bound."""
    rows = table("other_bends")
    rows = rows[
        (rows[:, 3] <= 45) & (rows[:, 3] >= 10) & (rows[:, 2] < 4) & (rows[:, 4] == 0) & (rows[:, 6] > 0)
    ]
    for shape, solid in groups(rows[:, 1:4], rows[:, 6:]):
        moment, in_plane, across = solid[0]
        ours = pipebed.analyse(bend_case("elastic", *shape, 0, moment)).stage().extremes["max_ovalisation"]
        assert 1.0 < ours / ((across - in_plane) / 4) < 1.35


def corner(*bends, **more):
    points = [{"x": 0}, *bends, {"x": 8, "y": 8}]
    return {"unit": "m", "points": points, "cover": "0 m", "ends": ["fixed", "free"], **more}


def test_bends_back_to_back_or_a_thinner_neighbour_are_not_tangents():
    def ovalisation(route, **size):
        load = point_load(14, moment=(0, 0, 5e4))
        return run(route, AIR, load, pipe=pipe() | size).stage().extremes["max_ovalisation"]

    cut = 1.5 - 1.5 * np.tan(np.pi / 8) - 1e-9
    halves = corner({"x": 8 - cut, "radius": 1.5}, {"x": 8, "y": cut, "radius": 1.5})
    assert ovalisation(halves) == pytest.approx(ovalisation(corner({"x": 8, "radius": 1.5})), rel=1e-3)
    short = corner(points=[{"x": 0}, {"x": 7, "radius": 1.5}, {"x": 15, "y": 2}])
    thinner = [{"from": "0 m", "to": "6 m", "wall_thickness": "9 mm"}]
    assert ovalisation(short, section=thinner) > 1.5 * ovalisation(short)


def test_a_buried_bend_is_as_flexible_as_a_tube_as_with_its_factor():
    """B31's k = 1.65/h is within a tenth of von Kármán's, and the soil takes most of that difference."""
    hot = data(CASES / "hot_bend.toml")
    hot["stage"][0]["temperature_change"] = "30 K"
    found = [
        run_data(hot | {"pipe": hot["pipe"] | {"law": law}}).stage().extremes for law in ("elastic", "fibre")
    ]
    for key in ("max_moment", "max_displacement", "max_ovalisation"):
        assert found[1][key] == pytest.approx(found[0][key], rel=0.12)


def test_a_field_bend_is_named_and_warns():
    def results(**bend):
        return run(corner({"x": 8, **bend}), AIR, point_load(12, moment=(0, 0, 5e4)))

    factory, field = results(radius=6), results(radius=6, bend="field")
    assert field.stage().extremes == factory.stage().extremes
    assert [one for one in field.warnings if "field bend" in one and "overstates" in one]
    assert not [one for one in factory.warnings if "overstates" in one]
    assert next(one for one in field.tables if one.name == "bends").columns[0].cells == ("field",)
    with pytest.raises(pipebed.CaseError, match=r"(?s)points\[2\].*A field bend needs its radius"):
        results(bend="field")


@pytest.mark.parametrize("law", ["fibre", "tube"])
def test_a_straight_pipe_that_yields_in_compression_stays_round(law):
    """(A-43) and (A-44) give 0.01 mm under this cover, to one digit."""
    size = {"outside_diameter": "76.1 mm", "wall_thickness": "2.9 mm", "material": "P235", "law": law}
    size |= {"coating": {"type": "polyethylene", "thickness": "32 mm", "density": "150 kg/m3"}}
    stages = {"pressure": "16 bar", "temperature_change": "120 K"}, {"temperature_change": "0 K"}
    results = run(straight(100, cover="0.8 m"), SAND, *stages, pipe=size, weight=True)
    assert (results.status, results.warnings) == ("pass", ())
    assert results.stages[0].extremes["max_ovalisation"] == pytest.approx(1e-5, abs=6e-6)
    assert results.stages[0].stations["ovalisation_solved"].all()


def test_where_annex_a_has_no_solution_the_check_gives_the_overload():
    """With no curvature and no pressure, A.2.4(6) ends at k_md Q_d r (1 + a/r) = m_p."""
    found, k_md = [], RingAngles().build().k_md
    for load in (300, 450):
        results = run(straight(20), SAND | {"direct_load": f"{load} kN/m"}, {}, law="fibre")
        at, failed = results.stage().stations, check(results, "en1993.LS3.ovalisation")
        assert not failed.passed and "no solution" in failed.title
        assert [one for one in results.warnings if 'law = "tube"' in one]
        carried, a = 1e3 * load / at["ring_overload"].max(), at["ovalisation"].max()
        assert k_md * carried * R * (1 + a / R) == pytest.approx(FY * T**2 / 4, rel=0.01)
        found.append((carried, a))
    assert found[0] == pytest.approx(found[1], rel=3e-3)


def test_annex_a_at_its_peak_names_the_tube_which_goes_further():
    annex = run(straight(100), SAND, fault(50, 0.3, 1.5, 0), law="annex_a")
    assert annex.stop.reason == "section_spent" and 'law = "tube"' in annex.stop.message
    further = 1.5 * annex.stop.share
    assert run(straight(100), SAND, fault(50, 0.3 * further, 1.5 * further, 0), law="tube").stop is None


@pytest.mark.parametrize("law", ["annex_a", "tube"])
def test_a_short_peak_of_the_reaction_spreads(law):
    """A thin pipe over the edge of a step in stiff ground."""
    size, dense = pipe(law) | {"wall_thickness": "6 mm"}, SAND | {"friction_angle": "42 deg"}
    spread, plain = (
        run(straight(60, cover="1.5 m"), dense, fault(30, 0, 0, -0.02), pipe=size, analysis=analysis)
        for analysis in ({}, {"spread_ring_load": False})
    )
    assert plain.stop.reason == "ring_failed" and spread.stop is None
    at = spread.stage().stations
    assert at["ring_load"].max() < 0.6 * at["indirect_load"].max()
    assert np.all(at["ring_load"] <= at["indirect_load"])
    assert [one for one in spread.warnings if "spread_ring_load = false" in one]
    assert np.array_equal(*(plain.stage().stations[name] for name in ("ring_load", "indirect_load")))


def test_a_long_load_or_a_small_one_is_not_lowered():
    line = {"line_load": [{"from": "10 m", "to": "50 m", "load": ["0 kN/m", "0 kN/m", "-200 kN/m"]}]}
    at = run(straight(60), SAND, line).stage().stations
    assert at["ring_load"].max() == pytest.approx(at["indirect_load"].max(), rel=0.02)
    results = run(straight(60), SAND, fault(30, 0, 0, -0.005))
    assert np.array_equal(*(results.stage().stations[name] for name in ("ring_load", "indirect_load")))
    assert not [one for one in results.warnings if "spreads" in one]


def test_a_case_without_bends_does_not_load_the_tube():
    code = f"import pipebed, sys; pipebed.analyse(pipebed.load_case({str(CASES / 'tunnel.toml')!r}))"
    code += "; sys.exit(any('ovalising' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
