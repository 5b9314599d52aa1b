"""GML, and IMKL, the Dutch register of cables and pipes, whose pipes point to their lines."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from pipebed.readers.crs import known_system
from pipebed.readers.lines.pieces import Line, Piece, Shape, one_line, piece, unless_a_grid
from pipebed.readers.markup import where
from pipebed.readers.source import Source

_MEMBERS = ("featureMember", "featureMembers", "member")
_STRAIGHT, _ARCS = ("LineString", "LineStringSegment", "Point"), ("Arc", "ArcString")
_OTHERS = ("Polygon", "Surface", "Envelope", "Box", "Solid")
_CURVED = (
    "ArcByCenterPoint",
    "ArcByBulge",
    "ArcStringByBulge",
    "CubicSpline",
    "BSpline",
    "Bezier",
    "Clothoid",
)
_PIPES = re.compile(r"(?i)leiding|pipe|mantelbuis")


def read(source: Source, root: Element) -> Line:
    features = _features(root)
    users: dict[str, list[Element]] = {}
    for one in features:
        for link in one.iterfind("link"):
            users.setdefault(link.get("href", "").lstrip("#"), []).append(one)
    envelope = next(root.iterfind("boundedBy/*"), Element(""))
    shapes, left_out = [], Counter[str]()
    for one in features:
        owners = users.get(one.get("id", ""), [])
        names = [name for owner in (*owners, one) for name in _names(owner)]
        # Of a register, only the pipes, unless another line is named.
        other = bool(users) and source.layer is None and not any(_PIPES.search(owner.tag) for owner in owners)
        found = list(_lines(one, envelope.attrib, source, left_out))
        if other:
            left_out[(owners or [one])[0].tag] += len(found)
        else:
            shapes += [Shape(points, names[0], names, crs=crs) for points, crs in found]
    held = {one.get("id") for one in features}
    line = one_line(unless_a_grid(shapes, source), source, +left_out)
    for target, owners in users.items():
        if target not in held and any(line.name in ("", *_names(owner)) for owner in owners):
            source.warn(f"a part of {_names(owners[0])[0]!r} is not in the file: {target[:80]!r}.")
    if depths := sum(one.tag.startswith("Diepte") for one in features):
        source.warn(f"its {depths} depth marks are not read. Give the cover in the case.")
    return line


def _features(root: Element) -> list[Element]:
    members = [one for member in root if member.tag in _MEMBERS for one in member]
    if not members:  # some collections hold their features bare
        members = [one for one in root if _is_a_feature(one)]
        members = members if len(members) > 1 else []
    return [inner for one in members for inner in _features(one)] or [root]


def _is_a_feature(node: Element) -> bool:
    """It has a name or an id of its own, and a line."""
    named = node.get("id") or node.get("fid") or any(one.tag in ("name", "naam", "label") for one in node)
    is_geometry = node.tag in (*_STRAIGHT, *_ARCS, *_OTHERS, "Curve")
    return bool(named) and not is_geometry and any(one.tag in (*_STRAIGHT, *_ARCS) for one in node.iter())


def _names(feature: Element) -> list[str]:
    """Its name or id first; then its kind, and any of its values."""
    texts = [(one.tag.lower(), " ".join((one.text or "").split())) for one in feature.iter() if not len(one)]
    named = [text for tag, text in texts if tag in ("name", "naam", "label")]
    values = [text for _, text in texts if len(text) < 100]
    return [one for one in (*named, feature.get("id", ""), feature.tag, *values) if one]


def _lines(
    node: Element, around: dict[str, str], source: Source, left_out: Counter[str]
) -> Iterator[tuple[Piece, str | None]]:
    around = around | {key: value for key, value in node.items() if key.startswith("srs")}
    if node.tag in _CURVED:
        raise source.refusal(
            f"<{node.tag}> is a curve that is not read.", "Export it as a LineString.", where(node)
        )
    if node.tag in _OTHERS:
        left_out["polygon"] += node.tag not in ("Envelope", "Box")
    elif node.tag in _STRAIGHT or node.tag in _ARCS:
        crs = around.get("srsName", "").strip() or None
        points = _points(node, around, source)
        # The short form, and the old URL, have the east first whatever the authority says.
        by_authority = crs and re.match(r"(?i)urn:|.*/def/crs/", crs) and not source.crs
        if crs and by_authority and (system := known_system(crs)) and system.north_first:
            points = points[:, [1, 0, 2, 3]]
        yield _arcs(points, source, node) if node.tag in _ARCS else points, crs
    else:
        for child in node:
            yield from _lines(child, around, source, left_out)


def _points(node: Element, around: dict[str, str], source: Source) -> Piece:
    rows: list[list[float]] = []
    try:
        for one in node.iter():
            words = (one.text or "").split()
            if one.tag == "coordinates":
                rows += [[float(part) for part in word.split(one.get("cs", ","))] for word in words]
            elif one.tag == "pos":
                rows.append([float(word) for word in words])
            elif one.tag == "posList" and words:
                numbers = np.array(words, float)
                rows += numbers.reshape(-1, _width(one, numbers, around, source)).tolist()
        if all(len(row) in (2, 3) for row in rows):
            return piece(rows)
    except (ValueError, OverflowError):
        pass
    cause = f"The numbers of this <{node.tag}> are no points of two or three coordinates."
    raise source.refusal(cause, "Export it again.", where(node))


def _width(node: Element, numbers: Piece, around: dict[str, str], source: Source) -> int:
    """How many numbers of a posList make a point. GML 3.0 says `dimension`, and many writers say nothing."""
    if stated := node.get("srsDimension") or node.get("dimension") or around.get("srsDimension"):
        return int(stated)
    if count := int(node.get("count", 0)):
        return len(numbers) // count
    system = known_system(around["srsName"]) if around.get("srsName") else None
    if system and system.level_size:
        return 3
    if len(numbers) % 3 or len(numbers) < 6 or not (np.abs(numbers) < 1e15).all():
        return 2
    # Cut wrongly, a line leaps between its eastings, northings and levels.
    pairs, triples = (
        np.abs(np.diff(numbers.reshape(-1, width)[:, :2], axis=0)).sum()
        if len(numbers) % width == 0
        else np.inf
        for width in (2, 3)
    )
    if not 3 * triples < pairs or (pairs < np.inf and not triples):
        return 2
    source.warn("a posList does not state its srsDimension, and fits only points of three coordinates.")
    return 3


def _arcs(points: Piece, source: Source, node: Element) -> Piece:
    """Each arc through three points, as two bends."""
    if len(points) < 3 or len(points) % 2 == 0 or not (np.abs(points[:, :2]) < 1e12).all():
        raise source.refusal("An arc needs three points.", "Export it again.", where(node))
    rows = [points[0]]
    for three in (points[at : at + 3] for at in range(0, len(points) - 2, 2)):
        a, b, c = three[:, 0] + 1j * three[:, 1]
        for start, end, (p, q), opposite in (
            (three[0], three[1], (a, b), c),
            (three[1], three[2], (b, c), a),
        ):
            # The angle between chord and tangent is that which the chord subtends at the third point.
            half = float(np.angle((q - opposite) * np.conj(p - opposite)))
            if abs(half) > 1.4 or (np.abs(points[:, :2]).max() <= 180 and abs(q - p) < 0.02):
                raise source.refusal(
                    "This arc is too wide, or in degrees.", "Export it as a LineString.", where(node)
                )
            if abs(half) > 1e-9:
                corner = p + (q - p) * np.exp(-1j * half) / (2 * np.cos(half))
                rows.append(
                    np.array(
                        [corner.real, corner.imag, (start[2] + end[2]) / 2, abs((q - p) / np.sin(half)) / 2]
                    )
                )
            rows.append(end)
    return np.array(rows)
