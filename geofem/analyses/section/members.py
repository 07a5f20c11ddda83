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

_PLUNGE = 0.1  # Slip over diameter that load tests take for failure.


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
    """The pile's history, and a warning if it has plunged although its toe still finds equilibrium."""
    record_history(recorder, when | {"pile": line.name}, columns, columns["settlement_m"][0])
    slip = np.ma.compressed(columns["settlement_m"] - columns["soil_settlement_m"])
    if columns["axial_force_kN"][0] > 0 and len(slip) and slip[0] > _PLUNGE * line.keys.diameter:
        layout = state.layout
        under = np.unique(layout.soil[layout.model.faces.cell[layout.pile_end(line, toe=True)]])
        elastic = any(not layout.model.case.soils[index].governing_strength for index in under)
        recorder.warn(
            f'Pile "{line.name}" plunges: its head slips past the soil by over a tenth of its diameter.'
            + " The soil under its toe has no strength, so it bears any load: give it one." * elastic
        )


def _pile_columns(pile: Plate, forces: PartState, state: State) -> dict[str, Floats]:
    line, layout, model = pile.line, state.layout, state.layout.model
    perimeter, lengths = np.pi * line.keys.diameter, 2 * pile.lengths[::2, None]
    compression = -perimeter * forces.stress[:, 0, AXIAL]
    nodes, count = 2 * np.arange(len(lengths))[:, None] + np.arange(3), len(line.nodes)
    areas = perimeter * lengths * np.array([1, 4, 1]) / 6
    friction, touching = np.zeros(nodes.shape), np.zeros(nodes.shape, bool)
    for contact, tractions in state.of_kind(Interface):
        if contact.line is line:
            touched = contact.positions[contact.beside]
            edge = touched[:, 1:2] // 2
            friction[edge, touched - 2 * edge], touching[edge] = contact.upward_friction(tractions), True
    # A bonded shaft, or one that a dig is still letting go of, shows its friction in the fall of the force.
    left_over = np.pad(-np.diff(compression), 1) - gather(count, nodes, friction * areas)
    inferred = left_over / np.maximum(gather(count, nodes, areas * ~touching), 1e-30)
    inferred[[0, -1]] = 2 * inferred[1] - inferred[2], inferred[-2]
    friction = np.where(touching, friction, inferred[nodes])

    beside = np.flatnonzero(line.faces & layout.solid)
    positions = line.position(model.faces.nodes[beside])
    soil = np.ma.masked_all(count)
    soil[positions] = 0.0 - state.displacement[model.soil_unknowns(beside)[..., 1]]
    return {
        "axial_force_kN": smoothed(compression, (friction * areas)[:, ::2]),
        "shaft_friction_kPa": gather(count, nodes, friction * areas) / gather(count, nodes, areas),
        "settlement_m": 0.0 - state.displacement[line.unknowns[:, 1]],
        "soil_settlement_m": soil,
    }
