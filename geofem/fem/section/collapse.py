"""Why a stage found no equilibrium, as far as its last state shows."""

import numpy as np

from geofem.fem.section.plates import Plate
from geofem.fem.section.props import Prop
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.state import State

SINGULAR = (
    "part of the model is free to move, or undrained soil is sealed in on all sides. Check [supports], and "
    "that every wall, slab and body of soil is held. A structure far stiffer than rigid has the same effect: "
    "keep EI below 1e11 kN m2/m."
)


def likely_cause(state: State) -> str:
    """Sentences on where the model was giving way."""
    layout, model = state.layout, state.layout.model
    motion = state.displacement if state.rate is None else state.rate[: model.size]
    speed = np.hypot(*motion[model.unknowns].reshape(len(layout.soil), -1, 2).T).T * layout.filled[:, None]
    causes = []
    for plate, forces in state.of_kind(Plate):
        line = plate.line
        vertical = motion[line.unknowns[0, 1]]
        if line.kind == "pile" and abs(vertical) >= 0.5 * speed.max():
            pushed = vertical < 0 or (vertical == 0 and line.keys.head_load > 0)
            causes.append(f'Pile "{line.name}" {"plunges" if pushed else "pulls out"}.')
        if plate.has_hinge(forces):
            causes.append(f'{line.kind.capitalize()} "{line.name}" has reached its plastic moment.')
    for prop, forces in state.of_kind(Prop):
        if not forces.stress.any():
            causes.append(f'{prop.kind.capitalize()} "{prop.keys.name}" is slack.')
    work = {
        zone.soil.name: float(np.sum(np.linalg.norm(zone.strain(motion), axis=-1) * zone.weights * yielded))
        for zone, held in state.of_kind(SoilZone)
        if (
            yielded := zone.law.overstress(held.stress.reshape(-1, 4)).reshape(zone.weights.shape) > -1e-3
        ).any()
    }
    if speed.any() and work:
        cell, node = np.unravel_index(speed.argmax(), speed.shape)
        x, y = model.cells.nodes[cell, node]
        ux, uy = motion[model.unknowns[cell]].reshape(-1, 2)[node]
        way = "sideways" if abs(ux) > abs(uy) else "up" if uy > 0 else "down"
        where = f"moves most at x = {x:.3g} m, depth {0.0 - y:.3g} m, {way}"
        causes.insert(0, f'The soil shears mainly in "{max(work, key=work.__getitem__)}", and {where}.')
    elif not speed.any():
        causes.append("Soil with no cohesion may have been left unsupported, or be lifted by its water.")
    return " ".join(causes) or "An interface slips or opens along its whole length."
