"""Confined compression of soft clay: void ratio against the logarithm of effective stress, in kPa.

Under a stress greater than any that it has carried since rest, the soil follows its loading curve: Cr up to
the preconsolidation pressure and Cc beyond, or a measured curve. Below that stress it follows Cr. Strain is
the fall of the void ratio over 1 + e0, positive in compression.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Bools, Floats
from geofem.case.soil import Soil

# Below this stress the logarithm is continued by its tangent, so that strain stays finite at the surface.
LEAST_STRESS = 0.01


def preconsolidation(soil: Soil, effective_stress: ArrayLike) -> Floats:
    """Vertical preconsolidation pressure where the stress at rest is `effective_stress`; never below it."""
    return np.maximum(np.multiply(effective_stress, soil.OCR or 1.0), soil.preconsolidation or 0.0)


def outside_curve(soil: Soil, stress: ArrayLike) -> Bools:
    """Where a stress lies beyond the ends of the measured curve, whose end segments are then extended."""
    stress = np.asarray(stress)
    if soil.compression_curve is None:
        return np.zeros(stress.shape, dtype=bool)
    return (stress < soil.compression_curve[0][0]) | (stress > soil.compression_curve[-1][0])


def _log(stress: ArrayLike) -> Floats:
    below = np.minimum(np.divide(stress, LEAST_STRESS) - 1, 0.0)
    return np.log10(np.maximum(stress, LEAST_STRESS)) + below / math.log(10)


@dataclass(frozen=True)
class Compression:
    """The law at an array of points. `largest` is the greatest stress so far; by default, that at rest.

    The loading curve has the slope `first_index`, which grows by `bends` at the log10 stresses `knees`.
    """

    at_rest: Floats
    void_ratio: Floats
    recompression_index: float
    first_index: float
    knees: Floats
    bends: Floats

    @classmethod
    def of(cls, soil: Soil, at_rest: ArrayLike) -> "Compression":
        """For a soil with Cc or a `compression_curve`, at points with these effective stresses at rest."""
        at_rest = np.asarray(at_rest, dtype=float)
        if soil.compression_curve is None:
            assert soil.Cc and soil.Cr and soil.void_ratio
            knees = _log(preconsolidation(soil, at_rest))[..., None]
            void_ratio = np.full_like(at_rest, soil.void_ratio)
            return cls(at_rest, void_ratio, soil.Cr, soil.Cr, knees, np.array([soil.Cc - soil.Cr]))
        stresses, void_ratios = np.transpose(soil.compression_curve)
        logs = _log(stresses)
        indices = -np.diff(void_ratios) / np.diff(logs)
        knees, bends, first = logs[1:-1], np.diff(indices), float(indices[0])
        here = _log(at_rest)
        void_ratio = (
            void_ratios[0] - first * (here - logs[0]) - np.maximum(here[..., None] - knees, 0) @ bends
        )
        return cls(at_rest, void_ratio, soil.Cr or first, first, knees, bends)

    def strain(self, stress: ArrayLike, largest: ArrayLike | None = None) -> Floats:
        """Strain since rest."""
        start, now = _log(self.at_rest), _log(stress)
        peak = np.maximum(now, start if largest is None else _log(largest))
        past = np.maximum(peak[..., None], self.knees) - np.maximum(start[..., None], self.knees)
        fall = self.first_index * (peak - start) + past @ self.bends - self.recompression_index * (peak - now)
        return fall / (1 + self.void_ratio)

    def tangent(self, stress: ArrayLike, largest: ArrayLike | None = None) -> Floats:
        """mv in 1/kPa, for a small rise of the stress."""
        loading = self.first_index + (_log(stress)[..., None] >= self.knees - 1e-12) @ self.bends
        on_curve = np.greater_equal(stress, self.at_rest if largest is None else largest)
        index = np.where(on_curve, loading, self.recompression_index)
        return index / (math.log(10) * (1 + self.void_ratio) * np.maximum(stress, LEAST_STRESS))
