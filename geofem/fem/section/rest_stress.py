"""K0 stresses on a mesh of level layers."""

import numpy as np

from geofem._arrays import Floats, Ints
from geofem._errors import CaseError, Fault
from geofem.fem.section.model import Model
from geofem.fem.section.topology import TOLERANCE
from geofem.ground.properties import earth_pressure_at_rest


def starts_from_gravity(model: Model) -> bool:
    faces, layer = model.faces, model.soils[0]
    beyond = np.where(faces.outer, -1, layer[faces.cell[faces.twin]])
    contact = (layer[faces.cell] != beyond) & (layer[faces.cell] >= 0)
    contact &= ~faces.sides["left"] & ~faces.sides["right"]
    level = bool((np.ptp(faces.points[contact, :, 1], axis=1) < TOLERANCE).all())
    if model.case.initial == "k0" and not level:
        raise CaseError(Fault("initial", "K0 stresses cannot stand in sloping ground", 'Use "gravity".'))
    return model.case.initial == "gravity" or not level


def k0_stress(model: Model, points: Floats, soil: Ints) -> Floats:
    """Effective stress at `points` (row, point, 2), each row in the layer `soil`; zero where that is -1."""
    vertical = _overburden(model, -points[..., 1]) - model.rest_pressure(points)
    stress = np.zeros((*vertical.shape, 4))
    for index in np.unique(soil[soil >= 0]):
        layer, here = model.case.soils[index], soil == index
        # The rules ask for k0 wherever it bears on a result other than this stress itself.
        known = layer.k0 is not None or layer.friction_angle
        ratio = earth_pressure_at_rest(layer, vertical[here]) if known else layer.nu / (1 - layer.nu)
        stress[here, :, 1] = -vertical[here]
        stress[here, :, 0] = stress[here, :, 2] = -ratio * vertical[here]
    return stress


def _overburden(model: Model, depth: Floats) -> Floats:
    """Total vertical stress, from the layers as the left side of the mesh cuts them."""
    faces, layer = model.faces, model.soils[0]
    side = np.flatnonzero(faces.sides["left"] & (layer[faces.cell] >= 0))
    side = side[np.argsort(faces.depth[side])]
    levels = np.append(-faces.points[side[0], :, 1].max(), -faces.points[side, :, 1].min(axis=1))
    unit_weight = np.array([soil.unit_weight for soil in model.case.soils])[layer[faces.cell[side]]]
    standing = model.water_weight * max(levels[0] - model.water_table, 0.0)
    return standing + np.interp(depth, levels, np.append(0.0, np.cumsum(unit_weight * np.diff(levels))))
