"""One row for each output time of a pile, and its headlines: the same on springs and in axisymmetry."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._results import Recorder


def record_history(
    recorder: Recorder,
    when: Mapping[str, Any],
    along: Mapping[str, Floats],
    head_settlement: float,
    capacity: float | None = None,
) -> None:
    """`when` holds the stage, the time and the pile's name, and `along` the other columns of piles.csv."""
    force, beside = along["axial_force_kN"], np.ma.compressed(along["soil_settlement_m"])
    neutral = _neutral_depth(along["depth_m"], force, along["shaft_friction_kPa"])
    drag, soil = 0.0 if neutral is None else force.max() - force[0], beside[0] if len(beside) else None
    recorder.rows(
        "pile_history",
        **when,
        head_load_kN=force[0],
        head_settlement_m=head_settlement,
        soil_settlement_m=soil,
        neutral_depth_m=neutral,
        drag_force_kN=drag,
        max_axial_force_kN=force.max(),
        min_axial_force_kN=force.min(),
        toe_force_kN=force[-1],
        capacity_kN=capacity,
    )
    where = f'stage "{when["stage"]}"'
    tension = max(round(-force.min(), 2), 0.0)
    place = f"{along['depth_m'][force.argmin()]:.3g} m, {where}" if tension else ""
    recorder.largest("max_tension_kN", "Greatest tension", tension, "kN", place)
    recorder.headline("drag_force_kN", "Drag force", drag, "kN", "at the end")
    recorder.headline("head_settlement_m", "Settlement of the head", head_settlement, "m", "at the end")
    if soil is not None:
        recorder.headline("soil_settlement_m", "Settlement of the soil beside it", soil, "m", "at the end")
    if neutral is not None:
        recorder.headline("neutral_depth_m", "Depth of the neutral plane", neutral, "m", where)


def _neutral_depth(depth: Floats, force: Floats, friction: Floats) -> float | None:
    """Where friction turns from dragging to supporting at the greatest force; the toe if it only drags."""
    peak = int(force.argmax())
    if force[peak] - max(force[0], 0.0) <= 1e-3 * max(np.abs(force).max(), 1.0):
        return None
    near = slice(max(peak - 1, 0), peak + 2)
    return float(np.interp(0.0, np.maximum.accumulate(friction[near]), depth[near]))
