"""Checks on the arguments of closed forms, so that none returns NaN."""

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats


def non_negative(name: str, value: ArrayLike) -> Floats:
    array = np.asarray(value, dtype=float)
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise ValueError(f"{name} must be finite and not negative.")
    return array


def positive(name: str, value: ArrayLike) -> Floats:
    array = np.asarray(value, dtype=float)
    if not np.all(np.isfinite(array) & (array > 0)):
        raise ValueError(f"{name} must be finite and above zero.")
    return array
