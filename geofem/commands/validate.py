"""`geofem validate`."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    names: Annotated[
        list[str] | None, typer.Argument(help="Run only the cases whose names contain one of these words.")
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for the results.")] = Path("validation-results"),
    jobs: Annotated[int | None, typer.Option(min=1, help="Processes. Default: one a core, up to 8.")] = None,
) -> None:
    """Check geofem against publications, closed forms and other codes. Exit 1 if any case fails."""
    from geofem._errors import CaseError, Fault, suggest
    from geofem._validation import all_cases
    from geofem.output.folder import ResultFolder
    from geofem.output.terminal import say
    from geofem.report import validation

    cases = all_cases()
    words = [name.lower().replace("_", "-") for name in names or ()]
    for word in words:
        if not any(word in case.name for case in cases):
            families = dict.fromkeys(case.name.partition(".")[0] for case in cases)
            raise CaseError(Fault("", f'no case has "{word}" in its name', suggest(word, families)))
    cases = [case for case in cases if not words or any(word in case.name for word in words)]
    folder = ResultFolder(out, "validate", expect=[f"validation.{kind}" for kind in ("csv", "html", "md")])

    outcomes = []
    for outcome in validation.evaluate_all(cases, jobs or min(os.cpu_count() or 1, 8)):
        outcomes.append(outcome)
        say(f"{'pass' if outcome.passed else 'FAIL'}  {outcome.name}", "" if outcome.passed else "bold red")
        for value in (value for value in outcome.values if not value.passed):
            expected = f"{value.reference:.6g} +/- {value.tolerance:.2g}"
            say(f"      {value.quantity}: {value.computed:.6g}, not {expected}")
        if outcome.error:
            say(f"      {outcome.error}")
    folder.table("validation", validation.validation_table(outcomes))
    folder.write("validation.md", validation.validation_digest(outcomes))
    page = folder.page("validation", validation.validation_page(outcomes))
    passed = sum(outcome.passed for outcome in outcomes)
    count = sum(len(outcome.values) for outcome in outcomes)
    say(f"{passed} of {len(outcomes)} cases pass; {count} values compared. Open {page}", "bold")
    if passed < len(outcomes):
        raise typer.Exit(1)
