"""Stages as meshes for other programs: VTU and PVD files, and the tube for pyvista. All in SI."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pipebed.output.stations import column, in_a_row, take, thinned, vectors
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

    stations = in_a_row([one.stations for one in stage.lines])
    line = np.repeat(np.arange(len(stage.lines)), [len(one.stations["chainage"]) for one in stage.lines])
    first = np.flatnonzero(np.diff(line) == 0)
    data = {name: np.asarray(values, float) for name, values in stations.items()}
    data |= {"line": line} if stage.branches else {}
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


def surfaces(of_lines: list[Array], closed: bool = True) -> Any:
    """One pyvista mesh of the surfaces through (rings, sides, 3) points."""
    import pyvista

    points = [one.reshape(-1, 3) for one in of_lines]
    starts = np.cumsum([0, *map(len, points)])
    faces = [
        start + quads(len(one), one.shape[1], closed) for start, one in zip(starts, of_lines, strict=False)
    ]
    return pyvista.PolyData.from_regular_faces(np.vstack(points), np.vstack(faces))


def to_pyvista(stage: StageResult, magnification: float) -> Any:
    lines = [
        take(own, thinned(own["chainage"], [column(own, name) for name in _SHAPING], _BINS))
        for own in (one.stations for one in stage.lines)
    ]
    mesh = surfaces([tube(one, Magnification(displacement=magnification)).points() for one in lines])
    stations = in_a_row(lines)
    if stage.branches:
        stations["line"] = np.repeat(np.arange(len(lines)), [len(one["chainage"]) for one in lines])
    for name, values in stations.items():
        mesh.point_data[name] = np.repeat(values, SIDES)
    if "moment" in stations:
        mesh.set_active_scalars("moment")
    return mesh
