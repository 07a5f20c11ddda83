"""Which displacements are held, and which move as one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.stages import Stage
from geofem.fem.section.layout import Layout
from geofem.fem.section.model import Line
from geofem.fem.section.topology import groups

Tie = tuple[Ints, Ints]


@dataclass(frozen=True)
class Restraints:
    """Unknowns of one `group` move together. `held` ones move by `movement` in the stage."""

    group: Ints
    held: Bools
    movement: Floats
    supports: dict[str, Ints]

    @classmethod
    def of(cls, layout: Layout, stage: Stage | None) -> "Restraints":
        model = layout.model
        pairs = [np.broadcast_arrays(*tie) for tie in _ties(layout)]
        group = groups(model.size, *(np.concatenate([pair[i].ravel() for pair in pairs]) for i in (0, 1)))
        held, movement = np.zeros(group.max() + 1, bool), np.zeros(group.max() + 1)
        supports = dict(_supports(layout))
        for unknowns in (*supports.values(), *_held_structures(layout)):
            held[group[unknowns]] = True
        for item in layout.active(model.case.displacement):
            unknowns = layout.face_unknowns[layout.patches[item.name]]
            values = {0: item.ux, 1: None if item.settlement is None else -item.settlement}
            moved = {axis: value for axis, value in values.items() if value is not None}
            # Listed first, so that it takes the reaction where it overrides a support.
            supports = {item.name: unknowns[..., list(moved)]} | supports
            for axis, value in moved.items():
                held[group[unknowns[..., axis]]] = True
                if stage and item.name in stage.activate:
                    movement[np.unique(group[unknowns[..., axis]])] += value
        in_use = np.zeros_like(held)
        for unknowns in (model.unknowns[layout.filled], *(line.unknowns for line in layout.lines)):
            in_use[group[unknowns]] = True
        return cls(group, (held | ~in_use)[group], movement[group], supports)


def _supports(layout: Layout) -> Iterator[tuple[str, Ints]]:
    model = layout.model
    for side, normal in (("bottom", 1), ("left", 0), ("right", 0)):
        kind = getattr(model.case.supports, side)
        if kind == "free":
            continue
        axes = [0, 1] if kind == "fixed" else [normal]
        faces = model.faces.sides[side]
        held = [layout.face_unknowns[faces][..., axes].ravel()]
        for line in layout.lines:
            unknowns = line.unknowns[np.isin(line.nodes, model.faces.nodes[faces])]
            # A side is a plane of symmetry, across which a slab continues.
            held.append(unknowns[:, axes + [2] * (line.kind == "slab" and side != "bottom")].ravel())
        yield side, np.concatenate(held)


def _held_structures(layout: Layout) -> Iterator[Ints]:
    return (line.unknowns[:, ::2] for line in layout.lines if line.kind == "pile")


def _ties(layout: Layout) -> Iterator[Tie]:
    model, faces = layout.model, layout.model.faces
    slipping = np.any(
        [np.zeros_like(faces.outer), *(line.faces for line in layout.lines if line.slips)], axis=0
    )
    # Nodes were split along every interface; they move together until its structure is there.
    idle = [line.faces for line in model.lines.values() if line.slips]
    healed = np.any([np.zeros_like(slipping), *idle], axis=0) & ~slipping & ~faces.outer
    yield model.soil_unknowns(healed), model.soil_unknowns(faces.twin[healed])[:, ::-1]
    for line in layout.lines:
        if not line.slips:
            on_line = line.unknowns[line.position(faces.nodes[line.faces]), :2]
            yield model.soil_unknowns(line.faces), on_line
        if line.kind == "pile":
            yield from _pile_ends(layout, line)
    for first, second in combinations(layout.lines, 2):
        _, here, there = np.intersect1d(first.nodes, second.nodes, return_indices=True)
        pinned = any(line.kind == "slab" and line.keys.joint == "pinned" for line in (first, second))
        joined = slice(2 if pinned and first.kind != second.kind else 3)
        yield first.unknowns[here, joined], second.unknowns[there, joined]
    for load in layout.active(model.case.load):
        if load.rigid:
            plate = layout.face_unknowns[layout.patches[load.name], :, 0 if load.side else 1].ravel()
            yield plate, plate[:1]


def _pile_ends(layout: Layout, pile: Line) -> Iterator[Tie]:
    """The pile's toe and head are rigid discs. The toe of a pile that slips has an interface instead."""
    if not pile.slips:
        yield layout.model.soil_unknowns(layout.pile_end(pile, toe=True)), pile.unknowns[-1, :2]
    yield layout.model.soil_unknowns(layout.pile_end(pile, toe=False)), pile.unknowns[0, :2]
