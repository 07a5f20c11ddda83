"""Closed forms beside the mesh solution: one module of this folder for each family of formulas.

Modules are found automatically, unless their names start with an underscore. Each has

    def compare(case: Case, mesh: Results) -> Iterable[Comparison | NotApplicable]

`mesh` is the result of the case's own analysis, run once for all modules. Where that analysis is itself a
hand method, the module builds the mesh counterpart and runs it with `analyses.analyse`. A module yields
nothing for kinds of analysis that it does not concern, and `NotApplicable` where a user might expect it.
"""

from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules

from geofem._results import Recorder, Results
from geofem.analyses import analyse
from geofem.analyses.comparisons._measured import Measured, against_readings, with_outputs
from geofem.analyses.comparisons._recording import record
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.case.schema import Case

__all__ = ["Compared", "Comparison", "Measured", "NotApplicable", "compare"]


@dataclass(frozen=True)
class Compared:
    """`results` holds the table "comparison", the charts, and the warnings of the mesh solution."""

    comparisons: list[Comparison]
    not_applicable: list[NotApplicable]
    results: Results


def compare(case: Case, measured: Measured | None = None) -> Compared:
    """Run the case, and lay every closed form that applies, and any measured settlements, beside it."""
    case = with_outputs(case, measured)
    return beside(case, analyse(case), measured)


def beside(case: Case, mesh: Results, measured: Measured | None = None) -> Compared:
    """As `compare`, for a case that has been run."""
    names = [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]
    found = [item for name in names for item in import_module(f"{__name__}.{name}").compare(case, mesh)]
    if not found:
        found = [NotApplicable("Closed forms", f'none is compared with analysis = "{case.analysis}"')]
    if measured is not None:
        found += against_readings(case, mesh, measured)
    comparisons = [item for item in found if isinstance(item, Comparison)]
    recorder = Recorder(case.title, case.analysis)
    record(comparisons, recorder)
    for warning in mesh.warnings:
        recorder.warn(warning)
    results = recorder.results()
    results.complete = True
    return Compared(comparisons, [item for item in found if isinstance(item, NotApplicable)], results)
