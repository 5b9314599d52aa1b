"""The ground's movement is worked out from its cause by published formulas. These comparisons show that they
are applied correctly. None of them is a measurement.

- A pipe on linear springs lies over a tunnel. The reference is the Fourier solution for an endless beam and
  bar. The tolerance is the 2 % of the mesh.
- D-Settlement's benchmark 1-9a is a fill of 80 kPa that rises over 10 m and ends sheer at 40 m. pipebed's
  fills are symmetric, so the stress of the second slope is integrated separately and taken off. The
  tolerance is the rounding of the figures.
"""

from math import pi

import numpy as np
from beam.cases import AREA, EI, E, linear_soil, run, straight
from movement.moves import TUNNEL, moving, on_springs
from scipy.integrate import quad

from pipebed.soil.causes.base import Line
from pipebed.soil.causes.embankment import Fill
from verification import Row

TITLE = "Ground movement from its cause"
K, AXIAL = 2e6, 1e6


def tunnel():
    source, x = "A pipe over a tunnel", np.linspace(-400, 400, 8192, endpoint=False)
    down = 0.01 * 9 * pi / (np.sqrt(2 * pi) * 9) * np.exp(-(x**2) / 162)
    ours = run(straight(120), linear_soil(K, AXIAL), moving(TUNNEL)).stages[0].extremes
    moment = EI * np.abs(on_springs(x, down, 4, EI, K)).max()
    yield Row(source, "Greatest moment", moment / 1e3, ours["max_moment"] / 1e3, 0.02, unit="kN·m")
    force = E * AREA * on_springs(x, -x * down / 18, 2, E * AREA, AXIAL).min()
    yield Row(
        source, "Least axial force", force / 1e3, ours["min_effective_axial_force"] / 1e3, 0.02, unit="kN"
    )


def fill():
    def far_slope(at, x):
        return 8e3 * (50 - at) * 2 / pi * 25**3 / ((at - x) ** 2 + 625) ** 2

    both = Fill(Line(np.zeros(2), 0.0), 80e3, 30.0, 10.0)
    for x, printed in ((-10, 13.70), (0, 27.53), (20, 54.28)):
        ours = both.stress(np.array([x - 25.0]), np.array(25.0))[0] - quad(far_slope, 40, 50, (x,))[0]
        yield Row("Stress 25 m below a fill", f"x = {x} m", printed, ours / 1e3, absolute=0.005, unit="kPa")


def rows():
    yield from tunnel()
    yield from fill()
