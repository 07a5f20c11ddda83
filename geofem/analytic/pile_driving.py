"""Horizontal movement of saturated clay by driven piles (Auvinet, 1968).

Each pile pushes its own volume sideways in plane strain, so no soil property enters. The two corrections are
fits to one site in Mexico City, and are tied to metres. Movement is positive away from the pile.
"""

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic._arguments import non_negative, positive

# Where the corrections were observed, in m.
FAR_FIELD_DISTANCES = (40.0, 130.0)
FAR_FIELD_DEPTH = 40.0
VOLUME_DISTANCES = (20.0, 130.0)


def single_pile(radius: ArrayLike, distance: ArrayLike) -> Floats:
    """Movement of soil that stood at `distance` from the axis. `radius` is that of a circle of equal area."""
    radius, distance = positive("radius", radius), positive("distance", distance)
    return radius**2 / (np.hypot(distance, radius) + distance)


def pile_group(radius: float, centres: ArrayLike, points: ArrayLike) -> Floats:
    """(points, 2): the vector sum over the piles. A pile adds nothing on its own axis, by symmetry."""
    centres, points = np.reshape(centres, (-1, 2)), np.reshape(points, (-1, 2))
    total = np.zeros(points.shape)
    for block in np.array_split(centres, 1 + len(centres) * len(points) // 500_000):
        offsets = points[:, None] - block
        distance = np.maximum(np.linalg.norm(offsets, axis=-1), 1e-9 * radius)
        total += np.einsum("pc,pcd->pd", single_pile(radius, distance) / distance, offsets)
    return total


def far_field_factor(distance: ArrayLike, depth: ArrayLike) -> Floats:
    """Observed over plane-strain movement at `distance` from a group's centroid. It is never negative."""
    fading = np.maximum(0.92 - 0.006 * non_negative("distance", distance), 0.0)
    return fading * np.maximum(2 - non_negative("depth", depth) / 20, 0.0)


def horizontal_share(distance: ArrayLike) -> Floats:
    """The share of pile volume that moves sideways at `distance` from the piled zone; the rest is heave."""
    return np.clip(1.21 - 0.47 * np.log10(np.maximum(non_negative("distance", distance), 1.0)), 0.0, 1.0)
