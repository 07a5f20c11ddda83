"""The case format described: a JSON Schema for editors, and from it the manual's reference page."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from geofem.case.schema import Case
from geofem.case.stages import OneOrMany
from geofem.output.text import markdown_table

Schema = dict[str, Any]
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_SIGNS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false", "number": "number"}
_TIME_UNITS = {"s": "time", "m/s": "length/time", "m2/s": "length²/time"}


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and one item may stand for a list of one."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_before_schema(self, schema: Any) -> Schema:
        inner = super().function_before_schema(schema)
        if schema["function"]["function"] is OneOrMany.func:
            return {"anyOf": [inner, inner["items"]]}
        return inner


def json_schema() -> Schema:
    schema = _tidy(Case.model_json_schema(schema_generator=_ForToml))
    about = {"title": "geofem case", "description": "A site and what is done to it."}
    return {"$schema": _ForToml.schema_dialect, **schema, **about}


def _tidy(node: Any, *, names: bool = False) -> Any:
    """`names` says that the keys of `node` are a table's keys, and not words of the schema."""
    if isinstance(node, list):
        return [_tidy(item) for item in node]
    if not isinstance(node, dict):
        return node
    if names:
        return {key: _tidy(value) for key, value in node.items()}
    tidy = {_BOUNDS.get(key, key): _tidy(value, names=key == "properties") for key, value in node.items()}
    if tidy.get("default", "") in (None, []):
        del tidy["default"]
    if "description" in tidy:
        tidy["description"] = " ".join(tidy["description"].split())
    return tidy


def reference_page() -> str:
    """docs/case-file.md."""
    schema = json_schema()
    tables = schema["$defs"]
    paths: dict[str, list[str]] = {}
    for name, path in _walk(schema, "", tables):
        paths.setdefault(name, []).append(path)
    parts = [_INTRODUCTION, "## Top level", _keys(schema, tables, paths)]
    described: dict[str, tuple[Schema, str]] = {}
    for name, (first, *others) in paths.items():
        table = tables[name]
        parts += [f"{'##' if '.' not in first else '###'} `{first}`", table.get("description", "")]
        if others:
            parts.append(f"The same keys serve {', '.join(f'`{path}`' for path in others)}.")
        # A long run of keys that an earlier table has explained is not printed twice.
        keys = table["properties"]
        for earlier, path in described.values():
            if len(keys) > 15 and all(earlier.get(key) == value for key, value in keys.items()):
                absent = ", ".join(f"`{key}`" for key in earlier if key not in keys)
                parts.append(f"It has the keys of `{path}`, except {absent}.")
                break
        else:
            parts.append(_keys(table, tables, paths))
        described[name] = keys, first
    return "\n\n".join(filter(None, parts)) + "\n"


def _table_of(key: Schema) -> tuple[str, bool] | None:
    """The kind of table that a key holds, and whether it holds a list of them."""
    if "$ref" in key:
        return key["$ref"].rpartition("/")[2], False
    if isinstance(key.get("items"), dict) and (inner := _table_of(key["items"])):
        return inner[0], True
    return next(filter(None, map(_table_of, key.get("anyOf", ()))), None)


def _walk(table: Schema, path: str, tables: Schema) -> Iterator[tuple[str, str]]:
    for name, key in table["properties"].items():
        if found := _table_of(key):
            kind, many = found
            yield kind, f"[[{path}{name}]]" if many else f"[{path}{name}]"
            yield from _walk(tables[kind], f"{path}{name}.", tables)


def _keys(table: Schema, tables: Schema, paths: dict[str, list[str]]) -> str:
    rows = []
    for name, key in table["properties"].items():
        default = f"`{json.dumps(key['default'])}`" if "default" in key else ""
        meaning, value = key.get("description", ""), _value(key)
        if found := _table_of(key):
            anchor = "".join(c for c in paths[found[0]][0].lower() if c.isalnum() or c == "_")
            value, default = f"[{'tables' if found[1] else 'table'}](#{anchor})", ""
            meaning = meaning or tables[found[0]].get("description", "").partition(". ")[0].rstrip(".") + "."
        rows.append(
            [f"`{name}`", value, "required" if name in table.get("required", ()) else default, meaning]
        )
    return markdown_table(["Key", "Value", "Default", "Meaning"], rows)


def _value(key: Schema) -> str:
    if "anyOf" in key:
        return ", or ".join(map(_value, key["anyOf"]))
    if "enum" in key or "const" in key:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in key.get("enum") or [key["const"]])
    if "prefixItems" in key:
        return f"[{', '.join(map(_value, key['prefixItems']))}]"
    if "items" in key:
        return f"list of {_value(key['items'])}"
    if "unit" in key:
        kind = _TIME_UNITS.get(key["unit"], key["unit"].replace("*", "·") or "number")
    else:
        kind = "path" if key.get("format") == "path" else _WORDS.get(str(key.get("type")), "table")
    limits = [f"{sign} {key[bound]:g}" for bound, sign in _SIGNS.items() if bound in key]
    return f"{kind} ({', '.join(limits)})" if limits else kind


_INTRODUCTION = """\
# The case file

A case is one TOML file. `geofem new KIND` writes a commented one to start from, and `geofem preview CASE`
checks it. A key is needed only where the analysis uses it; a missing one is named, with its fix.

The Value column gives the unit of a bare number. Any quantity may be text with its own unit, such as
`"2 t/m2"`, and one that involves time must be: `"30 day"`. Depth is positive down from the original surface.

For completion in an editor with TOML support, run `geofem schema > geofem.schema.json`, and put
`#:schema ./geofem.schema.json` on the first line of the case.

This page is generated: `geofem schema --markdown > docs/case-file.md`."""
