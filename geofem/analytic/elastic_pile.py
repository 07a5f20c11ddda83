"""A compressible pile in elastic ground, with no slip. Units: m, kN, kPa. Depths count from the head."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats


@dataclass(frozen=True)
class ElasticPile:
    """A bar of stiffness `EA` on `shaft` springs (kN/m per metre) and a `toe` spring (kN/m)."""

    length: float
    EA: float
    shaft: float
    toe: float

    @classmethod
    def randolph_wroth(cls, length: float, radius: float, E: float, G: float, nu: float) -> "ElasticPile":
        """In a uniform half-space of shear modulus G (Randolph and Wroth, 1978)."""
        shaft = 2 * math.pi * G / math.log(2.5 * length * (1 - nu) / radius)
        return cls(length, E * math.pi * radius**2, shaft, 4 * G * radius / (1 - nu))

    def response(
        self, depth: ArrayLike, head_load: float, ground: tuple[float, float] = (0.0, 0.0)
    ) -> tuple[Floats, Floats]:
        """Settlement and compression, where the `ground` settles linearly from the head to the toe."""
        z, rate = np.asarray(depth, dtype=float), math.sqrt(self.shaft / self.EA)
        slope, impedance = (ground[1] - ground[0]) / self.length, self.EA * rate
        decay, following = math.exp(-rate * self.length), -self.EA * slope
        # The slip is a wave that dies away from the head plus one that dies away from the toe.
        ends = [[impedance, -impedance * decay], [(impedance - self.toe) * decay, -impedance - self.toe]]
        head, toe = np.linalg.solve(ends, [head_load - following, -following])
        down, up = head * np.exp(-rate * z), toe * np.exp(rate * (z - self.length))
        return ground[0] + slope * z + down + up, following + impedance * (down - up)
