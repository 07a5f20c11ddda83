"""`geofem run`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the results.")] = None,
) -> None:
    """Analyse a case and write its results."""
    from geofem._api import run
    from geofem.case.reading import load_case

    results = run(load_case(case), out or Path(f"{case.stem}-results"))
    for headline in results.headlines.values():
        typer.echo(f"{headline.label}: {headline.value:.4g} {headline.unit}")
