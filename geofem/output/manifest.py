"""The record of which files in a folder geofem wrote, and so may replace."""

import json
import zlib
from dataclasses import dataclass, field
from pathlib import Path

NAME = ".geofem-files"
# The fingerprint of a file that its command goes on changing, such as a journal.
ANY = "any"


def fingerprint(content: bytes) -> str:
    return f"{len(content)}:{zlib.crc32(content):08x}"


@dataclass
class _Entry:
    command: str
    fingerprints: set[str] = field(default_factory=set)


class Manifest:
    """One JSON line per write, added before the write, so that a kill at any moment orphans no file.

    A file whose content differs from every recorded version has been edited, and is the user's.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / NAME
        self._entries: dict[str, _Entry] = {}
        lines = self._path.read_bytes().splitlines() if self._path.is_file() else []
        for line in lines:
            try:
                name, command, mark = json.loads(line)
                if self._is_inside(name):
                    self._note(name, command, mark)
            except (ValueError, TypeError):
                continue  # A line cut short by a kill; its file was never written.

    def files_of(self, command: str) -> list[str]:
        return [name for name, entry in self._entries.items() if entry.command == command]

    def lists(self, name: str) -> bool:
        return name in self._entries

    def owns(self, name: str) -> bool:
        """Whether the file is there, exactly as geofem wrote it."""
        path = self._folder / name
        if name not in self._entries or path.is_symlink() or not path.is_file():
            return False
        known = self._entries[name].fingerprints
        return ANY in known or fingerprint(path.read_bytes()) in known

    def add(self, name: str, command: str, mark: str) -> None:
        self._note(name, command, mark)
        with self._path.open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps([name, command, mark]))

    def forget(self, names: list[str]) -> None:
        for name in names:
            del self._entries[name]
        lines = [
            "\n" + json.dumps([name, entry.command, mark])
            for name, entry in self._entries.items()
            for mark in sorted(entry.fingerprints)
        ]
        self._path.write_text("".join(lines), encoding="ascii")

    def _note(self, name: str, command: str, mark: str) -> None:
        entry = self._entries.setdefault(name, _Entry(command))
        entry.command = command
        entry.fingerprints.add(mark)

    def _is_inside(self, name: str) -> bool:
        return self._folder.resolve() in (self._folder / name).resolve().parents
