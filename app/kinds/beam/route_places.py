"""Where a cause of movement meets the route, and what the report says of the movement there."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from pipebed.fem.route import frames
from pipebed.kinds.beam.cause_tables import Placed
from pipebed.kinds.beam.ground_state import GroundState
from pipebed.kinds.beam.layout import Layout
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart, Series
from pipebed.record.worksheet import Worksheet
from pipebed.soil.causes.base import Cause, Line, Places
from pipebed.soil.movement import Caused

_SPACING, _FEWEST, _MOST = 0.5, 400, 200_000  # of the samples that find where the ground strains
_DRAWN = 1201


class RoutePlaces:
    """With the levels of ground and water of one stage."""

    def __init__(self, layout: Layout, state: GroundState) -> None:
        self.layout, self.state = layout, state

    def is_moved_by(self, cause: Cause) -> bool:
        return bool(np.isfinite(cause.detail(self.route)).any())

    def locate(self, chainage: Array, inside: Array) -> Places:
        layout, axis = self.layout, self.layout.axis
        on_route = np.clip(chainage, 0.0, axis.length)
        levels = self.state.levels(layout, on_route, np.clip(inside, 1e-6, axis.length - 1e-6))
        return Places(
            plan=axis.position(chainage)[:, :2],
            level=levels.axis,
            diameter=levels.diameter,
            surface=levels.axis + levels.diameter / 2 + levels.cover,
            water=np.nan_to_num(levels.water, nan=-np.inf),
            section=layout.in_layers(on_route + 1e-7 * np.sign(inside - chainage)),
            beyond=np.abs(chainage - on_route),
        )

    def place(self, chainage: float) -> Places:
        return self.locate(np.array([chainage]), np.array([chainage]))

    @cached_property
    def samples(self) -> Array:
        length = self.layout.axis.length
        return np.linspace(0.0, length, int(np.clip(np.ceil(length / _SPACING), _FEWEST, _MOST)) + 1)

    @cached_property
    def route(self) -> Places:
        return self.locate(self.samples, self.samples)

    def line(self, table: Placed, key: str) -> tuple[float, Line]:
        """The true chainage of `at`, and the centre line."""
        return self.layout.place(f"{key}.at", table.at), self.layout.centre_line(table)

    def reaches(self, cause: Cause, key: str) -> bool:
        if not (felt := self.is_moved_by(cause)):
            self.layout.refuse(
                key, "This is too far from the route to move it.", "Check offset and its unit."
            )
        return felt

    def movement_of(self, cause: Cause, nodes: list[float], steps: Array | None = None) -> Caused:
        """With the elements that show it, and a node at each of `nodes`."""
        beyond = np.linspace(0.0, cause.reach, _FEWEST)[1:]
        at = np.unique(np.concatenate([-beyond, self.samples, self.samples[-1] + beyond, nodes]))
        sizes = cause.detail(self.locate(at, at))
        sizes = np.minimum(sizes[:-1], sizes[1:])
        kind = np.floor(2 * np.log2(np.minimum(sizes, 1e9) * 1.001))
        edges = np.unique([0, *np.flatnonzero(np.diff(kind)) + 1, *np.searchsorted(at, nodes), len(sizes)])
        caps = [(float(at[a]), float(at[b]), float(sizes[a:b].min())) for a, b in pairwise(edges.tolist())]
        caps = [cap for cap in caps if np.isfinite(cap[2])]
        along = self.drawn(caps[0][0], caps[-1][1])
        greatest = float(np.linalg.norm(cause.moved(self.locate(along, along)), axis=1).max())
        return Caused(cause, self.locate, tuple(caps), np.zeros(0) if steps is None else steps, greatest)

    def drawn(self, start: float, end: float) -> Array:
        return np.linspace(max(start, 0.0), min(end, self.layout.axis.length), _DRAWN)

    def summary(self, movement: Caused, name: str, title: str, sheet: Worksheet) -> Chart:
        """What reaches the pipe, in its own directions."""
        along = self.drawn(*movement.extent)
        moved, tangents = movement.at(along, along), self.layout.axis.direction(along)
        left = frames(tangents)[:, 1, :2]
        parts = {
            "settlement": -moved[:, 2],
            "along": moved[:, 0] * left[:, 1] - moved[:, 1] * left[:, 0],
            "across": np.sum(moved[:, :2] * left, axis=1),
        }
        for part, formula in (
            ("settlement", "the greatest on the route"),
            ("along", "the greatest horizontal movement along the pipe"),
            ("across", "the greatest horizontal movement square to the pipe"),
        ):
            sheet.show(f"{name}_{part}", np.abs(parts[part]).max(), "small_length", formula=formula)
        series = (
            Series("up", along, moved[:, 2]),
            Series("along the pipe", along, parts["along"]),
            Series("to its left", along, parts["across"], "dashed"),
        )
        return Chart(name, title, "Chainage", "length", "Ground movement", "small_length", series)
