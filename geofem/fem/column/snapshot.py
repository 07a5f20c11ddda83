"""The column at one time, read at any depth."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Bools, Floats
from geofem.case.stages import Stage
from geofem.fem.column.flow import Consolidation, State
from geofem.fem.column.works import total_stress_at_rest
from geofem.fem.column.zones import Stack
from geofem.ground.profile import Ground


class Profile(NamedTuple):
    """Values at some depths, in m and kPa. They mean nothing where `present` is false: there is no soil."""

    present: Bools
    settlement: Floats
    pore_pressure: Floats
    excess_pore_pressure: Floats
    stress_increase: Floats
    effective_stress: Floats


@dataclass(frozen=True)
class Snapshot:
    """`elapsed` counts from the stage's start and `time` from that of the analysis, both in s.

    `settlement` is that of the faces, `stack.edges`, since the last reset or since a fill was placed.
    """

    stage: Stage
    elapsed: float
    time: float
    settlement: Floats
    state: State
    system: Consolidation
    ground: Ground

    @property
    def stack(self) -> Stack:
        return self.system.stack

    def at(self, depth: ArrayLike) -> Profile:
        depth = np.asarray(depth, dtype=float)
        stack, ground = self.stack, self.ground
        points, pressures = np.empty((2, 2 * len(stack.centres) + 1))
        points[::2], points[1::2] = stack.edges, stack.centres
        pressures[::2], pressures[1::2] = self.face_pressure(), self.state.pressure
        excess = np.interp(depth, points, pressures)
        # Interpolate only what the weight of the soil leaves over: that is level up to the outer faces.
        weight = np.concatenate([[0.0], np.cumsum(stack.unit_weight * stack.thickness)])
        surcharge = total_stress_at_rest(stack, ground) + self.state.stress - (weight[:-1] + weight[1:]) / 2
        total = np.interp(depth, stack.centres, surcharge) + np.interp(depth, stack.edges, weight)
        water_at_rest = ground.pore_pressure(depth)
        increase = total - np.where(depth < 0, water_at_rest, ground.total_stress(depth))
        pressure = water_at_rest + excess
        present = np.abs(depth - np.clip(depth, stack.edges[0], stack.edges[-1])) <= 1e-9 * ground.depth
        settlement = np.interp(depth, stack.edges, self.settlement)
        return Profile(present, settlement, pressure, excess, increase.round(9), (total - pressure).round(9))

    def face_pressure(self) -> Floats:
        """Excess pore pressure on the faces, from the continuity of flow."""
        system, cells = self.system, self.state.pressure
        half = system.resistance(system.permeability_share(self.state))
        across = half[:-1] + half[1:]
        # Between two held cells nothing flows, and the pressure follows the line through their centres.
        by_distance = self.stack.thickness[:-1] / (2 * np.diff(self.stack.centres))
        toward_lower = np.divide(half[:-1], across, out=by_distance, where=across > 0)
        top = self.state.top_pressure if system.outlets.top and half[0] else cells[0]
        bottom = 0.0 if system.outlets.bottom and half[-1] else cells[-1]
        return np.concatenate([[top], cells[:-1] + toward_lower * np.diff(cells), [bottom]])

    def degrees(self) -> tuple[float | None, float | None]:
        """The degree of consolidation by settlement and by pressure, of the soil that does not drain freely.

        They are the settlement without creep, and the mean gain of effective stress, each over the value that
        it will reach under the actions at the end of this stage. None where that value is zero.
        """
        stack, state, end = self.stack, self.state, self.system.end
        final = end.stress - self.system.steady_pressure(state, end)
        thickness = stack.thickness * ~stack.free

        def share(now: Floats, in_the_end: Floats, noise: float) -> float | None:
            whole = thickness @ in_the_end
            return float(thickness @ now / whole) if abs(whole) > noise * thickness.sum() else None

        return (
            share(state.primary, stack.primary(final, state.largest), 1e-12),
            share(state.effective - stack.origin, final - stack.origin, 1e-8),
        )
