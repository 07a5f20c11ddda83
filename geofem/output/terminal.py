"""What the commands print. Users' text is never read as markup or as control codes."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from geofem._results import Results, Table
from geofem.output.text import cell, name_and_unit, number, printable

_VERDICTS = {"pass": "green", "fail": "bold red"}


def _console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 240  # In a log or a pipe, a row stays on one line.
    return console


def say(text: str = "", style: str = "") -> None:
    """Print a line, in a Rich style such as "bold" or "red"."""
    _console().print(Text(printable(text), style), soft_wrap=True)


def warn(text: str) -> None:
    _console(stderr=True).print(Text(f"Warning: {printable(text)}", "yellow"), soft_wrap=True)


def print_table(table: Table, title: str = "", digits: int = 4) -> None:
    """Headings come from the column names: `settlement_m` gives "Settlement" over "m"."""
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    columns = []
    for name in table.columns:
        values = table[name].tolist()
        if name == "passed":
            values = [{True: "pass", False: "FAIL"}.get(value, value) for value in values]
        texts = [cell(value, digits) for value in values]
        numeric = table[name].dtype.kind in "fiu"
        shown.add_column(
            Text("\n".join(filter(None, name_and_unit(name)))),
            justify="right" if numeric else "left",
            overflow="fold",  # A number cut short would be a wrong number.
            min_width=max(map(len, texts), default=0) if numeric else None,
        )
        columns.append([Text(text, _VERDICTS.get(text.lower(), "")) for text in texts])
    for row in zip(*columns, strict=True):
        shown.add_row(*row)
    if title:
        say(title, "bold")
    _console().print(shown, crop=False)
    say()


def print_summary(results: Results, folder: Path | None = None) -> None:
    """The closing summary: headline values, warnings, and where the files are."""
    say(results.title or f"{results.analysis} analysis", "bold")
    grid = RichTable.grid(padding=(0, 1))
    for numeric in (False, True, False, False):
        grid.add_column(justify="right" if numeric else "left", overflow="fold")
    for headline in results.headlines.values():
        error = "" if headline.error is None else f" +/- {number(headline.error, 2)}"
        grid.add_row(
            Text(f"  {printable(headline.label)} "),
            Text(number(headline.value) + error, "bold"),
            Text(printable(headline.unit)),
            Text(f" {printable(headline.where)}", "dim"),
        )
    if results.headlines:
        _console().print(grid)
    for warning in results.warnings:
        warn(warning)
    if folder is not None:
        say(f"{'Results' if results.complete else 'INCOMPLETE results'} are in {folder}")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives a function of a label and the share done. The bar shows only on a terminal, and then goes."""
    if not sys.stderr.isatty():
        yield lambda label, share: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    label_column = TextColumn("{task.description}", markup=False)
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), label_column
    with Progress(*columns, console=_console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("Starting", total=1.0)
        yield lambda label, share: bar.update(task, description=printable(label)[:50], completed=share)
