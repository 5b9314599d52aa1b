"""The dangers that are checked whatever the codes: flotation, a span as a column, and a pipe on a floor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipebed.fem.bedding import Bedding
from pipebed.fem.buckling import Spans
from pipebed.fem.floor_buckling import OnFloor
from pipebed.fem.line_run import LineRun, StageEnd
from pipebed.fem.model import COVER_WEIGHT, FLUID, HEAD
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.sections.codes import column, flotation, hobbs
from pipebed.sections.pipe import GRAVITY, Pipe
from pipebed.soil.spring_law import UPLIFT

_UPRIGHT = 0.5**0.5  # the sine of a slope beyond which buoyancy acts more along the pipe than across it
_HARDLY = 0.1  # of the diameter


def placed(
    check: Check, combination: str | None, stage: str, share: float, chainage: float | None, blowdown: bool
) -> Check:
    """A blowdown follows the whole of its stage."""
    if blowdown:
        combination, share = f"{combination}, then a blowdown", 1.0
    return replace(check, along=None, combination=combination, stage=stage, share=share, chainage=chainage)


@dataclass(frozen=True)
class Stability:
    material: float  # γ_M of a column
    flotation: float = flotation.FACTOR
    curve: column.Curve = "c"  # that of cold-formed tubes, as most welded pipe is

    def checks(
        self, run: LineRun[Any], pipes: Sequence[Pipe], combination: str | None, loads_alone: bool
    ) -> Iterator[Check]:
        structure = run.structure
        found = [
            (spans.at, check)
            for spans in run.spans
            for check in self._columns(structure, spans, pipes, loads_alone)
        ]
        if not loads_alone:
            ends = (*run.stages, *run.blowdowns.values())
            found += [
                (end.buckle, check)
                for end in ends
                for check in (*self._floats(run, end), *_breaks_out(run, end))
            ]
            found += [
                (one.at, check) for one in run.on_floors for check in self._sideways(structure, one, pipes)
            ]
        for at, check in found:
            stage, share = structure.model.stages[at.stage].name, 0.0 if at.laying else at.share
            yield placed(check, combination, stage, share, check.chainage, at.blowdown)

    def _columns(
        self, structure: Structure, spans: Spans, pipes: Sequence[Pipe], with_moment: bool
    ) -> Iterator[Check]:
        pipe_of = structure.pipe_of[spans.elements]
        for index in np.unique(pipe_of).tolist():
            own = pipe_of == index
            yield from column.check_column(
                pipes[index],
                self.curve,
                self.material,
                nearness=spans.nearness,
                compression=spans.compression[own],
                pressure=spans.pressure[own],
                moment=spans.moment[own] if with_moment else None,
                chainage=structure.middle[spans.elements[own]],
            )

    def _sideways(self, structure: Structure, lying: OnFloor, pipes: Sequence[Pipe]) -> Iterator[Check]:
        pipe_of = structure.pipe_of[lying.elements]
        for index in np.unique(pipe_of).tolist():
            own = pipe_of == index
            yield hobbs.check_lateral_buckling(
                pipes[index],
                self.curve,
                self.material,
                nearness=lying.nearness,
                compression=lying.compression[own],
                pressure=lying.pressure[own],
                least=lying.least[own],
                chainage=np.clip(structure.middle[lying.elements[own]], 0.0, structure.model.axis.length),
            )

    def _floats(self, run: LineRun[Any], end: StageEnd) -> Iterator[Check]:
        """With the weights unfactored, and the lightest contents of the stage."""
        structure, at = run.structure, end.buckle
        laid, given = (
            run.stations.pipe("contents_density"),
            structure.model.held(at.stage, "contents_density"),
        )
        contents = laid if given is None else np.full(len(laid), given)
        bedding = structure.laid_in if at.laying else structure.beddings[at.stage]
        # The first stage starts with the pipe as it is laid.
        if not at.stage and bedding is structure.laid_in:
            contents = np.minimum(laid, contents)
        elif not at.stage:
            yield from self._flotation(run, structure.laid_in, laid)
        yield from self._flotation(run, bedding, contents * (not at.blowdown))

    def _flotation(self, run: LineRun[Any], bedding: Bedding, contents: Array) -> Iterator[Check]:
        stations, model = run.stations, run.structure.model
        around = stations.mean(bedding.around)
        area = flotation.submerged_area(stations.pipe("coated_diameter") / 2, around[:, HEAD])
        if not (model.self_weight and model.weight_factor and area.any()):
            return
        buoyancy = around[:, FLUID] * area
        weight = stations.pipe("empty_weight") + GRAVITY * contents * stations.pipe("bore_area")
        judged = (area > 0) & _lying(run) & ~_held_down(run, bedding, self.flotation * buoyancy - weight)
        if not judged.any():
            return
        yield flotation.check_flotation(
            buoyancy[judged],
            weight[judged],
            around[judged, COVER_WEIGHT],
            self.flotation,
            stations.chainage[judged],
        )


def _lying(run: LineRun[Any]) -> np.ndarray:
    return np.abs(run.structure.frames[run.stations.element, 0, 2]) < _UPRIGHT


def _held_down(run: LineRun[Any], bedding: Bedding, uplift: Array) -> np.ndarray:
    """The stations of a free span that a support holds down: as a cantilever from it, the pipe would hardly
    rise under that uplift."""
    stations = run.stations
    lift = _HARDLY * stations.pipe("outside_diameter")
    reach = (8 * stations.pipe("bending_stiffness") * lift / np.maximum(uplift, 1e-9)) ** 0.25
    held = np.zeros(len(reach), bool)
    for support in run.structure.supports:
        if 2 in support.ways:
            near = np.abs(stations.chainage - support.chainage) <= reach
            near &= (support.gap[2][1] if support.gap else 0.0) <= lift
            held |= near & (2 * reach * uplift <= (support.resistance[2] if support.resistance else np.inf))
    return held & (uplift > 0) & (stations.mean(bedding.springs[:, UPLIFT]) == 0)


def _breaks_out(run: LineRun[Any], end: StageEnd) -> Iterator[Check]:
    """Only if it fails: thrust or buoyancy lifts the pipe out of the ground whose springs still hold it."""
    at, so_far = end.columns, run.structure.model.stages[: end.buckle.stage + 1]
    rise = at["relative_vertical"] * ((at["uplift_capacity"] > 0) & _lying(run))
    # Ground that moves away from the pipe takes its springs along, so that much is not the pipe's doing.
    rise = np.minimum(rise, at["displacement_z"]) - sum(
        abs(way[2]) for stage in so_far for way in stage.support_movements.values()
    )
    depth = np.maximum(at["cover"], 0.0) + at["outside_diameter"] / 2
    if np.any(rise > depth + max(at["ground_z"].max(), 0.0)):
        yield verify(
            "stability.breakout",
            "The pipe stays in the ground",
            clause="EN 1993-4-3 §2.5(1)",
            formula="rise through the ground ≤ cover + D/2",
            demand=rise,
            limit=depth,
            measure="small_length",
            chainage=at["chainage"],
        )
