"""The shaft of one pile in its ground and its group, cut into steps for Zeevaert's recurrences."""

from collections.abc import Callable

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.pile_keys import Pile
from geofem.design.shaft_friction import Shaft
from geofem.design.tributary_area import equivalent_area, line_influences, neighbour_distances
from geofem.ground.profile import Ground
from geofem.ground.shaft import FRICTION_RADIUS, shaft_limits, subdivided

_STEPS = 240


def build_shaft(pile: Pile, ground: Ground, stress: Callable[[Floats], Floats], floor: float = 0.0) -> Shaft:
    """The part of the pile below `floor`, under the effective `stress` that there would be without it."""
    top = max(pile.top, floor)
    step = min((pile.toe - top) / _STEPS, pile.diameter / 2)
    depth = subdivided(top, pile.toe, [*ground.levels, *(z for z, _ in pile.friction_profile or ())], step)
    free = stress(depth)
    if free.min() < -1e-6:
        problem = f"the effective stress is negative at {depth[free.argmin()]:.3g} m, beside the pile"
        raise CaseError(Fault("water", problem, "Check the unit weights, and that a pit's floor holds."))
    limits = shaft_limits(pile, ground, (depth[1:] + depth[:-1]) / 2)
    return Shaft(depth, soil_area(pile, depth - top, top), free, limits)


def soil_area(pile: Pile, z: Floats, head_depth: float) -> Floats:
    """The soil that works with the middle pile of a grid, or with any pile of an endless group."""
    if pile.grid is None or pile.spacing is None:
        return np.full_like(z, pile.soil_area)
    distances = np.append(neighbour_distances(pile.grid, pile.spacing), FRICTION_RADIUS * pile.radius)
    below_head = np.maximum(z, z[1])  # At the head there is no friction yet to spread.
    sums = line_influences(below_head, distances)
    published = pile.equivalent_area == "published"
    return equivalent_area(below_head, head_depth, *sums, published=published) - pile.section
