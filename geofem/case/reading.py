"""A case from its TOML file."""

from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from geofem._errors import CaseError, Fault, quoted
from geofem.case.files import MEGABYTE, InputFile, case_path
from geofem.case.schema import Case
from geofem.case.section import Section, section_type
from geofem.case.syntax import parse_toml

FORMAT = 1
LARGEST_CASE = 1 * MEGABYTE


def load_case(path: str | PathLike[str]) -> Case:
    """Read and check a case file. Raises `CaseError`, which lists every fault."""
    try:
        keys = _respelt(parse_toml(InputFile.read(path, LARGEST_CASE).text()), Case)
        _require_format(keys)
    except CaseError as error:
        raise CaseError(error.faults, str(path)) from None
    except ValueError as error:
        raise CaseError(Fault("", str(error)), str(path)) from None
    token = case_path.set(Path(path))
    try:
        return Case(**keys)
    finally:
        case_path.reset(token)


def _require_format(keys: dict[str, Any]) -> None:
    """Refuse a file of another kind or format at once, since its other faults would mislead."""
    if not keys.keys() & Case.model_fields.keys():
        fix = f'A case starts with format = {FORMAT}; "geofem new column" writes one.'
        raise CaseError(Fault("", "this is not a geofem case" if keys else "the file is empty", fix))
    given = keys.get("format", FORMAT)
    if type(given) is int and given > FORMAT:
        problem = f"the file is in format {quoted(given)}, and this geofem reads format {FORMAT}"
        raise CaseError(Fault("format", problem, f"Update geofem, or write format = {FORMAT}."))
    if type(given) is not int or given != FORMAT:
        raise CaseError(Fault("format", f"{quoted(given)} is not a format", f"Write format = {FORMAT}."))


def _respelt(value: Any, table: type[Section] | None, annotation: Any = None) -> Any:
    """`value` with its keys and choices in the schema's letter case. Users' own names are left alone."""
    if isinstance(value, list):
        return [_respelt(item, table, annotation) for item in value]
    if isinstance(value, str):
        return {choice.casefold(): choice for choice in _choices(annotation)}.get(value.casefold(), value)
    if not isinstance(value, dict) or table is None:
        return value
    fields = table.model_fields
    # To an engineer e is the void ratio, so it must not pass for E.
    spellings = {key.casefold(): key for key in fields if key != "E"}
    respelt = {}
    for key, item in value.items():
        meant = key if key in fields else spellings.get(key.casefold(), key)
        meant = key if meant in value or meant in respelt else meant
        kind = fields[meant].annotation if meant in fields else None
        respelt[meant] = _respelt(item, section_type(kind), kind)
    return respelt


def _choices(annotation: Any) -> list[str]:
    """The words that a key accepts, unless it takes any text."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Literal:
        return [choice for choice in arguments if isinstance(choice, str)]
    takes_text = any(inner is str or str in get_args(inner) for inner in arguments)
    return [] if takes_text else [choice for inner in arguments for choice in _choices(inner)]
