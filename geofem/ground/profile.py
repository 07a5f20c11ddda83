"""Level layers and pore water at rest, against depth. Units: m, kPa, s; compression is positive."""

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats, Ints
from geofem.case.model import Water
from geofem.case.schema import Case


def water_table(water: Water | None) -> float:
    """Depth of the water table; infinite in dry ground."""
    if water is None:
        return np.inf
    if water.table is not None:
        return water.table
    assert water.profile is not None
    wet = next((row for row, (_, pressure) in enumerate(water.profile) if pressure > 0), len(water.profile))
    return water.profile[wet - 1][0]


def pore_pressure(water: Water | None, depth: ArrayLike) -> Floats:
    """Pore pressure at rest: zero above the table, the measured profile below it, then hydrostatic."""
    depth = np.asarray(depth, dtype=float)
    if water is None:
        return np.zeros_like(depth)
    table = water_table(water)
    readings = [(table, 0.0), *(row for row in water.profile or () if row[0] > table)]
    if table < 0 < readings[min(1, len(readings) - 1)][0]:
        readings.insert(1, (0.0, -table * water.unit_weight))
    depths, pressures = np.transpose(readings)
    return np.interp(depth, depths, pressures) + water.unit_weight * np.maximum(depth - depths[-1], 0.0)


class Ground:
    """The one description of the ground that every analysis reads. Methods take any array of depths."""

    def __init__(self, case: Case) -> None:
        self.layers = case.layer
        self.water = case.water
        self._boundary = case.boundary
        self.thickness = np.array([layer.thickness for layer in case.layer], dtype=float)
        # Rounded, so that 1.2 + 1.2 + 2.4 is the same level as a wall toe typed as 4.8.
        self.levels = np.round(np.concatenate([[0.0], np.cumsum(self.thickness)]), 12)
        self.tops, self.bottoms = self.levels[:-1], self.levels[1:]
        self.depth = float(self.levels[-1])
        self.water_table = water_table(case.water)
        self.water_weight = case.water.unit_weight if case.water else 9.81

    def index(self, name: str) -> int:
        return [layer.name for layer in self.layers].index(name)

    def layer_at(self, depth: ArrayLike, *, above: bool = False) -> Ints:
        """Index of the layer at each depth. On a boundary: the lower layer, or the upper one if `above`."""
        found = np.searchsorted(self.bottoms, depth, side="left" if above else "right")
        return np.minimum(found, len(self.layers) - 1)

    def total_stress(self, depth: ArrayLike) -> Floats:
        """Total vertical stress, with any water standing on the ground. The last layer goes on downward."""
        weights = np.array([layer.unit_weight for layer in self.layers])
        at_tops = np.concatenate([[0.0], np.cumsum(weights * self.thickness)])
        index = self.layer_at(depth)
        standing = self.water_weight * max(-self.water_table, 0.0)
        return standing + at_tops[index] + weights[index] * (np.asarray(depth) - self.tops[index])

    def pore_pressure(self, depth: ArrayLike) -> Floats:
        return pore_pressure(self.water, depth)

    def effective_stress(self, depth: ArrayLike) -> Floats:
        return self.total_stress(depth) - self.pore_pressure(depth)

    def drains_freely(self, index: int) -> bool:
        """Whether the whole layer is free-draining or above the water table."""
        return self.layers[index].free_draining or bool(self.bottoms[index] <= self.water_table)

    def drained_faces(self, index: int) -> tuple[bool, bool]:
        """Whether the layer's top and bottom lie on a drained boundary or on soil that drains freely."""
        top = self._boundary.top == "drained" if index == 0 else self.drains_freely(index - 1)
        last = index == len(self.layers) - 1
        bottom = self._boundary.bottom == "drained" if last else self.drains_freely(index + 1)
        return bool(top or self.water_table > self.tops[index]), bottom

    def drainage_path(self, index: int) -> float:
        """The layer's thickness, halved if both faces drain, unless its Z unit states the path."""
        z = self.layers[index].z
        if z is not None and z.drainage_path is not None:
            return z.drainage_path
        return float(self.thickness[index]) / (2 if all(self.drained_faces(index)) else 1)
