"""Shapefiles, GeoPackages, GML and IMKL. The expected corners are those that were written."""

import struct
import sys
import zipfile

import numpy as np
import pytest
from pyogrio.raw import write

from pipebed import CaseError
from pipebed.case.route import Route

POINTS = np.array([[155000.5, 463000.25, -1.5], [155100.0, 463020.0, -1.75], [155250.0, 463020.0, -2.0]])


def route(path, **options):
    return Route(unit="m", points={"file": str(path), **options}, cover="1 m")


def saved(path, crs="EPSG:28992", **lines):
    shapes = [
        struct.pack("<BII", 1, 0x80000002, len(one)) + one.astype("<f8").tobytes() for one in lines.values()
    ]
    names = [np.array(list(lines), object)]
    write(path, np.array(shapes, object), names, ["name"], geometry_type="LineString Z", crs=crs)
    return path


@pytest.mark.parametrize("name", ["pipes.shp", "pipes.gpkg"])
def test_a_line_by_its_name(tmp_path, name):
    path = saved(tmp_path / name, road=POINTS + 50, gas=POINTS)
    read = route(path, layer="gas")
    np.testing.assert_array_equal(read.corners()[0], POINTS)
    assert "RD New" in read.points.source and not read.points.warnings
    with pytest.raises(CaseError, match="'road', 'gas'"):
        route(path)


def test_a_shapefile_in_feet_zipped_and_alone(tmp_path):
    path = saved(tmp_path / "a.shp", "EPSG:2229", gas=np.array([[6.4e6, 1.9e6, 0], [6.401e6, 1.9e6, 0]]))
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, f"data/{part.name}")
    assert np.ptp(route(tmp_path / "all.zip").corners()[0][:, 0]) == pytest.approx(304.8006)
    for suffix in (".shx", ".prj", ".dbf"):
        path.with_suffix(suffix).unlink()
    assert "no coordinate system" in route(path).points.warnings[0]
    assert not path.with_suffix(".shx").exists()


def test_another_format_under_its_name_and_the_missing_extra(tmp_path, monkeypatch):
    (path := tmp_path / "a.shp").write_text('{"type": "LineString", "coordinates": [[0, 0], [500, 0]]}')
    with pytest.raises(CaseError, match="not a readable shapefile"):
        route(path)
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(CaseError, match="extra `gis`"):
        route(path)


def gml(tmp_path, *features):
    members = "".join(f"<gml:featureMember>{one}</gml:featureMember>" for one in features)
    (tmp_path / "a.xml").write_text(f"<gml:FeatureCollection>{members}</gml:FeatureCollection>")
    return tmp_path / "a.xml"


def link(name, points, crs="urn:ogc:def:crs:EPSG::28992", kind="LineString"):
    numbers = " ".join(map(str, np.ravel(points)))
    geometry = f'<gml:{kind} srsName="{crs}"><gml:posList>{numbers}</gml:posList></gml:{kind}>'
    return f'<UtilityLink gml:id="{name}"><centrelineGeometry>{geometry}</centrelineGeometry></UtilityLink>'


def test_imkl(tmp_path):
    pipe = '<imkl:Waterleiding gml:id="w1"><link xlink:href="a"/><link xlink:href="b"/></imkl:Waterleiding>'
    cable = '<imkl:Elektriciteitskabel gml:id="e1"><link xlink:href="c"/></imkl:Elektriciteitskabel>'
    links = (
        link("a", POINTS[:2, :2] - [[100, 0], [0, 0]]),
        link("b", POINTS[:0:-1, :2]),
        link("c", POINTS[:, :2] + 9),
    )
    path = gml(tmp_path, pipe, cable, *links, "<imkl:DiepteNAP/>")
    for options in ({}, {"layer": "w1"}, {"layer": "Waterleiding"}):
        read = route(path, **options)
        np.testing.assert_array_equal(read.corners()[0][1:, :2], POINTS[1:, :2])
        assert "depth marks" in " ".join(read.points.warnings)
    assert "1 × Elektriciteitskabel" in route(path).points.warnings[0]
    assert "not in the file" in route(gml(tmp_path, pipe, links[0])).points.warnings[0]


@pytest.mark.parametrize(("crs", "way"), [("urn:ogc:def:crs:EPSG::4258", -1), ("EPSG:4258", 1)])
def test_the_order_of_the_axes(tmp_path, crs, way):
    read = route(gml(tmp_path, link("a", np.array([[5.1, 52.1], [5.11, 52.1]])[:, ::way], crs)))
    assert read.points[1].x == pytest.approx(685.25, abs=0.01)  # N cos φ Δλ


def test_an_arc_through_three_points(tmp_path):
    turn = np.radians([0, 20, 90])
    arc = POINTS[0, :2] + 50 * np.column_stack([np.cos(turn), np.sin(turn)])
    corners, radii, _ = route(gml(tmp_path, link("a", arc, kind="Arc"))).corners()
    np.testing.assert_allclose(radii, [0, 50, 50, 0])
    np.testing.assert_allclose(corners[1, :2] - POINTS[0, :2], [50, 50 * np.tan(np.radians(10))])
