"""Numbers as people write them: decimal commas, grouped thousands, powers of ten."""

import re
from collections.abc import Collection
from typing import NamedTuple

_PLAIN = str.maketrans("−–‑\u00a0\u202f\u2009’", "---   '")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)
    (?P<digits>[1-9][0-9]{0,2}(?:[ '][0-9]{3})+(?![0-9])(?:[.,][0-9]+)? | [.,]?[0-9][0-9.,]*)
    (?:[eE](?P<power>[-+]?[0-9]+)
      | \s?[x×*·]\s?10(?:(?:\^|\*\*)(?P<caret>[-+]?[0-9]+) | (?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?
    \s*(?P<unit>.*)""",
    re.VERBOSE,
)
_POWER_OF_TEN = re.compile(r"^([-+]?)(?=10(?:\^|\*\*|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))")
_OTHER = {".": ",", ",": "."}


class Written(NamedTuple):
    """A number's text, taken apart. `readings` holds its value under each decimal mark that makes sense."""

    readings: dict[str, float]
    unit: str

    @property
    def mark(self) -> str | None:
        """The decimal mark that the number proves: "," for 1,5, but none for 15 or 1,500."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None

    def value(self, marks: Collection[str]) -> float:
        """The value, if the decimal mark is one of `marks`. Raises ValueError if that leaves a doubt."""
        values = set(self.readings.values())
        if len(values) > 1:
            values = {self.readings[mark] for mark in marks}
        if len(values) != 1:
            small, large = sorted(self.readings.values(), key=abs)
            decimal = f"{small:g}" if len(f"{small:g}".partition(".")[2]) != 3 else f"{small:.4f}"
            raise ValueError(f"is ambiguous. Write {decimal} or {large:.12g}, whichever is meant.")
        return values.pop()


def parse_number(text: str) -> Written | None:
    """The number at the start of `text` and the unit after it, or None if it does not start with one."""
    match = _NUMBER.fullmatch(_POWER_OF_TEN.sub(r"\g<1>1x", text.translate(_PLAIN).strip()))
    if match is None:
        return None
    power = match["power"] or match["caret"] or (match["raised"] or "0").translate(_RAISED)
    digits = match["digits"].replace(" ", "").replace("'", "")
    readings = {}
    for mark, separator in _OTHER.items():
        whole, _, fraction = digits.partition(mark)
        # Nobody groups the thousands of a number that has a power of ten.
        grouped = power == "0" and re.fullmatch(rf"[1-9][0-9]{{0,2}}(?:[{separator}][0-9]{{3}})+", whole)
        if (grouped or not whole or whole.isdigit()) and (not fraction or fraction.isdigit()):
            readings[mark] = float(f"{match['sign']}0{whole.replace(separator, '')}.{fraction}e{power}")
    return Written(readings, match["unit"]) if readings else None
