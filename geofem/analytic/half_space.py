"""Classical stresses in an elastic half-space under point, line, rectangular and circular loads.

The load is vertical and flexible, and z is the depth below it. Compression is positive. Every result is for
a unit load, and arguments broadcast together. The solutions are Boussinesq's, as integrated by Fadum (line,
rectangle), Gray (triangular rectangle) and Newmark (circle).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats

# Stands for depth zero where a formula would read 0 / 0; the limits come out exact.
_SURFACE = 1e-60


class PointStresses(NamedTuple):
    vertical: Floats
    radial: Floats
    hoop: Floats
    shear: Floats


class CornerStresses(NamedTuple):
    vertical: Floats
    along_x: Floats
    along_y: Floats


def depths_below_load(z: ArrayLike) -> Floats:
    depths = np.asarray(z, dtype=float)
    if not (np.isfinite(depths) & (depths >= 0)).all():
        raise ValueError("z must be finite and not negative: the theory has no soil above the load")
    return depths


def require_poisson(nu: float) -> float:
    if not 0 <= nu <= 0.5:
        raise ValueError(f"Poisson's ratio must be from 0 to 0.5, not {nu}")
    return nu


def require_size(name: str, value: ArrayLike, *, zero: bool = True) -> Floats:
    size = np.asarray(value, dtype=float)
    if not (np.isfinite(size) & (size >= 0 if zero else size > 0)).all():
        raise ValueError(f"{name} must be finite and {'not negative' if zero else 'above zero'}")
    return size


def distance_to_load(offset: ArrayLike, z: ArrayLike) -> Floats:
    return require_size("the distance to a concentrated load", np.hypot(offset, z), zero=False)


def point_load(r: ArrayLike, z: ArrayLike, nu: float = 0.5) -> PointStresses:
    """Stresses at a horizontal distance `r` from a point load. The vertical one does not depend on `nu`."""
    r, z = require_size("r", r), depths_below_load(z)
    distance = distance_to_load(r, z)
    ray = 3 * z / (2 * np.pi * distance**5)
    dilation, ring = (1 - 2 * require_poisson(nu)) / (2 * np.pi), 1 / (distance * (distance + z))
    hoop = dilation * (ring - z / distance**3)
    return PointStresses(ray * z**2, ray * r**2 - dilation * ring, hoop, ray * r * z)


def finite_line_load(x: ArrayLike, y1: ArrayLike, y2: ArrayLike, z: ArrayLike) -> Floats:
    """Vertical stress at offset `x` from a line load from `y1` to `y2`, the point being at y = 0."""
    z = depths_below_load(z)
    d2 = distance_to_load(x, z) ** 2

    def up_to(y: ArrayLike) -> Floats:
        r2 = d2 + np.square(y)
        return z**3 * np.asarray(y) / (2 * np.pi * d2 * np.sqrt(r2)) * (1 / r2 + 2 / d2)

    return up_to(y2) - up_to(y1)


def rectangle_corner(a: ArrayLike, b: ArrayLike, z: ArrayLike, nu: float = 0.5) -> CornerStresses:
    """Normal stresses below a corner of a loaded rectangle, with side `a` along x and `b` along y."""
    a, b, z = require_size("a", a), require_size("b", b), np.maximum(depths_below_load(z), _SURFACE)
    r = np.sqrt(a**2 + b**2 + z**2)
    angle, volume = np.arctan2(a * b, z * r), a * b * z / r
    dilation = 1 - 2 * require_poisson(nu)

    def along(near: Floats, far: Floats) -> Floats:
        turn = np.arctan2(far, near) - np.arctan2(far * r, near * z)
        return (angle - volume / (near**2 + z**2) + dilation * turn) / (2 * np.pi)

    vertical = (angle + volume * (1 / (a**2 + z**2) + 1 / (b**2 + z**2))) / (2 * np.pi)
    return CornerStresses(vertical, along(a, b), along(b, a))


def triangular_rectangle_corner(b: ArrayLike, length: ArrayLike, z: ArrayLike, *, loaded: bool) -> Floats:
    """Vertical stress below a corner of a rectangle whose load rises from 0 to 1 along side `b`.

    The corner is under the full load if `loaded`, else under none.
    """
    b, length = require_size("b", b, zero=False), require_size("length", length)
    z = np.maximum(depths_below_load(z), _SURFACE)
    r = np.sqrt(b**2 + length**2 + z**2)
    unloaded = length / (2 * np.pi * b) * (z / np.hypot(length, z) - z**3 / ((b**2 + z**2) * r))
    return rectangle_corner(b, length, z).vertical - unloaded if loaded else unloaded


def circle_axis(radius: ArrayLike, z: ArrayLike) -> Floats:
    """Vertical stress below the centre of a uniformly loaded circle."""
    z = np.maximum(depths_below_load(z), _SURFACE)
    return 1 - (z / np.hypot(require_size("radius", radius), z)) ** 3


def newmark_radius(share: ArrayLike) -> Floats:
    """Radius over depth of the circle that puts this share of its pressure on its axis."""
    share = require_size("share", share)
    if (share >= 1).any():
        raise ValueError("share must be below 1: the whole pressure needs an endless circle")
    return np.sqrt((1 - share) ** (-2 / 3) - 1)
