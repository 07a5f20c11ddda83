"""Strength of a concrete wall and a steel tube by Mexico City's 2017 codes, as Domínguez Alfaro gives them.

Units: m, kN, kPa. A wall's results are per metre run, so its areas of steel are in m2/m.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from geofem.case.check_keys import Bars, Concrete, Tube

KG_PER_CM2 = 98.0665
GREATEST_SLENDERNESS = 200.0
LEAST_SHEAR_STEEL = 0.0025


def steel_area(bars: Bars) -> float:
    return bars.area / bars.spacing


def effective_depth(concrete: Concrete) -> float:
    return concrete.thickness - concrete.cover


def bending_stiffness(concrete: Concrete) -> float:
    """EI of the uncracked section."""
    return 14000 * _root_strength(concrete) * concrete.thickness**3 / 12


class Flexure(NamedTuple):
    ratio: float
    steel_index: float
    strength: float
    least_steel: float
    most_steel: float


def flexure(concrete: Concrete, factor: float) -> Flexure:
    """A singly reinforced section. Steel beyond the most that is allowed adds nothing."""
    d, fy, block = effective_depth(concrete), concrete.yield_strength, 0.85 * concrete.strength
    beta1 = min(max(1.05 - concrete.strength / KG_PER_CM2 / 1400, 0.65), 0.85)
    most = 0.90 * block / fy * 6000 * beta1 / (fy / KG_PER_CM2 + 6000) * d
    ratio = min(steel_area(concrete.vertical), most) / d
    index = ratio * fy / block
    strength = factor * d**2 * block * index * (1 - 0.5 * index)
    return Flexure(ratio, index, strength, 0.7 * _root_strength(concrete) * d / fy, most)


class Shear(NamedTuple):
    """The concrete's share by each rule, and by the one that applies."""

    basic: float
    short_span: float
    long_span: float
    squat: float
    strength: float


def shear(concrete: Concrete, factor: float, shear_span: float, span: float, height: float) -> Shear:
    """`shear_span` is M / V, and `span` the distance between supports.

    The rules leave gaps in span over thickness (4 to 5) and height over half a panel (1.5 to 2), across
    which the strength is interpolated.
    """
    d, stress = effective_depth(concrete), factor * _root_strength(concrete)
    ratio, basic = steel_area(concrete.vertical) / d, 0.5 * stress * d
    short = basic * min(max(3.5 - 2.5 * shear_span / d, 1.0), 3.0)
    long = stress * d * (0.20 + 20 * ratio) if ratio < 0.015 else basic
    squat = 0.85 * stress * concrete.thickness
    if 4 * d < 1.0 and shear_span < 2 * d:
        strength = basic
    else:
        strength = float(np.interp(span / concrete.thickness, [4, 5], [short, long]))
    if concrete.panel_length:
        strength = float(np.interp(height / (concrete.panel_length / 2), [1.5, 2], [squat, strength]))
    return Shear(basic, short, long, squat, strength)


class TemperatureSteel(NamedTuple):
    """For one face."""

    basic: float
    exposed: float
    least: float
    widest_spacing: float


def temperature_steel(concrete: Concrete) -> TemperatureSteel:
    half = concrete.thickness / 2
    basic = 660 * half / (concrete.yield_strength / KG_PER_CM2 * (half + 1) * 100)
    return TemperatureSteel(basic, basic * concrete.exposure_factor, 0.003 * half, min(0.5, 3.5 * half))


class TubeSection(NamedTuple):
    area: float
    thickness: float
    gyration: float


def tube_section(tube: Tube, axial_stiffness: float) -> TubeSection:
    outer = tube.diameter
    if tube.thickness is not None:
        inner = outer - 2 * tube.thickness
    else:
        inner = sqrt(max(outer**2 - 4 * axial_stiffness / (pi * tube.E), 0.0))
    return TubeSection(pi * (outer**2 - inner**2) / 4, (outer - inner) / 2, sqrt(outer**2 + inner**2) / 4)


def greatest_diameter_ratio(tube: Tube) -> float:
    """Diameter over thickness beyond which the tube's wall buckles first."""
    return 0.11 * tube.E / tube.yield_strength


class Buckling(NamedTuple):
    slenderness: float
    euler_stress: float
    relative_slenderness: float
    reduction: float
    strength: float


def buckling(tube: Tube, section: TubeSection, braced_length: float, factor: float) -> Buckling:
    """Flexural buckling with the column curve n = 1.4. Bending under its own weight is not counted."""
    slenderness = tube.effective_length_factor * braced_length / section.gyration
    euler = pi**2 * tube.E / slenderness**2
    relative = sqrt(tube.yield_strength / euler)
    reduction = (1 + relative**2.8) ** (-1 / 1.4)
    return Buckling(
        slenderness, euler, relative, reduction, factor * reduction * tube.yield_strength * section.area
    )


def strut_force(reaction: float, tributary_length: float, angle: float = 90.0) -> float:
    """Axial force from the wall's reaction per metre. The two ends balance each other; they do not add."""
    return reaction * tributary_length / float(np.sin(np.radians(angle)))


def _root_strength(concrete: Concrete) -> float:
    """The codes' sqrt(f'c), which is a stress only in kg/cm2."""
    return sqrt(concrete.strength / KG_PER_CM2) * KG_PER_CM2
