"""Springs under less soil than they were worked out or given for.

In ALA's frictional soil, the axial and lateral resistances grow with the depth of the axis, and the uplift
resistance with its square. That is on the low side for clay.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import Bed, Spring
from pipebed.soil.spring_law import AXIAL, LATERAL, TORSION, UPLIFT

POWERS = {"axial": 1, "lateral": 1, "uplift": 2}
_LEAST = 0.01  # a spring of no resistance would mark a pipe in the air


def shallower_bed(bed: Bed, directions: Iterable[str], share: float, why: str, sheet: Worksheet) -> Bed:
    """`share` is that of the depth of the axis."""
    sheet.heading(why.capitalize())
    share, springs = max(share, _LEAST), {}
    name = why.replace(" ", "_")
    sheet.show(
        f"{name}_share", share, symbol="h", formula="of the depth of the axis that the springs are for"
    )
    for way in directions:
        resistance, displacement = getattr(bed, way)
        springs[way] = Spring(resistance * share ** POWERS[way], displacement)
        formula = "that above × h" + "²" * (POWERS[way] == 2)
        sheet.show(f"{name}_{way}_resistance", springs[way].resistance, "line_load", formula=formula)
    return replace(bed, **springs)  # type: ignore[arg-type]


def shallower_rows(springs: Array, share: Array) -> Array:
    """The same for rows of spring constants."""
    springs, share = springs.copy(), np.clip(share, _LEAST, 1.0)
    for column, way in ((AXIAL, "axial"), (TORSION, "axial"), (LATERAL, "lateral"), (UPLIFT, "uplift")):
        springs[:, column] *= share ** POWERS[way]
    return springs
