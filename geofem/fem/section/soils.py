"""From the keys of a soil to its law, creep units and permeability on the mesh."""

import math

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.soil import Soil
from geofem.fem.section.model import Model
from geofem.fem.section.soil_zone import SoilZone
from geofem.ground import properties
from geofem.ground.profile import Ground
from geofem.materials.creep import KelvinChain
from geofem.materials.elastic import Elastic
from geofem.materials.law import Law, PerPoint
from geofem.materials.mohr_coulomb import MohrCoulomb
from geofem.materials.soft_soil import SoftSoil

_LEAST_STRESS = 1.0


class Soils:
    """Builds the zones of a model. Where a property depends on stress, it is taken at rest and mid-layer."""

    def __init__(self, model: Model, rest_stress: Floats) -> None:
        self.model, self.rest_stress = model, rest_stress
        case, count = model.case, len(model.case.soils)
        ground = Ground(case) if case.mesh.file is None else None
        self.permeability = np.zeros((count, 2))
        self._chains = [KelvinChain.of((), None, 0.0)] * count
        for index, soil in enumerate(case.soils):
            held = [soils == index for soils in model.soils]
            cells, first = np.any(held, axis=0), next(filter(np.any, held), None)
            if first is None:
                continue
            volume = model.cells.size[first] ** 2
            stress = max(-np.average(rest_stress[first, :, 1].mean(axis=1), weights=volume), _LEAST_STRESS)
            submerged = (-model.mesh.centres[cells, 1] > model.water_table).any()
            if submerged and (soil.given("permeability", "cv") or _flow_matters(model, soil)):
                vertical = properties.permeability(soil, model.water_weight, stress)
                self.permeability[index] = soil.horizontal_permeability or vertical, vertical
            if model.longest_time:
                path = ground.drainage_path(index) if ground and index < len(case.layer) else None
                z = properties.z_parameters(soil, path, model.water_weight or 9.81, stress)
                kelvin = [(unit.mv, unit.tau) for unit in soil.kelvin]
                self._chains[index] = KelvinChain.of(kelvin, z, model.longest_time)

    def zone(self, index: int, cells: Ints, initial: Floats) -> SoilZone:
        """The zone of soil `index` on `cells`, which took that soil at the stresses `initial`."""
        model, soil, chain = self.model, self.model.case.soils[index], self._chains[index]
        if soil.Cc is not None:
            return SoilZone(model, cells, soil, _soft_soil(soil, initial.reshape(-1, 4)), chain)
        depth = below_top(model, index, cells, model.cells.points[cells]).ravel()
        modulus = properties.youngs_modulus(soil, depth)
        softness = properties.youngs_modulus(soil) / modulus if soil.E_gradient else 1.0
        return SoilZone(model, cells, soil, plain_law(model, soil, modulus, soil.nu, depth), chain, softness)


def _flow_matters(model: Model, soil: Soil) -> bool:
    flows = any(stage.duration or stage.response == "drained" for stage in model.case.stage)
    return flows and not soil.free_draining


def strength(soil: Soil, depth_below_top: Floats) -> tuple[PerPoint, float]:
    """The cohesion (kPa) and friction angle (degrees) at which the soil yields."""
    if soil.governing_strength == "undrained":
        return properties.undrained_strength(soil, depth_below_top), 0.0
    return soil.cohesion or 0.0, soil.friction_angle or 0.0


def plain_law(model: Model, soil: Soil, modulus: PerPoint, nu: float, depth_below_top: Floats) -> Law:
    """Linear elasticity, up to the soil's strength if it has one."""
    if not (model.case.solver.plastic and soil.governing_strength):
        return Elastic(modulus, nu)
    cohesion, friction = strength(soil, depth_below_top)
    cut_off = 0.0 if friction else math.inf
    tension = cut_off if soil.tensile_strength is None else soil.tensile_strength
    return MohrCoulomb(modulus, nu, cohesion, friction, min(soil.dilation_angle, friction), tension)


def _soft_soil(soil: Soil, initial: Floats) -> Law:
    assert soil.Cc and soil.Cr and soil.void_ratio and soil.friction_angle
    vertical = np.maximum(-initial[:, 1], 1e-6)
    return SoftSoil(
        Cc=soil.Cc,
        Cr=soil.Cr,
        void_ratio=soil.void_ratio,
        nu=soil.nu,
        cohesion=soil.cohesion or 0.0,
        friction_angle=soil.friction_angle,
        dilation_angle=soil.dilation_angle,
        tensile_strength=soil.tensile_strength or 0.0,
        preconsolidation=properties.preconsolidation(soil, vertical),
        k0=np.maximum(-(initial[:, 0] + initial[:, 2]) / 2, 0.5e-6) / vertical,
    )


def below_top(model: Model, index: int, cells: Ints, points: Floats) -> Floats:
    """How far `points` (cell, point, 2) lie under the top of their layer, or of their fill."""
    soil = model.case.soils[index]
    if not (soil.E_gradient or soil.undrained_strength_gradient):
        return np.zeros(points.shape[:2])
    names = [layer.name for layer in model.case.layer]
    changes = (change for stage in model.case.stage for change in stage.change)
    layers = {index, *(names.index(change.layer) for change in changes if change.material == soil.name)}
    regions = [model.soils[0] == layer for layer in layers]
    placed = np.any([held == index for held in model.soils], axis=0) & ~np.any(regions, axis=0)
    tops = sum(region[cells, None] * _top_of(model, region, points[..., 0]) for region in (*regions, placed))
    return np.maximum(tops - points[..., 1], 0.0)


def _top_of(model: Model, region: Bools, x: Floats) -> Floats:
    faces = model.faces
    upper = region[faces.cell] & ~faces.across(region) & (faces.normal[:, 1] > 1e-6)
    if not upper.any():
        return np.zeros_like(x)
    # Drawn in a little, so that the two levels of a step do not share an x.
    outline = (faces.points[upper] + 1e-6 * (faces.points[upper, 1:2] - faces.points[upper])).reshape(-1, 2)
    return np.interp(x, *outline[np.argsort(outline[:, 0])].T)
