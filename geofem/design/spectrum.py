"""Site spectra and base shear for Mexico City's lake zone, after Domínguez Alfaro (UNAM), III.3.2.1.4.

The spectrum is that of the appendix to the 2004 code with a0 and c raised. It is not the official one that
SASID issues. Ordinates are fractions of g; periods are in s.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.design.scope import OutOfScope

SHORTEST_SITE_PERIOD = 0.5
EFFECTIVE_SHARE = 0.7


class Spectrum(NamedTuple):
    a0: float
    c: float
    Ta: float
    Tb: float
    k: float

    def elastic(self, period: ArrayLike, beta: ArrayLike = 1.0) -> Floats:
        rising = self.a0 + (np.multiply(beta, self.c) - self.a0) * np.divide(period, self.Ta)
        fall = self._fall(period)
        falling = np.multiply(beta, self.c) * (self.k + (1 - self.k) * fall) * fall
        return np.where(np.less(period, self.Ta), rising, falling)

    def shape(self, period: ArrayLike, beta: ArrayLike = 1.0) -> Floats:
        """S, in Q' = 1 + (Q - 1) S."""
        p = self.k + (1 - self.k) * self._fall(period)
        return np.minimum(np.divide(period, self.Ta), 1.0) * np.sqrt(np.multiply(beta, p) / self.k)

    def damping_factor(
        self, period: ArrayLike, damping: float, exponents: tuple[float, float, float]
    ) -> Floats:
        """beta, for a damping ratio other than 0.05. `exponents` are lambda, epsilon and tau."""
        power, decay, tau = exponents
        rise = np.minimum(np.divide(period, self.Ta), 1.0)
        fall = (tau * self.Tb / np.maximum(period, tau * self.Tb)) ** decay
        return 1 + ((0.05 / damping) ** power - 1) * np.where(rise < 1, rise, fall)

    def _fall(self, period: ArrayLike) -> Floats:
        return (self.Tb / np.maximum(period, self.Tb)) ** 2


def site_spectrum(site_period: float) -> Spectrum:
    if site_period < SHORTEST_SITE_PERIOD:
        raise OutOfScope(
            f"the spectrum is for site periods from 0.5 s, and this site has {site_period:.2f} s"
        )
    return Spectrum(
        a0=float(np.interp(site_period, [0.5, 1.5], [0.12, 0.35])),
        c=float(np.interp(site_period, [0.5, 1.5, 2.5, 3.5], [0.32, 1.6, 1.6, 0.8])),
        Ta=float(np.interp(site_period, [0.5, 2.5, 3.25, 3.9], [0.2, 1.5, 1.5, 0.85])),
        Tb=float(np.clip(1.2 * site_period, 1.35, 4.2)),
        k=max(2 - site_period, 0.35),
    )


class Ordinate(NamedTuple):
    beta: Floats
    elastic: Floats
    overstrength: Floats
    ductility: Floats
    reduced: Floats


class DesignSpectrum(NamedTuple):
    """`overstrength` is K1 R0. `lengthening` is the period with interaction over that on a fixed base."""

    site: Spectrum
    behaviour_factor: float
    overstrength: float
    lengthening: float = 1.0
    damping: float = 0.05
    exponents: tuple[float, float, float] = (0.5, 1.8, 1.0)

    @property
    def effective_behaviour_factor(self) -> float:
        return 1 + (self.behaviour_factor - 1) / self.lengthening**2

    def at(self, period: ArrayLike) -> Ordinate:
        beta = self.site.damping_factor(period, self.damping, self.exponents)
        elastic = self.site.elastic(period, beta)
        reserve = self.overstrength + np.maximum(0.5 * (1 - np.sqrt(np.divide(period, self.site.Ta))), 0.0)
        ductility = 1 + (self.effective_behaviour_factor - 1) * self.lengthening * self.site.shape(
            period, beta
        )
        return Ordinate(beta, elastic, reserve, ductility, elastic / (reserve * ductility))


class BaseShear(NamedTuple):
    fixed: float
    factor: float
    design: float


def base_shear(weight: float, fixed_ordinate: float, interaction_ordinate: float) -> BaseShear:
    """Interaction acts on the first mode's share of the weight, and may change the shear by a quarter."""
    factor = min(max(1 - (1 - interaction_ordinate / fixed_ordinate) * EFFECTIVE_SHARE, 0.75), 1.25)
    return BaseShear(fixed_ordinate * weight, factor, factor * fixed_ordinate * weight)


def overturning_arm(depth: float, height: float) -> float:
    """From the base of the box to the resultant of the seismic forces."""
    return depth + 2 * height / 3
