"""Measured settlements beside the mesh solution, which is output at the time of every reading."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault, suggest
from geofem._results import DAY, Results
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.case.headers import Column
from geofem.case.schema import Case
from geofem.case.tables import read_table

_COLUMNS = (
    Column("time", "s", ("t", "elapsed", "elapsed time", "tiempo")),
    Column("settlement", "m", ("s", "asentamiento"), needs_unit=True),
)
_MOST_READINGS = 1000
_SHARES_OF_A_STAGE = (0.003, 0.01, 0.03, 0.1, 0.3)


@dataclass(frozen=True)
class Measured:
    """Settlements in m, at times in s from the start of the analysis. Default probe: the case's first."""

    time: Floats
    settlement: Floats
    probe: str | None = None


def read_measured(file: Path, probe: str | None) -> Measured:
    table = read_table(file, _COLUMNS)
    if not len(table):
        raise CaseError(Fault("", "it has no readings", "Add a row for each."), str(file))
    time, fix = table["time"], "Count from the start of the first stage, and list the readings in order."
    faults = [table.fault(row, "time", "it is negative", fix) for row in np.flatnonzero(time < 0).tolist()]
    backward = np.flatnonzero(np.diff(time) < 0).tolist()
    faults += [table.fault(row + 1, "time", "it is earlier than the row before", fix) for row in backward]
    if len(table) > _MOST_READINGS:
        faults.append(Fault("", f"it has over {_MOST_READINGS} readings", "Thin them out."))
    if faults:
        raise CaseError(faults, str(file))
    return Measured(time, table["settlement"], probe)


def with_outputs(case: Case, measured: Measured | None) -> Case:
    """The case with an output at each reading; a column also gets enough times and a probe to plot."""
    column = case.analysis == "column"
    if not column and measured is None:
        return case
    if column and not case.probe:
        case = case.replace(probe=[{"name": "surface", "depth": 0.0}])
    readings = np.zeros(0) if measured is None else _checked(case, measured).time
    stages, start = case.to_dict().get("stage", []), 0.0
    for keys, stage in zip(stages, case.stage, strict=True):
        if stage.duration:
            spread = [share * stage.duration for share in _SHARES_OF_A_STAGE if column]
            inside = readings[(readings > start) & (readings < start + stage.duration)] - start
            times = [*(stage.output_times or spread), *inside.tolist()]
            keys["output_times"] = [f"{time!r} s" for time in times]
            start += stage.duration
    return case.replace(stage=stages)


def _checked(case: Case, measured: Measured) -> Measured:
    names = [probe.name for probe in case.probe]
    if not names:
        raise CaseError(
            Fault("probe", "missing", "Add a [[probe]] where settlement was measured."), case.source
        )
    if measured.probe not in (None, *names):
        problem = f'there is no probe named "{measured.probe}"'
        raise CaseError(Fault("probe", problem, suggest(str(measured.probe), names)), case.source)
    return measured


def against_readings(case: Case, mesh: Results, measured: Measured) -> Iterator[Comparison | NotApplicable]:
    if not {"time_day", "settlement_m"} <= set(mesh["probes"].columns if "probes" in mesh else ()):
        yield NotApplicable("Measured", "this kind of analysis gives no settlement against time at probes")
        return
    probe = measured.probe or case.probe[0].name
    rows = mesh["probes"].where(probe=probe)
    days = measured.time / DAY
    # The last match, so that a reading at the time of a sudden stage follows that stage.
    match = np.isclose(days[:, None], rows["time_day"], rtol=1e-8) & ~np.ma.getmaskarray(rows["settlement_m"])
    found = match.any(axis=1)
    row = (len(rows) - 1 - match[:, ::-1].argmax(axis=1))[found]
    if not found.all():
        reason = (
            f"{(~found).sum()} of {len(days)} readings lie outside the time for which the probe has results"
        )
        yield NotApplicable("Measured", reason)
    if found.any():
        computed, stages = np.asarray(rows["settlement_m"][row]), rows["stage"][row].tolist()
        values = days[found], measured.settlement[found], computed
        yield Comparison(
            "Measured", "settlement", "m", probe, "time_day", *values, stages=stages, measured=True
        )
