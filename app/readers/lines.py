"""A route from a drawing: DXF, GeoJSON or a line mesh. Each gives pieces, which are joined end to end."""

import contextlib
import io
import json
import math
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.limits import MAX_ROWS
from pipebed.readers.grid import too_many_rows
from pipebed.readers.source import GEOGRAPHIC, Source
from pipebed.readers.text import decoded
from pipebed.record.errors import CaseError

Piece = NDArray[np.float64]  # rows of x, y, z and the radius that rounds the corner (0 for none)

MESHES = {
    ".msh": "gmsh",
    ".vtk": "vtk",
    ".vtu": "vtu",
    ".inp": "abaqus",
}
DRAWINGS = (".dxf", ".geojson", ".json", *MESHES)

_DXF_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ftUS"}
_DEGREES = re.compile(r"CRS:?8[34]|\b(4326|4258|4269|4267|4277|4283|4289|4937|4979|7844)$")
_MERCATOR = re.compile(r"\b(3857|3395|900913|102100)$")


class Line(NamedTuple):
    corners: Piece
    unit: str | None = None  # if the file states one


def read_line(source: Source) -> Line:
    suffix = source.path.suffix.lower()
    pieces, unit = (_dxf if suffix == ".dxf" else _mesh if suffix in MESHES else _geojson)(source)
    if sum(map(len, pieces)) > 2 * MAX_ROWS:
        raise too_many_rows(source)
    if not all(np.isfinite(piece).all() for piece in pieces):
        raise source.refusal("A coordinate is not a number.", "Export the route again.")
    return Line(_without_tangent_points(_joined(pieces, source)), unit)


def _joined(pieces: list[Piece], source: Source) -> Piece:
    """One run from end to end, in the direction of the first piece."""
    from scipy.spatial import KDTree

    pieces = [piece for piece in pieces if len(piece) > 1 and np.ptp(piece[:, :3], axis=0).any()]
    if not pieces:
        raise source.refusal("The file holds no line.", "Export the pipe's axis as one open polyline.")
    ends = np.array([piece[[0, -1], :3] for piece in pieces]).reshape(-1, 3)
    shortest = min(np.linalg.norm(np.ptp(piece[:, :3], axis=0)) for piece in pieces)
    near = KDTree(ends).query(ends, k=8, distance_upper_bound=min(1e-3, float(shortest) / 10))[1]
    nodes = near.min(axis=1).reshape(-1, 2).tolist()
    meeting: dict[int, list[int]] = {}
    for index, (start, end) in enumerate(nodes):
        twins = (other for other in meeting.get(start, ()) if set(nodes[other]) == {start, end})
        one = pieces[index]
        if not any(np.array_equal(pieces[twin], way) for twin in twins for way in (one, one[::-1])):
            meeting.setdefault(start, []).append(index)
            meeting.setdefault(end, []).append(index)

    def refusal(what: str, node: int) -> CaseError:
        at = ", ".join(f"{number:.10g}" for number in ends[node])
        remedy = 'Keep only the pipe\'s axis, as one open line, or choose it with layer = "its name".'
        return source.refusal(f"The lines do not form one route: {what} at ({at}).", remedy)

    if branches := [node for node, there in meeting.items() if len(there) > 2]:
        raise refusal("they branch", branches[0])
    loose = [node for node, there in meeting.items() if len(there) == 1]
    if not loose:
        raise refusal("they close into a loop", nodes[0][0])
    node, index, forwards = loose[0], -1, True
    run: list[Piece] = []
    while onward := [other for other in meeting.pop(node) if other != index]:
        index = onward[0]
        along = nodes[index][0] == node
        forwards = along if index == 0 else forwards
        run.append((pieces[index] if along else pieces[index][::-1])[bool(run) :])
        node = nodes[index][along]
    if meeting:
        raise refusal("there is a gap, or a second line,", node)
    return np.concatenate(run)[:: 1 if forwards else -1]


def _without_tangent_points(corners: Piece) -> Piece:
    """An arc is held as its corner and radius, so its ends go where they lie on the straight."""
    legs = np.diff(corners[:, :3], axis=0)
    legs /= np.maximum(np.linalg.norm(legs, axis=1, keepdims=True), 1e-300)
    rounded = corners[:, 3] > 0
    straight = np.linalg.norm(np.diff(legs, axis=0), axis=1) < 1e-6
    return corners[~np.r_[False, straight & ~rounded[1:-1] & (rounded[:-2] | rounded[2:]), False]]


def _piece(points: Any) -> Piece:
    """From points of two or three coordinates."""
    piece = np.zeros((len(points), 4))
    for row, point in zip(piece, points, strict=True):
        row[: min(len(point), 3)] = tuple(point)[:3]
    return piece


def _dxf(source: Source) -> tuple[list[Piece], str | None]:
    content = source.content()
    try:
        import ezdxf
        from ezdxf import recover
    except ImportError:
        raise source.refusal("Reading DXF needs ezdxf.", "Install it: pip install ezdxf.") from None
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            drawing = ezdxf.readfile(source.path)
        else:
            if source.encoding or b"\x00" in content[:100] or not content[:3].isascii():
                content = decoded(content, source.path, source.encoding).encode()
            content = b"\n".join(line.rstrip() for line in content.splitlines()) + b"\n"
            if not re.search(rb"(?m)^\s*EOF\s*$", content[-2000:]):
                raise ValueError("it does not end with EOF")
            drawing = recover.read(io.BytesIO(content.lstrip()))[0]
        layers: dict[str, list[Piece]] = {}
        for entity in drawing.modelspace().query("LINE ARC LWPOLYLINE POLYLINE SPLINE"):
            if pieces := list(_entity(entity)):
                layers.setdefault(entity.dxf.layer, []).extend(pieces)
    except Exception as error:  # ezdxf lets many kinds through
        cause = f"This is not a readable DXF drawing ({str(error)[:80]})."
        raise source.refusal(cause, "Save it again as DXF; DWG cannot be read.") from None
    return _on_layer(layers, source, "layer"), _DXF_UNITS.get(drawing.header.get("$INSUNITS", 0))


def _entity(entity: Any) -> Iterator[Piece]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield _piece([entity.dxf.start, entity.dxf.end])
    elif kind == "ARC":
        start = entity.dxf.start_angle
        sweep = (entity.dxf.end_angle - start) % 360
        count = math.ceil(sweep / 91) or 1
        points = [np.array(point) for point in entity.vertices(start + np.linspace(0, sweep, 2 * count + 1))]
        piece, half = _piece(points), math.radians(sweep / count / 2)
        middles = (piece[:-2:2] + piece[2::2]) / 2
        piece[1::2] += (piece[1::2] - middles) / math.cos(half)  # where the tangents meet
        piece[1::2, 3] = entity.dxf.radius
        yield piece
    elif kind == "SPLINE":
        size = np.ptp(np.array(entity.control_points or entity.fit_points), axis=0).max()
        yield _piece(list(entity.flattening(1e-6 * size)))
    elif not entity.is_closed and (kind == "LWPOLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline):
        if kind == "POLYLINE":  # the frame of a fitted spline is not on the line
            entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
        run: list[Piece] = []
        for part in entity.virtual_entities():
            run += _entity(part)
        if run and not entity.has_arc:
            yield np.concatenate([run[0], *(piece[1:] for piece in run[1:])])
        elif run:
            # An arc runs anticlockwise, whichever way its polyline does.
            first = entity.vertices_in_wcs() if kind == "LWPOLYLINE" else entity.points_in_wcs()
            distances = np.linalg.norm(run[0][[0, -1], :3] - np.array(next(iter(first))), axis=1)
            yield from (run[0][:: 1 if distances[0] <= distances[1] else -1], *run[1:])


def _on_layer(layers: dict[str, list[Piece]], source: Source, noun: str) -> list[Piece]:
    listed = ", ".join(map(repr, list(layers)[:20]))
    if source.layer is not None:
        found = [one for name, one in layers.items() if name.strip().lower() == source.layer.strip().lower()]
        if not found:
            remedy = f"Choose from {listed}." if layers else "Leave `layer` out."
            raise source.refusal(f"No {noun} {source.layer!r} holds a line.", remedy)
        return [piece for pieces in found for piece in pieces]
    if len(layers) > 1:
        remedy = f'Name that of the pipe: {{ file = "{source.path.name}", layer = "{next(iter(layers))}" }}.'
        raise source.refusal(f"Lines lie on several layers: {listed}.", remedy)
    return next(iter(layers.values()), [])


def _geojson(source: Source) -> tuple[list[Piece], str | None]:
    text = source.text()
    try:
        document = json.loads(text)
        crs = str(((document.get("crs") or {}).get("properties") or {}).get("name", "")).strip()
        shapes = list(_shapes(document, {}))
        if any(kind == "line" for kind, _, _ in shapes):
            shapes = [shape for shape in shapes if shape[0] == "line"]
        named: dict[str, list[Piece]] = {}
        for _, points, properties in shapes:
            for name in {str(value) for value in properties.values()}:
                named.setdefault(name, []).append(_piece(points))
        sizes = {min(len(point), 3) for _, points, _ in shapes for point in points}
        pieces = [_piece(points) for _, points, _ in shapes]
    except json.JSONDecodeError as error:
        cause = f"This is not JSON: {error.msg}."
        raise source.refusal(cause, "Export it again as GeoJSON.", f"line {error.lineno}") from None
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
        raise source.refusal("This is not GeoJSON.", "Export the route as a LineString.") from None
    if source.layer is not None:
        pieces = _on_layer(named, source, "feature with the property")
    elif len(sizes) > 1 or min(sizes, default=2) < 2:
        raise source.refusal("Some points lack a coordinate that others have.", "Give each x, y and z.")
    if pieces and shapes[0][0] == "point":
        pieces = [np.concatenate(pieces)]
    plan = np.concatenate([np.zeros((0, 4)), *pieces])[:, :2]
    # GeoJSON is in degrees unless it says otherwise, but a grid shows by its size.
    fits = len(plan) and (np.abs(plan) <= (180, 90)).all() and np.ptp(plan, axis=0).max() < 20
    if _DEGREES.search(crs) or (fits and not crs):
        raise source.refusal(*GEOGRAPHIC)
    if _MERCATOR.search(crs):
        raise source.refusal("The coordinates are Mercator, which stretches lengths.", GEOGRAPHIC[1])
    return pieces, None


def _shapes(item: Any, properties: dict[str, Any]) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    kind = item["type"].strip().lower()
    if kind == "feature" and item.get("geometry"):
        yield from _shapes(item["geometry"], {"id": item.get("id", "")} | (item.get("properties") or {}))
    elif kind in ("featurecollection", "geometrycollection"):
        for part in item["features" if kind == "featurecollection" else "geometries"]:
            yield from _shapes(part, properties)
    elif kind in ("linestring", "multilinestring"):
        for points in item["coordinates"] if kind == "multilinestring" else [item["coordinates"]]:
            yield "line", points, properties
    elif kind in ("point", "multipoint"):
        yield "point", [item["coordinates"]] if kind == "point" else item["coordinates"], properties
    elif kind not in ("feature", "polygon", "multipolygon"):
        raise ValueError(kind)


def _mesh(source: Source) -> tuple[list[Piece], str | None]:
    import meshio

    content, suffix = source.content(), source.path.suffix.lower()
    with contextlib.suppress(CaseError):  # a binary mesh stays as it is
        if not re.search(rb"BINARY|^\S+ 1 8\s|encoding=\"raw\"", content[:2000] + content[-2000:], re.M):
            text = re.sub(r"\A<\?xml[^>]*>", "", decoded(content, source.path, source.encoding).strip())
            # meshio opens an .inp in the machine's own code page.
            content = text.encode("ascii" if suffix == ".inp" else "utf-8", "replace") + b"\n"
    # meshio prints its complaints and exits.
    said = io.StringIO()
    try:
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder) / f"route{suffix}").write_bytes(content)
            with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
                mesh = meshio.read(copy, MESHES[suffix])
        sets = {name: blocks for name, blocks in mesh.cell_sets.items() if not name.startswith("gmsh:")}
        named: dict[str, list[Piece]] = {name: [] for name in sets}
        pieces = []
        for index, block in enumerate(mesh.cells):
            if block.type in ("line", "line3"):
                order = [0, 1] if block.type == "line" else [0, 1, 2] if suffix == ".inp" else [0, 2, 1]
                lines = [_piece(mesh.points[cell[order]]) for cell in block.data[: MAX_ROWS + 1]]
                pieces += lines
                for name, blocks in sets.items() if source.layer else ():
                    named[name] += [lines[at] for at in (() if blocks[index] is None else blocks[index])]
    except (Exception, SystemExit):
        cause = f"This is not a readable {MESHES[suffix]} mesh."
        raise source.refusal(cause, "Export it again, with line elements along the pipe.") from None
    return (pieces if source.layer is None else _on_layer(named, source, "element set")), None
