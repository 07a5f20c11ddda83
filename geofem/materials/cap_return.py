"""The backward Euler return of the Soft Soil model to its cap, to Mohr-Coulomb failure, or to both.

Two scalars describe the end of a step: the mean pressure, which must balance the volume, and the cap's
`shrink` of the deviator, which must match its hardening. Newton's method on both settles most points. Each
equation rises through its root, so the rest are solved by one bracketed search inside another.
"""

from dataclasses import dataclass

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.materials.cap import CapState, Surfaces
from geofem.materials.law import ReturnFailed
from geofem.materials.principal import PrincipalAxes
from geofem.materials.roots import JUMP_WIDTH, STEP_TOLERANCE, rising_root
from geofem.materials.swelling import ISOTROPIC, Swelling, floored, level_of, pressure_at

_NEWTON_ITERATIONS = 8


@dataclass(frozen=True)
class PlasticStep:
    """`deviator` is the starting one, and `distortion` what the strain adds to it per unit of G."""

    surfaces: Surfaces
    swelling: Swelling
    nu: float
    deviator: Floats
    distortion: Floats
    compression: Floats

    @classmethod
    def of(
        cls, surfaces: Surfaces, swelling: Swelling, nu: float, stress: Floats, strain: Floats
    ) -> "PlasticStep":
        compression = -(strain @ ISOTROPIC)
        distortion = (strain + np.outer(compression / 3, ISOTROPIC)) * [2, 2, 2, 1]
        return cls(
            surfaces, swelling, nu, stress + np.outer(swelling.start, ISOTROPIC), distortion, compression
        )

    def __getitem__(self, rows: Ints) -> "PlasticStep":
        if len(rows) == len(self.compression):
            return self
        arrays = (array.take(rows, axis=0) for array in (self.deviator, self.distortion, self.compression))
        return PlasticStep(self.surfaces[rows], self.swelling[rows], self.nu, *arrays)

    def solve(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The stress, the size of the cap, the tangent and the secant bulk modulus at the end of the step."""
        corners = [level_of(pressure) for pressure in self.surfaces.corner_pressures()]
        lowest = corners[2] + JUMP_WIDTH  # Just short of its tip, the surface's section still has a shape.
        start, swelling = level_of(self.swelling.start), self.swelling
        virgin = swelling.kappa + self.surfaces.hardening + swelling.creep * floored(swelling.start)
        level, shrink = np.maximum(start + self.compression / virgin, lowest), np.zeros(len(start))
        rows = self._newton(level, shrink, lowest)
        if len(rows):
            jumps = [corner[rows] for corner in corners[:2]]
            level[rows], shrink[rows] = self[rows]._bracketed(level[rows], lowest[rows], jumps)
        end = _Balance(self, pressure_at(level), shrink)
        # In a corner, flow on three planes takes up a whole range of volume changes.
        balanced = np.abs(end.miss) <= 1e-6 * (swelling.kappa + np.abs(self.compression) + end.state.dilation)
        in_corner = ~balanced & (np.abs(level - corners) <= 2 * JUMP_WIDTH).any(axis=0)
        if not (balanced | in_corner).all():
            raise ReturnFailed("the stress return left the volume out of balance")
        principal = np.where(level <= lowest, self.surfaces.cut_off, end.state.stress)
        size = np.maximum(end.state.size, self.surfaces.size)
        return (
            end.axes.stress(principal),
            size,
            end.tangent(self.distortion, in_corner),
            end.bulk_modulus,
        )

    def _newton(self, level: Floats, shrink: Floats, lowest: Floats) -> Ints:
        """Improve `level` and `shrink` in place, and return the rows that have not settled."""
        step, rows = self, np.arange(len(level))
        for _ in range(_NEWTON_ITERATIONS):
            pressure = pressure_at(level[rows])
            balance = _Balance(step, pressure, shrink[rows])
            rise = np.clip(-balance.miss / np.maximum(balance.slope * floored(pressure), 1e-100), -1, 1)
            growth = balance.shrink_step + balance.shrink_by_pressure * floored(pressure) * rise
            level[rows] = np.maximum(level[rows] + rise, lowest[rows])
            shrink[rows] = np.clip(shrink[rows] + growth, 0, 1e9)
            error = np.abs(rise) + (np.abs(growth) + np.abs(balance.shrink_step)) / (1 + shrink[rows])
            left = np.flatnonzero((error > STEP_TOLERANCE) | ~balance.regular)
            step, rows = step[left], rows[left]
            if not len(rows):
                break
        return rows

    def _bracketed(self, guess: Floats, lowest: Floats, jumps: list[Floats]) -> tuple[Floats, Floats]:
        shrink = np.zeros(len(guess))

        def volume_miss(level: Floats, rows: Ints) -> tuple[Floats, Floats]:
            step, pressure = self[rows], pressure_at(level)
            shrink[rows] = step._shrink_at(pressure, shrink[rows])
            balance = _Balance(step, pressure, shrink[rows])
            return balance.miss, balance.slope * floored(pressure)

        level = rising_root(volume_miss, guess, lowest, jumps)
        return level, self._shrink_at(pressure_at(level), shrink)

    def _shrink_at(self, pressure: Floats, guess: Floats) -> Floats:
        shear_modulus, axes = self.trial(self.swelling.secant(pressure)[0])

        def cap_miss(shrink: Floats, rows: Ints) -> tuple[Floats, Floats]:
            state = CapState(
                self.surfaces[rows], pressure[rows], shear_modulus[rows], axes.values[:, rows], shrink
            )
            return state.cap_miss, state.varied(0.0, 0.0, 0.0, 1.0)[1]

        return rising_root(cap_miss, guess, np.zeros(len(guess)))

    def trial(self, bulk_modulus: Floats) -> tuple[Floats, PrincipalAxes]:
        """The shear modulus and the elastic trial deviator that go with a secant bulk modulus."""
        shear_modulus = bulk_modulus * (1.5 * (1 - 2 * self.nu) / (1 + self.nu))
        return shear_modulus, PrincipalAxes.of(self.deviator + shear_modulus[:, None] * self.distortion)


class _Balance:
    """The step linearised at one pressure and shrink.

    `shrink_step` would satisfy the cap. `miss` is the volume then left unexplained, and `slope` its
    derivative by the pressure.
    """

    def __init__(self, step: PlasticStep, pressure: Floats, shrink: Floats):
        self.bulk_modulus, self.stiffening = step.swelling.secant(pressure)
        shear_modulus, self.axes = step.trial(self.bulk_modulus)
        self.state = state = CapState(step.surfaces, pressure, shear_modulus, self.axes.values, shrink)
        self.stress_by_shrink, cap_slope, self.plastic_by_shrink = state.varied(0.0, 0.0, 0.0, 1.0)
        self.regular = cap_slope > 0
        cap_slope = np.where(self.regular, cap_slope, np.inf)
        self.shrink_step = np.maximum(-state.cap_miss / cap_slope, -shrink)
        self.shrink_by_cap_miss = (shrink + self.shrink_step > 0) / -cap_slope
        self.regular |= (shrink == 0) & (state.cap_miss >= 0)
        plastic = state.compaction - state.dilation + self.plastic_by_shrink * self.shrink_step
        self.miss = (pressure - step.swelling.start) / self.bulk_modulus + plastic - step.compression
        stretch = self.axes.normal_stresses(step.distortion) * (shear_modulus * self.stiffening)
        self.stress_by_pressure, self.shrink_by_pressure, plastic = self._varied(
            stretch, 1.0, self.stiffening
        )
        self.slope = step.swelling.compressibility(pressure) + plastic

    def _varied(
        self, trial: Floats, pressure: float, log_modulus: Floats | float
    ) -> tuple[Floats, Floats, Floats]:
        """The changes of stress, shrink and plastic compression that keep the stress on an active cap."""
        stress, cap_miss, plastic = self.state.varied(trial, pressure, log_modulus, 0.0)
        shrink = self.shrink_by_cap_miss * cap_miss
        return stress + shrink * self.stress_by_shrink, shrink, plastic + shrink * self.plastic_by_shrink

    def tangent(self, distortion: Floats, in_corner: Bools) -> Floats:
        modulus = self.state.shear_modulus
        changes = (self._varied(np.outer(row, 2 * modulus), 0.0, 0.0) for row in np.eye(3) - 1 / 3)
        stress, _, plastic = zip(*changes, strict=True)
        pressure_by_strain = (np.array(plastic) + 1) * (~in_corner / -self.slope)
        stiffness = (
            np.stack(stress, axis=1) * ~in_corner + self.stress_by_pressure[:, None] * pressure_by_strain
        )
        # A change of pressure changes G, which turns the trial stress as more of the same shear would.
        turning = self.axes.shear(distortion) * self.stiffening * pressure_by_strain
        return self.axes.tangent(self.state.stress, stiffness, modulus, turning)
