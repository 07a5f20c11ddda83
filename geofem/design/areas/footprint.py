"""An outline on its founding plane, and what a unit pressure on it does. Depths are from the ground surface.

The half-space starts at the plane. Soil above it takes no stress, and moves with the plane.
"""

from functools import cached_property
from typing import cast

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geofem._arrays import Bools, Floats
from geofem.analytic.polygon import Polygon
from geofem.case.area_keys import HalfSpaceSettings
from geofem.case.outline_shapes import Region
from geofem.design.elastic_layers import layer_compression


class Footprint:
    """`turn` is the angle in radians between the chords of its curves, and 0 if it has no curve."""

    def __init__(self, region: Region, depth: float, settings: HalfSpaceSettings, turn: float = 0.0) -> None:
        self.region, self.depth, self.settings, self.turn = region, depth, settings, turn
        self.parts = [
            Polygon(part.exterior.coords, [hole.coords for hole in part.interiors])
            for part in shapely.get_parts(region)
        ]
        # The side of a square or the diameter of a disc; for a strip or a ring, up to twice the width.
        self.width = float(4 * region.area / region.length)

    @cached_property
    def coarse(self) -> "Footprint":
        """With fewer sides, for maps. No side moves by more than a 2000th of the width."""
        return Footprint(cast(Region, self.region.simplify(self.width / 2000)), self.depth, self.settings)

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The centroid, or else the point of the area that is farthest from its edges."""
        centroid = self.region.centroid
        if self.region.contains(centroid) and self.region.boundary.distance(centroid) > self.width / 20:
            return round(centroid.x, 9) + 0.0, round(centroid.y, 9) + 0.0
        x, y = shapely.maximum_inscribed_circle(self.coarse.region, self.width / 100).coords[0]
        return x, y

    def covers(self, x: Floats, y: Floats) -> Bools:
        shapely.prepare(self.region)
        return np.asarray(shapely.dwithin(self.region, shapely.points(x, y), 1e-5 * self.width))

    def stress(self, x: ArrayLike, y: ArrayLike, depth: ArrayLike) -> Floats:
        """The influence factor for vertical stress."""
        z = np.round(np.subtract(depth, self.depth), 12)
        kernel, nu, below = self.settings.kernel, self.settings.westergaard_nu, np.maximum(z, 0.0)
        shares = [part.vertical_stress(x, y, below, kernel, nu) for part in self.parts]
        x, y, z = np.broadcast_arrays(x, y, z)
        influence = np.where(z < 0, 0.0, np.sum(shares, axis=0))
        if self.turn and (level := z == 0).any():
            influence[level] = np.where(self._on_curve(x[level], y[level]), 0.5, influence[level])
        return influence

    def compression(self, x: Floats, y: Floats, levels: Floats) -> Floats:
        """(points, sublayers): undrained shortening times E between successive depths."""
        z = np.maximum(levels - self.depth, 0.0)
        return np.sum([layer_compression(part, x, y, z) for part in self.parts], axis=0)

    def sideways(self, x: Floats, y: Floats, depth: Floats, nu: float) -> Floats:
        """ux and uy times E, along the last axis."""
        z = np.maximum(depth - self.depth, 0.0)
        return np.sum([part.horizontal_displacement(x, y, z, nu) for part in self.parts], axis=0)

    def _on_curve(self, x: Floats, y: Floats) -> Bools:
        """On a true curve, which its chords miss by their sagitta. On the plane, the stress jumps there."""
        rings = [ring for part in self.parts for ring in part.rings]
        found = np.zeros(x.shape, dtype=bool)
        for ring in rings:
            sides = np.roll(ring, -1, axis=0) - ring
            bends = np.abs(np.angle((sides @ [1, 1j]) / (np.roll(sides, 1, axis=0) @ [1, 1j])))
            lengths, corner = np.hypot(*sides.T), bends > 1.01 * self.turn
            curved = ~corner | ~np.roll(corner, -1)
            if not curved.any():
                continue
            reach = np.median(lengths[curved]) * self.turn / 7
            points = shapely.points(x, y)
            chords = shapely.multilinestrings(np.stack([ring, ring + sides], axis=1)[curved])
            at_corner = (
                shapely.dwithin(shapely.multipoints(ring[corner]), points, reach) if corner.any() else False
            )
            found |= shapely.dwithin(chords, points, reach) & ~np.asarray(at_corner)
        return found
