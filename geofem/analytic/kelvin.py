"""Kelvin units and Zeevaert's Z unit: strain per unit of a stress that is applied at t = 0 and held.

Times are in any one unit; the result has the unit of `mv` or `mt`.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import exp1

from geofem._arrays import Floats
from geofem.analytic._arguments import non_negative, positive


def unit(time: ArrayLike, mv: ArrayLike, tau: ArrayLike) -> Floats:
    """A spring beside a dashpot: mv (1 - exp(-t / tau))."""
    return -non_negative("mv", mv) * np.expm1(-non_negative("time", time) / positive("tau", tau))


def chain(time: ArrayLike, mv: ArrayLike, tau: ArrayLike) -> Floats:
    """Kelvin units in series; `mv` and `tau` hold one value for each."""
    return unit(np.asarray(time)[..., None], mv, tau).sum(axis=-1)


def terzaghi_chain(count: int) -> tuple[Floats, Floats]:
    """The first units of the chain whose creep is Terzaghi's U(Tv): shares of mv, and tau in units of Tv.

    This chain stands for the flow of water. Give it only to soil that drains freely.
    """
    M = np.pi * (np.arange(int(positive("count", count))) + 0.5)
    return 2 / M**2, 1 / M**2


def z_unit(time: ArrayLike, mt: ArrayLike, tau: ArrayLike) -> Floats:
    """A dashpot beside one that stiffens with time: mt log10(1 + t / tau)."""
    return non_negative("mt", mt) * np.log1p(non_negative("time", time) / positive("tau", tau)) / math.log(10)


def z_unit_ramp(time: ArrayLike, ramp: ArrayLike, mt: ArrayLike, tau: ArrayLike) -> Floats:
    """The Z unit under a stress that rises linearly for the time `ramp` and then stays. Exact."""
    time, ramp, tau = non_negative("time", time), non_negative("ramp", ramp), positive("tau", tau)
    since, rising = np.maximum(time - ramp, 0.0), np.minimum(time, ramp)
    x = np.maximum(rising / (tau + since), 1e-300)
    mean_log = np.where(x < 1e-4, x / 2 - x**2 / 6 + x**3 / 12, (1 + 1 / x) * np.log1p(x) - 1)
    share = np.where(ramp > 0, rising / np.where(ramp > 0, ramp, 1.0), 1.0)
    return non_negative("mt", mt) * share * (np.log1p(since / tau) + mean_log) / math.log(10)


def z_transfer(s_tau: NDArray[Any]) -> NDArray[Any]:
    """s times the Laplace transform of log10(1 + t / tau): exp(s tau) E1(s tau) / ln 10."""
    far = np.abs(s_tau) > 50
    near, inverse = np.where(far, 1.0, s_tau), 1 / np.where(far, s_tau, 50.0)
    asymptotic = np.ones_like(inverse)
    for order in range(25, 0, -1):  # Where exp overflows, the asymptotic series is exact to rounding.
        asymptotic = 1 - order * inverse * asymptotic
    return np.where(far, inverse * asymptotic, np.exp(near) * exp1(near)) / math.log(10)
