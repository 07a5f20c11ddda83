"""Private: one module per kind of analysis, each with `analyse(case, recorder)`."""

from importlib import import_module

from threadpoolctl import threadpool_limits

from geofem._errors import AnalysisError, CaseError
from geofem._results import Recorder, Results
from geofem.case.digest import case_digest
from geofem.case.schema import Case

_MODULES = {
    "column": "column",
    "plane-strain": "section",
    "axisymmetric": "section",
    "loaded-area": "loaded_area",
    "friction-piles": "friction_piles",
    "pile": "pile",
    "pier": "pier",
    "checks": "checks",
}


def analyse(case: Case, recorder: Recorder | None = None) -> Results:
    """Run the case's kind of analysis. Without a recorder, no fields are kept."""
    recorder = recorder or Recorder(case.title, case.analysis, wants_fields=False)
    recorder.results().case_digest = case_digest(case)
    module = import_module(f"geofem.analyses.{_MODULES[case.analysis]}")
    try:
        # The dense blocks are small: BLAS threads only spin and slow a second run on the same machine.
        with threadpool_limits(1, user_api="blas"):
            module.analyse(case, recorder)
    except CaseError as error:
        raise CaseError(error.faults, error.file or case.source) from None
    except AnalysisError as error:
        error.results = recorder.results()
        raise
    results = recorder.results()
    results.complete = True
    return results
