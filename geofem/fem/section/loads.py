"""External forces: self-weight, surface loads, free water and loads on structures."""

from collections.abc import Callable

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.actions import Load
from geofem.fem.section.assembly import gather
from geofem.fem.section.layout import Layout
from geofem.fem.section.model import Line, Model
from geofem.fem.section.rest_stress import k0_stress, starts_from_gravity

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


def external_forces(layout: Layout) -> Floats:
    model, case = layout.model, layout.model.case
    forces = _weight(model, layout.soil, layout.filled) + _free_water(layout) + _free_sides(layout)
    for load in layout.active(case.load):
        forces += _surface_load(layout, load)
    for force in layout.active(case.force):
        wall = model.lines[force.wall]
        unknowns, shares = wall.at_depth(force.depth, f'force["{force.name}"]')
        shares = shares * model.radius(wall.point_at(force.depth)[0])
        forces[unknowns] += np.outer(shares, [force.horizontal, -force.vertical, -force.moment])
    for line in layout.lines:
        if line.kind == "pile":
            forces[line.unknowns[0, 1]] -= line.keys.head_load / (2 * np.pi)
            forces[line.unknowns[0, 1]] -= _water_on_head(layout, line) * line.keys.radius**2 / 2
            # Put on the toe, the weight of the displaced soil stays out of the axial force.
            displaced = model.inside_pile(line) & (model.soils[0] >= 0)
            forces[line.unknowns[-1, 1]] += _weight(model, model.soils[0], displaced).sum()
        else:
            # Simpson's weights, which the soil's quadratic edges take without ripples.
            lengths = np.hypot(*np.diff(line.points[::2], axis=0).T)
            nodes = 2 * np.arange(len(lengths))[:, None] + np.arange(3)
            shares = gather(len(line.nodes), nodes, np.outer(lengths, [1 / 6, 2 / 3, 1 / 6]))
            forces[line.unknowns[:, 1]] -= line.keys.weight * shares * model.radius(line.points[:, 0])
    return forces


def _water_on_head(layout: Layout, pile: Line) -> float:
    """The pressure of free water on a pile's head. Soil or a slab above it passes that on by itself."""
    model, faces = layout.model, layout.model.faces
    head = model.inside_pile(pile)[faces.cell] & faces.on_line(1, -pile.keys.top)
    if (head & (faces.across(layout.filled) | layout.covered & ~faces.outer)).any():
        return 0.0
    level = layout.pit_level if (head & faces.across(layout.dug)).any() else model.water_table
    return float(model.water_weight * max(pile.keys.top - level, 0.0))


def _weight(model: Model, soil: Ints, marked: Bools) -> Floats:
    cells = np.flatnonzero(marked)
    unit_weight = np.array([keys.unit_weight for keys in model.case.soils])[soil[cells]]
    return gather(model.size, model.unknowns[cells], model.cells.weight(cells, unit_weight))


def _surface_load(layout: Layout, load: Load) -> Floats:
    model, faces = layout.model, layout.patches[load.name]
    if load.side or load.name in model.mesh.curves:
        return _pressure(layout, faces, lambda points: np.full(points.shape[:-1], load.pressure))
    ends = model.faces.points[faces][:, ::2, 0]
    span = (np.clip(ends, *(load.x or (-np.inf, np.inf))) - ends[:, :1]) / np.diff(ends)
    forces = _pressure(layout, faces, lambda points: np.full(points.shape[:-1], load.pressure), span)
    forces[layout.face_unknowns[faces, :, 0]] = 0.0  # A load on a slope is still vertical.
    return forces


def _free_sides(layout: Layout) -> Floats:
    """A side without supports keeps the total stress that it had at rest."""
    model, faces = layout.model, layout.model.faces
    free = [faces.sides[side] for side in ("left", "right") if getattr(model.case.supports, side) == "free"]
    if not free:
        return np.zeros(model.size)
    layer = model.soils[0][faces.cell]
    chosen = np.flatnonzero(np.any(free, axis=0) & layout.solid & (layer >= 0))
    skeleton = 0.0 if starts_from_gravity(model) else 1.0

    def pressure(points: Floats) -> Floats:
        return model.rest_pressure(points) - skeleton * k0_stress(model, points, layer[chosen])[..., 0]

    return _pressure(layout, chosen, pressure)


def _free_water(layout: Layout) -> Floats:
    model, faces = layout.model, layout.model.faces
    forces = np.zeros(model.size)
    if model.case.water is None:
        return forces
    # Taken from the water's side, so that a wall with water on both faces gets both pressures.
    wetting = (~layout.filled & ~layout.piled)[faces.cell] & (faces.across(layout.filled) | layout.covered)
    in_pit = layout.dug[faces.cell]
    for chosen, level, sign in (
        ((layout.solid | layout.covered) & faces.sides["top"], model.water_table, 1),
        (wetting & ~in_pit, model.water_table, -1),
        (wetting & in_pit, layout.pit_level, -1),
    ):
        if np.isfinite(level):
            forces += sign * _hydrostatic(layout, np.flatnonzero(chosen), level)
    return forces


def _hydrostatic(layout: Layout, faces: Ints, level: float) -> Floats:
    depths = -layout.model.faces.points[faces][:, ::2, 1]
    drop = np.diff(depths)
    wet = (np.maximum(depths, level) - depths[:, :1]) / np.where(drop == 0, 1.0, drop)
    span = np.where(np.abs(drop) < 1e-9, [0.0, 1.0], wet)
    weight = layout.model.water_weight
    return _pressure(layout, faces, lambda points: weight * np.maximum(-points[..., 1] - level, 0.0), span)


def _pressure(
    layout: Layout, faces: Ints, pressure: Callable[[Floats], Floats], span: Floats | None = None
) -> Floats:
    """Nodal forces of a pressure into the cells, over the part `span` (0 to 1) of each face."""
    model = layout.model
    start, end = (np.tile([0.0, 1.0], (len(faces), 1)) if span is None else span).T[..., None]
    s = start + (end - start) * (_GAUSS_POINTS + 1) / 2
    shape = np.stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)], axis=-1)
    slope = np.stack([4 * s - 3, 4 - 8 * s, 4 * s - 1], axis=-1)
    points, tangent = shape @ model.faces.points[faces], slope @ model.faces.points[faces]
    inward = tangent[..., ::-1] * [-1, 1]
    weights = pressure(points) * model.radius(points[..., 0]) * _GAUSS_WEIGHTS * (end - start) / 2
    return gather(model.size, layout.face_unknowns[faces], shape.mT @ (inward * weights[..., None]))
