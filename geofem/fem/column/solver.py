"""The column through its stages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError
from geofem._results import DAY
from geofem.case.model import SolverSettings
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.fem import stepping
from geofem.fem.column import grid, works
from geofem.fem.column.flow import Consolidation, Creep, Outlets, State
from geofem.fem.column.snapshot import Snapshot
from geofem.fem.column.works import Actions, Site
from geofem.fem.column.zones import Stack, Zone
from geofem.ground.profile import Ground

_STEPS_PER_DECADE = 20
_LEAST_STEPS = 16


@dataclass(frozen=True)
class Extras:
    """What the case does not say. The functions take the index of a stage and the depths of the cells.

    `stress` is a further change of total stress from rest, as it stands at the stage's end. `drains` is
    8 / (mu D^2), in 1/m2. `times` gives a stage's rising output times, its end last. Cells do not straddle
    `levels`.
    """

    stress: Callable[[int, Floats], Floats] | None = None
    drains: Callable[[int, Floats], Floats] | None = None
    times: Callable[[Stage], Sequence[float]] | None = None
    levels: Sequence[float] = ()


def snapshots(case: Case, extras: Extras) -> Iterator[Snapshot]:
    """The column at every output time of every stage."""
    column = Column(case, extras)
    for index in range(len(case.stage)):
        yield from column.stage(index)


def _states(
    system: Consolidation, start: State, times: Sequence[float], settings: SolverSettings, before: float
) -> Iterator[State]:
    """`before` is the duration of the previous stage: the shorter it was, the sharper the start."""
    stage = system.stage
    if stage.response == "drained" and system.sealed:
        raise AnalysisError(stage.name, "no water can leave the column. Let its top or its bottom drain.")
    if stage.duration and system.stack.linear and settings.time == "automatic" and not stage.steps:
        for time in times:
            yield system.jump(start, time, goes_on=time == times[-1]) if time else start
        return
    length = stage.duration or 1.0
    if stage.steps or not stage.duration:
        ends = np.linspace(0, length, (stage.steps or 1) + 1)[1:]
    else:
        first = min(max(system.quickest_cell(start), before / 1000, 1e-12 * length), length / 1000)
        per_decade, least = _STEPS_PER_DECADE * settings.refine, _LEAST_STEPS * settings.refine
        ends = stepping.step_times(length, first / settings.refine, per_decade, least)
    second_order = bool(stage.duration) and settings.time != "backward-euler"
    try:
        outputs = times if stage.duration else [length]
        yield from stepping.march(system, start, ends, outputs, second_order=second_order)
    except stepping.Stalled as stalled:
        when = f"{stalled.time / DAY:.4g} days" if stage.duration else f"{stalled.time:.0%} of its changes"
        raise AnalysisError(stage.name, f"{stalled} after {when}.") from None


class Column:
    """What passes from stage to stage. Arrays run from the surface down, so the base anchors them."""

    stack: Stack

    def __init__(self, case: Case, extras: Extras) -> None:
        self.case, self.extras, self.ground = case, extras, Ground(case)
        levels = grid.levels(case, self.ground, extras.levels)
        self.edges = [grid.edges(top, bottom, case.mesh) for top, bottom in pairwise(levels)]
        self.sites = list(works.sites(case, self.ground, levels))
        self.zones: dict[int, Zone] = {}
        self.time, self.settlement, self.faces = 0.0, np.zeros(1), np.zeros(1)
        empty, still = np.zeros(0), Creep(np.zeros(0), [])
        self.state = State(empty, empty, 0.0, empty, empty, still, still, empty)
        self.actions = Actions(empty, empty > 0, empty, 0.0)
        self.drive = empty
        self._rebuild(self.sites[0], self.sites[0], reset_creep=False)

    def stage(self, index: int) -> Iterator[Snapshot]:
        """Run a stage, and yield the column at each of its output times."""
        stage = self.case.stage[index]
        system = self.begin(index)
        start, datum, clock = self.state, self.settlement, self.time
        times = self.extras.times(stage) if self.extras.times else stage.times
        before = (self.case.stage[index - 1].duration or 0.0) if index else np.inf
        states = _states(system, start, times, self.case.solver, before)
        for elapsed, state in zip(times, states, strict=True):
            system.require_contact(state)
            squeezed = (state.strain - start.strain) * system.stack.thickness
            settlement = datum + np.append(np.cumsum(squeezed[::-1])[::-1], 0.0)
            snapshot = Snapshot(stage, elapsed, clock + elapsed, settlement, state, system, self.ground)
            yield snapshot
        self.finish(snapshot)

    def begin(self, index: int) -> Consolidation:
        """Dig, fill and change the soil for a stage, and set up its equations."""
        stage, site = self.case.stage[index], self.sites[index + 1]
        start = self._rebuild(self.sites[index], site, stage.reset_creep)
        if stage.reset_displacements:
            self.settlement = np.zeros_like(self.settlement)
        depths, end = self.stack.centres, works.actions(site, self.stack, self.ground)
        if self.extras.stress:
            end = replace(end, stress=end.stress + self.extras.stress(index, depths))
        drains = self.extras.drains(index, depths) if self.extras.drains else np.zeros_like(depths)
        outlets = Outlets(site.top_drained, self.case.boundary.bottom == "drained", drains)
        return Consolidation(self.stack, stage, start, end, outlets, self.state)

    def finish(self, last: Snapshot) -> None:
        self.state, self.settlement, self.time = last.state, last.settlement, last.time
        self.actions, self.faces, self.drive = last.system.end, last.face_pressure(), last.system.drive[1]

    def _rebuild(self, before: Site, site: Site, reset_creep: bool) -> Actions:
        """Carry the state over to the soil of `site`, and return the actions from which the stage starts."""
        old, old_zones, ground = self.state, self.zones, self.ground
        spans = {key: span for span, key in enumerate(old_zones)}
        self.zones, fresh, carried = {}, [], 0
        for key, placement in enumerate(site.placements):
            if placement is None:
                continue
            zone = old_zones.get(key)
            origin = np.zeros(len(self.edges[key]) - 1)
            fresh.append(zone is None or zone.placement is not placement)
            if zone is not None and (placement.layer is not None or not fresh[-1]):
                carried += len(origin)
                origin = old.effective[self.stack.cells[spans[key]]]
            if zone is None or fresh[-1]:
                zone = Zone.of(self.case, ground, placement, self.edges[key], origin)
            self.zones[key] = zone
        stack = self.stack = Stack(list(self.zones.values()), ground.water_weight)
        added = len(stack.centres) - carried

        def carry(values: Floats, new: Floats | float = 0.0, faces: bool = False) -> Floats:
            kept = values[len(values) - carried - faces :]
            return np.concatenate([np.broadcast_to(new, added), kept])

        # Layers start at rest; a fill starts free of effective stress, in whatever water stood there.
        depths = stack.centres[:added]
        water = before.free_water_pressure(ground, depths) - ground.pore_pressure(depths)
        water *= bool(old_zones)
        stress, pressure = carry(old.stress, water), carry(old.pressure, water)
        effective, kept = stress - pressure, ~stack.each(fresh)

        def creep(past: Creep, chains: list[int], driver: Floats) -> Creep:
            delayed = [
                np.tile(driver[cells], (units, 1)) if new or reset_creep else past.delayed[spans[key]]
                for key, cells, units, new in zip(self.zones, stack.cells, chains, fresh, strict=True)
            ]
            return Creep(kept * carry(past.strain), delayed)

        crept = creep(old.creep, [len(zone.creep) for zone in stack.zones], effective)
        uncoupled = creep(old.uncoupled, [len(zone.uncoupled) for zone in stack.zones], carry(self.drive))
        top = float(before.free_water_pressure(ground, site.surface) - ground.pore_pressure(site.surface))
        if not added:
            top = self.actions.top_pressure if site.surface == before.surface else self.faces[-carried - 1]
        primary, largest = kept * carry(old.primary), np.where(kept, carry(old.largest), effective)
        expelled = primary + crept.strain - stack.storage * pressure
        self.state = State(stress, pressure, top, primary, largest, crept, uncoupled, expelled)
        self.settlement = carry(self.settlement, faces=True)
        # A pressure that was held, or was to be once water could flow, goes on from that value.
        held = carry(self.actions.held.astype(float)) > 0
        start = Actions(stress, held, np.where(held, carry(self.actions.pressure), pressure), top)
        self.actions, self.drive, self.faces = start, carry(self.drive), carry(self.faces, faces=True)
        return start
