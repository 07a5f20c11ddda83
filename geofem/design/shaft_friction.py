"""Zeevaert's recurrences for the friction on a shaft that slips along its whole length.

What the pile takes from the soil, the soil no longer carries: stress = stress without the pile - drag / area.
The drag at a depth is the net downward force that the soil above has put on the pile, so negative friction
adds to it and positive friction takes from it. Units: any consistent set. Compression is positive.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from geofem._arrays import Floats
from geofem.ground.shaft import ShaftLimits


class PileFails(Exception):
    """The pile plunges or pulls out. The message gives the load and the resistance in kN."""


@dataclass(frozen=True)
class Shaft:
    """`depth`, `area` (which may be infinite) and `stress` without the pile at nodes; `limits` for steps."""

    depth: Floats
    area: Floats
    stress: Floats
    limits: ShaftLimits

    def stress_with(self, drag: Floats) -> Floats:
        return self.stress - drag / self.area

    def negative_friction(self, start_stress: float | None = None) -> Floats:
        """Accumulated from the head down (equation 148)."""
        return self._march(1, self.limits.drag_cap, 0.0, start_stress)

    def positive_friction(self, start: float = 0.0, start_stress: float | None = None) -> Floats:
        """Accumulated from `start` at the head down, with the smaller of 154 and 157 in each step."""
        return -self._march(-1, self.limits.cap, -start, start_stress)

    def negative_friction_from_toe(self, at_toe: float, start_stress: float | None = None) -> Floats:
        """Marched upward from its value at the toe (193). Values below zero lie above where it starts."""
        upward = self._reversed()
        return upward._march(-1, upward.limits.drag_cap, at_toe, start_stress)[::-1]

    def supported_drag(self, at_toe: float) -> Floats:
        """The drag at each depth that positive friction below it brings down to `at_toe`."""
        upward = self._reversed()
        return upward._march(1, upward.limits.cap, at_toe, None)[::-1]

    def capacity(self) -> float:
        """Positive friction under the stresses as they are, with none of the pile's own (159)."""
        return float(replace(self, area=np.full_like(self.area, np.inf)).positive_friction()[-1])

    def below(self, depth: float) -> "Shaft":
        """The part from `depth` down."""
        first = min(int(np.searchsorted(self.depth, depth, side="right")), len(self.depth) - 1)
        nodes = np.concatenate([[depth], self.depth[first:]])
        with np.errstate(divide="ignore"):
            area = 1 / np.interp(nodes, self.depth, 1 / self.area)
        limits = ShaftLimits(*(values[first - 1 :] for values in self.limits))
        return Shaft(nodes, area, np.interp(nodes, self.depth, self.stress), limits)

    def _reversed(self) -> "Shaft":
        limits = ShaftLimits(*(values[::-1] for values in self.limits))
        return Shaft(self.depth[::-1], self.area[::-1], self.stress[::-1], limits)

    def _march(self, sign: int, caps: Floats, drag: float, stress: float | None) -> Floats:
        """The trapezoidal rule, node after node. The force is carried on, since the area may change."""
        if stress is None:
            stress = float(self.stress[0] - drag / self.area[0])
        steps = np.column_stack(
            [np.abs(np.diff(self.depth)), self.limits.grip, caps, self.area[1:], self.stress[1:]]
        )
        drags = [drag]
        for length, grip, cap, area, free in steps.tolist():
            gain = cap * length
            if math.isfinite(grip) and (feedback := 1 + sign * grip * length / 2 / area) > 0:
                gain = min(gain, grip * length / 2 * max(stress + free - drag / area, 0.0) / feedback)
            if math.isinf(gain):
                raise ValueError("the step is too long for the tributary area. Subdivide it.")
            drag += sign * gain
            stress = free - drag / area
            drags.append(drag)
        return np.array(drags)


class Sinking(NamedTuple):
    """The drag at the shaft's nodes, and the depth and size of its peak."""

    drag: Floats
    neutral_depth: float
    downdrag: float


def in_sinking_ground(shaft: Shaft, head_load: float, toe_capacity: float) -> Sinking:
    """Negative friction above the neutral point and positive friction below it (178 to 184)."""
    _require_support(shaft, head_load, toe_capacity)
    hanging = shaft.negative_friction()
    _require_anchorage(head_load, hanging[-1])
    supported = shaft.supported_drag(toe_capacity - head_load)
    neutral = first_crossing(shaft.depth, hanging - supported)
    drag = np.where(shaft.depth <= neutral, hanging, supported)
    return Sinking(drag, neutral, float(np.interp(neutral, shaft.depth, hanging)))


def under_slab(shaft: Shaft, load: float, toe_capacity: float) -> Floats:
    """The axial force in a pile of an endless group whose slab carries `load` on each bay (185 to 188).

    The pile works at its capacity, and the soil takes the rest. A pile that can bear it all stands clear of
    the sinking ground instead. The shaft's stress is that without the slab.
    """

    def friction(on_soil: float) -> Floats:
        return replace(shaft, stress=shaft.stress + on_soil / shaft.area).positive_friction()

    def surplus(on_soil: float) -> float:
        return float(on_soil + friction(on_soil)[-1] + toe_capacity - load)

    if surplus(0.0) >= 0:
        return load + in_sinking_ground(shaft, load, toe_capacity).drag
    on_soil = brentq(surplus, 0.0, load)
    return np.asarray(load - on_soil - friction(on_soil))


class Heaving(NamedTuple):
    """The pile holds the soil down above `upper` (z1), and is anchored below `lower` (z2).

    `drag` and the soil's `stress` are at the shaft's nodes. `tension` acts between the two depths.
    """

    drag: Floats
    stress: Floats
    upper: float
    lower: float
    tension: float


def in_heaving_ground(
    shaft: Shaft, original: Floats, head_load: float = 0.0, toe_capacity: float = 0.0
) -> Heaving:
    """A pile driven before a dig took the stress from `original` to that of the shaft (190 to 193).

    The pile restores the original stress between its two zones of friction. If it is too short for that, the
    zones meet, and some relief passes the depth where they do.
    """
    _require_support(shaft, head_load, toe_capacity)
    depth, relief, lifting = shaft.depth, original - shaft.stress, shaft.positive_friction()
    held = shaft.stress_with(-lifting)
    upper = first_crossing(depth, held - original)
    unloaded = first_crossing(depth, lifting - head_load)
    if head_load > 0 and unloaded >= upper:
        drag = -np.minimum(lifting, head_load)
        return Heaving(drag, shaft.stress_with(drag), unloaded, float(depth[-1]), 0.0)

    def anchor(top: float) -> tuple[Shaft, Floats, float]:
        passing = np.interp(top, depth, original - held) / max(np.interp(top, depth, relief), 1e-12)
        zone = replace(shaft, stress=original - np.clip(passing, 0.0, 1.0) * relief)
        tension = float(np.interp(top, depth, lifting)) - head_load
        return zone, zone.negative_friction_from_toe(tension), tension

    def shortfall(top: float) -> float:
        return float(np.interp(top, depth, anchor(top)[1]))

    if too_short := shortfall(upper) > 0:
        _require_anchorage(head_load, shaft.negative_friction()[-1])
        upper = brentq(shortfall, depth[0], upper) if shortfall(depth[0]) < 0 else depth[0]
    zone, anchoring, tension = anchor(upper)
    lower = upper if too_short else max(first_crossing(depth, anchoring), upper)
    anchoring = np.where(depth > lower, anchoring, 0.0)
    above = depth <= upper
    drag = np.where(above, -lifting, anchoring - tension - head_load)
    return Heaving(drag, np.where(above, held, zone.stress_with(anchoring)), float(upper), lower, tension)


def elongation(
    tension: float, length: float, EA: float, soil_stiffness: float, *, published: bool = False
) -> tuple[float, float]:
    """The stretch of the pile between z1 and z2, and the share of the tension that the soil takes (195, 196).

    `soil_stiffness` is the tributary area over the compressibility in rebound. The published share leaves the
    soil's own stiffness out of the total.
    """
    share = tension * soil_stiffness / (EA if published else EA + soil_stiffness)
    return (tension - share) * length / EA, share


def first_crossing(depth: Floats, values: Floats) -> float:
    """The first depth at which `values` reach zero from below; the last depth if they never do."""
    if not (values >= 0).any():
        return float(depth[-1])
    index = int(np.argmax(values >= 0))
    pair = slice(max(index - 1, 0), index + 1)
    return float(np.interp(0.0, values[pair], depth[pair]))


def _require_support(shaft: Shaft, head_load: float, toe_capacity: float) -> None:
    capacity = shaft.positive_friction()[-1] + toe_capacity
    if head_load > capacity:
        raise PileFails(f"the pile plunges: it carries {head_load:.4g} kN and can bear {capacity:.4g} kN.")


def _require_anchorage(head_load: float, friction: float) -> None:
    if -head_load > friction:
        raise PileFails(f"the pile pulls out: {-head_load:.4g} kN lifts it and {friction:.4g} kN holds it.")
