"""Terzaghi's (1925) consolidation of one layer with a uniform initial excess pressure.

Tv = cv t / H^2, where H is the drainage path. Early times use the series of images and late times the Fourier
series, so a few terms give full precision at any Tv. Every function takes numbers or arrays.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, erfc

from geofem._arrays import Floats
from geofem.analytic._arguments import non_negative

_EARLY = 0.02  # Below it the sealed face is not yet felt in the degree: exp(-1 / Tv) is 2e-22.
_M = np.pi * (np.arange(16) + 0.5)


def _decay(Tv: Floats) -> Floats:
    return np.exp(-(_M**2) * Tv[..., None])


def degree(Tv: ArrayLike) -> Floats:
    """Average degree of consolidation U under a sudden load, from 0 to 1."""
    Tv = non_negative("Tv", Tv)
    return np.where(Tv < _EARLY, 2 * np.sqrt(Tv / np.pi), 1 - _decay(Tv) @ (2 / _M**2))[()]


def isochrone(z_over_H: ArrayLike, Tv: ArrayLike) -> Floats:
    """Excess pore pressure over the load at z from a drained face. z / H runs to 2 if both faces drain."""
    z, Tv = np.broadcast_arrays(non_negative("z_over_H", z_over_H), non_negative("Tv", Tv))
    if np.any(z > 2 + 1e-9):
        raise ValueError("z_over_H must lie between 0 and 2.")
    z = np.maximum(np.minimum(z, 2 - z), 0.0)
    reach = 2 * np.sqrt(np.maximum(Tv, 1e-300))
    images = erf(z / reach) - erfc((2 - z) / reach) + erfc((2 + z) / reach)
    fourier = (np.sin(_M * z[..., None]) * _decay(Tv)) @ (2 / _M)
    return np.where(Tv < _EARLY, images, fourier)[()]


def time_factor(U: ArrayLike) -> Floats:
    """The Tv at which the degree of consolidation is U, for 0 <= U < 1."""
    U = non_negative("U", U)
    if np.any(U >= 1):
        raise ValueError("U must be below 1: it is a fraction, and full consolidation takes for ever.")
    early = np.pi / 4 * U**2
    Tv = np.maximum(early, _EARLY)
    for _ in range(8):  # Newton's method on ln(1 - U), which is convex and nearly straight.
        decay = _decay(Tv)
        left = decay @ (2 / _M**2)
        Tv = np.maximum(Tv + np.log(left / (1 - U)) * left / (2 * decay.sum(axis=-1)), _EARLY)
    return np.where(early < _EARLY, early, Tv)[()]


def ramp_degree(Tv: ArrayLike, Tvc: ArrayLike) -> Floats:
    """Settlement over its final value under a load that rises linearly until Tvc and then stays.

    Exact, by superposition (Olson, 1977). Tvc = 0 is a sudden load.
    """
    Tv, Tvc = np.broadcast_arrays(non_negative("Tv", Tv), non_negative("Tvc", Tvc))
    length = np.where(Tvc > 0, Tvc, 1.0)
    since = np.maximum(Tv - Tvc, 0.0)
    direct = (_integral_of_degree(Tv) - _integral_of_degree(since)) / length
    # The same difference, in forms that lose no digits when the ramp is short.
    late = 1 + (_decay(since) * np.expm1(-(_M**2) * length[..., None])) @ (2 / _M**4) / length
    brief = np.where(Tvc <= 1e-5 * Tv, degree(since + Tvc / 2), direct)
    return np.where(Tvc == 0, degree(Tv), np.where(since >= _EARLY, late, brief))[()]


def _integral_of_degree(Tv: Floats) -> Floats:
    return np.where(Tv < _EARLY, 4 / 3 * Tv * np.sqrt(Tv / np.pi), Tv - 1 / 3 + _decay(Tv) @ (2 / _M**4))
