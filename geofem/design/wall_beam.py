"""A metre of wall as a beam of uniform stiffness on rigid supports, solved exactly by Macaulay's method.

Units: m, kPa. Pressure pushes toward the pit. A positive moment stretches the face on the soil's side.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem.design.diagram import Diagram
from geofem.design.scope import OutOfScope


class WallForces(NamedTuple):
    """`reactions` match the supports. `depth` holds every extreme, and each support twice."""

    reactions: Floats
    floor_reaction: float | None
    depth: Floats
    shear: Floats
    moment: Floats

    @property
    def largest_moment(self) -> float:
        return float(np.abs(self.moment).max())

    @property
    def largest_shear(self) -> float:
        return float(np.abs(self.shear).max())


def strutted_beam(load: Diagram, supports: Sequence[float]) -> WallForces:
    """The beam ends, free, at the floor, and no support pulls. `supports` are distinct depths.

    If the thrust lies below every support, the soil at the floor is one more. If it lies above them all, the
    top one takes the whole of it, and the embedded wall takes the moment that is left.
    """
    depths, floor = np.array(supports, dtype=float), float(load.levels[-1])
    thrust_depth = load.moment(0.0) / load.thrust if load.thrust else depths.min()
    on_floor = thrust_depth > depths.max()
    if on_floor:
        depths = np.append(depths, floor)
    if thrust_depth <= depths.min():
        reactions = load.thrust * (depths == depths.min())
    else:
        reactions = _contact(load, depths)
    forces = _internal_forces(load, depths, reactions)
    return WallForces(reactions[: len(supports)], float(reactions[-1]) if on_floor else None, *forces)


def cantilever(net: Diagram, floor: float) -> WallForces:
    """Under active less passive pressure, down to the greatest moment: where the shear vanishes."""
    zeros = net.depths_of_thrust(0.0)
    end = min(zeros[zeros > floor - 1e-9], default=net.levels[-1])
    none = np.zeros(0)
    return WallForces(none, None, *_internal_forces(net.between(net.levels[0], end), none, none))


def _contact(load: Diagram, depths: Floats) -> Floats:
    """Reactions of supports that let go in tension (Murty's least-index rule)."""
    bending = load.integral(depths, 4)
    lever = np.maximum(depths[:, None] - depths, 0.0) ** 3 / 6
    rigid = np.column_stack([np.ones_like(depths), depths])
    matrix = np.block([[lever, rigid], [rigid.T, np.zeros((2, 2))]])
    known = np.concatenate([bending, [load.thrust, load.moment(0.0)]])
    touching = np.ones(len(known), dtype=bool)
    for _ in range(100 * len(depths)):
        solution = np.zeros(len(known))
        solution[touching] = np.linalg.solve(matrix[np.ix_(touching, touching)], known[touching])
        pulls = solution[:-2] < -1e-9 * load.thrust
        overlaps = (known - matrix @ solution)[:-2] > 1e-9 * np.abs(known).max()
        wrong = np.flatnonzero(pulls | overlaps)
        if not wrong.size:
            return np.maximum(solution[:-2], 0.0)
        # Two supports are the fewest that hold a beam, so one comes back before another leaves.
        change = np.flatnonzero(overlaps)[0] if overlaps.any() and touching.sum() == 4 else wrong[0]
        touching[change] = not touching[change]
        if touching.sum() < 4:
            touching[_next_contact(depths, touching[:-2], change)] = True
    raise OutOfScope("the supports that are in contact could not be found")


def _next_contact(depths: Floats, touching: np.ndarray, released: int) -> int:
    """The wall turns about its last support, away from the one released, and meets the farthest beyond."""
    side = np.sign(depths[touching][0] - depths[released])
    return int(np.argmax(side * depths))


def _internal_forces(load: Diagram, supports: Floats, reactions: Floats) -> tuple[Floats, Floats, Floats]:
    held = np.cumsum(np.concatenate([[0.0], reactions[np.argsort(supports)]]))
    extremes = [load.depths_of_thrust(force) for force in held]
    regular = np.linspace(load.levels[0], load.levels[-1], 61)
    depth = np.concatenate([regular, load.positive().levels, supports, *extremes])
    depth = np.sort(np.concatenate([np.unique(depth), supports]))
    arms = depth[:, None] - supports
    repeated = np.concatenate([[False], np.diff(depth) == 0])
    passed = (arms > 0) | ((arms == 0) & repeated[:, None])
    moment = load.integral(depth, 2) - np.maximum(arms, 0.0) @ reactions
    return depth, load.integral(depth) - passed @ reactions, moment
