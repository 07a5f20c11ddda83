"""Measured settlements beside the mesh solution, which is output at the time of every reading."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault, suggest
from geofem._results import DAY, Results
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.case.schema import Case

_SHARES_OF_A_STAGE = (0.003, 0.01, 0.03, 0.1, 0.3)


@dataclass(frozen=True)
class Measured:
    """Settlements in m, at times in s from the start of the analysis. Default probe: the case's first."""

    time: Floats
    settlement: Floats
    probe: str | None = None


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
