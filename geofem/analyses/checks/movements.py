"""Heave of the floor, and settlement of the neighbours."""

from contextlib import suppress

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.analyses.checks.building import Building
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.analyses.checks.pit import Pit, State
from geofem.analyses.checks.pressures import long_term_pressure
from geofem.analyses.checks.wall_stage import WallStage
from geofem.analytic.polygon import Polygon
from geofem.design.pit_stability import neighbour_settlement
from geofem.design.scope import OutOfScope
from geofem.design.settlement import undrained_movement

GROUP = "Movements"
_SUM = "sum of (H / Ee) [dsz - 0.5 (dsx + dsy)] below the centre, integrated through each layer (Boussinesq)"
HEAVE = Method(
    GROUP,
    "Heave",
    f"Heave = {_SUM}; each strip unloads a half-space at its floor by the removed weight less its ballast; "
    "Ee is E_unloading, or else 1.5 E / (1 + nu). The wall and time are not counted.",
)
HEAVE_AT_ONCE = Method(GROUP, "Heave in one stage", f"The whole pit dug at once, without ballast: {_SUM}.")
HEAVE_OF_CELL = Method(GROUP, "Heave of one cell", f"One ballasted cell alone: {_SUM}.")
NEIGHBOURS = Method(
    GROUP,
    "Neighbours' distortion",
    "dvm / D = base(E0 / R) a(su / gamma D) a(D / B) a(EI / h^4); settlement = dvm profile(x / D); the five "
    "readings are the user's, from the charts of Romo, Rodríguez and Magaña (1994).",
)


def _outline(pit: Pit, left: float, right: float) -> Polygon:
    """An endless pit is one so long that the layers cannot tell."""
    half = min(pit.length, 1e3 * (pit.width + pit.ground.depth)) / 2
    return Polygon([[left, -half], [right, -half], [right, half], [left, half]])


def heave(pit: Pit, state: State) -> Floats:
    """Each layer's share of the heave at the centre of the floor."""
    strips = list(pit.strips())
    below = max(state.floor[index] for index, left, right in strips if left <= 0 <= right)
    relief = pit.ground.total_stress(state.floor) - state.ballast - state.water
    parts = [
        relief[i]
        * undrained_movement(pit.ground, _outline(pit, left, right), state.floor[i], "E_unloading", below)
        for i, left, right in strips
        if state.floor[i] > 0
    ]
    return np.sum(parts, axis=0)


def heave_at_once(pit: Pit, depth: float) -> Floats:
    outline = _outline(pit, -pit.width / 2, pit.width / 2)
    return pit.ground.total_stress(depth) * undrained_movement(pit.ground, outline, depth, "E_unloading")


def show_layers(entry: Entry, pit: Pit, shares: Floats) -> float:
    for layer, share in zip(pit.ground.layers, shares, strict=True):
        if share:
            entry.show(layer.name, share, "m", "Share of the layer")
    return float(shares.sum())


def check_heave(ledger: Ledger, pit: Pit) -> None:
    checks, weight = pit.case.checks, pit.ground.total_stress
    for state in pit.states:
        with ledger.check(HEAVE, state.stage.name) as entry:
            relief = (weight(state.floor) - state.ballast - state.water)[pit.inside]
            entry.show("p most", relief.max(), "kPa", "Greatest net unloading of a strip")
            entry.show("p least", relief.min(), "kPa", "Least net unloading of a strip")
            total = show_layers(entry, pit, heave(pit, state))
            if checks.allowable_heave:
                entry.judge(total, checks.allowable_heave, "m")
            else:
                entry.report(total, "m")
    with ledger.check(HEAVE_AT_ONCE) as entry:
        entry.show("p", weight(pit.depth), "kPa", "Removed weight")
        entry.report(show_layers(entry, pit, heave_at_once(pit, pit.depth)), "m")
    if checks.cell:
        with ledger.check(HEAVE_OF_CELL) as entry:
            ballast = pit.dug.ballast[pit.inside & (pit.dug.floor == pit.depth)].min()
            relief = weight(pit.depth) - entry.show("qL", ballast, "kPa", "Ballast")
            entry.show("p", relief, "kPa", "Net unloading")
            unit = undrained_movement(pit.ground, Polygon.rectangle(*checks.cell), pit.depth, "E_unloading")
            entry.report(show_layers(entry, pit, relief * unit), "m")


def check_neighbours(ledger: Ledger, stages: list[WallStage], building: Building) -> None:
    """For the finished pit. Where to read the charts is shown even without the readings."""
    at = next((at for at in stages if at.state is at.pit.dug), stages[-1])
    readings = at.pit.case.checks.neighbours
    with ledger.check(NEIGHBOURS, *at.where) as entry:
        with suppress(CaseError):
            _chart_abscissae(entry, at, building)
        if readings is None:
            raise CaseError(Fault("checks.neighbours", "missing"))
        factors = [
            readings.settlement_ratio,
            readings.strength_factor,
            readings.depth_factor,
            readings.stiffness_factor,
        ]
        entry.show("dvm / D", np.prod(factors), "", "Product of the four readings")
        largest, profile, distortion = neighbour_settlement(at.depth, factors, readings.profile)
        entry.show("dvm", largest, "m", "Largest settlement")
        entry.show("dhm", 3 * largest, "m", "Largest lateral movement, 3 dvm")
        for (distance, _), settlement in zip(readings.profile, profile, strict=True):
            entry.show(f"dv at {distance * at.depth:g} m", settlement, "m", "Settlement at this distance")
        entry.judge(distortion, readings.allowable_distortion, "")


def _chart_abscissae(entry: Entry, at: WallStage, building: Building) -> None:
    if not at.supports or not at.forces.reactions.any():
        raise OutOfScope("the charts are for a wall whose struts carry load")
    acceleration = 0.0
    with suppress(CaseError, OutOfScope):
        acceleration = building.peak_acceleration
    meaning = "Thrust at rest" + (", with earthquake" if acceleration else "")
    thrust = entry.show("E0", long_term_pressure(at, acceleration).thrust, "kN/m", meaning)
    load = entry.show("R", at.forces.reactions.sum(), "kN/m", "Total strut load")
    entry.show("E0 / R", thrust / load, "", "Read settlement_ratio here")
    entry.show(
        "su / gamma D", at.behind.clay_strength / at.retained.total.lower[-1], "", "Read strength_factor here"
    )
    entry.show("D / B", at.depth / min(at.pit.width, at.pit.length), "", "Read depth_factor here")
    entry.show("EI / h^4", at.wall.EI / at.span**4 / 9.80665, "t/m3", "Read stiffness_factor here")
    if load >= 0.7 * thrust:
        entry.note = "R is 0.7 E0 or more, so the ground rises instead of settling."
