"""Case files as people type them: the clean file's result, or every fault with its line and remedy."""

import json
import pickle
import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path

import jsonschema
import pint
import pytest
import write_case_reference
from hypothesis import given, settings
from hypothesis import strategies as st

from pipebed import CaseError, Results, __version__, load_case
from pipebed.api.load import case_data, case_from_data
from pipebed.api.schema import json_schema
from pipebed.case.pipe import PlainPipe
from pipebed.case.provenance import with_provenance

ROOT = Path(__file__).parents[2]
EXAMPLES = [path for path in ROOT.glob("examples/*.toml") if "sweep" not in path.stem]
CASES = sorted([*EXAMPLES, *ROOT.glob("tests/data/cases/*.toml")])
CLEAN = """title = "Café crossing"

[pipe]
outside_diameter = "323.85 mm"
wall_thickness = "10 mm"
law = "fibre"

[pipe.material]
yield_strength = "360 MPa"
young_modulus = "210 GPa"

[route]
unit = "m"
points = [
  { x = 0 },
  { x = 200 },
]
cover = "0.8 m"

[[soil]]
model = "ala"
unit_weight = "18 kN/m3"
friction_angle = "32 deg"

[[stage]]
name = "operation"
pressure = "1.9 MPa"
temperature_change = "-10 K"

[[stage]]
name = "settlement"

[[stage.ground]]
shape = "cosine"
centre = "100 m"
width = "40 m"
displacement = ["0 m", "0 m", "-0.2 m"]
"""


@pytest.fixture
def load(tmp_path):
    def loaded(*changes, encoding="utf-8"):
        text = CLEAN
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "case.toml").write_bytes(text.encode(encoding))
        return load_case(tmp_path / "case.toml")

    return loaded


def record(case):
    return with_provenance(Results(), case)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp850"]
)
def test_as_people_type_it(load, encoding):
    changes = {"323.85 mm": "12 3/4 in", "10 mm": "10mm", "360 MPa": "360 N/mm2", "0.8 m": "0,8 m"}
    changes |= {"kN/m3": "kN/m³", "1.9 MPa": "19 barg", "-10 K": "-18 °F"}
    changes |= {'"ala"': '"ALA"', '"fibre"': '"Fibre"', "cosine": "COSINE"}
    changes |= {"[[soil]]": "[soil]", "\n": "\r\n"}
    typed = load(*chain(*changes.items()), encoding=encoding)
    assert typed.title == "Café crossing"
    assert record(typed).input_hash == record(load()).input_hash


def test_pasted_from_a_document(load):
    typed = load('"10 mm"', "“10 mm”", "-0.2", "−0.2", "x = 200", "x\xa0=\xa0200", '"323.85 mm"', "'12.75\"'")
    assert record(typed).input_hash == record(load()).input_hash


@pytest.mark.parametrize(
    ("title", "encoding", "comment"),
    [("Переход через дорогу", "cp1251", ""), ("管道", "gbk", "# coding: gbk\n")],
)
def test_other_code_pages(load, title, encoding, comment):
    assert load("Café crossing", title, "title", comment + "title", encoding=encoding).title == title


def test_every_fault_at_once_with_its_line(load):
    with pytest.raises(CaseError) as caught:
        load(
            *('"323.85 mm"', "323.85", "wall_thickness", "wall_thicknes", "x = 200", "x = true"),
            *("0.8 m", "1,500 m", '"ala"', '"alla"', '"40 m"', '"40 kPa"', 'centre = "100 m"\n', ""),
        )
    expected = [
        (4, "pipe.outside_diameter", "has no unit"),
        (5, "pipe.wall_thicknes", "Did you mean `wall_thickness`?"),
        (16, "route.points[2].x", "a plain number"),
        (18, "route.cover", "ambiguous"),
        (21, "soil[1].model", 'Did you mean "ala"?'),
        (33, "stage[2].ground[1].centre", "missing"),
        (35, "stage[2].ground[1].width", "not a unit of length"),
    ]
    assert len(caught.value.problems) == len(expected)
    for fault, (line, place, words) in zip(caught.value.problems, expected, strict=True):
        assert (fault.source.rpartition(" ")[2], fault.place) == (str(line), place)
        assert words in str(fault) and fault.remedy
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.problems


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"10 mm"', "10 mm", r"line 5.*must stand in quotes"),
        ('"323.85 mm"', '"12.75""', r"line 4.*inch sign"),
        ('"fibre"', "fibre", r"line 6.*text must stand in quotes"),
        ('law = "fibre"', 'law = "fibre"\nlaw = "elastic"', r"line 7.*given twice"),
        ("title", 'kind = "bean"\ntitle', r'line 1.*Did you mean "beam"'),
        ("title", "format = 2\ntitle", "newer pipebed"),
        ("[[stage]]", "[[stages]]", "Did you mean `stage`"),
        ('law = "fibre"', 'units = "US"', "above the first"),
        ("x = 200", "x = nan", r"points\[2\].x"),
        ("x = 200", "x = 0", "one place"),
        ('"0.8 m"', '"levels.csv"', r"levels.csv: route.cover: There is no such file"),
        ('"0.8 m"', '{ file = "a.csv", shet = "A" }', "Did you mean `sheet`"),
        ('"0.8 m"', "[" * 500 + "]" * 500, "nested"),
        ('name = "settlement"', 'name = "s"\n[[stage]]\n' * 1001, "limit is 1,000"),
        ("title", "#" * 20_000_001 + "\ntitle", "limit of 20 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_faults(load, old, new, message):
    with pytest.raises(CaseError, match=message):
        load(old, new)


def test_a_case_built_in_python():
    units = pint.UnitRegistry()
    pipe = PlainPipe(outside_diameter=24 * units.inch, wall_thickness="10 mm", material="x60")
    assert pipe.outside_diameter == pytest.approx(0.6096)
    with pytest.raises(CaseError) as caught:
        PlainPipe(outside_diameter=0.61, wall_thickness=10 * units.kg, materal="X60")
    assert [fault.place for fault in caught.value.problems] == [
        "outside_diameter",
        "wall_thickness",
        "materal",
    ]


def test_provenance(load):
    results = record(load())
    inputs = {value.name: value for value in results.inputs}
    wall, density = inputs["pipe.wall_thickness"], inputs["pipe.material.density"]
    assert (wall.value, wall.formula, wall.origin) == (0.01, "10 mm", "given")
    assert (density.value, density.origin) == (7850, "default")
    assert (results.version, results.warnings) == (__version__, ())
    for change in (("10 mm", "10.001 mm"), ("x = 200", "x = 201"), ("-0.2 m", "0.2 m"), ("fibre", "elastic")):
        assert record(load(*change)).input_hash != results.input_hash


def test_the_hash_covers_a_named_file_and_no_path_is_kept(load, tmp_path):
    def with_cover(depth):
        (tmp_path / "cover.csv").write_text(f"Chainage,Cover\n0,1\n200,{depth}\n")
        return record(load('"0.8 m"', json.dumps(str(tmp_path / "cover.csv"))))

    assert with_cover(2).input_hash == with_cover(2.0).input_hash != with_cover(3).input_hash
    assert "cover.csv" in with_cover(2).to_json()
    assert tmp_path.name not in with_cover(2).to_json()


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("210 GPa", "210 MPa", "pipe.material.young_modulus"),
        ("210 GPa", "210000 GPa", "pipe.material.young_modulus"),
        ("360 MPa", "360 kPa", "pipe.material.yield_strength"),
        ("18 kN/m3", "18 kg/m3", "soil[1].unit_weight"),
        ("0.8 m", "0.8 mm", "route.cover"),
        ("-0.2 m", "-200 m", "stage[2].ground[1].displacement"),
    ],
)
def test_unlikely_values_warn(load, old, new, place):
    (warning,) = record(load(old, new)).warnings
    assert warning.startswith(f"{place} = {new} is unusually")


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(json.dumps(json_schema(), allow_nan=False))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_case_fits_the_schema_and_makes_the_round_trip(path, validator):
    validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    case = load_case(path)
    again = case_from_data(json.loads(json.dumps(case_data(pickle.loads(pickle.dumps(case))))))
    assert again == case
    assert record(again).input_hash == record(case).input_hash
    # The steel of the D-Geo Pipeline calculation has five times the density, and the polder has no levels.
    assert len(record(case).warnings) == (path.stem in ("hdd_crossing", "polder"))


@pytest.mark.parametrize("change", [("wall_thickness", "wall"), ('"10 mm"', "10"), ("cosine", "sine")])
def test_the_schema_finds_faults(validator, change):
    assert validator.is_valid(tomllib.loads(CLEAN))
    assert not validator.is_valid(tomllib.loads(CLEAN.replace(*change)))


def test_the_reference_is_current():
    current = write_case_reference.PAGE.read_text(encoding="utf-8") == write_case_reference.Page().text()
    assert current, "Run: python tests/write_case_reference.py"


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data[:2]):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


JUNK = [0, -1, 1e300, True, "", "x", "0 m", "-1 m", "1e19 m", "a.csv", [], [1], [[]], [{}], {}, {"file": 1}]


@settings(derandomize=True, max_examples=250, deadline=None, database=None)
@given(st.sampled_from(CASES), st.integers(0, 10**6), st.sampled_from([None, *JUNK]))
def test_any_one_wrong_value_gives_a_case_or_a_case_error(path, pick, junk):
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    every = list(places(data))
    table, key = every[pick % len(every)]
    if junk is None:
        del table[key]
    else:
        table[key] = junk
    try:
        assert record(case_from_data(data, path.parent)).input_hash
    except CaseError as error:
        assert error.problems and all(fault.cause for fault in error.problems)


def test_reading_a_case_loads_no_heavy_library(tmp_path):
    (tmp_path / "case.toml").write_text(CLEAN, encoding="utf-8")
    script = "import sys, pipebed, pipebed.case.base.route_rows; pipebed.load_case('case.toml')"
    script += "; pipebed.units.parse.parse_quantity('1 kNm', 'moment'); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert not {"pint", "pyproj", "meshio", "ezdxf", "matplotlib", "pyvista"} & set(run.stdout.split())
