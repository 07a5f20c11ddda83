"""Movement below the origin of a loaded outline, layer by layer, with the properties of a case's ground.

Units: m, kPa, s. Each result has one value for every layer of the ground; settlement is positive.
"""

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.analytic import terzaghi
from geofem.analytic.polygon import Polygon
from geofem.case.soil import Soil
from geofem.design.elastic_layers import layer_compression, layers_below
from geofem.design.strata import is_aquifer
from geofem.ground.compression import Compression
from geofem.ground.profile import Ground
from geofem.ground.properties import (
    compressibility,
    consolidation_coefficient,
    soil_key,
    youngs_modulus,
    z_parameters,
)

# The faces and middles of the slices of a layer, as shares of its thickness.
_FACES = np.linspace(0.0, 1.0, 21)
_MIDDLES = (_FACES[:-1] + _FACES[1:]) / 2


def undrained_movement(
    ground: Ground, outline: Polygon, level: float, key: str, below: float = 0.0
) -> Floats:
    """For a unit pressure at depth `level`, in the soil under both that and `below`.

    `key` names the undrained modulus. A soil without it takes three times its effective shear modulus.
    """
    start = max(level, below)
    layers = layers_below(ground, start)
    if not layers.layer.size:
        raise CaseError(Fault("layer", f"the layers must go on below {start:g} m"))
    soils = [ground.layers[index] for index in layers.layer]
    if lacking := [soil for soil in soils if not soil.given(key, "E", "mv")]:
        raise CaseError(Fault(soil_key(soil, key), "missing") for soil in lacking)
    top, thickness = start + layers.top[:, None], layers.thickness[:, None]
    squeeze = layer_compression(outline, 0.0, 0.0, top + thickness * _FACES - level)
    inside = top + thickness * _MIDDLES - ground.tops[layers.layer, None]
    shares = np.zeros(len(ground.layers))
    for index, soil, slices, depths in zip(layers.layer, soils, squeeze, inside, strict=True):
        modulus = getattr(soil, key) or 1.5 * youngs_modulus(soil, depths) / (1 + soil.nu)
        shares[index] = np.sum(slices / modulus)
    return shares


def deferred_settlement(
    ground: Ground, outline: Polygon, level: float, pressure: float, time: float
) -> Floats:
    """Zeevaert's primary plus secondary compression under a sudden load, with Fröhlich's chi = 2.

    Each layer drains on its own, and the slab seals the top of the first. Sand adds nothing.
    """
    layers = layers_below(ground, level)
    shares = np.zeros(len(ground.layers))
    faults: list[Fault] = []
    for index, top, thickness in zip(layers.layer, layers.top, layers.thickness, strict=True):
        soil: Soil = ground.layers[index]
        if pressure <= 0 or (
            is_aquifer(soil) and not soil.given("undrained_strength", "mv_loading", "Cc", "z")
        ):
            continue
        if soil.mv_loading:
            soil = soil.model_copy(update={"mv": soil.mv_loading, "E": None, "E_gradient": 0.0})
        depths = level + top + thickness * _MIDDLES
        increase = pressure * outline.vertical_stress(0.0, 0.0, depths - level, "frohlich-2")
        path = ground.drainage_path(index)
        if top == 0 and not (soil.z and soil.z.drainage_path):
            path = thickness
        try:
            shares[index] = thickness * _strain(ground, soil, (depths, increase), path, time)
        except CaseError as error:
            faults += error.faults
    if faults:
        raise CaseError(faults)
    return shares


def _strain(ground: Ground, soil: Soil, profile: tuple[Floats, Floats], path: float, time: float) -> float:
    depths, increase = profile
    at_rest = ground.effective_stress(depths)
    middle, mean = float(at_rest.mean()), float(increase.mean())
    softness: Floats | float = 1.0
    if soil.given("mv", "E") or not soil.stress_dependent:
        softness = youngs_modulus(soil) / youngs_modulus(soil, depths - ground.tops[ground.index(soil.name)])
        primary = compressibility(soil) * increase * softness
    else:
        primary = Compression.of(soil, at_rest).strain(at_rest + increase)
    degree = 1.0
    if ground.water is not None and not ground.drains_freely(ground.index(soil.name)):
        degree = float(
            terzaghi.degree(consolidation_coefficient(soil, ground.water_weight, middle) * time / path**2)
        )
    creep = sum(unit.mv * -np.expm1(-time / unit.tau) for unit in soil.kelvin)
    if z := z_parameters(soil, path, ground.water_weight, middle):
        creep += z.mt * np.log10(1 + time / z.tau)
    return float(primary.mean() * degree + creep * mean * np.mean(softness))
