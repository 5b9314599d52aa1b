"""Routes from DXF, GeoJSON and line meshes. The expected corners are those that were drawn."""

import json
import math

import ezdxf
import meshio
import numpy as np
import pytest

from pipebed import CaseError
from pipebed.case.route import Route
from pipebed.readers.source import files_in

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


def test_a_doubled_first_vertex_does_not_turn_the_line_round(dxf):
    path = dxf(lambda space: space.add_lwpolyline([(0, 0, 0), (0, 0, -1), (20, 0, 0), (20, -30, 0)], "xyb"))
    np.testing.assert_allclose(route(path).corners()[0][[0, -1], :2], [[0, 0], [20, -30]], atol=1e-9)


def test_a_loose_arc_gives_no_direction(dxf):
    path = dxf(lambda space: [space.add_arc((90, -10), 10, 0, 90), space.add_line((0, 0), (90, 0))])
    assert not route(path).corners()[0][0].any()


def test_blocks_are_opened_and_symbols_are_left_out_aloud(dxf):
    def entities(space):
        space.doc.blocks.new("leg").add_lwpolyline([(0, 0, 0), (150, 0, QUARTER), (155, 5, 0)], "xyb")
        space.doc.blocks.new("outer").add_blockref("leg", (0, 0), {"xscale": 2, "yscale": -2, "zscale": 2})
        valve = space.doc.blocks.new("valve")
        for end in ((1, 1), (1, -1), (-1, 1)):
            valve.add_line((0, 0), end)
        own = {"layer": "Pipe"}
        space.add_line((0, 0), (100, 0), own)
        space.add_blockref("outer", (100, 0), own)
        space.add_blockref("valve", (100, 0), own)
        space.add_circle((5, 5), 1, own)
        space.add_text("gas", dxfattribs=own)

    read = route(dxf(entities))
    points, radii, _ = read.corners()
    np.testing.assert_allclose(points[[0, -2, -1], :2], [[0, 0], [410, 0], [410, -10]], atol=1e-9)
    assert radii[-2] == pytest.approx(10)
    assert "3 × LINE in block 'valve', 1 × CIRCLE." in read.points.warnings[0]


def test_an_entity_that_is_not_known_is_named(dxf):
    path = dxf(lambda space: [space.add_line((0, 0), (9, 0)), space.add_ray((9, 0), (1, 0))])
    path.write_text(path.read_text().replace("\nRAY\n", "\nAECC_ALIGNMENT\n"))
    assert "1 × AECC_ALIGNMENT" in route(path, layer="0").points.warnings[0]


def test_a_block_within_itself(dxf):
    def entities(space):
        space.doc.blocks.new("a").add_blockref("a", (1, 0))
        space.add_blockref("a", (0, 0))

    with pytest.raises(CaseError, match="nested deeper"):
        route(dxf(entities))


NODES = "*Node\n1,0,0,-2\n2,100.,0,-2\n3,2.D2,0,-2\n7,0,50\n8,40,50\n"
ASSEMBLY = f"""*Part, name=Pipe\n{NODES}*Element, type=PIPE31\n1,1,2\n2,2,3\n*End Part
*Assembly, name=A\n*Instance, name=P-1, part=Pipe\n10., 0., -5.\n10,0,0, 10,0,1, 90\n*End Instance
*Instance, name=P-2,\n part=Pipe\n*End Instance\n*Elset, elset=first, instance=P-1\n1,\n*End Assembly"""
SETS = "*Element, type=B31\n1,1,2\n2,7,8\n3,2,3\n*Elset, elset=a, generate\n1,3,2\n*Elset, elset=b\na"


@pytest.mark.parametrize(
    ("deck", "layer", "ends"),
    [
        (
            NODES + "*ELEMENT,TYPE=PIPE31H\n1,1,2\n*Element, type=ELBOW31B\n2,2,3,7",
            None,
            (0, 0, -2, 200, 0, -2),
        ),
        (NODES + "*Element, type=ELBOW32\n1,1,2,3", None, (0, 0, -2, 200, 0, -2)),
        (
            NODES + "*Element, type=B31\n9,7,8\n*Element, type=B31, elset=P\n1,1,2",
            "p",
            (0, 0, -2, 100, 0, -2),
        ),
        (NODES + SETS, "b", (0, 0, -2, 200, 0, -2)),
        (
            "*NODE\n1,0\n11,50\n*NGEN\n1,11\n*ELEMENT,TYPE=PIPE21\n1,1,2\n*ELGEN\n1,10",
            None,
            (0, 0, 0, 50, 0, 0),
        ),
        (ASSEMBLY, "P-1", (10, 0, -7, 10, 200, -7)),
        (ASSEMBLY, "first", (10, 0, -7, 10, 100, -7)),
        (ASSEMBLY, "P-2", (0, 0, -2, 200, 0, -2)),
        ("*Include, input=nodes.inp\n*Element, type=B33\n1,1,2", None, (0, 0, -2, 100, 0, -2)),
    ],
    ids=range(9),
)
def test_abaqus(tmp_path, deck, layer, ends):
    (tmp_path / "nodes.inp").write_text(NODES)
    (path := tmp_path / "route.inp").write_text(deck)
    np.testing.assert_allclose(route(path, layer=layer).corners()[0][[0, -1]].ravel(), ends, atol=1e-9)


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (ASSEMBLY, "several lines.*'FIRST', 'P-1', 'P-2'"),
        ("*System\n5,0,0\n" + NODES, "line 1.*SYSTEM"),
        ("*Include, input=../other.inp", "outside this folder"),
        ("*Include, input=route.inp", "limit of 100"),
        ("*Node\n1,0\n999999999,9\n*Ngen\n1,999999999", "more rows than the limit"),
    ],
    ids=range(5),
)
def test_abaqus_that_is_refused(tmp_path, deck, message):
    (path := tmp_path / "route.inp").write_text(deck)
    with pytest.raises(CaseError, match=message):
        route(path)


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


@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC"])
@pytest.mark.parametrize("start", ["8 Gas", "100 AcDbEntity 8 Gas 100 AcDbPolyline"])
def test_a_drawing_from_a_small_exporter(tmp_path, header, start):
    other = "0 LINE 8 Road 10 0 20 9 11 50 21 9"
    polyline = f"0 LWPOLYLINE {start} 90 3 70 0 38 -2 10 0 20 0 10 40 20 0 10 80 20 30"
    words = f"{header} 0 SECTION 2 ENTITIES {other} {polyline} 0 ENDSEC 0 EOF".split()
    (tmp_path / "a.dxf").write_text("\n".join(words) + "\n")
    with files_in(tmp_path, "m"):
        found = Route(unit="m", points={"file": "a.dxf", "layer": "Gas"})
    assert found.corners()[0].tolist() == [[0, 0, -2], [40, 0, -2], [80, 30, -2]]
