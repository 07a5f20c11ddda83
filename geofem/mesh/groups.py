"""Match the physical groups of a Gmsh mesh to the layers, walls, loads and boundaries of a case."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault, closest
from geofem.case.schema import Case
from geofem.mesh.mesh import Mesh
from geofem.mesh.msh import KEY
from geofem.mesh.staging import cell_soils, missing_group

_SIDES = ("top", "bottom", "left", "right")


def with_layers(case: Case, mesh: Mesh) -> Mesh:
    """The mesh with each cell's layer. Raises `CaseError` for every name that the two do not share."""
    named = {wall.name for wall in case.wall} | {patch.name for patch in (*case.load, *case.displacement)}
    curves = {
        name.casefold() if name.casefold() in _SIDES and name not in named else name: nodes
        for name, nodes in mesh.curves.items()
    }
    mesh = replace(mesh, layer=mesh.layer.copy(), curves=curves)
    faults = [*_assign_layers(case, mesh), *_curve_faults(case, mesh, named), *_extent_faults(case, mesh)]
    if faults:
        raise CaseError(faults)
    empty = np.max(cell_soils(case, mesh), axis=0) < 0
    if empty.any():
        cell = int(empty.argmax())
        groups = " and ".join(f'"{name}"' for name, marked in mesh.regions.items() if marked[cell])
        problem = f"the cell at {mesh.place(cell)}, in {groups or 'no physical surface'}, never holds soil"
        raise CaseError(Fault(KEY, problem, "Name its surface after a [[layer]], or fill it in a stage."))
    notes = [
        f'Physical curve "{name}" is not used: no wall, load or boundary has that name.'
        for name in curves
        if name not in {*named, *_SIDES}
    ]
    return replace(mesh, warnings=(*notes, *_holes(mesh), *_cut_cells(case, mesh)))


def _assign_layers(case: Case, mesh: Mesh) -> Iterator[Fault]:
    for index, layer in enumerate(case.layer):
        key = f'layer["{layer.name}"]'
        if layer.name not in mesh.regions:
            yield missing_group(key, "surface", layer.name, mesh.regions)
            continue
        taken = mesh.regions[layer.name] & (mesh.layer >= 0)
        if taken.any():
            cell = int(taken.argmax())
            problem = f'the cell at {mesh.place(cell)} is also in "{case.layer[mesh.layer[cell]].name}"'
            yield Fault(key, problem, "Put each surface in one layer only.")
        mesh.layer[mesh.regions[layer.name]] = index


def _curve_faults(case: Case, mesh: Mesh, named: set[str]) -> Iterator[Fault]:
    for wall in case.wall:
        if wall.name not in mesh.curves and (wall.x is None or wall.toe is None):
            yield missing_group(f'wall["{wall.name}"]', "curve", wall.name, mesh.curves)
    # These fall back on positions if their curve is missing, so a misspelling would pass unseen.
    unplaced = [patch.name for patch in (*case.load, *case.displacement) if not (patch.x or patch.side)]
    wanted = [name for name in (*_SIDES, *unplaced) if name not in mesh.curves]
    for name, nodes in mesh.curves.items():
        if name not in {*named, *_SIDES}:
            if meant := _misspelling(name, wanted):
                yield Fault(KEY, f'physical curve "{name}" names nothing', f'Did you mean "{meant}"?')
        elif len(nodes) == 0:
            fix = "Make it a boundary between surfaces, or embed it: Curve{...} In Surface{...};"
            yield Fault(KEY, f'physical curve "{name}" does not follow the edges of cells', fix)


def _misspelling(name: str, choices: Iterable[str]) -> str | None:
    meant = closest(name, choices)
    return meant if meant and get_close_matches(name.casefold(), [meant.casefold()], cutoff=0.75) else None


def _extent_faults(case: Case, mesh: Mesh) -> Iterator[Fault]:
    left, right = mesh.points[:, 0].min(), mesh.points[:, 0].max()
    if case.domain and not np.allclose(case.domain.x, (left, right), rtol=0, atol=1e-6 * (right - left)):
        fix = "Leave [domain] out, and check that the mesh is in metres."
        yield Fault("domain.x", f"the mesh runs from {left:g} to {right:g} m", fix)
    if case.analysis == "axisymmetric" and left < -1e-9 * right:
        yield Fault(
            KEY, f"it reaches x = {left:g} m, and a radius cannot be negative", "Put the axis at x = 0."
        )


def _holes(mesh: Mesh) -> Iterator[str]:
    """By Euler's formula, corners - edges + cells = 1 for one piece without holes."""
    corners, edges = (len(np.unique(mesh.cells[:, nodes])) for nodes in mesh.edge_nodes.T[:2])
    if corners - edges + len(mesh.cells) != 1:
        yield (
            "The mesh has a hole or is in several pieces. Gmsh saves only the surfaces that are in a "
            "Physical Surface: check that none is left out."
        )


def _cut_cells(case: Case, mesh: Mesh) -> Iterator[str]:
    """Warnings for levels and sides that pass through cells, which are taken whole by their centres."""
    x, depth = mesh.points[mesh.cells, 0], -mesh.points[mesh.cells, 1]
    table = case.water.table if case.water else None
    limits: list[tuple[str, Floats, tuple[float, ...]]]
    limits = [("The water table", depth, () if table is None else (table,))]
    for pumping in case.pumping:
        what = f'The outline of pumping "{pumping.name}"'
        limits += [(what, x, pumping.x or ()), (what, depth, pumping.depths or ())]
    margin = 1e-5 * np.ptp(depth)
    for what, nodes, places in limits:
        cut = (nodes.min(axis=1)[:, None] + margin < places) & (nodes.max(axis=1)[:, None] - margin > places)
        if cut.any():
            yield (
                f"{what} passes through {cut.any(axis=1).sum()} cells, and each is taken as wholly on the "
                "side of its centre. Draw a line there in Gmsh."
            )
