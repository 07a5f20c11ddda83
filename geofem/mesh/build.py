"""The mesh of a case."""

from dataclasses import replace

import numpy as np

from geofem._errors import CaseError, Fault
from geofem.case.schema import Case
from geofem.mesh.cells import with_middles, without_unused
from geofem.mesh.gmsh import gmsh_mesh
from geofem.mesh.grading import Grading, layer_levels
from geofem.mesh.grid import rectangles, sloped_grid
from geofem.mesh.mesh import Mesh, check_size
from geofem.mesh.staging import cell_soils


def build_mesh(case: Case) -> Mesh:
    """The case's Gmsh mesh, or else the built-in one. Raises `CaseError`."""
    try:
        return gmsh_mesh(case, case.mesh.file) if case.mesh.file else _built_in(case)
    except CaseError as error:
        raise CaseError(error.faults, case.source) from None


def _built_in(case: Case) -> Mesh:
    if case.domain is None:
        raise CaseError(Fault("domain", "missing", "Add [domain] with x = [left, right], or a [mesh] file."))
    if not case.layer:
        raise CaseError(Fault("layer", "missing", "Add at least one [[layer]]."))
    grading = Grading(case)
    split = 2 if grading.slopes else 1
    across, down = (axis.divide(case.mesh.refine / split) for axis in (grading.x, grading.depth))
    nodes = 4 * split**2 * float(across.counts.sum()) * float(down.counts.sum())
    check_size(nodes, "mesh", "Give a larger size, or a smaller refine.")
    x, depths = across.lines(), down.lines()
    points, corners = sloped_grid(x, depths, grading) if grading.slopes else rectangles(x, depths)
    points, (cells,) = with_middles(points, [corners])
    layer = np.searchsorted(layer_levels(case), -points[cells[:, -1], 1]) - 1
    whole = Mesh(points, cells, layer)
    used = np.max(cell_soils(case, whole), axis=0) >= 0
    points, cells, _ = without_unused(points, cells[used])
    return replace(whole, points=points, cells=cells, layer=layer[used], warnings=_slivers(grading))


def _slivers(grading: Grading) -> tuple[str, ...]:
    return tuple(
        f"Two structures or loads lie only {gap:.2g} m apart at {name} = {at:.6g} m, which leaves very thin "
        "cells. Give them the same value if they are meant to meet."
        for name, axis in (("x", grading.x), ("depth", grading.depth))
        for at, gap in zip(axis.required[:-1], np.diff(axis.required), strict=True)
        if gap <= axis.tolerance
    )
