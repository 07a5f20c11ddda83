"""A pile by Zeevaert's hand method, on springs and in axisymmetry, whichever of the three the case asks for.

The fullest model that can be run takes the place of the mesh, and the others are laid beside it.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from geofem._errors import AnalysisError, CaseError
from geofem._results import Results, Table
from geofem.analyses import analyse
from geofem.analyses.comparisons._pile_models import first_dig, level_ground, unit_cell
from geofem.analyses.comparisons._pile_slab import by_hand
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.case.schema import Case

HAND, SPRINGS, CELL = "Zeevaert", "Springs", "Axisymmetric"
_OWN = {"friction-piles": HAND, "pile": SPRINGS, "axisymmetric": CELL}
_NOTES = {
    HAND: "The whole shaft slips and the water has settled, as after long sinking. Radial stress is a fixed "
    "share of the vertical (0.68 at 26 degrees); in a mesh that needs k0 and nu / (1 - nu) to equal it.",
    SPRINGS: "Friction follows the mean vertical stress, and the toe yields at its capacity. In axisymmetry "
    "friction follows the radial stress with no 0.3 qu cap, and only a soil with a strength yields.",
}
_FINITE_PLAN = "The plan is finite and the tributary area grows with depth; the other models are endless."
_ALONG = {"axial_force_kN": "axial force", "shaft_friction_kPa": "shaft friction"}
_HISTORY = {"max_axial_force_kN": "greatest axial force", "head_settlement_m": "settlement of the head"}
_DEPTHS = 16

Found = Iterator[Comparison | NotApplicable]


def compare(case: Case, mesh: Results) -> Found:
    if case.analysis not in _OWN or not case.pile:
        return
    if case.pile_foundation:
        yield NotApplicable(
            "A mesh of the finished building", "one pile's cell has no edges to spread its load"
        )
        if "excavation" not in mesh["piles"]["stage"] or not mesh.summary["max_tension_kN"]:
            return
    elif "piles" not in mesh.tables:
        yield NotApplicable(HAND, "no stage activates the pile")
        return
    runs = {_OWN[case.analysis]: mesh}
    for name, solve in _counterparts(case).items():
        try:
            runs[name] = solve()
        except CaseError as error:
            yield NotApplicable(name, f"{error.faults[0].key}: {error.faults[0].problem}")
        except AnalysisError as error:
            yield NotApplicable(name, str(error).rstrip("."))
    if not (case.pile_foundation or _ground_moves(case)):
        runs.pop(HAND, None)
        yield NotApplicable(HAND, "no load, pumping, earthwork or settlement_profile moves the ground")
    if len(runs) > 1:
        yield from _side_by_side(case, runs)


def _counterparts(case: Case) -> dict[str, Callable[[], Results]]:
    def springs() -> Case:
        if case.pile_foundation:
            return first_dig(case)
        return level_ground(case) if case.analysis == "axisymmetric" else case.replace(analysis="pile")

    solvers = {
        HAND: lambda: by_hand(case) if case.slab else analyse(springs().replace(analysis="friction-piles")),
        SPRINGS: lambda: analyse(springs()),
        CELL: lambda: analyse(unit_cell(springs())),
    }
    del solvers[_OWN[case.analysis]]
    if not _ground_moves(case):
        solvers.pop(HAND, None)
    return solvers


def _ground_moves(case: Case) -> bool:
    earthworks = any(stage.excavate or stage.fill for stage in case.stage)
    return bool(earthworks or case.slab or case.load or case.pumping or case.pile[0].settlement_profile)


def _final(case: Case, results: Results) -> Table:
    """The rows of the last output; for a foundation, those of its excavation."""
    table = results["piles"]
    rows = table.where(stage="excavation" if case.pile_foundation else table["stage"][-1])
    return rows.where(time_day=rows["time_day"][-1]) if "time_day" in rows.columns else rows


def _side_by_side(case: Case, runs: dict[str, Results]) -> Iterator[Comparison]:
    fullest = CELL if CELL in runs else SPRINGS
    mesh, pile = _final(case, runs[fullest]), case.pile[0]
    others = {name: _final(case, runs[name]) for name in (HAND, SPRINGS) if name in runs and name != fullest}
    notes = _NOTES | ({HAND: _FINITE_PLAN} if case.pile_foundation or pile.grid else {})
    if case.slab:
        notes[HAND] = (
            "The whole shaft slips. In a mesh the slab holds the soil to the pile's head, where none can."
        )
    if case.analysis == "axisymmetric" and not pile.given("interface", "friction_coefficient"):
        notes[SPRINGS] = "The springs slip, but this pile is bonded. Give it a friction_coefficient."
    # Midpoints, since the friction of a mesh is singular at the toe.
    top = max(rows["depth_m"][0] for rows in others.values())
    depths = top + (pile.toe - top) * (np.arange(_DEPTHS) + 0.5) / _DEPTHS
    for (column, quantity), (name, rows) in product(_ALONG.items(), others.items()):
        yield Comparison(
            name,
            quantity,
            column.rpartition("_")[2],
            f"{pile.name}, after {mesh['stage'][0]}",
            "depth_m",
            depths,
            np.interp(depths, rows["depth_m"], rows[column]),
            np.interp(depths, mesh["depth_m"], mesh[column]),
            notes[name],
            curve=(rows["depth_m"], rows[column]),
            mesh_name=fullest,
        )
    if SPRINGS in others:
        springs, cell = runs[SPRINGS]["pile_history"], runs[CELL]["pile_history"]
        for column, quantity in _HISTORY.items():
            yield Comparison(
                SPRINGS,
                quantity,
                column.rpartition("_")[2],
                pile.name,
                "time_day",
                cell["time_day"],
                springs[column],
                cell[column],
                notes[SPRINGS],
                list(cell["stage"]),
                mesh_name=CELL,
            )
