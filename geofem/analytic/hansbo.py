"""Hansbo's (1981) radial consolidation round a vertical drain, under equal vertical strain.

Th = ch t / D^2, where D is the diameter of the cylinder of soil that one drain serves.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic import terzaghi
from geofem.analytic._arguments import non_negative, positive


def cell_diameter(spacing: ArrayLike, pattern: Literal["triangular", "square"]) -> Floats:
    """D of the circle with the area that one drain serves: 1.05 or 1.13 times the spacing."""
    if pattern not in ("triangular", "square"):
        raise ValueError('pattern must be "triangular" or "square".')
    area = math.sqrt(3) / 2 if pattern == "triangular" else 1.0
    return positive("spacing", spacing) * math.sqrt(4 * area / math.pi)


def resistance(n: ArrayLike, s: ArrayLike = 1.0, kh_over_ks: ArrayLike = 1.0) -> Floats:
    """Hansbo's mu. n and s are the diameters of the cell and of the smeared zone over that of the drain.

    This is the full expression. For a large n it tends to ln(n / s) + (kh / ks) ln s - 3 / 4.
    """
    n, s, ratio = positive("n", n), positive("s", s), positive("kh_over_ks", kh_over_ks)
    if np.any((s < 1) | (n <= s)):
        raise ValueError("The diameters must satisfy 1 <= s < n.")
    leading = n**2 * (np.log(n / s) + ratio * np.log(s) - 0.75)
    smear = s**2 * (1 - s**2 / (4 * n**2)) + ratio * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    return (leading + smear) / (n**2 - 1)


def well_resistance(z: ArrayLike, length: ArrayLike, kh_over_qw: ArrayLike, n: ArrayLike) -> Floats:
    """What a drain of discharge capacity qw adds to mu, at z from its outlet. It is closed at `length`."""
    z, length = non_negative("z", z), positive("length", length)
    if np.any(z > length):
        raise ValueError("z must not exceed length.")
    return (
        np.pi * z * (2 * length - z) * non_negative("kh_over_qw", kh_over_qw) * (1 - positive("n", n) ** -2)
    )


def degree(Th: ArrayLike, mu: ArrayLike, Tv: ArrayLike = 0.0) -> Floats:
    """Average degree of consolidation, 1 - exp(-8 Th / mu); with Tv, by Carrillo's (1942) product."""
    radial = -np.expm1(-8 * non_negative("Th", Th) / positive("mu", mu))
    return radial + (1 - radial) * terzaghi.degree(Tv)
