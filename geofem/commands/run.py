"""`geofem run`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the results. Default: CASE-results.")] = None,
    report: Annotated[bool, typer.Option(help="Write report.html and the plots.")] = True,
) -> None:
    """Analyse a case and write its tables, ParaView files and report."""
    from geofem._api import run
    from geofem.case.reading import load_case
    from geofem.output.terminal import print_summary, progress_bar

    folder = out or Path(f"{case.stem}-results")
    with progress_bar() as progress:
        results = run(load_case(case), folder, report=report, progress=progress)
    print_summary(results, folder)
