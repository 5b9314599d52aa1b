"""Stages as meshes for other programs: VTU and PVD files, and the tube for pyvista. All in SI."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pipebed.output.stations import column, take, thinned, vectors
from pipebed.output.tube import SIDES, Magnification, quads, tube
from pipebed.record.arrays import Array
from pipebed.results import StageResult
from pipebed.units.text import plain

_BINS = 2000
_SHAPING = ("displacement", "moment", "max_strain", "min_strain", "ovalisation", "utilisation")


def write_vtu(stage: StageResult, path: Path) -> None:
    """The undeformed axis as lines, with every column, and the two movements as vectors to warp it by.

    With branches, `line` numbers them from 1, and is 0 on the main line.
    """
    import meshio

    stations = {
        name: np.concatenate([column(one.stations, name) for one in stage.lines]) for name in stage.stations
    }
    line = np.repeat(np.arange(len(stage.lines)), [len(one.stations["chainage"]) for one in stage.lines])
    stations |= {"line": line.astype(float)} if stage.branches else {}
    first = np.flatnonzero(np.diff(line) == 0)
    data = {name: np.asarray(values, float) for name, values in stations.items()}
    data |= {
        "pipe_movement": vectors(stations, "displacement_"),
        "ground_movement": vectors(stations, "ground_"),
    }
    lines = [("line", np.column_stack([first, first + 1]))]
    meshio.vtu.write(path, meshio.Mesh(vectors(stations, ""), lines, point_data=data))


def write_pvd(files: dict[str, StageResult], path: Path) -> None:
    """The index that makes the stages a sequence in ParaView."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for step, (file, stage) in enumerate(files.items(), 1):
        # Not `name`: ParaView would make a block of each.
        ElementTree.SubElement(
            collection, "DataSet", timestep=str(step), part="0", file=file, stage=plain(stage.name)
        )
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def surface(points: Array, closed: bool = True) -> Any:
    """A pyvista surface through (rings, sides, 3) points."""
    import pyvista

    return pyvista.PolyData.from_regular_faces(
        points.reshape(-1, 3), quads(len(points), points.shape[1], closed)
    )


def to_pyvista(stage: StageResult, magnification: float) -> Any:
    stations = stage.stations
    stations = take(
        stations, thinned(stations["chainage"], [column(stations, name) for name in _SHAPING], _BINS)
    )
    mesh = surface(tube(stations, Magnification(displacement=magnification)).points())
    for name, values in stations.items():
        mesh.point_data[name] = np.repeat(values, SIDES)
    if "moment" in stations:
        mesh.set_active_scalars("moment")
    return mesh
