"""Consolidation and creep in one dimension, against a column or a 2-D case that is the same all across."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.integrate import fixed_quad

from geofem._arrays import Floats
from geofem._results import DAY, Results
from geofem.analyses.comparisons._layer_sums import LayerSums
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.analyses.comparisons._wide_ground import Unsuited, WideGround, require
from geofem.analytic.layered_column import Change
from geofem.case.model import Probe
from geofem.case.rules import SECTIONS
from geofem.case.schema import Case
from geofem.ground.properties import confined_strain

Formula = Callable[[Sequence[Change], Floats], Floats]
Found = Iterator[Comparison | NotApplicable]

_EXACT = "Exact (Laplace)"
_CURVE = np.union1d(np.geomspace(1e-4, 1, 33), np.linspace(0.1, 1, 10).round(6))
_QUANTITIES = {
    "settlement": ("m", "settlement_m"),
    "excess pore pressure": ("kPa", "excess_pore_pressure_kPa"),
}


def compare(case: Case, mesh: Results) -> Found:
    if case.analysis not in ("column", *SECTIONS):
        return
    try:
        wide = WideGround(case)
        probes = [probe for probe in case.probe if probe.depth >= wide.floor]
        require(probes, "no probe lies in the soil that stays in place. Add a [[probe]]")
    except Unsuited as reason:
        yield NotApplicable("One-dimensional consolidation", str(reason))
        return
    bench = _Bench(wide, mesh, probes)
    yield from _tried(_EXACT, _exact(bench))
    yield from _tried("Hansbo" if case.drains else "Terzaghi", _by_layers(bench))
    if case.stage[-1].response == "drained" or any(
        layer.stress_dependent or layer.E_gradient or layer.Ck for layer in wide.layers
    ):
        yield from _tried("Final compression", _final(bench))


def _tried(method: str, found: Found) -> Found:
    try:
        yield from list(found)
    except Unsuited as reason:
        yield NotApplicable(method, str(reason))


@dataclass(frozen=True)
class _Bench:
    wide: WideGround
    mesh: Results
    probes: list[Probe]

    def history(self, formula: Formula, restarts: bool = True) -> tuple[Floats, Floats, Floats, Floats]:
        """Days and values at the output times, then on a finer curve. Values have a column for each probe."""
        outputs, curve, last = [], [], np.zeros(1)
        datum = last
        for index, stage in enumerate(self.wide.case.stage):
            elapsed = np.concatenate([_CURVE * stage.duration if stage.duration else [], stage.times])
            times = self.wide.changes[index].start + elapsed
            values = formula(self.wide.changes[: index + 1], times)
            datum, last = last if restarts and stage.reset_displacements else datum, values[-1]
            rows = np.column_stack([times / DAY, values - datum])
            outputs.append(rows[-len(stage.times) :])
            curve.append(rows[np.argsort(elapsed)])
        at, fine = np.concatenate(outputs), np.concatenate(curve)
        # A curve that starts long before the first output would squeeze the points into a corner.
        fine = fine[fine[:, 0] >= at[at[:, 0] > 0, 0].min() / 10]
        return at[:, 0], at[:, 1:], fine[:, 0], fine[:, 1:]

    def beside(
        self, method: str, quantity: str, formula: Formula, probes: list[Probe], note: str = ""
    ) -> Found:
        unit, column = _QUANTITIES[quantity]
        days, values, fine_days, fine = self.history(formula, restarts=quantity == "settlement")
        for index, probe in enumerate(probes):
            rows = self.mesh["probes"].where(probe=probe.name)
            computed, reference = np.asarray(rows[column]), values[:, index].round(10) + 0.0
            if quantity == "settlement" or max(np.abs(computed).max(), np.abs(reference).max()) > 1e-6:
                sides = days, reference, computed, note, rows["stage"].tolist(), (fine_days, fine[:, index])
                yield Comparison(method, quantity, unit, probe.name, "time_day", *sides)


def _exact(bench: _Bench) -> Found:
    column = bench.wide.column()
    # On a drained face the pressure is prescribed, and has two values just after a sudden change.
    sides = np.array([column.top_drained, *bench.wide.free, column.bottom_drained])
    drained = bench.wide.levels[sides[:-1] | sides[1:]]
    inside = [probe for probe in bench.probes if not np.isclose(probe.depth, drained).any()]

    def response(part: int, probes: list[Probe], changes: Sequence[Change], times: Floats) -> Floats:
        return column.response(changes, times, [probe.depth - bench.wide.floor for probe in probes])[part]

    for part, (quantity, probes) in enumerate(zip(_QUANTITIES, (bench.probes, inside), strict=True)):
        if probes:
            yield from bench.beside(_EXACT, quantity, partial(response, part, probes), probes)


def _by_layers(bench: _Bench) -> Found:
    wide, case = bench.wide, bench.wide.case
    sums = LayerSums(wide)
    probes = [probe for probe in bench.probes if np.isclose(probe.depth, wide.levels[:-1]).any()]
    require(probes, "it sums whole layers, and no probe is at the top of one")
    below = wide.middles[:, None] > [probe.depth for probe in probes]

    def beside(method: str, compression: Formula, *notes: str) -> Found:
        if sums.assumed_paths:
            notes += (
                "Each layer drains along its own drainage_path; the mesh lets the water pass between them.",
            )
        note = " ".join(filter(None, notes))
        return _tried(
            method, bench.beside(method, "settlement", lambda *at: compression(*at) @ below, probes, note)
        )

    creeps = any(stratum.z or stratum.kelvin for stratum in sums.strata)
    yield from beside("Hansbo" if case.drains else "Terzaghi", sums.terzaghi, "It leaves out creep." * creeps)
    if any(stratum.z for stratum in sums.strata):
        waits = any(stratum.z and not free for stratum, free in zip(sums.strata, wide.free, strict=True))
        other_model = (waits and case.creep == "coupled") * (
            "Its Z unit feels the whole load at once and drains freely; the mesh's feels effective "
            "stress only, so it lags until primary consolidation ends."
        )
        yield from beside("Zeevaert", sums.zeevaert, other_model)
        if any(change.load and change.end > change.start for change in wide.changes):
            note = "Its creep under a rising load is too great in a short ramp, and too small in a long one."
            yield from beside("Zeevaert, published ramp", sums.published_ramp, note)


def _final(bench: _Bench) -> Found:
    """The integral of the confined strain under the last load, once all excess pressure has gone."""
    wide, stages = bench.wide, bench.wide.case.stage
    require(not wide.heads_change, "a head changes, so seepage sets the final stresses")
    require(not any(stage.reset_displacements for stage in stages[1:]), "a stage resets the displacements")
    loads = np.cumsum([change.load for change in wide.changes])
    reversed_load = (
        any(layer.stress_dependent for layer in wide.layers) and loads.max() > max(loads[-1], 0) + 1e-9
    )
    require(not reversed_load, "a load is taken off, so the preconsolidation depends on how long it stood")

    def strain(depth: Floats, piece: int) -> Floats:
        at_rest, top = wide.ground.effective_stress(depth), wide.ground.tops[wide.indices[piece]]
        return confined_strain(wide.layers[piece], at_rest, at_rest + loads[-1], depth - top)

    creeps = any(layer.z or layer.kelvin for layer in wide.layers) and any(stage.duration for stage in stages)
    note = "It is the end of primary consolidation, without creep; the mesh is at the end of the last stage."
    note *= creeps or stages[-1].response != "drained"
    for probe in bench.probes:
        spans = enumerate(zip(np.maximum(wide.levels[:-1], probe.depth), wide.levels[1:], strict=True))
        parts = [
            fixed_quad(strain, top, bottom, (at,), n=200)[0] for at, (top, bottom) in spans if top < bottom
        ]
        rows = bench.mesh["probes"].where(probe=probe.name)
        sides = rows["time_day"][-1:], np.array([float(sum(parts))]), np.asarray(rows["settlement_m"][-1:])
        yield Comparison(
            "Final compression", "settlement", "m", probe.name, "time_day", *sides, note, [stages[-1].name]
        )
