"""Limit states of a strutted pit and of the box foundation in it, by hand methods, at every stage."""

from collections import Counter

from geofem._errors import CaseError, Fault
from geofem._results import Recorder, Results
from geofem.analyses.checks import movements, pressures, stability, structure, water
from geofem.analyses.checks.building import Building
from geofem.analyses.checks.compensation import check_settlement
from geofem.analyses.checks.earthquake import check_earthquake
from geofem.analyses.checks.foundation import check_foundation
from geofem.analyses.checks.ledger import Ledger, Method
from geofem.analyses.checks.pit import Pit
from geofem.analyses.checks.simulated import compare
from geofem.analyses.checks.wall_stage import WallStage
from geofem.case.schema import Case

UNSUPPORTED = Method("Stability", "Unsupported cut", "A side of the pit that no active wall holds.")
_OF_A_WALL = [*pressures.METHODS, *structure.METHODS, *stability.METHODS, movements.NEIGHBOURS]


def analyse(case: Case, recorder: Recorder, simulation: Results | None = None) -> None:
    """With a `simulation` of the same case, its results are set beside the hand values."""
    _require_level_rectangle(case)
    ledger, pit = Ledger(recorder), Pit(case)
    building = Building(pit)
    _check_excavation(ledger, pit, building)
    check_earthquake(ledger, building)
    check_foundation(ledger, building)
    check_settlement(ledger, building)
    if ignored := list(pit.ignored()):
        recorder.warn(f"The hand methods ignore this case's {', '.join(ignored)}.")
    ledger.record()
    if simulation is not None:
        compare(ledger, case, simulation, recorder)
    _headlines(ledger, recorder)


def _require_level_rectangle(case: Case) -> None:
    faults = []
    if not case.layer:
        faults.append(
            Fault("layer", "missing", "The checks need the ground: add a [[layer]] for each stratum.")
        )
    if case.mesh.file is not None:
        fix = "The checks need level layers, and walls and digs given by x and depth."
        faults.append(Fault("mesh.file", "a Gmsh mesh cannot be checked by hand", fix))
    if case.analysis == "axisymmetric":
        faults.append(
            Fault("analysis", "a round shaft cannot be checked", "The methods are for a rectangle.")
        )
    if faults:
        raise CaseError(faults, case.source)


def _check_excavation(ledger: Ledger, pit: Pit, building: Building) -> None:
    by_wall = [[WallStage(pit, wall, s) for s in pit.states if wall.name in s.active] for wall in pit.walls]
    for stages in filter(None, by_wall):
        pressures.check_pressures(ledger, stages, building)
        structure.check_wall(ledger, stages)
        structure.check_struts(ledger, stages)
        stability.check_stability(ledger, stages)
    if not pit.states:
        ledger.skip([*_OF_A_WALL, water.UPLIFT, movements.HEAVE], "stage.excavate")
    elif not any(by_wall):
        ledger.skip(_OF_A_WALL, "wall", "A stage must activate a wall at the side of the deepest dig.")
    for state in pit.states if any(by_wall) else ():
        for name in [wall.name for wall in pit.walls if wall.name not in state.active]:
            with ledger.check(UNSUPPORTED, state.stage.name, name) as entry:
                entry.status, entry.note = (
                    "not run",
                    "The wall is not active, and an open cut is not checked.",
                )
    water.check_water(ledger, pit)
    if pit.states:
        movements.check_heave(ledger, pit)
    for stages in filter(None, by_wall):
        movements.check_neighbours(ledger, stages, building)
    stability.check_platform(ledger, pit)


def _headlines(ledger: Ledger, recorder: Recorder) -> None:
    governing = ledger.governing()
    counts = Counter(entry.status for entry in governing)
    recorder.headline("checks_passed", "Checks passed", counts["pass"])
    recorder.headline("checks_failed", "Checks failed", counts["fail"])
    recorder.headline("checks_not_run", "Checks not run", counts["not run"])
    judged = [entry for entry in governing if entry.factor is not None]
    if judged:
        worst = max(judged, key=lambda entry: entry.severity)
        where = ", ".join(filter(None, [worst.method.name, worst.subject, worst.stage]))
        recorder.headline(
            "least_factor_over_limit", "Least factor over its limit", -worst.severity, "", where
        )
