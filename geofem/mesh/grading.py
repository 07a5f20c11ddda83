"""Where the built-in mesh needs edges, and where it needs small cells.

Only geometry decides, never stiffness, so the runs of a parameter study share one mesh.
"""

from itertools import combinations, pairwise

import numpy as np

from geofem._arrays import Floats
from geofem.case.actions import Patch
from geofem.case.schema import Case
from geofem.mesh.axis import Axis
from geofem.mesh.earthworks import Shape, Side, earthworks

_GROWTH = 0.3  # Of cell size with distance from the works.
_STEEP_GROWTH = 0.6  # Away from a corner or a drained face.
_CELLS_ACROSS = 6  # Over the width of a load, or the depth of a pit.
_CELLS_IN_FLOW = 16  # At least, over the depth of ground that consolidates.
_CORNER = 0.2  # Size at a load's edge, a pit's corner or a wall's toe, as a share of the size nearby.
_TOE = 0.6  # A further share at a wall's toe, where strut forces converge only at first order.
_OPEN_FACE = 0.15  # Size at a drained surface, as a share of the size nearby.
_BURIED_FACE = 0.5  # The same beside a layer that drains freely.


def layer_levels(case: Case) -> Floats:
    """Depths of the surface and of each layer's base."""
    return np.round(np.cumsum([0.0, *(layer.thickness or 0.0 for layer in case.layer)]), 12)


class Grading:
    """The two axes of a case's mesh, `x` and `depth`, and the slopes that cross them."""

    def __init__(self, case: Case) -> None:
        assert case.domain is not None
        self._case = case
        self._levels = layer_levels(case)
        self._height = height = float(self._levels[-1])
        self._width = width = case.domain.x[1] - case.domain.x[0]
        self._shapes = [work.shape for work in earthworks(case, case.domain.x, (0.0, 0.0)) if work.shape]
        self._patches: list[Patch] = [*case.load, *case.displacement]
        top = min([0.0, *(shape.level for shape in self._shapes if not shape.dig)])
        tolerance = min(1e-4 * min(height, width), 0.02 * np.diff(self._levels).min())
        if case.mesh.graded:
            largest = np.maximum([max(width, height) / 6, height / 8], case.mesh.size or 0)
        else:
            largest = np.full(2, case.mesh.size or np.sqrt(width * height / 1600))
        self.x = Axis(*case.domain.x, tolerance, largest[0], _GROWTH)
        self.depth = Axis(top, height, tolerance, largest[1], _GROWTH)
        self.slopes = [slope for shape in self._shapes for slope in shape.slopes]
        self._require_structures()
        self._require_ground()
        self._require_slope_crossings()
        if case.mesh.graded:
            if case.analysis == "axisymmetric" and self.x.low > 0:  # Round a cavity, fields vary as 1 / r.
                self.x.refine(self.x.low / _CELLS_ACROSS, self.x.low)
            self._refine_earthworks()
            self._refine_patches()
            self._refine_structures()
            self._refine_drains()
            for axis in (self.x, self.depth):
                self._refine_beside_narrow_gaps(axis)

    def _require_structures(self) -> None:
        case = self._case
        for wall in case.wall:
            self.x.require(wall.x or 0.0, exact=True)
            self.depth.require(wall.top, wall.toe or 0.0, exact=True)
        for pile in getattr(case, "pile", ()):
            self.x.require(pile.diameter / 2, exact=True)
            self.depth.require(pile.top, pile.toe, exact=True)
        for slab in case.slab:
            self.x.require(*slab.x, exact=True)
        for item in (*case.slab, *case.strut, *case.anchor, *case.force, *self._patches):
            self.depth.require(getattr(item, "depth", None) or 0.0, exact=True)
        for strut in case.strut:
            if strut.to_wall and strut.fixed_depth is not None:
                self.depth.require(strut.fixed_depth, exact=True)

    def _require_ground(self) -> None:
        case = self._case
        self.depth.require(0.0, exact=True)
        for shape in self._shapes:
            self.depth.require(*(depth for _, depth in shape.left + shape.right))
            for side in (shape.left, shape.right):
                self.x.require(*([side[0][0]] if len(side) == 1 else []))
        self.depth.require(*self._levels, self._water_table)
        for region in (*self._patches, *case.pumping):
            self.x.require(*getattr(region, "x", None) or ())
            self.depth.require(*getattr(region, "depths", None) or ())
        for stage in case.stage:
            self.x.require(*(x for change in stage.change for x in change.x or ()))
            self.depth.require(stage.water_level or 0.0)

    def _require_slope_crossings(self) -> None:
        """Put a row of nodes wherever a slope crosses another slope or a required vertical."""
        verticals = self.x.required
        for (x0, upper), (x1, lower) in self.slopes:
            along = (verticals - x0) / (x1 - x0)
            self.depth.require(*(upper + (lower - upper) * along[(along > 0) & (along < 1)]))
        for first, second in combinations(self.slopes, 2):
            ends = np.array([max(first[0][1], second[0][1]), min(first[1][1], second[1][1])])
            above, below = slope_x(first, ends) - slope_x(second, ends)
            if ends[0] < ends[1] and above * below < -(self.x.tolerance**2):
                self.depth.require(ends[0] + (ends[1] - ends[0]) * above / (above - below))

    @property
    def _water_table(self) -> float:
        water = self._case.water
        if water is None or water.table is not None:
            return np.inf if water is None or water.table is None else water.table
        rows = water.profile or ()
        return next((upper[0] for upper, lower in pairwise(rows) if lower[1] > 0), rows[-1][0])

    def _size(self, extent: float) -> float:
        """Cell size near something of this extent."""
        return self._case.mesh.size or min(extent, self._height) / _CELLS_ACROSS

    def _corner(self, size: float, x: float, depth: float) -> None:
        if self.x.inside(x):
            self.x.refine(_CORNER * size, x, growth=_STEEP_GROWTH)
            self.depth.refine(_CORNER * size, depth, growth=_STEEP_GROWTH)

    def _refine_earthworks(self) -> None:
        for dig in (True, False):
            shapes = [shape for shape in self._shapes if shape.dig == dig]
            extent = max([abs(shape.level) for shape in shapes] + [self._height / 10])
            for shape in shapes:
                self._refine_shape(shape, extent, last=abs(shape.level) == max(abs(s.level) for s in shapes))

    def _refine_shape(self, shape: Shape, extent: float, last: bool) -> None:
        size = self._size(extent)
        for side, outward in ((shape.left, -1), (shape.right, 1)):
            (start, _), (end, _) = side[0], side[-1]
            # The side between two strips of one level is gone once both are made.
            beyond = np.array(start + outward * 2 * self.x.tolerance), np.array(shape.level * 0.99)
            lasting = not any(other.dig == shape.dig and other.holds(*beyond) for other in self._shapes)
            if self.x.inside(start) or self.x.inside(end):
                self.x.refine(size if lasting else 2 * size, min(start, end), max(start, end))
                self.depth.refine(size, min(shape.level, 0), max(shape.level, 0))
            if len(side) == 1 and last and lasting:
                self._corner(size, start, max(shape.level, 0))
        for (x0, upper), (x1, lower) in shape.slopes:
            # A slip surface runs from behind the crest to beyond the toe, in a band a few cells thick.
            batter = abs(x1 - x0) / (lower - upper)
            fine = self._case.mesh.size or size / 2
            self.x.refine(fine * np.clip(batter, 1, 3), min(x0, x1) - extent / 2, max(x0, x1) + extent / 2)
            self.depth.refine(fine / max(batter / 3, 1), upper, lower)
            self.depth.refine(fine, upper, max(lower, 0) + extent / 4)

    def _refine_patches(self) -> None:
        for patch in self._patches:
            if patch.side:
                size = self._size(np.ptp(patch.depths or (0, self._height)))
                for depth in filter(self.depth.inside, patch.depths or ()):
                    self.depth.refine(_CORNER * size, depth, growth=_STEEP_GROWTH)
                    self.x.refine(_CORNER * size, self.x.low if patch.side == "left" else self.x.high)
            elif patch.x and (edges := list(filter(self.x.inside, patch.x))):
                extent = min(patch.x[1] - patch.x[0], self._height)
                size, depth = self._size(extent), self._level_under(patch)
                rigid = getattr(patch, "rigid", True)  # A prescribed displacement is as rigid as a plate.
                self.depth.refine(size, depth, depth + extent / 2)
                for x in edges:
                    self.x.refine(size, x - extent / 2, x + extent / 2)
                    self._corner(size / 3 if rigid else 2 * size, x, depth)

    def _level_under(self, patch: Patch) -> float:
        """A load's depth: as given, or that of the ground under its middle when it comes on."""
        if patch.depth is not None:
            return patch.depth
        assert self._case.domain is not None and patch.x is not None
        stage = next((n for n, stage in enumerate(self._case.stage) if patch.name in stage.activate), -1)
        level = 0.0
        for work in earthworks(self._case, self._case.domain.x, (0.0, 0.0)):
            shape = work.shape
            if shape and work.stage <= stage and shape.left[0][0] < np.mean(patch.x) < shape.right[0][0]:
                level = max(level, shape.level) if shape.dig else min(level, shape.level)
        return level

    def _refine_structures(self) -> None:
        case = self._case
        for wall in case.wall:
            assert wall.x is not None and wall.toe is not None
            size = self._size((wall.toe - wall.top) * 0.6)
            self.x.refine(size, wall.x)
            self.depth.refine(size, wall.top, wall.toe)
            if self.depth.inside(wall.toe):
                self._corner(_TOE * size, wall.x, wall.toe)
        for slab in case.slab:
            size = self._size(slab.x[1] - slab.x[0])
            self.x.refine(size, *slab.x)
            for x in slab.x:
                self._corner(size, x, slab.depth)
        for pile in getattr(case, "pile", ()):
            radius = pile.diameter / 2
            self.x.refine(min(case.mesh.size or np.inf, radius / 4), radius)
            self.depth.refine(self._size((pile.toe - pile.top) / 3), pile.top, pile.toe)
            self.depth.refine(radius / 4, pile.toe, growth=_STEEP_GROWTH)
            self.depth.refine(radius, pile.top, growth=_STEEP_GROWTH)
        for pumping in case.pumping:
            for x in filter(self.x.inside, pumping.x or ()):
                self.x.refine(self._size(self._height) / 2, x)

    def _refine_drains(self) -> None:
        """Pore pressure falls to its drained value over a thin band at first, which needs thin cells."""
        case = self._case
        if case.water is None or not any(stage.duration for stage in case.stage):
            return
        # Pore pressure is linear in a cell, so it needs more cells over the depth than displacement does.
        self.depth.largest = max(self._height / _CELLS_IN_FLOW, case.mesh.size or 0)
        free = [layer.free_draining for layer in case.layer]
        buried = [self._levels[n + 1] for n, (upper, lower) in enumerate(pairwise(free)) if upper != lower]
        for pumping in case.pumping:
            named = [n for n, layer in enumerate(case.layer) if layer.name == pumping.layer]
            buried += pumping.depths or self._levels[named[0] : named[0] + 2].tolist()
        floors = [shape.level for shape in self._shapes if shape.dig]
        exposed = [max(self._water_table, 0.0), *([max(floors)] if floors else [])]
        exposed += [self._height] if case.boundary.bottom == "drained" else []
        faces = [(self.depth, at, _BURIED_FACE) for at in buried + floors]
        faces += [(self.depth, at, _OPEN_FACE) for at in exposed]
        sides = {"left": self.x.low, "right": self.x.high}
        open_sides = [x for key, x in sides.items() if getattr(case.boundary, key) == "drained"]
        faces += [(self.x, x, _OPEN_FACE) for x in open_sides]
        if open_sides and (self._width <= 2 * self._height or case.boundary.top == "impermeable"):
            # Much of the water leaves sideways.
            self.x.largest = max(self._width / _CELLS_IN_FLOW, case.mesh.size or 0)
        # Sizes are shares of those without drains, so a face far from the works gets larger cells.
        plain = [(axis, at, share * self._plain_size(axis, at)) for axis, at, share in faces]
        for axis, at, size in plain:
            axis.refine(size, at, growth=_STEEP_GROWTH)

    def _plain_size(self, axis: Axis, at: float) -> float:
        return min(float(axis.size_at(np.array(at), corners=False)), axis.high - axis.low)

    @staticmethod
    def _refine_beside_narrow_gaps(axis: Axis) -> None:
        for start, end in pairwise(axis.required):
            gap = end - start
            axis.refine(max(2 * gap, float(axis.size_at(np.array(start))) / 4), start, end, growth=1.0)


def slope_x(slope: Side, depth: Floats) -> Floats:
    """x on the line of a slope."""
    (x0, upper), (x1, lower) = slope
    return x0 + (x1 - x0) * (depth - upper) / (lower - upper)
