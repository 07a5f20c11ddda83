"""The columns that a table should have, and the search for them in a file's header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from geofem.case.sheets import MOST_COLUMNS, Cell
from geofem.case.units import conversion_factor, without_accents


@dataclass(frozen=True)
class Column:
    """One column of a table. `unit` is its base unit, "" for a pure number, or None for text.

    A header may be the name or an alias, in any letter case, with or without accents, followed by a unit.
    `required=False` lets the column be absent, and `blanks=True` lets its cells be empty. Numbers with no
    unit are in the base unit, unless it involves time or `needs_unit` is set: then they are refused.
    """

    name: str
    unit: str | None
    aliases: tuple[str, ...] = ()
    required: bool = True
    blanks: bool = False
    needs_unit: bool = False


class Heading(NamedTuple):
    """A column found in a header: its place, and the unit written beside its name."""

    column: Column
    position: int
    unit: str


_BRACKETED = re.compile(r"(.*?)[(\[{](.*)[)\]}]\W*")
_WORD = re.compile(r"[^\W_]+")


def words(text: str) -> tuple[str, ...]:
    """A name without its letter case, accents and punctuation."""
    return tuple(_WORD.findall(without_accents(text).casefold()))


def is_unit(text: str, base: str | None) -> bool:
    try:
        return base is not None and conversion_factor(text, base) > 0
    except ValueError:
        return False


class HeaderReader:
    """Recognises `columns` in rows of cells."""

    def __init__(self, columns: Sequence[Column]) -> None:
        names = [(alias, column) for column in columns for alias in column.aliases]
        names += [(column.name, column) for column in columns]
        self._columns = {"".join(words(name)): column for name, column in names}

    def headings(self, cells: Sequence[Cell]) -> list[Heading]:
        found = []
        for position, cell in enumerate(cells[:MOST_COLUMNS]):
            if isinstance(cell, str) and len(cell) <= 100 and (named := self._named(" ".join(cell.split()))):
                found.append(Heading(named[0], position, named[1]))
        return found

    def _named(self, text: str) -> tuple[Column, str] | None:
        """The column and unit of "time (min)", "time [min]", "time_min", "time, min" or "time in min"."""
        bracketed = _BRACKETED.fullmatch(text)
        if bracketed and (column := self._columns.get("".join(words(bracketed[1])))):
            return column, bracketed[2].strip()
        text = without_accents(text)
        for word in reversed(list(_WORD.finditer(text))[:8]):
            name, rest = text[: word.end()], text[word.end() :]
            if column := self._columns.get("".join(words(name))):
                unit = re.sub(r"(?i)^[\s_,:/'.*-]*(?:(?:in|en)[\s_]+)?", "", rest)
                if not unit:
                    # "days" names both a column and its unit, but "y" and "d" name only a column.
                    return column, name if column.unit == "s" and len(name) > 2 and is_unit(name, "s") else ""
                if is_unit(unit, column.unit):
                    return column, unit
        return None
