"""Closed-form returns to the Mohr-Coulomb pyramid with a tension cut-off, in principal stresses.

With s1 >= s2 >= s3 four planes bound the stress: shear failure, the cut-off on s1, and the two orderings
themselves. Flow on both faces of an edge equals flow on one face plus flow normal to an ordering, so these
four give every face, edge and corner of Koiter's rule. For one set of active planes, the returned stress and
the conditions for that set to be the right one are linear in (s1, s2, s3, c, cut-off). They are tabulated
once, and each point takes the set whose conditions it meets.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.materials.elastic import unit_stiffness

_SHEAR, _TENSION, _S1_IS_S2, _S2_IS_S3 = range(4)
_FACES_AND_EDGES = (
    [_SHEAR],
    [_SHEAR, _S1_IS_S2],
    [_SHEAR, _S2_IS_S3],
    [_TENSION],
    [_TENSION, _S1_IS_S2],
    [_SHEAR, _TENSION],
)
_CORNERS = ([_TENSION, _S1_IS_S2, _S2_IS_S3], [_SHEAR, _TENSION, _S1_IS_S2], [_SHEAR, _TENSION, _S2_IS_S3])


def excess(
    largest: Floats, smallest: Floats, cohesion: Floats, cut_off: Floats, friction_angle: float
) -> Floats:
    """By how much Mohr's circle overlaps the Coulomb line or passes the cut-off, whichever is more (kPa)."""
    sin, cos = math.sin(math.radians(friction_angle)), math.cos(math.radians(friction_angle))
    return np.maximum((1 + sin) / 2 * largest - (1 - sin) / 2 * smallest - cos * cohesion, largest - cut_off)


@dataclass(frozen=True)
class Pyramid:
    """`results` (4, 5, sets) and `conditions` (4, sets, 5) act on (s1, s2, s3, c, cut-off).

    The results are the three returned stresses, and the plastic volume increase times the modulus.
    """

    results: Floats
    conditions: Floats

    def returned(self, trial: Floats, cohesion: Floats, cut_off: Floats) -> tuple[Floats, Floats]:
        """The (4, n) results for (3, n) trial stresses that fail, and their (4, 3, n) derivatives."""
        # An infinite cut-off becomes one that the return cannot reach.
        unreachable = 10 * (np.abs(trial).max(axis=0) + cohesion)
        given = np.vstack([trial, cohesion, np.where(np.isinf(cut_off), unreachable, cut_off)])
        maps = self.results.take(self._active_set(given), axis=2)
        return np.einsum("ijn,jn->in", maps, given), maps[:, :3]

    def _active_set(self, given: Floats) -> Ints:
        # The best worst margin needs no tolerance: on a border, both sets give the same stress.
        margins = (self.conditions.reshape(-1, 5) @ given).reshape(*self.conditions.shape[:2], -1)
        return margins.min(axis=0).argmax(axis=0)


@lru_cache(maxsize=256)
def elastic_returns(friction_angle: float, dilation_angle: float, nu: float) -> Pyramid:
    """Returns through linear elasticity; the modulus is E. The cut-off must not lie beyond the apex."""
    return _tabulate(friction_angle, dilation_angle, unit_stiffness(nu)[:3, :3], _FACES_AND_EDGES + _CORNERS)


@lru_cache(maxsize=256)
def deviatoric_returns(friction_angle: float, dilation_angle: float) -> Pyramid:
    """Returns at a fixed mean stress below the cut-off; the modulus is 2 G."""
    return _tabulate(friction_angle, dilation_angle, np.eye(3) - 1 / 3, _FACES_AND_EDGES)


def _tabulate(
    friction_angle: float, dilation_angle: float, stiffness: Floats, sets: tuple[list[int], ...]
) -> Pyramid:
    friction, dilation = math.radians(friction_angle), math.radians(dilation_angle)
    planes = np.array(
        [
            [1 + math.sin(friction), 0, math.sin(friction) - 1, -2 * math.cos(friction), 0],
            [1, 0, 0, 0, -1],
            [-1, 1, 0, 0, 0],
            [0, -1, 1, 0, 0],
        ]
    )
    flows = planes[:, :3].T.copy()
    flows[:, _SHEAR] = 1 + math.sin(dilation), 0, math.sin(dilation) - 1
    coupling = planes[:, :3] @ stiffness @ flows
    results, conditions = [], []
    for active in sets:
        multipliers = np.linalg.solve(coupling[np.ix_(active, active)], planes[active])
        plastic = flows[:, active] @ multipliers
        results.append(np.vstack([np.eye(3, 5) - stiffness @ plastic, plastic.sum(axis=0)]))
        margins = coupling[:, active] @ multipliers - planes
        margins[active] = multipliers
        conditions.append(margins)
    return Pyramid(np.stack(results, axis=2), np.stack(conditions, axis=1))
