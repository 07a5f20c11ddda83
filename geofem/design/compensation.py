"""Compensated foundations after Zeevaert: what a dig takes off the soil, and what comes back.

Units: m, kPa, or any consistent set. A relief is a fall of vertical stress, and is positive.
"""

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic.polygon import Kernel, Polygon
from geofem.analytic.strip import uniform_strip
from geofem.case.soil import Soil
from geofem.ground.profile import Ground
from geofem.ground.properties import confinement, missing


def net_pressure(ground: Ground, gross_pressure: float, depth: float) -> float:
    """The gross pressure less the total stress at founding level, so that buoyancy is counted."""
    return gross_pressure - float(ground.total_stress(depth))


def expansion_compressibility(soil: Soil) -> float:
    """Confined secant compressibility for complete unloading: mv_unloading, or nu_c M_eo."""
    if soil.mv_unloading is not None:
        return soil.mv_unloading
    if soil.rebound_compliance is None:
        raise missing(soil, "mv_unloading", "Give it, or rebound_compliance from an unconfined test.")
    return confinement(soil.nu) * soil.rebound_compliance


def expansion_factor(relief: ArrayLike, initial_stress: ArrayLike, exponent: ArrayLike) -> Floats:
    """rho_e = (relief / initial stress)^(c - 1): the compliance over that for complete unloading.

    It is not linear, so add the reliefs of all areas first. It stops at 1, where the relief is complete.
    """
    return relieved_share(relief, initial_stress) ** (np.asarray(exponent) - 1.0)


def recompression_factor(
    relief: ArrayLike, initial_stress: ArrayLike, exponent: ArrayLike, viscous_ratio: ArrayLike
) -> Floats:
    """rho_c: the compliance in reloading over that after complete unloading.

    `viscous_ratio` is K_vp, the viscous over the elastoplastic strain of a full cycle.
    """
    viscous = np.asarray(viscous_ratio)
    delayed = (1 + viscous * relieved_share(relief, initial_stress)) / (1 + viscous)
    return expansion_factor(relief, initial_stress, exponent) * delayed


def lateral_contraction(relief: float, width: float, levels: ArrayLike, compliance: ArrayLike) -> float:
    """Inward movement of each side of the ground under a long pit.

    `levels` are the faces of the strata, as depths below the floor, and `compliance` is each stratum's
    horizontal strain per stress. They act in parallel, under the horizontal relief averaged between the
    centre and the edge and over their depth.
    """
    levels = np.asarray(levels, dtype=float)
    z = np.linspace(levels[0], levels[-1], 2001)
    at_centre_and_edge = uniform_strip(-width / 2, width / 2, [[0.0], [width / 2]], z).horizontal
    force = relief * np.trapezoid(at_centre_and_edge.mean(axis=0), z)
    return float(force / np.sum(np.diff(levels) / np.asarray(compliance)) * width / 2)


def strip_influences(
    length: float, width: float, strips: int, z: ArrayLike, kernel: Kernel = "frohlich-2", nu: float = 0.0
) -> Floats:
    """I[stratum, j]: stress at depths `z`, j strips away from one of `strips` equal cuts across `length`."""
    pitch = length / strips
    offsets = pitch * np.arange(strips)
    return Polygon.rectangle(pitch, width).vertical_stress(offsets, 0.0, np.reshape(z, (-1, 1)), kernel, nu)


def settlement_profile(influences: ArrayLike, compliances: ArrayLike, pressures: ArrayLike) -> Floats:
    """Settlement under the middle of each strip of a flexible foundation.

    `compliances` are the strata's compressibility times thickness; `pressures` is one value, or one a strip.
    """
    unit = np.asarray(compliances) @ np.asarray(influences)
    strip = np.arange(len(unit))
    return unit[np.abs(strip[:, None] - strip)] @ np.broadcast_to(pressures, unit.shape)


def relieved_share(relief: ArrayLike, initial_stress: ArrayLike) -> Floats:
    return np.clip(np.asarray(relief) / np.maximum(initial_stress, 1e-12), 0.0, 1.0)
