"""The tables and headlines that Zeevaert's analyses of a pile and of a foundation share."""

import math

import numpy as np

from geofem._arrays import Floats
from geofem._results import Recorder
from geofem.case.pile_keys import Pile
from geofem.design.shaft_friction import Heaving, Shaft, Sinking


def record_friction(recorder: Recorder, pile: Pile, shaft: Shaft, negative: Floats, positive: Floats) -> None:
    """The two recurrences, each over the whole shaft."""
    recorder.rows(
        "friction",
        depth_m=shaft.depth,
        tributary_area_m2=shaft.area if pile.spacing else None,
        stress_without_pile_kPa=shaft.stress,
        negative_friction_kN=negative,
        positive_friction_kN=positive,
    )
    if pile.grid and shaft.area[-1] > pile.soil_area:
        recorder.warn(
            f"The equivalent area reaches {shaft.area[-1]:.3g} m2, more than the {pile.soil_area:.3g} m2 of "
            "a bay, so the stress that the piles pass to the soil is less than their load over the plan."
        )


def record_state(
    recorder: Recorder, stage: str, pile: Pile, shaft: Shaft, force: Floats, stress: Floats
) -> None:
    recorder.rows(
        "piles",
        stage=stage,
        pile=pile.name,
        depth_m=shaft.depth,
        axial_force_kN=force,
        shaft_friction_kPa=-np.gradient(force, shaft.depth) / (math.pi * pile.diameter) + 0.0,
        effective_stress_kPa=stress,
    )


def record_sinking(recorder: Recorder, state: Sinking, head_load: float) -> None:
    where = f"at {state.neutral_depth:.3g} m"
    recorder.headline("neutral_depth_m", "Depth of the neutral point", state.neutral_depth, "m")
    recorder.headline("drag_force_kN", "Drag force", state.downdrag, "kN", where)
    recorder.headline("max_axial_force_kN", "Greatest compression", head_load + state.downdrag, "kN", where)


def record_heaving(recorder: Recorder, state: Heaving, pile: Pile) -> None:
    recorder.headline("max_tension_kN", "Greatest tension in the pile", max(state.tension, 0.0), "kN")
    if state.tension <= 0:
        return
    recorder.headline("holding_depth_m", "The pile holds the soil down to (z1)", state.upper, "m")
    recorder.headline("anchor_depth_m", "It is anchored below (z2)", state.lower, "m")
    if state.lower <= state.upper and pile.spacing:
        recorder.warn(
            "The piles are too short to restore the original stress: the lifting and anchoring zones meet. "
            "Zeevaert does not treat this; the tension is that of full slip in both."
        )
