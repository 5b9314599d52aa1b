"""A pipe that sinks into the floor of its trench, as in the road crossing assessment (docs/references.md)."""

from collections.abc import Callable
from math import acos, asin

from pipebed.solvers.roots import crossing


def contact_angle(diameter: float, embedment: float) -> float:
    """θ, half the angle of the arc that lies in the floor."""
    return acos(1 - 2 * embedment / diameter)


def adhesion_factor(strength_ratio: float) -> float:
    """From ψ, the undrained strength over the effective overburden."""
    return 0.5 * strength_ratio ** (-0.5 if strength_ratio < 1 else -0.25)


def embedment_under(load: float, resistance: Callable[[float], float], diameter: float) -> float:
    """The depth at which the floor's `resistance` carries the load, up to half the diameter."""
    least, most = 1e-9 * diameter, diameter / 2
    if load >= resistance(most):
        return most
    if load <= resistance(least):
        return least
    return crossing(lambda embedment: resistance(embedment) - load, least, most, least / 1e3)


def laying_span(embedment: float, bending_stiffness: float, load: float) -> float:
    """The length over which the pipe sinks by the embedment beside a hard spot."""
    return (3 * embedment * bending_stiffness / load) ** 0.25


def bedding_angle(bearing: float, capacity: float, diameter: float) -> float:
    """β, whose chord carries a line load `bearing` at the floor's `capacity`."""
    return 2 * asin(min(bearing / (capacity * diameter), 1.0))
