"""Quadrilaterals on grid lines. Where slopes cross the grid, each row of nodes gains one on each slope."""

from itertools import pairwise

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.mesh.cells import split_into_quads
from geofem.mesh.earthworks import Side
from geofem.mesh.grading import Grading, slope_x

_CROWDED = 0.45  # A free node gives way to a slope that passes within this share of a cell's width.


def rectangles(x: Floats, depths: Floats) -> tuple[Floats, Ints]:
    """Points (x, y) and the corners of each cell, anticlockwise."""
    points = np.stack(np.meshgrid(x, 0.0 - depths), axis=-1).reshape(-1, 2)
    upper_left = np.arange(len(points)).reshape(len(depths), len(x))[:-1, :-1].reshape(-1, 1)
    return points, upper_left + np.array([len(x), len(x) + 1, 1, 0])


def sloped_grid(x: Floats, depths: Floats, grading: Grading) -> tuple[Floats, Ints]:
    """As `rectangles`, with edges along every slope and cells half the size of the grid's.

    Slopes leave some triangles between the rows. Splitting every cell turns them into quadrilaterals.
    """
    required, tolerance = grading.x.required, grading.x.tolerance
    crossings = np.array([_crossings(slope, depths, required, tolerance) for slope in grading.slopes]).T
    rows = [_row(x, on_slopes, required, tolerance) for on_slopes in crossings]
    first = np.cumsum([0, *map(len, rows)])
    quads, triangles = [], []
    for n, (upper, lower) in enumerate(pairwise(rows)):
        slopes = crossings[n : n + 2, np.isfinite(crossings[n : n + 2]).all(axis=0)]
        above, below = _rungs(upper, lower, slopes)
        plain = (np.diff(above) == 1) & (np.diff(below) == 1)
        top, base = first[n] + above[:-1][plain], first[n + 1] + below[:-1][plain]
        quads.append(np.column_stack([base, base + 1, top + 1, top]))
        for gap in np.flatnonzero(~plain):
            tops, bases = np.arange(above[gap], above[gap + 1] + 1), np.arange(below[gap], below[gap + 1] + 1)
            paired, single = _zip(first[n] + tops, upper[tops], first[n + 1] + bases, lower[bases])
            quads.append(paired)
            triangles.append(single)
    points = np.column_stack([np.concatenate(rows), np.repeat(0.0 - depths, np.diff(first))])
    return split_into_quads(points, [np.concatenate(cells) for cells in (quads, triangles) if cells])


def _crossings(slope: Side, depths: Floats, required: Floats, tolerance: float) -> Floats:
    """x of a slope in each row; infinite in the rows that it does not reach."""
    (x0, upper), (x1, lower) = slope
    first, last = _nearest(depths, np.array([upper, lower]))
    x = np.clip(slope_x(slope, depths), required[0], required[-1])
    vertical = required[_nearest(required, x)]
    x = np.where(np.abs(vertical - x) <= tolerance * (1 + abs(x1 - x0) / (lower - upper)), vertical, x)
    rows = np.arange(len(depths))
    return np.where((rows >= first) & (rows <= last), x, np.inf)


def _row(x: Floats, on_slopes: Floats, required: Floats, tolerance: float) -> Floats:
    added = np.sort(on_slopes[np.isfinite(on_slopes)])
    added = added[np.diff(added, prepend=-np.inf) > tolerance]
    crowded = (np.abs(x[:, None] - added) < _CROWDED * np.gradient(x)[:, None]).any(axis=1)
    return np.unique(np.concatenate([x[~crowded], required, added]))


def _rungs(upper: Floats, lower: Floats, slopes: Floats) -> Ints:
    """Edges that join two rows, as a position in each: slopes, and the verticals that cross none."""
    on_slopes = np.array([_nearest(upper, slopes[0]), _nearest(lower, slopes[1])])
    verticals = np.array(np.intersect1d(upper, lower, return_indices=True)[1:])
    clear = ((verticals[:, :, None] - on_slopes[:, None]).prod(axis=0) >= 0).all(axis=1)
    rungs = np.unique(np.concatenate([on_slopes, verticals[:, clear]], axis=1), axis=1)
    return np.maximum.accumulate(rungs, axis=1)  # Slopes that meet within the tolerance must not cross.


def _zip(tops: Ints, top_x: Floats, bases: Ints, base_x: Floats) -> tuple[Ints, Ints]:
    """Cells between two runs of nodes: a quadrilateral where two edges face each other, else a triangle."""
    middles = np.concatenate([top_x[1:] + top_x[:-1], base_x[1:] + base_x[:-1]])
    order = np.argsort(middles, kind="stable")
    on_top = order < len(tops) - 1
    top, base = np.cumsum(on_top), np.cumsum(~on_top)
    apart = np.where(on_top[1:] != on_top[:-1], np.diff(middles[order]), np.inf)
    around = np.pad(apart, 1, constant_values=np.inf) * (1 - 1e-6)  # A tie joins neither, as in a mirror.
    second = np.flatnonzero((apart < around[:-2]) & (apart < around[2:])) + 1
    quads = np.column_stack([bases[base - 1], bases[base], tops[top], tops[top - 1]])[second]
    triangles = np.column_stack([bases[base], tops[top], np.where(on_top, tops[top - 1], bases[base - 1])])
    return quads, np.delete(triangles, [*second - 1, *second], axis=0)


def _nearest(lines: Floats, places: Floats) -> Ints:
    return np.searchsorted((lines[1:] + lines[:-1]) / 2, places)
