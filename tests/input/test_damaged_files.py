"""Seeded damage to a file of each format gives a route or a clear refusal, and never another error."""

import json
import os
import random
import re
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
from input.zips import zipped

from pipebed import CaseError
from pipebed.case.route import Route
from pipebed.fem.route import Axis, RouteError

ROUNDS = int(os.environ.get("PIPEBED_FUZZ_ROUNDS", 100))
WORDS = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "0.001",
    "90",
    "180",
    "1e9",
    "1e308",
    "-1e-320",
    "nan",
    "INF",
    "x",
    "1,5",
    "9" * 30,
]
WORDS += ["null", "[]", "{}", '"', "<", "&", "\n", "°", "²"]

KML = """<kml><Folder><name>a</name><Placemark><name>gas</name><LineString>
<altitudeMode>absolute</altitudeMode><coordinates>5.1,52.1,3 5.10001,52.10002,3 5.11,52.105,4</coordinates>
</LineString></Placemark><Placemark><Point><coordinates>5,52</coordinates></Point></Placemark>
</Folder></kml>"""
LANDXML = """<LandXML><Units><Metric linearUnit="meter"/></Units><CoordinateSystem epsgCode="28992"/>
<Alignments><Alignment name="gas" staStart="0"><CoordGeom>
<Line length="50"><Start>0 -50</Start><End>0 0</End></Line>
<Spiral length="80" radiusStart="INF" radiusEnd="400" rot="ccw" spiType="clothoid">
<Start>0 0</Start><End>2.6648 79.92</End></Spiral>
<Curve rot="ccw" radius="400"><Start>2.6648 79.92</Start><End>8.64 119.45</End></Curve>
<IrregularLine><Start>8.64 119.45</Start><PntList2D>12 140 15 150</PntList2D><End>20 170</End></IrregularLine>
<Curve rot="cw"><Start>20 170</Start><Center>10 170</Center><End>10 180</End></Curve></CoordGeom>
<Profile><ProfAlign name="p"><PVI>0 0</PVI><CircCurve radius="300" length="9">50 -4</CircCurve>
<ParaCurve length="30">120 -5</ParaCurve><UnsymParaCurve lengthIn="5" lengthOut="9">170 -1</UnsymParaCurve>
<PVI>230 0</PVI></ProfAlign><ProfSurf><PntList2D>0 2 230 3</PntList2D></ProfSurf></Profile>
</Alignment></Alignments></LandXML>"""
GML = """<FeatureCollection>
<featureMember><Waterleiding id="w"><link href="a"/></Waterleiding></featureMember>
<featureMember><UtilityLink id="a"><Curve srsName="urn:ogc:def:crs:EPSG::28992" srsDimension="2">
<LineStringSegment><posList>155000 463000 155100 463000</posList></LineStringSegment>
<Arc><pos>155100 463000</pos><pos>155130 463010</pos><pos>155150 463050</pos></Arc>
</Curve></UtilityLink></featureMember></FeatureCollection>"""
ABAQUS = """*Part, name=P\n*Node\n1,0,0,-2\n5,100,0,-2\n*Ngen\n1,5,1\n*Element, type=PIPE31, elset=a\n1,1,2
*Elgen\n1,4,1,1\n*Elset, elset=b, generate\n1,4,1\n*End Part\n*Instance, name=I, part=P\n1,2,3
0,0,0,0,0,1,30\n*End Instance\n*Elset, elset=c\nI.b, I.2"""
GEOJSON = {"crs": {"properties": {"name": "EPSG:3857"}}, "type": "Feature", "properties": {"name": "gas"}}
GEOJSON["geometry"] = {
    "type": "LineString",
    "coordinates": [[567000 + 3 * n, 6800000 + n, 1] for n in range(12)],
}
TEXTS = {
    "a.kml": KML,
    "a.gpx": '<gpx><rte><rtept lon="5.1" lat="52.1"/><rtept lon="5.2" lat="52.1"/></rte></gpx>',
    "a.xml": LANDXML,
    "a.gml": GML,
    "a.inp": ABAQUS,
    "a.geojson": json.dumps(GEOJSON),
    "log.csv": "MD (m),Inc,Az,Elevation\n0,78,90,2\n9.5,79,90,0\n19,80,91,-1.6",
    "degrees.csv": "Lat;Lon;z\n52°06'00.5\"N;5.100001;1\n52.1002;5.10003;1\n52.1003;5.10005;2",
}


def damaged(text, draw):
    words = re.findall(r"-?[\d.]+|\w+|.|\n", text)
    numbers = [at for at, word in enumerate(words) if word[-1].isdigit()] or [0]
    for _ in range(draw.randint(1, 3)):
        at, how = draw.randrange(len(words)), draw.random()
        if how < 0.6:
            words[draw.choice(numbers)] = draw.choice([*WORDS, words[draw.choice(numbers)]])
        elif how < 0.8:
            words[at] = draw.choice([*WORDS, draw.choice(words)])
        else:
            lines = "".join(words).split("\n")
            lines[draw.randrange(len(lines))] = draw.choice(["", *lines])
            return "\n".join(lines)
    return "".join(words)


def flipped(content, draw):
    content = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        content[draw.randrange(len(content))] = draw.choice([0, 1, 127, 255, draw.randrange(256)])
    return bytes(content)


def reads(path, content):
    path.write_bytes(content)
    ground = {"ground_level": str(path)} if path.suffix == ".xml" else {}
    try:
        route = Route(unit="m", points=str(path), **ground)
        corners = route.corners()
        assert np.isfinite(corners[0]).all() and np.isfinite(corners[1]).all()
        route.remarks("route", "SI")
        Axis.through(*corners)
    except CaseError as error:
        assert all(problem.cause and (problem.remedy or problem.place) for problem in error.problems)
        # A library's own complaint would pass for a refusal, but names no file.
        assert all(problem.source or problem.remedy for problem in error.problems), (error, content)
        return False
    except RouteError:  # which the beam case words
        return False
    return True


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", TEXTS)
def test_text(tmp_path, name):
    draw = random.Random(name)
    assert reads(tmp_path / name, TEXTS[name].encode())
    outcomes = {reads(tmp_path / name, damaged(TEXTS[name], draw).encode()) for _ in range(ROUNDS)}
    assert outcomes == {True, False}


def test_workbooks_and_zips(tmp_path):
    book, draw = openpyxl.Workbook(), random.Random(1)
    for row in (["x", "y", "z", "id"], [0, 0, 1, "a"], [50, 0, 2]):
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.save(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist() if "theme" not in name}
    own = [name for name in parts if name.startswith("xl/")]
    assert reads(tmp_path / "a.xlsx", zipped(parts))
    assert reads(tmp_path / "a.kmz", zipped({"doc.kml": KML}))
    workbooks, maps = set(), set()
    for _ in range(ROUNDS):
        name = draw.choice(own)
        workbooks.add(reads(tmp_path / "a.xlsx", zipped(parts | {name: damaged(parts[name], draw)})))
        maps.add(reads(tmp_path / "a.kmz", flipped(zipped({"doc.kml": KML}), draw)))
    assert workbooks == maps == {True, False}


def test_shapefiles(tmp_path):
    record = struct.pack("<i4d3i4d", 3, 0, 0, 500, 0, 1, 2, 0, 0, 0, 500, 0)
    head = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 54 + len(record) // 2) + struct.pack(
        "<2i8d", 1000, 3, *[0] * 8
    )
    content, draw = head + struct.pack(">2i", 1, len(record) // 2) + record, random.Random(2)
    assert reads(tmp_path / "a.shp", content)
    assert {reads(tmp_path / "a.shp", flipped(content, draw)) for _ in range(ROUNDS // 2)} == {True, False}
