"""d0, mv, mt, cv and xi of one increment by least squares, with 95 % confidence intervals.

xi is the parameter that readings determine worst, and the sum of squares is far from quadratic in it. So
the other four are fitted at a series of fixed xi. The least of these is the fit, and the interval of xi is
where the sum of squares stays under Student's limit (the profile of Bates and Watts, 1988). The interval
of each other parameter covers its linearised intervals along that profile. Errors are taken as independent
and of one size.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares, minimize_scalar
from scipy.special import stdtrit

from geofem._arrays import Floats
from geofem.lab.curves import Model, Parameters, relative_strain
from geofem.lab.readings import Increment

CONFIDENCE = 0.95
XI_RANGE = (1e-3, 1e3)
_MOST_POINTS = 60
# Of the settlement in the increment. No gauge resolves less, and exact data must not give empty intervals.
_LEAST_SCATTER = 1e-6
_STEP = 1e-6


class Interval(NamedTuple):
    """An end is None where the readings set no limit."""

    low: float | None
    high: float | None

    def within_factor(self, factor: float) -> bool:
        return bool(self.low and self.high and self.high <= factor * self.low)


@dataclass(frozen=True)
class Fit:
    """`intervals` are of mv, mt, cv and xi. If `xi_assumed`, the readings left xi open, and it was chosen."""

    increment: Increment
    parameters: Parameters
    intervals: dict[str, Interval]
    xi_assumed: bool

    @property
    def residuals(self) -> Floats:
        return residuals(self.increment, self.parameters)

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))


def settlement(increment: Increment, parameters: Parameters, time: Floats) -> Floats:
    """The specimen's settlement by these parameters."""
    return parameters.settlement(time, increment.stress_increment, increment.height, increment.drainage_path)


def residuals(increment: Increment, parameters: Parameters) -> Floats:
    return increment.settlement - settlement(increment, parameters, increment.time)


def thinned(time: Floats, values: Floats, most: int) -> tuple[Floats, Floats]:
    """At most `most` points, by averaging over equal steps of log time, which a logger's tail would swamp."""
    if len(time) <= most:
        return time, values
    logs = np.log(time)
    bins = np.minimum((logs - logs[0]) / (logs[-1] - logs[0]) * most, most - 1).astype(int)
    _, members, counts = np.unique(bins, return_inverse=True, return_counts=True)
    if len(counts) < 10:  # One very early reading has stretched the scale.
        members = np.arange(len(time)) * most // len(time)
        counts = np.bincount(members)
    return np.exp(np.bincount(members, logs) / counts), np.bincount(members, values) / counts


class _Solution(NamedTuple):
    """`x` is d0, ln of the primary settlement, the creep per cycle and ln(cv / H^2), all scaled."""

    x: Floats
    squares: float
    spread: Floats


class _Profile:
    """The best fit at each ln xi. Settlement is scaled by its range, and time by its last value."""

    def __init__(self, increment: Increment, model: Model) -> None:
        time, measured = thinned(increment.time, increment.settlement, _MOST_POINTS)
        self.increment, self.model = increment, model
        self.scale, self.end = float(np.ptp(measured)), float(time[-1])
        self.time, self.measured = time / self.end, measured / self.scale
        self.lower = np.array([-np.inf, np.log(1e-3), 0.0, np.log(1e-2)])
        self.upper = np.array([np.inf, np.log(1e2), 1e4, np.log(10 / self.time[0])])
        self.solved: dict[float, _Solution] = {}

    def _curve(self, x: Floats, xi: float) -> Floats:
        immediate, primary, creep, rate = x[..., None]
        primary = np.exp(primary)
        return immediate + primary * relative_strain(
            self.model, np.exp(rate) * self.time, creep / primary, xi
        )

    def _jacobian(self, x: Floats, xi: float) -> Floats:
        curves = self._curve(x[:, None] + _STEP * np.eye(4, 5), xi)
        return (curves[:4] - curves[4]).T / _STEP

    def _scanned(self, xi: float) -> Floats:
        """A start: at each of many rates, Zeevaert's formula is linear in the other three parameters."""
        rates = np.linspace(self.lower[3], self.upper[3], 40)
        Tv = np.exp(rates)[:, None] * self.time
        terms = [np.ones_like(Tv), relative_strain("zeevaert", Tv, 0.0, xi), np.log10(1 + xi * Tv)]
        basis = np.stack(terms, axis=-1)
        sizes = np.clip(np.linalg.pinv(basis) @ self.measured, [-np.inf, 1e-3, 0.0], [np.inf, 1e2, 1e4])
        misfit = self.measured - np.einsum("rtk,rk->rt", basis[..., 1:], sizes[:, 1:])
        best = np.argmin(misfit.var(axis=1))
        return np.array([misfit[best].mean(), np.log(sizes[best, 1]), sizes[best, 2], rates[best]])

    def __call__(self, log_xi: float, *, afresh: bool = False) -> _Solution:
        if log_xi not in self.solved:
            xi = float(np.exp(log_xi))
            starts = [self._scanned(xi)] if afresh else []
            if self.solved:
                starts.append(self.solved[min(self.solved, key=lambda other: abs(other - log_xi))].x)
            start = min(starts, key=lambda x: np.var(self._curve(x, xi) - self.measured))
            found = least_squares(
                lambda x: self._curve(x, xi) - self.measured,
                np.clip(start, self.lower, self.upper),
                lambda x: self._jacobian(x, xi),
                (self.lower, self.upper),
                x_scale="jac",
                ftol=1e-7,
                gtol=1e-12,
                max_nfev=60,
            )
            _, sizes, directions = np.linalg.svd(found.jac, full_matrices=False)
            spread = np.linalg.norm(directions / np.maximum(sizes, 1e-12)[:, None], axis=0)
            self.solved[log_xi] = _Solution(found.x, 2 * found.cost, spread)
        return self.solved[log_xi]

    def parameters(self, x: Floats, log_xi: float) -> Parameters:
        step = self.increment
        per_settlement = self.scale / (step.stress_increment * step.height)
        mv, mt = np.exp(x[1]) * per_settlement, x[2] * per_settlement
        cv = np.exp(x[3]) / self.end * step.drainage_path**2
        return Parameters(self.model, *map(float, (mv, mt, cv, np.exp(log_xi), x[0] * self.scale)))


def fit_increment(increment: Increment, model: Model) -> Fit:
    """Fit `model` to the readings, all of equal weight."""
    profile = _Profile(increment, model)
    grid = np.log(np.geomspace(*XI_RANGE, 13))
    lowest = int(np.argmin([profile(log_xi, afresh=True).squares for log_xi in grid]))
    bracket = grid[max(lowest - 1, 0)], grid[min(lowest + 1, len(grid) - 1)]
    minimize_scalar(lambda log_xi: profile(log_xi).squares, bounds=bracket, options={"xatol": 1e-4})
    best = min(profile.solved, key=lambda log_xi: profile(log_xi).squares)

    freedom = len(profile.time) - 5
    variance = max(profile(best).squares / freedom, _LEAST_SCATTER**2)
    limit = profile(best).squares + variance * stdtrit(freedom, (1 + CONFIDENCE) / 2) ** 2
    low, high = (_profile_end(profile, limit, side) for side in (-1, 1))
    span = grid[0] if low is None else low, grid[-1] if high is None else high
    for log_xi in np.linspace(*span, 9)[1:-1]:
        profile(log_xi)
    intervals = _envelope(profile, limit)
    intervals["xi"] = Interval(*(None if end is None else float(np.exp(end)) for end in (low, high)))

    xi_assumed = low is None or high is None
    if xi_assumed:
        best = _nearest_to_default(profile, limit)
    return Fit(increment, profile.parameters(profile(best).x, best), intervals, xi_assumed)


def _profile_end(profile: _Profile, limit: float, side: int) -> float | None:
    """The furthest ln xi on one side at which the sum of squares reaches `limit`."""
    points = sorted(profile.solved, reverse=side > 0)
    inside = next(index for index, log_xi in enumerate(points) if profile(log_xi).squares <= limit)
    if inside == 0:
        return None
    width = abs(points[inside] - points[inside - 1])

    def excess(log_xi: float) -> float:
        return np.sqrt(profile(log_xi).squares) - np.sqrt(limit)

    return float(brentq(excess, points[inside], points[inside - 1], xtol=1e-3 * width))


def _envelope(profile: _Profile, limit: float) -> dict[str, Interval]:
    inside = [one for one in profile.solved.values() if one.squares <= limit]
    centres = np.array([one.x for one in inside])
    reaches = np.array([one.spread * np.sqrt(limit - one.squares) for one in inside])
    ends = np.clip(
        [(centres - reaches).min(axis=0), (centres + reaches).max(axis=0)], profile.lower, profile.upper
    )
    low, high = (profile.parameters(end, 0.0) for end in ends)
    return {
        name: Interval(
            getattr(low, name) if ends[0, index] > profile.lower[index] or name == "mt" else None,
            getattr(high, name) if ends[1, index] < profile.upper[index] else None,
        )
        for index, name in enumerate(("mv", "mt", "cv"), start=1)
    }


def _nearest_to_default(profile: _Profile, limit: float) -> float:
    """Of the ln xi that the readings allow, the nearest to Zeevaert's default xi = 4.6 / beta."""

    def distance(log_xi: float) -> float:
        beta = profile.parameters(profile(log_xi).x, log_xi).beta
        return log_xi - float(np.log(np.clip(4.6 / max(beta, 1e-12), *XI_RANGE)))

    def nearest() -> float:
        allowed = [log_xi for log_xi, one in profile.solved.items() if one.squares <= limit]
        return min(allowed, key=lambda log_xi: abs(distance(log_xi)))

    for _ in range(4):
        profile(nearest() - distance(nearest()))
    return nearest()
