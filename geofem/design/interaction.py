"""Dynamic interaction of a box with a uniform deposit on rock (NTC-SIS 2017, as in Domínguez Alfaro).

Units: m, s, and any consistent unit of force.
"""

from math import inf, pi, sqrt
from typing import NamedTuple

import numpy as np

from geofem.design.site_response import GRAVITY


class Deposit(NamedTuple):
    depth: float
    velocity: float
    modulus: float
    nu: float
    damping: float


class Box(NamedTuple):
    """`along` is the side in the direction of shaking."""

    along: float
    across: float
    depth: float

    @property
    def radius(self) -> float:
        """Of the circle of equal area."""
        return sqrt(self.along * self.across / pi)

    @property
    def rocking_radius(self) -> float:
        """Of the circle of equal second moment."""
        return (self.across * self.along**3 / (3 * pi)) ** 0.25


class Oscillator(NamedTuple):
    """The building's first mode on a fixed base: effective weight and height, period and damping ratio."""

    weight: float
    height: float
    period: float
    damping: float


class Impedance(NamedTuple):
    """`eta` is the dimensionless frequency, `cutoff` the deposit's own, and `k` and `c` the coefficients."""

    static: float
    eta: float
    cutoff: float
    k: float
    c: float
    spring: float
    dashpot: float


def horizontal(soil: Deposit, box: Box, omega: float) -> Impedance:
    r, d, h = box.radius, box.depth, soil.depth
    static = (
        8 * soil.modulus * r / (2 - soil.nu) * (1 + r / (2 * h)) * (1 + 2 * d / (3 * r)) * (1 + 1.25 * d / h)
    )
    eta, cutoff = omega * r / soil.velocity, pi * r / (2 * h)
    c = 0.65 * _below_cutoff(eta / cutoff, soil.damping) if eta <= cutoff else 0.576
    return _impedance(static, (eta, cutoff), (1.0, c), soil.damping, omega)


def rocking(soil: Deposit, box: Box, omega: float) -> Impedance:
    """Above eta = 2.5 the code gives k only for nu up to 1/3 and from 0.45; between, it is interpolated."""
    r, d, h = box.rocking_radius, box.depth, soil.depth
    on_surface = 8 * soil.modulus * r**3 / (3 * (1 - soil.nu)) * (1 + r / (6 * h))
    eta, cutoff = omega * r / soil.velocity, _compression_cutoff(soil, box)
    k = 1 - 0.2 * eta if eta <= 2.5 else float(np.interp(soil.nu, [1 / 3, 0.45], [0.5, 1 - 0.2 * eta]))
    c = 0.5 * _below_cutoff(eta / cutoff, soil.damping) if eta <= cutoff else 0.3 * eta**2 / (1 + eta**2)
    static = on_surface * (1 + 2 * d / r) * (1 + 0.71 * d / h)
    return _impedance(static, (eta, cutoff), (k, c), soil.damping, omega)


def vertical(soil: Deposit, box: Box, omega: float) -> Impedance:
    r, d, h = box.radius, box.depth, soil.depth
    embedment = (1 + d / (2 * r)) * (1 + (0.85 - 0.28 * d / r) * d / (h - d))
    static = 4 * soil.modulus * r / (1 - soil.nu) * (1 + 1.28 * r / h) * embedment
    eta, cutoff = omega * r / soil.velocity, _compression_cutoff(soil, box)
    c = 0.0 if eta < cutoff else 0.85 * (1 + 1.85 * (1 - soil.nu) * d / r) / (1 + 0.5 * d / r)
    return _impedance(static, (eta, cutoff), (1.0, c), soil.damping, omega)


class Replacement(NamedTuple):
    """The oscillator on a fixed base that moves as the building does on the soil."""

    period: float
    damping: float
    sway: Impedance
    rock: Impedance
    sway_period: float
    rocking_period: float
    sway_damping: float
    rocking_damping: float


def replacement_oscillator(soil: Deposit, box: Box, building: Oscillator) -> Replacement:
    """The springs are taken at the period that they themselves give.

    That period is bracketed, not iterated from the fixed-base one, at whose frequency the springs of a stiff
    building on soft clay are negative.
    """
    mass = building.weight / GRAVITY
    inertias = (mass, mass * (building.height + box.depth) ** 2)

    def springs(period: float) -> tuple[Impedance, Impedance]:
        return horizontal(soil, box, 2 * pi / period), rocking(soil, box, 2 * pi / period)

    def periods(period: float) -> list[float]:
        pairs = zip(inertias, springs(period), strict=True)
        return [2 * pi * sqrt(inertia / mode.spring) if mode.spring > 0 else inf for inertia, mode in pairs]

    def mismatch(period: float) -> float:
        return period / sqrt(building.period**2 + sum(part**2 for part in periods(period))) - 1

    shortest, period = building.period, 2 * building.period
    while mismatch(period) < 0:
        period *= 2
    for _ in range(45):  # Halving, since the springs jump at the deposit's own frequency.
        middle = (shortest + period) / 2
        shortest, period = (middle, period) if mismatch(middle) < 0 else (shortest, middle)
    (sway, rock), parts = springs(period), periods(period)
    ratios = [pi * mode.dashpot / (period * mode.spring) for mode in (sway, rock)]
    damping = building.damping * (building.period / period) ** 2
    damping += sum(
        xi / (1 + 2 * xi**2) * (part / period) ** 2 for xi, part in zip(ratios, parts, strict=True)
    )
    return Replacement(period, damping, sway, rock, parts[0], parts[1], ratios[0], ratios[1])


def screening(
    soil: Deposit, box: Box, building: Oscillator, site_period: float
) -> tuple[float, float, float]:
    """Kinematic interaction may be ignored if the first is above 12 and the second below 0.5, and inertial
    interaction if the third is above 2.5."""
    inertial = building.period * soil.depth / (site_period * building.height)
    return site_period * soil.velocity / box.depth, box.depth / box.radius, inertial


def _compression_cutoff(soil: Deposit, box: Box) -> float:
    waves = sqrt(2 * (1 - soil.nu) / (1 - 2 * soil.nu)) if soil.nu < 0.5 else inf
    return pi * box.rocking_radius / (2 * soil.depth) * waves


def _below_cutoff(share: float, damping: float) -> float:
    return damping * share / (1 - (1 - 2 * damping) * share**2)


def _impedance(
    static: float,
    frequencies: tuple[float, float],
    coefficients: tuple[float, float],
    xi: float,
    omega: float,
) -> Impedance:
    (eta, cutoff), (k, c) = frequencies, coefficients
    spring, dashpot = static * (k - 2 * xi * eta * c), static * (eta * c + 2 * xi * k) / omega
    return Impedance(static, eta, cutoff, k, c, spring, dashpot)
