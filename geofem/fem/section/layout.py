"""What stands in each stage. All stages are laid out, and so checked, before any is solved."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from geofem._arrays import Bools, Ints
from geofem._errors import CaseError, Fault
from geofem.case.actions import Patch
from geofem.case.stages import Stage
from geofem.fem.section.model import Line, Model
from geofem.fem.section.topology import TOLERANCE, within


@dataclass(frozen=True)
class Layout:
    """`soil` indexes `case.soils` per cell, -1 where empty. `patches` holds the faces of loads and movements.

    `dug` cells once held soil, and `piled` cells lie inside a pile. `pit_level` is the depth of free water.
    """

    model: Model
    soil: Ints
    dug: Bools
    piled: Bools
    pit_level: float
    names: frozenset[str] = frozenset()
    patches: dict[str, Ints] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @cached_property
    def filled(self) -> Bools:
        return self.soil >= 0

    @cached_property
    def lines(self) -> list[Line]:
        return [line for line in self.model.lines.values() if line.name in self.names]

    @cached_property
    def covered(self) -> Bools:
        """Faces along an active wall, slab or pile shaft."""
        return np.any([np.zeros_like(self.model.faces.outer), *(line.faces for line in self.lines)], axis=0)

    @cached_property
    def solid(self) -> Bools:
        """Faces of cells that hold soil."""
        return self.filled[self.model.faces.cell]

    @cached_property
    def surface(self) -> Bools:
        """Faces of soil with nothing beyond them, on the ground or in a pit."""
        faces = self.model.faces
        return self.solid & (faces.sides["top"] | faces.across(~self.filled & ~self.piled))

    @cached_property
    def face_unknowns(self) -> Ints:
        """(face, 3, 2): what a pressure on each face pushes: a structure if there is one, else the soil."""
        unknowns = self.model.soil_unknowns(np.arange(len(self.solid)))
        for line in self.lines:
            unknowns[line.faces] = line.unknowns[line.position(self.model.faces.nodes[line.faces]), :2]
        return unknowns

    def pile_end(self, line: Line, *, toe: bool) -> Bools:
        """Faces of the soil under a pile's toe, or over its head. A wall or slab has none."""
        faces = self.model.faces
        if line.kind != "pile":
            return np.zeros_like(self.solid)
        facing = faces.normal[:, 1] * (1 if toe else -1) > 0.5
        return self.solid & facing & faces.across(self.model.inside_pile(line))

    def zones(self) -> list[tuple[int, Ints]]:
        """Each soil that is present, with its cells."""
        return [
            (int(index), np.flatnonzero(self.soil == index)) for index in np.unique(self.soil[self.filled])
        ]

    def active(self, items: tuple[Any, ...]) -> list[Any]:
        return [item for item in items if item.name in self.names]


def lay_out(model: Model) -> list[Layout]:
    """The state at rest, then each stage. Raises `CaseError` for what acts on nothing."""
    first, *soils = model.soils
    nothing = np.zeros(len(first), bool)
    layouts = [Layout(model, first, nothing, nothing, model.water_table if model.water_table < 0 else np.inf)]
    faults: list[Fault] = []
    for stage, soil in zip(model.case.stage, soils, strict=True):
        layout = _next_layout(layouts[-1], stage, soil)
        faults += _place_patches(layout, stage)
        layouts.append(_drop_dug_patches(layout, stage))
    if faults:
        raise CaseError(faults)
    return layouts


def _next_layout(before: Layout, stage: Stage, soil: Ints) -> Layout:
    model = before.model
    names = before.names - set(stage.deactivate) | set(stage.activate)
    piled = np.zeros_like(before.piled)
    for line in model.lines.values():
        if line.kind == "pile" and line.name in names:
            piled |= model.inside_pile(line)
    soil = np.where(piled, -1, soil)
    dug = (before.dug | before.filled) & (soil < 0) & ~piled
    level = before.pit_level if stage.water_level is None else stage.water_level
    kept = {name: faces for name, faces in before.patches.items() if name not in stage.deactivate}
    return Layout(model, soil, dug, piled, level, names, kept)


def _place_patches(layout: Layout, stage: Stage) -> Iterator[Fault]:
    case = layout.model.case
    for kind, patches in (("load", case.load), ("displacement", case.displacement)):
        for patch in patches:
            if patch.name in stage.activate:
                faces = layout.patches[patch.name] = np.flatnonzero(_patch_faces(layout, patch))
                if _falls_short(layout, patch, faces):
                    problem = f'in stage "{stage.name}" there is no soil or slab under all of it'
                    fix = "Check x and depth; without depth it acts on the ground as it then stands."
                    yield Fault(f'{kind}["{patch.name}"]', problem, fix)


def _patch_faces(layout: Layout, patch: Patch) -> Bools:
    faces = layout.model.faces
    if patch.side:
        return faces.sides[patch.side] & layout.solid & within(faces.depth, patch.depths)
    if patch.name in layout.model.mesh.curves:
        buried = layout.solid & faces.across(layout.filled) & (faces.normal[:, 1] > 0)
        return faces.on_curve(patch.name) & (buried | layout.solid & ~faces.across(layout.filled))
    low, high = patch.x or (-np.inf, np.inf)
    x = faces.points[..., 0]
    under = (faces.normal[:, 1] > TOLERANCE) & (x.max(axis=1) > low + TOLERANCE)
    under &= x.min(axis=1) < high - TOLERANCE
    if patch.depth is None:
        for slab in (line.keys for line in layout.lines if line.kind == "slab"):
            under &= ~(within(faces.x, slab.x) & (faces.depth > slab.depth + TOLERANCE))
        return under & (layout.surface | layout.covered & ~faces.across(layout.filled))
    return under & faces.on_line(1, -patch.depth) & (layout.solid | layout.covered)


def _falls_short(layout: Layout, patch: Patch, faces: Ints) -> bool:
    if patch.x is None or patch.name in layout.model.mesh.curves:
        return len(faces) == 0
    x = np.clip(layout.model.faces.points[faces, :, 0], *patch.x)
    heads = sum(line.points[0, 0] for line in layout.lines if line.kind == "pile")
    return bool(np.ptp(x, axis=1).sum() + heads < np.ptp(patch.x) - 10 * TOLERANCE)


def _drop_dug_patches(layout: Layout, stage: Stage) -> Layout:
    standing = layout.solid | layout.covered
    cut = [name for name, faces in layout.patches.items() if not standing[faces].all()]
    return replace(
        layout,
        patches={name: faces[standing[faces]] for name, faces in layout.patches.items()},
        warnings=tuple(
            f'Stage "{stage.name}" removes ground under "{name}": that part of it no longer acts.'
            for name in cut
        ),
    )
