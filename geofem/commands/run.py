"""`geofem run`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the results. Default: CASE-results.")] = None,
    report: Annotated[bool, typer.Option(help="Write report.html and the plots.")] = True,
    estimate_error: Annotated[
        bool, typer.Option("--estimate-error", help="Run again twice as fine, and state each result's error.")
    ] = False,
) -> None:
    """Analyse a case and write its tables, ParaView files and report."""
    import signal

    from geofem._api import run
    from geofem._errors import AnalysisError
    from geofem.case.reading import load_case
    from geofem.output.terminal import print_summary, progress_bar

    folder = out or Path(f"{case.stem}-results")
    loaded = load_case(case)
    # A batch system stops a job with SIGTERM: leave the folder as Ctrl+C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with progress_bar() as progress:
            results = run(loaded, folder, report=report, estimate_error=estimate_error, progress=progress)
    except AnalysisError as error:
        print_summary(error.results, folder)
        raise
    except KeyboardInterrupt:
        raise AnalysisError("", f"The run was interrupted. Any finished stages are in {folder}") from None
    print_summary(results, folder)
