"""A section that ovalises under any load: a ring of von Mises points whose shape has Fourier modes."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import Law, LawOptions, Response, Section
from pipebed.sections.laws.combined import Combined
from pipebed.sections.laws.ovalising.section import TubeSection
from pipebed.sections.pipe import Pipe, by_pipe

_MUCH_SHEAR = 0.3


class TubeLaw:
    coupled = True
    yields = True
    ovalises = True
    has_peak = True
    has_shape = True
    most_force = inf
    assumption = (
        "The section is a ring of von Mises points that ovalises under curvature and earth load, and "
        "rerounds under pressure. The soil does not support its sides."
    )

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> None:
        parts = []
        for pipe, own in by_pipe(pipes, pipe_of):
            parts.append((TubeSection.straight(pipe, options.ring, len(own)), own))
        self._sections: Section = parts[0][0] if len(parts) == 1 else Combined(self, parts)

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        if shear > _MUCH_SHEAR:
            yield (
                f"Shear and torsion reach {shear:.2f} of yield, and the tube law leaves the shear force out "
                "of its yield condition."
            )

    def initial_state(self, sections: int) -> Any:
        return self._sections.initial_state(sections)

    def respond(self, deformation: Array, loads: Array, state: Any) -> Response:
        return self._sections.respond(deformation, loads, state)


def build(pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> Law:
    return TubeLaw(pipes, pipe_of, options)
