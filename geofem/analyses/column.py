"""`analysis = "column"`: level layers under actions so wide that soil and water move only vertically."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._results import DAY, Frame, Recorder
from geofem.analyses.column_review import ColumnCharts, review
from geofem.analytic import hansbo
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.fem.column.snapshot import Profile, Snapshot
from geofem.fem.column.solver import Extras, snapshots
from geofem.ground.profile import Ground
from geofem.ground.properties import permeability

_HALF = np.array([0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4])
_PROFILE_SHARES = np.concatenate([_HALF, [0.5], 1 - _HALF[:0:-1]])


def solve_column(
    case: Case,
    added_stress: Callable[[int, Floats], Floats] | None = None,
    *,
    wide_actions: bool = True,
    levels: Sequence[float] = (),
    times: Callable[[Stage], Sequence[float]] | None = None,
) -> Iterator[Snapshot]:
    """The case's ground as a column, at every output time of every stage. The case may be of any kind.

    `added_stress(stage_index, depths)` is the change of total vertical stress from rest, in kPa, at
    the end of that stage; it comes on as the stage's other changes do. Give `levels` where it jumps or bends.
    Loads, digs, fills, pit water and pumping are taken as infinitely wide; `wide_actions=False` leaves out
    all of them but pumping. `times(stage)` replaces `stage.times`; it must rise, and end as that does.

    Each snapshot has `stage`, `time` in s, and `at(depths)`, which gives `settlement` in m, and
    `excess_pore_pressure` and `effective_stress` in kPa.
    """
    if not wide_actions:
        bare = {"excavate": (), "fill": (), "water_level": None}
        stages = tuple(stage.model_copy(update=bare) for stage in case.stage)
        case = case.model_copy(update={"load": (), "stage": stages})
    drains = partial(drain_factor, case) if case.drains else None
    return snapshots(case, Extras(added_stress, drains, times, levels))


def drain_factor(case: Case, stage_index: int, depth: Floats) -> Floats:
    """Hansbo's 8 / (mu D^2) in 1/m2, at these depths in that stage; zero where no drain works."""
    drains, ground = case.drains, Ground(case)
    if drains is None or drains.from_stage in [stage.name for stage in case.stage[stage_index + 1 :]]:
        return np.zeros_like(depth)
    cell = hansbo.cell_diameter(drains.spacing, drains.pattern)
    n, s = cell / drains.diameter, (drains.smear_diameter or drains.diameter) / drains.diameter
    mu, tip = hansbo.resistance(n, s, drains.smear_ratio or 1.0), min(drains.depth or np.inf, ground.depth)
    if drains.discharge_capacity:
        middles = ground.effective_stress((ground.tops + ground.bottoms) / 2)
        horizontal = [
            0.0
            if ground.drains_freely(index)
            else layer.horizontal_permeability or permeability(layer, ground.water_weight, middles[index])
            for index, layer in enumerate(case.layer)
        ]
        ratio = np.array(horizontal)[ground.layer_at(depth)] / drains.discharge_capacity
        mu = mu + hansbo.well_resistance(np.clip(depth, 0, tip), tip, ratio, n)
    return np.where((depth > 0) & (depth < tip), 8 / (mu * cell**2), 0.0)


def analyse(case: Case, recorder: Recorder) -> None:
    _declare_tables(recorder)
    charts = ColumnCharts(case)
    probes = np.array([probe.depth for probe in case.probe])
    timed = sum(bool(stage.duration) for stage in case.stage)
    # Each point of a curve costs in proportion to the layers.
    points = min(max(160 // len(case.layer), 10), 48)
    extra = max(3, points // max(timed, 1)) if recorder.wants_fields else 0

    def times(stage: Stage) -> list[float]:
        """With further times that only smooth the plots. They change no result."""
        first = max(0.55**extra, 1e-4)
        shares = np.geomspace(first, 1, extra + 1)[:-1] if stage.duration else np.zeros(0)
        return sorted({*stage.times, *(shares * (stage.duration or 0.0)).tolist()})

    recorder.progress(case.stage[0].name, 0.0)
    done, wanted = 0, set(case.stage[0].times)
    for snapshot in solve_column(case, times=times):
        stage, output = snapshot.stage, snapshot.elapsed in wanted
        charts.add(snapshot, output)
        if output:
            _record(snapshot, recorder, [probe.name for probe in case.probe], probes)
            review(snapshot, case, recorder)
        if snapshot.elapsed == (stage.duration or 0.0):
            recorder.end_stage()
            done += 1
            following = case.stage[min(done, len(case.stage) - 1)]
            wanted = set(following.times)
            recorder.progress(following.name, done / len(case.stage))
    for chart in charts.charts():
        recorder.chart(chart)


def _declare_tables(recorder: Recorder) -> None:
    """A column has no structures, but every analysis in stages writes their tables."""
    recorder.rows("struts", stage=[], time_day=[], strut=[], force_kN=[])
    recorder.rows("walls", stage=[], time_day=[], wall=[], depth_m=[], ux_m=[], moment_kNm_per_m=[])


def _columns(profile: Profile, sideways: bool) -> dict[str, Any]:
    columns: dict[str, ArrayLike] = {
        "settlement_m": profile.settlement,
        **({"ux_m": 0 * np.abs(profile.settlement)} if sideways else {}),
        "pore_pressure_kPa": profile.pore_pressure,
        "excess_pore_pressure_kPa": profile.excess_pore_pressure,
        "vertical_stress_increase_kPa": profile.stress_increase,
        "vertical_effective_stress_kPa": profile.effective_stress,
    }
    if profile.present.all():
        return columns
    return {name: np.ma.array(values, mask=~profile.present) for name, values in columns.items()}


def _record(snapshot: Snapshot, recorder: Recorder, names: list[str], probes: Floats) -> None:
    stack, state = snapshot.stack, snapshot.state
    when: dict[str, Any] = {"stage": snapshot.stage.name, "time_day": snapshot.time / DAY}
    recorder.rows("probes", **when, probe=names, **_columns(snapshot.at(probes), sideways=True))
    levels = [stack.edges[0], *(zone.edges[-1] for zone in stack.zones)]
    spans = [top + (bottom - top) * _PROFILE_SHARES for top, bottom in pairwise(levels)]
    depths = np.concatenate([*spans, levels[-1:]]).round(12)
    recorder.rows("profiles", **when, depth_m=depths, **_columns(snapshot.at(depths), sideways=False))
    by_settlement, by_pressure = snapshot.degrees()
    recorder.rows(
        "consolidation",
        **when,
        surface_settlement_m=snapshot.settlement[0],
        creep_settlement_m=stack.thickness @ (state.creep.strain + state.uncoupled.strain),
        degree_by_settlement=by_settlement,
        degree_by_pressure=by_pressure,
    )
    for name, label, sign in (
        ("max_settlement_m", "Largest settlement", 1),
        ("max_heave_m", "Largest heave", -1),
    ):
        movement = (sign * snapshot.settlement).round(12)
        face = movement.argmax()
        where = (
            f'depth {stack.edges[face]:.4g} m, stage "{snapshot.stage.name}"' if movement[face] > 0 else ""
        )
        recorder.largest(name, label, movement[face], "m", where)
    if recorder.wants_fields:
        recorder.frame(_frame(snapshot))


def _frame(snapshot: Snapshot) -> Frame:
    """The column as a strip of quadrilaterals, a fifth as wide as it is deep."""
    stack, state = snapshot.stack, snapshot.state
    count, excess = len(stack.centres), snapshot.face_pressure()
    points, displacement = np.zeros((2, 2 * count + 2, 3))
    points[1::2, 0], points[:, 1] = snapshot.ground.depth / 5, -stack.edges.repeat(2)
    displacement[:, 1] = -snapshot.settlement.repeat(2)
    creep = np.zeros((count, 6))
    creep[:, 1] = state.creep.strain + state.uncoupled.strain
    fill = len(snapshot.ground.layers)
    layers = [fill if zone.placement.layer is None else zone.placement.layer for zone in stack.zones]
    return Frame(
        snapshot.stage.name,
        snapshot.time / DAY,
        points,
        [("quad", 2 * np.arange(count, dtype=np.intp)[:, None] + np.array([2, 3, 1, 0], dtype=np.intp))],
        {
            "displacement_m": displacement,
            "pore_pressure_kPa": (excess + snapshot.ground.pore_pressure(stack.edges)).repeat(2),
            "excess_pore_pressure_kPa": excess.repeat(2),
        },
        {
            "vertical_effective_stress_kPa": stack.rest + state.effective,
            "creep_strain": creep,
            "layer": stack.each(layers),
        },
    )
