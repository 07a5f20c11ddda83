"""`analysis = "pile"`: a pile on springs, in a consolidating column or in ground whose movement is given."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._errors import CaseError, Fault
from geofem._results import DAY, Frame, Recorder
from geofem.analyses.column import drain_factor
from geofem.analyses.pile_history import record_history
from geofem.case.schema import Case
from geofem.fem.column.snapshot import Snapshot
from geofem.fem.column.solver import Extras
from geofem.fem.pile.solver import ELEMENTS, Moment, PileSnapshot, in_column, in_moved_ground

_YEAR = 365.25 * DAY
_MOST_CURVES = 6
_MOST_CELLS = 1000


def analyse(case: Case, recorder: Recorder) -> None:
    pile, shown = case.pile[0], []
    if pile.grid:
        recorder.warn("The springs treat the grid as an endless group, with the pile's spacing.")
    if pile.spacing and pile.head_load and case.stage:
        recorder.warn("The group is endless, so its whole load reaches all the soil below the toes.")
    count = sum(len(stage.times) for stage in case.stage) or 2
    for number, moment in enumerate(_moments(case), 1):
        recorder.progress(moment.stage, number / count)
        if moment.column and case.probe:
            _record_probes(recorder, case, moment.column)
        if moment.pile:
            _record(recorder, case, moment, moment.pile)
            shown.append((moment, moment.pile))
    for chart in _charts(shown):
        recorder.chart(chart)


def _moments(case: Case) -> Iterator[Moment]:
    pile = case.pile[0]
    if not case.stage:
        return in_moved_ground(case)
    if pile.spacing and case.creep == "zeevaert":
        problem = "it needs the final stress in advance, which the friction of a group changes"
        raise CaseError(Fault("creep", problem, "Remove it, for coupled creep."))
    stages = case.to_dict()["stage"]
    for stage in stages:
        stage["activate"] = [name for name in stage.get("activate", ()) if name != pile.name]
    depth = sum(layer.thickness or 0.0 for layer in case.layer)
    mesh = {"size": max((pile.toe - pile.top) / ELEMENTS, depth / _MOST_CELLS)} | case.to_dict().get(
        "mesh", {}
    )
    column = case.replace(analysis="column", pile=[], stage=stages, mesh=mesh)
    driven = next(index for index, stage in enumerate(case.stage) if pile.name in stage.activate)
    return in_column(
        pile, column, driven, Extras(drains=partial(drain_factor, case) if case.drains else None)
    )


def _record(recorder: Recorder, case: Case, moment: Moment, pile: PileSnapshot) -> None:
    when: dict[str, Any] = {"stage": moment.stage, "time_day": moment.time / DAY, "pile": case.pile[0].name}
    force, soil = pile.axial_force, moment.soil_settlement(pile.depth)
    along = {
        "depth_m": pile.depth,
        "axial_force_kN": force,
        "shaft_friction_kPa": pile.shaft_friction,
        "settlement_m": pile.settlement,
        "soil_settlement_m": soil,
    }
    recorder.rows("piles", **when, **along)
    greatest = max(round(force.max(), 4), 0.0)
    where = f'{pile.depth[force.argmax()]:.3g} m, stage "{moment.stage}"' if greatest else ""
    recorder.largest("max_axial_force_kN", "Greatest compression", greatest, "kN", where)
    record_history(recorder, when, along, pile.head_settlement, pile.capacity)
    if recorder.wants_fields:
        recorder.frame(_frame(moment, pile, soil))


def _record_probes(recorder: Recorder, case: Case, column: Snapshot) -> None:
    soil = column.at([probe.depth for probe in case.probe])
    columns = {
        "settlement_m": soil.settlement,
        "pore_pressure_kPa": soil.pore_pressure,
        "excess_pore_pressure_kPa": soil.excess_pore_pressure,
        "vertical_effective_stress_kPa": soil.effective_stress,
    }
    recorder.rows(
        "probes",
        stage=column.stage.name,
        time_day=column.time / DAY,
        probe=[probe.name for probe in case.probe],
        **{name: np.ma.array(values, mask=~soil.present) for name, values in columns.items()},
    )


def _frame(moment: Moment, pile: PileSnapshot, soil: Floats) -> Frame:
    nodes, down = np.arange(len(pile.depth), dtype=np.intp), np.array([0.0, -1.0, 0.0])
    return Frame(
        moment.stage,
        moment.time / DAY,
        np.outer(pile.depth, down),
        [("line", np.column_stack([nodes[:-1], nodes[1:]]))],
        {"displacement_m": np.outer(pile.settlement, down), "soil_settlement_m": soil},
        {
            "axial_force_kN": (pile.axial_force[1:] + pile.axial_force[:-1]) / 2,
            "shaft_friction_kPa": (pile.shaft_friction[1:] + pile.shaft_friction[:-1]) / 2,
        },
    )


def _charts(shown: list[tuple[Moment, PileSnapshot]]) -> Iterator[Chart]:
    picked = [shown[i] for i in np.unique(np.linspace(0, len(shown) - 1, _MOST_CURVES).round().astype(int))]
    for key, title, label in (
        ("axial_force", "Axial force", "Compression (kN)"),
        ("shaft_friction", "Shaft friction", "Friction that supports the pile (kPa)"),
    ):
        series = [Series(_label(moment), getattr(pile, key), pile.depth) for moment, pile in picked]
        yield Chart(key.replace("_", "-"), title, label, "Depth (m)", series, y_down=True)
    moment, pile = shown[-1]
    series = [
        Series("Pile", pile.settlement, pile.depth),
        Series("Soil", moment.soil_settlement(pile.depth), pile.depth),
    ]
    yield Chart(
        "settlement", f"Settlement: {_label(moment)}", "Settlement (m)", "Depth (m)", series, y_down=True
    )
    years = [moment.time / _YEAR for moment, _ in shown]
    if years[-1] > years[0]:
        series = [
            Series("Pile head", years, [pile.head_settlement for _, pile in shown]),
            Series("Soil beside it", years, [float(m.soil_settlement(pile.depth)[0]) for m, pile in shown]),
        ]
        yield Chart(
            "history", "Settlement through time", "Time (years)", "Settlement (m)", series, y_down=True
        )


def _label(moment: Moment) -> str:
    if not moment.time:
        return moment.stage
    unit, length = ("years", _YEAR) if moment.time >= 2 * _YEAR else ("days", DAY)
    return f"{moment.stage}, {moment.time / length:.3g} {unit}"
