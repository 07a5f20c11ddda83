"""The hand constructions on one increment: Casagrande's, Taylor's and Zeevaert's. Units: m, kPa, s.

Points that an engineer picks by eye are picked here by the rules that each docstring states, on a monotone
cubic through the readings against log time. The drainage path is that at the start of the increment.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from geofem._arrays import Floats
from geofem.lab.curves import Parameters
from geofem.lab.least_squares import thinned
from geofem.lab.readings import Increment

T50, T90 = 0.197, 0.848


class NotApplicableError(Exception):
    """The readings lack a feature that the construction needs. The message says which."""


class Point(NamedTuple):
    time: float
    settlement: float


@dataclass(frozen=True)
class Construction:
    """Casagrande's or Taylor's result. `lines` are the straight lines drawn, and `mark` is t50 or t90."""

    immediate: float
    mv: float
    cv: float
    mt: float | None
    lines: tuple[tuple[Point, Point], ...]
    mark: Point


class _Curve:
    """The line that an engineer would draw through the readings."""

    def __init__(self, increment: Increment) -> None:
        self.time, self.measured = thinned(increment.time, increment.settlement, 30)
        self._cubic = PchipInterpolator(np.log10(self.time), self.measured)
        self.logs = np.linspace(np.log10(self.time[0]), np.log10(self.time[-1]), 2000)
        self.drawn = self._cubic(self.logs)

    def at(self, time: Floats | float) -> Floats:
        return self._cubic(np.log10(time))

    def time_at(self, settlement: float) -> float:
        if not self.drawn[0] < settlement <= self.drawn[-1]:
            raise NotApplicableError("half of primary consolidation is not within the readings")
        return self.crossing(settlement - self.drawn, np.argmax(self.drawn >= settlement))

    def crossing(self, gap: Floats, index: np.intp) -> float:
        """The time at which `gap` falls through zero, just before point `index` of the drawn curve."""
        return float(10 ** np.interp(0.0, gap[[index, index - 1]], self.logs[[index, index - 1]]))

    def tail(self, after: float) -> Floats:
        """Slope per log cycle and intercept of the last cycle's readings that are later than `after`."""
        late = self.time >= max(self.time[-1] / 10, after)
        if late.sum() < 2 or self.time[-1] < 1.5 * self.time[late][0]:
            raise NotApplicableError("the readings end before a straight tail has formed")
        return np.polyfit(np.log10(self.time[late]), self.measured[late], 1)

    def zero(self, before: float) -> float:
        """d0 = 2 d(t / 4) - d(t), averaged over times t up to `before`, and at least four times the first."""
        if self.time[-1] < 4 * self.time[0]:
            raise NotApplicableError("the readings span too short a time")
        times = np.geomspace(4 * self.time[0], max(before, 4 * self.time[0]), 5)
        return float(np.mean(2 * self.at(times / 4) - self.at(times)))


def _compressibility(increment: Increment, settlement: float) -> float:
    return float(settlement / (increment.stress_increment * increment.height))


def casagrande(increment: Increment) -> Construction:
    """Log time: d100 is where the tangent at the inflection meets the tail, and cv = 0.197 H^2 / t50.

    The tangent is the steepest chord of a doubling of time, and must be 1.25 times as steep as the tail.
    """
    curve = _Curve(increment)
    half = np.log10(2) / 2
    logs = curve.logs[(curve.logs >= curve.logs[0] + half) & (curve.logs <= curve.logs[-1] - half)]
    if not len(logs):
        raise NotApplicableError("the readings span too short a time")
    early, late = curve.at(10 ** (logs - half)), curve.at(10 ** (logs + half))
    steepest = np.argmax(late - early)
    slope, inflection = (late - early)[steepest] / (2 * half), logs[steepest]
    tangent = np.array([slope, (early + late)[steepest] / 2 - slope * inflection])
    if slope < 1.25 * curve.tail(0.0)[0] or slope <= 0:
        raise NotApplicableError("the curve has no inflection steeper than its tail")
    tail = curve.tail(5 * 10**inflection)
    meeting = (tail[1] - tangent[1]) / max(slope - tail[0], 1e-9 * slope)
    if not inflection < meeting < curve.logs[-1]:
        raise NotApplicableError("the tangent does not meet the tail")
    d0, d100 = curve.zero(10**inflection / 2), float(np.polyval(tail, meeting))
    if d100 <= d0:
        raise NotApplicableError("the early readings are not on a parabola")
    t50 = curve.time_at((d0 + d100) / 2)
    spans = ((tangent, (inflection - 0.4, meeting + 0.15)), (tail, (meeting - 0.4, curve.logs[-1])))
    return Construction(
        d0,
        _compressibility(increment, d100 - d0),
        T50 * increment.drainage_path**2 / t50,
        _compressibility(increment, max(tail[0], 0.0)),
        tuple(
            (Point(10**a, rise * a + level), Point(10**b, rise * b + level))
            for (rise, level), (a, b) in spans
        ),
        Point(t50, (d0 + d100) / 2),
    )


def taylor(increment: Increment) -> Construction:
    """Root time: a line 1.15 times flatter than the early one cuts the curve at t90; cv = 0.848 H^2 / t90.

    The early line runs through the first half of primary consolidation, and through three readings at least.
    Beyond that the curve has begun to bend: going on to 60 % would lower cv by 1 %.
    """
    curve = _Curve(increment)
    roots = np.sqrt(curve.time)
    # From the most readings that could be straight, down to a count that agrees with its own result.
    for count in range(
        max(np.sum(curve.measured <= 0.4 * curve.measured[0] + 0.6 * curve.measured[-1]), 3), 2, -1
    ):
        slope, d0 = np.polyfit(roots[:count], curve.measured[:count], 1)
        gap = curve.drawn - (d0 + slope / 1.15 * 10 ** (curve.logs / 2))
        cuts = np.flatnonzero(
            (gap[:-1] > 0) & (gap[1:] <= 0) & (10 ** curve.logs[1:] > curve.time[count - 1])
        )
        if slope <= 0 or not len(cuts):
            continue
        t90 = curve.crossing(gap, cuts[0] + 1)
        primary = slope / 1.15 * np.sqrt(t90) / 0.9
        if curve.measured[count - 1] - d0 <= (0.5 if count > 3 else 0.8) * primary:
            mark, start = Point(t90, d0 + 0.9 * primary), Point(0.0, d0)
            lines = (
                (start, Point(t90, d0 + 1.15 * 0.9 * primary)),
                (start, Point(1.21 * t90, d0 + 0.99 * primary)),
            )
            cv = T90 * increment.drainage_path**2 / t90
            return Construction(float(d0), _compressibility(increment, primary), cv, None, lines, mark)
    raise NotApplicableError("the readings do not run from a straight start to 90 % of primary consolidation")


class Picks(NamedTuple):
    """Zeevaert's points: d0, B at the end of primary consolidation, and E and F on the straight tail."""

    immediate: float
    B: Point
    E: Point
    F: Point


def zeevaert_picks(increment: Increment) -> Picks:
    """d0 and B (at Tv = 2) from Taylor's construction; E and F one cycle apart on the line of the tail."""
    curve, root_time = _Curve(increment), taylor(increment)
    end_of_primary, last = root_time.mark.time * 2 / T90, curve.time[-1]
    tail = curve.tail(end_of_primary)
    E, F = (Point(time, float(np.polyval(tail, np.log10(time)))) for time in (last / 10, last))
    return Picks(root_time.immediate, Point(end_of_primary, float(curve.at(end_of_primary))), E, F)


def zeevaert(increment: Increment, picks: Picks, t50: float | None = None, factor: float = T50) -> Parameters:
    """Zeevaert's (1986) fit of his own formula. `t50` is read from the curve unless it is given.

    A tail that curves before it straightens (type II) gives tau. One that is straight from B on (type I)
    takes xi = 5, with B at Tv = 2. `factor` is the Tv of half of primary consolidation.
    """
    d0, B, E, F = picks
    creep = (F.settlement - E.settlement) / np.log10(F.time / E.time)
    if creep <= 0 or F.settlement <= B.settlement:
        raise NotApplicableError("the tail shows no creep")
    ratio = 10 ** ((B.settlement - F.settlement) / creep)
    tau = (ratio * F.time - B.time) / (1 - ratio)
    if tau > 0:
        primary = B.settlement - d0 - creep * np.log10(1 + B.time / tau)
    else:
        creep = (F.settlement - B.settlement) / np.log10(F.time / B.time)
        primary = B.settlement - d0 - creep * np.log10(11)
    if primary <= 0:
        raise NotApplicableError("creep accounts for all of the settlement")
    curve, xi = _Curve(increment), 0.0 if tau > 0 else 5.0
    for _ in range(30):
        half_time = t50 or curve.time_at(d0 + primary / 2 + creep * np.log10(1 + factor * xi))
        xi = half_time / (factor * tau) if tau > 0 else xi
    cv = factor * increment.drainage_path**2 / half_time
    mv, mt = _compressibility(increment, primary), _compressibility(increment, creep)
    return Parameters("zeevaert", mv, mt, float(cv), float(xi), d0)
