"""Zeevaert's hand method: one pile in sinking or heaving ground, or a whole foundation."""

from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._errors import AnalysisError, CaseError, Fault
from geofem._results import Recorder
from geofem.analyses.pile_foundation import analyse_foundation
from geofem.analyses.shaft_tables import record_friction, record_heaving, record_sinking, record_state
from geofem.case.schema import Case
from geofem.design.pile_group import build_shaft
from geofem.design.settled_ground import SettledGround
from geofem.design.shaft_friction import PileFails, in_heaving_ground, in_sinking_ground
from geofem.ground.profile import Ground
from geofem.ground.shaft import toe_capacity


def analyse(case: Case, recorder: Recorder) -> None:
    try:
        if case.pile_foundation is None:
            _analyse_pile(case, recorder)
        else:
            analyse_foundation(case, recorder)
    except PileFails as failure:
        raise AnalysisError("", str(failure)) from None


def _analyse_pile(case: Case, recorder: Recorder) -> None:
    """The state long after the last stage, with the whole shaft slipping."""
    pile, ground = case.pile[0], Ground(case)
    _require_wide_changes(case)
    final = SettledGround(case, case.stage)
    shaft = build_shaft(pile, ground, final.effective_stress, final.floor)
    toe, stage = toe_capacity(pile, ground), case.stage[-1].name if case.stage else "at rest"
    positive, negative = shaft.positive_friction(), shaft.negative_friction()
    recorder.headline("capacity_kN", "Capacity in compression", positive[-1] + toe, "kN")
    recorder.headline("toe_capacity_kN", "Capacity of the toe", toe, "kN")
    recorder.headline("full_negative_friction_kN", "Negative friction on the whole shaft", negative[-1], "kN")
    capped = replace(shaft, limits=shaft.limits._replace(drag_cap=shaft.limits.cap))
    recorder.headline("tension_capacity_kN", "Capacity in tension", capped.negative_friction()[-1], "kN")
    record_friction(recorder, pile, shaft, negative, positive)

    original = _when_driven(case).effective_stress(shaft.depth)
    if _heaves(case, float(np.trapezoid(shaft.stress - original, shaft.depth))):
        heaving = in_heaving_ground(shaft, np.maximum(original, shaft.stress), pile.head_load, toe)
        record_heaving(recorder, heaving, pile)
        drag, stress = heaving.drag, heaving.stress
    else:
        sinking = in_sinking_ground(shaft, pile.head_load, toe)
        record_sinking(recorder, sinking, pile.head_load)
        drag, stress = sinking.drag, shaft.stress_with(sinking.drag)
        if case.stage and (stress < original - 0.01 * original.max()).any():
            recorder.warn(
                "At full slip the pile takes more from the soil than the stages add, so that soil would not "
                'sink. The drag force is an upper bound; analysis = "pile" finds how much of it develops.'
            )
    force = pile.head_load + drag
    record_state(recorder, stage, pile, shaft, force, stress)
    forces = [
        Series("Axial force", force, shaft.depth),
        Series("Negative friction on the whole shaft", pile.head_load + negative, shaft.depth, "dashed"),
    ]
    stresses = [
        Series("With the pile", stress, shaft.depth),
        Series("Without", shaft.stress, shaft.depth, "dashed"),
    ]
    for name, title, label, series in (
        ("axial-force", "Axial force at full slip", "Compression (kN)", forces),
        ("stress", "Stress beside the pile", "Vertical effective stress (kPa)", stresses),
    ):
        recorder.chart(Chart(name, title, label, "Depth (m)", series, y_down=True))


def _when_driven(case: Case) -> SettledGround:
    """The ground after the last drained stage before the pile: later changes may still be moving it."""
    settled = 0
    for number, stage in enumerate(case.stage):
        if case.pile[0].name in stage.activate:
            break
        if stage.response == "drained":
            settled = number + 1
    return SettledGround(case, case.stage[:settled])


def _heaves(case: Case, stress_gain: float) -> bool:
    if profile := case.pile[0].settlement_profile:
        at_head, at_toe = np.interp([case.pile[0].top, case.pile[0].toe], *np.transpose(profile))
        if at_head < at_toe:
            problem = "the hand method finds heave from a fall of stress, not from a given movement"
            raise CaseError(Fault("pile.settlement_profile", problem, 'Use analysis = "pile".'))
    return stress_gain < -1e-6


def _require_wide_changes(case: Case) -> None:
    parts = [(f'pumping["{item.name}"]', item.given("x", "drawdown_profile")) for item in case.pumping]
    for stage in case.stage:
        where = f'stage["{stage.name}"]'
        parts += [(f"{where}.excavate", item.given("x", "region")) for item in stage.excavate]
        parts += [(f"{where}.fill", item.given("x", "region")) for item in stage.fill]
        parts.append((where, ["change"] if stage.change else []))
    problem = "the hand method has level ground whose layers stay as they are"
    if faults := [Fault(f"{where}.{keys[0]}", problem, "Remove it.") for where, keys in parts if keys]:
        raise CaseError(faults)
