"""The lines of a file: choosing those of the pipe, and joining them end to end."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.limits import MAX_ROWS
from pipebed.readers.cell import NO_DATA
from pipebed.readers.crs import WGS84, in_degrees
from pipebed.readers.grid import too_many_rows
from pipebed.readers.source import Source
from pipebed.record.errors import CaseError, nearest

# Rows of x, y, z (NaN for none) and the radius that rounds the corner (0 for none).
Piece = NDArray[np.float64]

GAP = 1e-3
_DEGREE = 1e5  # metres, near enough to tell a gap
_LISTED = 20
_NAMES = ("name", "naam", "label", "title", "layer", "id")


class Shape(NamedTuple):
    """A line of the file, or a point."""

    piece: Piece
    name: str = ""
    aliases: Sequence[str] = ()  # whatever else `layer` may choose it by
    remark: str = ""  # a warning, if it is chosen
    crs: str | None = None


class Line(NamedTuple):
    corners: Piece
    unit: str | None = None  # if the file states one
    crs: str | None = None
    name: str = ""
    unit_is_sure: bool = True  # a CAD drawing's is often just that of its template
    designed: bool = False  # an alignment, which is often of the invert


def piece(points: Any) -> Piece:
    """From points of two or three coordinates."""
    rows = np.tile([np.nan, np.nan, np.nan, 0.0], (len(points), 1))
    for row, point in zip(rows, points, strict=True):
        row[: min(len(point), 3)] = tuple(point)[:3]
    return rows


def unless_a_grid(shapes: list[Shape], source: Source) -> list[Shape]:
    """Coordinates that name no system are degrees, but a grid shows by its size."""
    plan = np.concatenate([np.zeros((0, 4)), *(one.piece for one in shapes if not one.crs)])[:, :2]
    if (
        source.crs
        or not len(plan)
        or not (np.abs(plan) <= (180, 90)).all()
        or np.ptp(plan, axis=0).max() >= 20
    ):
        return shapes
    if not (plan % 1).any() or not plan.any(axis=1).all():
        remedy = f'Beside `file`, add crs = "{WGS84}" for longitude and latitude, or else crs = "local".'
        raise source.refusal("The coordinates may be degrees or lengths.", remedy)
    return [one._replace(crs=one.crs or WGS84) for one in shapes]


def feature(points: Any, properties: dict[str, Any], crs: str | None) -> Shape:
    """A line that is known by any of its properties."""
    values = {str(key).lower(): str(value) for key, value in properties.items() if value not in (None, "")}
    name = next((values[key] for key in _NAMES if key in values), "")
    return Shape(piece(points), name, tuple(values.values()), crs=crs)


def listed(names: Iterable[str]) -> str:
    unique = [repr(name[:60]) for name in dict.fromkeys(names)]
    return ", ".join(unique[:_LISTED]) + f" and {len(unique) - _LISTED} more" * (len(unique) > _LISTED)


def counted(things: Counter[str]) -> str:
    return ", ".join(f"{count} × {what}" for what, count in things.most_common(_LISTED))


def same_name(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def by_layer(
    names: Sequence[Sequence[str]], source: Source, noun: str = "line", groups: bool = False
) -> list[int]:
    """Which of these `layer` names: by their first name, else by another, else by number as in "#2".

    The names of `groups` are all of one rank, since a line may be in several.
    """
    if source.layer is None or not names:
        return list(range(len(names)))
    numbered = [[f"#{count}"] for count in range(1, len(names) + 1)]
    for known in ([one[:1] for one in names], names, numbered)[groups:]:
        if found := [at for at, some in enumerate(known) if any(same_name(source.layer, n) for n in some)]:
            return found
    first = [one[0] or f"#{count}" for count, one in enumerate(names, 1)]
    meant = nearest(source.layer, first[:1000])
    remedy = f"Did you mean {meant!r}? " * bool(meant) + f"Choose from {listed(first)}."
    raise source.refusal(f"No {noun} is called {source.layer!r}.", remedy)


def one_line(
    shapes: list[Shape], source: Source, left_out: Counter[str] | None = None, groups: bool = False
) -> Line:
    """The lines that `layer` chooses, joined. Where it chooses no lines, the points in their order."""
    left_out = Counter(left_out)
    shapes = sorted((one for one in shapes if len(one.piece)), key=lambda one: len(one.piece) == 1)
    taken = by_layer([(one.name, *one.aliases) for one in shapes], source, groups=groups)
    lines = [at for at in taken if len(shapes[at].piece) > 1]
    if lines and len(lines) < len(taken):
        left_out["point"] += len(taken) - len(lines)
    own = [shapes[at] for at in lines or taken]
    if not lines and len(own) < 2:
        cause = "The file holds no line" + f", only {counted(left_out)}" * bool(left_out)
        raise source.refusal(f"{cause}.", "Export the pipe's axis as one open line.")
    if len(systems := {one.crs for one in own}) > 1 and not source.crs:
        raise source.refusal("The lines are in several coordinate systems.", "Choose one with `layer`.")
    crs, names = systems.pop(), list(dict.fromkeys(one.name for one in own))
    pieces = [one.piece for one in own] if lines else [np.concatenate([one.piece for one in own])]
    labels = [shapes[at].name if len(names) > 1 else "" for at in lines]
    labels = [label or f"#{at + 1}" for label, at in zip(labels, lines, strict=True)]
    try:
        corners = joined(pieces, source, in_degrees(source, crs))
    except CaseError as error:
        if len(labels) < 2:
            raise
        remedy = (
            f'Name that of the pipe, as in {{ file = "{source.path.name}", layer = "{labels[0][:60]}" }}, '
            f"or mend it in the file. There are {listed(labels)}."
        )
        several = "There are several lines. " * (len(names) > 1)
        raise source.refusal(several + error.problems[0].cause, remedy) from None
    for remark in dict.fromkeys(one.remark for one in own if one.remark):
        source.warn(remark)
    if not lines:
        source.warn(f"it holds no line, so its {len(own)} points are joined in the order of the file.")
    elif len(names) > 1 and source.layer is None:
        source.warn(f"the lines {listed(labels)} meet end to end, and are all taken as the route.")
    if left_out and source.layer is None:
        source.warn(f"left out, as no part of a line: {counted(left_out)}.")
    return Line(corners, crs=crs, name=source.layer or (names[0] if len(names) == 1 else ""))


def joined(pieces: list[Piece], source: Source, degrees: bool = False) -> Piece:
    """One run from end to end, in the direction of the first piece. Without levels, z is 0."""
    if sum(map(len, pieces)) > 2 * MAX_ROWS:
        raise too_many_rows(source)
    pieces = _levelled(pieces, source)
    pieces = [one for one in pieces if len(one) > 1 and np.ptp(one[:, :3], axis=0).any()]
    if not pieces:
        raise source.refusal("The file holds no line.", "Export the pipe's axis as one open polyline.")
    scale = np.array([_DEGREE, _DEGREE, 1.0]) if degrees else np.ones(3)
    order = _in_order(pieces, scale, source)
    run = [(pieces[at] if along else pieces[at][::-1])[bool(n) :] for n, (at, along) in enumerate(order)]
    forwards = dict(order)[0]
    corners = np.concatenate(run)[:: 1 if forwards else -1]
    lengths = {
        at: np.linalg.norm(np.diff(pieces[at][:, :3], axis=0) * scale, axis=1).sum() for at, _ in order
    }
    if sum(lengths[at] * (1 if along == forwards else -1) for at, along in order) < 0:
        source.warn(
            "most of the line is drawn against its first piece, whose direction is taken: from "
            f"({_at(corners[0, :2])}). For the other way, add reverse = true beside `file`."
        )
    return _without_tangent_points(corners)


def _at(point: Piece) -> str:
    return ", ".join(f"{number:.10g}" for number in point)


def _levelled(pieces: list[Piece], source: Source) -> list[Piece]:
    """All points have a level, or none has."""
    every = np.concatenate([np.zeros((0, 4)), *pieces])
    if not (np.abs(every[:, [0, 1, 3]]) < 1e15).all():
        raise source.refusal("A coordinate is missing or not a number.", "Export the route again.")
    missing = ~(np.abs(every[:, 2]) < 1e15) | np.isin(every[:, 2], NO_DATA)
    if source.columns.get("z") == "" or not every[~missing, 2].any():
        return [np.where([False, False, True, False], 0.0, one) for one in pieces]
    if missing.any():
        cause = f"The point ({_at(every[missing][0, :2])}) has no level, but others have."
        remedy = 'Give it one, or take the plan alone with columns = { z = "" } beside `file`.'
        raise source.refusal(cause, remedy)
    return pieces


def _in_order(pieces: list[Piece], scale: Piece, source: Source) -> list[tuple[int, bool]]:
    """From one loose end to the other: each piece, and whether it is passed from its start."""
    ends = np.array([one[[0, -1], :3] for one in pieces]).reshape(-1, 3)
    shortest = min(np.linalg.norm(np.ptp(one[:, :3], axis=0) * scale) for one in pieces)
    nodes = meeting_points(ends * scale, min(GAP, float(shortest) / 10)).reshape(-1, 2).tolist()

    def refusal(what: str, node: int) -> CaseError:
        remedy = 'Keep only the pipe\'s axis, as one open line, or choose it with layer = "its name".'
        return source.refusal(f"The lines do not form one route: {what} at ({_at(ends[node])}).", remedy)

    meeting: dict[int, list[int]] = {}
    for index, (start, end) in enumerate(nodes):
        twins = (other for other in meeting.get(start, ()) if set(nodes[other]) == {start, end})
        one = pieces[index]
        if not any(np.array_equal(pieces[twin], way) for twin in twins for way in (one, one[::-1])):
            for node in (start, end):
                meeting.setdefault(node, []).append(index)
                if len(meeting[node]) > 2:
                    raise refusal("they branch", node)
    loose = [node for node, there in meeting.items() if len(there) == 1]
    if not loose:
        raise refusal("they close into a loop", nodes[0][0])
    node, index, order = loose[0], -1, []
    while onward := [other for other in meeting.pop(node) if other != index]:
        index = onward[0]
        order.append((index, along := nodes[index][0] == node))
        node = nodes[index][along]
    if meeting:
        raise refusal("there is a gap, or a second line,", node)
    return order


def meeting_points(ends: Piece, within: float) -> NDArray[np.intp]:
    """For each of these points, the first that lies at the same place."""
    if len(ends) == 2:
        return np.array([0, int(np.linalg.norm(ends[1] - ends[0]) > within)])
    from scipy.spatial import KDTree

    return KDTree(ends).query(ends, k=8, distance_upper_bound=max(within, 1e-12))[1].min(axis=1)


def _without_tangent_points(corners: Piece) -> Piece:
    """An arc is held as its corner and radius, so its ends go where they lie on the straight."""
    legs = np.diff(corners[:, :3], axis=0)
    legs /= np.maximum(np.linalg.norm(legs, axis=1, keepdims=True), 1e-300)
    rounded = corners[:, 3] > 0
    straight = np.linalg.norm(np.diff(legs, axis=0), axis=1) < 1e-6
    return corners[~np.r_[False, straight & ~rounded[1:-1] & (rounded[:-2] | rounded[2:]), False]]
