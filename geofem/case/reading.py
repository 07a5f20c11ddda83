"""A case from its TOML file."""

import tomllib
from os import PathLike
from pathlib import Path

from geofem._errors import CaseError, Fault
from geofem.case.files import InputFile, case_path
from geofem.case.schema import Case


def load_case(path: str | PathLike[str]) -> Case:
    """Read and check a case file. Raises `CaseError`, which lists every fault."""
    try:
        keys = tomllib.loads(InputFile.read(path).content.decode("utf-8-sig"))
    except ValueError as error:
        raise CaseError(Fault("", str(error)), str(path)) from None
    token = case_path.set(Path(path))
    try:
        return Case(**keys)
    finally:
        case_path.reset(token)
