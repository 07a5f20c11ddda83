"""A short mark of some input, by which stored results are matched to it."""

import hashlib
import json
from typing import Any

from geofem.case.schema import Case


def digest(content: Any) -> str:
    """Of plain data, in which bytes stand for the content of a file."""
    text = json.dumps(content, sort_keys=True, default=lambda file: hashlib.sha256(file).hexdigest())
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def case_digest(case: Case) -> str:
    """Equal for two cases that differ only in tables that a simulation does not read."""
    return digest(case.to_dict() | dict.fromkeys(["title", "checks", "sweep"]))
