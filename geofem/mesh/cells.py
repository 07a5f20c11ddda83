"""Operations on arrays of cells: mid-side nodes, splitting, and dropping unused nodes."""

import numpy as np

from geofem._arrays import Floats, Ints


def edge_keys(start: Ints, end: Ints, count: int) -> Ints:
    """One number for each edge among `count` nodes, whichever way it runs."""
    return np.minimum(start, end) * count + np.maximum(start, end)


def with_middles(points: Floats, blocks: list[Ints]) -> tuple[Floats, list[Ints]]:
    """Straight-sided cells given by their corners, with a node added in each edge and then at each centre."""
    count = len(points)
    keys = [edge_keys(cells, np.roll(cells, -1, axis=1), count) for cells in blocks]
    edges = np.unique(np.concatenate([key.ravel() for key in keys]))
    parts, raised = [points, (points[edges // count] + points[edges % count]) / 2], []
    for cells, key in zip(blocks, keys, strict=True):
        centres = sum(map(len, parts)) + np.arange(len(cells))
        raised.append(np.column_stack([cells, count + np.searchsorted(edges, key), centres]))
        parts.append(points[cells].mean(axis=1))
    return np.concatenate(parts), raised


def split_into_quads(points: Floats, blocks: list[Ints]) -> tuple[Floats, Ints]:
    """Each triangle as three quadrilaterals, and each quadrilateral as four."""
    points, raised = with_middles(points, blocks)
    quads = []
    for cells in raised:
        corners = cells.shape[1] // 2
        quads += [cells[:, [n, corners + n, -1, corners + (n - 1) % corners]] for n in range(corners)]
    return points, np.concatenate(quads)


def without_unused(points: Floats, cells: Ints) -> tuple[Floats, Ints, Ints]:
    """The points that cells use, the cells renumbered, and each old node's new number or -1."""
    used = np.zeros(len(points), bool)
    used[cells] = True
    numbers = np.where(used, np.cumsum(used) - 1, -1)
    return points[used], numbers[cells], numbers
