"""How a code judges the stations of the beam in the hole."""

from dataclasses import dataclass
from typing import Protocol

from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.sections.codes.nen3650_hdd import Actions, Design

Columns = dict[str, Array]  # as `fem.stations` has it, which the formulas alone need not load


class Judge(Protocol):
    @property
    def factored(self) -> bool:
        """Whether the springs have the factors on k_v."""

    def pulled(self, columns: Columns) -> list[Check]: ...
    def served(self, columns: Columns, in_use: bool, axial: Array, drained: Array) -> list[Check]:
        """With the axial stress as it was solved, and as it is once the line is drained."""


def actions_of(profile: BoreProfile, columns: Columns) -> Actions:
    width = profile.places[0].burial.diameter
    top = columns["direct_load"] / width
    reaction = profile.case.factors.radius * columns["indirect_load"] / width
    side = profile.side_fraction * top
    return Actions(columns["curvature"], reaction, 0.0, top, side, columns["chainage"], sagging=False)


@dataclass(frozen=True)
class ByNen:
    profile: BoreProfile
    design: Design
    factored = True

    def pulled(self, columns: Columns) -> list[Check]:
        design, force = self.design, columns["effective_axial_force"]
        actions = actions_of(self.profile, columns)._replace(pull=force, top_load=0.0, side_load=0.0)
        return [design.pullback(actions), *design.wrinkling_in_pullback(actions, force / design.short.area)]

    def served(self, columns: Columns, in_use: bool, axial: Array, drained: Array) -> list[Check]:
        design, actions = self.design, actions_of(self.profile, columns)
        return [
            (design.with_pressure if in_use else design.without_pressure)(actions, axial),
            design.drained(actions, drained),
            *design.deflections(actions),
            *design.wrinkling_in_service(actions, drained),
        ]
