"""The lines of a DXF drawing's model space, with those in its blocks."""

import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np

from pipebed.limits import MAX_NESTING, MAX_ROWS
from pipebed.readers.grid import too_many_rows
from pipebed.readers.lines.pieces import (
    GAP,
    Line,
    Piece,
    by_layer,
    counted,
    joined,
    listed,
    meeting_points,
    piece,
)
from pipebed.readers.source import Source
from pipebed.readers.text import decoded
from pipebed.record.errors import CaseError

_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ftUS"}
_ANNOTATION = re.compile(r"M?TEXT|ATT(DEF|RIB)|.*DIMENSION|.*LEADER|POINT|HATCH|VIEWPORT|WIPEOUT|TOLERANCE")
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"SPLINE": b"AcDbSpline", b"ELLIPSE": b"AcDbEllipse"}
_OF_ANY_ENTITY = (b"5", b"6", b"8", b"62", b"67", b"330")  # group codes


class _Drawn(NamedTuple):
    kind: str
    layer: str
    pieces: list[Piece]  # none if it is no open line
    blocks: tuple[str, ...]  # that it lies in, from the outside in
    insert: int  # counts the entities of model space


def read(source: Source) -> Line:
    content = source.content()
    try:
        import ezdxf
        from ezdxf import recover
    except ImportError:
        raise source.refusal("Reading DXF needs ezdxf.", "Install it: pip install ezdxf.") from None
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            drawing = ezdxf.readfile(source.path)
        elif content.startswith(b"AC10"):
            raise ValueError("it is a DWG")
        else:
            if source.encoding or b"\x00" in content[:100] or not content[:3].isascii():
                content = decoded(content, source.path, source.encoding).encode()
            content = b"\n".join(line.rstrip() for line in content.splitlines()) + b"\n"
            if not re.search(rb"(?m)^\s*EOF\s*$", content[-2000:]):
                raise ValueError("it does not end with EOF")
            drawing, audit = recover.read(io.BytesIO(_completed(content.lstrip())))
            if lost := [one.message for one in (*audit.errors, *audit.fixes) if _is_a_loss(one.message)]:
                source.warn(f"the drawing is damaged, and a part may be lost: {lost[0][:150]}")
        seen = count()
        drawn = [
            one
            for at, entity in enumerate(drawing.modelspace())
            for one in _opened([entity], "0", (), at, seen, source)
        ]
        unit = _UNITS.get(drawing.header.get("$INSUNITS", 0))
    except CaseError:
        raise
    except Exception as error:  # ezdxf lets many kinds through
        cause = f"This is not a readable DXF drawing ({str(error)[:80]})."
        raise source.refusal(cause, "Save it again as DXF; DWG cannot be read.") from None
    lines = [one for one in drawn if one.pieces]
    if not lines:
        others = Counter(one.kind for one in drawn)
        cause = "The file holds no line" + f", only {counted(others)}" * bool(others)
        raise source.refusal(f"{cause}.", "Explode the pipe's axis into an open polyline, in model space.")
    own = _on_layer(lines, source)
    corners, taken = _joined(own, source)
    used, layers = set(map(id, taken)), {one.layer.lower() for one in own}
    left_out = Counter(
        one.kind + (f" in block {one.blocks[0]!r}" if one.blocks else "")
        for one in drawn
        if id(one) not in used and (source.layer is None or one.layer.lower() in layers)
    )
    if left_out:
        source.warn(
            f"left out, as no open line that joins the route: {counted(left_out)}. "
            "If any is a part of the pipe, explode it into a polyline on the pipe's layer."
        )
    return Line(corners, unit, name=source.layer or own[0].layer, unit_is_sure=False)


def _completed(content: bytes) -> bytes:
    """Small exporters leave out the version and the subclass markers. Without them ezdxf takes the file for
    R12, and refuses the entities that came later."""
    if re.search(rb"\$ACADVER\n *1\nAC10(?:1[2-9]|[2-9])", content):
        return content
    lines = content.split(b"\n")
    tags = [(code.strip(), value) for code, value in zip(lines[::2], lines[1::2], strict=False)]
    starts = [at for at, (code, _) in enumerate(tags) if code == b"0"]
    later = [(start, end) for start, end in pairwise(starts) if tags[start][1] in _SUBCLASSES]
    if not later:
        return content
    whole, done = [], 0
    for start, end in later:
        if all(code != b"100" for code, _ in tags[start:end]):
            own = tags[start + 1 : end]
            whole += [*tags[done : start + 1], (b"100", b"AcDbEntity")]
            whole += [
                *(tag for tag in own if tag[0] in _OF_ANY_ENTITY),
                (b"100", _SUBCLASSES[tags[start][1]]),
            ]
            whole += [tag for tag in own if tag[0] not in _OF_ANY_ENTITY]
            done = end
    content = b"".join(b"%s\n%s\n" % tag for tag in whole + tags[done:])
    version = b"9\n$ACADVER\n1\nAC1015\n"
    content = re.sub(rb"(?m)^9\n\$ACADVER\n1\n.*\n", b"", content)
    if (header := b"0\nSECTION\n2\nHEADER\n") in content:
        return content.replace(header, header + version, 1)
    return header + version + b"0\nENDSEC\n" + content


def _is_a_loss(message: str) -> bool:
    return re.search(r"(?i)(delet|remov).*(LINE|ARC|INSERT|ELLIPSE)\b", message) is not None


def _opened(
    entities: Iterable[Any], outer: str, blocks: tuple[str, ...], at: int, seen: Iterator[int], source: Source
) -> Iterator[_Drawn]:
    """Within a block, what is drawn on layer 0 takes the `outer` layer."""
    for entity in entities:
        if next(seen) > MAX_ROWS:
            raise too_many_rows(source)
        kind, layer = entity.dxftype(), _layer(entity)
        layer = outer if layer == "0" else layer
        if kind != "INSERT":
            if not _ANNOTATION.fullmatch(kind):
                closed = "closed " * (kind.endswith("POLYLINE") and entity.is_closed)
                yield _Drawn(closed + kind, layer, list(_pieces(entity)), blocks, at)
            continue
        within, block = (*blocks, entity.dxf.name), entity.block()
        if len(within) > MAX_NESTING:
            cause = f"Blocks are nested deeper than the limit of {MAX_NESTING}."
            raise source.refusal(cause, f"Explode the block {within[0]!r}.")
        if block is None or block.block.is_xref or block.block.is_xref_overlay:
            yield _Drawn(f"external reference {entity.dxf.name!r}", layer, [], blocks, at)
            continue
        if entity.mcount > 1:
            yield _Drawn(f"array of block {entity.dxf.name!r}", layer, [], blocks, at)
            continue
        skipped: list[Any] = []
        parts = list(
            entity.virtual_entities(skipped_entity_callback=lambda one, _, to=skipped: to.append(one))
        )
        yield from _opened(parts, layer, within, at, seen, source)
        kinds = (one.dxftype() for one in skipped)
        yield from (_Drawn(kind, layer, [], within, at) for kind in kinds if not _ANNOTATION.fullmatch(kind))


def _layer(entity: Any) -> str:
    """Also of an entity that ezdxf does not know, and keeps as bare tags."""
    if hasattr(entity, "graphic_properties"):
        return str(entity.graphic_properties().get("layer", "0"))
    return str(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"


def _pieces(entity: Any) -> Iterator[Piece]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield piece([entity.dxf.start, entity.dxf.end])
    elif kind == "ARC":
        start = entity.dxf.start_angle
        sweep = (entity.dxf.end_angle - start) % 360
        parts = math.ceil(sweep / 91) or 1
        arc = piece(
            [np.array(point) for point in entity.vertices(start + np.linspace(0, sweep, 2 * parts + 1))]
        )
        middles = (arc[:-2:2] + arc[2::2]) / 2
        arc[1::2] += (arc[1::2] - middles) / math.cos(math.radians(sweep / parts / 2))  # where tangents meet
        arc[1::2, 3] = entity.dxf.radius
        yield arc
    elif kind in ("SPLINE", "HELIX", "ELLIPSE"):
        frame = [(0, 0, 0), entity.dxf.major_axis] if kind == "ELLIPSE" else entity.control_points
        size = np.ptp(np.array(frame if len(frame) else entity.fit_points), axis=0).max()
        if 0 < size < 1e15:
            curve = piece(list(entity.flattening(1e-6 * size)))
            if np.abs(curve[0] - curve[-1]).max() > 1e-9 * size:
                yield curve
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        yield from () if entity.is_closed else _polyline(entity)


def _polyline(entity: Any) -> Iterator[Piece]:
    light = entity.dxftype() == "LWPOLYLINE"
    if not light:  # the frame of a fitted spline is not on the line
        entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
    run = [one for part in entity.virtual_entities() for one in _pieces(part)]
    if run := [one for one in run if np.ptp(one[:, :3], axis=0).any()]:
        line = [piece([next(iter(entity.vertices_in_wcs() if light else entity.points_in_wcs()))])]
        for one in run:  # an arc runs anticlockwise, whichever way its polyline does
            start, end = np.linalg.norm(one[[0, -1], :3] - line[-1][-1, :3], axis=1)
            line.append((one if start <= end else one[::-1])[1:])
        yield np.concatenate(line)


def _on_layer(lines: list[_Drawn], source: Source) -> list[_Drawn]:
    if source.layer is not None:
        return [
            lines[at]
            for at in by_layer(
                [(one.layer, *one.blocks) for one in lines], source, "layer with lines", groups=True
            )
        ]
    layers = list(dict.fromkeys(one.layer for one in [one for one in lines if not one.blocks] or lines))
    if len(layers) > 1:
        remedy = f'Name that of the pipe: {{ file = "{source.path.name}", layer = "{layers[0]}" }}.'
        raise source.refusal(f"Lines lie on several layers: {listed(layers)}.", remedy)
    return [one for one in lines if one.layer == layers[0]]


def _joined(lines: list[_Drawn], source: Source) -> tuple[Piece, list[_Drawn]]:
    """With all the blocks if that makes one route. Else some are symbols, and are left out."""

    def route(some: list[_Drawn], source: Source = source) -> Piece:
        # A loose arc has no direction of its own.
        return joined(
            [p for one in sorted(some, key=lambda one: one.kind == "ARC") for p in one.pieces], source
        )

    try:
        return route(lines), lines
    except CaseError:
        if not any(one.blocks for one in lines):
            raise
    inserts: dict[int, list[_Drawn]] = {}
    for one in lines:
        inserts.setdefault(one.insert, []).append(one)
    runs = {}
    for at, some in inserts.items():
        with suppress(CaseError):
            runs[at] = route(some, replace(source, warnings=[]))
    plain = [one for one in lines if not one.blocks]
    with suppress(CaseError):
        kept = _touching(runs, {one.insert for one in plain})
        some = [one for one in lines if not one.blocks or one.insert in kept]
        return route(some or lines), some
    return route(plain or lines), plain


def _touching(runs: dict[int, Piece], plain: set[int]) -> set[int]:
    """The runs that are linked by their ends to a `plain` one, or to the longest if there is none."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not runs:
        return set()
    ends = np.concatenate([run[[0, -1], :3] for run in runs.values()])
    nodes = meeting_points(ends, GAP).reshape(-1, 2).T
    links = coo_array((np.ones(len(runs)), tuple(nodes)), shape=(len(ends), len(ends)))
    groups = dict(zip(runs, connected_components(links, directed=False)[1][nodes[0]], strict=True))
    seeds = plain or {max(runs, key=lambda at: np.ptp(runs[at][:, :3], axis=0).max())}
    wanted = {groups[at] for at in seeds if at in groups}
    return {at for at, group in groups.items() if group in wanted}
