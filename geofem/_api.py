"""Running a case: the analysis, and the folder that its results go to."""

from collections.abc import Callable
from os import PathLike

from geofem._errors import AnalysisError, CaseError
from geofem._results import Recorder, Results
from geofem.analyses import analyse
from geofem.analyses.error_estimate import add_error_estimate, finer
from geofem.case.schema import Case
from geofem.output.folder import ResultFolder
from geofem.output.stored import SERIES, SUMMARY, ResultWriter

Progress = Callable[[str, float], None]


def run(
    case: Case,
    out: str | PathLike[str] | None = None,
    *,
    report: bool = True,
    estimate_error: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Analyse a case. With `out`, also write its tables, ParaView files and report to that folder.

    `estimate_error` runs the case again, twice as fine, and gives each headline result its `error`.
    `progress` is called with the running stage and the share done. Raises `CaseError` for faulty input, and
    `AnalysisError`, which holds the results of the earlier stages, if a stage fails.
    """
    if not isinstance(case, Case):
        raise TypeError(
            f"run takes a Case, not {type(case).__name__}. Read a file with geofem.load_case(path)."
        )
    fine_case = finer(case) if estimate_error else None
    tell = progress or (lambda stage, share: None)
    if out is None:
        results = analyse(case, Recorder(case.title, case.analysis, on_progress=tell))
        if fine_case:
            add_error_estimate(results, fine_case, tell)
        return results

    expected = [SUMMARY, SERIES, "probes.csv", *(["report.html"] if report else [])]
    folder = ResultFolder(out, "run", expect=expected)
    writer = ResultWriter(folder, case.title, case.analysis)
    try:
        results = _analyse_into(writer, case, tell)
    except AnalysisError as error:
        if report:
            _write_report(folder, case, error.results)
        raise
    if fine_case:
        add_error_estimate(results, fine_case, lambda stage, share: tell(f"Finer: {stage}", share))
        writer.save(results)
    if report:
        tell("Report", 1.0)
        _write_report(folder, case, results)
    return results


def _analyse_into(writer: ResultWriter, case: Case, progress: Progress) -> Results:
    def advance(stage: str, share: float) -> None:
        writer.start()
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


def _write_report(folder: ResultFolder, case: Case, results: Results) -> None:
    # Imported here, since drawing takes longer to load than most analyses take to run.
    from geofem.report.case_pages import report_page

    folder.page("report", report_page(case, results))
    for chart in results.charts:
        folder.chart(chart, "plots")
