"""Forces and movements along walls, slabs and piles, as the columns of their tables."""

from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._results import Recorder
from geofem.analyses.pile_history import record_history
from geofem.fem.section.assembly import gather
from geofem.fem.section.interfaces import Interface
from geofem.fem.section.model import Line
from geofem.fem.section.parts import PartState
from geofem.fem.section.plates import AXIAL, Plate, smoothed
from geofem.fem.section.state import State


def member_columns(plate: Plate, forces: PartState, state: State) -> dict[str, Floats]:
    line = plate.line
    (x, y), (ux, uy, rotation) = line.points.T, state.displacement[line.unknowns].T
    if line.kind == "pile":
        return {"depth_m": 0.0 - y, **_pile_columns(plate, forces, state)}
    section = {
        "moment_kNm_per_m": plate.moment(forces) + 0.0,
        "shear_kN_per_m": plate.shear(forces) + 0.0,
        "axial_kN_per_m": plate.compression(forces) + 0.0,
    }
    if line.kind == "slab":
        return {"x_m": x, "settlement_m": 0.0 - uy, **section, "ux_m": ux, "depth_m": 0.0 - y}
    return {
        "depth_m": 0.0 - y,
        "ux_m": ux,
        **section,
        "settlement_m": 0.0 - uy,
        "rotation_rad": 0.0 - rotation,
        "x_m": x,
    }


def record_pile(
    recorder: Recorder, when: dict[str, Any], line: Line, columns: dict[str, Floats], state: State
) -> None:
    """The pile's history, and a warning where only the want of a strength keeps it from plunging."""
    record_history(recorder, when | {"pile": line.name}, columns, columns["settlement_m"][0])
    layout, case = state.layout, state.layout.model.case
    under = layout.soil[layout.model.faces.cell[layout.pile_end(line, toe=True)]]
    if not len(under) or case.soils[under[0]].governing_strength:
        return
    for contact, tractions in state.of_kind(Interface):
        if contact.line is line and columns["axial_force_kN"][0] > 0 and contact.carried(tractions) > 0.98:
            recorder.warn(
                f'The whole shaft of pile "{line.name}" slips, and it would plunge but for its toe. '
                f'"{case.soils[under[0]].name}" has no strength, so the toe bears any load: give it one.'
            )


def _pile_columns(pile: Plate, forces: PartState, state: State) -> dict[str, Floats]:
    line, layout, model = pile.line, state.layout, state.layout.model
    perimeter, lengths = np.pi * line.keys.diameter, 2 * pile.lengths[::2, None]
    compression = -perimeter * forces.stress[:, 0, AXIAL]
    friction = np.outer(compression[::2] - compression[1::2], np.ones(3)) / (2 / 3 * lengths * perimeter)
    for contact, tractions in state.of_kind(Interface):
        if contact.line is line:
            upward = contact.upward_friction(tractions)
            touched = contact.positions[contact.beside]
            edge = touched[:, 1:2] // 2
            friction[:] = 0.0
            friction[edge, touched - 2 * edge] = upward
    nodes, count = 2 * np.arange(len(lengths))[:, None] + np.arange(3), len(line.nodes)
    shares = np.broadcast_to(lengths, nodes.shape)

    beside = np.flatnonzero(line.faces & layout.solid)
    positions = line.position(model.faces.nodes[beside])
    soil = np.ma.masked_all(count)
    soil[positions] = 0.0 - state.displacement[model.soil_unknowns(beside)[..., 1]]
    return {
        "axial_force_kN": smoothed(compression, friction[:, ::2] * lengths * perimeter / 6),
        "shaft_friction_kPa": gather(count, nodes, friction * shares) / gather(count, nodes, shares),
        "settlement_m": 0.0 - state.displacement[line.unknowns[:, 1]],
        "soil_settlement_m": soil,
    }
