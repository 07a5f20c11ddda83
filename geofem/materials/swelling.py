"""Elasticity whose bulk modulus is proportional to the mean effective pressure, down to a floor."""

from dataclasses import dataclass

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.materials.law import ReturnFailed

PRESSURE_FLOOR = 1.0
"""Below this mean pressure (kPa) the stiffness is constant."""

ISOTROPIC = np.array([1.0, 1.0, 1.0, 0.0])


def mean_pressure(stress: Floats) -> Floats:
    return stress @ ISOTROPIC / -3


def floored(pressure: Floats) -> Floats:
    """The pressure that sets the stiffness; also d pressure / d level."""
    return np.maximum(pressure, PRESSURE_FLOOR)


def level_of(pressure: Floats) -> Floats:
    """ln(pressure / floor), continued by its tangent below the floor."""
    ratio = pressure / PRESSURE_FLOOR
    return np.log(np.maximum(ratio, 1)) + np.minimum(ratio - 1, 0)


def pressure_at(level: Floats) -> Floats:
    """The inverse of `level_of`."""
    if level.max(initial=0) > 100:
        raise ReturnFailed("the strain increment compresses the soil beyond any pressure")
    return PRESSURE_FLOOR * (np.exp(np.maximum(level, 0)) + np.minimum(level, 0))


@dataclass(frozen=True)
class Swelling:
    """Elastic compression from the pressure `start`: kappa * (rise in level) + creep * (rise in pressure).

    Integrating the volume exactly, and giving the shear modulus the same secant, makes an elastic step exact
    however large it is.
    """

    start: Floats
    kappa: Floats
    creep: Floats

    def __getitem__(self, rows: Ints) -> "Swelling":
        return Swelling(self.start[rows], self.kappa[rows], self.creep[rows])

    def compressibility(self, pressure: Floats) -> Floats:
        """1 / tangent bulk modulus."""
        return self.kappa / floored(pressure) + self.creep

    def secant(self, pressure: Floats) -> tuple[Floats, Floats]:
        """The secant bulk modulus from `start` to `pressure`, and d ln(modulus) / d pressure."""
        rise, base = pressure - self.start, floored(self.start)
        # This difference of levels keeps its precision when the rise is tiny.
        levels = np.log1p((floored(pressure) - base) / base)
        levels += (
            np.minimum(pressure, PRESSURE_FLOOR) - np.minimum(self.start, PRESSURE_FLOOR)
        ) / PRESSURE_FLOOR
        still = rise == 0
        chord = (levels + still / base) / (rise + still)
        tiny = np.abs(rise) < 1e-6 * base
        bend = np.where(
            tiny,
            (self.start > PRESSURE_FLOOR) / (2 * base**2),
            (chord - 1 / floored(pressure)) / (rise + tiny),
        )
        modulus = 1 / (self.kappa * chord + self.creep)
        return modulus, modulus * self.kappa * bend

    def pressure_after(self, compression: Floats, highest: Floats) -> Floats:
        """The pressure after an elastic volumetric `compression`, or `highest` if that is less."""
        first, top = level_of(self.start), level_of(highest)
        level, pressure = first, self.start
        for _ in range(60):  # The equation is convex in the level, so Newton's method cannot fail.
            miss = compression - self.kappa * (level - first) - self.creep * (pressure - self.start)
            previous, level = (
                level,
                np.minimum(level + miss / (self.kappa + self.creep * floored(pressure)), top),
            )
            pressure = pressure_at(level)
            if not self.creep.any() or (np.abs(level - previous) < 1e-8).all():
                return np.where(compression == 0, self.start, pressure)
        raise ReturnFailed("the elastic step did not converge")
