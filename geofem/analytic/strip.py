"""Endless line and strip loads on an elastic half-space, in plane strain (Flamant; Carothers).

z is the depth below the load. Compression is positive. Every result is for a unit load, and arguments
broadcast together.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from geofem._arrays import Floats
from geofem.analytic.half_space import depths_below_load, distance_to_load, require_poisson, require_size


class PlaneStresses(NamedTuple):
    """The shear is positive on the +x side of a load."""

    vertical: Floats
    horizontal: Floats
    shear: Floats

    @property
    def principal(self) -> tuple[Floats, Floats]:
        """The major and the minor stress in the plane."""
        centre = (self.vertical + self.horizontal) / 2
        radius = np.hypot(self.vertical - centre, self.shear)
        return centre + radius, centre - radius


def line_load(x: ArrayLike, z: ArrayLike) -> PlaneStresses:
    """Stresses at the signed offset `x` from a line load."""
    x, z = np.asarray(x, dtype=float), depths_below_load(z)
    ray = 2 * z / (np.pi * distance_to_load(x, z) ** 4)
    return PlaneStresses(ray * z**2, ray * x**2, ray * x * z)


def uniform_strip(left: float, right: float, x: ArrayLike, z: ArrayLike) -> PlaneStresses:
    """Stresses under a uniform pressure from `left` to `right`."""
    require_size("the strip's width", right - left, zero=False)
    alpha, beta = _angles(left, right, x, z)
    deviator, turn = np.sin(alpha) / np.pi, alpha + 2 * beta
    mean = alpha / np.pi
    return PlaneStresses(
        mean + deviator * np.cos(turn), mean - deviator * np.cos(turn), deviator * np.sin(turn)
    )


def triangular_strip(toe: float, crest: float, x: ArrayLike, z: ArrayLike) -> PlaneStresses:
    """Stresses under a pressure that rises from 0 at `toe` to 1 at `crest`, which may be on either side."""
    width, facing = (
        float(require_size("the strip's width", abs(crest - toe), zero=False)),
        np.sign(crest - toe),
    )
    x, z = facing * np.subtract(x, toe), depths_below_load(z)
    alpha, beta = _angles(0.0, width, x, z)
    spread = xlogy(z, x**2 + z**2) - xlogy(z, (x - width) ** 2 + z**2)
    return PlaneStresses(
        (x * alpha / width - np.sin(2 * beta) / 2) / np.pi,
        ((x * alpha - spread) / width + np.sin(2 * beta) / 2) / np.pi,
        facing * (np.cos(beta) ** 2 - z * alpha / width) / np.pi,
    )


def strip_horizontal_displacement(left: float, right: float, x: ArrayLike, z: ArrayLike, nu: float) -> Floats:
    """Displacement along +x times E, under a uniform strip. Unlike the settlement, it is finite."""
    require_size("the strip's width", right - left, zero=False)
    z, dilation = depths_below_load(z), 1 - 2 * require_poisson(nu)

    def edge(offset: Floats) -> Floats:
        return (1 - nu) * xlogy(z, offset**2 + z**2) - dilation * offset * np.arctan2(offset, z)

    return (1 + nu) / np.pi * (edge(np.subtract(x, left)) - edge(np.subtract(x, right)))


def _angles(left: float, right: float, x: ArrayLike, z: ArrayLike) -> tuple[Floats, Floats]:
    """The angle that the strip subtends, and that from the vertical to its right edge."""
    z = depths_below_load(z) + 0.0  # A negative zero would turn the angle on an edge by half a circle.
    beta = np.arctan2(np.subtract(x, right), z)
    return np.arctan2(np.subtract(x, left), z) - beta, beta
