"""Every row holds, and the verification pages show the rows as they are now."""

from itertools import zip_longest

import pytest

from verification import Row, _page, load, module_names
from verification._capabilities import CAPABILITIES


@pytest.mark.parametrize("name", module_names())
def test_rows_hold_and_are_on_the_page(name):
    # One test, so that parallel workers do not each run the analyses.
    rows = list(load(name).rows())
    assert rows
    assert [row for row in rows if not row.holds] == []
    assert [row for row in rows if row.departs_from_print and not row.reason] == []
    written = _page.written(name).splitlines()
    lines = zip_longest(written, _page.detail(name, rows).splitlines(), fillvalue="")
    stale = [pair for pair in lines if not _page.same_line(*pair)]
    assert stale == [], f"Run: python tests/write_verification.py {name}"


def test_the_overview_is_that_of_the_pages():
    assert sorted(path.stem for path in _page.FOLDER.iterdir()) == module_names()
    assert _page.PAGE.read_text("utf-8") == _page.overview(), "Run: python tests/write_verification.py"
    for one in CAPABILITIES:
        assert one.module or (_page.PAGE.parents[1] / one.against.strip("`")).is_file(), one.name


def test_the_worst_difference():
    def worst(*ours, unit=None):
        return _page.worst_difference([Row("", "", -200.0, one, unit="kN") for one in ours], unit)

    assert worst(-200.01) == "under 0.1 %"
    assert worst(-201.0, -199.6) == "0.5 %"
    assert worst(-201.0, -180.0) == "-10.0 %"
    assert worst(-206.0, -180.0) == "-10.0 % to +3.0 %"
    assert worst(-206.0, -199.0, unit="kN") == "6 kN"


def test_a_row_fails_outside_its_tolerance():
    assert Row("", "", 100.0, 100.9, 0.01).holds
    assert Row("", "", 0.0, 0.001, absolute=0.0015).holds
    for reference, ours in [(100.0, 101.1), (100.0, float("nan")), (0.0, 1e-9), (True, False), ("a", "b")]:
        assert not Row("", "", reference, ours, 0.01).holds


def test_only_rounding_may_differ_on_the_page():
    assert _page.same_line("| σ | 17.241 | +0.01 % |", "| σ | 17.242 | +0.00 % |")
    assert not _page.same_line("| σ | 17.241 |", "| σ | 17.341 |")
    assert not _page.same_line("| σ | 17.241 |", "| τ | 17.241 |")
    assert not _page.same_line("Of 31 values", "Of 32 values")
