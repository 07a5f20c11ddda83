"""The hand values beside those of a simulation of the same case."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geofem._results import Recorder, Results, Table
from geofem.analyses.checks.ledger import Entry, Ledger
from geofem.analyses.checks.movements import HEAVE
from geofem.analyses.checks.pressures import FORCES
from geofem.analyses.checks.stability import BASAL_DEMENEGHI, BASAL_TAMEZ
from geofem.analyses.checks.structure import BUCKLING
from geofem.case.digest import case_digest
from geofem.case.schema import Case


class Pair(NamedTuple):
    quantity: str
    unit: str
    hand: Entry
    hand_value: float
    simulated: float
    where: str


def compare(ledger: Ledger, case: Case, simulation: Results, recorder: Recorder) -> None:
    """Record the table `simulated`: the largest of each quantity over the stages, without load factor FC."""
    if simulation.case_digest != case_digest(case):
        recorder.warn("The simulated values are from another version of this case. Run it again.")
    if not simulation.complete:
        reason = f" ({simulation.failure})" if simulation.failure else ""
        recorder.warn(f"The simulation is incomplete{reason}, so its values cover only the earlier stages.")
    pairs = [*_members(ledger, case, simulation), *_headlines(ledger, simulation)]
    if not pairs:
        recorder.warn("The simulation has no result to set beside a hand value.")
    for pair in pairs:
        recorder.rows(
            "simulated",
            quantity=pair.quantity,
            unit=pair.unit,
            hand=pair.hand_value,
            simulated=pair.simulated,
            ratio=pair.simulated / pair.hand_value if pair.hand_value else None,
            hand_at=pair.hand.stage,
            simulated_at=pair.where,
        )


def _largest(table: Table | None, key: str, name: str, column: str) -> tuple[float, str] | None:
    if table is None or name not in table[key].tolist():
        return None
    rows = table.where(**{key: name})
    row = int(np.argmax(np.abs(rows[column])))
    return float(abs(rows[column][row])), str(rows["stage"][row])


def _members(ledger: Ledger, case: Case, simulation: Results) -> Iterator[Pair]:
    wanted = [(BUCKLING, "F", "strut", strut.name, "force_kN") for strut in case.strut]
    wanted += [(FORCES, "M", "wall", wall.name, "moment_kNm_per_m") for wall in case.wall]
    for method, symbol, kind, name, column in wanted:
        entries = [entry for entry in ledger.entries if entry.method is method and entry.subject == name]
        hand = [(step, entry) for entry in entries for step in entry.steps if step.symbol == symbol]
        found = _largest(simulation.tables.get(f"{kind}s"), kind, name, column)
        if hand and found:
            step, entry = max(hand, key=lambda item: item[0].value)
            yield Pair(
                f"{column.partition('_')[0].capitalize()} in {name}", step.unit, entry, step.value, *found
            )


def _headlines(ledger: Ledger, simulation: Results) -> Iterator[Pair]:
    ran = [entry for entry in ledger.entries if entry.demand is not None]
    heaves = [entry for entry in ran if entry.method is HEAVE]
    if heaves and (found := simulation.headlines.get("max_heave_m")):
        entry = max(heaves, key=lambda entry: entry.demand or 0.0)
        yield Pair("Heave", "m", entry, entry.demand or 0.0, found.value, found.where)
    basal = [entry for entry in ran if entry.method in (BASAL_TAMEZ, BASAL_DEMENEGHI) and entry.factor]
    if basal and (found := simulation.headlines.get("factor_of_safety")):
        entry = min(basal, key=lambda entry: entry.factor or 0.0)
        yield Pair("Factor of safety", "", entry, entry.factor or 0.0, found.value, found.where)
