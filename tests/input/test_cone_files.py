"""Cone penetration tests in every format: the same readings, or a clear refusal."""

import json
import random
import re

import numpy as np
import pytest
from ground import cones

from pipebed import CaseError
from pipebed.case.ground import Ground
from pipebed.cli import main
from pipebed.readers.cpt import read_cpt, sounding
from pipebed.readers.source import Source


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, file="a.gef", name=None, **options):
        (tmp_path / file).write_bytes(text if isinstance(text, bytes) else text.encode())
        source = Source(tmp_path / file, **options)
        found = read_cpt(source, name)
        read.warnings = " ".join(source.warnings)
        return found

    return read


def assert_is_the_polder(found):
    assert np.column_stack(found.readings[:3]) == pytest.approx(np.array(cones.rows()) * [1, 1e6, 1e6])


@pytest.mark.parametrize("file", cones.FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_format_gives_the_same(read, file, encoding):
    found = read(cones.FORMATS[file]().encode(encoding), file)
    assert_is_the_polder(found)
    assert (found.ground_level, read.warnings) == (-1.25, "")


@pytest.mark.parametrize(
    "text",
    [
        cones.gef().replace("\n", "\r\n").replace("= ", " = ").replace("MPa", "Mpa (megaPascal)"),
        re.sub(r"#\w+SEPARATOR.*\n|!", "", cones.gef()).replace(";", "  "),
        cones.gef([(-depth, qc, fs) for depth, qc, fs in cones.rows()]),
        cones.gef([(depth, f"{1e3 * qc:e}", 1e3 * fs) for depth, qc, fs in cones.rows()]).replace(
            "MPa", "kPa"
        ),
        cones.gef([(0.0, -9999.0, 9.999), *cones.rows()]),
        cones.gef(cones.rows()[::-1]),
        cones.gef([(fs, depth, qc) for depth, qc, fs in cones.rows()])
        .replace("= 3, MPa", "= 1, MPa")
        .replace("= 2, MPa", "= 3, MPa")
        .replace("= 1, m,", "= 2, m,"),
    ],
    ids=["spelling", "white space", "negative", "kPa", "void", "upwards", "order of columns"],
)
def test_gef_as_loggers_write_it(read, text):
    assert_is_the_polder(read(text))


def test_a_void_holds_in_its_own_column_alone(read):
    readings = read(cones.gef([*cones.rows(), (8.1, 9.999, 9.999)])).readings
    assert readings.cone_resistance[-1] == pytest.approx(9.999e6)
    assert np.isnan(readings.sleeve_friction[-1])


def test_inclined_rods_reach_less_deep(read):
    text = cones.gef([(*row, 20) for row in cones.rows()], "#COLUMNINFO= 4, degrees, tilt, 8\n")
    assert read(text).readings.depth[-1] == pytest.approx(0.1 + 7.9 * np.cos(np.radians(20)))


def test_levels_in_the_column_of_corrected_depths_are_not_used(read):
    text = cones.gef([(*row, 3 - row[0]) for row in cones.rows()], "#COLUMNINFO= 4, m, depth, 11\n")
    assert_is_the_polder(read(text))
    assert "do not fit" in read.warnings


def test_readings_in_a_pit_are_left_out_and_depths_stay(read):
    found = read(cones.gef(more="#MEASUREMENTVAR= 13, 1.5, m, pre-excavated\n"))
    assert (found.readings.depth[0], found.ground_level) == (1.5, -1.25)
    assert "14 readings" in read.warnings


def test_a_table_in_us_units(read):
    found = read("Depth (ft);qc (tsf);fs (tsf)\n1;100;1\n2;100;1\n", "a.csv").readings
    assert (found.depth[-1], found.cone_resistance[0]) == pytest.approx((0.6096, 9.576e6), rel=1e-4)


def test_one_of_several_tests_is_picked_by_its_name(read):
    text = cones.ags(names=("A1", "B2"))
    with pytest.raises(CaseError, match="2 tests: 'A1', 'B2'"):
        read(text, "a.ags")
    assert_is_the_polder(read(text, "a.ags", "b2"))


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("a.gef", cones.gef().replace("GEF-CPT-Report", "GEF-BORE-Report"), "BORE report"),
        ("a.gef", cones.gef().replace("#EOH=", ""), "no #EOH"),
        ("a.gef", cones.gef().replace("0.5;0.8;", "0.5;O.8;"), "line 18.*not a number"),
        ("a.gef", cones.gef().replace("0.5;0.8;", "0.5;"), "line 18.*2 values"),
        ("a.gef", cones.gef().replace("MPa, friction", "kPa, friction"), "as in no soil"),
        ("a.gef", cones.gef(cones.rows() * 2), "start again"),
        ("a.gef", cones.gef([(100 * depth, qc, fs) for depth, qc, fs in cones.rows()]), "limit is 300 m"),
        ("a.csv", cones.table().replace("kPa", "MPa"), "No cone measures"),
        ("a.csv", "depth,qc,fs\n1,2,0.02\n2,2,0.02\n", "unit"),
        ("a.csv", "depth (m),qc (MPa)\n1,2\n0,2\n-1,2\n", "as levels do"),
        ("a.ags", '"**PROJ"\n"*PROJ_ID"\n', "AGS3"),
        ("a.ags", cones.ags().replace('"kN/m2"', '""'), "no unit for SCPT_FRES"),
        ("a.xml", cones.bro().replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        ("a.xml", "<a>" * 200, "nested deeper"),
        ("a.xml", "<kml/>", "no cone penetration test"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(read, file, text, said):
    with pytest.raises(CaseError, match=said):
        read(text, file)


@pytest.mark.parametrize("file", cones.FORMATS)
def test_the_limit_on_readings(read, monkeypatch, file):
    monkeypatch.setattr(sounding, "MAX_CPT_READINGS", 50)
    with pytest.raises(CaseError, match="limit of 50"):
        read(cones.FORMATS[file](), file)


ODD = [
    "",
    "-1",
    "0",
    "1e999",
    "1e-300",
    "9" * 30,
    "nan",
    "-9999",
    "²",
    "é",
    ",",
    ";",
    '"',
    "\n",
    "<",
    "#",
    "!",
    "\0",
]


def damaged(text, chance):
    parts = re.split(r"([\s,;\"<>=]+)", text)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        parts[at : at + chance.choice([1, 1, 1, 2, 20])] = [chance.choice([*ODD, *[other] * 6])]
    return "".join(parts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("file", cones.FORMATS)
def test_a_damaged_file_gives_sound_layers_or_a_clear_error(read, file, count=150):
    text, chance, outcomes = cones.FORMATS[file](cones.rows(step=1.0)), random.Random(17), set()
    for _ in range(count):
        try:
            read(damaged(text, chance), file)
            soils = Ground(cpt=[{"file": file}]).build().soils
        except CaseError as error:
            assert all(problem.cause for problem in error.problems)
            outcomes.add("refused")
            continue
        outcomes.add("read")
        for soil in soils:
            assert 10e3 <= soil.unit_weight <= soil.saturated_unit_weight <= 22e3
            assert 0 < soil.young_modulus < 1e10
            assert soil.granular or soil.undrained_strength > 0
    assert outcomes == {"read", "refused"}


def test_the_command(read, tmp_path, capsys):
    read(cones.gef())
    assert main(["cpt", "a.gef", "--json", "--water-level", "-2"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["ground_level"], document["depth"][-1], document["cone_resistance"][-1]) == (
        -1.25,
        8,
        12e6,
    )
    peat = document["layers"][1]
    assert (peat["soil"], peat["top"], peat["bottom_depth"]) == ("peat", -3.3, 4.05)
    assert not list(tmp_path.glob("*.png"))
    assert main(["cpt", "a.gef", "--units", "US"]) == 0
    assert re.search(r"(?s)\[ft\].*peat.*Lengkeek", capsys.readouterr().out)
    assert (tmp_path / "a_cpt.png").read_bytes().startswith(b"\x89PNG")


def test_a_table_without_units_or_friction_is_still_shown(read, tmp_path, capsys):
    (tmp_path / "b.csv").write_text("depth,qc\n1,2\n2,3\n")
    assert main(["cpt", "b.csv"]) == 2
    assert "add --unit depth=m" in capsys.readouterr().err
    assert main(["cpt", "b.csv", "--json", "--unit", "depth=m,qc=MPa"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["cone_resistance"], document["layers"], document["ground_level"]) == (
        [2e6, 3e6],
        [],
        None,
    )


@pytest.mark.parametrize("in_water", [[], [(depth / 10, 0.02, 0.0) for depth in range(1, 30)]])
def test_a_test_from_a_pontoon_counts_from_the_bed(read, in_water):
    data = in_water + [(round(depth + 3, 2), qc, fs) for depth, qc, fs in cones.rows()]
    water = "#MEASUREMENTVAR= 15, 3.0, m, water depth\n"
    found = read(cones.gef(data, water))
    assert_is_the_polder(found)
    assert found.ground_level == -4.25
    assert "those of the bed" in read.warnings
    # Not where the file counts from the bed already: by its word, or by the soil that it meets.
    assert read(cones.gef(data, water + "#MEASUREMENTTEXT= 9, waterbodem, vlak\n")).ground_level == -1.25
    assert read(cones.gef(more=water)).ground_level == -1.25


def test_the_log_of_what_was_dug_out_is_quoted(read):
    read(cones.gef(more="#MEASUREMENTVAR= 13, 1.5, m, dug\n#SPECIMENVAR= 1, 0.40, m, veen, slap\n"))
    assert "'veen, slap' from 0.40 m" in read.warnings
    more = "<trajectory><predrilledDepth>1.5</predrilledDepth></trajectory><removedLayer>"
    more += "<upperBoundary>0.4</upperBoundary><description>veen</description></removedLayer></CPT_O>"
    read(cones.bro().replace("</CPT_O>", more), "a.xml")
    assert "'veen' from 0.4 m" in read.warnings


def test_each_push_has_the_area_ratio_of_its_own_cone(read):
    text = "GROUP,SCPG\nHEADING,LOCA_ID,SCPG_TESN,SCPG_CAR\nDATA,A,1,0.75\nDATA,A,2,0.5\nGROUP,SCPT\n"
    text += "HEADING,LOCA_ID,SCPG_TESN,SCPT_DPTH,SCPT_RES,SCPT_PWP2\nUNIT,,,m,MPa,kPa\n"
    found = read(text + "DATA,A,1,5,1,400\nDATA,A,2,6,1,400\n", "a.ags")
    corrected = found.readings.cone_resistance + (1 - found.area_ratio) * found.readings.pore_pressure
    assert corrected == pytest.approx([1e6 + 0.25 * 400e3, 1e6 + 0.5 * 400e3])


def test_the_limit_on_the_rows_of_an_ags_file(read, monkeypatch):
    monkeypatch.setattr("pipebed.readers.cpt.ags.MAX_ROWS", 100)
    assert_is_the_polder(read(cones.ags(), "a.ags"))
    with pytest.raises(CaseError, match="more rows of cone data than the limit of 100"):
        read(cones.ags(names=("A1", "A2")), "a.ags", "A1")


@pytest.mark.parametrize(
    "heads", [("Depth", "Tip Stress", "Sleeve Stress"), ("SCPT_DPTH", "SCPT_RES", "SCPT_FRES")]
)
def test_the_headings_of_other_exports(read, heads):
    rows = "".join(",".join(map(str, row)) + "\n" for row in cones.rows())
    assert_is_the_polder(read("{} (m),{} (MPa),{} (MPa)\n".format(*heads) + rows, "a.csv"))
