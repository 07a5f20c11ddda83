"""The base of every table in a case file, and the search for all of a file's faults at once."""

import re
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from types import UnionType
from typing import TYPE_CHECKING, Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator, model_validator

from geofem._errors import CaseError, Fault, closest, quoted, suggest

if TYPE_CHECKING:
    from geofem.case.schema import Case

# While set, a faulty value is replaced and reading goes on, so that the rules can still be checked.
lenient: ContextVar[bool] = ContextVar("lenient", default=False)


class _Unreadable:
    """Stands for a faulty value. A rule that looks at it is abandoned, since its verdict would mislead."""

    def _abandon(self, *_: object) -> Any:
        raise TypeError("unreadable value")

    __bool__ = __eq__ = __hash__ = __iter__ = __str__ = __format__ = _abandon


class Section(BaseModel):
    """An immutable table of keys. The docstring under each key is its entry in the reference."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)

    def faults(self, case: "Case") -> Iterator[Fault]:
        """What is wrong between this table's keys, or against the rest of the case. Keys are relative."""
        yield from ()

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def at_most_one(self, *keys: str) -> Iterator[Fault]:
        if len(given := self.given(*keys)) > 1:
            yield Fault(given[1], f"{' and '.join(given)} are both given", "Keep one of them.")

    def exactly_one(self, *keys: str) -> Iterator[Fault]:
        yield from self.at_most_one(*keys)
        if not self.given(*keys):
            yield Fault(keys[0], "missing", f"Give {' or '.join(keys)}.")

    @model_validator(mode="before")
    @classmethod
    def _mend_keys(cls, data: Any) -> Any:
        if not (lenient.get() and isinstance(data, dict)):
            return data
        mended = {key: _Unreadable() for key, info in cls.model_fields.items() if info.is_required()}
        for key, value in data.items():
            free = [name for name in cls.model_fields if name not in data]
            meant = key if key in cls.model_fields else _SYMBOLS.get(key) or closest(str(key), free)
            if meant != key and meant not in free:
                continue
            mended[str(meant)] = value
        return mended

    @field_validator("*", mode="wrap")
    @classmethod
    def _mend_value(cls, value: Any, handler: Any) -> Any:
        try:
            return handler(value)
        except (ValidationError, TypeError):
            if lenient.get():
                return _Unreadable()
            raise


def unknown_name(key: str, name: str, kind: str, items: Sequence[Any]) -> Iterator[Fault]:
    """A fault unless one of `items` is called `name`."""
    names = [item.name for item in items]
    if name not in names:
        yield Fault(key, f'there is no {kind} named "{name}"', suggest(name, names))


def rule_faults(section: Section, case: "Case", path: str = "") -> Iterator[Fault]:
    """The faults that the rules of `section`, and of every table inside it, find."""
    for rules in type(section).__mro__:
        if "faults" in vars(rules):
            try:
                for fault in vars(rules)["faults"](section, case):
                    yield fault._replace(key=_join(path, fault.key))
            except CaseError as error:
                yield from faults_within(path, error)
            except (TypeError, AttributeError, ValueError, LookupError, ArithmeticError):
                if not lenient.get():
                    raise
    for key in type(section).model_fields:
        value = getattr(section, key)
        if isinstance(value, Section):
            yield from rule_faults(value, case, _join(path, key))
        elif isinstance(value, tuple):
            for index, item in enumerate(value):
                if isinstance(item, Section):
                    label = item_label(index, getattr(item, "name", None))
                    yield from rule_faults(item, case, _join(path, key) + label)


def value_faults(error: ValidationError, root: type[Section], data: Any) -> Iterator[Fault]:
    """Pydantic's findings in the words of a case file."""
    findings = error.errors(include_url=False)
    unknown = [found["loc"] for found in findings[:1000] if found["type"] == "extra_forbidden"]
    for found in findings:
        key, owner = _locate(found["loc"], root, data)
        kind, value, limits = found["type"], found["input"], found.get("ctx", {})
        last = str(found["loc"][-1]) if found["loc"] else ""
        if kind == "extra_forbidden":
            yield Fault(key, "unknown key", _key_fix(last, owner, root))
        elif kind == "missing" and last in owner.model_fields:
            beside = [str(place[-1]) for place in unknown if place[:-1] == found["loc"][:-1]]
            if any(closest(name, owner.model_fields, cutoff=0.8) == last for name in beside[:20]):
                continue  # Its misspelling is reported.
            meaning = owner.model_fields[last].description or ""
            yield Fault(key, "missing", f"Add it: {meaning[:1].lower()}{meaning[1:]}".replace("\n", " "))
        elif kind == "value_error" and isinstance(limits["error"], CaseError):
            yield from faults_within(key, limits["error"])
        elif kind == "value_error":
            yield Fault(key, str(limits["error"]))
        elif kind in _BOUNDS:
            limit = next(iter(limits.values()))
            yield Fault(key, f"{quoted(value)} is out of range", f"It must be {_BOUNDS[kind]} {limit:g}.")
        elif kind == "too_short" and len(value) >= limits["min_length"]:
            continue  # Only an echo of the faults in its items.
        elif kind in ("too_short", "too_long"):
            bound = "at least {min_length}" if kind == "too_short" else "at most {max_length}"
            yield Fault(key, f"the list has {len(value)} items", f"Give {bound.format(**limits)}.")
        elif kind == "literal_error" and (choices := re.findall("'([^']*)'", limits["expected"])):
            yield Fault(key, f"{quoted(value)} is not one of the choices", suggest(str(value), choices))
        else:
            fix = _SHAPES.get(kind, re.sub(r"^\w+ should", "It must", found["msg"]) + ".")
            yield Fault(key, f"{quoted(value)} does not fit here", fix)


def _key_fix(key: str, owner: type[Section], root: type[Section]) -> str:
    """The fix for an unknown key: a misspelling, a usual symbol, or a key under the wrong heading."""
    if _SYMBOLS.get(key) in owner.model_fields:
        return f'Did you mean "{_SYMBOLS[key]}"?'
    tables = {name: section_type(field.annotation) for name, field in root.model_fields.items()}
    homes = [name for name, table in tables.items() if table and key in table.model_fields]
    if not closest(key, owner.model_fields, cutoff=0.8):
        if key in root.model_fields and tables[key] is None:
            return "Move it to the top of the file, above the first [heading]."
        for name, field in owner.model_fields.items():
            inner = section_type(field.annotation)
            if owner is not root and inner and key in inner.model_fields:
                return f"It belongs inside {name}: {name} = {{ {key} = ... }}."
        if homes and not closest(key, owner.model_fields):
            return f"It is a key of {' and of '.join(homes[:3])}: check the [heading] above it."
    return suggest(key, owner.model_fields)


_SYMBOLS = {
    "e": "void_ratio",
    "e0": "void_ratio",
    "gamma": "unit_weight",
    "density": "unit_weight",
    "k": "permeability",
    "phi": "friction_angle",
    "c": "cohesion",
    "cu": "undrained_strength",
    "su": "undrained_strength",
    "poisson": "nu",
}
_BOUNDS = {
    "greater_than": "above",
    "greater_than_equal": "at least",
    "less_than": "below",
    "less_than_equal": "at most",
}
_SHAPES = {
    "tuple_type": "It must be a list: [a, b] for values, [[double brackets]] for tables.",
    "model_type": "It must be one table: { key = value }, or [single brackets].",
    "bool_type": "It must be true or false.",
    "bool_parsing": "It must be true or false.",
    "int_type": "It must be a whole number.",
    "missing": "The list is too short.",
    "string_type": 'It must be text in "quotes".',
}


def faults_within(key: str, error: CaseError) -> Iterator[Fault]:
    """The faults of a file that `key` names, as faults of the case."""
    for fault in error.faults:
        yield fault._replace(key=": ".join(filter(None, [key, error.file, fault.key])))


def _join(path: str, key: str) -> str:
    return ".".join(filter(None, [path, key]))


def item_label(index: int, name: object) -> str:
    return f'["{name[:60]}"]' if isinstance(name, str) and name else f"[{index + 1}]"


def _locate(location: Sequence[int | str], root: type[Section], data: Any) -> tuple[str, type[Section]]:
    """The key as a user would name it, and the kind of table that holds its last part."""
    path, owner, inner = "", root, root
    for step in location:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list | tuple) and step < len(data) else None
            path += item_label(step, data.get("name") if isinstance(data, dict) else None)
        elif isinstance(data, dict):
            data, owner, path = data.get(step), inner, _join(path, quoted(step)[1:-1])
            if step in owner.model_fields:
                inner = section_type(owner.model_fields[step].annotation) or owner
    return path, owner


def section_type(annotation: Any) -> type[Section] | None:
    """The kind of table that a key holds, alone or in a list."""
    if get_origin(annotation) in (Union, UnionType, tuple, Annotated):
        return next(filter(None, map(section_type, get_args(annotation))), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, Section) else None
