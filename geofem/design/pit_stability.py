"""Undrained stability of a pit's floor and a wall's toe, after Domínguez Alfaro (UNAM), IV.2.3 to IV.5.

Units: m, kN, kPa, or any consistent set.
"""

from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.design.diagram import Diagram
from geofem.design.earth_pressure import rankine_passive
from geofem.design.strata import Strata


class PitShape(NamedTuple):
    """`width` is the shorter side; `length` may be infinite."""

    width: float
    length: float
    depth: float
    embedment: float


class Resistance(NamedTuple):
    """The pressures that hold the floor down."""

    bearing: float
    adhesion: float
    wall: float = 0.0


def adhesion_factor(effective_stress: ArrayLike, cu: ArrayLike) -> Floats:
    """0.5 sqrt(s'v / cu), and at most 1: soil cannot adhere with more than its strength."""
    return np.minimum(0.5 * np.sqrt(np.maximum(effective_stress, 0.0) / np.maximum(cu, 1e-12)), 1.0)


def cantilever_pressure(wall_strength: float, overhang: float) -> float:
    """Pem: the uniform pressure that the wall below the lowest strut can carry in bending."""
    return 2 * wall_strength / overhang**2


def basal_tamez(pit: PitShape, cu_above: float, cu_toe: float, wall_pressure: float) -> Resistance:
    """The wall stays while the soil behind it sinks. The toe's adhesion cannot exceed the drag above."""
    shape = (1 + 0.2 * pit.width / pit.length) * (1 + 0.2 * min(pit.depth / pit.width, 2.5))
    embedment = min(pit.embedment, cu_above * pit.depth / (2 * cu_toe))
    return Resistance(5.14 * cu_toe * shape, 2 * cu_toe * embedment / pit.width, wall_pressure)


def basal_demeneghi(pit: PitShape, cu_wall: float, cu_below: float, adhesion: float) -> Resistance:
    """Deméneghi and Puebla: the wall and the soil sink together."""
    height = pit.depth + pit.embedment
    sides = cu_wall * ((height + adhesion * pit.embedment) / pit.width + 2 * height / pit.length)
    return Resistance(5.14 * cu_below * (1 + 0.24 * pit.width / pit.length), sides)


def toe_resistance(embedded: Strata) -> Diagram:
    """In front of the toe: 3.57 cu plus the weight below the floor in clay, and Rankine's passive in sand."""
    return rankine_passive(embedded, -embedded.total.upper[0]) + embedded.undrained_strength * (3.57 - 2)


def mobilised_passive(
    driving_moment: float, wall_strength: float, overhang: float, embedment: float
) -> float:
    """Zeevaert's Ep*: the thrust at mid-embedment that stops the toe turning about the lowest strut."""
    return max(driving_moment - wall_strength, 0.0) / (overhang - embedment / 2)


def cantilever_moments(active: Diagram, passive: Diagram) -> tuple[float, float, float]:
    """The pivot that serves an unstrutted wall best, and the active and passive moments about it."""
    floor, toe = passive.levels[0], passive.levels[-1]
    pivots = np.linspace(floor, toe, 201)[1:]
    driving, resisting = (diagram.integral(pivots, 2) for diagram in (active, passive))
    best = int(np.argmax(resisting / np.maximum(driving, 1e-12)))
    return float(pivots[best]), float(max(driving[best], 0.0)), float(resisting[best])


def allowable_head(weight: float, water_weight: float, safety: float) -> float:
    """The greatest pressure head at the top of an aquifer under this `weight` of soil and ballast."""
    return weight / (water_weight * safety)


def pile_tip_resistance(diameter: float, cu: float, total_stress: float, factor: float) -> float:
    return (7 * cu * factor + total_stress) * pi * diameter**2 / 4


def pile_shaft_resistance(
    diameter: float, lengths: ArrayLike, cu: ArrayLike, effective_stress: ArrayLike, factor: float
) -> Floats:
    """Of each of these lengths of shaft."""
    return pi * diameter * factor * adhesion_factor(effective_stress, cu) * np.multiply(cu, lengths)


def neighbour_settlement(
    depth: float, readings: ArrayLike, profile: ArrayLike
) -> tuple[float, Floats, float]:
    """Romo, Rodríguez and Magaña (1994): the largest settlement, the profile's, and its steepest slope."""
    largest = depth * float(np.asarray(readings).prod())
    distance, share = np.transpose(profile)
    return largest, largest * share, float(np.abs(np.diff(share) / np.diff(distance)).max() * largest / depth)
