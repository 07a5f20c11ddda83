"""The two ways a run can fail: faulty input (exit 2) and a failed analysis (exit 3)."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple


class Fault(NamedTuple):
    """One thing wrong with the input: where, what, and how to mend it."""

    key: str
    problem: str
    fix: str = ""

    def __str__(self) -> str:
        where = f"{self.key}: " if self.key else ""
        stop = "" if self.problem.endswith((".", "?")) else "."
        return f"{where}{self.problem}{stop} {self.fix}".rstrip()


class CaseError(ValueError):
    """Faulty input. `faults` lists everything found; `file` is where, if it came from a file."""

    def __init__(self, faults: Fault | Iterable[Fault], file: str = "") -> None:
        self.faults = [faults] if isinstance(faults, Fault) else list(dict.fromkeys(faults))
        self.file = file
        super().__init__(self.faults, file)

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        return "\n".join(f"{prefix}{fault}" for fault in self.faults)


class AnalysisError(Exception):
    """A stage collapsed or did not converge. `results` holds all that was computed before it."""

    def __init__(self, stage: str, reason: str) -> None:
        super().__init__(stage, reason)
        self.stage = stage
        self.reason = reason
        self.results: Any = None

    def __str__(self) -> str:
        return f'stage "{self.stage}" failed: {self.reason}' if self.stage else self.reason


def quoted(value: object) -> str:
    """A user's value for a message: short, on one line, and with no control characters."""
    if isinstance(value, str):
        text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in value[:60])
        return f'"{text}{"..." if len(value) > 60 else ""}"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of over 38 digits"
    return reprlib.repr(value) if isinstance(value, list | tuple | dict) else str(value)[:60]


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most likely misspells."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word[:200].casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The fix for a name that is not among `choices`."""
    names = list(choices)
    if not names:
        return "None is defined."
    listed = ", ".join(f'"{name}"' for name in names)
    match = closest(word, names)
    if match is None:
        return f"Choose from {listed}."
    return f'Did you mean "{match}"?' + (f" The choices are {listed}." if 1 < len(names) <= 12 else "")
