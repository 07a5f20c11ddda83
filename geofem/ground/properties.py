"""A soil's properties, whichever keys they were given by. Units: m, kPa, s."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.soil import Layer, Soil
from geofem.ground.compression import Compression, preconsolidation


class ZParameters(NamedTuple):
    """Viscous compressibility per log10 cycle (1/kPa) and time offset (s)."""

    mt: float
    tau: float


def soil_key(soil: Soil, key: str) -> str:
    """How messages name one of the soil's keys."""
    return f'{"layer" if isinstance(soil, Layer) else "material"}["{soil.name}"].{key}'


def missing(soil: Soil, key: str, fix: str) -> CaseError:
    return CaseError(Fault(soil_key(soil, key), "missing", fix))


def confinement(nu: float) -> float:
    """mv times E: confined over unconfined compliance."""
    return (1 + nu) * (1 - 2 * nu) / (1 - nu)


def compressibility(soil: Soil, effective_stress: float | None = None) -> float:
    """mv at the top of a linear soil. With Cc or a curve, the tangent in loading at `effective_stress`."""
    if soil.mv is not None:
        return soil.mv
    if soil.E is not None:
        return confinement(soil.nu) / soil.E
    if soil.stress_dependent and effective_stress is not None:
        return float(Compression.of(soil, effective_stress).tangent(effective_stress))
    raise missing(soil, "E", "Give E or mv.")


def youngs_modulus(soil: Soil, below_top: ArrayLike = 0.0) -> Floats:
    """Effective E of a linear soil, at these distances below its top."""
    return confinement(soil.nu) / compressibility(soil) + soil.E_gradient * np.asarray(below_top)


def permeability(soil: Soil, water_weight: float, effective_stress: float | None = None) -> float:
    """Vertical permeability. `effective_stress`, at mid-layer, is needed for a soil with Cc and cv."""
    if soil.permeability is not None:
        return soil.permeability
    if soil.cv is None:
        raise missing(soil, "permeability", 'Give it ("1e-9 m/s"), or cv, or free_draining = true.')
    return soil.cv * compressibility(soil, effective_stress) * water_weight


def porosity(soil: Soil) -> float:
    if soil.porosity is not None:
        return soil.porosity
    if soil.void_ratio is None:
        raise missing(soil, "porosity", "Compressible water needs it, or void_ratio.")
    return soil.void_ratio / (1 + soil.void_ratio)


def consolidation_coefficient(
    soil: Soil, water_weight: float, effective_stress: float | None = None
) -> float:
    if soil.cv is not None:
        return soil.cv
    return permeability(soil, water_weight) / (compressibility(soil, effective_stress) * water_weight)


def z_parameters(
    soil: Soil, drainage_path: float | None, water_weight: float, effective_stress: float | None = None
) -> ZParameters | None:
    """The Z unit, with tau = H^2 / (xi cv) and xi = 4.6 / beta where they are not given (Zeevaert)."""
    z = soil.z
    if z is None or not (z.mt or z.beta):
        return None
    mt = z.mt or (z.beta or 0.0) * compressibility(soil, effective_stress)
    if z.tau is not None:
        return ZParameters(mt, z.tau)
    path = z.drainage_path or drainage_path
    if path is None or not soil.given("cv", "permeability"):
        raise missing(soil, "z.tau", "Give it. To find it from xi, the soil needs cv and a drainage path.")
    xi = z.xi or 4.6 * compressibility(soil, effective_stress) / mt
    return ZParameters(mt, path**2 / (xi * consolidation_coefficient(soil, water_weight, effective_stress)))


def confined_strain(soil: Soil, at_rest: ArrayLike, final: ArrayLike, below_top: ArrayLike = 0.0) -> Floats:
    """Vertical strain of any soil, without creep, as its effective stress goes from `at_rest` to `final`."""
    if soil.stress_dependent:
        return Compression.of(soil, at_rest).strain(final)
    return np.subtract(final, at_rest) * confinement(soil.nu) / youngs_modulus(soil, below_top)


def undrained_strength(soil: Soil, below_top: ArrayLike = 0.0) -> Floats:
    if soil.undrained_strength is None:
        raise missing(soil, "undrained_strength", "Give cu in kPa.")
    return soil.undrained_strength + soil.undrained_strength_gradient * np.asarray(below_top)


def earth_pressure_at_rest(soil: Soil, effective_stress: ArrayLike) -> Floats:
    """K0 as given, or (1 - sin phi) OCR^(sin phi) (Jaky; Mayne and Kulhawy, 1982), at most passive."""
    stress = np.maximum(effective_stress, 1e-9)
    if soil.k0 is not None:
        return np.full_like(stress, soil.k0)
    if not soil.friction_angle:
        raise missing(soil, "k0", "Give k0, or a friction_angle to estimate it from.")
    sine = math.sin(math.radians(soil.friction_angle))
    ratio = preconsolidation(soil, stress) / stress
    return np.minimum((1 - sine) * ratio**sine, (1 + sine) / (1 - sine))
