"""Grid lines along one direction: where they must lie, and how they are graded between."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from geofem._arrays import Floats

_SAME = 5e-7  # Half the distance within which the solver takes a structure to lie on a grid line, in m.
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 129))) / 2


@dataclass
class Axis:
    """Cells are at most `largest`, and grow by `growth` times their distance from a place that asks for less.

    An exact line stays where it is. Any other gives way to a line within `tolerance`, so it leaves no sliver.
    """

    low: float
    high: float
    tolerance: float
    largest: float
    growth: float
    _exact: list[float] = field(default_factory=list)
    _loose: list[float] = field(default_factory=list)
    _sizes: list[tuple[float, float, float, float]] = field(default_factory=list)

    def require(self, *places: float, exact: bool = False) -> None:
        (self._exact if exact else self._loose).extend(at for at in places if self.low < at < self.high)

    def inside(self, at: float) -> bool:
        return self.low + self.tolerance < at < self.high - self.tolerance

    def refine(
        self, size: float, start: float, end: float | None = None, growth: float | None = None
    ) -> None:
        """Ask for cells of `size` at one place, or from `start` to `end`."""
        size = max(size, self.tolerance)
        self._sizes.append((size, start, start if end is None else end, growth or self.growth))

    def size_at(self, places: Floats, corners: bool = True) -> Floats:
        """The size asked for. Without `corners`, requests with a growth of their own are left out."""
        asked = [request for request in self._sizes if corners or request[3] == self.growth]
        size, start, end, growth = np.transpose([(self.largest, 0, 0, 0), *asked])
        distance = np.maximum(np.maximum(start - places[..., None], places[..., None] - end), 0)
        return np.min(size + growth * distance, axis=-1)

    @property
    def required(self) -> Floats:
        lines = [self.low, self.high]
        for places, tolerance in ((self._exact, _SAME), (self._loose, self.tolerance)):
            for at in dict.fromkeys(places):
                if np.abs(np.subtract(lines, at)).min() > tolerance:
                    lines.append(at)
        return np.sort(lines)

    def divide(self, refine: float) -> "Division":
        """Share cells among the gaps between required lines, in proportion to the integral of 1 / size."""
        places = np.array([start + (end - start) * _SAMPLES for start, end in pairwise(self.required)])
        places[:, -1] = self.required[1:]
        density = np.array([1 / self.size_at((row[1:] + row[:-1]) / 2) for row in places])
        shares = np.pad(np.cumsum(np.diff(places) * density, axis=1), ((0, 0), (1, 0)))
        if not self._sizes:
            return Division(places, shares, np.ceil(shares[:, -1] * refine * (1 - 1e-9)))
        # Rounded before refining, so that `refine = 2` also halves a layer that is one cell thick.
        counts = np.maximum(np.ceil(shares[:, -1] - 0.21), 1)
        return Division(places, shares, np.ceil(counts * refine * (1 - 1e-9)))


@dataclass(frozen=True)
class Division:
    """The number of cells in each gap, known before any memory is spent on them."""

    places: Floats
    shares: Floats
    counts: Floats

    def lines(self) -> Floats:
        gaps = zip(self.places, self.shares, self.counts, strict=True)
        starts = [np.interp(np.arange(n) / n * share[-1], share, places) for places, share, n in gaps]
        return np.concatenate([*starts, self.places[-1, -1:]])
