"""Keys, grids, samples and tables: all that comes before a variant is run."""

import math
from copy import deepcopy
from typing import get_args

import numpy as np
import openpyxl
import pytest
from common import EXAMPLES
from sweep.sweeps import PRESSURE, plan, written

from pipebed import CaseError, load_case
from pipebed.api.load import case_data, case_from_data
from pipebed.case.base.forms import Form
from pipebed.case.base.inputs import inputs
from pipebed.record.values import Measure
from pipebed.sweep.address import Address, find, put
from pipebed.sweep.plan import load_plan
from pipebed.units.parse import parse_quantity

CASES = [path for path in sorted(EXAMPLES.glob("*.toml")) if "sweep" not in path.stem]


def cells(plan, column=0):
    return [setting.cell for setting in plan.inputs[column].settings]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_every_number_of_every_example_can_be_varied_and_nothing_else_moves(path):
    case = load_case(path)
    before = {one.place: one for one in inputs(case)}
    numbers = [one for one in before.values() if isinstance(one.value, float) and one.value]
    changed = 0
    for one in numbers[:: 1 + len(numbers) // 40]:
        data = case_data(case)
        address = find(one.place, case, data)
        put(data, address.steps, address.at(one.value * 0.9999).typed)
        try:
            after = {other.place: other.value for other in inputs(case_from_data(data))}
        except CaseError:  # such as a default that does not go with the keys that were given
            continue
        changed += 1
        assert after.pop(one.place) == pytest.approx(one.value * 0.9999, rel=1e-7)
        rest = {key: before[key].value for key in after}
        assert {key for key in after if after[key] != rest[key] and not hasattr(rest[key], "source")} == set()
    assert changed > 0.7 * len(numbers[:: 1 + len(numbers) // 40])


@pytest.mark.parametrize("measure", get_args(Measure))
def test_a_sampled_value_reads_back_as_the_table_shows_it(measure):
    typed, cell = Address("key", (), Form(measure=measure)).at(300.123456789)
    assert parse_quantity(typed, measure) == pytest.approx(cell, rel=1e-14)
    assert cell == pytest.approx(300.123456789, rel=1e-7)


def test_a_grid_has_every_combination_of_numbers_words_and_entries():
    grid = plan(
        {
            "input": ["soil[1].to", "stage[2].ground[1].at"],
            "min": "100 m",
            "max": "0.2 km",
            "count": 3,
        },
        {"input": "pipe.material", "values": ["X52", "X70"]},
        {"input": "analysis.self_weight", "values": [False]},
        case="strike_slip",
    )
    assert list(zip(cells(grid), cells(grid, 1), strict=True)) == [
        (length, grade) for length in (100, 150, 200) for grade in ("X52", "X70")
    ]
    data = deepcopy(grid.job.data)
    for change in grid.changes(4):
        put(data, *change)
    case = case_from_data(data)
    assert (case.stage[1].ground[0].at, case.pipe.material.grade, case.analysis.self_weight) == (
        150,
        "X70",
        False,
    )


# Means and standard deviations in MPa, from each distribution's closed form. The half-normal is
# a normal cut at its mean. 4,000 strata leave an error of 0.3 % in a deviation, from the tails.
@pytest.mark.parametrize(
    ("keys", "mean", "deviation"),
    [
        ({"distribution": "uniform", "min": "1 MPa", "max": "40 bar"}, 2.5, 3 / 12**0.5),
        ({"distribution": "normal", "mean": "5 MPa", "standard_deviation": "500 kPa"}, 5, 0.5),
        ({"distribution": "normal", "mean": "5 MPa", "variation": "10 %"}, 5, 0.5),
        ({"distribution": "lognormal", "mean": "5 MPa", "variation": "20 %"}, 5, 1),
        (
            {"distribution": "lognormal", "median": "2 MPa", "log_deviation": 0.2},
            2 * math.exp(0.02),
            2 * math.exp(0.02) * math.expm1(0.04) ** 0.5,
        ),
        (
            {"distribution": "triangular", "min": "0 MPa", "mode": "1 MPa", "max": "5 MPa"},
            2,
            (21 / 18) ** 0.5,
        ),
        (
            {"distribution": "normal", "mean": "5 MPa", "standard_deviation": "1 MPa", "min": "5 MPa"},
            5 + (2 / math.pi) ** 0.5,
            (1 - 2 / math.pi) ** 0.5,
        ),
        ({"values": ["1 MPa", "3 MPa"]}, 2, 1),
    ],
)
def test_samples_have_their_distributions_moments(keys, mean, deviation):
    found = np.array(
        cells(plan({"input": "service.pressure", **keys}, method="latin_hypercube", samples=4000))
    )
    assert found.mean() / 1e6 == pytest.approx(mean, rel=1e-3)
    assert found.std() / 1e6 == pytest.approx(deviation, rel=5e-3)


def test_the_deviation_of_a_temperature_is_a_difference():
    vary = {"input": "operation.ground_temperature[2]", "distribution": "normal", "mean": "59 degF"}
    found = cells(
        plan(vary | {"standard_deviation": "1.8 degF"}, case="road_crossing", method="random", samples=900)
    )
    assert (np.mean(found), np.std(found)) == pytest.approx((288.15, 1), abs=0.1)  # three standard errors


def test_a_latin_hypercube_fills_each_stratum_once_and_the_seed_decides():
    two = (PRESSURE, PRESSURE | {"input": "service.vacuum"})
    cube = plan(*two, method="latin_hypercube", samples=60)
    for column in (0, 1):
        assert sorted(int((cell - 2e5) / 1e4) for cell in cells(cube, column)) == list(range(60))
    assert abs(np.corrcoef(cells(cube), cells(cube, 1))[0, 1]) < 0.39  # three standard errors
    for method in ("random", "latin_hypercube"):
        one, same, other = (plan(*two, method=method, samples=9, seed=seed) for seed in (5, 5, 6))
        assert cells(one) == cells(same) != cells(other)
        assert one.fingerprint == same.fingerprint != other.fingerprint


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        ({"input": "soil[1].frction_angle", "values": [1]}, "Did you mean `soil[1].friction_angle`?"),
        ({"input": "soil.friction_angle", "values": [1]}, "Did you mean `soil[1].friction_angle`?"),
        ({"input": "slip", "values": [1]}, "Did you mean `stage[2].ground[1].slip`?"),
        ({"input": "soil[0].cohesion", "values": [1]}, "Count from 1"),
        ({"input": "support[1].at", "values": [1]}, "has no entries"),
        ({"input": "kind", "values": ["ring"]}, "cannot be varied"),
        ({"input": "pipe..law", "values": [1]}, "is not a key"),
        ({"input": "pipe.wall_thickness", "values": ["9 mm", 10]}, "vary[1].values[2]: 10 has no unit"),
        ({"input": "pipe.law", "values": ["fiber"]}, 'Did you mean "fibre"?'),
        ({"input": "route.points", "values": ["other.csv"]}, "cannot change the files"),
        ({"input": ["route.cover", "pipe.law"], "values": ["1 m"]}, "cannot take the same value"),
        ({"input": ["pipe.material", "pipe.material.grade"], "values": ["X52"]}, "varied twice"),
        ({"input": "route.cover", "distribution": "normal", "mean": "1 m"}, "do not define a normal"),
        ({"input": "route.cover", "distribution": "uniform", "min": "2 m", "max": "1 m"}, "Swap them"),
        ({"input": "pipe.law", "distribution": "uniform", "min": 1, "max": 2}, "List its `values`"),
        (
            {"input": "route.cover", "distribution": "lognormal", "mean": "0 m", "variation": "5 %"},
            "positive",
        ),
        (
            {
                "input": "route.cover",
                "distribution": "normal",
                "mean": "1 m",
                "variation": "5 %",
                "max": "2 mm",
            },
            "cut off nearly all",
        ),
    ],
)
def test_bad_input_is_named(vary, said):
    with pytest.raises(CaseError) as caught:
        plan(vary, case="strike_slip", method="random", samples=5)
    assert said in str(caught.value)


def test_keys_that_the_method_would_ignore_are_refused_with_their_lines(tmp_path):
    path = written(tmp_path)
    path.write_text(path.read_text().replace("latin_hypercube", "grid"))
    with pytest.raises(CaseError, match=r"(?s)line 3: samples: .* no use.*line 7: vary\[1\].distribution"):
        load_plan(path)


def test_too_large_a_grid_is_refused_before_it_is_built():
    axis = {"min": "1 MPa", "max": "2 MPa", "count": 2000}
    with pytest.raises(CaseError, match="8,000,000,000 variants"):
        plan(
            *(
                {"input": key, **axis}
                for key in ("service.pressure", "service.vacuum", "trench.native_modulus")
            )
        )


def tabled(tmp_path, text):
    (tmp_path / "rows.csv").write_text(text)
    return plan(method="table", table=str(tmp_path / "rows.csv"))


def test_a_table_is_read_from_csv_and_from_a_workbook(tmp_path):
    head = ["name", "pipe.wall_thickness [in]", "trench.cover", "traffic.lanes", "service.vacuum_lasts"]
    text = f"Walls to try\n\n{';'.join(head)}\nthin;0,125;1,2 m;1;false\ntotal;0,25;4 ft;2;TRUE\n"
    book = openpyxl.Workbook()
    for row in (head, ["thin", 0.125, "1.2 m", 1, False], ["total", 0.25, "4 ft", 2, True]):
        book.active.append(row)
    book.save(tmp_path / "rows.xlsx")
    for found in (tabled(tmp_path, text), plan(method="table", table=str(tmp_path / "rows.xlsx"))):
        assert found.names == ["thin", "total"]
        assert [value for _, value in found.changes(2)] == ["6.35 mm", "1.2192 m", 2, True]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("pipe.wall_thickness\n3\n", "has no unit"),
        ("pipe.wall_thickness [kg]\n3\n", "not a unit of length"),
        ("trench.cover [m],pipe.wal_thickness [mm]\n1,3\n", "Did you mean `pipe.wall_thickness`?"),
        ("trench.cover [m],pipe.wall_thickness [mm]\n1,3\n1,\n", "row 3"),
        ("trench.cover [m],pipe.wall_thickness [mm]\n1,3\n1,3,5\n", "row 3: The row has more cells"),
        ("trench.cover [m],\n1,3\n", "Column 2"),
        ("trench.cover [m]\n1\ndeep\n", "row 3"),
        ("traffic.lanes\n1.5\n", "whole number"),
        ("trench.cover [m],trench.cover [m]\n1,2\n", "varied twice"),
        ("trench.cover [m]\n", "under the header"),
        ("a,b\n1,2\n", "No header"),
    ],
)
def test_no_cell_of_a_table_is_passed_over(tmp_path, text, said):
    with pytest.raises(CaseError) as caught:
        tabled(tmp_path, text)
    assert said in str(caught.value)


def test_the_example_has_a_thousand_samples_of_a_fault():
    example = load_plan(EXAMPLES / "fault_sweep.toml")
    assert (example.count, example.case.stage[1].ground[0].shape) == (1000, "fault")
