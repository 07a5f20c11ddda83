"""Two classical problems of Biot's theory, with incompressible water and grains. Tv = cv t / a^2."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ive

from geofem._arrays import Floats
from geofem.analytic._laplace import step_response


def mandel(Tv: Floats, nu: float) -> tuple[Floats, Floats]:
    """A slab of half-width a between rigid plates: its central pressure over q, and strain times G / q."""
    slope = (1 - nu) / (0.5 - nu)
    brackets = [(np.pi * n + 1e-6, np.pi * (n + 0.5)) for n in range(400)]
    roots = np.array([brentq(lambda a: np.sin(a) - slope * a * np.cos(a), *ends) for ends in brackets])
    sine, cosine = np.sin(roots), np.cos(roots)
    terms = sine / (roots - sine * cosine) * np.exp(-np.outer(Tv, roots**2))
    return terms @ (1 - cosine), (1 - nu) / 2 - terms @ cosine / 2


def de_leeuw(Tv: Floats, nu: float) -> tuple[Floats, Floats]:
    """A long cylinder of radius a, squeezed and drained at its rim: the pressure on its axis over q, and its
    hoop strain over mv q."""
    shear_share = (1 - 2 * nu) / (1 - nu)

    def transfer(s: np.ndarray) -> np.ndarray:
        root = np.sqrt(s)
        hoop = ive(1, root) / (root * ive(0, root))
        return np.stack([1 - np.exp(-root.real) / ive(0, root), hoop]) / (1 - shear_share * hoop)

    pressure, strain = step_response(transfer, Tv)
    return pressure, strain
