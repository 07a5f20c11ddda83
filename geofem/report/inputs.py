"""The case as it was understood: its ground, its stages, and every key with its unit."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import DAY, Table
from geofem.case.files import InputFile
from geofem.case.quantities import Unit
from geofem.case.schema import Case
from geofem.case.section import Section as Keys
from geofem.case.stages import Stage
from geofem.ground.profile import Ground
from geofem.output.pages import Item, Listing, Section
from geofem.output.text import cell, duration

_SHOWN_UNITS = {"s": ("day", 1 / DAY), "m2/s": ("m2/year", 365.25 * DAY)}
_COLUMNS_ON_A_PAGE = 8
_LONGEST_LIST = 40
_DIGITS = 6


def strata(case: Case) -> list[tuple[float, float, str]]:
    """Top, bottom and name of each layer; nothing where a mesh file gives the layers their shape."""
    if not case.layer or case.mesh.file is not None:
        return []
    ground = Ground(case)
    return list(zip(ground.tops, ground.bottoms, (layer.name for layer in case.layer), strict=True))


def ground_profile(case: Case) -> list[Item]:
    if not (bands := strata(case)):
        return []
    ground = Ground(case)
    kinks = [ground.water_table, *(row[0] for row in (case.water and case.water.profile) or ())]
    depths = np.union1d(ground.levels, np.clip(kinks, 0.0, ground.depth))
    series = [Series("Total vertical stress", ground.total_stress(depths), depths, colour=1)]
    if case.water:
        series.append(Series("Effective", ground.effective_stress(depths), depths, colour=2))
        series.insert(0, Series("Pore pressure", ground.pore_pressure(depths), depths, "dashed"))
    labels = "Stress at rest (kPa)", "Depth (m)"
    return [Chart("ground", "Layers and stresses at rest", *labels, series, y_down=True, strata=bands)]


def stage_list(case: Case) -> list[Item]:
    if not case.stage:
        return []
    columns = {
        "No.": np.arange(1, len(case.stage) + 1),
        "stage": [stage.name for stage in case.stage],
        "Duration or response": [
            duration(s.duration / DAY) if s.duration else s.response for s in case.stage
        ],
        "ends_at_day": np.cumsum([stage.duration or 0.0 for stage in case.stage]) / DAY,
        "work": ["; ".join(_work(stage)) for stage in case.stage],
    }
    return [Listing(Table(columns), digits=_DIGITS)]


def _work(stage: Stage) -> Iterator[str]:
    def across(x: tuple[float, float] | None) -> str:
        return f" from x = {x[0]:g} to {x[1]:g} m" if x else ""

    for dig in stage.excavate:
        yield f"dig {dig.region}" if dig.region else f"dig to {dig.depth:g} m{across(dig.x)}"
    for fill in stage.fill:
        where = fill.region or f"to depth {fill.top:g} m{across(fill.x)}"
        yield f"fill {where} with {fill.material}"
    for change in stage.change:
        yield f"change {change.layer} to {change.material}{across(change.x)}"
    if stage.activate:
        yield f"activate {', '.join(stage.activate)}"
    if stage.deactivate:
        yield f"deactivate {', '.join(stage.deactivate)}"
    if stage.water_level is not None:
        yield f"water in the pit at {stage.water_level:g} m"
    if stage.reset_displacements:
        yield "count movements from here"
    if stage.reset_creep:
        yield "count creep from here"


def input_tables(case: Case) -> list[Item]:
    """Every key that was given, under its name in the file."""
    items: list[Item] = [
        "Values are in the units shown, however they were typed. Other keys have their defaults."
    ]
    single: dict[str, Any] = {}
    lists: list[Item] = []
    for key in _given(case):
        value = getattr(case, key)
        if value and isinstance(value, tuple) and isinstance(value[0], Keys):
            lists.append(Section(f"[[{key}]]", list(_tables(value))))
        else:
            single |= {name: f"{cell(shown, _DIGITS)} {unit}" for name, unit, shown in _entries(case, [key])}
    return [*items, single, *lists]


def _tables(items: Sequence[Keys]) -> Iterator[Listing]:
    """One row per item, in as many tables as it takes to fit the width of a page."""
    keys = [key for key in type(items[0]).model_fields if any(key in _given(item) for item in items)]
    keys.sort(key=lambda key: key != "thickness")
    rows = [{(name, unit): shown for name, unit, shown in _entries(item, keys)} for item in items]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    first = [column for column in columns if column[0] == "name"]
    rest = [column for column in columns if column not in first]
    for part in np.array_split(np.arange(len(rest)), max(-(-len(rest) // _COLUMNS_ON_A_PAGE), 1)):
        chosen = first + [rest[index] for index in part]
        table = Table({f"{name}\n{unit}": _column(rows, (name, unit)) for name, unit in chosen})
        yield Listing(table, digits=_DIGITS, most_rows=500)


def _column(rows: Sequence[dict[Any, Any]], key: tuple[str, str]) -> list[Any]:
    values = [row.get(key) for row in rows]
    numeric = all(isinstance(value, float | None) for value in values)
    return values if numeric else [cell(value, _DIGITS) for value in values]


def _given(keys: Keys) -> list[str]:
    return [key for key in type(keys).model_fields if key in keys.model_fields_set]


def _entries(keys: Keys, names: Sequence[str], prefix: str = "") -> Iterator[tuple[str, str, Any]]:
    """Name, unit and value of each of `names`, with inner tables flattened."""
    for name in names:
        value, field = getattr(keys, name), type(keys).model_fields[name]
        if isinstance(value, Keys):
            yield from _entries(value, _given(value), f"{prefix}{name}.")
        elif value and isinstance(value, tuple) and isinstance(value[0], Keys):
            texts = (
                ", ".join(f"{key} = {cell(shown, _DIGITS)} {unit}".strip() for key, unit, shown in entries)
                for entries in (_entries(item, _given(item)) for item in value)
            )
            yield prefix + name, "", "; ".join(texts)
        elif value is not None and value != ():
            units = list(dict.fromkeys(_units([field.annotation, *field.metadata])))
            unit, factor = ", ".join(units), 1.0
            if len(units) == 1:
                brief = unit == "s" and name == "period"
                unit, factor = (unit, factor) if brief else _SHOWN_UNITS.get(unit, (unit, factor))
            yield prefix + name, unit.replace("*", "·"), _shown(value, factor)


def _units(annotations: Sequence[Any]) -> Iterator[str]:
    for annotation in annotations:
        if isinstance(annotation, Unit):
            yield annotation.base
        else:
            yield from _units(get_args(annotation))


def _shown(value: Any, factor: float) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, InputFile):
        return value.name
    if isinstance(value, tuple):
        parts = [cell(_shown(item, factor), _DIGITS) for item in value[:_LONGEST_LIST]]
        more = [f"and {len(value) - _LONGEST_LIST} more"] if len(value) > _LONGEST_LIST else []
        return f"[{', '.join(parts + more)}]"
    return value * factor if isinstance(value, float) else str(value)
