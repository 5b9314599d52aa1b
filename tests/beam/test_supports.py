"""Rests, gaps, stops and sliding blocks. Closed forms of linear beams get 0.5 %, for the change of shape."""

import numpy as np
import pytest
from beam.cases import assembled, check, point_load, run_data, vector
from beam.fitted import EA, EI, WEIGHT, in_the_air, load_on, rows_of, stored
from common import at

import pipebed
from pipebed.fem.equilibrium import Equilibrium
from pipebed.fem.loading import legs
from pipebed.fem.structure import Structure
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build
from pipebed.sections.codes import hobbs

TIP = 3 * EI / 12**3  # the stiffness of the cantilever


def support(place, kind, **keys):
    return {"at": f"{place} m", "type": kind, "name": f"{kind} {place}", **keys}


def cantilever(kind, *forces, weight=False, **keys):
    stages = (point_load(12, force=force) for force in forces)
    return in_the_air(12, ["fixed", "free"], *stages, weight=weight, support=[support(12, kind, **keys)])


def test_a_rest_carries_a_riser():
    held = [support(0, "rest"), support(1, "guide"), support(7, "guide")]
    results = run_data(in_the_air([{"x": 0}, {"x": 0, "z": 8}], ["free", "free"], weight=True, support=held))
    assert load_on(results, "rest 0") == pytest.approx([-8 * WEIGHT, 0, 0], abs=0.01)


def test_a_rest_under_a_slope_pushes_straight_up():
    held = [support(0, "rest", friction=0.3), support(10, "rest", friction=0.3)]
    results = run_data(in_the_air([{"x": 0}, {"x": 6, "z": 8}], ["free", "free"], weight=True, support=held))
    assert load_on(results, "rest 0") == pytest.approx(-5 * WEIGHT * np.array([0.8, 0, 0.6]), rel=0.005)
    assert at(results, "moment", 5) == pytest.approx(0.6 * WEIGHT * 10**2 / 8, rel=0.005)


def test_friction_lies_along_the_slide_and_within_its_circle():
    case = cantilever("rest", (0, 0, 0), weight=True, friction=0.3)
    case["stage"].append(
        {
            "name": "moved",
            "support_movement": [{"support": "rest 12", "displacement": vector("m", -0.3, -0.4)}],
        }
    )
    results = run_data(case)
    axial, lateral, vertical = load_on(results, "rest 12")
    assert np.hypot(axial, lateral) == pytest.approx(-0.3 * vertical, rel=1e-6)
    # Once the pipe has stopped bending, it slides straight against the rest's movement.
    assert axial / lateral == pytest.approx(0.3 / 0.4, rel=0.005)


def test_friction_holds_the_pipe_off_its_place_once_the_load_has_gone():
    results = run_data(cantilever("rest", (0, 0, 0), (0, 4e3, 0), (0, -4e3, 0), weight=True, friction=0.3))
    assert at(results, "displacement_y", 12) == pytest.approx(0.3 * 3 * WEIGHT * 12 / 8 / TIP, rel=0.005)


@pytest.mark.parametrize(
    ("force", "stop"), [((0, -2e3, 0), -0.01), ((0, 0, 2e3), 0.003), ((0, 0, -2e3), 0.0)]
)
def test_a_guide_has_its_own_gap_each_way(force, stop):
    results = run_data(cantilever("guide", force, gap={"lateral": "10 mm", "up": "3 mm"}))
    assert load_on(results, "guide 12").sum() == pytest.approx(sum(force) - TIP * stop, rel=0.001)


def test_an_open_gap_takes_nothing_and_a_closed_one_opens_again():
    results = run_data(cantilever("guide", (0, 2e3, 0), (0, -1.8e3, 0), gap="10 mm"))
    assert not load_on(results, "guide 12").any()
    assert at(results, "displacement_y", 12) == pytest.approx(200 / TIP, rel=0.001)


def test_a_pipe_sags_on_to_a_rest_with_a_gap():
    results = run_data(cantilever("rest", (0, 0, 0), weight=True, gap="20 mm"))
    assert -load_on(results, "rest 12")[2] == pytest.approx(3 * WEIGHT * 12 / 8 - TIP * 0.02, rel=0.005)


def test_a_spring_acts_beyond_its_gap():
    results = run_data(cantilever("spring", (0, 2e3, 0), gap="10 mm", stiffness=vector("N/m", 0, TIP, 0)))
    assert at(results, "displacement_y", 12) == pytest.approx((2e3 / TIP + 0.01) / 2, rel=0.005)


@pytest.mark.parametrize(
    ("gap", "heat", "free"),
    [
        (None, 40, 0),
        ("3 mm", 40, 3e-3),
        ("3 mm", -40, -3e-3),
        ({"forward": "3 mm"}, -40, 0),
        ("6 mm", 40, 5.76e-3),
    ],
)
def test_a_stop_takes_what_its_gap_leaves(gap, heat, free):
    stop = support(12, "stop") | ({"gap": gap} if gap else {})
    stage = {"temperature_change": f"{heat} K"}
    results = run_data(in_the_air(12, ["fixed", "free"], stage, support=[stop, support(12, "guide")]))
    assert load_on(results, "stop 12") == pytest.approx([EA * (12e-6 * heat - free / 12), 0, 0], rel=0.001)


def test_a_stop_leaves_the_pipe_free_sideways():
    assert not load_on(run_data(cantilever("stop", (0, 100, 100))), "stop 12")[1:].any()


def test_a_block_holds_below_its_resistance_and_keeps_its_slide():
    block = support(12, "anchor", resistance=vector("N", 500e3, 1e6, 1e6))
    stages = ({"temperature_change": f"{heat} K"} for heat in (20, 35, 0))
    results = run_data(in_the_air(12, ["fixed", "free"], *stages, support=[block]))
    forces = [load_on(results, "anchor 12", stage)[0] for stage in range(3)]
    assert forces == pytest.approx([EA * 12e-6 * 20, 500e3, 500e3 - EA * 12e-6 * 35], rel=0.001)
    slide = rows_of(results, "support_loads")[-2]["moved axial"]
    assert slide == pytest.approx(12 * (12e-6 * 35 - 500e3 / EA), rel=0.001)


def test_a_load_beyond_friction_or_resistance_does_not_pass():
    for keys in (
        {"type": "rest", "friction": 0.3},
        {"type": "pin", "resistance": vector("N", 1e4, 1083.5, 1e4)},
    ):
        held = [{"at": f"{place} m", **keys} for place in (0, 10)]
        pushed = point_load(5, force=(0, 3e3, 0))
        stop = run_data(in_the_air(10, ["free", "free"], {}, pushed, weight=True, support=held)).stop
        assert (stop.reason, stop.share) == ("collapse", pytest.approx(0.3 * 10 * WEIGHT / 3e3, rel=0.001))


def test_guides_with_a_narrow_gap_hold_a_column_and_those_with_a_wide_one_do_not():
    def heated(**gap):
        guides = [support(place, "guide", friction=0.3, **gap) for place in range(6, 60, 6)]
        stage = {"temperature_change": "40 K"}
        return run_data(in_the_air(60, ["fixed", "fixed"], stage, weight=True, support=guides))

    tight, narrow = (check(one, "en1993.LS3.column").utilisation for one in (heated(), heated(gap="3 mm")))
    assert narrow == pytest.approx(tight, rel=0.005)
    assert tight < 1 < check(heated(gap="60 mm"), "en1993.LS3.column").utilisation


@pytest.mark.parametrize(("share", "status"), [(0.25, "pass"), (0.5, "fail")])
def test_a_hot_line_on_rests_fails_well_below_the_least_force_of_hobbs(share, status):
    """The two shares are regression bounds."""
    least = hobbs.least_force(*np.array([[EI], [EA], [0.3 * WEIGHT], [0.3 * WEIGHT]]))[0]
    rests = [support(place, "rest", friction=0.3) for place in range(6, 300, 6)]
    stage = {"temperature_change": f"{share * least / EA / 12e-6} K"}
    assert (
        run_data(in_the_air(300, ["fixed", "fixed"], {}, stage, weight=True, support=rests)).status == status
    )


@pytest.mark.parametrize(
    ("keys", "holds"),
    [
        ({"type": "guide", "gap": "3 mm"}, True),
        ({"type": "guide", "gap": {"up": "100 mm"}}, False),
        ({"type": "pin", "resistance": vector("N", 1e6, 1e6, 1e6)}, True),
        ({"type": "pin", "resistance": vector("N", 1e6, 1e6, 1e3)}, False),
    ],
)
def test_only_a_support_that_can_holds_a_buoyant_span_down(keys, holds):
    case = in_the_air(40, ["fixed", "fixed"], weight=True, support=[{"at": "20 m", **keys}])
    case["route"]["water_level"] = "5 m"
    failed = [one.id for one in run_data(case).checks if not one.passed]
    assert failed == ([] if holds else ["stability.flotation"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"type": "rest", "gap": {"up": "3 mm"}}, "direction of gap.up"),
        ({"type": "guide", "gap": {"forward": "3 mm"}}, "direction of gap.forward"),
        ({"type": "guide", "gap": "-3 mm"}, "negative"),
        ({"type": "stop", "friction": 0.3}, "Only a guide or a rest"),
        ({"type": "rest", "resistance": vector("N", 1, 1, 1)}, "takes a resistance"),
        ({"type": "pin", "gap": "1 mm", "resistance": vector("N", 1, 1, 1)}, "either a gap or"),
    ],
)
def test_keys_that_do_not_suit_a_support_are_refused(keys, words):
    with pytest.raises(pipebed.CaseError, match=words):
        run_data(stored("guide_with_gap", support=[{"at": "12 m", **keys}]))


@pytest.mark.parametrize("seed", range(4))
def test_the_tangent_of_every_support_and_fitting_is_the_derivative_of_its_force(seed):
    held = [
        support(1, "rest", friction=0.4),
        support(2, "guide", friction=0.3, gap="0.2 mm"),
        support(3, "stop", gap="0.2 mm"),
        support(4, "spring", stiffness=vector("N/m", 1e9, 1e9, 1e9), resistance=vector("N", 3e5, 3e5, 3e5)),
        support(5, "anchor", gap={"lateral": "0.3 mm"}),
        support(6, "rest", friction=0.4, gap="0.1 mm"),
    ]
    bellows = {
        "type": "axial_bellows",
        "stiffness": "1 MN/m",
        "effective_diameter": "350 mm",
        "length": "1 m",
    }
    case = in_the_air(
        [{"x": 0}, {"x": 2, "y": 4, "z": 4}],
        ["free", "free"],
        {"pressure": "10 bar"},
        support=held,
        valve=[{"at": "0.5 m", "length": "1 m", "weight": "5 kN"}],
        joint=[bellows | {"at": "2.5 m"}, {"at": "4 m", "type": "hinge", "plane": "vertical"}],
    )
    structure = Structure(build(pipebed.case_from_data(case)).model, Mesh(np.arange(7.0)))
    problem, rng = Equilibrium(structure), np.random.default_rng(seed)
    problem.begin(list(legs(structure))[-1])
    position, states = problem.position, set()
    for _ in range(4):
        position = problem.move(position, 6e-4 * rng.normal(size=42))
        trial = problem.evaluate(position, 1.0)
        # The pipe's own stiffness would drown that of friction, so the supports' part is also taken alone.
        forces, tangents = trial.soil[12:18, :3], trial.soil[12:18, 4:13].reshape(6, 3, 3)
        whole = assembled(problem.tangent(trial))
        for node, moment in enumerate(trial.residual.reshape(-1, 6)[:, 3:]):
            whole[6 * node + 3 : 6 * node + 6, 6 * node + 3 : 6 * node + 6] += 0.5 * np.cross(
                moment, np.eye(3)
            )
        ahead, behind = (
            [problem.evaluate(problem.move(position, step * unit), 1.0) for unit in np.eye(42)]
            for step in (1e-9, -1e-9)
        )
        pairs = list(zip(ahead, behind, strict=True))
        numerical = np.array([one.residual - two.residual for one, two in pairs]).T / 2e-9
        size = np.sqrt(np.abs(np.outer(np.diag(whole), np.diag(whole))))
        assert np.abs((whole - numerical) / size).max() < 2e-6
        slopes = np.array([(one.soil - two.soil)[12:18, :3] for one, two in pairs]).reshape(7, 6, 6, 3) / 2e-9
        for index, tangent in enumerate(tangents):
            along_the_route = (structure.frames[0] @ slopes[index + 1, :3, index]).T
            assert tangent == pytest.approx(along_the_route, abs=1e-6 * np.abs(tangent).max() + 2)
        symmetric = assembled(problem.symmetric_tangent(trial))
        assert np.abs((symmetric - symmetric.T) / size).max() < 1e-10
        states |= set(forces.any(axis=1).tolist())
        problem.accept(trial)
    assert states == {True, False}


def pushed_block(*moves, resistance=(2e4, 1e4, 1e4)):
    """A block at the tip of a stub, whose ground moves. The stub is far stiffer than the block."""
    block = support(1, "spring", stiffness=vector("N/m", 1e6, 1e6, 1e6), resistance=vector("N", *resistance))
    stages = (
        {"support_movement": [{"support": "spring 1", "displacement": vector("m", *by)}]} for by in moves
    )
    return run_data(in_the_air(1, ["fixed", "free"], *stages, support=[block]))


def test_a_block_slides_at_its_resistance_in_any_direction():
    """Coulomb's circle: the force lies along the slide, and turns round when that does."""
    results = pushed_block((0.03, 0.04, 0), (-0.003, -0.004, 0), (-0.03, -0.04, 0), resistance=[1e4] * 3)
    for stage, force in enumerate((-1e4, -5e3, 1e4)):
        assert load_on(results, "spring 1", stage) == pytest.approx([0.6 * force, 0.8 * force, 0], abs=120)


def test_a_block_shares_its_resistance_with_uplift_but_not_with_weight():
    pressed, lifted = (load_on(pushed_block((0.1, 0.0, z)), "spring 1") for z in (0.006, -0.006))
    assert pressed == pytest.approx([-2e4, 0, -6e3], abs=100)
    assert np.hypot(lifted[0] / 2e4, lifted[2] / 1e4) == pytest.approx(1, rel=1e-6) and lifted[2] > 100


@pytest.mark.parametrize(("share", "slides"), [(0.98, False), (1.02, True)])
def test_a_block_at_a_corner_meets_the_resultant_thrust(share, slides):
    """Each hot leg pushes with EA α ΔT, and the two at right angles with √2 times that."""
    heat = {"temperature_change": f"{share * 3e5 / (2**0.5 * EA * 12e-6)} K"}
    block = support(4, "anchor", resistance=vector("N", 3e5, 3e5, 3e5))
    corner = [{"x": 0}, {"x": 4}, {"x": 4, "y": 4}]
    results = run_data(in_the_air(corner, ["fixed", "fixed"], heat, support=[block]))
    assert np.linalg.norm(load_on(results, "anchor 4")) == pytest.approx(3e5 * (slides or share), rel=0.002)
