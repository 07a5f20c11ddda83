"""Running a case: the analysis, and the folder that its results go to."""

from collections.abc import Callable
from os import PathLike

from geofem._errors import AnalysisError, CaseError
from geofem._results import Recorder, Results
from geofem.analyses import analyse
from geofem.case.schema import Case
from geofem.output.folder import ResultFolder
from geofem.output.stored import SERIES, SUMMARY, ResultWriter


def run(
    case: Case,
    out: str | PathLike[str] | None = None,
    *,
    report: bool = True,
    progress: Callable[[str, float], None] | None = None,
) -> Results:
    """Analyse a case. With `out`, also write its tables, ParaView files and report to that folder.

    `progress` is called with the running stage and the share done. Raises `CaseError` for faulty input, and
    `AnalysisError`, which holds the results of the earlier stages, if a stage fails.
    """
    if out is None:
        return analyse(case, Recorder(case.title, case.analysis, on_progress=progress))
    folder = ResultFolder(out, "run", expect=[SUMMARY, SERIES, "probes.csv", *["report.html"] * report])
    results = _analyse_into(folder, case, progress)
    for chart in results.charts if report else ():
        folder.chart(chart, "plots")
    return results


def _analyse_into(folder: ResultFolder, case: Case, progress: Callable[[str, float], None] | None) -> Results:
    writer = ResultWriter(folder, case.title, case.analysis)

    def advance(stage: str, share: float) -> None:
        writer.start()
        if progress:
            progress(stage, share)

    recorder = Recorder(
        case.title, case.analysis, on_frame=writer.add_frame, on_progress=advance, on_stage_end=writer.save
    )
    recorder.results().fields = writer.frames
    try:
        results = analyse(case, recorder)
    except (AnalysisError, CaseError, KeyboardInterrupt) as error:
        # Input that is refused before any work leaves the results of an earlier run alone.
        if writer.started or not isinstance(error, CaseError):
            recorder.results().failure = str(error) or "the run was interrupted"
            writer.save(recorder.results())
        raise
    writer.save(results)
    return results
