"""Result tables as CSV text."""

import csv
import io
import re
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofem._results import Table
from geofem.output.text import printable

# A spreadsheet runs such a cell as a formula unless an apostrophe comes first.
_FORMULA = re.compile(r"['\s]*[=+\-@]")


def csv_bytes(table: Table) -> bytes:
    """Numbers have 12 significant digits, and a masked cell is empty."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_written, table.columns))
    writer.writerows(zip(*(map(_written, table[name].tolist()) for name in table.columns), strict=True))
    content = text.getvalue()
    # Without the mark, Excel garbles accents; with it, plain readers garble the first heading.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def text_columns(table: Table) -> list[str]:
    return [name for name in table.columns if table[name].dtype.kind not in "fiub"]


def table_from_csv(content: bytes, text: Collection[str]) -> Table:
    """Read what `csv_bytes` wrote. The columns named in `text` stay text, even "1" or "true"."""
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    columns = zip(*rows, strict=True) if rows else [()] * len(header)
    pairs = zip(map(_unguarded, header), columns, strict=True)
    return Table({name: _column(cells, name in text) for name, cells in pairs})


def _written(value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    if isinstance(value, int):
        return str(value).lower()
    text = "" if value is None else printable(value)
    return f"'{text}" if _FORMULA.match(text) else text


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _column(cells: tuple[str, ...], is_text: bool) -> NDArray[Any]:
    if is_text:
        return np.array([_unguarded(cell) for cell in cells], dtype=str)
    empty = [not cell for cell in cells]
    if {"true", "false"} & set(cells):
        values = np.array([cell == "true" for cell in cells])
    else:
        values = np.array([cell or "0" for cell in cells], dtype=float)
    return np.ma.array(values, mask=empty) if any(empty) else values
