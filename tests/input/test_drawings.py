"""Routes from DXF, GeoJSON and line meshes. The expected corners are those that were drawn."""

import json
import math

import ezdxf
import meshio
import numpy as np
import pytest

from pipebed import CaseError
from pipebed.case.route import Route

POINTS = np.array([[155000.5, 463000.25, -1.5], [155100.0, 463020.0, -1.75], [155250.0, 463020.0, -2.0]])
QUARTER = math.tan(math.pi / 8)  # the bulge of a quarter circle


def route(path, route_unit="m", **options):
    return Route(unit=route_unit, points={"file": str(path), **options}, cover="1 m")


@pytest.fixture
def dxf(tmp_path):
    def draw(entities, units=6, fmt="asc"):
        drawing = ezdxf.new(units=units)
        entities(drawing.modelspace())
        drawing.saveas(tmp_path / "route.dxf", fmt=fmt)
        return tmp_path / "route.dxf"

    return draw


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_polyline_among_other_lines(dxf, fmt):
    def entities(space):
        space.add_polyline3d(POINTS, dxfattribs={"layer": "Pipe"})
        space.add_line((0, 0), (5, 5), dxfattribs={"layer": "Road"})
        space.add_lwpolyline([(0, 0), (9, 0), (9, 9)], close=True, dxfattribs={"layer": "Pipe"})

    path = dxf(entities, fmt=fmt)
    np.testing.assert_array_equal(route(path, layer="PIPE").corners()[0], POINTS)
    np.testing.assert_array_equal(route(path, layer="Pipe", reverse=True).corners()[0], POINTS[::-1])
    with pytest.raises(CaseError, match=r"several layers: 'Pipe', 'Road'.*layer ="):
        route(path)


@pytest.mark.parametrize("side", [1, -1])
def test_an_arc_becomes_a_bend(dxf, side):
    vertices = [(0, 0, 0), (90, 0, side * QUARTER), (100, side * 10, 0), (100, side * 50, 0)]
    path = dxf(lambda space: space.add_lwpolyline(vertices, "xyb", dxfattribs={"elevation": 3}))
    points, radii, _ = route(path).corners()
    np.testing.assert_allclose(points, [[0, 0, 3], [100, 0, 3], [100, side * 50, 3]], atol=1e-9)
    np.testing.assert_allclose(radii, [0, 10, 0])


def test_a_polyline_that_starts_with_a_clockwise_arc_keeps_its_direction(dxf):
    path = dxf(lambda space: space.add_lwpolyline([(0, 0, -1), (20, 0, 0), (20, -30, 0)], "xyb"))
    points, radii, _ = route(path).corners()
    np.testing.assert_allclose(points[:, :2], [[0, 0], [0, 10], [20, 10], [20, -30]], atol=1e-9)
    np.testing.assert_allclose(radii, [0, 10, 10, 0])


def test_loose_lines_and_arcs_are_joined(dxf):
    def entities(space):
        space.add_line((0, 0), (90, 0))
        space.add_line((100, 50), (100, 10))
        space.add_arc((90, 10), 10, -90, 0)
        space.add_line((0, 0), (90, 0))

    read = route(dxf(entities))
    np.testing.assert_allclose(read.corners()[0], [[0, 0, 0], [100, 0, 0], [100, 50, 0]], atol=1e-9)
    assert "no levels" in read.points.warnings[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([[(0, 0), (9, 0)], [(10, 0), (20, 0)]], "gap"),
        ([[(0, 0), (9, 0)], [(9, 0), (20, 0)], [(9, 0), (9, 9)]], r"branch at \(9, 0, 0\)"),
        ([[(0, 0), (9, 0), (9, 9), (0, 0)]], "loop"),
        ([], "holds no line"),
    ],
)
def test_lines_that_are_no_route(dxf, lines, message):
    with pytest.raises(CaseError, match=message):
        route(dxf(lambda space: [space.add_lwpolyline(line) for line in lines]))


def test_a_drawings_unit_must_agree_with_the_case(dxf):
    path = dxf(lambda space: space.add_line((0, 0), (5000, 0)), units=4)
    with pytest.raises(CaseError, match="is in mm, but the route is in m"):
        route(path)
    assert route(path, unit="mm").corners()[0][1, 0] == 5
    assert route(path, unit="m").corners()[0][1, 0] == 5000
    assert Route(points=path, cover="1 m").corners()[0][1, 0] == 5


def feature(points, kind="LineString", **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": points}}


def collection(*features, **more):
    return {"type": "FeatureCollection", "features": features, **more}


LINE = POINTS.tolist()


@pytest.mark.parametrize(
    ("document", "options"),
    [
        (feature(LINE)["geometry"], {}),
        (feature([LINE[:2], LINE[:0:-1]], "MultiLineString"), {}),
        (collection(*(feature(point, "Point") for point in LINE)), {}),
        (collection(feature([0, 0], "Point"), feature([[*point, 7] for point in LINE])), {}),
        (collection(feature([[0, 0], [5, 5]], name="road"), feature(LINE, name="gas")), {"layer": "gas"}),
    ],
)
def test_geojson(tmp_path, document, options):
    (path := tmp_path / "route.geojson").write_text(json.dumps(document), encoding="utf-8-sig")
    np.testing.assert_array_equal(route(path, **options).corners()[0], POINTS)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (feature([[0, 0], [15, 0]]), "degrees or lengths"),
        (collection(feature(LINE), crs={"properties": {"name": "EPSG:4326"}}), "no longitude and latitude"),
        (feature([LINE[0], LINE[1][:2]]), "has no level"),
        (feature([LINE[0], [1, 2, None]]), "has no level"),
        (feature([LINE[0], [1, 2, -9999]]), "has no level"),
        (feature([LINE[0], [1, None, 3]]), "not a number"),
        ([1, 2], "not GeoJSON"),
    ],
)
def test_geojson_that_is_refused(tmp_path, document, message):
    (path := tmp_path / "route.geojson").write_text(json.dumps(document))
    with pytest.raises(CaseError, match=message):
        route(path)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("route.vtu", {}),
        ("route.vtk", {}),
        ("route.vtk", {"binary": False}),
        ("route.msh", {"file_format": "gmsh22", "binary": False}),
        ("route.msh", {"file_format": "gmsh"}),
        ("route.inp", {}),
    ],
)
def test_a_line_mesh_in_any_order(tmp_path, name, options):
    meshio.write(tmp_path / name, meshio.Mesh(POINTS[[2, 0, 1]], [("line", [[2, 0], [2, 1]])]), **options)
    np.testing.assert_allclose(route(tmp_path / name).corners()[0], POINTS, rtol=1e-14)


@pytest.mark.parametrize("name", ["route.dxf", "route.geojson", "route.vtu", "route.msh", "route.inp"])
def test_a_file_that_is_something_else(tmp_path, name, capsys):
    (tmp_path / name).write_text("x,y\n1,2\n")
    with pytest.raises(CaseError, match=name):
        route(tmp_path / name)
    assert capsys.readouterr().out == ""
