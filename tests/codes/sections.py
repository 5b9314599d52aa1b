"""One cross-section under given forces, judged by a code without a beam."""

from dataclasses import fields

import numpy as np
from beam.cases import FY, D, E, T
from codes.lines import FU

from pipebed.sections.codes import b31_4, b31_8, z662
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import coefficients

PIPE = Pipe(D, T, Material(E, 0.3, FY, tensile_strength=FU))
CODES = {"b31.4": b31_4.Code, "b31.8": b31_8.Code, "z662": z662.Code}


def section(stage="", **given):
    plain = {
        one.name: float(one.name.endswith(("_factor", "_relief"))) for one in fields(SectionForces)[4:-2]
    }
    plain |= {"bend_radius": np.inf, "gripped": 1.0} | given
    plain["moment"] = np.hypot(plain["in_plane_moment"], plain["out_of_plane_moment"])
    arrays = {name: np.array([value], float) for name, value in plain.items()}
    return SectionForces(PIPE, coefficients(3.0, 1.2, 1.2), 1.0, False, stage=stage, line=None, **arrays)


def found(code, at):
    checks = code.check(at, True).checks + code.check_loads(at)
    return {one.id.removeprefix(f"{code.name}."): one for one in checks}
