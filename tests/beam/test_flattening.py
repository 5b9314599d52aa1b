"""No choice of code or law hides a ring that has flattened."""

import pytest
from beam.cases import FY, SAND, D, R, T, check, fault, pipe, run, straight
from laws.solid import bend_case

import pipebed
from pipebed.case.ring_tables import RingAngles

DENSE = SAND | {"friction_angle": "42 deg"}


def only(*codes, **more):
    return {"codes": list(codes), **more}


def test_fibres_under_ala_alone_do_not_pass_a_flattened_ring():
    size = pipe("fibre") | {"wall_thickness": "8 mm"}
    results = run(straight(80, cover="1.5 m"), SAND, fault(40, 0.2, 0.5, 0), pipe=size, checks=only("ala"))
    assert [one.id for one in results.checks if not one.passed] == ["stability.ring"]
    assert results.status == "fail"


@pytest.mark.parametrize("code", ["ala", "nen3650"])
@pytest.mark.parametrize("law", ["elastic", "fibre"])
def test_the_ring_fails_where_earth_load_makes_hinges(code, law):
    """A.2.4(6): k_md Q_d r (1 + a/r) = m_p. a/r is under 0.06 here."""
    hinge = FY * T**2 / 4 / (RingAngles().build().k_md * R)
    for part, stands in ((0.92, True), (1.0, False)):
        soil = SAND | {"direct_load": f"{part * hinge} N/m"}
        assert (
            check(run(straight(20), soil, {}, law=law, checks=only(code)), "stability.ring").passed == stands
        )


def test_side_support_counts_by_the_moment_that_it_takes():
    """Load all round on a ring: M = (Q_d − Q_h) r/8."""
    angles = dict.fromkeys(("load_angle", "bedding_angle", "side_angle"), "180 deg")

    def used(support):
        soil = SAND | {"direct_load": "400 kN/m", "side_support": support}
        return check(run(straight(20), soil, {}, checks=only("nen3650"), ring=angles), "stability.ring")

    bare = used(0.0)
    assert not bare.passed
    for support in (1e-3, 0.5):
        assert used(support).demand == pytest.approx((1 - support) * bare.demand, rel=1e-6)


def test_it_is_left_to_en_1993_unless_that_is_given_a_wider_limit():
    def ids(**factors):
        results = run(straight(20), SAND, {}, checks=only("ala", "en1993", en1993=factors))
        return {one.id for one in results.checks}

    assert "stability.ring" not in ids()
    assert "stability.ring" in ids(ovalisation_limit="10 %")


def test_each_codes_combinations_judge_the_ring():
    results = run(straight(20), SAND, {"pressure": "10 bar"}, checks=only("nen3650"), combinations={})
    assert check(results, "stability.ring").combination


@pytest.mark.parametrize("law", ["elastic", "fibre"])
def test_nen_3650_sees_the_ovalisation_of_a_bend(law):
    """An opening bend of R = 10 D, whose stresses hold. The limit is 6 % of D."""
    data = pipebed.case_data(bend_case(law, 0.005, 6.1, 90, 0, -2.35e5))
    data["pipe"]["material"]["yield_strength"] = "690 MPa"
    results = pipebed.analyse(pipebed.case_from_data(data | {"checks": only("nen3650")}))
    lost = check(results, "nen3650.ovalisation")
    assert lost.demand == pytest.approx(results.stage().stations["diameter_loss"].max(), rel=1e-3)
    assert lost.limit == pytest.approx(0.06 * 0.61) and not lost.passed
    assert check(results, "nen3650.combined_stress").passed and check(results, "nen3650.piggability").passed


def test_earth_load_alone_is_judged_by_the_standards_own_deflection():
    results = run(straight(20), SAND | {"direct_load": "150 kN/m"}, {}, checks=only("nen3650"))
    ours, own = (check(results, f"nen3650.{name}") for name in ("ovalisation", "piggability"))
    assert 0.9 * own.demand < ours.demand <= own.demand * (1 + 1e-9)
    assert ours.limit == pytest.approx(0.06 * D)


def test_nen_3650_limits_the_hoop_strain_as_en_1993_does():
    results = run(straight(60), DENSE, fault(30, 0, 0, -0.03), law="fibre")
    at = results.stage().stations
    assert at["hoop_strain"].max() > 2 * at["max_strain"].max()
    assert check(results, "nen3650.strain").demand == check(results, "en1993.LS2").demand
