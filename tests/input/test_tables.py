"""Routes, profiles, surveys and zones from tables as people save them. Each must give the typed numbers."""

import datetime
import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipebed import CaseError
from pipebed.api.load import case_data
from pipebed.case.base.fields import CaseTable
from pipebed.case.route import Route, readings
from pipebed.case.soil import SoilZone
from pipebed.kinds.beam.survey import SurveyedMovement
from pipebed.readers import archive, grid, sparse, table
from pipebed.readers.cells import read_columns
from pipebed.readers.headings import Wanted
from pipebed.readers.source import Source

FT = 0.3048
quick = settings(derandomize=True, max_examples=120, deadline=None, database=None)
POINTS = [[155000.5, 463000.25, -1.5], [155100.0, 463020.0, -1.75], [155250.125, 463020.0, -2.0]]
STRAIGHT = {"unit": "m", "points": [{"x": 0}, {"x": 1500}]}


class Zones(CaseTable):
    soil: tuple[SoilZone, ...]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def save(content, encoding="utf-8", name="table.csv", **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return {"file": str(folder / name), **options}

    return save


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def packed(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


ROUTES = [
    "x,y,z\n155000.5,463000.25,-1.5\n155100,463020,-1.75\n155250.125,463020,-2\n",
    "As built, line 7\r\n\r\nPoint;EASTING [m];Northing [m];Level (m+NAP);Remark\r\n"
    "P1;155.000,5;463.000,25;−1,5;start\r\n;;;;\r\nP2;155.100;463.020;-1,75;\r\nP2;155.100;463.020;-1,75;again\r\n"
    'P3;155.250,125;463.020;-2;"end;\r\nof line"\r\nSurveyed 3 May 2021\r\n',
    'Northing,Easting,Elevation\n"463,000.25","155,000.5",(1.5)\n"463,020","155,100",-1.75\n'
    '"463,020","155,250.125",-2\n',
    "sep=|\nx_m|y_m|z_mm\n155 000.5|463 000.25|-1500\n155 100|463 020|-1750\n155 250.125|463 020|-2000",
    "E\tN\tRL\n(m)\t(m)\t(mAOD)\n155000.5\t463000.25\t-1.5\n155100\t463020\t-1.75\nE\tN\tRL\n"
    "155250.125\t463020\t-2\n",
    "# x y z\n155000.5 463000.25 -1.5\n155100   463020 -1.75\n155250.125 463020 -2\n",
    "x,y,z\n155000.5 m,463000.25 m,-150 cm\n155100 m,463020 m,-1.75 m\n155.250125 km,463020 m,-2 m\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("text", ROUTES)
def test_a_route_however_it_is_saved(saved, text, encoding):
    route = Route(unit="m", points=saved(text, encoding), cover="1 m")
    np.testing.assert_allclose(route.corners()[0], POINTS, rtol=1e-14)


def test_the_heading_gives_the_unit_and_what_the_level_is_of(saved):
    text = "x (ft),y (ft),Invert level (ft),Radius (ft)\n0,0,10,\n100,0,10,20\n100,50,9,0\n"
    route = Route(points=saved(text, bend="Elastic"), cover="1 m")
    assert (route.unit, route.levels) == ("ft", "invert")
    points, radii, elastic = route.corners()
    np.testing.assert_allclose([*points[2], radii[1]], np.array([100, 50, 9, 20]) * FT)
    assert elastic[1]
    in_metres = Route(unit="m", points=saved(text), cover="1 m")
    np.testing.assert_allclose(in_metres.corners()[0], points)
    with pytest.raises(CaseError, match=r"Invert level.*crown"):
        Route(points=saved(text), levels="crown", cover="1 m")


@pytest.mark.parametrize(("chainage", "x"), [("plan", 50), ("axis", 40)])
def test_a_long_section(saved, chainage, x):
    route = Route(unit="m", points=saved("Chainage,Level\n0,0\n50,30\n"), chainage=chainage, cover="1 m")
    np.testing.assert_allclose(route.corners()[0], [[0, 0, 0], [x, 0, 30]])


def test_a_chainage_that_does_not_start_at_zero_is_pointed_out(saved):
    route = Route(unit="m", points=saved("KP,x,y,z\n12+400,0,0,0\n12+500,100,0,0\n"), cover="1 m")
    assert "starts at 12+400" in route.points.warnings[0]


def test_ground_levels_in_the_routes_own_file_go_with_its_points(saved):
    file = saved("x,y,level,radius,ground level\n0,0,0,,2\n100,0,0,10,3\n100,100,0,,4\n")
    at, levels = readings(Route(unit="m", points=file, ground_level=file).ground_level)
    half = 90 + 10 * np.pi / 4
    np.testing.assert_allclose([at, levels], [[0, half, 2 * half], [2, 3, 4]], atol=5e-4)  # kept to 1 mm
    file = saved("chainage,level\n0,0\n100,0\n")
    with pytest.raises(CaseError, match="ground level"):  # the pipe's level is not the ground's
        Route(unit="m", points=file, ground_level=file)


@pytest.mark.parametrize(
    ("text", "options", "metres"),
    [
        ("Chainage,Ground level\n0,1\n1250,2\n", {}, 1250),
        ("KP (km);Level (m)\n0,000;1\n1,250;2\n", {}, 1250),
        ("KP,Level\n0+000,1\n1+250,2\n", {}, 1250),
        ("KP (km),Level\n0+000,1\n1+250,2\n", {}, 1250),
        ("KP,Level\n0,1\n0.75,2\n", {}, 750),
        ("Station (ft),Elevation (m)\n0+00,1\n12+50,2\n", {}, 1250 * FT),
        ("ch,level\n13250,2\n12000,1\n12000,1\n", {"origin": "12+000 m"}, 1250),
        ("ch;level\n0;1\n1.250;2\n", {"decimal": ","}, 1250),
        ("7,0,1\n8,1250,2\n", {"columns": {"chainage": 2, "ground_level": 3}}, 1250),
        ("Länge (km),OK (m)\n0,1\n1.25,2\n", {"columns": {"chainage": "länge", "ground_level": "OK"}}, 1250),
        ("Distance along pipe,Surveyed level [m a.s.l.]\n0,1\n1250,2\nChecked,2024-05-02\n", {}, 1250),
        ("ch,level\n0,1\n600,n/a\n1250,2\nMean,1.5\n", {}, 1250),
    ],
)
def test_chainages(saved, text, options, metres):
    route = Route(**STRAIGHT, ground_level=saved(text, "cp1252", **options))
    np.testing.assert_allclose(readings(route.ground_level), [[0, metres], [1, 2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ch;level\n0;1\n1.250;2\n", r"row 3.*ambiguous.*decimal"),
        ('ch,level\n0,1\n"1,250",2\n', r"row 3.*ambiguous"),
        ("ch\tlevel\n750\t1\n1.250\t2\n", r"row 3.*ambiguous"),
        ("ch,level\n0,1,5\n10,2,5\n", r"row 2.*comma within a number"),
        ("KP,level\n0,1\n50,2\n", "kilometres or in metres"),
        ("ch,level (kPa)\n0,1\n50,2\n", "'kPa', which is not a unit"),
        ("ch,level,elevation\n0,1,2\n50,2,3\n", "Both 'level' and 'elevation'"),
        ("ch,level\n0,1\n5O,2\n", r"row 3.*'5O'"),
        ("ch,level\n0,1\nl00,2\n", r"row 3.*'l00'"),
        ("ch,level\n0,1\n,2\n", r"row 3.*no value"),
        ("ch,level\n0,1\n50;2\n", r"row 3"),
        ("ch,level\n0,-9999\n50,2\n", "no data"),
        ("ch,level\n0,1e999\n", "too large"),
        ("ch;level\n0;01.02.2024\n", "date"),
        ('ch,level,note\n0,1,"a\n10,2,b\n20,3,c\n', r"row 2.*quote"),
        ("x,y,level\n0,0,1\n50,0,2\n", "a chainage is needed"),
        ("a,b\n0,1\n", r"No header.*a \| b.*columns"),
        ("ch,level\n0,1\n\nch (ft),level (ft)\n10,1\n", r"row 4.*second table"),
        ("ch,level\n0,1\n#REF!,#REF!\n", "row 3"),
        ("ch,level\n", "no rows"),
        ("", "empty"),
    ],
)
def test_what_is_unclear_is_refused(saved, text, message):
    with pytest.raises(CaseError, match=message):
        Route(**STRAIGHT, ground_level=saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,z\n4.8,52.3,0\n4.9,52.4,0\n", "longitude and latitude"),
        ("x,y,z\n-95.3,29.7,0\n-97.7,30.3,0\n", "longitude and latitude"),
        ("x,y,niv\n0,0,1\n100,0,2\n", "hold the pipe's level"),
        ("x,y,z\n0,0,1\n100,0,\n", "row 3.*no value"),
        ("x,y,crown,invert\n0,0,1,0\n100,0,2,1\n", "Choose with `levels`"),
        ("x,y,z,radius\n0,0,1,\n100,0,2,-5\n100,50,2,\n", r"row 3: points\[2\].radius"),
    ],
)
def test_unclear_routes(saved, text, message):
    with pytest.raises(CaseError, match=message):
        Route(unit="m", points=saved(text), cover="1 m")


def test_a_survey_settles_downwards(saved):
    text = "Chainage (m);Settlement (mm)\n0;0\n10;12,5\n10;13,5\n20;-1\n"
    survey = SurveyedMovement(points=saved(text))
    np.testing.assert_allclose(survey.table()[1], [[0, 0, 0], [0, 0, -0.013], [0, 0, 0.001]])
    assert "Their mean is used" in survey.points.warnings[0]
    text = "Chainage (m),dx (in),dz (mm)\n0,0,0\n10,1,-5\n"
    np.testing.assert_allclose(SurveyedMovement(points=saved(text)).table()[1][1], [0.0254, 0, -0.005])


def test_a_survey_whose_sense_or_unit_is_unclear(saved):
    text = "Chainage (m),Settlement (mm)\n0,0\n10,-40\n"
    with pytest.raises(CaseError, match="mostly negative"):
        SurveyedMovement(points=saved(text))
    assert SurveyedMovement(points=saved(text, positive="up")).table()[1][1, 2] == -0.04
    text = "Chainage,Settlement\n0,0\n10,40\n"
    with pytest.raises(CaseError, match="'Settlement' has no unit"):
        SurveyedMovement(points=saved(text))
    with pytest.raises(CaseError, match="hardly in mm"):
        SurveyedMovement(points=saved(text, unit="mm"))
    survey = SurveyedMovement(points=saved(text, unit={"chainage": "m", "settlement": "mm"}))
    assert survey.table()[1][1, 2] == -0.04


ZONES = (
    "From (m);To (m);Soil;Unit weight (kN/m³);phi (°);c' (kPa);Uplift resistance (kN/m);SPT\n"
    "0;120,5;Sand;18;32;;;20\n120,5;400;Clay;17,5;;25;30;4\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850"])
def test_soil_zones(saved, encoding):
    sand = {
        "from": "0 m",
        "to": "120.5 m",
        "name": "Sand",
        "unit_weight": "18 kN/m3",
        "friction_angle": "32 deg",
    }
    clay = {
        "from": "120.5 m",
        "to": "400 m",
        "name": "Clay",
        "unit_weight": "17.5 kN/m3",
        "cohesion": "25 kPa",
    }
    clay["uplift"] = {"resistance": "30 kN/m"}
    typed = Zones(soil=[zone | {"model": "ala"} for zone in (sand, clay)])
    read = Zones(soil=saved(ZONES, encoding, model="ALA"))
    assert read == typed == Zones(soil=[saved(ZONES, encoding, model="ala")])
    assert "not read: SPT" in read.soil.warnings[0]


def test_a_fault_in_a_zone_names_its_row(saved):
    with pytest.raises(CaseError, match=r"table.csv, row 3: soil\[2\].cohesion.*negative"):
        Zones(soil=saved(ZONES.replace(";25;", ";-25;"), model="ala"))


def test_a_case_carries_its_files_with_it(saved, tmp_path):
    (file := tmp_path / "route.csv").write_text(ROUTES[1], encoding="utf-8")
    route = Route(points=file, cover=saved("ch (m),cover (m)\n0,1\n250,2\n"))
    file.unlink()
    again = pickle.loads(pickle.dumps(route))
    assert again == route == Route(**case_data(route))
    assert again.points.source.startswith("route.csv")


def test_a_workbook(saved):
    route = [["Line 7"], [], [None, "Easting", "Northing", "Level"], *([None, *point] for point in POINTS)]
    ground = [["Chainage", "Ground level"], [0, "1,5"], [250, 2]]
    file = saved(packed(workbook(Notes=[["Drawn in May"]], Route=route, Ground=ground)), name="book.xlsx")
    read = Route(unit="m", points=file, ground_level=file)
    np.testing.assert_allclose(read.corners()[0], POINTS)
    np.testing.assert_allclose(readings(read.ground_level), [[0, 250], [1.5, 2]])
    file = saved(packed(workbook(Old=route[:-1], New=route)), name="book.xlsx")
    with pytest.raises(CaseError, match=r"Several sheets.*Old, New"):
        Route(unit="m", points=file, cover="1 m")
    assert len(Route(unit="m", points=file | {"sheet": "new"}, cover="1 m").points) == 3


def test_cells_merged_down_a_column_hold_for_each_row(saved):
    header = ["from (m)", "to (m)", "gamma (kN/m3)", "phi", "c (kPa)"]
    book = workbook(Zones=[header, [0, 10, 18, 25, 5], [10, 20, 19, 25]])
    book["Zones"].merge_cells("E2:E3")
    assert Zones(soil=saved(packed(book), name="book.xlsx", model="ala")).soil[1].cohesion == 5e3


@pytest.mark.parametrize(
    ("cell", "message"), [(datetime.date(2024, 5, 1), "row 3.*date"), ("=C2+1", "row 3.*formula")]
)
def test_cells_that_hold_no_number(saved, cell, message):
    file = saved(packed(workbook(Route=[["x", "y", "z"], [0, 0, 0], [50, 0, cell]])), name="book.xlsx")
    with pytest.raises(CaseError, match=message):
        Route(unit="m", points=file, cover="1 m")


def test_a_broken_formula_is_not_taken_for_a_default(saved):
    header = ["from (m)", "to (m)", "gamma (kN/m3)", "phi", "c (kPa)"]
    for cell, message in (("#DIV/0!", "gives an error"), ("=A2+5", "no saved value")):
        file = saved(packed(workbook(Zones=[header, [0, 10, 18, 25, cell]])), name="book.xlsx", model="ala")
        with pytest.raises(CaseError, match=message):
            Zones(soil=file)


@pytest.mark.parametrize("address", ["S1048576", "XFD1048576", "XFD2"])
def test_a_stray_cell_costs_nothing(saved, address):
    book = workbook(Route=[["x", "y", "z"], *POINTS])
    book["Route"][address] = "checked by the surveyor"
    file = saved(packed(book), name="book.xlsx")
    assert sum(len(cells) for _, cells in grid.grids(Source(Path(file["file"])))[0].lines) < 40
    np.testing.assert_array_equal(Route(unit="m", points=file, cover="1 m").corners()[0], POINTS)


@pytest.mark.parametrize(
    ("value", "shown"), [(0.125, "0.0%"), (0.125, "0%"), (12.5, '0.0"%"'), (12.5, "0.0")]
)
def test_a_percentage_is_what_its_cell_shows(saved, value, shown):
    book = workbook(Sheet=[["share [%]"], [value]])
    book["Sheet"]["A2"].number_format = shown
    source = Source(Path(saved(packed(book), name="book.xlsx")["file"]))
    found = table.read_table(source, [Wanted("share", "ratio")], bool, "a share")
    assert read_columns(found, ["share"])["share"].values == [pytest.approx(0.125)]


SAG = "x,y,{}\n0,0,1.5\n100,0,6\n200,0,1.5"


@pytest.mark.parametrize("heading", ["Depth (m)", "TVD", "Diepte t.o.v. mv", "Pipe below NAP"])
def test_a_depth_is_no_level(saved, heading):
    with pytest.raises(CaseError, match="is a depth") as refusal:
        Route(unit="m", points=saved(SAG.format(heading)), cover="1 m")
    assert f'z = "{heading}"' not in str(refusal.value)
    file = saved(SAG.format(heading), columns={"z": heading})
    with pytest.raises(CaseError, match="is a depth"):
        Route(unit="m", points=file, cover="1 m")
    assert Route(unit="m", points=file | {"positive": "down"}, cover="1 m").points[1].z == -6
    levels = saved(SAG.format(heading).replace("x,y", "chainage,no"), columns={"water_level": heading})
    with pytest.raises(CaseError, match="is a depth"):
        Route(**STRAIGHT, water_level=levels)


@pytest.mark.parametrize("heading", ["Pressure (bar)", "Slope %", "Temperature [°C]", "p_MPa"])
def test_what_is_no_length_is_no_level(saved, heading):
    with pytest.raises(CaseError, match="Its heading"):
        Route(unit="m", points=saved(SAG.format(heading)), cover="1 m")
    with pytest.raises(CaseError, match="not a unit of a length"):
        Route(unit="m", points=saved(SAG.format(heading), columns={"z": heading}, unit="m"), cover="1 m")


def test_no_row_vanishes(saved):
    head = "Name,From (m),To (m),Unit weight (kN/m3),Friction angle (deg)\nsand,,,18,33\n"
    with pytest.raises(CaseError, match=r"row 3.*'TBC' is not a number"):
        Zones(soil=saved(head + "peat,TBC,TBC,TBC,TBC", model="ala"))
    for row in ("peat,,,,", "soft peat,see log,see log,,", "peat"):
        assert "peat" in Zones(soil=saved(head + row, model="ala")).soil.warnings[0]
    route = Route(unit="m", points=saved("id,x,y,z\nA,0,0,1\nB,,,\nC,90,0,1"), cover="1 m")
    assert "row 3 (B)" in route.points.warnings[0]


@pytest.mark.parametrize(("middle", "warned"), [({}, True), ({"z": 0}, True), ({"z": 11}, False)])
def test_a_level_that_went_missing(middle, warned):
    route = Route(unit="m", points=[{"x": 0, "z": 12}, {"x": 50, **middle}, {"x": 99, "z": 13}], cover="1 m")
    assert any("points[2] lies at z = 0" in one for one in route.remarks("route", "SI").warnings) == warned


def test_levels_in_feet_beside_bare_coordinates(saved):
    route = Route(unit="m", points=saved("x,y,Elevation (ft)\n0,0,1\n900,0,1"), cover="1 m")
    assert "is read in m, but 'Elevation (ft)'" in route.points.warnings[0]


def test_limits_of_tables(saved, monkeypatch):
    def refused(content, message):
        with pytest.raises(CaseError, match=message):
            Route(unit="m", points=saved(content), cover="1 m")

    book = workbook(Route=[["x", "y", "z"], *POINTS])
    refused(packed(book)[:-200], "cannot be read as a zip")
    with monkeypatch.context() as patch:
        patch.setattr(sparse, "MAX_CELLS", 5)
        refused(packed(book), "more cells than the limit")
    refused("x,y,z\n" + "1," * 1000, "more columns than the limit")
    refused("x,y,z\n" + "1,2,3\n" * 1_100_000, "more rows than the limit")
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    refused(ROUTES[0], "more rows than the limit")
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("xl/sharedStrings.xml", " " * 2 * 10**6)
    refused(content.getvalue(), "Unpacked")


@quick
@given(
    millimetres=st.lists(st.integers(-(10**8), 10**8), min_size=2, max_size=6),
    step=st.integers(1, 10**7),
    places=st.integers(0, 4),
    marks=st.sampled_from(
        [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'"), (",", "\xa0")]
    ),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Levels, 3 May; café", "Sheet 1 of 2"]),
)
def test_any_style_is_read_rightly_or_called_ambiguous(
    saved, millimetres, step, places, marks, delimiter, encoding, newline, title
):
    def cell(number):
        text = f"{number:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1]})
        return f'"{text}"' if delimiter in text else text

    rows = [(step * count, round(level / 1000 + 1 / 16, places)) for count, level in enumerate(millimetres)]
    lines = [title, f"Chainage{delimiter}Level", *(delimiter.join(map(cell, row)) for row in rows)]
    if marks[1] == "." and places == 0 and all(abs(number) < 1e6 for row in rows for number in row):
        return  # 1.250 with nothing to tell it from one and a quarter
    try:
        route = Route(**STRAIGHT, ground_level=saved(newline.join(lines), encoding))
    except CaseError as error:
        assert ("ambiguous" in str(error) and places in (0, 3)) or "no data" in str(error)
    else:
        np.testing.assert_allclose(np.transpose(readings(route.ground_level)), rows, rtol=1e-12)


@quick
@given(
    st.text('0123456789,,;;..\n\n\n\t "+-e#m(', max_size=60) | st.binary(max_size=40),
    st.booleans(),
    st.sampled_from([b"", b"0,1\n500,2\n"]),
)
def test_no_content_crashes_a_reader(saved, content, as_route, rows):
    """Hardly any content makes a table by itself, so half of it follows two sound rows."""
    file = saved(b"ch,level\n" + rows + (content if isinstance(content, bytes) else content.encode()))
    try:
        route = (
            Route(unit="m", points=file, cover="1 m") if as_route else Route(**STRAIGHT, ground_level=file)
        )
    except CaseError as error:
        assert all(fault.cause for fault in error.problems)
    else:
        assert np.isfinite(route.corners()[0]).all()
        assert np.isfinite(readings(route.cover or route.ground_level)).all()
