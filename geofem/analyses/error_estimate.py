"""The discretisation error of each headline result, from a second run that is twice as fine."""

from collections.abc import Callable
from dataclasses import replace

from geofem._errors import AnalysisError, CaseError
from geofem._results import Recorder, Results, Table
from geofem.analyses import analyse
from geofem.case.schema import Case

# Richardson's extrapolation at first order. The elements and steps are of higher order where the solution
# is smooth, but not at a wall's toe, a load's edge or a slip surface, where the largest values lie.
_ERROR_PER_CHANGE = 2.0


def finer(case: Case) -> Case:
    """The case with elements of half the size and twice the steps."""
    keys = case.to_dict()
    changes = {
        table: keys.get(table, {}) | {"refine": 2 * getattr(case, table).refine}
        for table in ("mesh", "solver")
    }
    stages = [
        stage | {"steps": 2 * stage["steps"]} if "steps" in stage else stage
        for stage in keys.get("stage", [])
    ]
    try:
        return case.replace(**changes, **({"stage": stages} if stages else {}))
    except CaseError as error:
        fix = "The error estimate doubles this value, so halve it."
        raise CaseError([fault._replace(fix=fix) for fault in error.faults], error.file) from None


def add_error_estimate(
    results: Results, fine_case: Case, progress: Callable[[str, float], None] | None
) -> None:
    """Give each headline its `error`, and add the table "error_estimate". The values stay as they are."""
    try:
        fine = analyse(fine_case, Recorder(wants_fields=False, on_progress=progress)).summary
    except (AnalysisError, CaseError) as error:
        results.warnings.append(f"There is no error estimate, because the finer run stopped: {error}")
        return
    if fine == results.summary:
        results.warnings.append("There is no error estimate: a finer mesh and finer steps change no result.")
        return
    rows = []
    for name, headline in results.headlines.items():
        if name in fine:
            estimate = _ERROR_PER_CHANGE * abs(fine[name] - headline.value)
            results.headlines[name] = replace(headline, error=estimate)
            rows.append(
                {
                    "result": name,
                    "value": headline.value,
                    "finer_value": fine[name],
                    "estimated_error": estimate,
                    "estimated_error_percent": 100 * estimate / abs(headline.value)
                    if headline.value
                    else None,
                }
            )
    results.tables["error_estimate"] = Table.from_rows(rows)
