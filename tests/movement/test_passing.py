"""A face or a wave that passes is judged at its worst for every place; and capacity in a cause's terms."""

from math import pi

import numpy as np
import pytest
from beam.cases import AIR, AREA, EI, SAND, E, case, check, linear_soil, run, straight
from common import used
from movement.moves import COARSE, FILL, PIT, TUNNEL, WAVE, analysed, layers, moving, on_springs, stored

import pipebed

K, AXIAL = 2e6, 1e6
ALONG = TUNNEL | {"angle": "0 deg", "face": "passing"}
# The greatest force in an endless bar on linear springs.
WAVE_FORCE = E * AREA * 0.002 / (1 + E * AREA * (2 * pi / 100) ** 2 / AXIAL)


def envelope(results):
    greatest, least = next(chart for chart in results.charts if chart.name.endswith("passage")).series
    return greatest.y, least.y


def test_friction_bounds_the_force_of_a_wave_everywhere():
    """t_u λ/4 = 479 kN. The springs' elastic range takes 1.3 % off that, and the phases' spacing a little."""
    results = analysed(stored("seismic_wave"))
    extremes, (greatest, least) = results.stages[0].extremes, envelope(results)
    assert extremes["max_effective_axial_force"] == pytest.approx(479e3, rel=0.02)
    assert extremes["min_effective_axial_force"] == pytest.approx(-479e3, rel=0.02)
    assert np.r_[greatest, -least] == pytest.approx(479e3 / 1970e6, rel=0.03)
    assert (results.status, results.warnings) == ("pass", ())


def test_a_wave_strains_each_leg_and_leaves_nothing_behind():
    legs = straight(0) | {"points": [{"x": 0}, {"x": 250}, {"x": 250, "y": 300}]}
    results = run(legs, linear_soil(K, AXIAL), moving(WAVE), {})
    greatest, _ = envelope(results)
    assert greatest[[0, -1]] == pytest.approx(WAVE_FORCE / (E * AREA), rel=0.02)
    assert results.stages[1].extremes["max_displacement"] == 0


def test_an_anchor_gets_its_greatest_load_of_all_positions():
    """It stays, while the pipe far off moves by u: each side pulls with √(k EA) u."""
    anchor = [{"at": "237 m", "type": "anchor", "follows_ground": False}]
    results = run(straight(400), linear_soil(K, AXIAL), moving(WAVE), support=anchor)
    pull = 2 * np.sqrt(AXIAL * E * AREA) * WAVE_FORCE / (E * AREA) * 100 / (2 * pi)
    assert results.stages[0].extremes["max_support_force"] == pytest.approx(pull, rel=0.02)


def test_a_wave_compresses_each_span_as_a_column():
    def column(*spans):
        zones = [AIR | {"from": f"{start} m", "to": f"{end} m"} for start, end in spans]
        return check(
            run(straight(300), [SAND, *zones], moving(WAVE | {"wavelength": "300 m"})), "en1993.LS3.column"
        )

    alone, among = column((200, 235)), column((40, 44), (200, 235))
    assert 200 < among.chainage < 235
    assert among.utilisation == pytest.approx(alone.utilisation, rel=0.02)


def test_a_face_along_the_pipe_bends_every_place_as_by_fourier():
    """The finished trough does not bend that pipe at all."""
    x = np.linspace(-400, 400, 8192, endpoint=False)
    slope = 0.01253 * np.exp(-(x**2) / 162) / (np.sqrt(2 * pi) * 9)
    bending = np.abs(np.cumsum(on_springs(x, slope, 4, EI, K)) * (x[1] - x[0])).max()
    assert bending == pytest.approx(0.242 * 0.01253 / 81, rel=0.05)  # nearly the ground's own
    stretching = np.abs(on_springs(x, 0.0025 * np.exp(-(x**2) / 162), 2, E * AREA, AXIAL)).max()
    results = run(straight(120), linear_soil(K, AXIAL), moving(ALONG))
    extremes, (greatest, _) = results.stages[0].extremes, envelope(results)
    assert extremes["max_moment"] == pytest.approx(EI * bending, rel=0.02)
    assert extremes["max_effective_axial_force"] == pytest.approx(E * AREA * stretching, rel=0.02)
    assert greatest == pytest.approx(greatest.max(), rel=0.02)
    assert results.stages[0].stations["displacement_z"] == pytest.approx(-0.01253, abs=1e-5)


@pytest.mark.parametrize("movement", [WAVE, ALONG])
def test_the_partial_factor_acts_on_every_position(movement):
    def force(**tables):
        results = run(straight(60), linear_soil(K, AXIAL), moving(movement), analysis=COARSE, **tables)
        return results.stages[0].envelope["max_effective_axial_force"]

    assert force(combinations={"movement_factor": 1.3, "soil": ["mean"]}) == pytest.approx(
        1.3 * force(), 0.01
    )


@pytest.mark.parametrize("movement", [WAVE, ALONG])
def test_the_other_loads_of_the_stage_are_all_there_while_it_passes(movement):
    loads = {"pressure": "60 bar", "temperature_change": "30 K"}
    weak = {"section": [{"from": "5 m", "to": "8 m", "wall_thickness": "7 mm"}]}

    def judged(*stages, **analysis):
        table = pipebed.case_data(case(straight(60), SAND, *stages, analysis=COARSE | analysis))
        table["pipe"] |= weak
        return used(analysed(table))

    together = judged(moving(movement, **loads))
    assert together == pytest.approx(judged(loads, moving(movement)), rel=0.01, abs=1e-3)
    assert together == pytest.approx(judged(moving(movement, **loads), max_step=1), rel=0.01, abs=1e-3)


@pytest.mark.parametrize(
    ("movement", "key", "unit"),
    [
        (TUNNEL | {"depth": "9 m"}, "volume_loss", "m/m"),
        (TUNNEL | {"depth": "9 m", "face": "passing"}, "volume_loss", "m/m"),
        (FILL, "pressure", "Pa"),
        (PIT | {"depth": "5 m", "offset": "12 m"}, "settlement", "m"),
        (WAVE, "peak_velocity", "m/s"),
    ],
)
def test_capacity_is_the_size_of_the_cause_at_which_a_run_first_fails(movement, key, unit):
    soil = linear_soil(K, 2e7) if movement is WAVE else SAND
    length, mesh = (10, COARSE) if movement is WAVE else (120, {})

    def given(**size):
        stages = {"pressure": "110 bar"}, moving(movement | size)
        return case(
            straight(length), soil, *stages, ground=layers(), checks={"codes": ["en1993"]}, analysis=mesh
        )

    greatest = pipebed.capacity(given(), up_to=None if movement is not WAVE else "0.6 m/s").values[
        f"greatest_{key}"
    ]
    verdicts = [
        pipebed.analyse(given(**{key: f"{share * greatest} {unit}"})).status for share in (0.98, 1.03)
    ]
    assert verdicts == ["pass", "fail"]


def test_what_a_face_leaves_beyond_the_route_is_held_against_the_whole_passage():
    results = run(straight(60), SAND, moving(ALONG | {"volume_loss": "6 %"}))
    assert "analysis.length" not in used(results)
