"""The `geofem` command."""

import sys
from importlib import import_module
from pkgutil import iter_modules

import typer

from geofem import commands
from geofem._errors import AnalysisError, CaseError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def _about() -> None:
    """Staged excavation, consolidation with creep and pile-soil interaction in soft clay."""


for _module in iter_modules(commands.__path__):
    if not _module.name.startswith("_"):
        app.command(_module.name)(import_module(f"geofem.commands.{_module.name}").command)


def main() -> None:
    """Exit 2 for faulty input and 3 for a failed analysis."""
    try:
        app()
    except (CaseError, AnalysisError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, CaseError) else 3)
