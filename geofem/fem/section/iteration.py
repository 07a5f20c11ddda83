"""The search for equilibrium in one step: Newton's method, and viscous relaxation where that fails."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from geofem._arrays import Floats
from geofem.fem.section.parts import Part
from geofem.fem.stepping import NotConverged

# Out-of-balance force, as a share of the largest load of the stage.
TOLERANCE = 1e-4
# Where points keep switching between yield and unloading this much is accepted, and carried to the next step.
LOOSE_TOLERANCE = 1e-3
# Share of the elastic tangent added to a plastic one, which is singular wherever a mechanism forms.
LEAST_DAMPING = 1e-7
_PATIENCE = 6
_MOST_RELAXATIONS = 60
_LEAST_VISCOSITY = 1e-5
_VISCOUS_TARGET = 0.3
# What divides the viscosity after a step that meets the target in one, two or three iterations.
_THINNING = (4, 2.5, 1.5)


@dataclass(frozen=True)
class Trial:
    """The response to a `change` of all unknowns since the start of the step."""

    change: Floats
    parts: dict[Part, Any]
    tangents: dict[Part, Floats]
    residual: Floats


class Problem(Protocol):
    """One step. The first `size` unknowns are displacements."""

    size: int
    tolerance: float

    def attempt(self, change: Floats) -> Trial: ...

    def correction(self, trial: Trial, residual: Floats, damping: float) -> Floats:
        """The change that the tangent, plus `damping` times the elastic one, gives to `residual`."""

    def error(self, trial: Trial, residual: Floats) -> float: ...

    def damper_forces(self, change: Floats) -> Floats: ...

    def continued_from(self, trial: Trial) -> "Problem":
        """The same step, with the plastic flow up to `trial` made irreversible."""


def balance(problem: Problem, trial: Trial) -> Trial:
    """Raises `NotConverged` if there is no equilibrium to be found from the first guess `trial`."""
    damping, best, errors = LEAST_DAMPING, trial, []
    while True:
        errors.append(problem.error(trial, trial.residual))
        # Beside a very stiff structure, rounding keeps the error above a linear problem's own tolerance.
        slow = len(errors) > 1 and errors[-1] > 0.3 * errors[-2]
        enough = LOOSE_TOLERANCE if len(errors) > _PATIENCE else TOLERANCE if slow else problem.tolerance
        if errors[-1] <= enough:
            return trial
        if errors[-1] == min(errors):
            best = trial
        stuck = len(errors) > _PATIENCE and min(errors[-3:]) > 0.5 * min(errors[:-3])
        if stuck or errors[-1] > 30 * min(errors):
            return best if min(errors) <= LOOSE_TOLERANCE else _relax(problem, best)
        direction = problem.correction(trial, trial.residual, damping)
        trial, length = _line_search(problem, trial, direction, lambda tried: tried.residual)
        damping = max(LEAST_DAMPING, damping / 10) if length > 0.7 else min(1.0, max(1e-3, 4 * damping))


def _relax(problem: Problem, trial: Trial) -> Trial:
    """Let the model creep against a fictitious viscosity until it needs none (pseudo-transient continuation).

    Soil that dilates less than its friction implies can be locally unstable: equilibrium then lies a small
    slip away, where Newton's method does not find it. In a true collapse the viscous force never fades.
    """
    viscosity, errors = 0.01, [problem.error(trial, trial.residual)]
    for _ in range(_MOST_RELAXATIONS):
        slipped, left, iterations = _viscous_step(problem, trial, viscosity, errors[-1])
        if left > 0.9:
            viscosity *= 4
            if viscosity > 10:
                break
            continue
        trial, problem = slipped, problem.continued_from(slipped)
        errors.append(problem.error(trial, trial.residual))
        if errors[-1] <= LOOSE_TOLERANCE:
            return trial
        if viscosity < _LEAST_VISCOSITY:
            break
        if len(errors) > _PATIENCE + 2 and min(errors[-_PATIENCE:]) > 0.85 * errors[-_PATIENCE - 1]:
            break
        if left <= _VISCOUS_TARGET:
            viscosity /= _THINNING[iterations - 1]
    raise NotConverged("the out-of-balance force stays")


def _viscous_step(problem: Problem, start: Trial, viscosity: float, error: float) -> tuple[Trial, float, int]:
    """The best of a few iterations, the share of `error` that it leaves, and how many were made."""

    def unbalanced(tried: Trial) -> Floats:
        return tried.residual - viscosity * problem.damper_forces(tried.change - start.change)

    trial, residual = start, start.residual
    tried: list[tuple[Trial, float]] = []
    while len(tried) < len(_THINNING):
        trial, _ = _line_search(problem, trial, problem.correction(trial, residual, viscosity), unbalanced)
        residual = unbalanced(trial)
        tried.append((trial, problem.error(trial, residual) / error))
        if tried[-1][1] <= _VISCOUS_TARGET:
            break
    return *min(tried, key=lambda pair: pair[1]), len(tried)


def _line_search(
    problem: Problem, start: Trial, direction: Floats, unbalanced: Callable[[Trial], Floats]
) -> tuple[Trial, float]:
    """Shorten a correction that overshoots, until the out-of-balance forces do little work along it."""
    movement = direction[: problem.size]
    first = movement @ unbalanced(start)[: problem.size]
    length, low, high = 1.0, (0.0, first), None
    for _ in range(6):
        trial = problem.attempt(start.change + length * direction)
        work = movement @ unbalanced(trial)[: problem.size]
        if first <= 0 or abs(work) < 0.6 * first or (high is None and work > 0):
            break
        low, high = ((length, work), high) if work > 0 else (low, (length, work))
        assert high is not None
        length = low[0] + (high[0] - low[0]) * float(np.clip(low[1] / (low[1] - high[1]), 0.15, 0.85))
    return trial, length if first > 0 else 0.0
