"""Zeevaert's (1986) consolidation with intergranular viscosity, for one layer.

Each function returns strain over mv q. Tv = cv t / H^2 with H the drainage path, beta = mt / mv, and
xi = H^2 / (cv tau), by default 4.6 / beta. Soil with `cavities` (Zeevaert's type II) drains at once; its
Tv is formed with the coefficient of its viscous stage. Except in `coupled`, the Z unit feels the whole load
from the start and its water leaves freely.
"""

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic import kelvin, terzaghi
from geofem.analytic._arguments import non_negative, positive
from geofem.analytic._laplace import step_response


def sudden(Tv: ArrayLike, beta: ArrayLike, xi: ArrayLike | None = None, *, cavities: bool = False) -> Floats:
    """A load applied at once: U(Tv) + beta log10(1 + xi Tv)."""
    return exact_ramp(Tv, 0.0, beta, xi, cavities=cavities)


def exact_ramp(
    Tv: ArrayLike, Tvc: ArrayLike, beta: ArrayLike, xi: ArrayLike | None = None, *, cavities: bool = False
) -> Floats:
    """A load that rises linearly until Tvc and then stays, by superposition of `sudden`."""
    Tv, Tvc = non_negative("Tv", Tv), non_negative("Tvc", Tvc)
    if cavities:
        primary = np.where(Tv < Tvc, Tv / np.where(Tvc > 0, Tvc, 1.0), 1.0)
    else:
        primary = terzaghi.ramp_degree(Tv, Tvc)
    return primary + kelvin.z_unit_ramp(Tv, Tvc, non_negative("beta", beta), _offset(beta, xi))


def published_ramp(Tv: ArrayLike, Tvc: ArrayLike, beta: ArrayLike, *, cavities: bool = False) -> Floats:
    """Zeevaert's approximation to `exact_ramp`, with xi = 4.6 / beta. See `published_ramp_terms`."""
    primary, creep = published_ramp_terms(Tv, Tvc, beta, cavities=cavities)
    return primary + creep


def published_ramp_terms(
    Tv: ArrayLike, Tvc: ArrayLike, beta: ArrayLike, *, cavities: bool = False
) -> tuple[Floats, Floats]:
    """The primary and the viscous term of `published_ramp`, with the constants as they are published.

    During the ramp a logarithm is dropped, so the viscous term ends at 0.43 beta however long the ramp is.
    After it, the curve of a sudden load is shifted in time.
    """
    Tv, Tvc, beta = np.broadcast_arrays(
        non_negative("Tv", Tv), positive("Tvc", Tvc), non_negative("beta", beta)
    )
    share, since = np.minimum(Tv / Tvc, 1.0), np.maximum(Tv - Tvc, 0.0)
    after = beta * np.log10(2.72 * (1 + 1.7 * since / np.where(beta > 0, beta, 1.0)))
    creep = np.where(since > 0, after, share * beta / 2.3)[()]
    if cavities:
        return share[()], creep
    shifted = terzaghi.degree(since + equivalent_time_factor(Tvc))
    return np.where(since > 0, shifted, terzaghi.ramp_degree(Tv, Tvc))[()], creep


def equivalent_time_factor(Tvc: ArrayLike) -> Floats:
    """Tvc - T01: the Tv at which a sudden load has settled as much as a ramp has at its end."""
    return terzaghi.time_factor(np.minimum(terzaghi.ramp_degree(Tvc, Tvc), 1 - 1e-15))


def coupled(Tv: ArrayLike, beta: ArrayLike, xi: ArrayLike | None = None) -> Floats:
    """A sudden load where the Z unit feels only effective stress and its water must flow out.

    This is the model of the mesh solvers, solved by the Laplace transform. It lags behind `sudden` until
    primary consolidation is over.
    """
    Tv, beta, offset = np.broadcast_arrays(
        non_negative("Tv", Tv), non_negative("beta", beta), _offset(beta, xi)
    )

    def transfer(s: np.ndarray) -> np.ndarray:
        compliance = 1 + beta[..., None] * kelvin.z_transfer(s * offset[..., None])
        root = np.sqrt(s * compliance)
        return compliance * np.tanh(root) / root

    return np.where(Tv > 0, step_response(transfer, np.maximum(Tv, 1e-100)), 0.0)[()]


def _offset(beta: ArrayLike, xi: ArrayLike | None) -> Floats:
    """tau in units of Tv."""
    if xi is not None:
        return 1 / positive("xi", xi)
    beta = non_negative("beta", beta)
    return np.where(beta > 0, beta / 4.6, 1.0)
