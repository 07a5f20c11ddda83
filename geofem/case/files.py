"""Files that a case refers to. They are read with the case, which can then travel to another machine."""

import codecs
import re
import stat
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic_core import core_schema

from geofem._errors import closest, quoted

MEGABYTE = 1_000_000
LARGEST_FILE = 100 * MEGABYTE

# Bytes that Western text does not hold: a letter in UTF-8, or a word in another alphabet.
_NOT_WESTERN = re.compile(rb"[\xc2-\xc3\xce-\xcf][\x80-\xbf]|([\xa1-\xff])(?!\1)[\xa1-\xff]{3}")

# The case file being read. Paths in it start from its folder.
case_path: ContextVar[Path | None] = ContextVar("case_path", default=None)


@dataclass(frozen=True)
class InputFile:
    """A file's name as the user wrote it, and its bytes. Use it as the type of a key that holds a path."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: Any, limit: int = LARGEST_FILE) -> "InputFile":
        """Raises ValueError with the cause if the file cannot be read, or has over `limit` bytes."""
        if isinstance(path, dict) and isinstance(path.get("content"), bytes):
            path = cls(str(path.get("name", "")), path["content"])  # As `Case.to_dict` writes it.
        if isinstance(path, InputFile):
            _require_size(path.name, len(path.content), limit)
            return path
        if not isinstance(path, str | PathLike) or not str(path).strip() or "\0" in str(path):
            raise ValueError(f'{quoted(path)} is not a path. Write the name of a file in "quotes".')
        origin = case_path.get()
        # A case written on Windows names its files with backslashes.
        place = origin.parent / str(path).replace("\\", "/") if origin else Path(path)
        try:
            status = place.stat()
            if not stat.S_ISREG(status.st_mode):  # Reading a pipe or a device might never end.
                raise ValueError(f'"{path}" is a folder or a device. Give the path of a file.')
            _require_size(str(path), status.st_size, limit)
            return cls(str(path), place.read_bytes())
        except OSError as error:
            raise ValueError(f'"{path}" cannot be read: {error.strerror}. {_path_fix(place)}') from None

    def text(self) -> str:
        """The content as UTF-8, UTF-16, UTF-32 or else Windows-1252, with "\\n" ending each line."""
        encoding = _marked_encoding(self.content)
        for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
            try:
                text = self.content.decode(attempt)
            except UnicodeDecodeError:
                continue
            if attempt == "cp1252" and "\0" not in text and (odd := _NOT_WESTERN.search(self.content)):
                line = len(self.content[: odd.end()].splitlines())
                raise ValueError(
                    f"the file mixes encodings, or line {line} is in a code page other than Windows-1252. "
                    "Save it as UTF-8."
                )
            if "\0" not in text:
                return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        raise ValueError("the file is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> Any:
        written = core_schema.plain_serializer_function_ser_schema(vars)
        return core_schema.no_info_plain_validator_function(cls.read, serialization=written)

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, str]:
        return {"type": "string", "format": "path"}


def _require_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(
            f'"{name}" has {size / MEGABYTE:.1f} MB, over the limit of {limit / MEGABYTE:g} MB. '
            "Check that it is the right file, and shorten it."
        )


def _path_fix(place: Path) -> str:
    try:
        meant = closest(place.name, [other.name for other in islice(place.parent.iterdir(), 2000)])
    except OSError:
        meant = None
    return f'Did you mean "{meant}"?' if meant and meant != place.name else "Check the path."


def _marked_encoding(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes that UTF-16 gives to plain letters."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    start = content[:1000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None
