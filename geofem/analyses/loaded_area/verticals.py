"""Stress and movement down vertical lines, at any instants: the one source of every table and plot."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Bools, Floats
from geofem._results import DAY, Recorder
from geofem.analyses.loaded_area.columns import Columns
from geofem.design.areas.settlement import LayerSums
from geofem.design.areas.sideways import LoadMovement, PileGroup
from geofem.design.areas.site import Site
from geofem.design.areas.sublayers import Sublayers, strains
from geofem.design.areas.timeline import Instant

# Stages times points times slices worked at once, which bounds the memory.
_BLOCK = 600_000


class Response(NamedTuple):
    """Arrays of (instants, lines, depths) in kPa and m. Horizontal movements end in an axis of ux and uy."""

    stress: Floats
    excess_pore_pressure: Floats
    immediate: Floats
    primary: Floats
    secondary: Floats
    by_loads: Floats
    by_piles: Floats

    @property
    def settlement(self) -> Floats:
        return self.immediate + self.primary + self.secondary

    @property
    def sideways(self) -> Floats:
        return self.by_loads + self.by_piles


class Verticals:
    """`slices` is None where no area loads a layer that can strain: there is then no settlement to give."""

    def __init__(self, site: Site) -> None:
        self.site, self.case, self.timeline = site, site.case, site.timeline
        self.slices = Sublayers(site) if site.loads and any(map(strains, site.ground.layers)) else None
        self.groups = [PileGroup(driving) for driving in site.case.driving]
        self.coupled = site.case.half_space.consolidation == "column"
        self._for_maps = False

    def coarse(self) -> "Verticals":
        """For maps: with fewer sides to the curves, and coupled columns under only some of the points."""
        verticals = copy(self)
        verticals.site, verticals._for_maps = self.site.coarse(), True
        return verticals

    def when(self, instant: Instant) -> dict[str, str | float]:
        """The first two columns of a table."""
        return {"stage": self.timeline.name(instant), "time_day": self.timeline.time(instant) / DAY}

    def label(self, instant: Instant) -> str:
        day = f", day {self.timeline.time(instant) / DAY:.5g}" if self.timeline.durations.any() else ""
        return f"{self.timeline.name(instant)}{day}"

    def unknown_sideways(self, depth: Floats) -> Bools:
        """Where areas move soil that has no modulus."""
        moduli = [bool(soil.given("E_undrained", "E_unloading", "E", "mv")) for soil in self.case.layer]
        if not moduli or not self.site.loads:
            return np.full(np.shape(depth), bool(self.site.loads))
        return ~np.array(moduli)[self.site.ground.layer_at(depth)]

    def response(
        self,
        x: ArrayLike,
        y: ArrayLike,
        depth: ArrayLike,
        instants: Sequence[Instant],
        *,
        water: bool = False,
    ) -> Response:
        """`depth` broadcasts to (lines, depths). Pore pressures are left at zero unless `water` is set."""
        x, y = np.atleast_1d(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        depth = np.broadcast_to(np.asarray(depth, dtype=float), (len(x), np.shape(depth)[-1]))
        datums = [self.timeline.datum(instant) for instant in instants]
        needed = [*instants, *dict.fromkeys(filter(None, datums))]
        work = len(self.timeline.stages) * depth.size + len(self.timeline.stages) * len(x) * len(
            self.slices or ()
        )
        blocks = np.array_split(np.arange(len(x)), min(1 + work // _BLOCK, len(x)))
        parts = [self._block(x[block], y[block], depth[block], needed, water) for block in blocks]
        whole = Response(*(np.concatenate(arrays, axis=1) for arrays in zip(*parts, strict=True)))
        if self.coupled and self.slices is not None:
            columns = Columns(self.site, self.slices)
            solve = columns.interpolate if self._for_maps else columns.solve
            whole.primary[:], whole.secondary[:], whole.excess_pore_pressure[:] = solve(x, y, depth, needed)
        for row, datum in enumerate(datums):
            if datum:
                for movement in whole[2:]:
                    movement[row] -= movement[needed.index(datum, len(instants))]
        return Response(*(array[: len(instants)] for array in whole))

    def _block(self, x: Floats, y: Floats, depth: Floats, instants: list[Instant], water: bool) -> Response:
        site, shape = self.site, (len(instants), *depth.shape)
        out = Response(*np.zeros((5, *shape)), *np.zeros((2, *shape, 2)))
        shares = np.array([self.timeline.shares(instant) for instant in instants])
        plan_x, plan_y, _ = np.broadcast_arrays(x[:, None], y[:, None], depth)
        steps = site.stress(x[:, None], y[:, None], depth)
        out.stress[:] = np.tensordot(shares, steps, 1)
        for group in self.groups:
            driven = shares @ self.timeline.switches(group.driving.name)
            out.by_piles[:] += np.multiply.outer(driven, group.movement(x, y, depth))
        if site.loads and site.ground.layers:
            movement = LoadMovement(site, plan_x, plan_y, depth, steps)
            out.by_loads[:] = [movement.at(instant) for instant in instants]
        if self.slices is None:
            return out
        sums, floors = LayerSums(site, self.slices, x, y), site.floors(x, y)
        pumped = site.drawdown(x[:, None], y[:, None], depth)
        for row, instant in enumerate(instants):
            level = np.maximum(depth, floors[instant.stage][:, None])
            if self.coupled:
                out.immediate[row] = self.slices.sum_below(sums.immediate(instant), level)
                continue
            for total, strain in zip(out[2:5], sums.strains(instant), strict=True):
                total[row] = self.slices.sum_below(strain, level)
            if water:
                left = sums.delays.pressure_left(self.timeline.ages(instant), depth)
                begun = slice(len(left))
                carried = (steps + pumped)[begun] * left - pumped[begun]
                out.excess_pore_pressure[row] = np.tensordot(shares[row, begun], carried, 1)
        return out


def record_extremes(
    verticals: Verticals,
    recorder: Recorder,
    response: Response,
    instants: Sequence[Instant],
    places: Sequence[str],
    *,
    sideways: bool = True,
) -> None:
    """Offer the largest movements of `response` as headlines. `places` names its lines."""
    sizes = {}
    if verticals.slices is not None:
        sizes["max_settlement_m", "Largest settlement"] = response.settlement
        sizes["max_heave_m", "Largest heave"] = -response.settlement
    if sideways:
        sizes["max_sideways_movement_m", "Largest sideways movement"] = np.linalg.norm(
            response.sideways, axis=-1
        )
    for (name, label), values in sizes.items():
        row, line, _ = map(int, np.unravel_index(np.argmax(values), values.shape))
        if values.max() > 1e-9:
            recorder.largest(
                name, label, values.max(), "m", f"{places[line]}, {verticals.label(instants[row])}"
            )
