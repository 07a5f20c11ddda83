"""One case with a pile, restated for the hand method, for the springs and as a unit cell."""

import math
from typing import Any

import numpy as np

from geofem._errors import CaseError, Fault
from geofem.case.pile_keys import Pile
from geofem.case.schema import Case
from geofem.design.compensation import expansion_compressibility, expansion_factor
from geofem.design.pile_foundation import PiledFoundation
from geofem.ground.profile import Ground
from geofem.ground.shaft import friction_factor, slip_angle

# The side of a single pile's model lies this many pile lengths away.
_FAR = 5.0
_COMPRESSION = {"E", "E_gradient", "Cc", "Cr", "Ck", "compression_curve", "kelvin", "z"}


def level_ground(case: Case) -> Case:
    """An axisymmetric case as a pile on springs. Raises `CaseError` for what that cannot hold."""
    pile, keys = case.pile[0], case.to_dict()
    if case.domain is None or case.mesh.file is not None:
        raise CaseError(Fault("mesh.file", "the ground comes from a Gmsh mesh"))
    if case.slab:
        raise CaseError(Fault("slab", "a pile on springs has none"))
    outer = case.domain.x[1]
    if case.supports.right != "roller" and outer < pile.toe - pile.top:
        raise CaseError(Fault("supports.right", "a unit cell has its side on rollers"))
    for key in ("domain", "supports", "mesh", "probe"):
        keys.pop(key, None)
    if outer < pile.toe - pile.top:
        keys["pile"][0]["spacing"] = [math.sqrt(math.pi) * outer] * 2
    works = [work for stage in keys["stage"] for kind in ("excavate", "fill") for work in stage.get(kind, ())]
    for item in (*keys.get("load", ()), *keys.get("pumping", ()), *works):
        if "x" in item and item["x"][0] <= pile.radius and item["x"][1] >= outer:
            del item["x"]
    keys["stage"] = [stage for stage in keys["stage"] if stage.get("response") != "safety"]
    return Case(**keys | {"analysis": "pile"})


def unit_cell(case: Case) -> Case:
    """A pile on springs in axisymmetry. A layer without k0 takes Zeevaert's ratio of stresses."""
    pile, ground, keys = case.pile[0], Ground(case), case.to_dict()
    keys.pop("mesh", None)
    outer = math.sqrt(math.prod(pile.spacing) / math.pi) if pile.spacing else _FAR * (pile.toe - pile.top)
    keys["pile"][0].pop("grid", None)
    if pile.friction_profile is None:
        coefficient = _mean_friction(pile, ground)
        keys["pile"][0].pop("interface", None)
        keys["pile"][0]["friction_coefficient"] = coefficient
        for layer, given in zip(case.layer, keys["layer"], strict=True):
            if not layer.friction_angle:
                angle = layer.remoulded_friction_angle or math.degrees(math.atan(coefficient))
                given.setdefault("k0", friction_factor(angle) / math.tan(math.radians(angle)))
    for layer, given in zip(case.layer, keys["layer"], strict=True):
        if layer.friction_angle and layer.undrained_strength:
            given.setdefault("strength", "effective")
    if not case.stage:
        keys["stage"] = [{"name": "head load", "response": "drained", "activate": pile.name}]
    return Case(**keys | {"analysis": "axisymmetric", "domain": {"x": [0, outer]}, "probe": []})


def _mean_friction(pile: Pile, ground: Ground) -> float:
    lengths = np.diff(np.clip(ground.levels, pile.top, pile.toe))
    tangents = [
        min(math.tan(math.radians(slip_angle(pile, layer))), pile.friction_coefficient or math.inf)
        for layer, length in zip(ground.layers, lengths, strict=True)
        if length > 1e-9
    ]
    return float(np.average(tangents, weights=lengths[lengths > 1e-9])) * (pile.interface or 1.0)


def first_dig(case: Case) -> Case:
    """The middle pile of a foundation on springs, in an endless group, once the first stage is dug.

    As in the hand method, the pore pressures stay as they are, and the second stage is exchanged for weight.
    """
    assert case.pile_foundation is not None
    ground, keys = Ground(case), case.to_dict()
    foundation = PiledFoundation(case.pile_foundation, case.pile[0], ground)
    pile, weight = foundation.pile, f"weight round {case.pile[0].name}"
    stage: dict[str, Any] = {"name": "excavation", "response": "drained", "activate": [pile.name, weight]}
    if case.water:
        stage["water_level"] = pile.top - float(ground.pore_pressure(pile.top)) / ground.water_weight
    keys["pile"][0] |= {"grid": None, "spacing": pile.spacing}
    for index, layer in enumerate(keys["layer"]):
        keys["layer"][index] = {key: layer[key] for key in layer.keys() - _COMPRESSION}
        keys["layer"][index] |= {"mv": _in_rebound(foundation, index), "free_draining": True}
    load = {"name": weight, "pressure": foundation.second_relief}
    stage["excavate"] = {"depth": pile.top}
    return Case(**keys | {"analysis": "pile", "pile_foundation": None, "load": [load], "stage": [stage]})


def _in_rebound(foundation: PiledFoundation, index: int) -> float:
    """The secant compressibility for the whole relief. Soil that is dug out needs none of its own."""
    ground = foundation.ground
    index = max(index, int(ground.layer_at(foundation.pile.top)))
    layer, middle = ground.layers[index], ground.effective_stress(ground.levels[index : index + 2].mean())
    factor = expansion_factor(np.minimum(foundation.first_relief, middle), middle, layer.expansion_exponent)
    return float(factor * expansion_compressibility(layer))
