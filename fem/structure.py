"""A model on a mesh: everything about its elements that loading does not change."""

from functools import cached_property
from itertools import accumulate

import numpy as np

from pipebed.fem import restraints, steep
from pipebed.fem.bedding import Bedding
from pipebed.fem.blocks import Blocks
from pipebed.fem.contacts import Contacts
from pipebed.fem.fitted import Fitted
from pipebed.fem.model import BARE, COVER, PLACED, SPRINGS, Model, Support
from pipebed.fem.route import frames
from pipebed.fem.topology import Mesh
from pipebed.record.arrays import Array, Indices
from pipebed.sections import bend
from pipebed.sections.laws.base import Law, LawOptions, Section
from pipebed.sections.laws.choice import build_law
from pipebed.sections.laws.combined import Combined
from pipebed.soil import slope
from pipebed.soil.spring_law import CLEARANCE, FLOOR, FLOOR_FRICTION, GAP, TORSION, WALL_FRICTION, constants


class Structure:
    """Arrays named `end_…` have two rows for each element. An infinite end is meshed past the route."""

    def __init__(self, model: Model, mesh: Mesh) -> None:
        self.model, self.mesh, self.count = model, mesh, mesh.count
        self.chainage, self.connectivity = mesh.chainage, mesh.connectivity
        axis, chainage = model.axis, mesh.chainage
        self.coordinates = axis.position(chainage)
        first, second = mesh.at_ends(self.coordinates)
        chords = second - first
        self.lengths = np.linalg.norm(chords, axis=1)
        self.frames = frames(chords / self.lengths[:, None])
        self.middle = 0.5 * np.add(*mesh.at_ends(chainage))
        self.on_route = slice(self.node_at(0.0), self.node_at(axis.length))
        self.end_node = self.connectivity.ravel()
        self.end_chainage, self.end_inside = chainage[self.end_node], np.repeat(self.middle, 2)

        self.pipe_of = model.pipe_index(self.middle)
        self._properties: dict[str, Array] = {}
        piece = axis.piece(self.middle)
        curvature, forced = axis.curvature[piece], axis.elastic[piece]
        self.bend_radius = np.divide(
            1, curvature, out=np.full(self.count, np.inf), where=~forced & (curvature > 0)
        )
        self.bends = np.flatnonzero(~forced & (curvature > 0))
        towards = axis.curvature_vector(self.middle) * (forced & model.forced_bends)[:, None]
        if axis.measured and model.forced_bends:
            towards += axis.measured_bending(self.middle)
        self.forced_curvature = np.einsum("eki,ei->ek", self.frames[:, 1:], towards)
        self._bend = bend.Bend(
            self.bend_radius[self.bends],
            *(self.pipe(name)[self.bends] for name in ("mean_radius", "wall", "young_modulus")),
        )
        self.stress_factor, self.hoop_factor = np.ones(self.count), np.zeros(self.count)
        self.stress_factor[self.bends] = self._bend.stress_factor
        self.hoop_factor[self.bends] = self._bend.hoop_factor
        self.fitted = Fitted(model, self.middle, self.lengths, self.pipe_of, np.isfinite(self.bend_radius))
        self.pressure_radius = self.bend_radius.copy()  # of a bend with the same hoop stress
        self._give_sections()
        self._give_mitres()
        self._hold()

    @property
    def lines(self) -> list["Structure"]:
        return [self]

    @property
    def stretches(self) -> list[tuple["Structure", slice]]:
        """Each line with its elements."""
        ends = accumulate(line.count for line in self.lines)
        return [(line, slice(end - line.count, end)) for line, end in zip(self.lines, ends, strict=True)]

    def pipe(self, name: str) -> Array:
        """A property of the pipe, or of its material, for each element."""
        if name not in self._properties:
            owners = [pipe if hasattr(pipe, name) else pipe.material for pipe in self.model.pipes]
            self._properties[name] = np.array([getattr(owner, name) for owner in owners])[self.pipe_of]
        return self._properties[name]

    def node_at(self, chainage: float) -> int:
        return int(np.searchsorted(self.middle, chainage))

    def intensity(self, pressure: Array) -> Array:
        """A section's curvature over the beam's. Of an elastic law's bend, the rest is ovalising."""
        flexibility = self.flexibility(pressure) if self.elastic_bends else 1.0
        return self.moment_factor / (flexibility * self._mitre_flexibility)

    def flexibility(self, pressure: Array) -> Array:
        flexibility = np.ones(self.count)
        flexibility[self.bends] = self._bend.flexibility(pressure[self.bends])
        return flexibility

    def elastic_stiffness(self, pressure: Array) -> Array:
        """Of each element's sections, had they not yielded: along the pipe, and in both planes."""
        bending = self.pipe("bending_stiffness") / np.where(self.tubes, self.flexibility(pressure), 1.0)
        return np.column_stack([self.pipe("axial_stiffness"), bending, bending])

    def _give_sections(self) -> None:
        """Under a law that yields, a bend is a tube. Else it is straight pipe under the moment i M."""
        self.tube_bends: list[tuple[Section, Indices]] = []
        self.law = law = self._law()
        self.tubes = np.full(self.count, law.has_shape)
        self.moment_factor = np.ones(self.count) if law.yields else self.stress_factor
        self.elastic_bends, self.bend_allowance = [], np.zeros(self.count)
        if len(self.bends):
            from pipebed.fem.bends import allowances, sections

            bends = list(sections(self.model, self.bends, self.middle, self.frames, law.yields))
            if law.yields:
                self.tube_bends, self.tubes[self.bends] = list(bends), True
                self.law = self._law()
                self.bend_allowance[self.bends] = allowances(self.model, self.middle[self.bends])
            else:
                self.elastic_bends = bends
        self.has_tubes = bool(self.tubes.any())

    def _law(self) -> Law:
        model, options = self.model, LawOptions(self.model.ring, self.model.fibres)
        if not self.tube_bends:
            return build_law(model.law, model.pipes, self.pipe_of, options)
        straight = np.flatnonzero(np.isinf(self.bend_radius))
        law = build_law(model.law, model.pipes, self.pipe_of[straight], options)
        return Combined(law, [(law, straight), *self.tube_bends])

    def _give_mitres(self) -> None:
        """Under every law a mitre is straight pipe under the moment i M."""
        self._mitre_flexibility = np.ones(self.count)
        for (_, _, mitre), own in self.fitted.mitres:
            self.stress_factor[own] = self.moment_factor[own] = mitre.stress_factor
            self.hoop_factor[own], self.pressure_radius[own] = mitre.hoop_factor, mitre.pressure_radius
            self._mitre_flexibility[own] = mitre.flexibility

    @cached_property
    def has_gap(self) -> bool:
        """Or a given floor below the pipe. It opens once the pipe is laid, which could else fall freely."""
        around, springs = self.laid_in
        below = around[around[:, PLACED] != BARE, CLEARANCE]
        return bool(self.contacts.has_gap or springs[:, GAP].any() or below.any())

    @cached_property
    def has_friction(self) -> bool:
        beddings = (self.laid_in, *self.beddings)
        in_soil = (one.springs[:, [WALL_FRICTION, FLOOR_FRICTION]].any() for one in beddings)
        return self.contacts.has_friction or any(in_soil)

    def _soil(self, around: Array) -> Array:
        """The springs at each element's angle to the ground. `around` is put to that angle too."""
        deepening = slope.deepening_of(self.frames[:, 0], self.lengths, around[:, COVER], self.on_route)
        angle = np.repeat(slope.angle_to_ground(self.frames[:, 0], deepening), 2)
        around[:] = steep.at_angle(around, angle)
        springs = slope.leaning(around[:, SPRINGS], angle)
        if springs[:, FLOOR].any():
            deepening = np.diff(around[:, COVER])[::2] / self.lengths  # it lies on the ground as that is
            return slope.over_floor(springs, np.repeat(self.frames[:, 0], 2, axis=0), np.repeat(deepening, 2))
        return springs

    def _hold(self) -> None:
        model = self.model
        arounds = [one.at(self.end_chainage, self.end_inside) for one in model.all_surroundings]
        soils = [self._soil(around) for around in arounds]
        ends = tuple(zip(model.ends, self.chainage[[0, -1]], strict=True))
        # The model's own supports come first, so that a stage can move them by their index.
        self.supports = list(model.supports)
        for (end, at), name in zip(ends, ("first end", "last end"), strict=True):
            self.supports += [Support(at, "anchor", name=name)] * (end == "fixed")
        places = [support.chainage for support in self.supports]
        places += [at for end, at in ends if end == "infinite"]
        node = np.array([self.node_at(at) for at in (*places, 0.0)])
        element = np.minimum(node, self.count - 1)
        element -= self.fitted.is_step[element] & (element > 0)  # a step is not in the route's axes
        pipes = [model.pipes[index] for index in self.pipe_of[element]]
        self.contacts = Contacts(self.supports, pipes, self.frames[element], 2 * self.count)
        self.blocks = Blocks.of(self.supports, self.frames[element], 2 * self.count)
        beds = [restraints.support_springs(*pair) for pair in zip(self.supports, pipes, strict=False)]
        beds += [(restraints.far_end(pipe), 0.0) for pipe in pipes[len(beds) : -1]]
        if not all(soil[:, TORSION].any() for soil in soils) and not any(
            bed.torsion.resistance for bed, _ in beds
        ):
            beds.append((restraints.against_spinning(pipes[-1], model.axis.length), 0.0))
        node, element = node[: len(beds)], element[: len(beds)]
        beddings = [
            Bedding(around, np.vstack([soil, *(constants(bed) for bed, _ in beds)]))
            for around, soil in zip(arounds, soils, strict=True)
        ]
        changes = np.cumsum([stage.surroundings is not None for stage in model.stages])
        self.laid_in, self.beddings = beddings[0], [beddings[count] for count in changes]  # by stage
        lying = np.where(self.fitted.is_step, np.diff(self.chainage), self.lengths)
        self.held = restraints.Restraints(
            node=np.concatenate([self.end_node, node]),
            element=np.concatenate([np.repeat(np.arange(self.count), 2), element]),
            end=np.concatenate([np.tile([0, 1], self.count), node - element]),
            length=np.concatenate([np.repeat(lying / 2, 2), np.ones(len(beds))]),
            clamp=np.concatenate([np.zeros(2 * self.count), [clamp for _, clamp in beds]]),
            twists=np.any([one.springs[:, TORSION] > 0 for one in beddings], axis=0),
        )
        self.follows_ground = np.ones(len(beds), bool)
        self.follows_ground[: len(self.supports)] = [support.follows_ground for support in self.supports]
