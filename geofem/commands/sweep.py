"""`geofem sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from geofem._results import Results
    from geofem.analyses.sweep.journal import Journal
    from geofem.analyses.sweep.plan import Plan
    from geofem.output.folder import ResultFolder

_FILES = ("summary.json", "runs.csv", "percentiles.csv", "bands.csv", "ranking.csv", "report.html")


def command(
    case: Annotated[Path, typer.Argument(help="A case file with a sweep table.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the results. Default: CASE-sweep.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Runs at a time. Default: one per core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
    ] = None,
    report: Annotated[bool, typer.Option(help="Write report.html and the plots.")] = True,
) -> None:
    """Run a case over a grid or a sample of its inputs. The same command resumes an interrupted sweep."""
    from geofem._errors import AnalysisError, CaseError, Fault
    from geofem._results import Results
    from geofem.analyses.sweep.journal import Journal
    from geofem.analyses.sweep.plan import plan_runs
    from geofem.analyses.sweep.study import outcomes
    from geofem.analyses.sweep.summary import summarise
    from geofem.case.reading import load_case
    from geofem.output.folder import ResultFolder, write_results

    if scheduler is not None and (workers or not scheduler.strip()):
        problem = "the cluster sets its own workers" if workers else "the address is empty"
        raise CaseError(Fault("--scheduler", problem, "Give either --workers or a scheduler's address."))
    plan = plan_runs(load_case(case))
    path = out or Path(f"{case.stem}-sweep")
    journal = Journal(ResultFolder(path, "sweep journal", keep=True, expect=_FILES).claim("journal.jsonl"))
    # So that the tables of an earlier sweep cannot pass for those of this one, if it is killed.
    unfinished = Results(plan.job.keys.get("title", ""), "sweep", failure="the sweep has not finished")
    write_results(unfinished, ResultFolder(path, "sweep"))
    try:
        _run(plan, journal, workers, scheduler)
    except (AnalysisError, CaseError, KeyboardInterrupt) as error:
        partial = summarise(plan, outcomes(plan, journal))
        partial.failure = str(error) or "the sweep was interrupted"
        write_results(partial, ResultFolder(path, "sweep"), plots=False)
        if isinstance(error, CaseError):
            raise CaseError(error.faults, error.file or str(case)) from None
        raise
    results = summarise(plan, outcomes(plan, journal))
    results.complete = bool(results.summary["completed"])
    results.failure = "" if results.complete else "No run completed. Each reason is in runs.csv."
    _present(results, ResultFolder(path, "sweep"), report)
    if not results.complete:
        raise AnalysisError("", results.failure)


def _run(plan: "Plan", journal: "Journal", workers: int | None, scheduler: str | None) -> None:
    from contextlib import ExitStack, closing

    from geofem.analyses.sweep.cluster import connect, run_on_cluster
    from geofem.analyses.sweep.local import run_locally, usable_cores
    from geofem.analyses.sweep.study import record, remaining
    from geofem.output.terminal import progress_bar, say, warn

    runs = remaining(plan, journal)
    if done := sum(key not in runs for key in plan.keys):
        say(f"{done} of {len(plan.keys)} runs are already done.")
    with ExitStack() as stack:
        if scheduler and runs:
            finished = run_on_cluster(plan.job, runs, stack.enter_context(connect(scheduler)), warn)
        else:
            finished = run_locally(plan.job, runs, workers or usable_cores())
        record(plan, journal, stack.enter_context(closing(finished)), stack.enter_context(progress_bar()))


def _present(results: "Results", folder: "ResultFolder", report: bool) -> None:
    from geofem.output.folder import write_results
    from geofem.output.terminal import print_summary, print_table

    write_results(results, folder, plots=report)
    if report:
        from geofem.output.sweep_page import sweep_page

        folder.page("report", sweep_page(results))
    if "percentiles" in results.tables:
        print_table(results["percentiles"], "Spread of the results")
    if "ranking" in results.tables:
        print_table(results["ranking"].where(rank=1), "The input that matters most")
    results.headlines = {name: headline for name, headline in results.headlines.items() if headline.value}
    print_summary(results, folder.path)
