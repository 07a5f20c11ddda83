"""Files that a case refers to. They are read with the case, which can then travel to another machine."""

from contextvars import ContextVar
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic_core import core_schema

# The case file being read. Paths in it start from its folder.
case_path: ContextVar[Path | None] = ContextVar("case_path", default=None)


@dataclass(frozen=True)
class InputFile:
    """A file's name as the user wrote it, and its bytes. Use it as the type of a key that holds a path."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: Any) -> "InputFile":
        """Raises ValueError with the cause if the file cannot be read."""
        if isinstance(path, InputFile):
            return path
        if isinstance(path, dict) and isinstance(path.get("content"), bytes):
            return cls(**path)  # As `Case.to_dict` writes it.
        if not isinstance(path, str | PathLike):
            raise ValueError(f'{path!r} is not a path. Write it in "quotes".')
        origin = case_path.get()
        try:
            return cls(str(path), (origin.parent / path if origin else Path(path)).read_bytes())
        except OSError as error:
            raise ValueError(f'"{path}" cannot be read: {error.strerror}. Check the path.') from None

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> Any:
        written = core_schema.plain_serializer_function_ser_schema(vars)
        return core_schema.no_info_plain_validator_function(cls.read, serialization=written)

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, str]:
        return {"type": "string", "format": "path"}
