"""Contact with a floor: it pushes but does not pull, and its friction follows the contact force."""

from math import sqrt

from pipebed.solvers.kernel import kernel

Pair = tuple[float, float]

# A pipe that has just slid sits on the limit; rounding must not decide whether it sticks there.
_ON_LIMIT = 1 + 1e-10


@kernel(error_model="numpy", inline="always")
def friction(axial: float, lateral: float, reach: float) -> tuple[Pair, tuple[float, float, float]]:
    """The friction over its limit μ n, as a vector in the unit circle; and its three derivatives.

    It grows with the pipe's shift from where it last stuck, and is whole at a shift of `reach`.
    """
    shift = sqrt(axial**2 + lateral**2)
    if shift <= reach * _ON_LIMIT:
        return (axial / reach, lateral / reach), (1 / reach, 0.0, 1 / reach)
    along, across = axial / shift, lateral / shift
    return (along, across), (across**2 / shift, -along * across / shift, along**2 / shift)
