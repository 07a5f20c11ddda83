"""Numerical inversion of Laplace transforms on the fixed Talbot contour (Abate and Valkó, 2004)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofem._arrays import Floats

_POINTS = 20
_ANGLE = np.pi * np.arange(1, _POINTS) / _POINTS
_COTANGENT = 1 / np.tan(_ANGLE)
_NODES = 0.4 * _POINTS * np.concatenate([[1.0], _ANGLE * (_COTANGENT + 1j)])
_SLOPES = np.concatenate([[0.5], 1 + 1j * (_ANGLE * (1 + _COTANGENT**2) - _COTANGENT)])
_WEIGHTS = 0.4 * _SLOPES * np.exp(_NODES) / _NODES

Transform = Callable[[NDArray[Any]], NDArray[Any]]


def step_response(transfer: Transform, time: Floats) -> Floats:
    """The inverse of transfer(s) / s at times above zero, to about 1e-12 of its largest value.

    `transfer` gets the shape of `time` and one more axis at the end. It may add axes in front.
    """
    return (transfer(_NODES / time[..., None]) @ _WEIGHTS).real
