"""Zeevaert's equivalent tributary area: the friction above a depth over the stress it causes at the shaft.

Each pile is a line of Westergaard point loads in soil with nu = 0. The area is a device to find the stress
at the shaft, not a part of the plan. Units: m; z counts from the pile heads.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats

ETA = math.sqrt(0.5)


def line_influences(z: ArrayLike, distances: ArrayLike) -> tuple[Floats, Floats]:
    """I_K and I_c, for shaft shear that grows with depth and that is constant, summed over `distances`."""
    x = ETA * np.asarray(z, dtype=float)[..., None] / np.ravel(distances)
    root = np.sqrt(1 + x**2)
    growing = np.where(x < 1e-2, x**3 / 6 - 3 * x**5 / 40, x - np.arcsinh(x))
    return growing.sum(axis=-1), (x**3 / (root * (root + 1))).sum(axis=-1)


def neighbour_distances(grid: tuple[int, int], spacing: tuple[float, float]) -> Floats:
    """From the pile nearest the middle of a grid to each of the others."""
    x, y = ((np.arange(count) - (count - 1) // 2) * step for count, step in zip(grid, spacing, strict=True))
    distances = np.hypot(x[:, None], y).ravel()
    return distances[distances > 0]


def equivalent_area(
    z: ArrayLike, head_depth: float, growing: ArrayLike, constant: ArrayLike, *, published: bool
) -> Floats:
    """The area at z > 0 for shaft shear in proportion to head_depth + z, from the sums of I_K and I_c.

    A `head_depth` of 0 is shear that grows from nothing, and a very large one is constant shear. The
    published form sums the load along the shortened depth eta z, which makes it 1.4 to 2 times too large.
    """
    z = np.asarray(z, dtype=float)
    load = np.pi * z**2 * (2 * head_depth + z)
    if published:
        return load / (z * growing + head_depth * np.asarray(constant) / ETA)
    return ETA**2 * load / (z * growing + head_depth * np.asarray(constant))
