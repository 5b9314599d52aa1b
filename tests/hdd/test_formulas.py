"""How the formulas of a drilled crossing by NEN 3650 respond to their input. test_limits.py works each of
them out again."""

from functools import cache
from math import exp, pi, radians

import numpy as np
import pytest
from hdd.crossings import PE, case, checks, column, run, terms

from pipebed.kinds.hdd.case import HddFactors
from pipebed.kinds.hdd.study import preview
from pipebed.record.errors import CaseError

LIMITS = ("hot_yield_strength", "plastic_zone", "deflection_limit", "piggability_limit")


@pytest.fixture(scope="module")
def steel():
    return run()


@cache
def on_few_stations():
    """For tests that have the fixture `few_stations`."""
    return run()


@pytest.mark.parametrize(
    "factor", [key for key in HddFactors.model_fields if key not in (*LIMITS, "settlement")]
)
def test_a_greater_factor_raises_some_utilisation_and_lowers_none(few_stations, factor):
    raised = run(**{f"factors__{factor}": 3.5})
    change = [
        after.utilisation - before.utilisation
        for before, after in zip(on_few_stations().checks, raised.checks, strict=True)
    ]
    assert min(change) >= -1e-12
    assert max(change) > 0


def test_the_radius_factor_multiplies_the_bending_stress(steel):
    expected = 1.15 * 1.1 * 1.1 * 210e9 * 0.3239 / (2 * 450)
    assert terms(checks(steel)["1b.maxima"])["σ_b"] == pytest.approx(expected)


@pytest.mark.parametrize("change", [-40, 0, 15, 80])
def test_temperature_never_relieves_combination_4(few_stations, change):
    cold, changed = (checks(run(service__temperature_change=f"{one} K"))["4.maxima"] for one in (0, change))
    assert changed.demand >= cold.demand
    assert (changed.demand > cold.demand) == (change != 0)


def test_no_station_exceeds_the_routes_maxima(steel):
    found = checks(steel)
    for key in ("1b", "3", "4", "deflection"):
        assert found[f"{key}.stations"].demand < found[f"{key}.maxima"].demand
    assert not [key for key in checks(run(analysis__route_maxima=False)) if key.endswith("maxima")]


def test_stations_find_what_lies_between_the_verticals():
    results = run(analysis__verticals=["5 m"])
    found = checks(results)
    assert found["3.stations"].demand > found["3.maxima"].demand
    assert found["3.maxima"].title.endswith("(maxima of the verticals)")
    assert sum("greatest between the verticals" in warning for warning in results.warnings) == 2
    own = run(analysis__route_maxima=False).values["smallest_radius"]
    assert results.values["smallest_radius"] == pytest.approx(own)


def test_without_wall_friction_the_pull_passes_from_the_rollers_to_the_fluid():
    results = run(pullback__wall_friction=0)
    length, weight = results.values["bore_length"], results.values["pipe_weight"]
    assert weight == pytest.approx(9.80665 * pi * (7850 * 0.3168 * 0.0071 + 950 * 0.3269 * 0.003))
    assert column(results, "path", "pull")[[-1, 0]] == pytest.approx(
        [0.1 * weight * length, pi * 0.3299 * 50 * length]
    )


def test_a_limp_weightless_pipe_follows_the_capstan_law():
    # All that is left is the rollers' drag, which runs out as the pipe goes in, times exp(f ψ).
    results = run(
        pipe__material={"grade": "L360", "young_modulus": "1 MPa", "tangent_modulus": "0 MPa"},
        pullback__fluid_friction="0 Pa",
        pullback__ballast="50.914 %",
    )
    at, pull = (column(results, "path", name)[::-1] for name in ("chainage", "pull"))
    drag, turn, length = 0.1 * results.values["pipe_weight"], 0.2 * radians(10), at[1] - at[2]
    expected = pull[1] * exp(turn) - drag * length * (exp(turn) - 1) / turn
    assert pull[2] == pytest.approx(expected, rel=1e-3)


def test_the_pull_is_the_same_from_either_end_of_a_mirrored_crossing(few_stations):
    ends = [
        {"level": "1 m", "angle": "12 deg", "radius": "450 m"},
        {"level": "1.5 m", "angle": "10 deg", "radius": "300 m"},
    ]
    forth, back = (
        run(
            bore__entry=first | {"x": "0 m"},
            bore__exit=last | {"x": "320 m"},
            bore__bend=[{"x": x, "y": "8 m", "radius": "900 m"}],
            pullback__pipe_enters_at=end,
            overrides__factored_subgrade_modulus="90000 kN/m3",
        )
        for (first, last), x, end in ((ends, "100 m", "entry"), (ends[::-1], "220 m", "exit"))
    )
    assert column(forth, "path", "pull") == pytest.approx(column(back, "path", "pull")[::-1])


def test_the_best_ballast_makes_the_pipe_weightless_and_no_other_pulls_less(few_stations):
    steel = on_few_stations()
    best = steel.values["best_ballast"]
    there = run(pullback__ballast=f"{100 * best} %").values
    assert there["net_uplift"] == pytest.approx(0, abs=1e-6)
    assert there["greatest_pull"] == pytest.approx(steel.values["pull_at_best_ballast"])
    for off in (-5, 5):
        assert run(pullback__ballast=f"{100 * best + off} %").values["greatest_pull"] > there["greatest_pull"]
    assert run(pipe__wall_thickness="25 mm").values["best_ballast"] == 0
    assert run(**PE).values["best_ballast"] == 1


@pytest.mark.parametrize("maxima", [True, False])
def test_the_smallest_radii_just_pass_when_the_crossing_is_drawn_with_them(maxima):
    values = run(analysis__route_maxima=maxima).values
    for share, passes in ((1.01, True), (0.99, False)):
        radius, rollers = (
            f"{share * values[key]} m" for key in ("smallest_radius", "smallest_roller_radius")
        )
        changes = {
            "bore__entry__radius": radius,
            "bore__exit__radius": radius,
            "pullback__roller_radius": rollers,
        }
        found = checks(run(analysis__route_maxima=maxima, **changes))
        assert found["1b.maxima" if maxima else "1b.stations"].passed == passes
        assert found["1a"].passed == passes


def test_overrides_are_used_and_marked(steel):
    results = run(overrides__greatest_pull=f"{steel.values['allowable_pull']} N")
    assert checks(results)["1b.maxima"].utilisation == pytest.approx(1, abs=1e-3)
    assert [value.name for value in results.derived if value.origin == "override"] == ["greatest_pull"]
    assert set(column(run(soil__factors__top_load="33 kPa"), "soil_loads", "reduced_load")) == {33e3}


@pytest.mark.parametrize(
    ("name", "given"), [("bore_length", "1 m"), ("least_radius", "0 m"), ("pull", "1 kN")]
)
def test_an_override_that_cannot_be_used_is_refused(name, given):
    with pytest.raises(CaseError, match="overrides"):
        run(overrides={name: given})


def test_an_arch_that_rests_on_cohesion_is_warned_of(steel):
    firm = run(ground__layer__1__cohesion="10 kPa")
    assert column(firm, "soil_loads", "reduced_load").min() < 100
    assert (len(firm.warnings), steel.warnings) == (1, ())
    assert "cohesion" in firm.warnings[0]


def test_polyethylene_by_hand():
    results = run(**PE)
    found, values = checks(results), results.values
    diameter, wall, radius = 0.315, 0.0286, 0.1432
    moment, area = 1.4 * 1.1, 2 * pi * radius * wall
    short, long = (moment * modulus * diameter / (2 * 450) for modulus in (975e6, 350e6))
    assert found["1b.maxima"].demand == pytest.approx(1.4 * values["greatest_pull"] / area + 0.65 * short)
    assert terms(found["3.maxima"])["σ_b"] == pytest.approx(long)
    hoop = 8e5 * radius / wall
    assert found["2.hoop"].demand == pytest.approx(hoop)
    assert terms(found["4.maxima"])["σ_x"] == pytest.approx(hoop / 2 + 1.6e-4 * 10 * 350e6 + 0.65 * long)
    # The coefficients of the standard's table, to three decimals.
    top, reaction = values["greatest_reduced_load"], values["long_term_bend_reaction"]
    ring = (0.138 * 1.65 * top + 0.083 * reaction) * diameter * radius / (wall**2 / 6)
    assert found["3.maxima"].demand == pytest.approx(0.65 * ring, rel=0.005)
    load = 0.089 * 1.65 * top - 0.095 * values["horizontal_load"] + 0.048 * reaction
    deflection = load * diameter * radius**3 / (350e6 * wall**3 / 12)
    assert found["deflection.maxima"].demand == pytest.approx(deflection, rel=0.01)
    collapse = 2 / (1 - 0.4**2) * (wall / (2 * radius)) ** 3
    limits = {"1a": 10e6, "1b.maxima": 10e6, "2.test": 10e6, "2.hoop": 8e6, "3.maxima": 8e6, "4.maxima": 8e6}
    limits |= {"implosion.pullback": 975e6 * collapse / 1.5, "implosion.service": 350e6 * collapse / 3}
    limits["deflection.maxima"] = 0.08 * diameter
    assert {key: found[key].limit for key in limits} == pytest.approx(limits)
    assert found["4.maxima"].basis == "from memory"


def test_each_modulus_of_polyethylene_acts_in_its_own_term(few_stations):
    usual, softer = (
        checks(run(**PE | {"pipe": PE["pipe"] | {"material": {"grade": "pe 100", **more}}}))
        for more in ({}, {"long_term_modulus": "175 MPa"})
    )
    assert softer["1b.maxima"] == usual["1b.maxima"]
    # Not quite twice, as the softer pipe presses less on the bends.
    assert 1.95 < softer["deflection.maxima"].demand / usual["deflection.maxima"].demand < 2


def test_grid_coordinates_and_us_units_change_nothing(steel):
    def feet(metres):
        return f"{metres / 0.3048!r} ft"

    moved = run(
        units="US",
        bore__entry={
            "x": feet(155e3),
            "y": feet(463e3),
            "level": feet(1),
            "angle": "12 deg",
            "radius": feet(450),
        },
        bore__exit={"x": "154808 m", "y": "463256 m", "level": "1.5 m", "angle": "10 deg", "radius": "450 m"},
        bore__entry_distance="0 ft",
    )
    assert [check.utilisation for check in moved.checks] == pytest.approx(
        [check.utilisation for check in steel.checks]
    )


def test_the_preview_has_the_soil_and_no_verdict(steel):
    shown = preview(case())
    assert not shown.checks
    assert np.array_equal(
        column(shown, "soil_loads", "reduced_load"), column(steel, "soil_loads", "reduced_load")
    )


@pytest.mark.parametrize(("deepest", "status"), [("10.099 mm", "pass"), ("10.101 mm", "fail")])
def test_a_settlement_that_bends_the_pipe_does_not_pass_without_the_beam(deepest, status):
    readings = [
        {"at": "0 m", "value": "10 mm"},
        {"at": "40 m", "value": deepest},
        {"at": "99 m", "value": "10 mm"},
    ]
    assert run(service__settlement=readings).status == status
