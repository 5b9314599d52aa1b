"""Expected values are worked by hand from Appendix B, at D = 0.5 m, H = 2 m and so H/D = 4."""

from math import pi, radians

import numpy as np
import pytest
from ground.sites import CLAY, SAND, derive, values, warnings
from pytest import approx

from pipebed.case.pipe import PlainPipe
from pipebed.case.soil import AlaSoil
from pipebed.record.errors import CaseError
from pipebed.soil import ala
from pipebed.soil.models.base import Site
from pipebed.soil.zone import bed_at


def test_sand():
    # γH = 36 kPa, K_0 = 0.5, N_qh = 8.3272, N_qv = 120/44, N_q = 18.401, N_γ = e^2.9 = 18.174
    bed = derive(AlaSoil(**SAND)).bed
    assert bed.axial == approx((24_486, 3.81e-3), rel=1e-4)
    assert bed.lateral == approx((149_889, 0.05), rel=1e-4)
    assert bed.uplift == approx((49_091, 0.03), rel=1e-4)
    assert bed.bearing == approx((372_112, 0.05), rel=1e-4)
    assert bed.torsion == approx((24_486 * 0.25, 3.81e-3 / 0.25), rel=1e-4)
    assert bed.direct_load == approx(18e3 * 1.75 * 0.5)


def test_clay():
    # c = 1.0443 ksf, α = 0.6734, N_ch = 6.6264, N_cv = 8, N_c = 5.142, N_q = 1, N_γ = 0.082
    bed = derive(AlaSoil(**CLAY), coating=None).bed
    assert bed.axial == approx((52_890, 0.35 * 0.0254), rel=2e-4)
    assert bed.lateral == approx((165_661, 0.05), rel=1e-4)
    assert bed.uplift == approx((200_000, 0.1))
    assert bed.bearing == approx((145_720, 0.1), rel=1e-4)


def test_mixed_soil_adds_friction_and_cohesion():
    mixed = derive(AlaSoil(**SAND, cohesion="50 kPa")).bed
    sand, clay = derive(AlaSoil(**SAND)).bed, derive(AlaSoil(**CLAY)).bed
    for name in ("axial", "lateral", "uplift"):
        assert getattr(mixed, name)[0] == approx(getattr(sand, name)[0] + getattr(clay, name)[0])
    assert mixed.bearing.resistance == approx(372_112 + 30.14 * 25e3, rel=1e-4)


def test_backfill_gives_friction_uplift_and_ring_load_and_native_soil_the_rest():
    both = derive(AlaSoil(**CLAY, backfill=SAND)).bed
    sand, clay = derive(AlaSoil(**SAND)).bed, derive(AlaSoil(**CLAY)).bed
    assert (both.axial, both.uplift, both.direct_load) == (sand.axial, sand.uplift, sand.direct_load)
    assert (both.lateral, both.bearing) == (clay.lateral, clay.bearing)


@pytest.mark.parametrize(("water", "stress"), [(5, 36e3), (1, 28_193.35), (0, 20_386.7), (-30, 20_386.7)])
def test_water_table(water, stress):
    found = values(AlaSoil(**SAND), water=water)
    assert found["native_stress"] == approx(stress)
    assert found["lateral_resistance"] == approx(149_889 * stress / 36e3, rel=1e-4)
    total_weight = 18e3 if water == 5 else 20e3
    assert found["bearing_resistance"] == approx(18.401 * stress / 2 + 18.174 * total_weight / 8, rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "axial_inches", "uplift", "bearing"),
    [
        ("dense_sand", 0.1, 0.006, 0.05),
        ("loose_sand", 0.2, 0.012, 0.05),
        ("stiff_clay", 0.3, 0.06, 0.1),
        ("soft_clay", 0.4, 0.1, 0.1),
    ],
)
def test_yield_displacements_at_a_depth_of_600_mm(kind, axial_inches, uplift, bearing):
    bed = derive(AlaSoil(**SAND, type=kind), cover=0.35).bed
    found = [spring.displacement for spring in (bed.axial, bed.lateral, bed.uplift, bed.bearing)]
    assert found == approx([axial_inches * 0.0254, 0.034, uplift, bearing])


def test_lateral_cap():
    assert derive(AlaSoil(**SAND, lateral_cap=0.15)).bed.lateral.displacement == approx(0.075)


def test_soil_sees_the_coating():
    coating = {"thickness": "50 mm", "density": "2400 kg/m3"}
    pipe = PlainPipe(
        outside_diameter="400 mm", wall_thickness="10 mm", material="X60", coating=coating
    ).build()
    bed = bed_at(AlaSoil(**SAND).build(), Site(pipe, "concrete", 0, -2, 1.75, None)).bed
    assert bed == derive(AlaSoil(**SAND)).bed


def test_corrected_table_b2_fits_the_guidelines_figure():
    # Figure B.3 shows about 39 and 75 at H/D = 20.
    assert ala.n_qh(radians(40), 20) == approx(39, rel=0.05)
    assert ala.n_qh(radians(45), 20) == approx(75, rel=0.05)
    assert ala.n_qh(radians(45), 4, as_printed=True) == approx(ala.n_qh(radians(45), 4), rel=0.004)


def test_adhesion_fits_the_guidelines_figure_and_stays_positive():
    # Figure B.2 shows about 0.70 at 50 kPa and 0.38 at 100 kPa.
    assert [ala.adhesion_factor(c) for c in (50e3, 100e3)] == approx([0.70, 0.38], abs=0.03)
    assert ala.adhesion_factor(400e3) == ala.adhesion_factor(150e3) > 0


def test_n_qh_never_falls_with_depth_or_friction():
    table = np.array([[ala.n_qh(radians(a), x) for x in np.arange(0.5, 60, 0.5)] for a in range(56)])
    assert np.diff(table, axis=0).min() >= 0
    assert np.diff(table, axis=1).min() >= 0


def test_overrides_are_used_and_marked():
    zone = AlaSoil(**SAND, factors={"N_qh": 10.0, "K_0": 1.0}, uplift={"displacement": "12 mm"})
    derived = derive(zone)
    assert {v.name for v in derived.values if v.origin == "override"} == {
        "N_qh",
        "K_0",
        "uplift_displacement",
    }
    assert derived.bed.lateral.resistance == approx(180e3)
    assert derived.bed.axial.resistance == approx(pi * 0.5 * 36e3 / 3**0.5)
    assert derived.bed.uplift == approx((49_091, 0.012), rel=1e-4)


@pytest.mark.parametrize(
    ("soil", "cover", "words"),
    [
        (SAND | {"friction_angle": "15 deg"}, 1.75, "below 20°"),
        (SAND | {"friction_angle": "48 deg"}, 1.75, "above 45°"),
        (SAND, 6.0, "H/D = 10"),
        (SAND, 12.0, "N_qh curve ends"),
        (CLAY | {"cohesion": "200 kPa"}, 1.75, "adhesion curve ends"),
        (CLAY | {"type": "peat"}, 1.75, "not made for peat"),
    ],
)
def test_formulas_warn_outside_their_range(soil, cover, words):
    assert words in warnings(AlaSoil(**soil), cover=cover)


def test_friction_needs_the_coating():
    with pytest.raises(CaseError, match=r"pipe\.coating\.type"):
        derive(AlaSoil(**SAND), coating=None)
    by_factor = derive(AlaSoil(**SAND, factors={"coating_factor": 0.6}), coating=None)
    assert by_factor.bed == derive(AlaSoil(**SAND), coating="polyethylene").bed
