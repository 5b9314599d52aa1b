"""The meshed pipe as a problem for Newton's method: its residual, its tangent, and its history."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pipebed.fem import beam, restraints
from pipebed.fem.bedding import Handover, cover_lifted, hand_over
from pipebed.fem.contacts import Touch
from pipebed.fem.loading import Leg, Loading
from pipebed.fem.network import Network, Part
from pipebed.fem.ring_loads import RingLoads
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.laws.base import DIRECT, INDIRECT, LOADS, PRESSURE, SHEAR, TORQUE, Response
from pipebed.soil import spring_law
from pipebed.solvers.kernel import kernel
from pipebed.solvers.newton import MAX_ITERATIONS

_TOLERANCE = 1e-6  # of the greatest force in the pipe
_ROUNDING = 1e-12  # of EA: below this a force is noise
_COMPRESSED = 1e-5  # of the squash load
# Diameters of movement that earn tolerance: in all, and beyond what the ground and supports impose. With
# more, a mechanism that runs away would be granted the very force that it lacks.
_FAR, _OWN = 100.0, 3.0
_JUMP = 0.05  # of the diameter
_PATIENCE = 1  # with tubes, whose iterations are dear
_NO_GRADIENT = np.zeros((0, 0, 3))


class Trial(NamedTuple):
    position: Array
    residual: Array
    error: float
    admissible: bool
    loading: Loading
    springs: Array
    intensity: Array
    geometry: Array
    deformation: Array
    twist: Array
    section: Response
    basic: Array
    relative: Array
    soil: Array
    slip: Array
    touch: Touch
    indirect_gradient: Array

    def by_line(self, structure: Structure) -> list["Trial"]:
        """Each line's part, as far as results are read from it."""
        return [self._of(part) for part in structure.parts] if isinstance(structure, Network) else [self]

    def _of(self, part: Part) -> "Trial":
        own, held, section = part.elements, part.restraints, self.section
        wall = None if section.wall is None else section.wall[own]
        return self._replace(
            position=self.position[part.nodes],
            loading=self.loading.of(part),
            springs=self.springs[held],
            intensity=self.intensity[own],
            geometry=self.geometry[own],
            deformation=self.deformation[own],
            twist=self.twist[own],
            section=Response(section.force[own], section.tangent[own], None, section.condition[own], wall),
            basic=self.basic[own],
            relative=self.relative[held],
            soil=self.soil[held],
        )


class Equilibrium:
    def __init__(self, structure: Structure) -> None:
        self.structure, count = structure, structure.count
        self.position = np.zeros((count + 1, 7))
        self.position[:, 3] = 1.0
        self._held = tuple(structure.held)
        self.patience = _PATIENCE if structure.has_tubes else MAX_ITERATIONS + 1
        self._section_state = structure.law.initial_state(beam.SECTIONS)
        self._bedding = structure.laid_in
        self._slip, self._compression = np.zeros((len(self._bedding.springs), 4)), 0.0
        self._touch = structure.contacts.at_rest()
        # The shear in Annex A's interaction is that of the last step. It is a small term, and following it
        # would tie the two sections of an element to each other.
        self._shear = np.zeros(count)
        self._ring_loads = RingLoads(structure)
        self._matrices = np.empty((count, 12, 12))
        self._torsional = structure.pipe("torsional_stiffness") * structure.fitted.rigidity
        self._diameter = float(structure.pipe("outside_diameter").min())
        self._noise = _ROUNDING * float(structure.pipe("axial_stiffness").max())
        self._compressed = -_COMPRESSED * float(
            (structure.pipe("area") * structure.pipe("yield_strength")).min()
        )
        self._scale = 0.0
        self._lift: Array = np.zeros(2 * count)  # above the route, when the pipe was covered
        # The condition of the elements that any trial since the last accepted step took past their end.
        self.went_past = np.zeros(count, np.int64)

    def begin(self, leg: Leg) -> None:
        self._leg, self._share = leg, -1.0
        self._handover = None if leg.bedding is self._bedding else self._change_soil(leg)
        turned = leg.start.nodal[:, 3:].any(axis=1) | leg.end.nodal[:, 3:].any(axis=1)
        self._turned = np.flatnonzero(turned).tolist()

    def _change_soil(self, leg: Leg) -> Handover:
        s, old, self._bedding = self.structure, self._bedding, leg.bedding
        relative = restraints.relative_movement(self._held, s.frames, self.position, leg.start.ground)
        ends = 2 * s.count
        covered, was = (one.springs[:ends, spring_law.UPLIFT] > 0 for one in (leg.bedding, old))
        self._lift = np.where(was, self._lift, np.maximum(relative[:ends, 2], 0.0)) * covered
        cover_lifted(leg.bedding, self._lift, np.repeat(s.pipe("outside_diameter"), 2))
        if isinstance(s, Network):
            s.hand_back(leg.stage)
        # On springs of this modulus, the pipe's compression is a quarter of that which buckles it.
        steadying = 4 * self._compression**2 / s.pipe("bending_stiffness")
        handover, self._slip = hand_over(old, leg.bedding, relative, self._slip, steadying)
        return handover

    def _load(self, share: float) -> None:
        self._share = share
        self._loading = loading = self._leg.at(share)
        self._loads = np.zeros((self.structure.count, LOADS))
        self._loads[:, PRESSURE] = 0.5 * (loading.pressure[0::2] + loading.pressure[1::2])
        if self.structure.law.coupled:
            self._loads[:, DIRECT] = 0.5 * (loading.direct[0::2] + loading.direct[1::2])
        self._intensity = self.structure.intensity(self._loads[:, PRESSURE])
        self._far = min(float(np.abs(loading.ground).max()) / self._diameter + _OWN, _FAR)
        self._applied, self._opening = -loading.nodal.ravel(), float(loading.opening)

    def evaluate(self, position: Array, share: float) -> Trial:
        if share != self._share:
            self._load(share)
        s, loading, loads = self.structure, self._loading, self._loads
        relative = restraints.relative_movement(self._held, s.frames, position, loading.ground)
        soil, slip = spring_law.respond(self._bedding.springs, relative, self._slip, self._opening)
        s.blocks.slide(self._bedding.springs, relative, self._slip, soil, slip)
        touch = s.contacts.add_to(soil, relative, self._touch, self._opening)
        if self._handover:
            self._handover.add_to(soil, relative, share)
        geometry, deformation, twist = beam.deform(
            position, s.connectivity, s.frames, s.lengths, loading.free, self._intensity
        )
        torque, gradient = self._torsional * twist, _NO_GRADIENT
        if s.law.coupled:
            loads = loads.copy()
            _, indirect, gradient = self._ring_loads.of(soil, loading)
            loads[:, INDIRECT : INDIRECT + indirect.shape[1]] = 0.5 * (indirect[0::2] + indirect[1::2])
            loads[:, SHEAR], loads[:, TORQUE] = self._shear, torque
        section = s.fitted.respond(s.law, deformation, loads, self._section_state)
        admissible = not np.count_nonzero(section.condition)
        if not admissible:
            self.went_past = np.where(section.condition > 0, section.condition, self.went_past)
        residual = self._applied.copy()
        basic = beam.add_forces(residual, s.connectivity, geometry, section.force, s.moment_factor, torque)
        restraints.add_forces(residual, self._held, s.frames, position, soil)
        unbalanced, scale, reach = _norms(residual, basic, position, self._diameter)
        # Rigid supports turn the rounding of large displacements into force.
        allowed = _TOLERANCE * max(scale, 0.01 * self._scale) + self._noise * (1 + 30 * min(reach, self._far))
        return Trial(
            position=position,
            residual=residual,
            error=unbalanced / allowed,
            admissible=admissible,
            loading=loading,
            springs=self._bedding.springs,
            intensity=self._intensity,
            geometry=geometry,
            deformation=deformation,
            twist=twist,
            section=section,
            basic=basic,
            relative=relative,
            soil=soil,
            slip=slip,
            touch=touch,
            indirect_gradient=gradient,
        )

    def tangent(self, trial: Trial) -> Array:
        matrices = self._stiffness(trial, trial.section.tangent, trial.indirect_gradient, 1.0)
        for node in self._turned:
            # A moment about a fixed axis has no potential, and leaves a skew part.
            element, first = (node - 1, 9) if node else (0, 3)
            skew = np.cross(trial.loading.nodal[node, 3:], np.eye(3))
            matrices[element, first : first + 3, first : first + 3] += 0.5 * skew
        return matrices

    def secant(self, trial: Trial) -> Array:
        soil = spring_law.with_secants(trial.soil, trial.relative - self._slip)
        return self.tangent(trial._replace(soil=soil))

    def symmetric_tangent(self, trial: Trial) -> Array:
        """Without the terms by which one force weakens or strengthens the resistance to another."""
        tangent = trial.section.tangent
        if self.structure.law.coupled:
            tangent = tangent[..., :3].copy()
            tangent[..., 1:, 0], tangent[..., 2, 1] = tangent[..., 0, 1:], tangent[..., 1, 2]
        return self._stiffness(trial, tangent, _NO_GRADIENT, 0.0)

    def softening(self, trial: Trial) -> Array:
        return beam.compression_softening(trial.geometry, trial.basic[:, 0])

    def _stiffness(self, trial: Trial, tangent: Array, gradient: Array, friction: float) -> Array:
        s, matrices = self.structure, self._matrices
        beam.stiffness(
            *(matrices, trial.geometry, trial.basic, tangent, s.lengths),
            *(trial.intensity, s.moment_factor, self._torsional, gradient),
        )
        soil = trial.soil if friction else s.contacts.symmetric(trial.soil, trial.touch)
        restraints.add_stiffness(matrices, self._held, s.frames, trial.position, soil, friction)
        return matrices

    def move(self, position: Array, change: Array) -> Array:
        return beam.move(position, change)

    def accept(self, trial: Trial) -> None:
        """The one place where history changes, but for new soil, which starts without any."""
        self.went_past = np.zeros_like(self.went_past)
        if self._leg.transient:
            self.position = trial.position
            return
        self._compression = max(-float(trial.basic[:, 0].min()), 0.0)
        self.position, self._section_state, self._slip = trial.position, trial.section.state, trial.slip
        self._touch = trial.touch
        self._scale = max(self._scale, _norms(trial.residual, trial.basic, trial.position, self._diameter)[1])
        if self.structure.law.coupled:
            basic = trial.basic
            self._shear = (
                np.hypot(basic[:, 1] + basic[:, 2], basic[:, 3] + basic[:, 4]) / self.structure.lengths
            )

    def can_buckle(self, trial: Trial) -> bool:
        return bool(trial.basic[:, 0].min() < self._compressed)

    def size(self, change: Array) -> float:
        return _furthest(change) / (_JUMP * self._diameter)


@kernel()
def _furthest(change: Array) -> float:
    """That any node moves."""
    square = 0.0
    for n in range(0, len(change), 6):
        square = np.maximum(square, change[n] ** 2 + change[n + 1] ** 2 + change[n + 2] ** 2)
    return sqrt(square)


@kernel()
def _norms(residual: Array, basic: Array, position: Array, diameter: float) -> tuple[float, float, float]:
    """The worst unbalanced force, the greatest force in the pipe, and its greatest displacement in diameters.

    Moments count over a lever of one diameter. None of the three changes when the case is turned.
    """
    unbalanced = scale = reach = 0.0
    lever = 1 / diameter**2
    for n in range(len(position)):
        force = residual[6 * n] ** 2 + residual[6 * n + 1] ** 2 + residual[6 * n + 2] ** 2
        force += lever * (residual[6 * n + 3] ** 2 + residual[6 * n + 4] ** 2 + residual[6 * n + 5] ** 2)
        if not force < np.inf:
            return np.inf, 0.0, 0.0
        unbalanced = max(unbalanced, force)
        reach = max(reach, position[n, 0] ** 2 + position[n, 1] ** 2 + position[n, 2] ** 2)
    for e in range(len(basic)):
        scale = max(
            scale, basic[e, 0] ** 2 + lever * (basic[e, 1] ** 2 + basic[e, 3] ** 2 + basic[e, 5] ** 2)
        )
    return sqrt(unbalanced), sqrt(scale), sqrt(reach * lever)
