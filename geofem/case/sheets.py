"""The cells of a CSV, TSV or xlsx file, before anything is known of their meaning."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from geofem.case.files import MEGABYTE, InputFile

LARGEST_TABLE = 5 * MEGABYTE
LARGEST_WORKBOOK = 10 * MEGABYTE  # Unpacked.
MOST_ROWS = 50_000
MOST_COLUMNS = 100
MOST_SHEETS = 50
MOST_CELLS = 400_000  # In one sheet.
_LAST_ROW_OF_A_SHEET = 2**20

Cell = str | float
# Each row that is not empty, with its number as a spreadsheet shows it.
Rows = Iterator[tuple[int, list[Cell]]]

_TOO_LONG = f"the table has over {MOST_ROWS} rows. Keep fewer: a logger's readings can be thinned."
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_UNCALCULATED = re.compile(rb'<c r="(\w+)"[^>]{0,80}(?<!t="str")><f[^<]{0,9000}</f>(?:<v ?/>|<v></v>)?</c>')


class Sheet(NamedTuple):
    """One way to see a file as cells: a sheet of a workbook, or text split at `delimiter`."""

    rows: Callable[[], Rows]
    name: str = ""
    delimiter: str = ""


def sheets(file: InputFile) -> list[Sheet]:
    """Every way to see the file as cells. The content decides the format, not the name."""
    if file.content.startswith(b"PK\x03\x04"):
        return _workbook(file.content)
    if file.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a password-protected workbook. Save it as .xlsx or CSV.")
    text = file.text()
    if text.rstrip().count("\n") > MOST_ROWS:
        raise ValueError(_TOO_LONG)
    text = _visible(text)
    return [Sheet(partial(_text_rows, text, delimiter), "", delimiter) for delimiter in "\t;,| "]


def _visible(text: str) -> str:
    """Text that looks the same is the same: no invisible characters, and each accent joined to its letter."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _text_rows(text: str, delimiter: str) -> Rows:
    if delimiter == " ":
        text = re.sub(r" (?=[(\[])", "", text)  # A unit in brackets belongs to the name before it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            stripped: list[Cell] = [cell.strip() for cell in cells]
            if any("\n" in cell for cell in cells) and text.count('"') % 2:
                raise csv.Error
            if any(stripped):
                yield start, stripped
            start = reader.line_num + 1
    except csv.Error:
        raise ValueError(f"row {start} has a quotation mark left open, or is too long. Mend it.") from None


def _workbook(content: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            refusal = _refusal(archive)
        if not refusal:
            return _visible_sheets(content)
    except _OverLimitError as error:
        refusal = str(error)
    except Exception:  # A damaged workbook can raise nearly anything in zipfile, zlib or the XML parser.
        refusal = "the file is damaged, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
    raise ValueError(refusal)


class _OverLimitError(Exception):
    """A workbook that is sound, but too large."""


def _refusal(archive: zipfile.ZipFile) -> str | None:
    """Why the workbook must not be opened, judged before any of it is parsed."""
    parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
    if len(parts) > 1000 or sum(part.file_size for part in parts) > LARGEST_WORKBOOK:
        return f"the workbook unpacks to over {LARGEST_WORKBOOK // MEGABYTE} MB. Save the one table as CSV."
    for part in parts:
        with archive.open(part) as stream:
            xml = stream.read(part.file_size)  # No more than it declares, whatever it holds.
        if b"<!ENTITY" in xml.replace(b"\0", b""):
            return "the workbook defines XML entities, which no spreadsheet writes. Save it again."
        if xml.count(b"<row") > MOST_ROWS:
            return _TOO_LONG
        if xml.count(b"<c") > MOST_CELLS:
            return f"a sheet has over {MOST_CELLS} cells. Save the one table as CSV."
        if formula := _UNCALCULATED.search(xml):
            cell = formula[1].decode()
            return f"cell {cell} has a formula with no value. Open the file in a spreadsheet and save it."
    return None


def _visible_sheets(content: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # They are about styles, which play no part here.
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if len(visible) > MOST_SHEETS:
            raise _OverLimitError(f"the workbook has over {MOST_SHEETS} sheets. Save the one table as CSV.")
        return [Sheet(list(_sheet_rows(sheet)).__iter__, sheet.title) for sheet in visible]


def _sheet_rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # Some programs declare a size that would cut the table short.
    previous = None
    for number, row in enumerate(sheet.iter_rows(max_col=MOST_COLUMNS), start=1):
        if number > _LAST_ROW_OF_A_SHEET:
            raise _OverLimitError(_TOO_LONG)
        if row is previous:  # One object stands for every row that the file leaves out.
            continue
        previous = row
        filled = {index: _cell(cell) for index, cell in enumerate(row) if cell.value is not None}
        if any(cell != "" for cell in filled.values()):
            yield number, [filled.get(index, "") for index in range(max(filled) + 1)]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.6f} s"
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown_as_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        return f"{100 * value:.15f} %" if shown_as_percent else float(value)
    return _visible(str(value)).strip()
