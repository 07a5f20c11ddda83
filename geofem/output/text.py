"""Numbers, headings and users' names as people read them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_UNIT = r"(?:kNm|kN|kPa|MPa|mm|cm|m|rad|deg|day|year|s|t|percent)[234]?"
_UNIT_SUFFIX = re.compile(rf"(.+?)_((?:per_)?{_UNIT}(?:_per_{_UNIT})*)")
_SYMBOLS = {"x", "y", "z", "ux", "uy", "uz", "mv", "mt", "cv", "cu", "xi", "nu", "k0", "p", "q", "e", "k"}
_POWERS = str.maketrans("234", "²³⁴")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def printable(text: object) -> str:
    """Without the control characters that XML forbids and that a terminal would obey."""
    return _UNPRINTABLE.sub("\ufffd", str(text))


def file_stem(name: str) -> str:
    """A name that is one plain file name on every system."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", letters)[:80].strip("-") or "unnamed"
    return f"{stem}_" if _WINDOWS_DEVICES.fullmatch(stem) else stem


def number(value: float, digits: int = 4) -> str:
    """`digits` significant figures, with an exponent only for the very large and the very small."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    if 10 ** (digits - 1) <= abs(value) < 1e7:
        return f"{value:.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")


def duration(days: float) -> str:
    """A time in the unit that suits it."""
    for unit, length, least in (("year", 365.25, 365.25), ("day", 1.0, 0.5), ("hour", 1 / 24, 1 / 24)):
        if days >= least:
            count = number(days / length)
            return f"{count} {unit}{'' if count == '1' else 's'}"
    return f"{number(days * 1440)} min" if days >= 1 / 1440 else f"{number(days * 86400)} s"


def cell(value: Any, digits: int = 4) -> str:
    """One value of a table."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, digits)
    return "" if value is None else printable(value)


def name_and_unit(column: str) -> tuple[str, str]:
    """`moment_kNm_per_m` gives ("Moment", "kNm/m"). Words are kept, and a second line is the unit."""
    if "\n" in column:
        name, _, unit = column.rpartition("\n")
        return printable(name), printable(unit).translate(_POWERS)
    if " " in column:
        return printable(column), ""
    match = _UNIT_SUFFIX.fullmatch(column)
    name, unit = match.groups() if match else (column, "")
    unit = unit.replace("_per_", "/").replace("per_", "1/").replace("percent", "%")
    words = name.replace("_", " ")
    if words.partition(" ")[0] not in _SYMBOLS:
        words = words[:1].upper() + words[1:]
    return printable(words), unit.translate(_POWERS)


def heading(column: str) -> str:
    """`settlement_m` gives "Settlement (m)"."""
    name, unit = name_and_unit(column)
    return f"{name} ({unit})" if unit else name


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    cells = ([" ".join(text.replace("|", "\\|").split()) for text in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
