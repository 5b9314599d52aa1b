"""Routes in a coordinate system. Lengths are held against the radii of curvature of the WGS 84 ellipsoid."""

import json
import zipfile

import numpy as np
import pytest

from pipebed import CaseError
from pipebed.case.route import Route
from pipebed.readers.source import files_in

A, E2 = 6_378_137.0, 0.00669438
DEGREES = np.array([[5.1, 52.1], [5.11, 52.1], [5.11, 52.105]])


def on_the_ground(degrees):
    """N cos φ Δλ and M Δφ at the middle of each leg; over a kilometre that errs by under 0.1 mm."""
    north = np.radians(degrees[1:, 1] + degrees[:-1, 1]) / 2
    w = np.sqrt(1 - E2 * np.sin(north) ** 2)
    radii = np.column_stack([A / w * np.cos(north), A * (1 - E2) / w**3])
    return np.linalg.norm(radii * np.radians((np.diff(degrees, axis=0) + 180) % 360 - 180), axis=1)


def legs(route):
    return np.linalg.norm(np.diff(route.corners()[0][:, :2], axis=0), axis=1)


def placemark(name, points, mode=""):
    text = " ".join(",".join(map(str, point)) for point in np.asarray(points).tolist())
    mode = mode and f"<altitudeMode>{mode}</altitudeMode>"
    line = f"<LineString>{mode}<coordinates>{text}</coordinates></LineString>"
    return f"<Placemark><name>{name}</name>{line}</Placemark>"


def kml(*parts):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(parts)}</Document></kml>'


def geojson(points, crs=None):
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "LineString", "coordinates": np.asarray(points).tolist(), **named})


def table(header, points):
    return "\n".join([header, *(",".join(map(str, point)) for point in np.asarray(points).tolist())])


@pytest.fixture
def route(tmp_path):
    def read(name, text, **options):
        if name.endswith(".kmz"):
            with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(
                    "doc.kml", kml("<NetworkLink><Link><href>in/a.kml</href></Link></NetworkLink>")
                )
                archive.writestr("in/a.kml", text)
        else:
            (tmp_path / name).write_text(text, encoding="utf-8")
        return Route(unit="m", points={"file": str(tmp_path / name), **options}, cover="1 m")

    return read


MERCATOR = A * np.column_stack([np.radians(DEGREES[:, 0]), np.arcsinh(np.tan(np.radians(DEGREES[:, 1])))])
TRACK = "".join(f'<trkpt lon="{x}" lat="{y}"/>' for x, y in DEGREES)
SEXAGESIMAL = "Lat;Long\n52°06'00\"N;5°06'00\"E\nN 52 06;E 5 06,6\n52° 6′ 18″;5:06:36"


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.kml", kml(placemark("gas", DEGREES)), {}),
        ("a.kml", kml(placemark("gas", DEGREES)).replace(",", " , "), {}),
        ("a.kmz", kml(placemark("gas", DEGREES)), {}),
        (
            "a.kml",
            kml(placemark("road", DEGREES + 1), placemark("Gas main", DEGREES)),
            {"layer": "gas  MAIN"},
        ),
        ("a.kml", kml(placemark("", DEGREES + 1), placemark("", DEGREES)), {"layer": "#2"}),
        ("a.gpx", f"<gpx><trk><trkseg>{TRACK}</trkseg></trk></gpx>", {}),
        ("a.geojson", geojson(DEGREES), {}),
        ("a.geojson", geojson(DEGREES, "urn:ogc:def:crs:OGC:1.3:CRS84"), {}),
        ("a.geojson", geojson(MERCATOR, "urn:ogc:def:crs:EPSG::3857"), {}),
        ("a.json", json.dumps({"paths": [MERCATOR.tolist()], "spatialReference": {"wkid": 102100}}), {}),
        ("a.csv", table("Latitude (deg),Longitude (deg)", DEGREES[:, ::-1]), {}),
        ("a.csv", table("lon_wgs84,GPS lat", DEGREES), {}),
        ("a.csv", SEXAGESIMAL, {}),
        ("a.csv", "X (lon),Y (lat)\n5.1E+00,5.21E+01\n5.11,52.1\n5.11,52.105", {}),
        ("a.csv", table("x,y", DEGREES), {"crs": "EPSG:4326"}),
        ("a.csv", table("x,y", MERCATOR), {"crs": "EPSG:3857"}),
    ],
    ids=lambda one: str(one)[:20],
)
def test_lengths_are_those_on_the_ground(route, name, text, options):
    read = route(name, text, **options)
    np.testing.assert_allclose(legs(read), on_the_ground(DEGREES), atol=1e-3)
    np.testing.assert_allclose(read.corners()[0][-1], [685.2, 556.4, 0], atol=0.1)  # east, then north
    assert "WGS 84" in read.points.source
    assert ["level" in one for one in read.points.warnings] == [True]


def test_west_south_and_the_date_line(route):
    read = route("a.csv", "Longitude (W),Latitude\n5.1,52.1 S\n5.11,52.105 S")
    assert (read.corners()[0][-1, :2] < 0).all()
    across = np.array([[179.995, -17.0], [-179.995, -17.0]])
    assert legs(route("a.kml", kml(placemark("", across)))) == pytest.approx(on_the_ground(across), abs=1e-3)


def test_a_grid_in_feet_is_read_in_feet_and_stays_that_grid(route):
    points = np.array([[6_400_000.0, 1_900_000, 12], [6_401_000, 1_900_000, 12]])
    read = route("a.geojson", geojson(points, "urn:ogc:def:crs:EPSG::2229"))
    np.testing.assert_allclose(read.corners()[0], points * 1200 / 3937)
    assert "California zone 5" in read.points.source and "levels are taken in ft" in read.points.warnings[0]
    np.testing.assert_allclose(legs(route("a.csv", table("x,y,z", points), crs="2229")), 304.8006, atol=1e-4)
    assert route("a.geojson", geojson(points, "EPSG:2229"), unit={"z": "m"}).points[0].z == 12


def test_utm_is_kept_and_its_scale_is_stated(route):
    read = route("a.geojson", geojson([[500_000, 5_800_000, 1], [500_100, 5_800_000, 1]], "EPSG:32631"))
    assert legs(read) == [100] and "0.99960" in read.points.source  # on the central meridian


@pytest.mark.parametrize(
    ("mode", "level", "warning"),
    [("absolute", 7, "sea level"), ("", 0, "Only the plan"), ("relativeToGround", 0, "Only the plan")],
)
def test_only_absolute_altitudes_are_levels(route, mode, level, warning):
    read = route("a.kml", kml(placemark("gas", np.c_[DEGREES, [7] * 3], mode)))
    assert (read.corners()[0][:, 2] == level).all() and warning in read.points.warnings[0]


def test_a_plan_takes_the_level_beside_file(route):
    read = route("a.kml", kml(placemark("gas", DEGREES)), z=-2, reverse=True)
    assert read.corners()[0][0].tolist() == [0, 0, -2] and not read.points.warnings


def test_the_files_of_a_case_share_one_origin(route, tmp_path):
    with files_in(tmp_path, None):
        route("a.kml", kml(placemark("", DEGREES[:2])))
        assert route("b.kml", kml(placemark("", DEGREES[1:]))).points[0].x == pytest.approx(685.2, abs=0.1)


def test_degrees_do_not_join_a_grid(route, tmp_path):
    route("a.kml", kml(placemark("", DEGREES)))
    route("b.csv", table("x,y", [[155_000, 463_000], [155_100, 463_000]]))
    with pytest.raises(CaseError, match="one coordinate system"):
        Route(unit="m", points=[str(tmp_path / "b.csv"), str(tmp_path / "a.kml")])


def test_what_is_left_out_is_told(route):
    others = "<Placemark><Polygon/><Point><coordinates>5,52</coordinates></Point></Placemark>"
    link = "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"
    read = route("a.kml", kml(placemark("a", DEGREES[:2]), placemark("b", DEGREES[1:]), others, link))
    told = " ".join(read.points.warnings)
    assert all(one in told for one in ("more.kml", "'a', 'b' meet", "1 × Polygon", "1 × point"))


def test_rounded_degrees_give_no_curvature_of_their_own(route):
    """A straight line, with points 3 m apart to six decimals."""
    points = (np.array([5.1, 52.1]) + np.outer(np.arange(60), [3.137e-5, 1.871e-5])).round(6)
    read = route("a.csv", table("lon,lat", points))
    ways = np.diff(read.corners()[0], axis=0)
    assert np.abs(np.diff(np.arctan2(ways[:, 1], ways[:, 0]))).max() / 3 < 1e-5
    assert any("too coarse to give curvature" in one for one in read.points.warnings)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.kml", kml(placemark("road", DEGREES + 1), placemark("gas", DEGREES)), {}, "layer.*'road', 'gas'"),
        ("a.kml", kml(placemark("gas", DEGREES)), {"layer": "gass"}, "Did you mean 'gas'"),
        ("a.kml", kml(placemark("", [[5, 1, 52, 1]] * 2)), {}, "line 1.*decimal points"),
        ("a.kml", kml(placemark("", [[40, -100], [40, -101]])), {}, "longitude first"),
        ("a.kml", kml(placemark("", [[5.1, 52.1], [5.2, 52.1], [0, 0]])), {}, "stray point"),
        ("a.csv", "lon,lat\n5.1,52.1\n,52.2", {}, "row 3.*no longitude"),
        ("a.csv", "lon,lat\n52.1 N,5.1 E\n52.2 N,5.1 E", {}, "row 2.*no longitude"),
        ("a.csv", table("x,y,lon,lat", np.c_[MERCATOR, DEGREES + 1e-7]), {}, "1.63 times as long"),
        ("a.geojson", geojson(DEGREES, "EPSG:28992"), {}, "look like longitude and latitude"),
        ("a.csv", table("x,y", MERCATOR), {"crs": "Mercury"}, "no known system"),
    ],
    ids=lambda one: str(one)[:20],
)
def test_refusals(route, name, text, options, message):
    with pytest.raises(CaseError, match=message):
        route(name, text, **options)


def from_text(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    with files_in(tmp_path, "m"):
        return Route(unit="m", points={"file": name, **options})


@pytest.mark.parametrize("said", ['dimension="3"', 'count="4"', ""])
def test_a_pos_list_with_levels_is_not_cut_into_pairs(tmp_path, said):
    points = [[155000 + 40 * at, 463000 + at**2, -2 - at] for at in range(4)]
    text = f"<LineString><posList {said}>{' '.join(map(str, np.ravel(points)))}</posList></LineString>"
    route = from_text(tmp_path, "a.gml", text, crs="EPSG:28992")
    assert route.corners()[0].tolist() == points
    assert any("srsDimension" in one for one in route.points.warnings) == (not said)


@pytest.mark.parametrize(
    "points", [[[0, 0], [50, 0], [0, 9]], [[155e3, 463e3], [156e3, 463e3], [156e3, 464e3]]]
)
def test_a_pos_list_in_plan_stays_in_pairs(tmp_path, points):
    text = f"<LineString><posList>{' '.join(map(str, np.ravel(points)))}</posList></LineString>"
    assert from_text(tmp_path, "a.gml", text).corners()[0][:, :2].tolist() == points


def test_features_that_stand_bare_in_their_collection(tmp_path):
    line = "<Pipe><name>{}</name><geom><LineString><posList>0 0 {} 0</posList></LineString></geom></Pipe>"
    text = f"<All>{line.format('Gas', 70)}{line.format('Water', -90)}</All>"
    assert legs(from_text(tmp_path, "a.gml", text, layer="Gas")).tolist() == [70]


@pytest.mark.parametrize(
    ("name", "text", "options", "warned"),
    [
        ("a.csv", "x,y,z\n567000,6818000,1\n568000,6818000,1", {}, True),
        ("a.csv", "x,y,z\n567000,6818000,1\n568000,6818000,1", {"crs": "local"}, False),
        ("a.csv", "x (m),y (m),z (m)\n567000,6818000,1\n568000,6818000,1", {}, False),
        ("a.csv", "x,y,z\n0,0,1\n200000,0,1", {}, False),
        ("a.json", geojson([[567e3, 6818e3], [568e3, 6818e3]]), {}, True),
        ("a.json", geojson([[567e3, 6818e3], [568e3, 6818e3]], "EPSG:3857"), {}, False),
    ],
)
def test_a_grid_without_a_name_or_a_unit(tmp_path, name, text, options, warned):
    warnings = from_text(tmp_path, name, text, **options).points.warnings
    assert any("Web Mercator" in one for one in warnings) == warned
