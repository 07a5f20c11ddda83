"""One run of a study, as a worker does it. A worker needs only the `Job`: it reads and writes no file."""

import copy
import pickle
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from geofem._errors import AnalysisError, CaseError, suggest
from geofem._results import DAY, Results, Table
from geofem._version import __version__
from geofem.analyses import analyse
from geofem.case.paths import Place
from geofem.case.schema import Case
from geofem.case.units import involves_time

Values = tuple[Any, ...]


@dataclass(frozen=True)
class Job:
    """What all runs share: the case with its files, where each input goes and whether it is a factor, and
    the results to collect. With `everything`, every headline is collected too."""

    keys: dict[str, Any]
    varied: list[tuple[list[Place], bool]]
    wanted: list[dict[str, Any]]
    everything: bool
    version: str

    def case(self, values: Values) -> Case:
        keys = copy.deepcopy(self.keys)
        for (places, multiply), value in zip(self.varied, values, strict=True):
            for place in places:
                new = place.value * value if multiply else value
                place.put(keys, f"{new!r} {place.unit}" if place.unit and involves_time(place.unit) else new)
        return Case(**keys)


@dataclass
class Outcome:
    """How a run ended: its input was "refused", a stage "failed", or the program or its worker "crashed".

    A history is a list of [stage, days into the stage or None at its end, time_day, value].
    `absent` says why a wanted result was not found.
    """

    status: Literal["completed", "failed", "refused", "crashed", "not run"]
    reason: str = ""
    values: dict[str, float] = field(default_factory=dict)
    histories: dict[str, list[list[Any]]] = field(default_factory=dict)
    absent: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def run_packed(packed: bytes, values: Values) -> Outcome:
    """As `run_one`, for a pickled job: bytes pass through a scheduler untouched."""
    return run_one(pickle.loads(packed), values)


def run_one(job: Job, values: Values) -> Outcome:
    """Never raises: whatever goes wrong is the run's outcome."""
    if job.version != __version__:
        return Outcome("crashed", f"the worker has geofem {__version__}, and this sweep needs {job.version}")
    try:
        case = job.case(values)
        return _collect(job, case, analyse(case))
    except CaseError as error:
        return Outcome("refused", " ".join(map(str, error.faults[:3])))
    except AnalysisError as error:
        return Outcome("failed", str(error))
    except Exception as error:  # One bad corner of the inputs must not cost the whole study.
        return Outcome("crashed", f"{type(error).__name__}: {error}")


def _collect(job: Job, case: Case, results: Results) -> Outcome:
    outcome = Outcome(
        "completed", values=results.summary if job.everything else {}, warnings=results.warnings
    )
    for wanted in job.wanted:
        name, headline = wanted["name"], wanted["headline"]
        try:
            if headline is None:
                outcome.values[name], history = _from_table(wanted, case, results)
                outcome.histories |= {name: history} if history else {}
            elif headline in results.summary:
                outcome.values[name] = results.summary[headline]
            else:
                raise KeyError(f'no headline "{headline}". {suggest(headline, results.summary)}')
        except KeyError as error:
            outcome.absent[name] = error.args[0]
    return outcome


def _from_table(wanted: dict[str, Any], case: Case, results: Results) -> tuple[float, list[list[Any]]]:
    table = results[wanted["table"]]
    for name, value in wanted["where"].items():
        if isinstance(value, str) == (table[name].dtype.kind in "fiub"):
            kind = "numbers, without a unit" if isinstance(value, str) else "text"
            raise KeyError(f'{value!r} cannot match column "{name}". It holds {kind}.')
    table = table.where(**wanted["where"])
    column = table[wanted["column"]]
    if column.dtype.kind not in "fiub":
        raise KeyError(f'column "{wanted["column"]}" holds text. Choose a column of numbers.')
    values: np.ma.MaskedArray = np.ma.asarray(column, dtype=float)
    timed = {"stage", "time_day"} <= set(table.columns)
    moments: dict[tuple[str, float], list[int]] = {}
    for row in range(len(table)):
        moment = (str(table["stage"][row]), float(table["time_day"][row])) if timed else ("", 0.0)
        moments.setdefault(moment, []).append(row)
    if wanted["take"] == "last" and any(len(rows) > 1 for rows in moments.values()):
        raise KeyError(f'several rows match at one time. {_narrower(table)}, or give take = "max" or "min".')
    overall = _taken(values, wanted["take"])
    if overall is None:
        raise KeyError("the rows chosen are empty. Check where: a probe in dug soil has no value.")
    at_times = {moment: _taken(values[rows], wanted["take"]) for moment, rows in moments.items() if timed}
    return overall, _history(at_times, case)


def _narrower(table: Table) -> str:
    names = [name for name in table.columns if name != "stage" and table[name].dtype.kind not in "fiub"]
    return f"Add {' or '.join(names) or 'a column'} to where"


def _taken(values: np.ma.MaskedArray, take: str) -> float | None:
    values = values[-1:] if take == "last" else abs(values) if take == "largest" else values
    return float(values.min() if take == "min" else values.max()) if values.count() else None


def _history(values: dict[tuple[str, float], float | None], case: Case) -> list[list[Any]]:
    """Times are also given within their stage, so that runs whose stages differ in length can be compared."""
    ends = np.cumsum([0.0, *((stage.duration or 0.0) / DAY for stage in case.stage)])
    spans = {stage.name: ends[index : index + 2] for index, stage in enumerate(case.stage)}
    history = []
    for (stage, time), value in values.items():
        start, end = spans.get(stage, (0.0, np.inf))
        within = None if np.isclose(time, end, 1e-10, 0) else float(f"{time - start:.7g}")
        if value is not None:
            history.append([stage, within, time, value])
    return history
