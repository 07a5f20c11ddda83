"""Staged excavation, consolidation with creep and pile-soil interaction in soft clay.

The names in `__all__` are the public API (docs/python-api.md). Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geofem._version import __version__

if TYPE_CHECKING:
    from geofem._api import run
    from geofem._errors import AnalysisError, CaseError
    from geofem._results import Results
    from geofem.case.reading import load_case
    from geofem.case.schema import Case
    from geofem.output.stored import read_results

__all__ = ["AnalysisError", "Case", "CaseError", "Results", "__version__", "load_case", "read_results", "run"]

# Loaded on first use, so that `geofem --help` does not wait for numpy.
_HOMES = {
    "AnalysisError": "_errors",
    "Case": "case.schema",
    "CaseError": "_errors",
    "Results": "_results",
    "load_case": "case.reading",
    "read_results": "output.stored",
    "run": "_api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'geofem' has no attribute {name!r}")
    return getattr(import_module(f"geofem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
