"""The symbols of a drawing, and labels that keep clear of each other."""

import numpy as np

from pipebed.output.sketch import INK, LIMIT, Area, Box, Dots, Line, Shape, Text, text_width
from pipebed.record.arrays import Array, lengths_along

_LOAD = "#8059a8"
_GAP = (np.nan, np.nan)
# Along the pipe, and to its left or upward. The first is filled, and the second is drawn as a line.
_Outline = list[tuple[float, float]]
_BASE: _Outline = [_GAP, (-9, -15), (9, -15)]
_TRIANGLE: _Outline = [(0, -2), (-6, -12), (6, -12), (0, -2)]
_SIGNS: dict[str, tuple[_Outline, _Outline]] = {
    "anchor": ([(-4, -10), (4, -10), (4, 10), (-4, 10)], []),
    "pin": (_TRIANGLE, []),
    "rest": ([], _TRIANGLE + _BASE),
    "guide": ([], [(-7, 7), (7, 7), _GAP, (-7, -7), (7, -7)]),
    "spring": ([], [(0, -2), (4, -4), (-4, -7), (4, -10), (-4, -13), (0, -15), *_BASE]),
    "valve": ([(-8, -7), (-8, 7), (8, -7), (8, 7)], []),
    "stop": ([], [(-4, -10), (-4, 10), _GAP, (4, -10), (4, 10)]),
    "bellows": ([], [(-9, 0), (-7, 9), (-4, -9), (-1, 9), (2, -9), (5, 9), (8, -9), (9, 0)]),
    "mitre": ([], [(-3, -9), (3, 9)]),
    "cone test": ([(0, 3), (-5, 13), (5, 13)], []),
    "change of pipe": ([], [(0, -9), (0, 9)]),
}
_OTHER: tuple[_Outline, _Outline] = ([], [(0, 8), (8, 0), (0, -8), (-8, 0), (0, 8)])
_ROUND = np.linspace(0, 2 * np.pi, 25)


def sign(kind: str, here: Array, left: Array) -> list[Shape]:
    if kind == "check":
        ring = here + 9 * np.column_stack([np.cos(_ROUND), np.sin(_ROUND)])
        return [Line(ring, "#ffffff", 5), Line(ring, LIMIT, 2.4)]
    if kind in ("point", "tee", "hinge"):
        radius = 3.4 if kind == "point" else 5.5
        return [Dots([here], INK, radius), Dots([here], "#ffffff", radius - 1.4)]
    if kind == "load":
        return arrow(here - (0, 20), here - (0, 4), _LOAD)
    axes = np.array([(-left[1], left[0]), left])
    filled, outline = (here + np.reshape(part, (-1, 2)) @ axes for part in _SIGNS.get(kind, _OTHER))
    return [Area(filled, INK), Line(outline, INK, 1.5)]


def arrow(tail: Array, tip: Array, colour: str) -> list[Shape]:
    way = (tip - tail) / np.hypot(*(tip - tail))
    neck, side = tip - 6 * way, 2.8 * np.array([way[1], -way[0]])
    return [Line([tail, neck], colour, 1.3), Area([tip, neck + side, neck - side], colour)]


class Labels:
    """Puts each label beside its place, where there is room. One that finds none is left out."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.taken: list[Box] = []
        self.lines = np.zeros((0, 2))

    def avoid(self, line: Array) -> None:
        along = lengths_along(line)
        even = np.linspace(0, along[-1], 200)
        self.lines = np.vstack([self.lines, np.column_stack([np.interp(even, along, one) for one in line.T])])

    def near(
        self,
        here: Array,
        text: str,
        colour: str,
        below: bool = False,
        bold: bool = False,
        always: bool = False,
    ) -> list[Shape]:
        size, box = 11.5, self.box
        width = text_width(text, size) * (1.08 if bold else 1)
        x, y = np.clip(here[0] - width / 2, box.left + 4, box.right - width - 4), here[1]
        rows = (y + 12, y - 26, y + 24, y - 38, y + 38) if below else (y - 28, y + 14, y - 42, y + 28, y - 56)
        spots = [Box(x, top, width, 13) for top in rows]
        spots[2:2] = [Box(left, y - 7, width, 13) for left in (here[0] + 13, here[0] - 13 - width)]
        spot = next(filter(self._is_free, spots), spots[0] if always else None)
        if not (text and spot):
            return []
        self.taken.append(spot)
        return [Text(spot.left, spot.top + 11, text, colour, size, bold=bold, halo=True)]

    def _is_free(self, spot: Box) -> bool:
        box, (x, y) = self.box, self.lines.T
        return (
            box.left <= spot.left <= box.right - spot.width
            and box.top <= spot.top <= box.bottom - spot.height
            and not any(
                spot.left - 4 < one.right and one.left < spot.right + 4 and abs(spot.top - one.top) < 13
                for one in self.taken
            )
            and not np.any(
                (x > spot.left - 2) & (x < spot.right + 2) & (y > spot.top - 2) & (y < spot.bottom + 2)
            )
        )
