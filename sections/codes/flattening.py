"""A ring that has flattened fails under every code, also one that sets no limit on ovalisation."""

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.sections.codes import en1993, nen3650
from pipebed.sections.codes.base import DesignCode, SectionForces
from pipebed.sections.pipe import LEAST_METAL_MODULUS, Pipe

_LOSS = nen3650.Factors.deflection  # of the diameter
_ANGLES = np.radians(np.arange(0, 181, 15))


def is_judged_by(code: DesignCode) -> bool:
    """Whether a check of the code's own is at least as strict."""
    return isinstance(code, en1993.Code) and 2 * code.factors.ovalisation <= _LOSS


def applies_to(pipe: Pipe) -> bool:
    """Annex A does not describe a plastic ring."""
    return pipe.material.young_modulus >= LEAST_METAL_MODULUS


def check_ring(at: SectionForces) -> Check:
    diameter, relief = at.pipe.outside_diameter, _side_relief(at)
    return verify(
        "stability.ring",
        "Collapse of the ring",
        clause="EN 1993-4-3 Annex A; NEN 3650-1 D.4",
        formula=f"f_h max(S/S_max, ΔD/({_LOSS:g} D)) ≤ 1",
        demand=relief * np.maximum(at.ring_overload, at.lost / (_LOSS * diameter)),
        limit=1.0,
        measure="number",
        terms=[
            ("S/S_max", at.ring_overload, "number"),
            ("ΔD", at.lost, "small_length"),
            ("D", diameter, "small_length"),
            ("f_h", relief, "number"),
        ],
        chainage=at.place,
        note="Made whatever the codes, since their limits on stress and strain are for a ring that stands. "
        "S/S_max is 0 while Annex A has a solution; beyond that it is the section's actions over the "
        'greatest that have one, and law = "tube" follows the ring with hardening. f_h is the part of the '
        "ring's moment that side support leaves, and ΔD what the least diameter has lost.",
    )


def _side_relief(at: SectionForces) -> Array:
    """No section law knows of side support. It counts where earth load is what flattens the ring: in
    straight pipe that is elastic along its length."""
    if not at.side_load.any():
        return np.ones(len(at.place))
    held, bare = (
        np.abs(at.ring.moments_round(at.k, loads, _ANGLES)).max(axis=0)
        for loads in (at.ring_loads, at.ring_loads._replace(side=0 * at.side_load))
    )
    steel = at.pipe.material
    elastic = np.maximum(at.max_strain, -at.min_strain) * steel.young_modulus < steel.yield_strength
    counts = elastic & np.isinf(at.bend_radius) & (held < bare)
    return np.divide(held, bare, out=np.ones(len(held)), where=counts)
