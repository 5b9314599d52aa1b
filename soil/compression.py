"""One-dimensional compression of a soil under load steps, once its excess pore pressure has gone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pipebed.record.arrays import Array

DAY = 86400.0  # t₀


class LoadStep(NamedTuple):
    stress: Array  # effective, with all load so far
    duration: float


class Compression(Protocol):
    def strain(self, initial: Array, preconsolidation: Array, steps: Sequence[LoadStep]) -> Array:
        """At the end of the last step. The stress never falls from step to step."""


def _below_and_above(start: Array, end: Array, preconsolidation: Array) -> tuple[Array, Array]:
    """ln of the rise in stress, below the preconsolidation stress and above it."""
    below = np.log(np.minimum(end, preconsolidation) / np.minimum(start, preconsolidation))
    return below, np.log(end / start) - below


@dataclass(frozen=True)
class CcCr:
    """The compression and recompression indices: the end of consolidation, without creep."""

    recompression: float  # RR = C_r/(1 + e₀)
    compression: float  # CR

    def strain(self, initial: Array, preconsolidation: Array, steps: Sequence[LoadStep]) -> Array:
        below, above = _below_and_above(initial, steps[-1].stress, preconsolidation)
        return (self.recompression * below + self.compression * above) / np.log(10)


@dataclass(frozen=True)
class Bjerrum:
    """The isotaches of NEN-Bjerrum. It creeps with no load too."""

    recompression: float
    compression: float
    creep: float  # C_α, strain per decade

    def strain(self, initial: Array, preconsolidation: Array, steps: Sequence[LoadStep]) -> Array:
        power = (self.compression - self.recompression) / self.creep
        age = np.zeros_like(initial)  # its logarithm, as the power overflows
        for stress, duration in steps:
            age = np.logaddexp(age, np.log(duration / DAY) + power * np.log(stress / preconsolidation))
        return self.recompression * np.log10(steps[-1].stress / initial) + self.creep * age / np.log(10)


@dataclass(frozen=True)
class Koppejan:
    """Each load step creeps by its own age."""

    primary: float  # C_p
    secular: float  # C_s
    primary_above: float  # C_p'
    secular_above: float  # C_s'

    def strain(self, initial: Array, preconsolidation: Array, steps: Sequence[LoadStep]) -> Array:
        strain, start = np.zeros_like(initial), initial
        for index, (stress, _) in enumerate(steps):
            decades = np.log10(1 + sum(step.duration for step in steps[index:]) / DAY)
            below, above = _below_and_above(start, stress, preconsolidation)
            strain += (1 / self.primary + decades / self.secular) * below
            strain += (1 / self.primary_above + decades / self.secular_above) * above
            start = stress
        return strain


class Preconsolidation(NamedTuple):
    """Given as one of a stress, a ratio to the initial stress (OCR), or a margin over it (POP)."""

    stress: float = 0.0
    ratio: float = 1.0
    margin: float = 0.0

    def at(self, initial: Array) -> Array:
        return np.maximum(self.stress, self.ratio * initial + self.margin)
