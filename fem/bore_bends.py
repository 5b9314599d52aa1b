"""A path as whole straights and bends, for formulas that take one bend as one section."""

from itertools import groupby, pairwise
from math import pi

import numpy as np

from pipebed.fem.bore_path import Arcs, BorePath
from pipebed.record.arrays import Array
from pipebed.sections.codes.f1962 import Leg
from pipebed.sections.codes.prci import Section

_LONGEST_TURN = pi / 4
_FAINT = 0.3  # of a surveyed bend's usual curvature: what is less belongs to the straight beside it


def sections(path: BorePath, gap: float, backwards: bool) -> tuple[list[Section], list[Section]]:
    """Of the profile and of the plan, by length from the end where the pipe enters. In a surveyed path, a
    bend that rises by less than the `gap` round the pipe does not bend it."""
    found = []
    for arcs, knots in ((path.profile, path.profile.knots), (path.plan, path.chainage(path.plan.knots))):
        knots, direction = np.r_[knots[:-1], path.length], arcs.direction
        if backwards:
            knots, direction = path.length - knots[::-1], -direction[::-1]
        kept = np.r_[True, np.diff(knots) > 1e-9]
        found.append(_whole(Arcs(knots[kept], direction[kept]), gap if path.surveyed else None))
    return found[0], found[1]


def whole_curvatures(path: BorePath, gap: float, chainage: Array) -> Array:
    """As `BorePath.curvatures`, but with each whole bend at its mean curvature and nothing between them."""
    planes = []
    for found in sections(path, gap, backwards=False):
        piece = np.searchsorted([one.last for one in found[:-1]], chainage)
        planes.append(np.array([one.turn / (one.last - one.first) for one in found])[piece])
    return np.column_stack(planes)


def floor_ends(path: BorePath, gap: float, backwards: bool, lowest: float) -> tuple[float, float]:
    """Where the first sag bend levels out and the last one starts to climb, measured as `sections` are. A
    path without a floor has both at `lowest`."""
    sags = [one for one in sections(path, gap, backwards)[0] if one.turn > 0]
    steep = np.abs(path.profile.direction).max() / 4
    first = min((one.last for one in sags if -steep < one.slope + one.turn / 2), default=lowest)
    last = max((one.first for one in sags if one.slope - one.turn / 2 < steep), default=lowest)
    return (first, last) if first <= last else (lowest, lowest)


def legs(path: BorePath, chainage: Array) -> list[Leg]:
    """From each of these chainages to the next, whichever way they run."""
    knots = np.unique(np.r_[path.breaks(), chainage])
    bending = np.linalg.norm(path.curvature_vector((knots[1:] + knots[:-1]) / 2), axis=1)
    turned = np.interp(chainage, knots, np.r_[0, np.cumsum(bending * np.diff(knots))])
    along = np.column_stack([path.plan_distance(chainage), path.level(chainage), turned]).tolist()
    return [Leg(abs(b[0] - a[0]), a[1] - b[1], abs(b[2] - a[2])) for a, b in pairwise(along)]


def _runs(labels: Array) -> list[slice]:
    ends = np.cumsum([0, *(len(list(run)) for _, run in groupby(labels.tolist()))]).tolist()
    return [slice(*pair) for pair in pairwise(ends)]


def _whole(arcs: Arcs, gap: float | None) -> list[Section]:
    lengths, turns = np.diff(arcs.knots), np.diff(arcs.direction)
    curvature = np.abs(turns) / lengths
    way = np.sign(turns) * (curvature > 1e-9)
    if gap is not None:
        for run in (run for run in _runs(way) if way[run.start]):
            way[run] *= curvature[run] >= _FAINT * np.average(curvature[run], weights=np.abs(turns[run]))
        for run in _runs(way):
            way[run] *= abs(turns[run].sum()) * lengths[run].sum() / 8 > gap
    found, slopes = [], (arcs.direction[1:] + arcs.direction[:-1]) / 2
    for run in _runs(way):
        first, last = arcs.knots[[run.start, run.stop]].tolist()
        if not way[run.start]:
            slope = float(np.average(slopes[run], weights=lengths[run]))
            found.append(Section(first, last, slope, 0.0, float(np.abs(turns[run]).sum())))
            continue
        for a, b in pairwise(np.linspace(first, last, int(abs(turns[run].sum()) / _LONGEST_TURN) + 2)):
            angles = arcs.angle(np.linspace(a, b, 201))
            found.append(Section(float(a), float(b), float(angles.mean()), float(angles[-1] - angles[0])))
    return found
