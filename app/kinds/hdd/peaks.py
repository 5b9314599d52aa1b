"""The worst positions of the pullback. The pipe presses hardest on the wall just after its head has turned
into or out of a bend, and evenly spaced positions step over that."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.sections.codes.nen3650_reaction import wavenumber
from pipebed.sections.pipe import Pipe

# From the length of pipe in the hole, and the length behind the head to solve, to the measures of severity.
Trial = Callable[[float, float], tuple[float, ...]]

_MOST_TURNS = 5
_SURVEYED_TURN = 5.0  # m: over which a surveyed path's change of curvature is taken
_FIRST_TRIES, _HALVINGS, _BEHIND = (0.8, 1.2, 1.6, 2.0), 3, 6  # in reaches


def search(profile: BoreProfile, pipe: Pipe, trial: Trial) -> list[tuple[float, float]]:
    """For each measure of severity, its greatest value and the length of pipe that is then in the hole."""
    length, turns = profile.path.length, list(_turns(profile, pipe))

    @cache
    def tried(start: float, reach: float, ahead: float) -> tuple[tuple[float, ...], float]:
        inside = min(start + ahead * reach, length)
        return trial(inside, _BEHIND * reach), inside

    def closed_in(measure: int) -> tuple[float, float]:
        def severity(place: tuple[float, float, float]) -> float:
            return tried(*place)[0][measure]

        best, step = max(first, key=severity), _FIRST_TRIES[1] - _FIRST_TRIES[0]
        for _ in range(_HALVINGS):
            step /= 2
            best = max(((*best[:2], best[2] + side * step) for side in (0, -1, 1)), key=severity)
        return severity(best), tried(*best)[1]

    first = [(*turn, ahead) for turn in turns for ahead in _FIRST_TRIES]
    return [closed_in(measure) for measure in range(len(tried(*first[0])[0]))] if first else []


def _turns(profile: BoreProfile, pipe: Pipe) -> Iterator[tuple[float, float]]:
    """The hardest changes of curvature, and the hardest place within a bend: each as the length in the hole
    there, and its reach, by which the head goes on before the pipe behind it has crossed the gap."""
    path, case = profile.path, profile.case
    enters_at, modulus = case.pullback.pipe_enters_at, profile.modulus(lasting=False)
    at, apart = path.breaks(), _SURVEYED_TURN if path.surveyed else 2e-3
    before, after = (
        path.curvatures(np.clip(side, 0, path.length)) * ((side > 0) & (side < path.length))[:, None]
        for side in (at - apart, at + apart)
    )
    within = np.argmax(profile.curvature * modulus**0.5)
    at = np.r_[at, profile.chainage[within]]
    change = np.r_[np.hypot(*(after - before).T), profile.curvature[within]]
    stiffness = np.interp(at, profile.chainage, modulus)
    reach = np.sqrt(2 * profile.gap / np.maximum(change, 1e-9)) + 1 / wavenumber(pipe, stiffness)
    taken: list[float] = []
    for i in np.argsort(-change * stiffness**0.25, kind="stable"):
        inside = float(profile.from_end(enters_at, at[i]))
        if inside + reach[i] < path.length and all(abs(inside - other) > reach[i] for other in taken):
            taken.append(inside)
            yield inside, float(reach[i])
            if len(taken) == _MOST_TURNS:
                return
