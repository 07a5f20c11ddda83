"""A rigid pier beside a rigid wall of the same depth, bonded in elastic soil in plane strain."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from geofem._arrays import Floats
from geofem._results import Recorder, Results
from geofem.analyses import analyse
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.analyses.pier import FULL, UNRESTRAINED, solve
from geofem.case.schema import Case
from geofem.design.pier import NU, Block, NoSolution, Response, full_system
from geofem.design.pier_site import PierSite
from geofem.ground.profile import Ground

WALL, THIN = "Embedded wall", "Thin pier"
_PIER_NOTE = "The pier also rocks on its base, which a wall lacks, so it turns less than a thin pier."
_THIN_NOTE = (
    "The full system for a pier of no width. Its soil takes no tension, whereas the wall is bonded on both "
    "faces: expect agreement within a factor of 2."
)
_FAR = 20.0  # Wall depths to the fixed boundaries.
_RIGID = 30.0  # EI / (E D^3) at which bending adds 0.5 % to the rotation.
_DEPTHS = 11
_FINE = 401


def compare(case: Case, mesh: Results) -> Iterator[Comparison | NotApplicable]:
    if case.pier is None:
        return
    if not case.pier.side_restraint:
        yield NotApplicable(WALL, "a wall is held by its sides, and side_restraint is false")
        return
    if not (case.pier.moment or case.pier.horizontal):
        yield NotApplicable(WALL, "no moment or horizontal load turns the pier")
        return
    site = PierSite(case.pier, Ground(case))
    block, solved = solve(site, Recorder(case.title, case.analysis))
    responses = {name.capitalize(): response for name, response in solved.items() if name != UNRESTRAINED}
    with suppress(NoSolution):
        thin = replace(block, width=0.0, base_length=block.length, soil_weight=0.0)
        responses[THIN] = full_system(replace(thin, base_modulus=lambda _: site.base_modulus(0.0)))
    wall, z = analyse(_wall_case(site, block))["walls"], np.linspace(0.0, block.depth, _DEPTHS)

    def beside(name: str, quantity: str, unit: str, at: Floats, formula: Floats, found: Floats) -> Comparison:
        return Comparison(
            name,
            quantity,
            unit,
            "pier",
            "depth_m",
            site.pier.top + at,
            site.sign * formula,
            site.sign * np.interp(at, wall["depth_m"], found),
            _THIN_NOTE if name == THIN else _PIER_NOTE,
            mesh_name=WALL,
        )

    for name, response in responses.items():
        # In plane strain the movement under a shear grows with the size of the model. The tilt does not.
        tilt, found = response.rotation * (block.depth - z), wall["ux_m"] - wall["ux_m"][-1]
        yield beside(name, "movement relative to the base", "m", z, tilt, found)
    inner, fine = (z[1:] + z[:-1]) / 2, np.linspace(0.0, block.depth, _FINE)
    for name, response in responses.items():
        if name in (FULL.capitalize(), THIN):  # The design equation does not balance forces.
            found = block.length * wall["shear_kN_per_m"]
            item = beside(name, "shear force", "kN", inner, _shear(response, inner), found)
            yield replace(item, curve=(site.pier.top + fine, site.sign * _shear(response, fine)))


def _shear(response: Response, depth: Floats) -> Floats:
    """The head's shear less what the sides have taken above each depth."""
    block, front = response.block, np.linspace(0.0, response.centre, _FINE)
    taken = block.length * cumulative_trapezoid(response.front_pressure(front), front, initial=0.0)
    below = np.maximum(depth - response.centre, 0.0) / max(block.depth - response.centre, 1e-12)
    return block.shear - np.interp(depth, front, taken) + response.back * (1 - np.sqrt(1 - below**2))


def _wall_case(site: PierSite, block: Block) -> Case:
    """From the design surface down, with the method's moduli and the pier's loads per metre of its length."""
    depth, far = block.depth, _FAR * block.depth
    at_toe, under = block.modulus + block.gradient * depth, site.base_modulus(0.0)
    soil: dict[str, Any] = {"unit_weight": 0.0, "nu": NU}
    sides = {"name": "sides", "thickness": depth, "E": max(block.modulus, 1e-3 * at_toe)}
    base = {"name": "base", "thickness": far, "E": under, "E_gradient": site.base_modulus(1.0) - under}
    stiffness = _RIGID * max(at_toe, under) * depth
    loads = {"horizontal": block.shear / block.length, "moment": block.moment / block.length}
    return Case(
        format=1,
        analysis="plane-strain",
        domain={"x": [-far, far]},
        supports={"left": "fixed", "right": "fixed"},
        layer=[soil | sides | {"E_gradient": block.gradient}, soil | base],
        wall=[{"name": "pier", "x": 0.0, "toe": depth, "EI": stiffness * depth**2, "EA": 10 * stiffness}],
        force=[{"name": "head", "wall": "pier"} | loads],
        stage=[{"name": "load", "response": "drained", "activate": ["pier", "head"]}],
    )
