"""A linear stage at any time, without time steps.

The backward Euler step from the start of the stage is projected on a small basis. Complex steps of the small
system give the state at any time through `stepping.contour`, and the basis is grown from the errors of such
states until they vanish (a rational Krylov method). Displacement and pressure have a basis each, so the
small system is itself a consolidation problem, and stable.
"""

import math
from dataclasses import replace
from itertools import count, pairwise
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from geofem._arrays import Floats
from geofem.fem.section.equations import Equations
from geofem.fem.section.parts import Part, times
from geofem.fem.section.props import Prop
from geofem.fem.section.soil_zone import SoilState, SoilZone
from geofem.fem.section.state import State
from geofem.fem.sparse_solver import Factorisation
from geofem.fem.stepping import contour
from geofem.ground.properties import compressibility

_TOLERANCE = 1e-4
_DECADES_PER_FACTORISATION = 4.5
_MOST_VECTORS = 200
_PASSES = 3
_GOLDEN = (math.sqrt(5) - 1) / 2


class NeedsSteps(Exception):
    """The stage is not linear after all, or no small basis holds its solution."""


class _Steps(NamedTuple):
    """The complex steps whose weighted sum is the solution at one time, and their coordinates."""

    lengths: NDArray[Any]
    weights: NDArray[Any]
    solid: NDArray[Any]
    fluid: NDArray[Any]


class _Basis:
    """Orthonormal vectors, in rows."""

    def __init__(self, size: int) -> None:
        self._rows, self.count = np.empty((_MOST_VECTORS, size)), 0

    @property
    def vectors(self) -> Floats:
        return self._rows[: self.count]

    def add(self, vector: Floats) -> Floats | None:
        length = np.linalg.norm(vector)
        for _ in range(2):
            vector = vector - (self.vectors @ vector) @ self.vectors
        if np.linalg.norm(vector) <= 1e-8 * length:
            return None
        self._rows[self.count] = vector / np.linalg.norm(vector)
        self.count += 1
        return self._rows[self.count - 1]


class LinearStage:
    """Good from `earliest` to the end of the stage."""

    def __init__(self, equations: Equations, duration: float, earliest: float) -> None:
        self.equations, self.duration, start = equations, duration, equations.start
        self._creeping = [(zone, state) for zone, state in start.of_kind(SoilZone) if len(zone.chain)]
        self._tangents = {part: _tangent(part, state) for part, state in start.parts.items()}
        groups = [dict(self._tangents)]
        for zone, _ in self._creeping:
            groups.append({zone: groups[0].pop(zone)})
        self._stiffness = [equations.stiffness(group) for group in groups]
        self._sources = self._source_terms(groups)

        self._solid, self._fluid = _Basis(equations.solids), _Basis(equations.pressures)
        self._small_stiffness = np.zeros((len(groups), _MOST_VECTORS, _MOST_VECTORS))
        self._small_water = np.zeros((3, _MOST_VECTORS, _MOST_VECTORS))
        self._small_sources = np.zeros((2, _MOST_VECTORS, self._sources.shape[0]))
        shortest = min(earliest, duration / 4) / 2
        spans = math.ceil(math.log10(duration / shortest) / _DECADES_PER_FACTORISATION)
        factors = Factorisation(equations.pressures)
        for low, high in pairwise(np.geomspace(shortest, duration, spans + 1)):
            self._grow(factors, low, high)
        self._require_props_as_they_were(earliest)

    def _softening(self, h: complex) -> NDArray[Any]:
        """The factor on the stiffness of each group of parts."""
        ratios = [zone.chain.step_compliance(h) / compressibility(zone.soil) for zone, _ in self._creeping]
        return 1 / (1 + np.array([0.0, *ratios]))

    def _source_terms(self, groups: list[dict[Part, Floats]]) -> sparse.csr_array:
        """Fixed vectors whose sum, with `_source_factors`, is the right side of a step."""
        equations, size = self.equations, self.equations.size
        ramp, jump = equations.ramp, equations.jump
        flowing = equations.conductance @ np.column_stack(
            [equations.start.pressure + jump[size:], ramp[size:]]
        )
        terms = [
            np.pad(equations.imbalance, (0, equations.water.size)) - equations.apply({}, 0.0, ramp),
            -equations.apply({}, 0.0, jump),
            *np.pad(flowing.T, ((0, 0), (size, 0))),
        ]
        for group in groups:
            held = (part.forces(times(tangent, part.strain(ramp)), size) for part, tangent in group.items())
            terms.append(-sum(held, np.zeros(size)))
        rows = [sparse.csr_array(np.array([equations.restrict(term) for term in terms]))]
        for zone, state in self._creeping:
            lags = (zone.forces(state.stress - state.rest - delayed, size) for delayed in state.delayed)
            rows.append(sparse.csr_array(np.array([equations.restrict(lag) for lag in lags])))
        return sparse.vstack(rows, format="csr")

    def _source_factors(self, h: complex, softening: NDArray[Any]) -> NDArray[Any]:
        share = h / self.duration
        drifts = (
            factor * _drift(zone, h) for factor, (zone, _) in zip(softening[1:], self._creeping, strict=True)
        )
        return np.concatenate([[share, 1.0, h, h * share], share * softening, *drifts])

    def _solve(self, h: complex) -> tuple[NDArray[Any], NDArray[Any]]:
        """The coordinates of the step's displacement and pressure."""
        solid, fluid, softening = self._solid.count, self._fluid.count, self._softening(h)
        stiffness = np.tensordot(softening, self._small_stiffness[:, :solid, :solid], 1)
        coupling, (storage, conductance) = (
            self._small_water[0, :solid, :fluid],
            self._small_water[1:, :fluid, :fluid],
        )
        matrix = np.block([[stiffness, -coupling], [-coupling.T, -(storage + h * conductance)]])
        sources = np.vstack([self._small_sources[0, :solid], self._small_sources[1, :fluid]])
        coordinates = np.linalg.solve(matrix, sources @ self._source_factors(h, softening))
        return coordinates[:solid], coordinates[solid:]

    def _grow(self, factors: Factorisation, low: float, high: float) -> None:
        """Add vectors until the solution holds at all times from `low` to `high`.

        The basis fits a time that it was grown on better than any other, so every trial is at a new one.
        """
        equations, shift = self.equations, math.sqrt(low * high) / 8
        steady, *creeping = self._stiffness
        matrix = equations.matrix(sum(map(mul, self._softening(shift)[1:], creeping), steady), shift)
        factors.factorise(matrix)
        if not self._solid.count:
            factors.require_regular(matrix)
            # With the translations in the basis, the supports carry exactly what is applied.
            for axis in (0, 1):
                along = np.sign(equations.restrict(equations.model.axis == axis))
                self._add(*np.split(along, [equations.solids]))
        del matrix
        # Forces in structures come from small differences of displacement.
        tolerance = _TOLERANCE / (20 if equations.layout.lines else 1)
        largest, passes = self._known_sizes(), 0
        for trial in count(1):
            time = high if passes == _PASSES - 1 else low * (high / low) ** (trial * _GOLDEN % 1)
            residual, sizes = self._residual(time)
            largest = np.maximum(largest, sizes)
            error = np.split(factors.solve(residual), [equations.solids])
            # The shifted factors understate the error at earlier times.
            sizes = np.array([_size(part) for part in error]) * max(4 * shift / time, 1)
            grown = self._add(*error)
            passes = 0 if grown and (sizes > tolerance * largest).any() else passes + 1
            if passes == _PASSES:
                return

    def _residual(self, time: float) -> tuple[Floats, list[float]]:
        """The force and water out of balance at `time`, and the largest displacement and pressure."""
        coupling, storage, conductance = self.equations.water_blocks
        lengths, weights, solid, fluid = self._steps(time)
        softening = np.array([self._softening(h) for h in lengths])
        u, *softened = (np.vstack([weights, weights * softening[:, 1:].T]) @ solid).real @ self._solid.vectors
        p, p_in_time = (np.vstack([weights, weights * lengths]) @ fluid).real @ self._fluid.vectors
        forces = sum(term @ moved for term, moved in zip(self._stiffness, [u, *softened], strict=True))
        water = u @ coupling + storage @ p + conductance @ p_in_time
        sources = (weights @ list(map(self._source_factors, lengths, softening))).real @ self._sources
        return sources - np.append(forces - coupling @ p, -water), [_size(u), _size(p)]

    def _known_sizes(self) -> Floats:
        """Sizes of displacement and pressure below which an error does not matter."""
        start, size = self.equations.start, self.equations.size
        stress = max(_size(state.stress - state.initial) for _, state in start.of_kind(SoilZone))
        prescribed = np.abs(self.equations.ramp) + np.abs(self.equations.jump)
        movement = max(_size(prescribed[:size]), 1e-2 * _size(start.displacement), 1e-7)
        return np.array([movement, max(_size(prescribed[size:]), _size(start.pressure), 1e-2 * stress, 1e-4)])

    def _add(self, displacement: Floats, pressure: Floats) -> bool:
        if max(self._solid.count, self._fluid.count) == _MOST_VECTORS:
            raise NeedsSteps
        coupling, *flow = self.equations.water_blocks
        solid, fluid, solids = self._solid, self._fluid, self.equations.solids
        if (u := solid.add(displacement)) is not None:
            last = solid.count - 1
            products = np.array([term @ u for term in self._stiffness]) @ solid.vectors.T
            self._small_stiffness[:, last, : last + 1] = self._small_stiffness[:, : last + 1, last] = products
            self._small_water[0, last, : fluid.count] = fluid.vectors @ (u @ coupling)
            self._small_sources[0, last] = self._sources @ np.pad(u, (0, len(pressure)))
        if (p := fluid.add(pressure)) is not None:
            last = fluid.count - 1
            products = np.array([term @ p for term in flow]) @ fluid.vectors.T
            self._small_water[1:, last, : last + 1] = self._small_water[1:, : last + 1, last] = products
            self._small_water[0, : solid.count, last] = solid.vectors @ (coupling @ p)
            self._small_sources[1, last] = self._sources @ np.pad(p, (solids, 0))
        return u is not None or p is not None

    def _steps(self, time: float) -> _Steps:
        lengths, weights = contour(time)
        return _Steps(lengths, weights, *map(np.array, zip(*map(self._solve, lengths), strict=True)))

    def _change(self, steps: _Steps, time: float) -> Floats:
        """The change of every unknown since the start of the stage."""
        solid, fluid = (steps.weights @ steps.solid).real, (steps.weights @ steps.fluid).real
        free = np.append(solid @ self._solid.vectors, fluid @ self._fluid.vectors)
        return self.equations.expand(free) + self.equations.jump + time / self.duration * self.equations.ramp

    def _require_props_as_they_were(self, earliest: float) -> None:
        props = [(prop, state) for prop, state in self.equations.start.of_kind(Prop) if not prop.jacked]
        if not props:
            return
        for time in {*np.geomspace(earliest / 10, self.duration, 12), *np.linspace(0, self.duration, 5)[1:]}:
            change = self._change(self._steps(time), time)
            for prop, state in props:
                if prop.responder(state, 0.0)(prop.strain(change))[1] != self._tangents[prop]:
                    raise NeedsSteps

    def at(self, time: float) -> State:
        equations, start, size = self.equations, self.equations.start, self.equations.size
        lengths, weights, solid, _ = contoured = self._steps(time)
        change = self._change(contoured, time)
        parts = {part: part.responder(old, 0.0)(part.strain(change))[0] for part, old in start.parts.items()}
        if self._creeping:
            free = np.pad(solid @ self._solid.vectors, ((0, 0), (0, equations.pressures + 1)))
            steps = free[:, equations.equation[:size]] + np.outer(
                lengths / self.duration, equations.ramp[:size]
            )
            for zone, state in self._creeping:
                parts[zone] = self._crept(zone, state, lengths, weights, steps)
        pressure, share = start.pressure + change[size:], time / self.duration
        reactions = equations.reactions(equations.loads(share) - equations.resistance(parts, pressure), share)
        displacement = start.displacement + change[:size]
        return replace(
            start, displacement=displacement, pressure=pressure, parts=parts, reactions=reactions, share=share
        )

    def _crept(
        self,
        zone: SoilZone,
        state: SoilState,
        lengths: NDArray[Any],
        weights: NDArray[Any],
        steps: NDArray[Any],
    ) -> SoilState:
        """The weighted sum of the zone's states after the complex `steps` of displacement."""
        lag = state.stress - state.rest - state.delayed
        catch_up = np.array([zone.chain.catch_up(h) for h in lengths])
        drift = np.array([_drift(zone, h) for h in lengths])
        # Rows: the stress, then each delayed stress.
        gains = np.column_stack([weights, weights[:, None] * catch_up]).T / (1 + drift.sum(axis=1))
        elastic = [times(self._tangents[zone], zone.strain(step)) for step in (*steps.real, *steps.imag)]
        mixing = -(gains @ drift).real
        mixing[1:] += np.diag((weights @ catch_up).real)
        changes = np.tensordot(mixing, lag, 1)
        changes += np.tensordot(np.hstack([gains.real, -gains.imag]), elastic, 1)
        delayed = state.delayed + changes[1:]
        return replace(
            state, stress=state.stress + changes[0], delayed=delayed, crept=zone.chain.strain(delayed)
        )


def _tangent(part: Part, state: Any) -> Floats:
    return part.responder(state, 0.0)(np.zeros(part.operator.shape[:3]))[1]


def _drift(zone: SoilZone, h: complex) -> NDArray[Any]:
    """The stress that each unit's lag would shed in the step, at constant strain and before softening."""
    return zone.chain.compliances * zone.chain.catch_up(h) / compressibility(zone.soil)


def _size(values: Floats) -> float:
    return float(np.abs(values).max(initial=0.0))
