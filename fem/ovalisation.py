"""The ovalisation and hoop strain at the stations, from whichever method follows each of them."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem import element_ends as at
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws import base
from pipebed.sections.laws.annex_a import AnnexALaw, Ovalisation
from pipebed.sections.laws.bulging import Bulging
from pipebed.sections.laws.ratcheting import Ratchet

_FLOWED = 1e-9  # a plastic strain below this is rounding
History = tuple[Array, Array, Array]


class Ovalisations:
    """A tube knows its own. Elsewhere Annex A is applied to the station's curvature, forces and loads; but
    a bend that stays elastic has von Kármán's, under the station's forces."""

    def __init__(self, structure: Structure, element: Indices) -> None:
        self.structure, self._element = structure, element
        self._tubes = structure.tubes[element]
        self._plain: Indices | slice = np.flatnonzero(~self._tubes) if self._tubes.any() else slice(None)
        model, pipe_of = structure.model, structure.pipe_of[element]
        self._all = AnnexALaw(model.pipes, pipe_of, model.ring)
        self._law = self._all.of(self._plain)
        self._ratchet = Ratchet(model.pipes, pipe_of[self._plain])
        self._bulging = Bulging(model.pipes, pipe_of[self._plain])

    def initial_state(self) -> History:
        return self._law.initial_state(1), self._ratchet.initial_state(), self._bulging.initial_state()

    def read(self, values: Array, shear: Array, history: History) -> tuple[dict[str, Array], History]:
        """The columns, and the history after these steps. As the law, Annex A gives `values` its moment."""
        fitted = np.flatnonzero(~self.structure.fitted.is_pipe[self._element])
        kept, values[..., fitted] = values[..., fitted], 0.0  # a fitting has no ring
        shear = shear.copy()
        shear[:, fitted] = 0.0
        found = self._read(values, shear, history)
        values[..., fitted] = kept
        return found

    def _read(self, values: Array, shear: Array, history: History) -> tuple[dict[str, Array], History]:
        structure, element, plain = self.structure, self._element, self._plain
        curvature = values[at.CURVATURE : at.CURVATURE + 2] * values[at.INTENSITY]
        strain = values[at.AXIAL_FORCE] / structure.pipe("axial_stiffness")[element]
        deformation, loads = np.stack([strain, *curvature], axis=-1), np.zeros((*shear.shape, base.LOADS))
        loads[..., base.PRESSURE], loads[..., base.DIRECT] = values[at.PRESSURE], values[at.DIRECT]
        loads[..., base.SHEAR], loads[..., base.TORQUE] = shear, values[at.TORQUE]
        loads[..., base.INDIRECT] = values[at.RING_LOAD]

        (bent, crept, bulged), plastic = history, (values[at.EFFECTIVE_STRAIN] - strain)[:, plain]
        least: Array | float = 0.0
        if np.abs(plastic).max(initial=0.0) > _FLOWED or crept.any():
            earth, pressure = self._law.earth_ovalisation(loads[:, plain]), values[at.PRESSURE][:, plain]
            least, crept = self._ratchet.follow(plastic, earth, pressure, crept)
        own, moment, bent = self._law.follow(deformation[:, plain], loads[:, plain], bent, least)
        if structure.law.ovalises:
            moment = moment / structure.moment_factor[element][plain]
            given = values[at.MOMENT : at.MOMENT + 2, :, plain]
            values[at.MOMENT : at.MOMENT + 2, :, plain] = np.where(np.isnan(moment), given, moment)
        ignored = np.zeros(shear.shape)
        if structure.law.yields:
            strains = values[at.EFFECTIVE_STRAIN], np.hypot(*curvature), values[at.PRESSURE]
            stretch, bending, inside = (one[:, plain] for one in strains)
            grown, bulged = self._bulging.follow(stretch, bending, inside, bulged)
            if structure.law.ovalises:  # Annex A as the law keeps its own hoop strain, (A-57)
                ignored[:, plain] = grown
            else:
                own = own._replace(hoop_strain=own.hoop_strain + grown)
        found, loss = own, np.zeros(shear.shape)
        if self._tubes.any():
            zeros = np.zeros((3, *shear.shape))
            found = Ovalisation(zeros[0], self._all.earth_ovalisation(loads), zeros[1], zeros[2])
            for whole, part in zip(found, own, strict=True):
                whole[:, plain] = part
        for shaped, wall in self._walls(values, loads):
            found.total[:, shaped], found.hoop_strain[:, shaped], loss[:, shaped] = self._judged(
                shaped, wall, loads[:, shaped]
            )
        columns = {
            "ovalisation": found.total,
            "earth_ovalisation": found.earth,
            "diameter_loss": np.maximum(loss, 2 * found.total),
            "ovalisation_solved": (found.overload == 0).astype(float),
            "ring_overload": found.overload,
            "hoop_strain": found.hoop_strain,
            "ignored_bulging": ignored,
        }
        return columns, (bent, crept, bulged)

    def _walls(self, values: Array, loads: Array) -> Iterator[tuple[Indices, Array]]:
        """The stations whose shape is followed, with the columns of `Response.wall` on the first axis."""
        if self._tubes.any():
            yield np.flatnonzero(self._tubes), values[at.WALL :, :, self._tubes]
        if not self.structure.elastic_bends:
            return
        forces = np.stack([values[at.AXIAL_FORCE], values[at.MOMENT], values[at.MOMENT + 1]], axis=-1)
        pushed = -np.stack([values[at.SOIL + 1], values[at.SOIL + 2]], axis=-1)
        size = np.maximum(np.linalg.norm(pushed, axis=-1), 1e-300)
        loads[..., base.TOWARDS :] = pushed * (loads[..., base.INDIRECT] / size)[..., None]
        for section, elements in self.structure.elastic_bends:
            own = np.flatnonzero(np.isin(self._element, elements))
            rows = np.searchsorted(elements, self._element[own])
            yield own, np.moveaxis(section.elastic_wall(rows, forces[:, own], loads[:, own]), -1, 0)

    def _judged(self, own: Indices, wall: Array, loads: Array) -> tuple[Array, Array, Array]:
        """The ovalisation, hoop strain and loss of diameter that the checks take from a section's shape."""
        structure, element = self.structure, self._element[own]
        r, t, modulus, strength = (
            structure.pipe(name)[element]
            for name in ("mean_radius", "wall", "young_modulus", "yield_strength")
        )
        oval, hoop = wall[base.OVALISATION], wall[base.HOOP_STRAIN]
        # Q_d is an upper value, and traffic comes and goes. So it gets no credit where it rounds the ring.
        direct = loads.copy()
        direct[..., base.INDIRECT] = 0.0
        by_direct = self._all.of(own).earth_ovalisation(direct)
        without = np.sqrt(np.maximum((oval - by_direct) ** 2 + 4 * by_direct * wall[base.UPRIGHT], 0.0))
        credit = np.maximum(without - oval, 0.0)
        # The allowance for a bend's middle comes in between 1 and 1.5 times the yield strain.
        grown = 1 + structure.bend_allowance[element] * np.clip(2 * (hoop * modulus / strength - 1), 0.0, 1.0)
        hoop = hoop + 1.5 * t * credit / r**2
        return grown * (oval + credit), grown * hoop, grown * (wall[base.LOSS] + 2 * credit)
