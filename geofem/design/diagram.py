"""A pressure against depth: straight between levels, with a jump allowed at each. Its integrals are exact."""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats

# Three Gauss points are exact for a straight line times a cubic.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Diagram:
    """Between `levels[i]` and `levels[i + 1]` it runs from `upper[i]` to `lower[i]`. Outside it is zero."""

    levels: Floats
    upper: Floats
    lower: Floats

    @classmethod
    def through(cls, levels: ArrayLike, values: ArrayLike) -> "Diagram":
        """Without jumps."""
        values = np.asarray(values, dtype=float)
        return cls(np.asarray(levels, dtype=float), values[:-1], values[1:])

    def at(self, depth: ArrayLike, *, above: bool = False) -> Floats:
        """On a jump: the value just below it, or just `above`."""
        piece = np.searchsorted(self.levels, depth, side="left" if above else "right") - 1
        inside = np.clip(piece, 0, len(self.upper) - 1)
        values = self.upper[inside] + self._slopes[inside] * (np.asarray(depth) - self.levels[inside])
        return np.where(piece == inside, values, 0.0)

    def on(self, levels: Floats) -> "Diagram":
        """The same diagram on other levels, which must include its own within their range."""
        return Diagram(levels, self.at(levels[:-1]), self.at(levels[1:], above=True))

    def between(self, top: float, bottom: float) -> "Diagram":
        inner = self.levels[(self.levels > top) & (self.levels < bottom)]
        return self.on(np.concatenate([[top], inner, [bottom]]))

    def __add__(self, other: "Diagram") -> "Diagram":
        levels = np.union1d(self.levels, other.levels)
        first, second = self.on(levels), other.on(levels)
        return Diagram(levels, first.upper + second.upper, first.lower + second.lower)

    def __mul__(self, factor: ArrayLike) -> "Diagram":
        """By one number, or one for each piece."""
        return Diagram(self.levels, self.upper * np.asarray(factor), self.lower * np.asarray(factor))

    def __sub__(self, other: "Diagram") -> "Diagram":
        return self + other * -1.0

    def plus(self, amount: ArrayLike) -> "Diagram":
        """Raised by one number, or one for each piece."""
        return Diagram(self.levels, self.upper + np.asarray(amount), self.lower + np.asarray(amount))

    def positive(self) -> "Diagram":
        """With tension cut off."""
        turns = self.upper * self.lower < 0
        zeros = self.levels[:-1][turns] - self.upper[turns] / self._slopes[turns]
        split = self.on(np.union1d(self.levels, zeros))
        return Diagram(split.levels, np.maximum(split.upper, 0.0), np.maximum(split.lower, 0.0))

    def at_least(self, other: "Diagram") -> "Diagram":
        return self + (other - self).positive()

    @property
    def thrust(self) -> float:
        return float(np.diff(self.levels) @ (self.upper + self.lower) / 2)

    @property
    def peak(self) -> float:
        return float(max(self.upper.max(), self.lower.max()))

    def moment(self, about: float) -> float:
        """Positive for pressure below the depth `about`."""
        top, bottom = self.levels[:-1] - about, self.levels[1:] - about
        arms = self.upper * (2 * top + bottom) + self.lower * (top + 2 * bottom)
        return float(np.diff(self.levels) @ arms / 6)

    def integral(self, depth: ArrayLike, times: int = 1) -> Floats:
        """From the top down to each depth, up to four times over: shear, moment, EI slope, EI deflection."""
        depth = np.asarray(depth, dtype=float)[..., None, None]
        tops = self.levels[:-1, None]
        half = (np.clip(depth, tops, self.levels[1:, None]) - tops) / 2
        inside = half * (1 + _NODES)
        pressure = self.upper[:, None] + self._slopes[:, None] * inside
        kernel = (depth - tops - inside) ** (times - 1) / factorial(times - 1)
        return np.sum(half * _WEIGHTS * pressure * kernel, axis=(-2, -1))

    def depths_of_thrust(self, thrust: float) -> Floats:
        """The depths at which the thrust from the top passes through this value."""
        split = self.on(self.positive().levels)
        left = thrust - split.integral(split.levels)
        passes = np.flatnonzero((left[:-1] * left[1:] <= 0) & (left[:-1] != 0))
        start, slope, rest = split.upper[passes], split._slopes[passes], left[passes]
        end = np.sign(rest) * np.sqrt(np.maximum(start**2 + 2 * slope * rest, 0.0))
        mean = (start + end) / 2
        run = np.divide(rest, mean, out=np.zeros_like(rest), where=mean != 0)
        return np.clip(split.levels[passes] + run, split.levels[passes], split.levels[passes + 1])

    @property
    def points(self) -> tuple[Floats, Floats]:
        """Depths and values to plot or list; a level comes twice where there is a jump."""
        depths = np.repeat(self.levels, 2)[1:-1]
        values = np.column_stack([self.upper, self.lower]).ravel()
        new = np.concatenate([[True], (np.diff(depths) > 1e-9) | (np.abs(np.diff(values)) > 1e-9)])
        return depths[new], values[new]

    @property
    def _slopes(self) -> Floats:
        return (self.lower - self.upper) / np.diff(self.levels)
