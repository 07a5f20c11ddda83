"""The pore pressure field of one stage: its unknowns, where it is prescribed, and its matrices.

Flow is driven by the excess over the pressure at rest, so that a measured profile is in balance. Soil above
the water table has no excess. Free-draining soil is in steady seepage at all times and carries no suction.
"""

from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from geofem._arrays import Bools, Floats, Ints
from geofem.case.actions import Pumping
from geofem.fem.section.assembly import Block, assemble, gather
from geofem.fem.section.layout import Layout
from geofem.fem.section.topology import TOLERANCE, within
from geofem.fem.sparse_solver import Factorisation

_SAND_PERMEABILITY = 1e-5


class WaterField:
    """`unknowns` numbers (cell, corner). Structures split it, as does the edge of free-draining soil.

    Arrays named for a pressure hold NaN where nothing is prescribed.
    """

    @classmethod
    def of(cls, layout: Layout, permeability: Floats) -> Self:
        """`permeability` is (soil, 2), horizontal and vertical; 0 where a free-draining soil gives none."""
        free_draining = np.array([soil.free_draining for soil in layout.model.case.soils])[layout.soil]
        water = cls(layout, permeability, free_draining)
        # Soil that has nowhere to drain to must account for its water, as a clay does.
        sealed = water._sealed()
        return cls(layout, permeability, free_draining & ~sealed) if sealed.any() else water

    def __init__(self, layout: Layout, permeability: Floats, free_draining: Bools) -> None:
        self.layout = layout
        model, faces = layout.model, layout.model.faces
        self.saturated = layout.filled & (-model.mesh.centres[:, 1] > model.water_table)
        self.consolidating = self.saturated & ~free_draining
        self._permeability = np.where(permeability > 0, permeability, _SAND_PERMEABILITY)[layout.soil]

        kind = layout.filled.astype(int) + self.saturated + self.consolidating
        alike = kind[faces.cell] == kind[faces.cell[faces.twin]]
        self.joined = alike & ~layout.covered
        self.unknowns = faces.numbering(self.joined, model.mesh.corners)
        self.size = int(self.unknowns.max()) + 1
        self.on_face = self.unknowns[faces.cell[:, None], faces.local[:, ::2]]
        self._points = np.empty((self.size, 2))
        self._points[self.unknowns] = model.cells.nodes[:, : model.mesh.corners]
        self._rest = model.rest_pressure(self._points)
        self.undrained = self._marked(self.consolidating)

    def _marked(self, cells: Bools) -> Bools:
        marked = np.zeros(self.size, bool)
        marked[self.unknowns[cells]] = True
        return marked

    def nodal(self, corner_values: Floats, preferred: Bools | None = None) -> Floats:
        """The mean over the cells at each unknown; over the `preferred` cells, where there are any."""
        weights = np.ones(corner_values.shape) * (1 if preferred is None else 1e-12 + preferred[:, None])
        return gather(self.size, self.unknowns, corner_values * weights) / gather(
            self.size, self.unknowns, weights
        )

    def matrix(self, cells: Ints, values: Floats) -> sparse.csr_array:
        return assemble((self.size, self.size), [Block(self.unknowns[cells], self.unknowns[cells], values)])

    @cached_property
    def conductance(self) -> sparse.csr_array:
        """H, over all saturated soil."""
        model, cells = self.layout.model, np.flatnonzero(self.saturated)
        conductivity = self._permeability[cells] / (model.water_weight or 1.0)
        return self.matrix(cells, model.cells.conductance(cells, conductivity))

    @cached_property
    def free_water(self) -> Floats:
        """The excess pressure of whatever water would stand at each unknown if its soil were dug."""
        head = np.maximum(-self._points[:, 1] - self.layout.pit_level, 0.0)
        return self.layout.model.water_weight * head - self._rest

    @cached_property
    def sudden(self) -> Floats:
        """Pressures prescribed with no time for flow: those of all soil that does not consolidate."""
        return np.where(self.undrained, np.nan, np.maximum(self._steady(self._sources), -self._rest))

    @cached_property
    def _sources(self) -> Floats:
        """The pressures that drive the seepage in free-draining soil, and 0 in all other soil."""
        pressure = self._boundary_pressure(np.zeros(self.size), ~self.saturated)
        far = self.on_face[self._far_sides()]
        pressure[far] = np.where(np.isnan(pressure[far]), 0.0, pressure[far])
        return np.where(self._marked(self.saturated & ~self.consolidating), pressure, 0.0)

    def _sealed(self) -> Bools:
        """Free-draining cells that a structure cuts off from every source of water."""
        if not self.layout.covered.any():
            return np.zeros_like(self.saturated)
        walled = self._bodies[self.on_face[self.layout.covered]]
        cut_off = np.setdiff1d(walled, self._bodies[~np.isnan(self._sources)])
        return np.isin(self._bodies[self.unknowns[:, 0]], cut_off)

    @cached_property
    def draining(self) -> Floats:
        """Pressures prescribed while water flows."""
        return np.where(
            self.undrained, self._boundary_pressure(self.sudden, ~self.consolidating), self.sudden
        )

    @cached_property
    def steady(self) -> Floats:
        return self._steady(self.draining)

    def _boundary_pressure(self, beyond: Floats, drains: Bools) -> Floats:
        """Pressures on open faces, at wells, and on faces against the cells `drains`, which hold `beyond`."""
        layout, case, faces = self.layout, self.layout.model.case, self.layout.model.faces
        pressure = np.full(self.size, np.nan)
        bare = layout.solid & ~layout.covered
        for side, on_side in faces.sides.items():
            if getattr(case.boundary, side) == "drained":
                open_ground = layout.surface & ~faces.across(layout.dug) if side == "top" else on_side
                pressure[self.on_face[bare & open_ground]] = 0.0
        against = bare & faces.across(drains & layout.filled) & ~drains[faces.cell]
        pressure[self.on_face[against]] = beyond[self.on_face[faces.twin[against], ::-1]]
        pumped = np.full(self.size, np.nan)
        for pumping in layout.active(case.pumping):
            pumped = np.fmin(pumped, self._pumped(pumping))
        pressure = np.where(np.isnan(pumped), pressure, pumped)
        exposed = self.on_face[bare & faces.across(layout.dug)]
        pressure[exposed] = self.free_water[exposed]
        return pressure

    def _pumped(self, pumping: Pumping) -> Floats:
        model, (x, y) = self.layout.model, self._points.T
        if pumping.water_level is not None:
            excess = model.water_weight * (-y - pumping.water_level) - self._rest
        else:
            profile = pumping.drawdown_profile or ((0.0, pumping.drawdown or 0.0),)
            excess = -model.water_weight * np.interp(x, *np.transpose(profile))
        inside = self._marked(pumped_cells(self.layout, pumping))
        return np.where(inside, np.maximum(excess, -self._rest), np.nan)

    def _far_sides(self) -> Bools:
        """Faces from which free-draining soil is fed.

        A side that a pit or a well field reaches more than the other is a plane of symmetry. Soil that a dig
        bares from side to side drains into it instead.
        """
        layout, model, faces = self.layout, self.layout.model, self.layout.model.faces
        sides = [faces.sides["left"], faces.sides["right"]]
        dug = [faces.length[side & (layout.dug & (model.soils[0] >= 0))[faces.cell]].sum() for side in sides]
        near = np.greater(dug, np.add(dug[::-1], TOLERANCE)) | [model.axisymmetric, False]
        for pumping in layout.active(model.case.pumping):
            reached = np.array([pumped_cells(layout, pumping)[faces.cell[side]].any() for side in sides])
            near |= reached & ~reached[::-1]
        far = np.any(np.array(sides)[~near], axis=0) & layout.solid & ~layout.covered
        bared = self.on_face[layout.solid & faces.across(layout.dug) & ~layout.covered]
        bared = bared[np.isin(bared, self.on_face[far])]
        return far & ~np.isin(self._bodies[self.on_face[:, 0]], self._bodies[bared])

    @cached_property
    def _bodies(self) -> Ints:
        """A number at each unknown, shared by those that water can pass between."""
        return connected_components(self.conductance, directed=False)[1]

    def _steady(self, prescribed: Floats) -> Floats:
        """Steady seepage between prescribed pressures. Soil cut off from them keeps its rest value."""
        known, pressure = ~np.isnan(prescribed), np.nan_to_num(prescribed)
        if not pressure.any():
            return pressure
        free = np.flatnonzero(~known & np.isin(self._bodies, self._bodies[known]))
        if len(free):
            rows = self.conductance[free]
            pressure[free] = Factorisation().factorise(rows[:, free]).solve(-(rows @ pressure))
        return pressure


def pumped_cells(layout: Layout, pumping: Pumping) -> Bools:
    model = layout.model
    x, y = model.mesh.centres.T
    inside = layout.filled & within(x, pumping.x) & within(-y, pumping.depths) & (-y > model.water_table)
    if pumping.layer is not None:
        inside &= model.mesh.layer == [layer.name for layer in model.case.layer].index(pumping.layer)
    return inside
