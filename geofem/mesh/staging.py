"""Which soil each cell holds as the stages dig, fill and change the ground."""

from collections.abc import Collection

import numpy as np

from geofem._arrays import Bools, Ints
from geofem._errors import CaseError, Fault, closest
from geofem.case.schema import Case
from geofem.case.stages import Fill
from geofem.mesh.earthworks import Earthwork, earthworks
from geofem.mesh.mesh import Mesh


def cell_soils(case: Case, mesh: Mesh) -> list[Ints]:
    """At the start and after each stage, each cell's index into `case.soils`; -1 where it is empty.

    A stage digs, then fills, then changes materials. Raises `CaseError` for any of them that does nothing.
    """
    names = [soil.name for soil in case.soils]
    x, y = mesh.points.T
    ground = (-y.max(), -y.min()) if case.mesh.file else (0.0, 0.0)
    works = list(earthworks(case, (x.min(), x.max()), ground))
    soil, native = mesh.layer.copy(), mesh.layer >= 0
    history, faults = [soil.copy()], []
    for number, stage in enumerate(case.stage):
        for work in (work for work in works if work.stage == number):
            try:
                cells = _cells_of(work, soil, mesh, exact=case.mesh.file is not None)
            except CaseError as error:
                faults += error.faults
                continue
            soil[cells] = names.index(work.keys.material) if isinstance(work.keys, Fill) else -1
            native &= ~cells
            if isinstance(work.keys, Fill) and (soil == history[-1])[cells].any():
                # The lists could not show it, and the fill would keep the stress of the soil it replaces.
                problem = f'it puts "{work.keys.material}" back where this stage digs it out'
                faults.append(Fault(work.key, problem, "Give the fill a stage of its own."))
        for change in stage.change:
            cells = native & (mesh.layer == names.index(change.layer))
            if change.x:
                cells &= (mesh.centres[:, 0] > change.x[0]) & (mesh.centres[:, 0] < change.x[1])
            if not cells.any():
                problem = f'none of layer "{change.layer}" is there to change'
                faults.append(
                    Fault(f'stage["{stage.name}"].change', problem, "Check x and the earlier digs.")
                )
            soil[cells] = names.index(change.material)
        history.append(soil.copy())
    if faults:
        raise CaseError(faults, case.source)
    return history


def missing_group(key: str, kind: str, name: str, names: Collection[str]) -> Fault:
    """The fault for a name that is not among a mesh's physical groups, with the names that are."""
    fix = f"Give [mesh] file, with a Physical {kind.title()} of that name."
    if names:
        meant = closest(name, names)
        listed = ", ".join(f'"{other}"' for other in list(names)[:100])
        fix = (f'Did you mean "{meant}"? ' if meant else "") + f"The mesh has {listed}."
    return Fault(key, f'there is no physical {kind} named "{name}"', fix)


def _cells_of(work: Earthwork, soil: Ints, mesh: Mesh, exact: bool) -> Bools:
    """The cells that a dig empties or a fill occupies. With `exact`, its outline must not cut a cell."""
    filling = isinstance(work.keys, Fill)
    available = (soil < 0) == filling
    if work.shape is None:
        name = work.keys.region or ""
        if name not in mesh.regions:
            raise CaseError(missing_group(f"{work.key}.region", "surface", name, mesh.regions))
        cells = available & mesh.regions[name]
    else:
        cells = available & work.shape.holds(mesh.centres[:, 0], -mesh.centres[:, 1])
        if exact:
            x, y = mesh.points[mesh.cells].transpose(2, 0, 1)
            margin = 1e-5 * np.ptp(mesh.points[:, 1])
            cut = available & work.shape.holds(x, -y, margin).any(axis=1)
            cut &= ~work.shape.holds(x, -y, -margin).all(axis=1)
            if cut.any():
                problem = f"its outline cuts through the cell at {mesh.place(int(cut.argmax()))}"
                raise CaseError(
                    Fault(work.key, problem, "Draw it in Gmsh as a surface, and give its region.")
                )
    if cells.any():
        return cells
    if filling:
        fix = "Check x and top, which is negative above the original surface."
        raise CaseError(
            Fault(work.key, "there is no empty space to fill there", "" if work.keys.region else fix)
        )
    fix = "Check x and depth, which counts from the original surface."
    raise CaseError(Fault(work.key, "there is no soil left to dig there", "" if work.keys.region else fix))
