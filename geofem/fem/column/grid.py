"""The column's cells: graded toward every level at which soil, load or drainage changes."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np

from geofem._arrays import Floats
from geofem.case.model import MeshSettings
from geofem.case.schema import Case
from geofem.ground.profile import Ground

# Between two levels, the number of cells per unit length is 1 / (_GROWTH (d + _FINEST)) for the distance d
# to each level, plus _EVEN. Lengths are shares of the distance between the levels.
_GROWTH = 0.25
_FINEST = 2e-3
_EVEN = 20.0
_UNIFORM_CELLS = 200


def levels(case: Case, ground: Ground, more: Iterable[float] = ()) -> Floats:
    """The depths that cells must not straddle, from the highest fill to the base."""
    wanted = [ground.water_table, *more, *(load.depth for load in case.load)]
    wanted += [depth for pumping in case.pumping for depth in pumping.depths or ()]
    wanted += [dig.depth for stage in case.stage for dig in stage.excavate]
    wanted += [case.drains.depth if case.drains else None]
    crests = [fill.top for stage in case.stage for fill in stage.fill if fill.top is not None]
    found = list(ground.levels)
    for depth in [*crests, *wanted]:
        if depth is None or not min([0.0, *crests]) <= depth < ground.depth:
            continue
        if np.abs(np.subtract(found, depth)).min() > 1e-9 * ground.depth:
            found.append(depth)
    return np.sort(found)


def edges(top: float, bottom: float, mesh: MeshSettings) -> Floats:
    """The faces of the cells between two levels."""
    thickness = bottom - top
    if not mesh.graded:
        count = thickness / mesh.size if mesh.size else _UNIFORM_CELLS
        return np.linspace(top, bottom, math.ceil(count * mesh.refine * (1 - 1e-9)) + 1)
    even = max(_EVEN, thickness / (mesh.size or math.inf))
    return np.append(top + thickness * _graded(even, mesh.refine)[:-1], bottom)


@cache
def _graded(even: float, refine: float) -> Floats:
    reach = math.log1p(1 / _FINEST)
    stretched = np.linspace(-reach, reach, 4001)
    share = (1 + 2 * _FINEST) / (1 + np.exp(-stretched)) - _FINEST
    cells_above = (stretched + reach) / _GROWTH + even * share
    count = 2 * math.ceil(cells_above[-1] * refine / 2)
    faces = np.interp(np.linspace(cells_above[0], cells_above[-1], count + 1), cells_above, share)
    faces[0] = 0.0
    return faces
