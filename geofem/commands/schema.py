"""`geofem schema`."""

from typing import Annotated

import typer


def command(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print a reference to read instead.")] = False,
) -> None:
    """Print the JSON Schema of case files, for completion in editors."""
    import json

    from geofem.report.case_format import json_schema, reference_page

    text = reference_page() if markdown else json.dumps(json_schema(), indent=2) + "\n"
    typer.echo(text.encode(), nl=False)
