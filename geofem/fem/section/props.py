"""Struts and anchors: bars that carry force of one sign, jacked to their preload and then locked."""

from copy import copy
from typing import Self

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem._errors import CaseError, Fault
from geofem.case.structures import Anchor, Strut
from geofem.fem.section.assembly import gather
from geofem.fem.section.cells import shape_functions
from geofem.fem.section.layout import Layout
from geofem.fem.section.parts import Part, PartState, Responder

_BOND_POINTS = 48


class Prop(Part):
    """Strain is elongation and stress is tension per metre of wall; `internal` is the tension if never slack.

    While it is `jacked` it has no stiffness, and pushes or pulls with its preload.
    """

    def __init__(self, layout: Layout, keys: Strut | Anchor, jacked: bool) -> None:
        self.keys, self.jacked = keys, jacked
        self.kind = "strut" if isinstance(keys, Strut) else "anchor"
        self.sense = -1.0 if isinstance(keys, Strut) else 1.0
        key, wall = f'{self.kind}["{keys.name}"]', layout.model.lines[keys.wall]
        near, (unknowns, shares) = wall.point_at(keys.depth), wall.at_depth(keys.depth, key)
        if isinstance(keys, Strut):
            far, far_unknowns, far_shares = _strut_end(layout, keys, key)
            length = float(np.hypot(*(far - near)))
        else:
            far, far_unknowns, far_shares = _bond(layout, keys, near, key)
            length = keys.free_length
        self.ends = np.array([near, far])
        self.end_motion = [(unknowns[:, :2], shares), (far_unknowns, far_shares)]
        direction = (far - near) / np.hypot(*(far - near))
        touched, place = np.unique(np.vstack([unknowns[:, :2], far_unknowns]), return_inverse=True)
        elongation = gather(len(touched), place, np.outer(np.append(-shares, far_shares), direction))
        self.unknowns, self.operator = touched[None], elongation[None, None, None]
        self.weights = layout.model.radius(near[:1])[None]
        self._locked_modulus = np.full((1, 1, 1, 1), keys.EA / keys.spacing / length)
        self.modulus = self._locked_modulus * (not jacked)

    def weakened(self, factor: float, state: PartState) -> tuple[Self, PartState]:
        """It keeps its strength, and the stage that jacked it is over."""
        locked = copy(self)
        locked.jacked, locked.modulus = False, self._locked_modulus
        return locked, state

    def preloaded(self) -> PartState:
        tension = np.full((1, 1, 1), self.sense * self.keys.preload / self.keys.spacing)
        return PartState(tension, tension)

    def responder(self, state: PartState, h: float) -> Responder:
        def respond(strain: Floats) -> tuple[PartState, Floats]:
            tension = state.internal + self.modulus[..., 0] * strain
            engaged = self.sense * tension >= 0
            return PartState(tension * engaged, tension), self.modulus * engaged

        return respond

    def force(self, state: PartState, share: float) -> float:
        """In one member: compression in a strut, tension in an anchor. `share` of the stage has passed."""
        return abs(state.stress.item()) * self.keys.spacing * (share if self.jacked else 1.0)


def _strut_end(layout: Layout, strut: Strut, key: str) -> tuple[Floats, Ints, Floats]:
    depth = strut.depth if strut.fixed_depth is None else strut.fixed_depth
    if strut.to_wall is None:
        return np.array([strut.fixed_x, -depth]), np.zeros((0, 2), np.intp), np.zeros(0)
    wall = layout.model.lines[strut.to_wall]
    unknowns, shares = wall.at_depth(depth, key)
    return wall.point_at(depth), unknowns[:, :2], shares


def _bond(layout: Layout, anchor: Anchor, head: Floats, key: str) -> tuple[Floats, Ints, Floats]:
    """The far end of the grout, and the soil unknowns and weights that give the grout's mean movement."""
    model, angle = layout.model, np.radians(anchor.inclination)
    direction = np.array([np.cos(angle) * (1 if anchor.side == "right" else -1), -np.sin(angle)])
    along = anchor.free_length + anchor.bond_length * (np.arange(_BOND_POINTS) + 0.5) / _BOND_POINTS
    which, cells, local = model.cells.locate(head + np.outer(along, direction))
    in_soil: Bools = layout.filled[cells]
    count = np.bincount(which[in_soil], minlength=_BOND_POINTS)
    if not count.all():
        fix = "Check side and the lengths, or widen the model."
        raise CaseError(Fault(key, "part of its grouted length is not in soil", fix))
    shares = shape_functions(model.cells.element, local[:, in_soil])[0] / count[which[in_soil], None]
    far = head + direction * (anchor.free_length + anchor.bond_length)
    return far, model.unknowns[cells[in_soil]].reshape(-1, 2), shares.ravel() / _BOND_POINTS
