"""`geofem check`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[
        Path | None, typer.Option(help="Folder for the tables and the sheet. Default: CASE-checks.")
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(
            help="A folder from `geofem run`, to set beside the hand values. Default: CASE-results, if there."
        ),
    ] = None,
    every_stage: Annotated[
        bool, typer.Option("--every-stage", help="Print every stage, not only the worst.")
    ] = False,
) -> None:
    """Make the design checks of a strutted pit and its box foundation. Exit 1 if one fails."""
    from geofem._errors import CaseError
    from geofem._results import Recorder
    from geofem.analyses import checks
    from geofem.case.reading import load_case
    from geofem.output.folder import SUMMARY, ResultFolder, read_results
    from geofem.output.terminal import print_table, say, warn
    from geofem.report import check_sheet

    site = load_case(case)
    folder = ResultFolder(out or Path(f"{case.stem}-checks"), "check", expect=["checks.csv", "checks.html"])
    recorder = Recorder(site.title, "checks")
    simulation = read_results(results) if results else None
    usual = Path(f"{case.stem}-results")
    if results is None and site.analysis == "plane-strain" and (usual / SUMMARY).is_file():
        try:
            simulation = read_results(usual)
        except CaseError as error:
            recorder.warn(f"No simulated values are shown. {error}")
    checks.analyse(site, recorder, simulation)
    found = recorder.results()
    for name, table in found.tables.items():
        folder.table(name, table)
    sheet = folder.page("checks", check_sheet.calculation_sheet(site, found))

    if len(table := check_sheet.summary(found, every_stage=every_stage)):
        print_table(table, site.title or "Design checks")
    if "simulated" in found.tables:
        print_table(found["simulated"], f"Beside the simulation in {results or usual}")
    for names, cause in check_sheet.not_run(found).items():
        say(f"Not run: {names}", "yellow")
        say(f"    {cause}")
    for warning in found.warnings:
        warn(warning)
    failed = found.summary["checks_failed"] > 0
    say(check_sheet.verdict(found), "bold red" if failed else "bold")
    say(f"The working is in {sheet}, and every stage in checks.csv beside it.")
    if failed:
        raise typer.Exit(1)
