"""The soil round the pile during one stage: a consolidating column, or a given movement. Units: m, kPa, s."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from geofem._arrays import Floats
from geofem.case.soil import Soil
from geofem.fem.column.flow import Consolidation, State
from geofem.ground.profile import Ground
from geofem.ground.properties import youngs_modulus


class Body(NamedTuple):
    """Cells of one soil that begins at `top`. `shear` gives its shear modulus at some depths."""

    soil: Soil
    top: float
    edges: Floats
    shear: Callable[[Floats], Floats]


class Tangent(NamedTuple):
    """How one step answers a small change ds of total stress, in each cell.

    The cell shortens by softness (ds - du), and du = loading ds + above du_above + below du_below.
    """

    softness: Floats
    loading: Floats
    above: Floats
    below: Floats


class Surroundings(Protocol):
    """Time counts from the stage's start, and so does settlement. `edges` run down to the base."""

    edges: Floats
    bodies: Sequence[Body]

    def step(self, state: Any, time: float, h: float, from_pile: Floats) -> Any:
        """The state after a step, where the pile adds `from_pile` to the total stress."""

    def extrapolate(self, start: Any, reached: Any, factor: float) -> Any: ...

    def settlement(self, state: Any) -> Floats: ...

    def effective_stress(self, state: Any) -> Floats: ...

    def tangent(self, state: Any, h: float) -> Tangent: ...


class LoadedColumn:
    """A stage of the column. `from_pile` is what the pile has added to the stress of `start`."""

    def __init__(self, system: Consolidation, start: State, from_pile: Floats) -> None:
        self._system, self._start, self._from_pile = system, start, from_pile
        stack = system.stack
        self.edges = stack.edges
        confined = 1 / stack.tangent(start.effective, start.largest)

        def body(zone: Any, cells: slice) -> Body:
            modulus = confined[cells] * (1 - 2 * zone.soil.nu) / (2 - 2 * zone.soil.nu)
            return Body(
                zone.soil,
                zone.placement.top,
                zone.edges,
                lambda z: np.interp(z, stack.centres[cells], modulus),
            )

        self.bodies: Sequence[Body] = list(map(body, stack.zones, stack.cells))

    def step(self, state: State, time: float, h: float, from_pile: Floats) -> State:
        loaded = copy(self._system)
        loaded.start = replace(loaded.start, stress=loaded.start.stress - self._from_pile + from_pile)
        loaded.end = replace(loaded.end, stress=loaded.end.stress + from_pile)
        return loaded.step(state, time, h)

    def extrapolate(self, start: State, reached: State, factor: float) -> State:
        return self._system.extrapolate(start, reached, factor)

    def settlement(self, state: State) -> Floats:
        return shortening_below((state.strain - self._start.strain) * self._system.stack.thickness)

    def effective_stress(self, state: State) -> Floats:
        return self._system.stack.rest + state.effective

    def tangent(self, state: State, h: float) -> Tangent:
        system, stack, stage = self._system, self._system.stack, self._system.stage
        creep_time, drained = h if stage.duration else 0.0, stage.response == "drained"
        creep = stack.softness * stack.each([zone.creep.step_compliance(creep_time) for zone in stack.zones])
        softness = stack.thickness * (stack.tangent(state.effective, state.largest) + creep)
        share = system.permeability_share(state)
        half = np.pad(system.resistance(share), 1)
        across, flow_time = half[:-1] + half[1:], 1.0 if drained else creep_time
        flow = np.divide(flow_time, across, out=np.zeros_like(across), where=across > 0)
        flow[[0, -1]] *= [system.outlets.top, system.outlets.bottom]
        drains = flow_time * system.outlets.drains * stack.horizontal_conductivity * share * stack.thickness
        loading, stored = softness * (not drained), stack.storage * stack.thickness * (not drained)
        own = np.where(system.held, 1.0, loading + stored + drains + flow[:-1] + flow[1:])
        free = ~system.held / own
        return Tangent(softness, loading * free, flow[:-1] * free, flow[1:] * free)


class MovedGround:
    """Drained ground that settles by `movement` at its `edges`, whatever the pile does.

    A state is the share of the movement that has taken place, and the stress from the pile.
    """

    def __init__(self, ground: Ground, edges: Floats, movement: Floats) -> None:
        self.edges, self._movement = edges, movement
        self._at_rest = ground.effective_stress((edges[1:] + edges[:-1]) / 2)

        def body(soil: Soil, top: float, bottom: float) -> Body:
            shear = 1 / (2 + 2 * soil.nu)
            return Body(soil, top, np.array([top, bottom]), lambda z: shear * youngs_modulus(soil, z - top))

        self.bodies: Sequence[Body] = list(map(body, ground.layers, ground.tops, ground.bottoms))

    def step(self, state: Any, time: float, h: float, from_pile: Floats) -> tuple[float, Floats]:
        return time, from_pile

    def extrapolate(self, start: Any, reached: Any, factor: float) -> Any:
        return reached

    def settlement(self, state: tuple[float, Floats]) -> Floats:
        return state[0] * self._movement

    def effective_stress(self, state: tuple[float, Floats]) -> Floats:
        return self._at_rest + state[1]

    def tangent(self, state: Any, h: float) -> Tangent:
        zero = np.zeros_like(self._at_rest)
        return Tangent(zero, zero, zero, zero)


def shortening_below(of_cells: Floats) -> Floats:
    """The settlement of every face above a fixed base."""
    return np.append(np.cumsum(of_cells[::-1])[::-1], 0.0)
