"""The pile through its stages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError
from geofem._results import DAY
from geofem.case.model import SolverSettings
from geofem.case.pile_keys import Pile
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.fem import stepping
from geofem.fem.column.snapshot import Snapshot
from geofem.fem.column.solver import Column, Extras
from geofem.fem.pile.balance import Balance, Loads, PileState, stress_from_pile
from geofem.fem.pile.soil import LoadedColumn, MovedGround, Surroundings
from geofem.fem.pile.springs import Springs, Stretch
from geofem.ground.profile import Ground
from geofem.ground.shaft import subdivided, toe_capacity

ELEMENTS = 250
_SUDDEN_STEPS = 12
_STEPS_PER_DECADE = 6
_LEAST_STEPS = 12


@dataclass(frozen=True)
class PileSnapshot:
    """The embedded part of the pile, at its nodes. Units: m, kN, kPa. Supporting friction is positive."""

    depth: Floats
    axial_force: Floats
    shaft_friction: Floats
    settlement: Floats
    head_settlement: float
    capacity: float


@dataclass(frozen=True)
class Moment:
    """One output time. `pile` is None until it is driven, and `column` where the movement is given."""

    stage: str
    time: float
    pile: PileSnapshot | None
    soil_settlement: Callable[[Floats], Floats]
    column: Snapshot | None = None


def in_column(pile: Pile, column_case: Case, driven: int, extras: Extras) -> Iterator[Moment]:
    """The pile is put into the column at the start of the stage numbered `driven`."""
    column = Column(column_case, replace(extras, levels=[*extras.levels, pile.top, pile.toe]))
    shaft = _Shaft(pile, column.ground, column_case.solver)
    for index, stage in enumerate(column_case.stage):
        if index < driven:
            for snapshot in column.stage(index):
                yield Moment(stage.name, snapshot.time, None, _settlement_of(snapshot), snapshot)
            continue
        system = column.begin(index)
        if stage.response == "drained" and system.sealed:
            raise AnalysisError(stage.name, "no water can leave the ground. Let its top or its bottom drain.")
        start, datum, clock = column.state, column.settlement, column.time
        soil = LoadedColumn(system, start, shaft.carried_stress(system.stack.edges))
        ends = _step_ends(stage, column_case.solver, system.quickest_cell(start))
        for elapsed, (state, view) in zip(stage.times, shaft.stage(stage, soil, start, ends), strict=True):
            system.require_contact(state)
            settlement = datum + soil.settlement(state)
            snapshot = Snapshot(stage, elapsed, clock + elapsed, settlement, state, system, column.ground)
            yield Moment(stage.name, snapshot.time, view, _settlement_of(snapshot), snapshot)
        column.finish(snapshot)


def in_moved_ground(case: Case) -> Iterator[Moment]:
    """The head load comes on first, and then the pile's `settlement_profile`, if it has one."""
    pile, ground = case.pile[0], Ground(case)
    step = (case.mesh.size or (pile.toe - pile.top) / ELEMENTS) / case.mesh.refine
    kinks = [depth for depth, _ in (*(pile.friction_profile or ()), *(pile.settlement_profile or ()))]
    edges = subdivided(pile.top, pile.toe, [*ground.levels, *kinks], step)
    movements = {"head load": np.zeros_like(edges)}
    if pile.settlement_profile:
        movements["ground settlement"] = np.interp(edges, *np.transpose(pile.settlement_profile))
    shaft = _Shaft(pile, ground, case.solver)
    for name, movement in movements.items():
        stage, start = Stage(name=name, response="drained"), (0.0, shaft.carried_stress(edges))
        ends = _step_ends(stage, case.solver, 0.0)
        for _, view in shaft.stage(stage, MovedGround(ground, edges, movement), start, ends):
            yield Moment(name, 0.0, view, _interpolator(edges, movement))


def _settlement_of(snapshot: Snapshot) -> Callable[[Floats], Floats]:
    return _interpolator(snapshot.stack.edges, snapshot.settlement)


def _interpolator(edges: Floats, values: Floats) -> Callable[[Floats], Floats]:
    return lambda depth: np.interp(depth, edges, values)


def _step_ends(stage: Stage, settings: SolverSettings, quickest: float) -> Floats:
    if stage.steps or not stage.duration:
        count = stage.steps or max(round(_SUDDEN_STEPS * settings.refine), 1)
        return np.linspace(0, stage.duration or 1.0, count + 1)[1:]
    first = float(np.clip(quickest, 1e-5 * stage.duration, 1e-3 * stage.duration)) / settings.refine
    return stepping.step_times(
        stage.duration, first, _STEPS_PER_DECADE * settings.refine, _LEAST_STEPS * settings.refine
    )


class _Shaft:
    """What passes from stage to stage. Arrays end at the toe, since digging and filling move their start."""

    def __init__(self, pile: Pile, ground: Ground, settings: SolverSettings) -> None:
        self.pile, self.settings, self.toe_capacity = pile, settings, toe_capacity(pile, ground)
        self.head_load = 0.0
        self.force, self.stretch = np.zeros(0), Stretch(np.zeros((2, 0)), 0.0)
        self.last: PileSnapshot | None = None

    def _span(self, edges: Floats) -> tuple[int, int]:
        first, last = (int(np.abs(edges - depth).argmin()) for depth in (self.pile.top, self.pile.toe))
        return first, last - first

    def carried_stress(self, edges: Floats) -> Floats:
        first, count = self._span(edges)
        force = _last(self.force, count, self.head_load)
        return stress_from_pile(self.pile, len(edges) - 1, first, self.head_load, force)

    def stage(
        self, stage: Stage, soil: Surroundings, start: Any, ends: Floats
    ) -> Iterator[tuple[Any, PileSnapshot]]:
        """The soil's state and the pile at each output time."""
        pile, (first, count) = self.pile, self._span(soil.edges)
        depth = soil.edges[first : first + count + 1]
        force, entering = _last(self.force, count, self.head_load), self.head_load
        datum, head = np.zeros_like(depth), 0.0
        if self.last is not None:
            entering = float(np.interp(depth[0], self.last.depth, self.last.axial_force))
            if not stage.reset_displacements:
                datum, head = (
                    np.interp(depth, self.last.depth, self.last.settlement),
                    self.last.head_settlement,
                )
        springs = Springs.of(pile, soil.bodies, depth, self.toe_capacity)
        loads = Loads((self.head_load, pile.head_load), (entering, pile.head_load), stage.duration or 1.0)
        balance = Balance(pile, soil, first, springs, loads, force)
        stretch = Stretch(_last(self.stretch.shaft, count, 0.0), self.stretch.toe)
        state = PileState(start, force, 0.0, 0 * depth, stretch, np.zeros(2 * count + 1))
        outputs: Sequence[float] = stage.times if stage.duration else [1.0]
        second_order = bool(stage.duration) and self.settings.time != "backward-euler"
        bare = max(depth[0] - pile.top, 0.0)
        try:
            states = stepping.march(balance, state, ends, outputs, second_order=second_order)
            for time, state in zip(outputs, states, strict=True):
                moved = balance.settlement(state.force, state.toe)
                shortened = (loads.at(time)[1] - entering) * bare / (pile.E * pile.section)
                view = _view(balance, state, depth, datum + moved, head + moved[0] + shortened)
                yield state.soil, view
        except stepping.Stalled as stalled:
            raise AnalysisError(stage.name, _failure(stage, balance, stalled)) from None
        self.head_load, self.force, self.stretch, self.last = pile.head_load, state.force, state.stretch, view


def _last(values: Floats, count: int, fill: float) -> Floats:
    """The last `count` along the last axis, with `fill` in front where there are fewer."""
    padding = np.full((*values.shape[:-1], max(count - values.shape[-1], 0)), fill)
    return np.concatenate([padding, values], axis=-1)[..., -count:]


def _view(balance: Balance, state: PileState, depth: Floats, settlement: Floats, head: float) -> PileSnapshot:
    springs, stress = balance.springs, balance.stress(state)
    forces = springs.forces(state.stretch, stress)
    at_nodes = np.append(forces.shaft[0], 0.0) + np.append(0.0, forces.shaft[1])
    tributary = np.convolve(springs.lengths, [0.5, 0.5]) * np.pi * balance.pile.diameter
    axial = np.append(state.force + forces.shaft[0], forces.toe)
    return PileSnapshot(depth, axial, at_nodes / tributary, settlement, head, springs.capacities(stress)[0])


def _failure(stage: Stage, balance: Balance, stalled: stepping.Stalled) -> str:
    load = balance.loads.at(stalled.time)[1]
    pushed, pulled = balance.springs.capacities(balance.stress(stalled.state))
    when = f"after {stalled.time / DAY:.4g} days" if stage.duration else f"at {stalled.time:.0%} of the stage"
    asked = balance.pile.head_load
    if asked > 0 and load >= 0.95 * pushed - 1e-2 * asked:
        return f"the pile plunges {when}: it can bear {pushed:.4g} kN, and its head load is {asked:.4g} kN."
    if asked < 0 and -load >= 0.95 * pulled + 1e-2 * asked:
        return f"the pile pulls out {when}: {pulled:.4g} kN holds it, and {-asked:.4g} kN lifts it."
    return f"{stalled} {when}."
