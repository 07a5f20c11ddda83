"""The depths at which a stress increase takes a given value."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from geofem._arrays import Floats


def crossings(excess: Callable[[Floats], Floats], planes: list[float], scale: float) -> list[float]:
    """The depths at which `excess` changes sign, from the top down.

    Beside a load the stress grows and then fades, so there may be several or none. They are sought from a
    thousandth of `scale` to a thousand times it below each founding level in `planes`.
    """
    below = np.append(0.0, scale * np.geomspace(1e-3, 1e3, 120))
    depths = np.unique(np.add.outer(planes, below))
    positive = excess(depths) > 0
    brackets = np.flatnonzero(positive[:-1] != positive[1:])
    return [brentq(lambda z: excess(np.array([z]))[0], depths[i], depths[i + 1], xtol=1e-9) for i in brackets]
