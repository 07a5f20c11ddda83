"""The tridiagonal solver of the column."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgtsv

Array = NDArray[Any]


def solve(shunt: Array, up: Array, down: Array, source: Array) -> Array:
    """x along the last axis, from shunt x[i] + up (x[i] - x[i-1]) + down (x[i] - x[i+1]) = source.

    LAPACK is quickest for one real system, but its summed diagonal loses the shunt to rounding where gravel
    lies between tight clays. A second source, whose solution is 1 everywhere, shows when that has happened.
    """
    if source.size == source.shape[-1] > 1 and np.isrealobj(source):
        sources = np.array([source.ravel(), shunt.ravel()]).T
        *_, both, failed = dgtsv(-up.ravel()[1:], (shunt + up + down).ravel(), -down.ravel()[:-1], sources)
        if not failed and np.abs(both[:, 1] - 1).max() < 1e-9:
            return both[:, 0].reshape(source.shape)
    return _reduced(shunt, up, down, source)


def _reduced(shunt: Array, up: Array, down: Array, source: Array) -> Array:
    """Cyclic reduction, in a form that never subtracts."""
    count = source.shape[-1]
    if count == 1:
        return source / shunt
    odd, even = np.s_[..., 1::2], np.s_[..., ::2]
    inverse = 1 / (shunt[odd] + up[odd] + down[odd])
    # Views of the even nodes that have an odd one below or above, and of those odd nodes.
    has_below, has_above, is_above = np.s_[..., : count // 2], np.s_[..., 1:], np.s_[..., : (count - 1) // 2]
    from_below = down[even][has_below] * inverse
    from_above = up[even][has_above] * inverse[is_above]

    def gathered(values: Array) -> Array:
        total = values[even].copy()
        total[has_below] += from_below * values[odd]
        total[has_above] += from_above * values[odd][is_above]
        return total

    coarse_up, coarse_down = np.zeros_like(source[even]), np.zeros_like(source[even])
    coarse_up[has_above] = from_above * up[odd][is_above]
    coarse_down[has_below] = from_below * down[odd]
    coarse = _reduced(gathered(shunt), coarse_up, coarse_down, gathered(source))
    between = source[odd] + up[odd] * coarse[has_below]
    between[is_above] += down[odd][is_above] * coarse[has_above]
    solution = np.empty_like(source)
    solution[even], solution[odd] = coarse, between * inverse
    return solution
