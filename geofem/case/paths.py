"""Keys of a case named by a path, such as layer["Clay"].z.mt, as error messages write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from geofem._errors import suggest
from geofem.case.quantities import Unit
from geofem.case.section import Section, section_type

_STEP = re.compile(r"""\.?(\w+)|\[(?:"(.*?)"|'(.*?)'|(\d{1,6})|(\*))\]""")
_EXAMPLE = """Write it as 'layer["Clay"].E', 'layer[2].E' or 'layer[*].E'."""


@dataclass(frozen=True)
class Place:
    """One value of a case. `steps` lead to it in `Case.to_dict()`; `unit` is None unless it is a quantity."""

    steps: tuple[str | int, ...]
    value: Any
    unit: str | None

    def put(self, keys: dict[str, Any], value: Any) -> None:
        table: Any = keys
        for step in self.steps[:-1]:
            table = table.setdefault(step, {}) if isinstance(step, str) else table[step]
        table[self.steps[-1]] = value


def places(case: Section, path: str) -> list[Place]:
    """Every value that `path` names. [*] takes each item that has the key. Raises ValueError with a fix."""
    steps = list(_STEP.finditer(path))
    if not steps or "".join(step[0] for step in steps) != path:
        raise ValueError(f"{path!r} is not a key. {_EXAMPLE}")
    found = list(_walk(case, None, (), steps))
    if "[*]" in path:
        found = [place for place in found if place.value is not None]
    if not found:
        raise ValueError(f"the case has no {path}. Give it a value in the case itself first.")
    return found


def _walk(value: Any, kind: Any, route: tuple[str | int, ...], steps: list[re.Match[str]]) -> Iterator[Place]:
    if not steps:
        if isinstance(value, Section) or section_type(kind):
            raise ValueError(f"it names a table, not a value. {_EXAMPLE}")
        if not isinstance(value, float | int | str | None):
            raise ValueError("it is not a single value. For one item of a list, add its number: x[2].")
        yield Place(route, value, _unit_of(kind))
        return
    key = steps[0][1]
    if isinstance(value, tuple):
        if key and len(value) > 1:
            raise ValueError(f"there are {len(value)} items in {route[-1]}. {_EXAMPLE}")
        for index in range(len(value)) if key or steps[0][5] else [_index(value, steps[0])]:
            item_kind = _item_kind(kind, index)
            yield from _walk(value[index], item_kind, (*route, index), steps if key else steps[1:])
    elif isinstance(value, Section) and key:
        fields = type(value).model_fields
        if key not in fields:
            raise ValueError(f'there is no key "{key}". {suggest(key, fields)}')
        yield from _walk(getattr(value, key), fields[key].rebuild_annotation(), (*route, key), steps[1:])
    elif value is not None:
        raise ValueError(f"{route[-1] if route else 'the case'} has no {steps[0][0]}. {_EXAMPLE}")


def _index(items: tuple[Any, ...], step: re.Match[str]) -> int:
    if step[4]:
        if not 1 <= int(step[4]) <= len(items):
            raise ValueError(f"there is no item {step[4]}. They count from 1 to {len(items)}.")
        return int(step[4]) - 1
    name, names = step[2] or step[3] or "", [getattr(item, "name", "") for item in items]
    if not name or name not in names:
        raise ValueError(f'nothing there is named "{name}". {suggest(name, filter(None, names))}')
    return names.index(name)


def _item_kind(kind: Any, index: int) -> Any:
    """The annotation of one item of a list, which may be optional or carry validators."""
    while getattr(kind, "__origin__", None) is not tuple and get_args(kind):
        kind = get_args(kind)[0]
    arguments = get_args(kind)
    return arguments[0 if ... in arguments else index] if arguments else None


def _unit_of(kind: Any) -> str | None:
    if isinstance(kind, Unit):
        return kind.base
    return next((unit for unit in map(_unit_of, get_args(kind)) if unit is not None), None)
