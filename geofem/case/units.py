"""Quantities with units, converted to m, kN, kPa, seconds and degrees.

A unit is a product of named units with one-digit powers, so nothing in it is evaluated. General libraries
take t and kg as masses, and take longer to load than a column takes to solve; the tests check against Pint.
"""

import math
import re
import unicodedata
from functools import lru_cache
from numbers import Real
from typing import cast

from geofem._errors import closest, quoted
from geofem.case.numerals import parse_number

LONGEST_QUANTITY = 80
LARGEST_VALUE = 1e18
SMALLEST_VALUE = 1e-30

# Powers of length, force, time and angle.
_Dimension = tuple[int, ...]
_TONNE, _POUND, _FOOT, _INCH, _DAY = 9.80665, 4.4482216152605e-3, 0.3048, 0.0254, 86400.0
_DEFINITIONS: dict[_Dimension, dict[str, float]] = {
    (0, 0, 0, 0): {"% percent pct": 0.01},
    (1, 0, 0, 0): {
        "m metre metres meter meters metro metros": 1.0,
        "km": 1e3,
        "dm": 0.1,
        "cm centimetre centimetres centimeter centimeters centimetro centimetros": 0.01,
        "mm millimetre millimetres millimeter millimeters milimetro milimetros": 1e-3,
        "um μm micron microns micra micras": 1e-6,
        "ft foot feet": _FOOT,
        "in inch inches": _INCH,
    },
    # t, kg and g are forces, as in the geotechnical literature.
    (0, 1, 0, 0): {
        "kN": 1.0,
        "N": 1e-3,
        "MN": 1e3,
        "GN": 1e6,
        "t tf ton tons tonf tonne tonnes tonelada toneladas Mg": _TONNE,
        "kg kgf kp": _TONNE / 1e3,
        "g gf gr": _TONNE / 1e6,
        "lb lbf lbs": _POUND,
        "kip kips": 1e3 * _POUND,
    },
    (-2, 1, 0, 0): {
        "kPa": 1.0,
        "Pa": 1e-3,
        "MPa": 1e3,
        "GPa": 1e6,
        "bar": 100.0,
        "atm": 101.325,
        "psf": _POUND / _FOOT**2,
        "ksf": 1e3 * _POUND / _FOOT**2,
        "tsf": 2e3 * _POUND / _FOOT**2,
        "psi": _POUND / _INCH**2,
        "ksi": 1e3 * _POUND / _INCH**2,
    },
    (-3, 1, 0, 0): {"pcf": _POUND / _FOOT**3},
    (0, 0, 1, 0): {
        "s sec secs second seconds seg segundo segundos": 1.0,
        "min mins minute minutes minuto minutos": 60.0,
        "h hr hrs hour hours hora horas": 3600.0,
        "day days d dia dias": _DAY,
        "week weeks wk semana semanas": 7 * _DAY,
        "month months mo mes meses": 365.25 / 12 * _DAY,
        "year years yr yrs y a ano anos": 365.25 * _DAY,
    },
    (0, 0, 0, 1): {"deg degree degrees ° grado grados": 1.0, "rad radian radians": 180 / math.pi},
}
_UNITS = {
    name: (size, dimension)
    for dimension, sizes in _DEFINITIONS.items()
    for names, size in sizes.items()
    for name in names.split()
}
_ANY_CASE = {name.casefold(): unit for name, unit in _UNITS.items()}
_USUAL = [names.split()[0] for sizes in _DEFINITIONS.values() for names in sizes]
# Milli and mega differ only in case, and no one means these by accident of the shift key.
_DOUBTFUL = {"mPa": "MPa", "mN": "MN", "mg": "Mg"}
_FACTOR = re.compile(r"([^\W\d_]+|[%°])(?:\^?(-?[1-9])|\^\((-?[1-9])\))?")
_EXAMPLES = {"s": "day", "m/s": "m/day", "m2/s": "m2/year", "": "no unit"}


def without_accents(text: str) -> str:
    """`text` in plain letters and digits: "días" is "dias", and "m²" is "m2"."""
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


def _factors(unit: str) -> list[tuple[str, int]]:
    """The names in a unit, each with its power."""
    text = without_accents(unit.replace("º", "°")).replace("−", "-").replace("⁄", "/").replace("**", "^")
    text = re.sub(r"(?i)\b(?:per|por)\b", "/", text.replace("_", " "))
    text = re.sub(r"\s*\^\s*", "^", text)
    text = re.sub(r"(?i)\b([kMG]?N|t)(?=m(?![a-z]))", r"\1 ", text)  # In kNm2 only the metre is squared.
    factors = []
    for position, part in enumerate(part.strip() for part in text.split("/")):
        if position == 0 and part in ("", "1", "-"):
            continue
        bracketed = part.startswith("(") and part.endswith(")")
        words = re.split(r"[\s*·⋅.]+|-(?!\d)", (part[1:-1] if bracketed else part).strip(" ."))
        matches = [match for word in words if (match := _FACTOR.fullmatch(word))]
        if len(matches) < len(words):
            raise ValueError(f"{quoted(unit)} is not a unit. Write one such as kN/m2 or m2/year.")
        if position and len(words) > 1 and not bracketed:
            raise ValueError(f"{quoted(unit)} is ambiguous. Put brackets round all that divides: kN/(m2*m).")
        factors += [(match[1], int(match[2] or match[3] or 1) * (-1 if position else 1)) for match in matches]
    return factors


@lru_cache(maxsize=512)
def _measure(unit: str) -> tuple[float, _Dimension]:
    """The size of a unit in m, kN, s and degrees, and what it measures."""
    factors = _factors(unit) if len(unit) <= LONGEST_QUANTITY else None
    if factors is None or sum(abs(power) for _, power in factors) > 12:
        raise ValueError(f"{quoted(unit)} is too long for a unit. Write one such as kN/m2 or m2/year.")
    names = {name.casefold() for name, _ in factors}
    if names & {"t", "ton", "tons", "tonf"} and names & {"ft", "foot", "feet", "in", "inch", "inches"}:
        raise ValueError(f"{quoted(unit)} is ambiguous: a short, long or metric ton? Use tsf, kip or kN.")
    size, dimension = 1.0, [0, 0, 0, 0]
    for name, power in factors:
        if name in _DOUBTFUL or name.casefold() not in _ANY_CASE:
            meant = _DOUBTFUL.get(name) or closest(name, _USUAL) or closest(name, _UNITS)
            fix = f'Did you mean "{meant}"?' if meant else "docs/input-files.md lists the units."
            raise ValueError(f"{quoted(name)} is not a known unit. {fix}")
        named_size, named_dimension = _ANY_CASE[name.casefold()]
        size *= named_size**power
        dimension = [held + power * own for held, own in zip(dimension, named_dimension, strict=True)]
    return size, tuple(dimension)


def usual_unit(base: str) -> str:
    """A unit to offer in a message about a quantity whose base unit is `base`."""
    return _EXAMPLES.get(base, base)


def conversion_factor(unit: str, base: str) -> float:
    """How many of `base` make one `unit`. Raises ValueError if they do not measure the same thing."""
    (size, dimension), (base_size, base_dimension) = _measure(unit), _measure(base)
    if dimension != base_dimension:
        fix = (
            f"Use {usual_unit(base)}, for example." if base else "This is a pure number: leave the unit out."
        )
        raise ValueError(f"{quoted(unit)} is not a unit for this quantity. {fix}")
    return size / base_size


def involves_time(base: str) -> bool:
    return _measure(base)[1][2] != 0


def within_limits(number: float, written: object) -> float:
    """`number`, unless its size would overflow or vanish in a calculation."""
    if not abs(number) <= LARGEST_VALUE:
        raise ValueError(f"{quoted(written)} is not a usable number. The limit is {LARGEST_VALUE:g} in size.")
    if 0 < abs(number) < SMALLEST_VALUE:
        raise ValueError(f"{quoted(written)} is too small. Write 0, or at least {SMALLEST_VALUE:g} in size.")
    return number


def to_base(value: object, base: str) -> float:
    """A number or a string such as "2 t/m2", in the unit `base`. A unit with time in it must be stated."""
    if isinstance(value, str) and len(value) <= LONGEST_QUANTITY and (written := parse_number(value)):
        try:
            # A point is a decimal point, as in the rest of a TOML file; a comma has to prove itself.
            number, unit = written.value(".," if "," in value else "."), written.unit
        except ValueError as error:
            raise ValueError(f"{quoted(value)} {error}") from None
    elif isinstance(value, Real) and not isinstance(value, bool):
        number, unit = float(within_limits(cast(float, value), value)), ""
    else:
        example = f', or one with a unit: "1.5 {usual_unit(base)}"' if base else ""
        raise ValueError(f"{quoted(value)} is not a quantity. Write a number{example}.")
    if not unit and involves_time(base):
        example = f'"{number:g} {usual_unit(base)}"'
        raise ValueError(f"{quoted(value)} needs a unit, because it involves time. Write {example}, say.")
    return within_limits(number * conversion_factor(unit, base) if unit else number, value)
