"""Movement from its cause, against worked values. `verification.ground_movement` has more."""

from itertools import product
from math import erf, pi

import numpy as np
import pytest
from beam.cases import AIR, SAND, D, case, run, straight
from common import used
from movement.moves import COARSE, FILL, MINE, PIT, TUNNEL, WAVE, analysed, layers, moving, stored
from scipy.integrate import quad

import pipebed
from pipebed.kinds.beam.build import build
from pipebed.sections.laws.choice import LAWS
from pipebed.soil.causes.base import Line
from pipebed.soil.causes.embankment import Fill
from pipebed.soil.compression import DAY, Bjerrum, CcCr, Koppejan, LoadStep
from pipebed.soil.movement import total


def ground(given, at, stage=-1):
    at = np.array(at, float)
    return total(build(given).model.stages[stage].ground, at, at)


@pytest.mark.parametrize(("angle", "along", "across"), [(90, 3.80, 0.0), (45, 2.69, 2.69), (135, 2.69, 2.69)])
def test_the_tunnel_worked_by_hand(angle, along, across):
    """The figures have three digits, and no node need lie at y = i."""
    results = analysed(stored("tunnel", angle=f"{angle} deg"))
    at = results.stages[0].stations
    assert -1e3 * at["ground_z"].min() == pytest.approx(12.53, abs=0.005)
    assert 1e3 * np.abs(at["ground_x"]).max() == pytest.approx(along, abs=0.015)
    assert 1e3 * np.abs(at["ground_y"]).max() == pytest.approx(across, abs=0.015)
    assert results.values["stage_1_ground_1_inflection"] == pytest.approx(9.0)
    # Towards the tunnel, whose line is (cos θ, sin θ) through 60 m.
    beyond = np.searchsorted(at["chainage"], 70)
    assert at["ground_x"][beyond] < 0
    assert at["ground_y"][beyond] * np.cos(np.radians(angle)) >= 0


def test_a_tunnel_is_met_wherever_the_route_crosses_it():
    hairpin = [{"x": 0}, {"x": 120, "radius": 5}, {"x": 120, "y": 40, "radius": 5}, {"x": 0, "y": 40}]
    given = case(straight(0) | {"points": hairpin}, SAND, moving(TUNNEL))
    there, back = ground(given, [60, build(given).model.axis.length - 60])
    assert back == pytest.approx(there, abs=1e-12)
    assert there[2] == pytest.approx(-0.01253, abs=1e-5)


def test_the_slopes_of_a_fill_add_their_integral():
    def stress(x, slope):
        return Fill(Line(np.zeros(2), 0.0), 80e3, 30.0, slope).stress(np.array([x]), np.array(25.0))[0]

    def slope(at, x):
        return 8e3 * (25 - at) * 2 / pi * 25**3 / ((at - x) ** 2 + 625) ** 2

    for x in (-35.0, -25.0, -5.0):
        slopes = sum(quad(slope, 15, 25, (side,))[0] for side in (x, -x))
        assert stress(x, 0.0) + slopes == pytest.approx(stress(x, 10.0), rel=1e-4)


@pytest.mark.parametrize(
    ("law", "load", "settlement"),
    [
        (CcCr(0.02, 0.2), 57.05e3, 0.280),
        (Bjerrum(0.02, 0.2, 0.01), 57.05e3, 0.440),
        (Bjerrum(0.02, 0.2, 0.01), 0.0, 0.070),
        (Koppejan(60, 300, 15, 100), 57.05e3, 0.366),
    ],
)
def test_four_metres_of_clay_as_one_slice_worked_by_hand(law, load, settlement):
    initial = np.array([30e3])
    strain = law.strain(initial, np.array([40e3]), [LoadStep(initial + load, 1e4 * DAY)])
    assert 4 * strain[0] == pytest.approx(settlement, abs=5e-4)


@pytest.mark.parametrize("angle", [90, 40])
def test_an_embankment_settles_as_the_integral_over_its_layers(angle):
    def strain(depth, y):
        def load(at):
            return (
                np.interp(abs(at), (5, 11), (60e3, 0)) * 2 / pi * depth**3 / ((at - y) ** 2 + depth**2) ** 2
            )

        initial = 7.5e3 * depth
        final, before = initial + quad(load, -11, 11, points=(-5, 5))[0], max(40e3, initial)
        return 0.02 * np.log10(min(final, before) / initial) + 0.2 * np.log10(max(final, before) / before)

    given = case(straight(100), SAND, moving(FILL | {"angle": f"{angle} deg"}), ground=layers())
    offsets = np.array([0.0, 8.0, 11.0])
    moved = ground(given, 50 + offsets / np.sin(np.radians(angle)))
    # 24 slices by the midpoint rule.
    assert -moved[:, 2] == pytest.approx(
        [quad(strain, 2, 6, (y,), epsrel=1e-4)[0] for y in offsets], rel=2e-3
    )
    sideways = np.linalg.norm(ground(given, np.linspace(50, 80, 301))[:, :2], axis=1)
    assert sideways.max() == pytest.approx(-0.16 * moved[0, 2], rel=2e-3)
    assert moved[1, 0] > 0  # outwards


def test_only_the_soil_below_the_pipe_settles_it():
    def sinks(top):
        return ground(case(straight(100), SAND, moving(FILL), ground=layers(top)), [50])[0, 2]

    assert sinks(1.0) == pytest.approx(sinks(-D / 2), rel=1e-9)
    assert sinks(-D / 2) < sinks(-0.75)


@pytest.mark.parametrize("combinations", [{}, {"combinations": {"earth_load_factor": 1.2, "soil": ["mean"]}}])
def test_the_fill_weighs_on_the_ring_in_every_run(combinations):
    """A fill without end adds its whole pressure."""
    wide = FILL | {"crest_width": "2000 m"}
    given = case(straight(100), SAND, {}, moving(wide), {}, ground=layers(), **combinations)
    results = pipebed.analyse(given)
    before, _, after = (np.median(stage.stations["direct_load"]) for stage in results.stages)
    assert (after - before) / before == pytest.approx(60e3 / 18e3, rel=1e-3)
    assert (
        results.stages[2].stations["uplift_capacity"][0]
        > 2 * results.stages[0].stations["uplift_capacity"][0]
    )


@pytest.mark.parametrize(
    ("method", "first", "second"),
    [
        ("cc_cr", ("25 kPa", None), ("35 kPa", None)),
        ("nen_bjerrum", ("60 kPa", "10 years"), ("0 kPa", "20 years")),
        ("koppejan", ("60 kPa", "10 years"), ("0 kPa", "20 years")),
    ],
)
def test_an_embankment_in_two_stages_is_the_same_as_in_one(method, first, second):
    def fill(pressure, time):
        return moving(FILL | {"method": method, "pressure": pressure} | ({"time": time} if time else {}))

    whole = case(straight(100), SAND, fill("60 kPa", first[1] and "30 years"), ground=layers())
    split = case(straight(100), SAND, fill(*first), fill(*second), ground=layers())
    at = np.linspace(0, 100, 41)
    assert ground(split, at, 0) + ground(split, at, 1) == pytest.approx(ground(whole, at), abs=1e-9)
    assert used(pipebed.analyse(split)) == pytest.approx(used(pipebed.analyse(whole)), rel=0.02, abs=2e-3)


def test_mining_follows_knothe():
    at = np.linspace(0, 1200, 2401)
    moved = ground(case(straight(1200), SAND, moving(MINE)), at)
    knothe = [0.8 * (erf(pi**0.5 * (x - 300) / 150) - erf(pi**0.5 * (x - 900) / 150)) for x in at]
    assert -moved[:, 2] == pytest.approx(knothe, abs=1e-9)
    assert moved[at == 300, 0] == pytest.approx(0.48)
    assert np.gradient(moved[:, 0], at).max() == pytest.approx(0.0049, abs=5e-5)


@pytest.mark.parametrize(("wall", "settlements"), [("propped", (10, 20, 2)), ("cantilever", (20, 11.0, 2.0))])
def test_the_ground_behind_a_wall_follows_hsieh_and_ou(wall, settlements):
    for behind, settlement in zip((1e-6, 5, 20), settlements, strict=True):
        pit = PIT | {"wall": wall, "offset": f"{10 + behind} m"}
        moved = 1e3 * ground(case(straight(120), SAND, moving(pit)), [60])[0]
        assert moved == pytest.approx((0, 20 * (1 - behind / 40), -settlement), abs=0.02)


def test_a_pipe_may_span_the_pit():
    span = AIR | {"from": "52 m", "to": "68 m"}
    results = run(straight(120), [SAND, span], moving(PIT | {"offset": "0 m", "length": "16 m"}))
    at = results.stages[0].stations
    assert at["effective_axial_force"][np.searchsorted(at["chainage"], 60)] < 0  # both sides close in


@pytest.mark.parametrize("movement", [TUNNEL | {"face": "passing", "angle": "70 deg"}, WAVE, PIT, FILL])
def test_while_nothing_yields_every_law_gives_the_same(movement):
    light = movement | ({"pressure": "15 kPa"} if movement is FILL else {})
    route = straight(10 if movement is WAVE else 120)
    first, *others = (
        run(route, SAND, moving(light), law=law, ground=layers(), analysis=COARSE) for law in LAWS
    )
    for other, key in product(others, ("max_strain", "min_strain")):
        # The ring's ovalisation costs a little stiffness.
        assert other.stages[0].extremes[key] == pytest.approx(first.stages[0].extremes[key], rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_a_reversed_route_changes_nothing(seed):
    random = np.random.default_rng(seed)
    angle, at, offset = random.uniform(20, 160), random.uniform(50, 90), random.uniform(-5, 5)
    points = [{"x": 0}, {"x": 150, "radius": 20}, {"x": 190, "y": 30, "z": 1}]
    movement = [
        TUNNEL | {"face": "passing"},
        FILL,
        PIT,
        MINE | {"depth": "60 m", "width": "50 m", "length": "80 m", "thickness": "0.2 m", "face": "passing"},
        WAVE,
    ][seed]
    if movement is WAVE:
        points = [{"x": 0}, {"x": 30, "radius": 20}, {"x": 45, "z": 3}]
    mesh = COARSE if movement is WAVE else {}
    offset += 30 * (movement is PIT)
    length = build(case(straight(0) | {"points": points}, SAND, {})).model.axis.length

    def judged(points, at, angle, offset):
        placed = (
            {} if movement is WAVE else {"at": f"{at} m", "angle": f"{angle} deg", "offset": f"{offset} m"}
        )
        stage = moving(movement | placed, pressure="20 bar")
        return used(run(straight(0) | {"points": points}, SAND, stage, ground=layers(), analysis=mesh))

    there, back = judged(points, at, angle, offset), judged(points[::-1], length - at, angle + 180, -offset)
    assert back == pytest.approx(there, rel=0.02, abs=2e-3)


@pytest.mark.parametrize(
    ("movements", "ground_table", "place", "words"),
    [
        ([TUNNEL | {"depth": "4 m"}], None, "stage[1].ground[1].depth", "crown"),
        ([TUNNEL | {"at": "500 m"}], None, "stage[1].ground[1].at", "off the route"),
        ([TUNNEL | {"angle": "0 deg", "offset": "200 m"}], None, "stage[1].ground[1]", "too far"),
        ([TUNNEL | {"face": "passing"}, WAVE], None, "stage[1]", "stage of its own"),
        ([PIT | {"offset": "5 m"}], None, "stage[1].ground[1]", "within the pit"),
        ([FILL], None, "stage[1].ground[1]", "layers"),
        ([FILL | {"method": "koppejan"}], layers(), "stage[1].ground[1]", "Give time"),
        ([FILL, FILL | {"spreading": "0 %"}], layers(), "stage[1].ground[2].spreading", "differs"),
        ([FILL], layers(recompression_ratio=None), "ground.layer[2]", "recompression_ratio"),
        (
            [FILL | {"method": "nen_bjerrum", "time": "1 year"}],
            layers(creep_ratio=None),
            "ground.layer[2]",
            "creep_ratio",
        ),
        ([FILL], {"layer": layers()["layer"][:2]}, "ground.bottom", "no bottom"),
    ],
)
def test_bad_input_is_refused_at_its_place(movements, ground_table, place, words):
    with pytest.raises(pipebed.CaseError) as error:
        run(straight(120), SAND, moving(*movements), **({"ground": ground_table} if ground_table else {}))
    assert any(one.place == place and words in str(one) for one in error.value.problems)
