"""Quantities with units, converted to m, kN, kPa, seconds and degrees."""

import math
import re
from functools import cache
from typing import Any

import pint

# t and kg are forces here, as in the geotechnical literature, so Pint's own definitions are not loaded.
_DEFINITIONS = """
m = [length]
kN = [force]
s = [time]
deg = [angle]
cm = 0.01 m
mm = 0.001 m
N = 0.001 kN
MN = 1000 kN
t = 9.80665 kN
kg = 0.001 t
kPa = kN / m ** 2
Pa = 0.001 kPa
MPa = 1000 kPa
GPa = 1000 MPa
min = 60 s
hour = 60 min = h
day = 24 hour
week = 7 day
year = 365.25 day
month = year / 12
"""
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


@cache
def _registry() -> Any:
    return pint.UnitRegistry(_DEFINITIONS.splitlines())


@cache
def conversion_factor(unit: str, base: str) -> float:
    """How many of `base` make one `unit`. Raises ValueError if they do not measure the same thing."""
    source, target = (re.sub(r"(?<=[a-zA-Z])(\d)", r"^\1", text) for text in (unit, base))
    try:
        return float(_registry().Quantity(1.0, source).to(target).magnitude)
    except pint.PintError:
        raise ValueError(f'"{unit}" is not a unit for this quantity. Use {base}, for example.') from None


def to_base(value: object, base: str) -> float:
    """A number or a string such as "2 t/m2", in the unit `base`. A unit with time in it must be stated."""
    if isinstance(value, str) and (match := _QUANTITY.fullmatch(value)):
        number, unit = float(match[1]), match[2]
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number, unit = float(value), ""
    else:
        raise ValueError(f'{value!r} is not a quantity. Write a number, or one with a unit: "1.5 {base}".')
    if not unit and involves_time(base):
        raise ValueError(f'{value!r} needs a unit, because it involves time. Write "{number:g} {base}", say.')
    if not math.isfinite(number):
        raise ValueError(f"{value!r} is not a finite number.")
    return number * conversion_factor(unit, base) if unit else number


def involves_time(base: str) -> bool:
    return "s" in re.findall(r"[a-zA-Z]+", base)
