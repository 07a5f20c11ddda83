"""Uplift of the floor by each aquifer, and the wells that relieve it."""

from collections.abc import Callable
from functools import cache

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._errors import CaseError, Fault
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.analyses.checks.pit import Pit, State
from geofem.case.actions import Pumping
from geofem.design import wells
from geofem.design.pit_stability import allowable_head
from geofem.design.scope import OutOfScope
from geofem.design.strata import is_aquifer
from geofem.ground.profile import Ground

UPLIFT = Method(
    "Water",
    "Uplift",
    "FS = (gamma hi + qL) / (gamma_w hw), in the weakest strip of the floor and under the highest head in "
    "the pit (NTC foundations 2017, 5.1.2). Shear on the sides is not counted, nor is ballast in the stage "
    "that digs its strip.",
)
WELLS = Method(
    "Water",
    "Well group",
    "Confined: y = d0 - sum(Q ln(R0 / r)) / (2 pi T); unconfined: T y + k y^2 / 2 falls by the same sum; "
    "R0 = Cs (d0 - y0) sqrt(k), with k in cm/s, iterated for each well (Sichardt). "
    "The drawdown in a well must not exceed d0.",
)
PIPING = Method("Water", "Piping", "Seepage into a floor that lies in pervious soil below the water table.")


def check_water(ledger: Ledger, pit: Pit) -> None:
    ground = pit.ground
    group_of = cache(lambda pumping: wells.well_group(ground, pumping))
    pervious = [is_aquifer(layer) for layer in ground.layers]
    tops = [i for i in range(1, len(pervious)) if pervious[i] and not pervious[i - 1]]
    aquifers = [i for i in tops if ground.pore_pressure(ground.tops[i]) > 0]
    before = len(ledger.entries)
    for state in pit.states:
        depth = pit.depth_at(state)
        for index in aquifers:
            if ground.tops[index] > depth + 1e-9:
                with ledger.check(UPLIFT, state.stage.name, ground.layers[index].name) as entry:
                    _uplift(entry, pit, state, index, group_of)
        index = int(ground.layer_at(depth))
        if pervious[index] and ground.pore_pressure(depth) > 0:
            with ledger.check(PIPING, state.stage.name, ground.layers[index].name):
                raise OutOfScope(
                    "the floor lies in pervious soil below the water table; piping needs a flow net"
                )
    if pit.states and len(ledger.entries) == before:
        with ledger.check(UPLIFT) as entry:
            entry.note = "No layer below the floor is an aquifer under pressure."
    for pumping in pit.case.pumping:
        if pumping.wells:
            with ledger.check(WELLS, subject=pumping.name) as entry:
                _wells(ledger, entry, pit, pumping, group_of(pumping))


def _uplift(
    entry: Entry, pit: Pit, state: State, index: int, group_of: Callable[[Pumping], wells.WellGroup]
) -> None:
    ground, factors = pit.ground, pit.case.checks.factors
    top = float(ground.tops[index])
    floor, ballast = state.floor[pit.inside], (state.settled_ballast + state.water)[pit.inside]
    soil = ground.total_stress(top) - ground.total_stress(floor)
    weakest = np.argmin(soil + ballast)
    entry.show("hi", top - floor[weakest], "m", "Soil between the floor and the aquifer")
    weight = entry.show("gamma hi", soil[weakest], "kPa", "Its weight")
    weight += entry.show("qL", ballast[weakest], "kPa", "Ballast, and water standing in the pit")
    at_rest = entry.show(
        "hw at rest", ground.pore_pressure(top) / ground.water_weight, "m", "Head at its top"
    )
    pumps = [p for p in pit.case.pumping if p.name in state.active and _reaches(ground, p, top)]
    head = at_rest
    if pumps:
        x = np.linspace(*(pit.span if pit.case.checks.width is None else _sides(pit)), 41)
        head -= float(np.max([_drawdown(pit, p, x, top, group_of) for p in pumps], axis=0).min())
    limit = factors.pumped_uplift if head < at_rest else factors.uplift
    entry.show("hw", max(head, 0.0), "m", "Highest head under the pit")
    entry.show(
        "hw allowed", allowable_head(weight, ground.water_weight, limit), "m", "Head that meets the limit"
    )
    entry.judge(ground.water_weight * max(head, 0.0), weight, "kPa", limit)


def _sides(pit: Pit) -> tuple[float, float]:
    return pit.centre - pit.width / 2, pit.centre + pit.width / 2


def _reaches(ground: Ground, pumping: Pumping, depth: float) -> bool:
    top, bottom = wells.pumped_depths(ground, pumping)
    return top - 1e-9 <= depth < bottom


def _drawdown(
    pit: Pit, pumping: Pumping, x: Floats, depth: float, group_of: Callable[[Pumping], wells.WellGroup]
) -> Floats:
    """At each x; for wells, the least along the pit's length."""
    if pumping.wells:
        if not np.isfinite(pit.length):
            raise CaseError(Fault("checks.length", "missing"))
        group, y = (
            wells.require_wet(group_of(pumping), pumping),
            np.linspace(-0.5, 0.5, 41)[:, None] * pit.length,
        )
        fall = group.drawdown(x, y).min(axis=0)
        if pit.mirrored:
            fall = np.minimum(fall, group.drawdown(2 * pit.centre - x, y).min(axis=0))
    elif pumping.drawdown_profile:
        fall = np.interp(x, *np.transpose(pumping.drawdown_profile))
    elif pumping.water_level is not None:
        at_rest = pit.ground.pore_pressure(depth) / pit.ground.water_weight
        fall = np.full_like(x, at_rest - (depth - pumping.water_level))
    else:
        fall = np.full_like(x, pumping.drawdown or 0.0)
    left, right = pumping.x or (-np.inf, np.inf)
    return np.where((x >= left) & (x <= right), fall, 0.0)


def _wells(ledger: Ledger, entry: Entry, pit: Pit, pumping: Pumping, group: wells.WellGroup) -> None:
    assert pumping.wells is not None
    aquifer = group.aquifer
    entry.show("n", len(group.positions), "", "Number of wells")
    entry.show("Q", 1e3 * group.flow, "l/s", "Flow from each")
    entry.show("T", aquifer.transmissivity, "m2/s", "Transmissivity of the confined soil")
    entry.show("k", aquifer.k, "m/s", "Permeability in Sichardt's rule")
    entry.show("d0", aquifer.head, "m", "Head at rest")
    entry.show("R0 least", group.reach.min(), "m", "Shortest radius of influence")
    entry.show("R0 most", group.reach.max(), "m", "Longest radius of influence")
    lowest = entry.show("y0", group.well_heads.min(), "m", "Lowest head in a well")
    entry.show("y centre", group.head(pit.centre, 0.0), "m", "Head at the centre of the pit")
    entry.judge(aquifer.head - lowest, aquifer.head, "m")
    if lowest < 0:
        entry.note = "The wells run dry, so they cannot give this flow."
        return
    x, drawdown = wells.section_profile(group, pumping.wells.section_y)
    ledger.recorder.rows("drawdown", pumping=pumping.name, x_m=x, drawdown_m=drawdown)
    row = float(group.positions[np.argmin(group.well_heads), 1])
    series = [
        Series(f"Section, y = {pumping.wells.section_y:g} m", x, drawdown),
        Series(f"Through wells, y = {row:g} m", x, group.drawdown(x, row), "dashed"),
    ]
    title = f"{pumping.name}: steady drawdown"
    ledger.recorder.chart(Chart(f"water-{pumping.name}", title, "x (m)", "Drawdown (m)", series, y_down=True))
