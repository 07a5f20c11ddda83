"""Horizontal movement under loaded areas and beside driven piles (Auvinet, 1968). It is immediate."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from geofem._arrays import Bools, Floats
from geofem.analytic import pile_driving
from geofem.case.area_keys import Driving
from geofem.case.outline_shapes import plan_points
from geofem.design.areas.footprint import Footprint
from geofem.design.areas.moduli import Memory, undrained_compliances
from geofem.design.areas.site import Site
from geofem.design.areas.sublayers import drains_at_once
from geofem.design.areas.timeline import Instant
from geofem.design.elastic_layers import UNDRAINED_NU
from geofem.ground.profile import Ground
from geofem.ground.properties import youngs_modulus


class LoadMovement:
    """The uniform half-space solution, with the modulus of the layer that holds each point.

    x, y and depth have one shape. Where a point's layer has no modulus, `known` is false and it stays still.
    """

    def __init__(self, site: Site, x: Floats, y: Floats, depth: Floats, stress: Floats) -> None:
        self._ground = site.ground
        self._layer = site.ground.layer_at(depth)
        self._compliance, nu, self.known = _elasticity(site.ground, depth)
        self._unit = np.zeros((*stress.shape, 2))
        for ratio in np.unique(nu[self.known]):
            here = self.known & (nu == ratio)
            effect = partial(Footprint.sideways, x=x[here], y=y[here], depth=depth[here], nu=ratio)
            self._unit[:, here] = site.superpose(effect, (here.sum(), 2))
        self._stress = stress
        self._memories = [Memory.at_rest(depth.shape)]
        self._reached = [np.zeros((*depth.shape, 2))]
        for stage, step in enumerate(stress):
            self._reached.append(self.at(Instant(stage, 0.0, 1.0)))
            self._memories.append(self._memories[-1].after(step))

    def at(self, instant: Instant) -> Floats:
        """ux and uy, along the last axis."""
        stage, share = instant.stage, instant.share
        given, _ = undrained_compliances(
            self._ground, self._layer, self._memories[stage], share * self._stress[stage]
        )
        return self._reached[stage] + share * self._unit[stage] * (given + self._compliance)[..., None]


def _elasticity(ground: Ground, depth: Floats) -> tuple[Floats, Floats, Bools]:
    """1 / E where it comes from the effective stiffness, Poisson's ratio, and where there is any modulus."""
    compliance, nu = np.zeros(depth.shape), np.full(depth.shape, UNDRAINED_NU)
    known, layer, free = (
        np.zeros(depth.shape, dtype=bool),
        ground.layer_at(depth),
        drains_at_once(ground, depth),
    )
    for index, soil in enumerate(ground.layers):
        here = layer == index
        known[here] = bool(soil.given("E_undrained", "E_unloading", "E", "mv"))
        if soil.given("E", "mv") and not soil.given("E_undrained", "E_unloading"):
            nu[here & free] = soil.nu
            modulus = youngs_modulus(soil, depth[here] - ground.tops[index])
            compliance[here] = (1 + soil.nu) / ((1 + nu[here]) * modulus)  # The shear modulus is the same.
    return compliance, nu, known


class Reach(NamedTuple):
    """Where points in plan lie from a group of piles, and their movement in plane strain."""

    movement: Floats
    to_centroid: Floats
    to_zone: Floats
    to_pile: Floats


class PileGroup:
    def __init__(self, driving: Driving) -> None:
        self.driving = driving
        self.centres = plan_points(driving.file, "file") if driving.file else np.array(driving.positions)
        self.radius = driving.side / math.sqrt(math.pi) if driving.side else (driving.diameter or 0.0) / 2
        self.volume = len(self.centres) * math.pi * self.radius**2 * (driving.depths[1] - driving.depths[0])

    def reach(self, x: Floats, y: Floats) -> Reach:
        plan, piles = np.column_stack([x, y]), shapely.MultiPoint(self.centres)
        return Reach(
            pile_driving.pile_group(self.radius, self.centres, plan),
            np.linalg.norm(plan - self.centres.mean(axis=0), axis=1),
            np.asarray(shapely.distance(piles.convex_hull, shapely.points(plan))),
            np.asarray(shapely.distance(piles, shapely.points(plan))),
        )

    def factor(self, reach: Reach, depth: Floats, correction: str) -> tuple[Floats, Bools]:
        """(points, depths): movement over that in plane strain, and where a correction is out of its range.

        Nearer than its range a correction is not made. Beyond, its formula is followed down to zero.
        """
        top, toe = self.driving.depths
        plain: Floats = np.ones((len(reach.movement), 1)) * ((top <= depth) & (depth < toe))
        if correction == "none":
            return plain, np.zeros(plain.shape, dtype=bool)
        if correction == "volume":
            distance, (near, far) = reach.to_zone[:, None], pile_driving.VOLUME_DISTANCES
            corrected, too_deep = plain * pile_driving.horizontal_share(distance), plain < 0
        else:
            distance, (near, far) = reach.to_centroid[:, None], pile_driving.FAR_FIELD_DISTANCES
            corrected = pile_driving.far_field_factor(distance, depth)
            too_deep = np.broadcast_to(depth > pile_driving.FAR_FIELD_DEPTH, plain.shape)
        return np.where(distance > near, corrected, plain), (distance <= near) | (distance > far) | too_deep

    def movement(self, x: Floats, y: Floats, depth: Floats) -> Floats:
        """(points, depths, 2), with the group's own correction."""
        reach = self.reach(x, y)
        return self.factor(reach, depth, self.driving.correction)[0][..., None] * reach.movement[:, None]
