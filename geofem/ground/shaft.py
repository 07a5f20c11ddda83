"""What the ground offers a pile: Zeevaert's limits on shaft friction and on the toe. Units: m, kN, kPa."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.case.pile_keys import Pile
from geofem.case.soil import Soil
from geofem.ground.profile import Ground
from geofem.ground.properties import missing, preconsolidation, undrained_strength

# Slip takes place just outside the shaft, and the clay that driving weakens most lies a little farther out.
FRICTION_RADIUS, CAP_RADIUS = 1.05, 1.10
REMOULDED_STRENGTH = 0.6


class ShaftLimits(NamedTuple):
    """Friction per metre of shaft is at most `grip` times the vertical effective stress, and at most a cap.

    `cap` holds where the soil supports the pile, and `drag_cap` where it pulls the pile down. A given
    friction profile is a cap, with an infinite grip.
    """

    grip: Floats
    cap: Floats
    drag_cap: Floats


def friction_factor(remoulded_angle: float, friction_coefficient: float | None = None) -> float:
    """K_phi: shaft friction over vertical effective stress, with the soil at failure on a vertical plane."""
    angle = math.radians(remoulded_angle)
    lateral = (1 - math.sin(angle) ** 2) / (1 + math.sin(angle) ** 2)
    return lateral * min(friction_coefficient or math.inf, math.tan(angle))


def shaft_limits(pile: Pile, ground: Ground, depth: Floats) -> ShaftLimits:
    """The limits at these rising depths, which should lie inside layers."""
    index = ground.layer_at(depth)
    parts = [limits_in(pile, ground.layers[i], ground.tops[i], depth[index == i]) for i in np.unique(index)]
    return ShaftLimits(*np.concatenate(parts, axis=1))


def limits_in(pile: Pile, soil: Soil, top: float, depth: Floats) -> ShaftLimits:
    """The limits in one soil, which begins at the depth `top`."""
    perimeter, unlimited = math.pi * pile.diameter, np.full_like(depth, np.inf)
    if pile.friction_profile:
        given = perimeter * np.interp(depth, *np.transpose(pile.friction_profile))
        return ShaftLimits(unlimited, given, given)
    grip, cap = np.full_like(depth, FRICTION_RADIUS * perimeter * _layer_factor(pile, soil)), unlimited
    if soil.undrained_strength is not None:
        cap = CAP_RADIUS * perimeter * REMOULDED_STRENGTH * undrained_strength(soil, depth - top)
    # Downward friction is what holds a pile that is pulled up, so it must not be overrated there.
    capped = pile.cap_negative_friction or pile.head_load < 0
    return ShaftLimits(grip, cap, cap if capped else unlimited)


def _layer_factor(pile: Pile, layer: Soil) -> float:
    return friction_factor(slip_angle(pile, layer), pile.friction_coefficient) * (pile.interface or 1.0)


def slip_angle(pile: Pile, layer: Soil) -> float:
    """The friction angle of the soil beside the shaft, in degrees."""
    angle = layer.remoulded_friction_angle or layer.friction_angle
    if not angle and pile.friction_coefficient:
        angle = math.degrees(math.atan(pile.friction_coefficient))
    if not angle:
        fix = "Give it (26 for Mexico City clay), or the pile's friction_coefficient or friction_profile."
        raise missing(layer, "remoulded_friction_angle", fix)
    return angle


def toe_capacity(pile: Pile, ground: Ground) -> float:
    """As given, or the section times the mean preconsolidation pressure just above and below the toe."""
    if pile.toe_capacity is not None:
        return pile.toe_capacity
    layers = [ground.layers[int(ground.layer_at(pile.toe, above=above))] for above in (True, False)]
    at_rest = ground.effective_stress(pile.toe)
    return pile.section * float(np.mean([preconsolidation(layer, at_rest) for layer in layers]))


def subdivided(top: float, bottom: float, levels: ArrayLike, step: float) -> Floats:
    """Depths from top to bottom, at most `step` apart, that include every one of `levels` between them."""
    levels = np.unique(np.asarray(levels, dtype=float).round(9))
    edges = [top, *levels[(levels > top + 1e-6) & (levels < bottom - 1e-6)], bottom]
    parts = [np.linspace(a, b, max(math.ceil((b - a) / step - 1e-9), 1) + 1)[1:] for a, b in pairwise(edges)]
    return np.concatenate([[top], *parts])
