"""Sheets, meshes and pictures."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from common import sheet
from output import made_up
from PIL import Image

from pipebed.output import render
from pipebed.output.choice import choose
from pipebed.output.gallery import Gallery
from pipebed.output.picture import pipe_picture, rendered
from pipebed.output.profiles import close_charts
from pipebed.output.raster import png
from pipebed.output.sheets import write_table
from pipebed.output.stations import take, thinned, where_it_happens
from pipebed.record.tables import Column, Table


def test_the_stations_have_their_units_in_the_header(saved):
    stations = sheet(saved / "stations.csv")
    assert len(stations) == 2 * 121
    middle = stations[121 + 60]
    assert float(middle["chainage [ft]"]) == pytest.approx(150 / 0.3048)
    assert float(middle["ground_z [in]"]) == pytest.approx(-200 / 25.4)
    assert float(middle["moment [kip*ft]"]) == pytest.approx(625 / 1.35581795)
    assert float(middle["y [ft]"]) * 0.3048 == pytest.approx(463_120, abs=1e-4)


def test_names_are_no_live_formulas(saved):
    assert sheet(saved / "stations.csv")[-1]["stage"].startswith("'=1+1 <b")
    assert sheet(saved / "checks.csv")[0]["stage"].startswith("'=1+1 <b")
    assert [row["cover [ft]"] for row in sheet(saved / "table_zones.csv")] == ["4", "-10"]


def test_every_way_to_start_a_formula_is_quoted(tmp_path):
    names = ("=A1", "+A1", "-A1", "@A1", "\t=A1", "clay;=A1", "clay - soft")
    write_table(Table("t", "T", (Column("name", "number", names),)), "SI", tmp_path / "t.csv")
    read = [row["name"] for row in sheet(tmp_path / "t.csv")]
    assert read == ["'=A1", "'+A1", "'-A1", "'@A1", "' =A1", "clay;'=A1", "clay - soft"]


def test_the_index_lists_a_mesh_for_each_stage_with_every_column_in_si(saved):
    files = [entry.get("file") for entry in ElementTree.parse(saved / "stages.pvd").iter("DataSet")]
    for file, stage in zip(files, made_up.beam().stages, strict=True):
        mesh = meshio.read(saved / file)
        assert mesh.points[0] == pytest.approx(made_up.ORIGIN, abs=1e-9)
        assert mesh.cells_dict["line"].shape == (120, 2)
        assert np.array_equal(mesh.point_data["pipe_movement"][:, 2], stage.stations["displacement_z"])
        assert all(np.array_equal(mesh.point_data[name], values) for name, values in stage.stations.items())


@pytest.mark.parametrize(("plane", "flat"), [("vertical", (0, 0, 1)), ("lateral", (-0.8, 0.6, 0))])
def test_the_tube_is_flattened_by_a_in_the_plane_of_bending(plane, flat):
    results = made_up.beam()
    stations = results.stage().stations
    stations[f"curvature_{plane}"] = stations.pop("curvature_vertical")
    mesh = results.to_pyvista(magnification=10)
    wall = np.asarray(mesh.points[mesh["chainage"] == 150]) - made_up.ORIGIN
    assert wall.mean(axis=0) == pytest.approx((90, 120, -10 * 0.18))
    a, across = stations["ovalisation"][60], np.cross(flat, (0.6, 0.8, 0))
    assert (np.ptp(wall @ flat), np.ptp(wall @ across)) == pytest.approx((0.6 - 2 * a, 0.6 + 2 * a))
    assert set(mesh.point_data) >= set(stations)


def reddish(file):
    red, green, blue = np.asarray(Image.open(file).convert("RGB"), int)[80:-95].T
    return (red > 2 * green) & (red > 2 * blue)


def test_without_graphics_the_same_picture_is_drawn_and_the_remedy_named(tmp_path, monkeypatch):
    (tmp_path / "vtk.png").write_bytes(rendered(choose(made_up.beam(units="US")), "")[0])
    monkeypatch.setattr(render, "_CHILD", "import os; os._exit(139)")
    picture, notes = rendered(choose(made_up.beam(units="US")), "")
    assert "libegl1" in notes[0]
    (tmp_path / "pipe.png").write_bytes(picture)
    peaks = [np.argwhere(reddish(tmp_path / name)) for name in ("vtk.png", "pipe.png")]
    assert min(map(len, peaks)) > 500
    assert peaks[0].mean(axis=0) == pytest.approx(peaks[1].mean(axis=0), abs=12)  # pixels, of 1350


def test_close_views_find_the_worst_event_of_a_long_route():
    stations = made_up.stage("s", 20_001, 20_000.0, centres=(3000, 12_000, 12_000, 17_000)).stations
    close = take(stations, where_it_happens(stations))["chainage"]
    assert 11_940 < close[0] < 11_980 and 12_020 < close[-1] < 12_060


def test_movement_is_plotted_in_the_routes_axes():
    stations = made_up.stage("s").stations  # heads along (0.6, 0.8)
    stations |= {"displacement_x": np.full(121, -0.08), "displacement_y": np.full(121, 0.06)}
    curves = {series.label: series.y for series in next(close_charts(stations)).series}
    assert curves["pipe, lateral"] == pytest.approx(0.1)
    assert "pipe, axial" not in curves


def test_an_unsolved_ovalisation_is_not_shown_as_a_result():
    results = made_up.beam()
    stations = results.stage().stations
    stations["ovalisation_solved"] = 1.0 * (stations["chainage"] != 150)
    stations["ovalisation"][60] = 0.1
    (chart,) = [chart for chart in close_charts(stations) if chart.name == "ovalisation"]
    assert np.flatnonzero(np.isnan(chart.series[0].y)).tolist() == [60]
    assert "no solution" in results._repr_html_() and "no solution" in choose(results).drawn()[0].caption


def test_thinning_loses_no_peak():
    random = np.random.default_rng(1)
    x, curves = np.sort(random.random(50_000) ** 3), random.standard_normal((2, 50_000))
    kept = thinned(x, curves, 100)
    assert len(kept) <= 501
    assert {0, 49_999, *curves.argmax(axis=1), *curves.argmin(axis=1)} <= set(kept)


@pytest.mark.parametrize("shape", ["at rest", "riser", "two stations"])
def test_unusual_stages_are_drawn(shape):
    stage = made_up.stage("s", 2 if shape == "two stations" else 41, drop=0 if shape == "at rest" else 0.2)
    if shape == "riser":
        stage.stations.update(x=np.zeros(41), y=np.zeros(41), z=stage.stations["chainage"])
    with np.errstate(all="raise", under="ignore"):
        scene, paint = choose(replace(made_up.beam(), stages=(stage,))).drawn()
    assert np.isfinite(scene.outline()).all() and paint.high > paint.low
    results = replace(made_up.beam(), stages=(stage,))
    for picture in (png(Gallery(results).stage(0)), pipe_picture(choose(results), "")):
        assert np.ptp(np.asarray(Image.open(io.BytesIO(picture)))) > 200
