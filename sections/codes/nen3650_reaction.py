"""The pressure of a drilled pipe on the wall of its hole in a bend: in soil by NEN 3650, and in rock."""

from math import exp, pi, sin

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Pipe

# Where the bed of a beam on springs starts to curve, the reaction peaks at this times λ² EI/R.
PEAK = exp(-pi / 4) * sin(pi / 4)


def wavenumber(pipe: Pipe, modulus: ArrayLike) -> Array:
    """λ = (k D/4EI)^¼."""
    return (np.asarray(modulus, float) * pipe.coated_diameter / (4 * pipe.bending_stiffness)) ** 0.25


def bend_reaction(pipe: Pipe, modulus: ArrayLike, curvature: ArrayLike) -> Array:
    """q_r = 0.322 λ² EI/(D R), a pressure on the pipe's width."""
    moment = pipe.bending_stiffness * np.asarray(curvature, float)
    return PEAK * wavenumber(pipe, modulus) ** 2 * moment / pipe.coated_diameter


def crossing_length(gap: float, curvature: ArrayLike) -> Array:
    """a = √(6 c R), over which a cantilever that is bent to R at its root crosses the clearance 2c."""
    return np.sqrt(6 * gap / np.maximum(curvature, 1e-9))


def open_hole_reaction(
    pipe: Pipe, modulus: ArrayLike, curvature: ArrayLike, gap: float, weight: float, tension: ArrayLike
) -> Array:
    """In rock the pipe is not bedded, but spans between the places where it touches. Each takes the force P
    that bends the pipe and the load w of a span, and spreads them as under Hetényi's point load."""
    stiffness, reach = pipe.bending_stiffness, crossing_length(gap, curvature)
    load = abs(weight) + np.multiply(tension, curvature)
    span = np.minimum(reach, (144 * stiffness * gap / np.maximum(load, 1e-9)) ** 0.25)
    force = 2 * stiffness * np.asarray(curvature) / reach + load * span
    return (force * wavenumber(pipe, modulus) / 2 + load) / pipe.coated_diameter
