"""Results at the points that the user names."""

from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.fem.section.cells import shape_functions
from geofem.fem.section.model import Model
from geofem.fem.section.state import State


class Probes:
    """On the edge between cells a probe reads those below it, and the mean of those side by side."""

    def __init__(self, model: Model) -> None:
        self.model, probes = model, model.case.probe
        self.names = [probe.name for probe in probes]
        self.points = np.array([[probe.x, -probe.depth] for probe in probes], dtype=float).reshape(-1, 2)
        self._which, self._cells, local = model.cells.locate(self.points)
        outside = [name for index, name in enumerate(self.names) if index not in self._which]
        if outside:
            fix = "Move it into the ground or a fill."
            raise CaseError(Fault(f'probe["{name}"]', "it lies outside the model", fix) for name in outside)
        self._shape = shape_functions(model.cells.element, local)[0]
        self._corner_shape = shape_functions(model.cells.pressure_element, local)[0]
        self._recovery = model.cells.recovery(local)
        self._below = model.mesh.centres[self._cells, 1] < self.points[self._which, 1]

    def read(self, state: State, stress_change: Floats) -> dict[str, Any]:
        """The columns of probes.csv, masked where there is no soil. `stress_change` is effective."""
        cells, count = self._cells, len(self.names)
        weights = state.layout.filled[cells] * np.where(self._below, 1.0, 1e-12)
        total = np.bincount(self._which, weights, count)

        def mean(values: Floats) -> Any:
            summed = np.bincount(self._which, weights * values, count)
            return np.ma.array(summed / np.where(total > 0, total, 1.0) + 0.0, mask=total == 0)

        nodal = state.displacement[self.model.unknowns[cells]].reshape(*self._shape.shape, 2)
        ux, uy = np.einsum("pn,pni->ip", self._shape, nodal)
        excess = mean((self._corner_shape * state.pressure[state.water.unknowns[cells]]).sum(axis=1))
        horizontal, vertical = np.einsum("pq,pqi->ip", self._recovery, stress_change[cells, :, :2])
        return {
            "probe": np.array(self.names, dtype=str),
            "settlement_m": mean(-uy),
            "ux_m": mean(ux),
            "pore_pressure_kPa": excess + self.model.rest_pressure(self.points),
            "excess_pore_pressure_kPa": excess,
            "vertical_stress_increase_kPa": excess - mean(vertical),
            "horizontal_stress_increase_kPa": excess - mean(horizontal),
        }
