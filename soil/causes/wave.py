"""A plane, harmonic seismic wave that passes the pipe."""

from dataclasses import dataclass
from math import cos, pi
from typing import ClassVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Line, Places

# Where the pipe slips, its force is a triangular wave. 128 phases miss that peak by under 1.6 %.
_PHASES, _GROWING = 128, 8
_STEPS = _PHASES + 2 * _GROWING
_ELEMENTS = 64  # in a wavelength
# In wavelengths along the pipe: beyond the route the wave keeps its strength, and then fades.
_KEPT, _FADING, _LONGEST = 0.5, 2.0, 5.0


@dataclass(frozen=True)
class Wave(Cause):
    """It travels along each of its lines in turn, through one wavelength."""

    transient: ClassVar[bool] = True

    assumption: ClassVar[str] = (
        "A wave is plane and harmonic. Each position is a static load case on top of its stage, and "
        "leaves nothing behind."
    )

    lines: tuple[Line, ...]
    peak_velocity: float
    speed: float
    wavelength: float
    shear: bool  # the ground moves square to the wave's way, and not along it
    angle: float  # to the pipe

    @property
    def ground_strain(self) -> float:
        return self.peak_velocity / self.speed

    @property
    def amplitude(self) -> float:
        return self.ground_strain * self.wavelength / (2 * pi)

    @property
    def _apparent(self) -> float:
        return self.wavelength / max(abs(cos(self.angle)), 1 / _LONGEST)

    def _at_phase(self, places: Places, line: Line, phase: float) -> Array:
        faded = np.clip((places.beyond / self._apparent - _KEPT) / _FADING, 0.0, 1.0)
        swing = np.sin(2 * pi * line.local(places.plan)[0] / self.wavelength - phase)
        moved = self.amplitude * swing * (0.5 + 0.5 * np.cos(pi * faded))
        still = np.zeros(len(moved))
        return line.vector(still, moved, still) if self.shear else line.vector(moved, still, still)

    def moved(self, places: Places) -> Array:
        return self._at_phase(places, self.lines[0], 0.0)

    def detail(self, places: Places) -> Array:
        return np.full(len(places.level), self.wavelength / _ELEMENTS)

    @property
    def reach(self) -> float:
        return (_KEPT + _FADING) * self._apparent

    @property
    def positions(self) -> int:
        return _STEPS * len(self.lines)

    def passing(self, places: Places, share: float) -> Array:
        line = min(int(share * len(self.lines)), len(self.lines) - 1)
        step = share * self.positions - line * _STEPS
        phase = 2 * pi * min(max((step - _GROWING) / _PHASES, 0.0), 1.0)
        grown = min(step / _GROWING, 1.0, (_STEPS - step) / _GROWING)
        return grown * self._at_phase(places, self.lines[line], phase)
