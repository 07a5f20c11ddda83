"""Undrained bearing, sliding and tilt of a box foundation, after Domínguez Alfaro (UNAM), III.3 and III.4.3.

Units: m, kN, kPa, or any consistent set. Pairs are (along x, along y).
"""

from math import hypot
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.design.interaction import Box
from geofem.design.pit_stability import adhesion_factor
from geofem.design.scope import OutOfScope


class Bearing(NamedTuple):
    """`sides` are the effective ones, along x and y."""

    sides: tuple[float, float]
    Nc: float
    inclination_factor: float
    pressure: float
    resistance: float


class Footing(NamedTuple):
    """`cu` is the mean over the failure zone and `overburden` the total stress at the base."""

    sides: tuple[float, float]
    depth: float
    cu: float
    overburden: float
    resistance_factor: float

    def bearing(
        self, load: float, eccentricity: tuple[float, float] = (0.0, 0.0), inclination: float = 0.0
    ) -> Bearing:
        """`inclination` is shear over load. An eccentricity along x shortens the side along x."""
        sides = (self.sides[0] - 2 * abs(eccentricity[0]), self.sides[1] - 2 * abs(eccentricity[1]))
        width, length = sorted(sides)
        if width <= 0 or inclination >= 1:
            raise OutOfScope("the resultant lies outside the base, or leans by 45 degrees or more")
        nc = 5.14 * (1 + 0.25 * min(self.depth / width, 2.0) + 0.25 * width / length)
        leaning = (1 - inclination) ** 2
        resistance = self.cu * nc * leaning * self.resistance_factor + self.overburden
        return Bearing(sides, nc, leaning, load / (width * length), resistance)


def resultant(load: float, shears: tuple[float, float], arm: float) -> tuple[tuple[float, float], float]:
    """The eccentricities and the inclination of `load` with these shears at a height `arm`."""
    return (shears[0] * arm / load, shears[1] * arm / load), hypot(*shears) / load


def adhesion(effective_stress: ArrayLike, cu: ArrayLike) -> Floats:
    return adhesion_factor(effective_stress, cu) * np.asarray(cu)


class Sliding(NamedTuple):
    """The three resistances to base shear, or their three factors."""

    slab: float
    wall: float
    passive: float

    def factored(self, factors: "Sliding") -> float:
        return float(np.dot(self, factors))


def sliding(box: Box, slab_adhesion: float, wall_adhesion: float, passive_thrust: float) -> Sliding:
    """The last two are per metre of wall. No active thrust is taken off."""
    return Sliding(
        slab_adhesion * box.along * box.across, wall_adhesion * 2 * box.along, passive_thrust * box.across
    )


def permanent_tilt(box: Box, moment: float, modulus: float, degraded_modulus: float, nu: float) -> float:
    """Elastoplastic less elastic rotation of a rigid disc on a half-space, in radians."""
    elastic = 3 * (1 - nu) * moment / (8 * modulus * box.rocking_radius**3)
    return elastic * max(modulus / degraded_modulus - 1, 0.0)


def allowable_tilt(total_height: float) -> float:
    """As a ratio, for a height in m from the base of the box."""
    return 1 / (100 + 3 * total_height)
