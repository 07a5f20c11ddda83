"""`geofem compare`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[
        Path | None, typer.Option(help="Folder for the results. Default: CASE-comparison.")
    ] = None,
    measured: Annotated[
        Path | None,
        typer.Option(help='A table of readings, with columns such as "time (day), settlement (mm)".'),
    ] = None,
    probe: Annotated[
        str | None, typer.Option(help="The probe that was measured. Default: the first.")
    ] = None,
) -> None:
    """Lay the mesh solution beside every closed form that applies, and beside measured settlements."""
    from geofem._errors import CaseError, Fault
    from geofem.analyses.comparisons import compare
    from geofem.analyses.comparisons._measured import read_measured
    from geofem.analyses.comparisons._recording import side_by_side
    from geofem.case.reading import load_case
    from geofem.output.folder import ResultFolder, write_results
    from geofem.output.terminal import print_table, say, warn

    if probe is not None and measured is None:
        raise CaseError(Fault("--probe", "there are no readings", "Give them with --measured."))
    loaded = load_case(case)
    readings = None if measured is None else read_measured(measured, probe)
    folder = ResultFolder(out or Path(f"{case.stem}-comparison"), "compare", expect=["comparison.csv"])
    compared = compare(loaded, readings)
    if compared.comparisons:
        write_results(compared.results, folder)
    for title, table in side_by_side(compared.comparisons):
        print_table(table, title)
    if compared.comparisons:
        say("A difference is the mesh less the column before it, over that column's largest value.", "dim")
    for note in dict.fromkeys(f"{item.method}: {item.note}" for item in compared.comparisons if item.note):
        say(note)
    for unused in compared.not_applicable:
        say(f"{unused.method} does not apply: {unused.reason}.")
    for warning in compared.results.warnings:
        warn(warning)
    say(f"The table and plots are in {folder.path}" if compared.comparisons else "Nothing was written.")
