"""The state of a section at one moment, and how it passes from one stage into the next."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.stages import Stage
from geofem.case.structures import Anchor, Strut
from geofem.fem.section.interfaces import Interface
from geofem.fem.section.layout import Layout
from geofem.fem.section.parts import Part, PartState
from geofem.fem.section.plates import Plate
from geofem.fem.section.props import Prop
from geofem.fem.section.soil_zone import SoilState, SoilZone
from geofem.fem.section.soils import Soils
from geofem.fem.section.water import WaterField

Kind = TypeVar("Kind", bound=Part)


@dataclass(frozen=True)
class State:
    """`pressure` is the excess at the unknowns of `water`. `share` is how much of the stage has passed.

    `reactions` are the x and y forces of each support, and `force_scale` the largest load of the stage,
    against which equilibrium is judged. The rest serves the next step: `rate` is the last change of
    displacement and pressure per share, `owed` the water still to be stored, and `outflow` the water that the
    last step lost.
    """

    water: WaterField
    displacement: Floats
    pressure: Floats
    parts: Mapping[Part, Any]
    reactions: Mapping[str, Floats] = field(default_factory=dict)
    force_scale: float = 0.0
    share: float = 0.0
    rate: Floats | None = None
    owed: Floats | float = 0.0
    outflow: Floats | float = 0.0

    @property
    def layout(self) -> Layout:
        return self.water.layout

    def of_kind(self, kind: type[Kind]) -> Iterator[tuple[Kind, Any]]:
        return ((part, state) for part, state in self.parts.items() if isinstance(part, kind))

    def soil_field(self, name: str) -> Floats:
        """One array of `SoilState` over the whole mesh; zero in empty cells."""
        values = np.zeros((*self.layout.model.cells.weights.shape, 4))
        for zone, state in self.of_kind(SoilZone):
            values[zone.cells] = getattr(state, name)
        return values

    def corner_pressure(self) -> Floats:
        return self.pressure[self.water.unknowns]


def enter_stage(before: State, layout: Layout, stage: Stage, soils: Soils) -> State:
    """The state once the stage has dug, filled and built, before anything has moved in answer."""
    model, water = layout.model, WaterField.of(layout, soils.permeability)
    kept = kept_cells(before.layout, layout, stage)
    corners = np.where(kept[:, None], before.corner_pressure(), water.free_water[water.unknowns])
    displacement = np.zeros(model.size)
    if not stage.reset_displacements:
        standing = [line.unknowns for line in before.layout.lines if line.name not in stage.activate]
        for unknowns in (model.unknowns[kept], *standing):
            displacement[unknowns] = before.displacement[unknowns]
    parts: dict[Part, Any] = dict(_zones(before, layout, kept, soils))
    if stage.reset_creep:
        parts = {zone: state.without_creep_history() for zone, state in parts.items()}
    state = State(water, displacement, water.nodal(corners, kept), parts, before.reactions)
    parts |= _plates(before, layout, stage) | _props(before, layout, stage) | _interfaces(before, state, kept)
    return state


def kept_cells(before: Layout, layout: Layout, stage: Stage) -> Bools:
    """Cells whose soil stays in place, though it may take another material."""
    model = layout.model
    names = [soil.name for soil in model.case.soils]
    same = before.soil == layout.soil
    for change in stage.change:
        same |= (model.mesh.layer == names.index(change.layer)) & (
            layout.soil == names.index(change.material)
        )
    return same & before.filled & layout.filled


def _zones(before: State, layout: Layout, kept: Bools, soils: Soils) -> Iterator[tuple[SoilZone, SoilState]]:
    earlier = {zone.soil.name: (zone, state) for zone, state in before.of_kind(SoilZone)}
    unchanged = (kept & (before.layout.soil == layout.soil))[:, None, None]
    initial = np.where(
        unchanged, before.soil_field("initial"), before.soil_field("stress") * kept[:, None, None]
    )
    for index, cells in layout.zones():
        old_zone, old_state = earlier.get(layout.model.case.soils[index].name, (None, None))
        if old_zone and old_state and np.array_equal(old_zone.cells, cells):
            yield old_zone, old_state
            continue
        zone = soils.zone(index, cells, initial[cells])
        state = zone.fresh(initial[cells])
        yield zone, _carried(state, cells, old_state, old_zone.cells) if old_zone else state


def _carried(fresh: Any, elements: Ints, old: Any, old_elements: Ints) -> Any:
    """`fresh`, with the history of the elements that were there before."""
    _, here, there = np.intersect1d(elements, old_elements, return_indices=True)
    arrays = {item.name: np.array(getattr(fresh, item.name)) for item in fields(fresh)}
    for name, array in arrays.items():
        axis = int(name == "delayed")
        array.swapaxes(0, axis)[here] = getattr(old, name).swapaxes(0, axis)[there]
    return replace(fresh, **arrays)


def _plates(before: State, layout: Layout, stage: Stage) -> dict[Part, PartState]:
    lines = {line.name: line for line in layout.lines}
    plates = [Plate(layout.model, line) for name, line in lines.items() if name in stage.activate]
    standing = lines.keys() - set(stage.activate)
    parts: dict[Part, PartState] = {
        plate: state for plate, state in before.of_kind(Plate) if plate.line.name in standing
    }
    return parts | {plate: plate.unstressed() for plate in plates}


def _props(before: State, layout: Layout, stage: Stage) -> dict[Part, PartState]:
    earlier = {prop.keys.name: state for prop, state in before.of_kind(Prop)}
    parts: dict[Part, PartState] = {}
    declared: tuple[Strut | Anchor, ...] = (*layout.model.case.strut, *layout.model.case.anchor)
    for keys in layout.active(declared):
        new = keys.name in stage.activate
        prop = Prop(layout, keys, jacked=new and keys.preload > 0)
        parts[prop] = prop.preloaded() if new else earlier[keys.name]
    return parts


def _interfaces(before: State, entered: State, kept: Bools) -> dict[Part, PartState]:
    layout, model = entered.layout, entered.layout.model
    slipping = [line for line in layout.lines if line.slips and (line.faces & layout.solid).any()]
    if not slipping:
        return {}
    shear_modulus = np.zeros(len(kept))
    for zone, state in entered.of_kind(SoilZone):
        shear_modulus[zone.cells] = zone.youngs_modulus(state).mean(axis=1) / (2 + 2 * zone.law.nu)
    at_nodes = model.cells.recovery(model.cells.element.doflocs.T) @ entered.soil_field("stress")
    earlier = {part.line.name: (part, state) for part, state in before.of_kind(Interface)}
    parts: dict[Part, PartState] = {}
    for line in slipping:
        part = Interface(layout, line, shear_modulus)
        parts[part] = part.in_contact(at_nodes[part.cells[:, None], model.faces.local[part.faces]])
        if line.name in earlier:
            old_part, old_state = earlier[line.name]
            touching = np.where(kept[old_part.cells], old_part.faces, -1)
            parts[part] = _carried(parts[part], part.faces, old_state, touching)
    return parts
