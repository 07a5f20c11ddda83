"""Classical problems of Biot's theory, with incompressible water and grains. Tv = cv t / a^2."""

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


def strip(Tv: Floats, nu: float, half_width: float, side: float, depth: float) -> tuple[Floats, Floats]:
    """A strip on a layer of unit thickness: under its centre, settlement over mv q, and p / q at `depth`.

    The top drains, the base is fixed and sealed, and the sides, at x = +-`side`, are smooth and sealed. The
    load is a cosine series. For each wave the Laplace transform is a sum of six exact solutions: a
    diffusing, a harmonic and an incompressible one, fading from the top or from the base.
    """
    k = np.pi / side * np.arange(1, 801)
    amplitudes, shear = 2 * np.sin(k * half_width) / (k * side), (0.5 - nu) / (1 - nu)

    def solutions(s: np.ndarray, z: float) -> np.ndarray:
        """(..., wave, quantity, solution): ux, uz, p, dp/dz, total normal stress and shear stress over G."""
        wave, m = np.broadcast_arrays(k, np.sqrt(k**2 + s[..., None]))
        swell, nil, columns = s[..., None] + 0 * m, 0 * m, []
        for sign, y in ((-1, z), (1, z - 1)):
            a, b = sign * wave, sign * m
            diffusing = [-wave, b, swell, b * swell, 2 * shear * wave**2, -2 * wave * b]
            harmonic = [-wave, a, nil, nil, 2 * shear * wave**2, -2 * wave * a]
            constant = [nil, nil - 1, 2 * shear * a, 2 * shear * wave**2, -2 * shear * a, nil]
            incompressible = y * np.array(harmonic) + constant
            columns += [diffusing * np.exp(b * y), harmonic * np.exp(a * y), incompressible * np.exp(a * y)]
        return np.moveaxis(np.array(columns), (0, 1), (-1, -2))

    def transfer(s: np.ndarray) -> np.ndarray:
        top, base, root = solutions(s, 0.0), solutions(s, 1.0), np.sqrt(s)
        conditions = np.concatenate([top[..., [4, 5, 2], :], base[..., [0, 1, 3], :]], axis=-2)
        weights = np.linalg.solve(conditions, -np.eye(6)[0])
        wanted = np.stack([top[..., 1, :], solutions(s, depth)[..., 2, :]])
        drained = (np.exp(-root * depth) + np.exp(root * (depth - 2))) / (1 + np.exp(-2 * root))
        mean = half_width / side * np.stack([np.tanh(root) / root, 1 - drained])
        return mean + (wanted * weights).sum(axis=-1) @ amplitudes

    settlement, pressure = step_response(transfer, Tv)
    return settlement, pressure
