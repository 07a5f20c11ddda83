"""Heave and immediate settlement as a sum over layers, with the stresses of a uniform half-space.

Each layer strains by [dsigma_z - nu (dsigma_x + dsigma_y)] / E. Units: m, kPa. Compression and settlement
are positive, and z is the depth below the loaded plane.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats, Ints
from geofem.analytic.polygon import Kernel, Polygon
from geofem.ground.profile import Ground

UNDRAINED_NU = 0.5


class LayersBelow(NamedTuple):
    """What is left of each layer below a foundation: its index in the ground, and its faces as z."""

    layer: Ints
    top: Floats
    bottom: Floats

    @property
    def thickness(self) -> Floats:
        return self.bottom - self.top


def layers_below(ground: Ground, depth: float) -> LayersBelow:
    index = np.flatnonzero(ground.bottoms > depth + 1e-9)
    return LayersBelow(index, np.maximum(ground.tops[index] - depth, 0.0), ground.bottoms[index] - depth)


def straining_stress(
    outline: Polygon, x: ArrayLike, y: ArrayLike, z: ArrayLike, nu: float = UNDRAINED_NU
) -> Floats:
    """dsigma_z - nu (dsigma_x + dsigma_y) for a unit pressure. Times q H / E, it is a layer's movement."""
    return outline.vertical_stress(x, y, z) - nu * outline.horizontal_stress_sum(x, y, z, nu)


def layer_compression(
    outline: Polygon, x: ArrayLike, y: ArrayLike, levels: ArrayLike, nu: float = UNDRAINED_NU
) -> Floats:
    """The exact integral of `straining_stress` between successive `levels` of z, along the last axis.

    Times q / E, it is each layer's movement, however thick the layer (Steinbrenner).
    """
    return -np.diff(outline.settlement(np.expand_dims(x, -1), np.expand_dims(y, -1), levels, nu))


def mean_influence(
    outline: Polygon, point: tuple[float, float], layers: LayersBelow, kernel: Kernel = "frohlich-2"
) -> tuple[Floats, Floats]:
    """Each layer's mean influence factor, and its representative z: the first at which the mean is met."""
    shares = np.linspace(0.0, 1.0, 401)
    z = layers.top[:, None] + layers.thickness[:, None] * shares
    influence = outline.vertical_stress(*point, z, kernel)
    mean = np.asarray(np.trapezoid(influence, shares))
    gap = influence - mean[:, None]
    rows, first = np.arange(len(z)), np.argmax(gap[:, :-1] * gap[:, 1:] <= 0, axis=1)
    before, after = np.abs(gap[rows, first]), np.abs(gap[rows, first + 1])
    return mean, z[rows, first] + layers.thickness * shares[1] * before / np.maximum(before + after, 1e-300)
