"""The one reader of tables: CSV, TSV or xlsx, as people save them.

table = read_table(file, [Column("time", "s", ("tiempo",)), Column("probe", None, required=False)])
table["time"]            # An array in the base unit; text columns give arrays of str.
"probe" in table
raise table.error(3, "time", "it does not rise", "Sort the rows.")  # Names the file, row and column.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofem._errors import CaseError, Fault, closest, quoted
from geofem.case.files import InputFile
from geofem.case.headers import Column, HeaderReader, Heading, is_unit, words
from geofem.case.numerals import Written, parse_number
from geofem.case.sheets import LARGEST_TABLE, Cell, Sheet, sheets
from geofem.case.units import LONGEST_QUANTITY, conversion_factor, involves_time, usual_unit, within_limits

__all__ = ["Column", "InputTable", "has_columns", "read_table"]

HEADER_WITHIN = 50
_MOST_FAULTS = 10
_BLANKS = {"", "-", "--", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none"}
_CLOCK = re.compile(r"([0-9]{1,5}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}\b")


@dataclass(frozen=True)
class InputTable:
    """The columns that were found, in base units. `rows` holds each row's number in the file."""

    file: str
    rows: tuple[int, ...]
    cells: dict[str, list[Any]]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def __getitem__(self, name: str) -> NDArray[Any]:
        """One column. It is a masked array if some of its cells are empty."""
        cells = self.cells[name]
        if None not in cells:
            return np.array(cells)
        filler = next((type(cell)() for cell in cells if cell is not None), 0.0)
        empty = [cell is None for cell in cells]
        return np.ma.array([filler if cell is None else cell for cell in cells], mask=empty)

    def records(self) -> list[dict[str, Any]]:
        """One dict a row, without its empty cells."""
        rows = zip(*self.cells.values(), strict=True)
        return [
            {k: cell for k, cell in zip(self.cells, row, strict=True) if cell is not None} for row in rows
        ]

    def fault(self, index: int, column: str, problem: str, fix: str = "") -> Fault:
        """A fault in entry `index` (from 0) of a column, named by its row in the file."""
        return Fault(_place(self.rows[index], column), problem, fix)

    def error(self, index: int, column: str, problem: str, fix: str = "") -> CaseError:
        return CaseError(self.fault(index, column, problem, fix), self.file)


class _Header(NamedTuple):
    sheet: Sheet
    row: int
    cells: list[Cell]
    headings: list[Heading]

    def missing(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column not in [found.column for found in self.headings]]

    def others(self) -> list[str]:
        """The names of the columns that were not asked for."""
        known = {found.position for found in self.headings}
        return [str(cell) for position, cell in enumerate(self.cells) if cell != "" and position not in known]


def read_table(
    file: InputFile | str | PathLike[str], columns: Sequence[Column], *, only_these: bool = False
) -> InputTable:
    """Read `columns` from a table. Raises `CaseError`, which names the file, the row and the column.

    Other columns are ignored, unless they look like a misspelling or `only_these` is set.
    """
    name = file.name if isinstance(file, InputFile) else str(file)
    try:
        header = _find_header(sheets(InputFile.read(file, LARGEST_TABLE)), columns)
        _refuse(_header_faults(header, columns, only_these))
        rows = [row for row in header.sheet.rows() if row[0] > header.row and not _is_comment(row[1])]
        headings, rows = _take_units_row(header.headings, rows)
        _refuse(_layout_faults(header, rows))
        return InputTable(name, tuple(number for number, _ in rows), _values(header, headings, rows))
    except CaseError as error:
        raise CaseError(error.faults, name) from None
    except ValueError as error:
        raise CaseError(Fault("", str(error)), name) from None


def has_columns(file: InputFile, columns: Sequence[Column]) -> bool:
    """Whether the file is a table that has the required ones of `columns`."""
    try:
        header = _find_header(sheets(InputFile.read(file, LARGEST_TABLE)), columns)
    except ValueError:
        return False
    return not any(column.required for column in header.missing(columns))


def _place(row: int, column: str) -> str:
    return f'row {row}, column "{column}"' if column else f"row {row}"


def _refuse(faults: Iterator[Fault]) -> None:
    if found := list(islice(faults, _MOST_FAULTS)):
        raise CaseError(found)


def _is_comment(cells: list[Cell]) -> bool:
    return str(cells[0])[:2] in ("#", "# ")


def _find_header(candidates: list[Sheet], columns: Sequence[Column]) -> _Header:
    """The row that names the most columns. It also settles the delimiter, or the sheet."""
    reader, required = HeaderReader(columns), [column for column in columns if column.required]
    headers = [
        _Header(sheet, number, cells, reader.headings(cells))
        for sheet in candidates
        for number, cells in islice(sheet.rows(), HEADER_WITHIN)
    ]
    if not headers:
        raise ValueError("the file is empty. Give a header row, and a row for each entry.")
    complete = dict.fromkeys(h.sheet.name for h in headers if h.headings and not h.missing(required))
    if len(complete) > 1:
        listed = " and ".join(map(quoted, complete))
        raise ValueError(f"the sheets {listed} each hold such a table. Hide or remove all but one.")
    return max(headers, key=lambda h: (-len(h.missing(required)), -len(h.missing(columns))))


def _example(column: Column) -> str:
    unit = "mm" if column.needs_unit and column.unit == "m" else usual_unit(column.unit or "")
    return f'"{column.name} ({unit})"' if column.unit else f'"{column.name}"'


def _header_faults(header: _Header, columns: Sequence[Column], only_these: bool) -> Iterator[Fault]:
    if not header.headings:
        wanted = ", ".join(_example(column) for column in columns if column.required)
        yield Fault(
            "", f"no header was found in the first {HEADER_WITHIN} rows", f"Name the columns {wanted}."
        )
        return
    missing, where = header.missing(columns), _place(header.row, "")
    spellings = {
        " ".join(words(name)): column for column in missing for name in (column.name, *column.aliases)
    }
    for other in header.others():
        name = " ".join(words(re.split(r"[(\[]", other)[0]))
        match = closest(name, spellings, cutoff=0.6 if only_these else 0.8)
        # "settlement_furlongs" is that column with a faulty unit, and must not pass for another.
        match = match or next(
            (known for known in spellings if len(known) > 1 and name.rpartition(" ")[0] == known), None
        )
        if match:
            yield Fault(
                where, f"{quoted(other)} is not a known column", f"Did you mean {_example(spellings[match])}?"
            )
            missing = [column for column in missing if column != spellings[match]]
        elif only_these:
            yield Fault(where, f"{quoted(other)} is not a known column", 'Remove it, or call it "notes".')
    for column in missing:
        if column.required:
            seen = ", ".join(quoted(cell) for cell in header.cells[:12] if cell != "")
            yield Fault(
                where, f'there is no column "{column.name}" among {seen}', f"Name one {_example(column)}."
            )
    first: dict[str, int] = {}
    for column, position, unit in header.headings:
        if first.setdefault(column.name, position) != position:
            both = " and ".join(quoted(header.cells[at]) for at in (first[column.name], position))
            yield Fault(where, f'{both} both give "{column.name}"', "Remove or rename one of them.")
        elif unit and column.unit is not None:
            try:
                conversion_factor(unit, column.unit)
            except ValueError as error:
                yield Fault(_place(header.row, column.name), str(error))


_Body = list[tuple[int, list[Cell]]]


def _at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def _take_units_row(headings: list[Heading], rows: _Body) -> tuple[list[Heading], _Body]:
    """Move the units of a second header row, if there is one, into the headings."""
    cells = {found: str(_at(rows[0][1] if rows else [], found.position)).strip("()[] ") for found in headings}
    if rows and not any(str(cell).strip("-–—= ") for cell in rows[0][1]):
        return headings, rows[1:]  # A rule under the header.
    units = {
        found: unit
        for found, unit in cells.items()
        if found.column.unit is not None and unit.casefold() not in _BLANKS
    }

    def fits(found: Heading, unit: str) -> bool:
        return is_unit(unit, found.column.unit) and conversion_factor(unit, found.unit or unit) == 1

    # A row of ones holds values, though 1 is also the unit of a pure number.
    if set(units.values()) <= {"1"} or not all(fits(*pair) for pair in units.items()):
        return headings, rows
    return [found._replace(unit=units.get(found, found.unit)) for found in headings], rows[1:]


def _layout_faults(header: _Header, rows: _Body) -> Iterator[Fault]:
    if not rows:
        yield Fault(_place(header.row, ""), "there are no rows below the header", "Add the values.")
    width = max(position for position, cell in enumerate(header.cells) if cell != "") + 1
    for number, cells in rows:
        used = max(position for position, cell in enumerate(cells) if cell != "") + 1
        # In these two layouts a wrong count means that values have slid into other columns.
        if header.sheet.delimiter == "," and used > width:
            fix = 'Name every column. With decimal commas, separate the columns by ";".'
            yield Fault(_place(number, ""), f"it has {used} cells, and the header has {width}", fix)
        elif header.sheet.delimiter == " " and used != width:
            fix = "Separate the columns by commas, semicolons or tabs."
            yield Fault(_place(number, ""), f"it has {used} cells, and the header has {width}", fix)


def _parsed(cell: Cell) -> Written | None:
    if not isinstance(cell, str):
        return Written({".": cell, ",": cell}, "")
    if clock := _CLOCK.fullmatch(cell):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        return Written({".": seconds, ",": seconds}, "s")
    return parse_number(cell) if len(cell) <= LONGEST_QUANTITY and not _DATE.match(cell) else None


def _values(header: _Header, headings: list[Heading], rows: _Body) -> dict[str, list[Any]]:
    texts = {found: [_at(cells, found.position) for _, cells in rows] for found in headings}
    parsed = {found: list(map(_parsed, texts[found])) for found in headings if found.column.unit is not None}
    proved = {found: {n.mark for n in numbers if n and n.mark} for found, numbers in parsed.items()}
    in_file = set().union(*proved.values()) or ({"."} if header.sheet.delimiter != ";" else set())
    table: dict[str, list[Any]] = {}
    faults: list[Fault] = []
    for found, cells in texts.items():
        column = found.column
        values = table[column.name] = []
        for index, cell in enumerate(cells):
            try:
                if cell == "" or (column.unit is not None and str(cell).casefold() in _BLANKS):
                    if not column.blanks:
                        raise ValueError("there is no value. Fill it in, or remove the row.")
                    values.append(None)
                elif column.unit is None:
                    values.append(cell if isinstance(cell, str) else f"{cell:.15g}")
                else:
                    # Other columns can show that a mark is a decimal one, but not that it groups thousands.
                    marks = proved[found] or (in_file if in_file <= set(str(cell)) else set())
                    values.append(_number(cell, parsed[found][index], marks, found))
            except _NoUnitError:
                fix = f"Put it in the header, such as {_example(column)}."
                faults.append(Fault(_place(header.row, column.name), "the unit is missing", fix))
                break
            except ValueError as error:
                faults.append(Fault(_place(rows[index][0], column.name), str(error)))
                if len(faults) >= _MOST_FAULTS:
                    break
    _refuse(iter(faults))
    return table


class _NoUnitError(Exception):
    """A bare number in a column that needs a unit."""


def _number(cell: Cell, written: Written | None, marks: set[str], heading: Heading) -> float:
    base = heading.column.unit or ""
    if written is None or written.unit.startswith(":"):
        timelike = _DATE.match(str(cell)) or re.match(r"\d+:\d", str(cell))
        fix = (
            "Give the time since the start, as a number or as h:mm:ss."
            if timelike and base == "s"
            else "Write one, or remove the row."
        )
        raise ValueError(f"{quoted(cell)} is not a number. {fix}")
    try:
        number = written.value(marks)
    except ValueError as error:
        raise ValueError(f"{quoted(cell)} {error}") from None
    unit = written.unit or heading.unit
    if not unit and (heading.column.needs_unit or involves_time(base)):
        raise _NoUnitError
    return within_limits(number * conversion_factor(unit, base) if unit else number, cell)
