"""Layers from a table: `layer = "layers.csv"`, with a column for each key of `[[layer]]`."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from geofem._errors import CaseError, Fault
from geofem.case.headers import Column, words
from geofem.case.quantities import Unit
from geofem.case.section import Section, item_label, section_type
from geofem.case.soil import KelvinUnit, Layer
from geofem.case.tables import InputTable, read_table

MOST_LAYERS = 500
_KELVIN_UNITS = 5
_REMARKS = {
    "notes": ("note", "comment", "comments", "remarks", "notas", "observaciones"),
    "description": ("descripción",),
    "uscs": ("sucs",),
}
_ALIASES = {
    "name": ("layer", "stratum", "soil", "nombre", "estrato", "capa"),
    "thickness": ("espesor",),
    "unit_weight": ("gamma", "γ", "peso volumétrico", "peso específico"),
    "nu": ("poisson", "Poisson's ratio", "ν"),
    "permeability": ("k", "kv", "permeabilidad"),
    "horizontal_permeability": ("kh",),
    "friction_angle": ("phi", "φ"),
    "undrained_strength": ("cu", "su"),
    "void_ratio": ("e0", "relación de vacíos"),
    "z.mt": ("mt",),
    "z.beta": ("beta", "β"),
    "z.tau": ("tau", "τ"),
    "z.xi": ("xi", "ξ"),
    "z.drainage_path": ("drainage_path",),
    "kelvin.1.mv": ("kelvin mv",),
    "kelvin.1.tau": ("kelvin tau",),
}
_DEPTHS = (
    Column("top", "m", ("from", "desde"), required=False),
    Column("bottom", "m", ("to", "base", "hasta"), required=False),
)
_YES_NO = {"si": True, "verdadero": True, "falso": False}


def _unit(annotation: Any) -> Unit | None:
    if isinstance(annotation, Unit):
        return annotation
    return next(filter(None, map(_unit, get_args(annotation))), None)


def _key_columns(table: type[Section], prefix: str = "") -> Iterator[Column]:
    """A column for each key that holds one value. Keys of inner tables are named as in TOML: z.mt."""
    for key, field in table.model_fields.items():
        name, inner = prefix + key, section_type(field.annotation)
        if inner is KelvinUnit:
            for number in range(1, _KELVIN_UNITS + 1):
                yield from _key_columns(inner, f"{name}.{number}.")
        elif "tuple[" in str(field.annotation):
            continue
        elif inner:
            yield from _key_columns(inner, f"{name}.")
        else:
            unit = next(filter(None, map(_unit, [*field.metadata, field.annotation])), None)
            # Headers ignore letter case, so only its unit tells E from e, the void ratio.
            yield Column(
                name, unit.base if unit else None, _ALIASES.get(name, ()), name == "name", True, name == "E"
            )


@cache
def _columns() -> list[Column]:
    remarks = [Column(name, None, aliases, required=False, blanks=True) for name, aliases in _REMARKS.items()]
    return [*_key_columns(Layer), *_DEPTHS, *remarks]


class LayerTable:
    """The layers in a file, as the keys that `[[layer]]` would give."""

    def __init__(self, file: Any) -> None:
        self._table = read_table(file, _columns(), only_these=True)
        if faults := list(_depth_faults(self._table)):
            raise CaseError(faults, self._table.file)
        if len(self._table) > MOST_LAYERS:
            raise self._table.error(MOST_LAYERS, "", f"there are over {MOST_LAYERS} layers", "Merge some.")
        records = self._table.records()
        if "bottom" in self._table:
            for record, top in zip(records, [0.0, *self._table.cells["bottom"]], strict=False):
                record.setdefault("thickness", round(record["bottom"] - top, 12))
        self.layers = [_layer_keys(record) for record in records]

    def located(self, fault: Fault) -> Fault:
        """`fault`, with the file and row added if it lies in one of these layers."""
        for index, (layer, row) in enumerate(zip(self.layers, self._table.rows, strict=True)):
            if fault.key.startswith("layer" + item_label(index, layer.get("name"))):
                return fault._replace(key=f"{self._table.file}: row {row}: {fault.key}")
        return fault


def _depth_faults(table: InputTable) -> Iterator[Fault]:
    depth = 0.0
    for index, record in enumerate(table.records()):
        if words(record.get("name", "")) in (("total",), ("sum",), ("suma",)):
            yield table.fault(index, "name", "a row of totals would pass for a layer", "Remove it.")
        if "top" in record and not math.isclose(record["top"], depth, abs_tol=1e-6):
            above = "the layer above ends" if index else "the ground starts"
            problem = f"the layer starts at {record['top']:g} m, but {above} at {depth:g} m"
            yield table.fault(index, "top", problem, "List the layers from the surface down, with no gaps.")
        top = record.get("top", depth)
        if "bottom" not in record and "thickness" not in record:
            return  # The schema reports it.
        depth = record["bottom"] if "bottom" in record else top + record["thickness"]
        if not math.isclose(record.get("thickness", depth - top), depth - top, abs_tol=1e-6):
            problem = f"it is {record['thickness']:g} m, but the depths give {depth - top:g} m"
            yield table.fault(index, "thickness", problem, "Mend it, or remove the column.")


def _layer_keys(record: dict[str, Any]) -> dict[str, Any]:
    units = {column.name: column.unit for column in _columns()}
    keys: dict[str, Any] = {}
    for name, value in record.items():
        if name in _REMARKS or name in ("top", "bottom"):
            continue
        if units[name] is not None:
            value = f"{value!r} {units[name]}".strip()
        elif name != "name":
            value = _YES_NO.get("".join(words(value)), value.casefold())
        *path, key = name.split(".")
        inner = keys
        for step in path:
            inner = inner.setdefault(step, {})
        inner[key] = value
    if "kelvin" in keys:
        keys["kelvin"] = [unit for _, unit in sorted(keys["kelvin"].items())]
    return keys
