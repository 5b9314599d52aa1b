"""The stress-free bends of a meshed route, as sections that ovalise."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.model import Model
from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.ovalising import tangents
from pipebed.sections.laws.ovalising.section import TubeSection
from pipebed.sections.pipe import Pipe
from pipebed.sections.spreading import decay

# The allowance for each unit of λL, and its cap. They bound the excess of the solid model's bends of 2° to
# 90° over ours.
_ALLOWANCE, _GREATEST_ALLOWANCE = 0.1, 0.42


def sections(
    model: Model, elements: Indices, middle: Array, frames: Array, yields: bool
) -> Iterator[tuple[TubeSection, Indices]]:
    """A section for each kind of bend among `elements`, with the elements that have it."""
    axis, at = model.axis, middle[elements]
    inward = np.einsum("eki,ei->ek", frames[elements, 1:], axis.curvature_vector(at))
    inward /= np.linalg.norm(inward, axis=1)[:, None]
    piece, pipe_of = axis.piece(at), model.pipe_index(at)
    kinds: dict[tuple[Pipe, float, tangents.Hold], list[Indices]] = {}
    for own in np.split(np.arange(len(at)), np.flatnonzero(np.diff(piece) | np.diff(pipe_of)) + 1):
        pipe, radius = model.pipes[pipe_of[own[0]]], _rounded(1 / axis.curvature[piece[own[0]]])
        length = _unheld_length(model, pipe, int(piece[own[0]]))
        hold = (tangents.plastic_hold if yields else tangents.elastic_hold)(pipe, radius, _rounded(length))
        kinds.setdefault((pipe, radius, hold), []).append(own)
    for (pipe, radius, hold), parts in kinds.items():
        own = np.concatenate(parts)
        yield TubeSection(pipe, model.ring, 1 / radius, hold, inward[own]), elements[own]


def allowances(model: Model, at: Array) -> Array:
    """By what part the middle of the bend at each chainage ovalises more than its sections, once it yields.

    The sections of a bend are alike, and share its rotation. A real bend is held at its ends, so the longer
    it is, the more of that rotation goes to its middle. A gentle bend is like straight pipe, and needs none.
    """
    places = np.column_stack([model.axis.piece(at), model.pipe_index(at)])
    kinds, kind_of = np.unique(places, axis=0, return_inverse=True)
    found = []
    for piece, index in kinds:
        pipe = model.pipes[index]
        start, end = _extent(model, pipe, piece)
        by_length = _ALLOWANCE * float(decay(pipe, 0.0, 2)) * (end - start)
        tightness = pipe.mean_radius**2 * model.axis.curvature[piece] / pipe.wall  # 1/h
        found.append(min(by_length, _GREATEST_ALLOWANCE) * min(tightness, 1.0))
    return np.array(found)[kind_of.ravel()]


def _extent(model: Model, pipe: Pipe, piece: int) -> tuple[float, float]:
    """The chainages of the bend's two ends. Bends close together count as one."""
    axis = model.axis
    bends = axis.made_bends
    starts, ends = axis.start[bends], axis.start[bends + 1]
    group = np.cumsum(np.append(0, starts[1:] - ends[:-1] > tangents.reach(pipe)))
    together = group == group[np.searchsorted(bends, piece)]
    return float(starts[together][0]), float(ends[together][-1])


def _unheld_length(model: Model, pipe: Pipe, piece: int) -> float:
    """The bend's length between the straight pipes that hold it round. A weaker pipe holds nothing."""
    (start, end), reach = _extent(model, pipe, piece), tangents.reach(pipe)
    first, last = model.pipe_index(np.array([start - reach, end + reach]))
    weaker = any(
        other.wall < pipe.wall or other.material.yield_strength < pipe.material.yield_strength
        for other in model.pipes[first : last + 1]
    )
    return np.inf if weaker else end - start


def _rounded(length: float) -> float:
    """So that like bends share their tables."""
    return float(f"{length:.7g}")
