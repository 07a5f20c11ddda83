"""Carry out the runs of a plan that its journal does not hold yet."""

from collections.abc import Callable, Iterable

from geofem._errors import CaseError, Fault
from geofem.analyses.sweep.journal import Journal
from geofem.analyses.sweep.plan import Plan
from geofem.analyses.sweep.runs import Outcome, Values

# A result that none of this many completed runs has is taken to be misnamed.
_TRIAL_RUNS = 3


def remaining(plan: Plan, journal: Journal) -> dict[str, Values]:
    return {key: run for key, run in zip(plan.keys, plan.runs, strict=True) if key not in journal.outcomes}


def outcomes(plan: Plan, journal: Journal) -> list[Outcome]:
    return [journal.outcomes.get(key, Outcome("not run")) for key in plan.keys]


def record(
    plan: Plan,
    journal: Journal,
    finished: Iterable[tuple[str, Outcome]],
    progress: Callable[[str, float], None],
) -> None:
    """Journal each run as it finishes. Raises `CaseError` early for a result that the runs do not give."""
    total = len(set(plan.keys))
    done = total - len(remaining(plan, journal))
    completed = [outcome for outcome in outcomes(plan, journal) if outcome.status == "completed"]
    for key, outcome in finished:
        journal.add(key, outcome)
        done += 1
        progress(f"{done} of {total} runs", done / total)
        if outcome.status == "completed":
            completed.append(outcome)
            if len(completed) == _TRIAL_RUNS:
                _require_results(plan, completed)
    _require_results(plan, completed)


def _require_results(plan: Plan, completed: list[Outcome]) -> None:
    if completed and not plan.job.everything:
        never = [name for name in completed[0].absent if all(name in run.absent for run in completed)]
        if never:
            raise CaseError(Fault(f'sweep.result["{name}"]', completed[0].absent[name]) for name in never)
