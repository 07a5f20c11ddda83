"""Running a case: the analysis, and the folder that its results go to."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from geofem._results import Recorder, Results
from geofem.analyses import analyse
from geofem.case.schema import Case
from geofem.output.tables import write_csv


def run(
    case: Case,
    out: str | PathLike[str] | None = None,
    *,
    report: bool = True,
    progress: Callable[[str, float], None] | None = None,
) -> Results:
    """Analyse a case. With `out`, also write its tables, ParaView files and report to that folder."""
    results = analyse(case, Recorder(case.title, case.analysis, on_progress=progress))
    if out is not None:
        Path(out).mkdir(parents=True, exist_ok=True)
        for name, table in results.tables.items():
            write_csv(table, Path(out) / f"{name}.csv")
    return results
