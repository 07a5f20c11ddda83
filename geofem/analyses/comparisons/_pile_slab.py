"""Zeevaert's pile under a slab that stays in contact, for the unit cell that holds both."""

import math

from geofem._errors import AnalysisError, CaseError, Fault
from geofem._results import Recorder, Results
from geofem.analyses.comparisons._pile_models import level_ground
from geofem.analyses.shaft_tables import record_state
from geofem.case.schema import Case
from geofem.design.pile_group import build_shaft
from geofem.design.settled_ground import SettledGround
from geofem.design.shaft_friction import PileFails, under_slab
from geofem.ground.profile import Ground
from geofem.ground.shaft import toe_capacity


def by_hand(cell: Case) -> Results:
    """The table "piles" once the water has settled. Raises `CaseError` where the method does not apply."""
    slab, keys = cell.slab[0], cell.to_dict()
    for stage in keys["stage"]:
        stage["activate"] = [name for name in stage.get("activate", ()) if name != slab.name]
    if len(cell.slab) > 1 or any(slab.name in stage.deactivate for stage in cell.stage):
        raise CaseError(Fault("slab", "the method has one slab, which stays"))
    # The slab seals the surface.
    sealed = keys.get("boundary", {}) | {"top": "impermeable"}
    case = level_ground(cell.replace(slab=[], stage=keys["stage"], boundary=sealed))
    pile, ground, final = case.pile[0], Ground(case), SettledGround(case, case.stage)
    assert cell.domain is not None
    if not (pile.spacing and slab.x[0] <= pile.radius and math.isclose(slab.x[1], cell.domain.x[1])):
        raise CaseError(Fault("slab", "it does not cover one bay of a group"))
    if not slab.depth == pile.top == final.floor or any(stage.fill for stage in case.stage):
        raise CaseError(Fault("slab", "it does not lie on the ground, at the pile's head"))
    if final.floor > max(ground.water_table, 0.0):
        raise CaseError(
            Fault("slab", "it lies below the water table, and its uplift depends on the drainage")
        )
    if any(item.x or item.depth not in (None, pile.top) for item in case.load):
        raise CaseError(Fault("load", "it does not cover the slab"))

    pressure = slab.weight + sum(item.pressure for item in case.load if item.name in final.active)
    bare = case.model_copy(update={"load": ()})
    shaft = build_shaft(pile, ground, SettledGround(bare, case.stage).effective_stress)
    load = pile.head_load + pressure * math.prod(pile.spacing)
    try:
        force = under_slab(shaft, load, toe_capacity(pile, ground))
    except PileFails as failure:
        raise AnalysisError("", str(failure)) from None
    recorder = Recorder(case.title, "friction-piles")
    record_state(recorder, case.stage[-1].name, pile, shaft, force, shaft.stress_with(force - load))
    return recorder.results()
