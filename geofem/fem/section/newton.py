"""One backward Euler step of a stage, with consistent tangents."""

from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from geofem._arrays import Floats
from geofem.fem.section.assembly import gather
from geofem.fem.section.equations import Equations
from geofem.fem.section.iteration import LEAST_DAMPING, LOOSE_TOLERANCE, TOLERANCE, Trial, balance
from geofem.fem.section.parts import times
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.state import State
from geofem.fem.sparse_solver import ReusingSolver, Singular
from geofem.fem.stepping import NotConverged
from geofem.materials.law import ReturnFailed
from geofem.materials.principal import extremes

_ELASTIC_TOLERANCE = 1e-9
_LOCAL_TOLERANCE = 0.02
_LEAST_STRESS = 5.0  # kPa of shear granted to every cell, so that unstressed soil can be judged too.


class Newton:
    """Steps through one stage. `duration` is 0 for a sudden stage, whose time is then its share."""

    def __init__(self, equations: Equations, duration: float = 0.0) -> None:
        self.equations, self.duration = equations, duration
        parts = equations.start.parts
        self.yields = any(part.yields for part in parts)
        self.symmetric = all(part.symmetric for part in parts)
        self.dampers = {part: part.damper(state) for part, state in parts.items() if part.yields}
        self._weights = _force_weights(equations)
        self.solver = ReusingSolver(equations.pressures, self._weights)
        self.least_load = max(1e-3 * self.norm(equations.applied), self.norm(equations.imbalance), 1e-12)

    def norm(self, forces: Floats) -> float:
        return float(np.linalg.norm(self._weights * self.equations.restrict(forces)))

    def step(self, state: State, time: float, h: float) -> State:
        share, h = (time / self.duration, h) if self.duration else (time, 0.0)
        try:
            with np.errstate(over="raise", invalid="raise"):
                return _Step(self, state, share, h).solve()
        except (ReturnFailed, FloatingPointError) as failure:
            raise NotConverged(str(failure)) from None
        except Singular:
            if self.solver.factorised:
                raise NotConverged("the tangent is singular") from None
            raise

    def extrapolate(self, start: State, reached: State, factor: float) -> State:
        parts = {
            part: part.extrapolate(start.parts[part], new, factor) for part, new in reached.parts.items()
        }
        return replace(reached, parts=parts, owed=reached.owed - (factor - 1) * reached.outflow)


class _Step:
    """From `state` to the loads at `share` of the stage, with flow and creep for the time `h`."""

    def __init__(self, newton: Newton, state: State, share: float, h: float) -> None:
        self.newton, self.equations, self.size = newton, newton.equations, newton.equations.size
        self.state, self.share, self.h = state, share, h
        self._responders = {part: part.responder(old, h) for part, old in state.parts.items()}
        self.tolerance = TOLERANCE if newton.yields else _ELASTIC_TOLERANCE
        self._origin: Floats | float = 0.0
        self._least_load = max(newton.least_load, state.force_scale)

    def solve(self) -> State:
        equations, state, size, share = self.equations, self.state, self.size, self.share
        trial = balance(self, self._first_guess())
        displacement = state.displacement + trial.change[:size]
        pressure = state.pressure + trial.change[size:]
        if self.newton.yields:
            self._require_bounded(displacement)
        jumped = state.share == 0 and equations.jump.any()
        return State(
            state.water,
            displacement,
            pressure,
            {part: part.settle(state.parts[part], new, self.h) for part, new in trial.parts.items()},
            equations.reactions(trial.residual[:size], share),
            self._load(trial),
            share,
            rate=None if jumped or share == state.share else trial.change / (share - state.share),
            owed=-trial.residual[size:] * equations.free[size:],
            outflow=self.h * (equations.conductance @ pressure),
        )

    def _require_bounded(self, displacement: Floats) -> None:
        """A mechanism can hide within the tolerance on forces."""
        model, moved = self.equations.model, displacement - self.equations.start.displacement
        if np.abs(moved[model.axis < 2]).max() > np.ptp(model.mesh.points[:, 1]):
            raise NotConverged("the movements exceed the model's depth")

    def _first_guess(self) -> Trial:
        """Go on as in the last step; without one, take the linear response."""
        equations, state, start = self.equations, self.state, self.equations.start
        made = np.append(state.displacement - start.displacement, state.pressure - start.pressure)
        prescribed = np.where(equations.free, 0.0, equations.jump + self.share * equations.ramp - made)
        if self.newton.yields and state.rate is not None:
            return self.attempt(np.where(equations.free, state.rate * (self.share - state.share), prescribed))
        trial = self.attempt(np.zeros(len(prescribed)))
        residual = trial.residual
        if prescribed.any():
            residual = residual - equations.apply(trial.tangents, self.h, prescribed)
        if not self.newton.yields:
            self._least_load = max(self._least_load, self.newton.norm(residual))
        return self.attempt(prescribed + self.correction(trial, residual, LEAST_DAMPING))

    def attempt(self, change: Floats) -> Trial:
        equations, parts, tangents, strained = self.equations, {}, {}, change - self._origin
        for part, respond in self._responders.items():
            parts[part], tangents[part] = respond(part.strain(strained))
        pressure = self.state.pressure + change[self.size :]
        forces = equations.loads(self.share) - equations.resistance(parts, pressure)
        water = equations.stored(change) + self.h * (equations.conductance @ pressure) - self.state.owed
        return Trial(change, parts, tangents, np.append(forces, water))

    def correction(self, trial: Trial, residual: Floats, damping: float) -> Floats:
        equations, newton = self.equations, self.newton
        tangents = trial.tangents | {
            part: trial.tangents[part] + damping * damper for part, damper in newton.dampers.items()
        }
        if newton.yields or newton.solver.factorised:
            matrix = equations.tangent(tangents, self.h)
        else:  # Most elastic stages need one matrix, for which a pattern costs more time and memory.
            matrix = equations.matrix(equations.stiffness(tangents), self.h)
        tolerance = 0.03 if newton.yields else _ELASTIC_TOLERANCE / 10
        solution = newton.solver.solve(matrix, equations.restrict(residual), tolerance, newton.symmetric)
        return equations.expand(solution)

    def error(self, trial: Trial, residual: Floats) -> float:
        overall = self.newton.norm(residual) / self._load(trial)
        if not self.newton.yields or overall > LOOSE_TOLERANCE:
            return overall
        # A small failure can hide in the forces of a large model, so each node must be in balance too.
        forces = self.equations.restrict(residual)[: self.equations.solids]
        local = np.abs(forces / self._nodal_scale(trial)).max(initial=0)
        return overall if local <= _LOCAL_TOLERANCE else LOOSE_TOLERANCE * local / _LOCAL_TOLERANCE

    def _nodal_scale(self, trial: Trial) -> Floats:
        """The shear force that the soil round each node passes across its cells."""
        equations, cells = self.equations, self.equations.model.cells
        forces = np.zeros(self.size)
        for part, state in trial.parts.items():
            if isinstance(part, SoilZone):
                shear = np.subtract(*extremes(state.stress.reshape(-1, 4))).reshape(part.weights.shape) / 2
                across = (
                    (shear.max(axis=1) + _LEAST_STRESS) * part.weights.sum(axis=1) / cells.size[part.cells]
                )
                forces += gather(self.size, part.unknowns, across.repeat(part.unknowns.shape[1]))
        scale = equations.restrict(forces)[: equations.solids]
        return np.where(scale > 0, scale, np.inf)

    def _load(self, trial: Trial) -> float:
        """The size of what acts: the stage's loads, and the changes of support forces and water pressure."""
        equations, size = self.equations, self.size
        seepage = equations.coupling @ (self.state.pressure + trial.change[size:] - equations.start.pressure)
        supports = (trial.residual[:size] - self.share * equations.imbalance) * equations.model.force_weights
        held = float(np.linalg.norm(supports[~equations.free[:size]]))
        return max(self._least_load, self.newton.norm(seepage), held)

    def damper_forces(self, change: Floats) -> Floats:
        dampers, size = self.newton.dampers.items(), len(change)
        return sum(
            (part.forces(times(tangent, part.strain(change)), size) for part, tangent in dampers),
            np.zeros(size),
        )

    def continued_from(self, trial: Trial) -> Self:
        continued = copy(self)
        continued._origin = trial.change
        continued._responders = {part: part.responder(new, 0.0) for part, new in trial.parts.items()}
        return continued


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
