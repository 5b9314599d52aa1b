"""The PGD worked example's own figures are in tests/verification/pgd_workbook.py."""

import json
from math import pi

import numpy as np
import pytest
from pytest import approx
from verification.pgd_and_beam import screened, solved
from verification.pgd_workbook import EXAMPLE

from pipebed import analyse
from pipebed.api.load import case_from_data
from pipebed.record.errors import CaseError
from pipebed.soil import pgd

STEEL = pgd.Bar(0.01, 200e9, 360e6, (9, 10))


def run(**changes):
    data = {key: value for key, value in (EXAMPLE | changes).items() if value is not None}
    return analyse(case_from_data(data))


@pytest.mark.parametrize("displacement", [0.01, 0.3, 2.0])
def test_case_ii_against_the_integral_of_strain(displacement):
    found = pgd.longitudinal(STEEL, 20e3, 5000, displacement)
    x = np.linspace(0, found.slip_length, 20001)
    stress = 20e3 * x / 0.01
    strain = stress / 200e9 * (1 + 9 / 11 * (stress / 360e6) ** 10)
    assert found.by_displacement
    assert 2 * np.trapezoid(strain, x) == approx(displacement, rel=1e-6)
    assert found.strain == approx(strain[-1])


def test_the_cases_meet():
    whole = pgd.longitudinal(STEEL, 20e3, 300)
    change = pgd.displacement_at(STEEL, 20e3, whole.stress)
    assert pgd.longitudinal(STEEL, 20e3, 300, 1.001 * change) == whole
    assert pgd.longitudinal(STEEL, 20e3, 300, 0.9999 * change).stress == approx(whole.stress, rel=1e-4)


def test_transverse_formulas_against_beam_theory():
    assert pgd.stiff_pipe_stress(1e5, 8, 0.5, 0.01) == approx(1e5 * 8**2 / 12 / (pi * 0.5**2 * 0.01 / 4))
    x = np.linspace(0, 60, 6001)
    slope = np.gradient(0.4 * (1 - np.cos(2 * pi * x / 60)) / 2, x)
    assert pgd.flexible_pipe_strain(0.4, 60, 0.5) == approx(-0.25 * np.gradient(slope, x).min(), rel=1e-5)
    assert pgd.stretching_strain(0.4, 60) == approx(np.mean(slope**2 / 2), rel=1e-3)


def test_what_is_allowed_uses_the_pipe_fully():
    allowed = run().values
    full = run(
        longitudinal={"length": f"{allowed['allowable_length']} m"},
        transverse={"width": f"{allowed['allowable_width']} m"},
    )
    moved = f"{allowed['allowable_longitudinal_displacement']} m"
    long = run(longitudinal={"length": "9 km", "displacement": moved}, transverse=None)
    assert [check.utilisation for check in (*full.checks[:2], long.checks[0])] == approx([1, 1, 1])
    assert long.values["longitudinal_case"].startswith("II")
    assert "Ground movement across the pipe" in long.not_assessed


def test_a_wide_zone_passes_once_its_displacement_is_known():
    results = run(transverse={"width": "400 ft", "displacement": "2 ft"})
    assert results.values["transverse_strain"] == approx(pi**2 * 12.5 * 24 / 4800**2)
    assert (results.status, results.warnings) == ("pass", ())
    for zone in ({"width": "400 ft", "displacement": "7 ft"}, {"width": "8 ft", "displacement": "2 ft"}):
        results = run(transverse=zone)
        assert [check.id for check in results.checks if not check.passed] == ["pgd_transverse_unclamped"]
    assert results.values["transverse_case"].startswith("stiff")


def test_si_input_gives_the_same():
    pipe = EXAMPLE["pipe"] | {"outside_diameter": "317.5 mm", "wall_thickness": "9.53 mm"}
    soil = EXAMPLE["soil"] | {"unit_weight": "21.20681 kN/m3", "cohesion": "5.001093 kPa"}
    metric = run(units="SI", cover="2 m", pressure="39.50696 bar", pipe=pipe, soil=soil)
    for name, value in run().values.items():
        assert metric.values[name] == (value if isinstance(value, str) else approx(value, rel=1e-5))


def test_corrosion_and_tolerance_thin_the_wall():
    thin = run(
        pipe=EXAMPLE["pipe"] | {"corrosion_allowance": "0.037519685 in", "wall_tolerance": "10 %"}
    ).values
    sound = run().values
    assert thin["longitudinal_stress"] == approx(sound["longitudinal_stress"] / 0.9)
    assert thin["pressure_stress"] == approx(sound["pressure_stress"] / 0.8)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pressure": "4000 psi"}, "uses up the allowable stress"),
        ({"pressure": "2700 psi"}, "hoop stress"),
        (
            {"pipe": EXAMPLE["pipe"] | {"material": "B"}, "longitudinal": {"length": "9000 km"}},
            "beyond yield",
        ),
        (
            {"pipe": EXAMPLE["pipe"] | {"material": "X65"}, "longitudinal": {"length": "400 m"}},
            "no Ramberg-Osgood",
        ),
        ({"soil": EXAMPLE["soil"] | {"cohesion": "2 MPa"}}, "cohesion above"),
    ],
)
def test_warnings(changes, words):
    results = run(**changes)
    assert words in " ".join(results.warnings)
    assert not results.checks[0].passed
    assert json.loads(results.to_json())["status"] == "fail"


def test_soil_without_resistance_sets_no_limit():
    nothing = {"resistance": "0 kN/m"}
    results = run(soil=EXAMPLE["soil"] | {"axial": nothing, "lateral": nothing})
    assert results.status == "pass"
    assert "allowable_length" not in results.values


def test_some_ground_must_move():
    with pytest.raises(CaseError, match="No ground moves"):
        run(longitudinal=None, transverse=None)


@pytest.mark.parametrize(("width", "times"), [(2.0, 3.7), (3.416, 2.4)])
def test_the_clamped_pipe_understates_a_narrow_block_as_the_manual_says(width, times):
    # A regression on the manual's figures. Soil yielding on both sides of each edge would give 3.
    _, beam = solved(
        shape="block", start="300 m", end=f"{300 + width} m", displacement=["0 m", "0.1 m", "0 m"]
    )
    assert beam / screened(transverse={"width": f"{width} m"}) == approx(times, abs=0.1)
    # The check without clamps meets the beam in elastic soil, to the mesh's 2 %, and else errs high.
    unclamped = run(longitudinal=None, transverse={"width": f"{width} m"}).checks[1].demand / 1e6
    assert 0.98 * beam < unclamped < (1.02 if width == 2 else 1.4) * beam
