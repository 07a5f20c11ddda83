"""The dominant period of a soft deposit, after Domínguez Alfaro (UNAM), III.3.2.1.1.

Units: m, s, and any consistent unit of force. Layers are listed from the surface down.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats

GRAVITY = 9.81


class Zone(NamedTuple):
    """From the 1993 manual of civil works. `particle_velocity` (m/s) is for ground types I, II and III."""

    velocity: float
    period: float
    particle_velocity: tuple[float, float, float]


ZONES = {
    "A": Zone(400.0, 5.3, (0.013, 0.044, 0.078)),
    "B": Zone(400.0, 5.3, (0.022, 0.081, 0.148)),
    "C": Zone(500.0, 4.7, (0.042, 0.150, 0.212)),
    "D": Zone(500.0, 2.5, (0.049, 0.168, 0.235)),
}


def poisson_ratio(vp: ArrayLike, vs: ArrayLike) -> Floats:
    ratio = np.square(np.divide(vp, vs))
    return (0.5 * ratio - 1) / (ratio - 1)


def shear_modulus(unit_weight: ArrayLike, vs: ArrayLike) -> Floats:
    return np.multiply(unit_weight, np.square(vs)) / GRAVITY


def amplification(period: ArrayLike, site_period: float, damping: float) -> Floats:
    """Surface over base motion of a uniform layer on rigid rock, which peaks at site_period / (2 n + 1)."""
    phase = np.pi / 2 * site_period / np.asarray(period)
    return 1 / np.hypot(np.cos(phase), np.sinh(damping * phase))


class SitePeriod(NamedTuple):
    """`shape` is the mode at the top of each layer, from the base up."""

    period: float
    velocity: float
    flexibility: float
    weight: float
    shape: Floats


def layered_period(thickness: ArrayLike, unit_weight: ArrayLike, modulus: ArrayLike) -> SitePeriod:
    """Rayleigh's method with the static shape (NTC-SIS A.2). `velocity` is that of an equal uniform layer."""
    flexibility = np.cumsum(np.divide(thickness, modulus)[::-1])
    top = flexibility / flexibility[-1]
    base = np.concatenate([[0.0], top[:-1]])
    weight = float(np.multiply(unit_weight, thickness)[::-1] @ (top**2 + top * base + base**2))
    period = float(4 * np.sqrt(flexibility[-1] * weight / GRAVITY))
    return SitePeriod(period, 4 * float(np.sum(thickness)) / period, float(flexibility[-1]), weight, top)


def ground_type(site: SitePeriod, zone: Zone, *, rock: bool) -> int:
    """1, 2 or 3. `rock`: every layer has vs above 700 m/s or G above 85 000 t/m2."""
    if rock:
        return 1
    return (
        2 if zone.velocity * site.period + site.velocity * zone.period >= zone.velocity * zone.period else 3
    )


def velocity_reduction(strain: ArrayLike) -> Floats:
    """vs in the earthquake over vs at small strain."""
    strain = np.asarray(strain)
    return np.select([strain <= 1e-5, strain < 1e-4, strain < 1e-3], [1.0, 0.95, 0.90], 0.85)


def subsidence_rate(period: float) -> float:
    """Regional subsidence in m a year: an empirical rule for Mexico City."""
    return 0.012 * period**1.9


def period_after_subsidence(period: float, depth: float, years: float) -> float:
    """The deposit thins, and its velocity stays."""
    return period * (1 - subsidence_rate(period) * years / depth)
