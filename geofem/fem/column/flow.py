"""One stage of the column: its backward Euler step, of real or complex length.

The water expelled from a cell, strain - storage * u, grows by what leaves through its faces and to drains.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError
from geofem.case.stages import Stage
from geofem.fem import stepping
from geofem.fem.column import ladder
from geofem.fem.column.ladder import Array
from geofem.fem.column.works import Actions
from geofem.fem.column.zones import Stack
from geofem.ground.compression import LEAST_STRESS
from geofem.materials.creep import KelvinChain

_MOST_ITERATIONS = 40
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Creep:
    """Creep strain in each cell, and the delayed stresses of each zone's units."""

    strain: Floats
    delayed: Sequence[Floats]


@dataclass(frozen=True)
class State:
    """Changes from rest. `stress` is total; `largest` is the greatest change of effective stress so far."""

    stress: Floats
    pressure: Floats
    top_pressure: float
    primary: Floats
    largest: Floats
    creep: Creep
    uncoupled: Creep
    expelled: Floats

    @property
    def effective(self) -> Floats:
        return self.stress - self.pressure

    @property
    def strain(self) -> Floats:
        return self.primary + self.creep.strain + self.uncoupled.strain


@dataclass(frozen=True)
class Outlets:
    """`drains` is 8 / (mu D^2) in each cell, in 1/m2: zero where no drain reaches."""

    top: bool
    bottom: bool
    drains: Floats


class _CreepSteps:
    """Several steps from one state, a row for each. Each ends at the strain `base + compliance * stress`."""

    def __init__(self, stack: Stack, chains: Sequence[KelvinChain], start: Creep, h: Array) -> None:
        self.start, self.cells = start, stack.cells
        self.shares = [chain.catch_up(h) if len(chain) else None for chain in chains]  # type: ignore[arg-type]
        self.compliance: Array | float = 0.0
        self.base: Array = start.strain
        if any(share is not None for share in self.shares):
            compliance, lag = np.zeros((2, len(h), len(stack.centres)), dtype=h.dtype)
            for cells, chain, share, delayed in zip(
                self.cells, chains, self.shares, start.delayed, strict=True
            ):
                if share is not None:
                    weights = share * chain.compliances
                    compliance[:, cells], lag[:, cells] = (
                        weights.sum(axis=1, keepdims=True),
                        weights @ delayed,
                    )
            self.compliance, self.base = stack.softness * compliance, start.strain - stack.softness * lag

    def strain(self, stress: Array) -> Array:
        return self.base + self.compliance * stress

    def combined(self, stress: Array, weights: Array, goes_on: bool) -> Creep:
        """The weighted sum of the steps. The delayed stresses are needed only if the solution `goes_on`."""
        delayed = list(self.start.delayed) if goes_on else []
        for zone, share in enumerate(self.shares if goes_on else ()):
            if share is not None:
                weighted = share.T * weights
                kept = 1 - weighted.real.sum(axis=1, keepdims=True)
                delayed[zone] = kept * delayed[zone] + (weighted @ stress[:, self.cells[zone]]).real
        return Creep((weights @ self.strain(stress)).real, delayed)


class Consolidation:
    """The stage that takes the column from the actions `start` to `end`. A sudden stage lasts from 0 to 1."""

    def __init__(
        self, stack: Stack, stage: Stage, start: Actions, end: Actions, outlets: Outlets, state: State
    ) -> None:
        self.stack, self.stage, self.start, self.end, self.outlets = stack, stage, start, end, outlets
        self.held = stack.free if stage.response == "undrained" else end.held
        self.sealed = not (outlets.top or outlets.bottom or end.held.any() or outlets.drains.any())
        self._chains = [zone.creep for zone in stack.zones]
        self._uncoupled = [zone.uncoupled for zone in stack.zones]
        # Zeevaert's Z unit feels at once the effective stress that the actions will bring in the end.
        self.drive = [0.0 * end.stress] * 2
        if any(map(len, self._uncoupled)):
            self.drive = [side.stress - self.steady_pressure(state, side) for side in (start, end)]

    def step(self, state: State, time: float, h: float) -> State:
        self.require_contact(state)
        return self._steps(state, np.array([[time]]), np.array([[h]]), np.ones(1), goes_on=True)

    def jump(self, state: State, time: float, goes_on: bool) -> State:
        """The state at any time of a linear stage, straight from the state at its start."""
        h, weights = stepping.contour(time)
        return self._steps(state, h[:, None], h[:, None], weights, goes_on)

    def extrapolate(self, start: State, reached: State, factor: float) -> State:
        def further(before: Floats, after: Floats) -> Floats:
            return before + factor * (after - before)

        def creep(before: Creep, after: Creep) -> Creep:
            return Creep(
                further(before.strain, after.strain), list(map(further, before.delayed, after.delayed))
            )

        return replace(
            reached,
            creep=creep(start.creep, reached.creep),
            uncoupled=creep(start.uncoupled, reached.uncoupled),
            expelled=further(start.expelled, reached.expelled),
        )

    def require_contact(self, state: State) -> None:
        """Soil on an e-log p curve has no answer once its grains part."""
        stack = self.stack
        stress = np.where(stack.mv == 0, stack.rest + state.effective, np.inf)
        if stress.min() < -LEAST_STRESS:
            where = f"the effective stress at {stack.centres[stress.argmin()]:.3g} m falls below zero"
            raise AnalysisError(self.stage.name, f"{where}, so water or a load lifts the soil.")

    def resistance(self, share: Floats) -> Floats:
        """Of half of each cell, at this share of its permeability. It is zero where the pressure is held."""
        conductivity = np.where(self.end.held, 1.0, self.stack.conductivity * share)
        return ~self.end.held * self.stack.thickness / (2 * conductivity)

    def permeability_share(self, state: State) -> Floats:
        return self.stack.permeability_share(state.primary + state.creep.strain)

    def steady_pressure(self, state: State, actions: Actions) -> Floats:
        """The excess pore pressure that remains in the end, at the permeability of `state`."""
        if self.sealed:
            return np.zeros_like(actions.pressure)
        zero, share = np.zeros_like(actions.pressure), self.permeability_share(state)
        return self._pressure(zero, zero, 1.0, share, (self.end.held, actions.pressure, actions.top_pressure))

    def quickest_cell(self, state: State) -> float:
        """The shortest time in which a cell drains or a creep unit relaxes."""
        capacity = self.stack.thickness * self.stack.tangent(state.effective, state.largest)
        draining = (capacity * self.resistance(self.permeability_share(state)))[~self.end.held]
        relaxing = [chain.times for chain in (*self._chains, *self._uncoupled)]
        return float(np.concatenate([draining, *relaxing]).min(initial=np.inf))

    def _steps(self, state: State, time: Array, h: Array, weights: Array, goes_on: bool) -> State:
        stack, start, end = self.stack, self.start, self.end
        share = time / (self.stage.duration or 1.0)
        stress = start.stress + share * (end.stress - start.stress)
        top = start.top_pressure + share * (end.top_pressure - start.top_pressure)
        held = self.held, start.pressure + share * (end.pressure - start.pressure), top
        creep_time = h if self.stage.duration else 0 * h
        creep = _CreepSteps(stack, self._chains, state.creep, creep_time)
        storing = 0.0 if self.stage.response == "drained" else stack.thickness
        flow_time = 1.0 if self.stage.response == "drained" else creep_time

        def solve(intercept: Floats, mv: Floats, permeability: Floats) -> Array:
            """The pressure if the primary strain is intercept + mv * effective stress."""
            compliance = mv + creep.compliance
            surplus = intercept + creep.base + compliance * stress - state.expelled
            capacity = storing * (compliance + stack.storage)
            return self._pressure(capacity, storing * surplus, flow_time, permeability, held)

        if stack.linear:
            pressures = solve(-stack.mv * stack.origin, stack.mv, np.ones(1))
        else:
            guess = np.where(self.held, (stress - held[1])[0], state.effective)
            pressures = self._iterate(solve, creep, stress, guess, state.largest)
        total, pressure = (weights @ stress).real, (weights @ pressures).real
        largest = np.maximum(state.largest, total - pressure)
        primary = stack.primary(total - pressure, largest)
        crept = creep.combined(stress - pressures, weights, goes_on)
        uncoupled = state.uncoupled
        if any(map(len, self._uncoupled)):
            drive = self.drive[0] + share * (self.drive[1] - self.drive[0])
            steps = _CreepSteps(stack, self._uncoupled, uncoupled, creep_time)
            uncoupled = steps.combined(drive, weights, goes_on)
        expelled = primary + crept.strain - stack.storage * pressure
        return State(
            total, pressure, (weights @ top).real.item(), primary, largest, crept, uncoupled, expelled
        )

    def _iterate(
        self, solve: Any, creep: _CreepSteps, total: Array, stress: Floats, largest: Floats
    ) -> Array:
        """Newton's method on the strain, with the permeability of the last iterate."""
        stack = self.stack
        curved = np.where(stack.mv == 0, stack.rest, -np.inf)
        primary = stack.primary(stress, largest)
        permeability = stack.permeability_share(primary + np.ravel(creep.strain(stress)))
        for _ in range(_MOST_ITERATIONS):
            mv = stack.tangent(stress, largest)
            pressure = solve(primary - mv * stress, mv, permeability)
            reached = (total - pressure)[0]
            predicted = primary + mv * (reached - stress)
            # The tangent of a logarithm overshoots in unloading, and that of the virgin line past a reversal.
            lowest = np.where(curved + stress > LEAST_STRESS, 0.1 * (curved + stress) - stack.rest, -np.inf)
            stress = np.maximum(reached, np.where(self.held, -np.inf, lowest))
            primary, before = stack.primary(stress, largest), permeability
            permeability = stack.permeability_share(primary + np.ravel(creep.strain(stress)))
            balanced = np.abs(primary - predicted).max() <= 0.1 * _TOLERANCE * np.abs(primary).max() + 1e-13
            if balanced and np.abs(permeability / before - 1).max() < 10 * _TOLERANCE:
                return pressure
        raise stepping.NotConverged("the pore pressure did not converge")

    def _pressure(
        self, capacity: Array, source: Array, h: Array | float, share: Floats, held: tuple[Array, Array, Any]
    ) -> Array:
        """Solve capacity u + h outflow(u) = source. `held` is the held cells, their values and the top's."""
        fixed, values, top = held
        half = self.resistance(share)
        across = np.concatenate([half[:1], half[:-1] + half[1:], half[-1:]])
        conductance = np.divide(1.0, across, out=np.zeros_like(across), where=across > 0)
        to_top = self.outlets.drains * self.stack.horizontal_conductivity * share * self.stack.thickness
        to_top[0] += conductance[0] * self.outlets.top
        outward = to_top.copy()
        outward[-1] += conductance[-1] * self.outlets.bottom
        conductance[[0, -1]] = 0.0
        shunt = np.where(fixed, 1.0, capacity + h * outward)
        source = np.where(fixed, values, source + h * top * to_top)
        up, down = h * (conductance[:-1] * ~fixed), h * (conductance[1:] * ~fixed)
        return ladder.solve(*np.broadcast_arrays(shunt, up, down, source))
