"""One backward Euler step of a stage, by Newton's method with consistent tangents."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem.fem.section.equations import Equations
from geofem.fem.section.parts import Part, Responder
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.state import State
from geofem.fem.sparse_solver import ReusingSolver, Singular
from geofem.fem.stepping import NotConverged
from geofem.materials.law import ReturnFailed

# Out-of-balance force as a share of the largest load so far.
_ELASTIC_TOLERANCE = 1e-9
_TOLERANCE = 1e-4
# Non-associated flow can keep points switching between yield and unloading: this much is then accepted, and
# carried into the next step.
_LOOSE_TOLERANCE = 1e-3
_PATIENCE = 8
_MOST_ITERATIONS = 40
# Share of the elastic tangent mixed into a plastic one, which is singular wherever a mechanism forms.
_LEAST_DAMPING = 1e-7


@dataclass(frozen=True)
class _Trial:
    change: Floats
    parts: dict[Part, Any]
    tangents: dict[Part, Floats]
    residual: Floats
    outflow: Floats


class Newton:
    """Steps through one stage. `duration` is 0 for a sudden stage, whose time is then its share."""

    def __init__(self, equations: Equations, duration: float = 0.0) -> None:
        self.equations, self.duration = equations, duration
        parts = equations.start.parts
        self.yields = any(part.yields for part in parts)
        self._elastic = {part: part.elastic_tangent(state) for part, state in parts.items() if part.yields}
        self._weights = _force_weights(equations)
        self._solver = ReusingSolver(equations.pressures, self._weights)
        self._symmetric = all(part.symmetric for part in parts)

    def step(self, state: State, time: float, h: float) -> State:
        share, h = (time / self.duration, h) if self.duration else (time, 0.0)
        try:
            with np.errstate(over="raise", invalid="raise"):
                return self._step(state, share, h)
        except (ReturnFailed, FloatingPointError) as failure:
            raise NotConverged(str(failure)) from None
        except Singular:
            if self._solver.factorised:
                raise NotConverged("the tangent is singular") from None
            raise

    def extrapolate(self, start: State, reached: State, factor: float) -> State:
        parts = {
            part: part.extrapolate(start.parts[part], new, factor) for part, new in reached.parts.items()
        }
        return replace(reached, parts=parts, owed=reached.owed - (factor - 1) * reached.outflow)

    def _step(self, state: State, share: float, h: float) -> State:
        equations, size = self.equations, self.equations.size
        responders = {part: part.responder(old, h) for part, old in state.parts.items()}
        moved = np.append(state.displacement, state.pressure)
        moved -= np.append(equations.start.displacement, equations.start.pressure)
        prescribed = np.where(equations.free, 0.0, equations.jump + share * equations.ramp - moved)

        def attempt(change: Floats) -> _Trial:
            return self._attempt(state, responders, share, h, change)

        if self.yields and state.rate is not None:
            trial = attempt(np.where(equations.free, state.rate * (share - state.share), prescribed))
            load = 0.0
        else:
            trial = attempt(np.zeros(len(prescribed)))
            residual = trial.residual
            if prescribed.any():
                residual = residual - equations.apply(trial.tangents, h, prescribed)
            load = self._norm(residual)
            trial = attempt(prescribed + self._correction(trial, residual, h, _LEAST_DAMPING))

        damping, errors = _LEAST_DAMPING, []
        for iteration in range(_MOST_ITERATIONS):
            scale = self._force_scale(state, trial, share, load)
            errors.append(self._norm(trial.residual) / scale)
            loose = _TOLERANCE if iteration < _PATIENCE else _LOOSE_TOLERANCE
            if errors[-1] <= (loose if self.yields else _ELASTIC_TOLERANCE):
                break
            if iteration >= 2 * _PATIENCE and min(errors[-_PATIENCE:]) > 0.7 * min(errors[:-_PATIENCE]):
                raise NotConverged("the out-of-balance force stays")
            direction = self._correction(trial, trial.residual, h, damping)
            trial, length = _line_search(attempt, trial, direction, size)
            damping = max(_LEAST_DAMPING, damping / 10) if length > 0.7 else min(1.0, max(1e-3, 4 * damping))
        else:
            raise NotConverged("the out-of-balance force stays")

        jumped = state.share == 0 and equations.jump.any()
        return State(
            state.water,
            state.displacement + trial.change[:size],
            state.pressure + trial.change[size:],
            {part: part.settle(state.parts[part], new, h) for part, new in trial.parts.items()},
            equations.reactions(trial.residual[:size], share),
            scale,
            share,
            rate=None if jumped or share == state.share else trial.change / (share - state.share),
            owed=-trial.residual[size:] * equations.free[size:],
            outflow=trial.outflow,
        )

    def _attempt(
        self, state: State, responders: Mapping[Part, Responder], share: float, h: float, change: Floats
    ) -> _Trial:
        equations, parts, tangents = self.equations, {}, {}
        for part, respond in responders.items():
            parts[part], tangents[part] = respond(part.strain(change))
        pressure = state.pressure + change[equations.size :]
        outflow = h * (equations.conductance @ pressure)
        forces = equations.loads(share) - equations.resistance(parts, pressure)
        residual = np.append(forces, equations.stored(change) + outflow - state.owed)
        return _Trial(change, parts, tangents, residual, outflow)

    def _correction(self, trial: _Trial, residual: Floats, h: float, damping: float) -> Floats:
        equations = self.equations
        if self._norm(residual) <= _ELASTIC_TOLERANCE * self._least_scale and self._solver.factorised:
            return np.zeros(len(residual))
        tangents = dict(trial.tangents)
        for part, elastic in self._elastic.items():
            tangents[part] = tangents[part] + damping * (elastic - tangents[part])
        solution = self._solver.solve(
            lambda vector: equations.restrict(equations.apply(tangents, h, equations.expand(vector))),
            lambda: equations.matrix(equations.stiffness(tangents), h),
            equations.restrict(residual),
            tolerance=1e-2 if self.yields else 1e-10,
            symmetric=self._symmetric,
        )
        return equations.expand(solution)

    def _norm(self, residual: Floats) -> float:
        return float(np.linalg.norm(self._weights * self.equations.restrict(residual)))

    @cached_property
    def _least_scale(self) -> float:
        return max(1e-3 * self._norm(self.equations.applied), self._norm(self.equations.imbalance), 1e-12)

    def _force_scale(self, state: State, trial: _Trial, share: float, load: float) -> float:
        """The size of what acts: the stage's loads, and the changes of support forces and water pressure."""
        equations, size = self.equations, self.equations.size
        seepage = equations.coupling @ (state.pressure + trial.change[size:] - equations.start.pressure)
        supports = (trial.residual[:size] - share * equations.imbalance) * equations.model.force_weights
        supports[equations.free[:size]] = 0.0
        scales = [self._least_scale, state.force_scale, self._norm(seepage), float(np.linalg.norm(supports))]
        return max(*scales, 0.0 if self.yields else load)


def _force_weights(equations: Equations) -> Floats:
    """Factors that turn each residual into a force per metre run: a volume by the soil's stiffness."""
    model, water = equations.model, equations.water
    stiffness = np.ones(model.cells.size.shape)
    for zone, state in equations.start.of_kind(SoilZone):
        stiffness[zone.cells] = zone.youngs_modulus(state).mean(axis=1)
    per_volume = stiffness * model.cells.size / model.cells.weights.sum(axis=1)
    per_volume *= np.sqrt(model.radius(model.mesh.centres[:, 0]))
    volumes = water.nodal(np.broadcast_to(per_volume[:, None], water.unknowns.shape))
    weights = np.append(model.force_weights, volumes)
    return equations.restrict(weights) / equations.restrict(np.ones(len(weights)))


def _line_search(
    attempt: Callable[[Floats], _Trial], start: _Trial, direction: Floats, size: int
) -> tuple[_Trial, float]:
    """Shorten a correction that overshoots, until the out-of-balance forces do little work along it."""
    first = direction[:size] @ start.residual[:size]
    length, low, high = 1.0, (0.0, first), None
    for _ in range(6):
        trial = attempt(start.change + length * direction)
        work = direction[:size] @ trial.residual[:size]
        if first <= 0 or abs(work) < 0.6 * first or (high is None and work > 0):
            break
        low, high = ((length, work), high) if work > 0 else (low, (length, work))
        assert high is not None
        length = low[0] + (high[0] - low[0]) * float(np.clip(low[1] / (low[1] - high[1]), 0.15, 0.85))
    return trial, length if first > 0 else 0.0
