"""The table of PE data, against PPI's moduli in MPa and the pressure classes of PE pipe."""

import pytest

from pipebed.sections import polyethylene as pe
from pipebed.sections.grades import PSI

HOURS = (0.5, 2, 12, 100, 8766, 50 * 8766)


@pytest.mark.parametrize(
    ("name", "printed"),
    [("PE4710", (565, 510, 434, 379, 276, 200)), ("PE80", (428, 393, 331, 290, 207, 152))],
)
def test_moduli(name, printed):
    found = [pe.GRADES[name].modulus(3600 * hours) / 1e6 for hours in HOURS]
    assert found == pytest.approx(printed, abs=0.6)  # printed to 1 MPa


def test_modulus_between_durations_and_temperatures():
    grade = pe.grade_named("pe 4710")
    assert grade.modulus(3600) == pytest.approx(78_000 * PSI)  # halfway from 0.5 to 2 h in log time
    assert grade.modulus(3600, 273.15 + 38) == pytest.approx(0.73 * 78_000 * PSI)


def test_strength():
    pe100, pe4710 = pe.GRADES["PE100"], pe.GRADES["PE4710"]
    assert 2 * pe100.strength / pe100.water_coefficient / (11 - 1) == pytest.approx(16e5)
    assert 2 * pe100.strength / pe100.gas_coefficient / (17 - 1) == pytest.approx(6.25e5)
    assert pe4710.strength / pe4710.water_coefficient == pytest.approx(1000 * PSI)
    assert [pe.derating(273.15 + one) for one in (0, 30, 40, 61)] == pytest.approx([1, 0.87, 0.74, 0])


def test_bend_ratios():
    assert [pe.least_bend_ratio(one) for one in (7, 11, 13.6, 17, 26, 41, 82)] == [
        20,
        25,
        25,
        27,
        34,
        52,
        104,
    ]
