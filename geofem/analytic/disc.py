"""A uniformly loaded circle, or a sector of one, on an elastic half-space.

r is the distance from the axis and z the depth below the load. Every result is for a unit pressure, and
arguments broadcast together. Off the axis, Boussinesq's solution is integrated round the rim.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic.half_space import depths_below_load, require_poisson, require_size

# The trapezoid rule in ln(angle), which resolves the nearest stretch of the rim however near it is.
_STEP = 0.125
_LOGITS = np.arange(-36.0, 24.0, _STEP)
_ANGLES = np.pi / (1 + np.exp(-_LOGITS))
_WEIGHTS = _STEP * _ANGLES / (1 + np.exp(_LOGITS))


class _Rim(NamedTuple):
    """Half of the rim, along the last axis, as a point sees it."""

    z: Floats
    distance: Floats
    sweep: (
        Floats  # The plan angle subtended per unit of angle at the centre, times the plan distance squared.
    )


def _rim(radius: float, r: ArrayLike, z: ArrayLike) -> _Rim:
    require_size("radius", radius, zero=False)
    r, z = require_size("r", r)[..., None], depths_below_load(z)[..., None]
    versine = 2 * np.sin(_ANGLES / 2) ** 2
    plan2 = (radius - r) ** 2 + 2 * radius * r * versine
    return _Rim(z, np.sqrt(plan2 + z**2), radius * (radius - r + r * versine))


def disc_vertical_stress(radius: float, r: ArrayLike, z: ArrayLike) -> Floats:
    rim = _rim(radius, r, z)
    cosine = rim.z / rim.distance
    # (1 - cosine^3) over the plan distance squared, without the cancellation.
    kernel = (1 + cosine + cosine**2) / (rim.distance * (rim.distance + rim.z))
    return kernel * rim.sweep @ _WEIGHTS / np.pi


def disc_horizontal_displacement(radius: float, r: ArrayLike, z: ArrayLike, nu: float) -> Floats:
    """Displacement away from the axis, times E."""
    rim = _rim(radius, r, z)
    potential = rim.z / rim.distance + (1 - 2 * require_poisson(nu)) * np.log((rim.distance + rim.z) / radius)
    return (1 + nu) * radius / np.pi * (potential * np.cos(_ANGLES) @ _WEIGHTS)


def sector_influences(ratio: ArrayLike) -> tuple[Floats, Floats]:
    """Auvinet's (1968) K1 and K2 for a sector whose radius is `ratio` times the depth."""
    s = require_size("ratio", ratio)
    small, t = s < 1e-3, np.minimum(s, 1e-3)
    k1 = np.where(small, t**3 / 3 - 0.3 * t**5, np.arcsinh(s) - s / np.hypot(1, s))
    k2 = np.where(small, t**3 / 6 - 0.075 * t**5, s - np.arcsinh(s))
    return k1 / np.pi, k2 / np.pi


def sector_horizontal_displacement(
    radius: ArrayLike, half_angle: ArrayLike, z: ArrayLike, nu: float
) -> Floats:
    """Displacement times E below a sector's apex, away from the load. `half_angle` is in radians."""
    z = np.maximum(depths_below_load(z), 1e-60)
    k1, k2 = sector_influences(require_size("radius", radius) / z)
    return (1 + nu) * z * (k1 - (1 - 2 * require_poisson(nu)) * k2) * np.sin(half_angle)
