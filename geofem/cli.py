"""The `geofem` command."""

import io
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from geofem import commands
from geofem._errors import AnalysisError, CaseError
from geofem._version import __version__
from geofem.output.text import printable

# In the order of a day's work; any other command follows.
_ORDER = ["new", "preview", "run", "view", "compare", "check", "fit", "sweep", "validate", "schema"]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Plain help comes twice as fast, and leaves [[layer]] as it is.
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="To start: geofem new excavation, then geofem run excavation.toml",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"geofem {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Staged excavation, consolidation with creep and pile-soil interaction in soft clay."""


_names = [module.name for module in iter_modules(commands.__path__) if not module.name.startswith("_")]
for _name in sorted(_names, key=[*_ORDER, *_names].index):
    app.command(_name)(import_module(f"geofem.commands.{_name}").command)


def main() -> None:
    """Exit 2 for faulty input and 3 for a failed analysis."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A name that the console cannot show is no reason to stop.
    try:
        app(prog_name="geofem")
    except (CaseError, AnalysisError) as error:
        print(printable(error), file=sys.stderr)
        sys.exit(2 if isinstance(error, CaseError) else 3)
    except MemoryError:
        print("The machine ran out of memory. Use a coarser mesh.", file=sys.stderr)
        sys.exit(3)
