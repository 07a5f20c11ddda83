"""Finished runs, a line of JSON each, so that an interrupted study goes on where it stopped."""

import json
from contextlib import suppress
from pathlib import Path

from geofem._errors import CaseError, Fault
from geofem.analyses.sweep.runs import Outcome


class Journal:
    """Outcomes by the key of their run. A crash is not kept, so its run is tried again next time."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.outcomes: dict[str, Outcome] = {}
        content = path.read_bytes() if path.exists() else b""
        for line in content.splitlines():
            with suppress(ValueError, TypeError):  # A line that a power cut left unfinished.
                key, outcome = json.loads(line)
                self.outcomes[key] = Outcome(**outcome)
        self._append("\n" if content and not content.endswith(b"\n") else "")

    def add(self, key: str, outcome: Outcome) -> None:
        self.outcomes[key] = outcome
        if outcome.status != "crashed":
            self._append(json.dumps([key, vars(outcome)]) + "\n")

    def _append(self, text: str) -> None:
        try:
            with self._path.open("a", encoding="ascii") as file:
                file.write(text)
        except OSError as error:
            fault = Fault("", f"it cannot be written: {error.strerror}", "Free some space, and run it again.")
            raise CaseError(fault, str(self._path)) from None
