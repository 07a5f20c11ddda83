"""Cells as outlines and triangles, and values along a vertical line through them."""

import numpy as np

from geofem._arrays import Floats, Ints

# For each of meshio's cell types: the nodes round its outline, and a split into linear triangles.
_QUAD_RING = [0, 4, 1, 5, 2, 6, 3, 7]
OUTLINES = {"triangle": [0, 1, 2], "quad": [0, 1, 2, 3], "triangle6": [0, 3, 1, 4, 2, 5], "quad9": _QUAD_RING}
_TRIANGLES = {
    "triangle": [[0, 1, 2]],
    "quad": [[0, 1, 2], [0, 2, 3]],
    "triangle6": [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    "quad9": [[_QUAD_RING[k - 1], _QUAD_RING[k], 8] for k in range(8)],
}


def triangles(kind: str, cells: Ints) -> Ints:
    return cells[:, _TRIANGLES[kind]].reshape(-1, 3)


def x_and_depth(points: Floats) -> Floats:
    return points[:, :2] * [1.0, -1.0]


def sides(polygons: Ints) -> Ints:
    """(n, 2): the two ends of every side of every polygon."""
    return np.stack([polygons, np.roll(polygons, -1, axis=1)], axis=-1).reshape(-1, 2)


def border(polygons: Ints) -> Ints:
    """The sides that only one of the polygons has, in that polygon's direction."""
    ends = sides(polygons)
    keys = ends.min(axis=1) * (polygons.max(initial=0) + 1) + ends.max(axis=1)
    _, first, uses = np.unique(keys, return_index=True, return_counts=True)
    return ends[first[uses == 1]]


def loops(polygons: Ints) -> list[list[int]]:
    """The closed paths round a set of polygons that all turn the same way. Holes turn the other way."""
    onward: dict[int, list[int]] = {}
    for start, end in border(polygons).tolist():
        onward.setdefault(start, []).append(end)
    found = []
    for first, ends in onward.items():
        while ends:
            path = [first]
            while onward.get(path[-1]):
                path.append(onward[path[-1]].pop())
            found.append(path)
    return found


def down_a_line(points: Floats, ends: Ints, x: float, values: Floats) -> tuple[Floats, Floats]:
    """The depths at which a vertical line crosses the sides `ends`, rising, and the values there."""
    left, right = points[:, 0].min(), points[:, 0].max()
    # Just off the nodes, so that the line lies along no side, and on one face only of a wall.
    x = min(max(x, left) + 1e-9 * (right - left), right - 1e-9 * (right - left))
    offsets = points[ends, 0] - x
    crossing = offsets[:, 0] * offsets[:, 1] < 0
    weights = np.abs(offsets[crossing, ::-1])
    weights /= weights.sum(axis=1, keepdims=True)
    depths, found = ((field[ends[crossing]] * weights).sum(axis=1) for field in (points[:, 1], values))
    order = np.argsort(depths)
    return depths[order], found[order]
