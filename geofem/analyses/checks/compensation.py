"""Compensation of the box, the stresses that it adds, and its settlement."""

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem.analyses.checks.building import YEAR, Building
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.analyses.checks.movements import heave, heave_at_once, show_layers
from geofem.analytic.polygon import Polygon
from geofem.design.compensation import net_pressure
from geofem.design.scope import OutOfScope
from geofem.design.settlement import deferred_settlement, undrained_movement
from geofem.design.strata import Strata, is_aquifer
from geofem.ground.properties import preconsolidation

GROUP = "Settlement"
COMPENSATION = Method(
    GROUP, "Net pressure", "qn = Q / A - sv(D), with the mean load; sv is total, so buoyancy counts."
)
FLOTATION = Method(GROUP, "Flotation and swelling", "Of a box that weighs less than the soil it replaces.")
STRUCTURE = Method(
    GROUP,
    "Stress in the clay",
    "Under the centre and the maximum load, at the worst depth (Fröhlich, chi = 2): s'vo + dsz <= s'b; "
    "where a layer has no preconsolidation or OCR, the rule of thumb s'vo + dsz <= 1.5 s'vo.",
)
IMMEDIATE = Method(
    GROUP,
    "Immediate settlement",
    "Sum of (H / Eu) [dsz - 0.5 (dsx + dsy)] below the centre, under the net maximum load (Boussinesq); "
    "Eu is E_undrained, or else 1.5 E / (1 + nu).",
)
DEFERRED = Method(
    GROUP,
    "Deferred settlement",
    "Sum over the clay layers of dsz H [mv U(T) + mt log10(1 + xi T)] (Zeevaert); T = cv t / Hd^2; dsz is "
    "the layer's mean under the centre and the net mean load (Fröhlich, chi = 2); each layer drains on its "
    "own.",
)
TOTAL = Method(
    GROUP,
    "Total settlement",
    "Recompression + immediate + deferred, at the centre; recompression equals the heave at the end of "
    "digging. Regional subsidence is not added.",
)


def check_settlement(ledger: Ledger, building: Building) -> None:
    with ledger.check(COMPENSATION) as entry:
        gross = entry.show("Q / A", building.load("mean") / building.area, "kPa", "Contact pressure")
        removed = entry.show("sv", building.ground.total_stress(building.depth), "kPa", "Weight removed")
        entry.show("u", building.ground.pore_pressure(building.depth), "kPa", "Water pressure on the base")
        entry.report(gross - removed, "kPa")
        entry.note = f"The box is {_degree(gross, removed)}."
        if gross < 0.995 * removed:
            with ledger.check(FLOTATION):
                raise OutOfScope("the source has no formula for an over-compensated box")
    with ledger.check(STRUCTURE) as entry:
        _clay_structure(ledger, entry, building)
    for method, combination, part in ((IMMEDIATE, "maximum", _immediate), (DEFERRED, "mean", _deferred)):
        with ledger.check(method) as entry:
            entry.show("qn", _net(building, combination), "kPa", "Net pressure, or zero if it is negative")
            entry.report(show_layers(entry, building.pit, part(building)), "m")
    with ledger.check(TOTAL) as entry:
        building.require("mean_load", "maximum_load")
        total = entry.show("recompression", _recompression(building), "m", "Equal to the heave")
        total += entry.show("immediate", _immediate(building).sum(), "m", "Undrained")
        years = building.keys.life / YEAR
        total += entry.show("deferred", _deferred(building).sum(), "m", f"After {years:.3g} years")
        entry.judge(total, building.keys.allowable_settlement, "m")


def _degree(gross: float, removed: float) -> str:
    if abs(gross - removed) <= 0.005 * removed:
        return "fully compensated"
    return "partly compensated" if gross > removed else "over-compensated"


def _net(building: Building, combination: str) -> float:
    return max(net_pressure(building.ground, building.load(combination) / building.area, building.depth), 0.0)


def _recompression(building: Building) -> float:
    pit = building.pit
    staged = pit.states and np.isclose(pit.depth, building.depth)
    return max(float((heave(pit, pit.dug) if staged else heave_at_once(pit, building.depth)).sum()), 0.0)


def _immediate(building: Building) -> Floats:
    outline = Polygon.rectangle(*building.sides)
    return _net(building, "maximum") * undrained_movement(
        building.ground, outline, building.depth, "E_undrained"
    )


def _deferred(building: Building) -> Floats:
    pressure, outline = _net(building, "mean"), Polygon.rectangle(*building.sides)
    return deferred_settlement(building.ground, outline, building.depth, pressure, building.keys.life)


def _clay_structure(ledger: Ledger, entry: Entry, building: Building) -> None:
    pressure = entry.show("qn", _net(building, "maximum"), "kPa", "Net maximum pressure")
    below = Strata(building.ground, building.depth, building.ground.depth)
    depth = below.levels[:-1, None] + below.thickness[:, None] * np.linspace(0, 1, 11)
    initial = building.ground.effective_stress(depth)
    outline = Polygon.rectangle(*building.sides)
    final = initial + pressure * outline.vertical_stress(0.0, 0.0, depth - building.depth, "frohlich-2")
    known = np.array([bool(soil.given("preconsolidation", "OCR", "Cc")) for soil in below.soils])
    measured = [preconsolidation(soil, row) for soil, row in zip(below.soils, initial, strict=True)]
    sand = np.array([is_aquifer(soil) and soil.undrained_strength is None for soil in below.soils])
    if sand.all():
        raise OutOfScope("there is no clay below the box")
    limit = np.ma.array(
        np.where(known[:, None], measured, 1.5 * initial), mask=np.broadcast_to(sand[:, None], depth.shape)
    )
    worst = np.unravel_index(np.ma.argmin(limit / np.maximum(final, 1e-12)), depth.shape)
    entry.subject = below.soils[worst[0]].name
    entry.show("z", depth[worst], "m", "The worst depth")
    entry.show("s'vo", initial[worst], "kPa", "Effective stress at rest")
    entry.show("dsz", (final - initial)[worst], "kPa", "Increase")
    entry.judge(final[worst], limit[worst], "kPa")
    if (guessed := ~known & ~sand).any():
        names = dict.fromkeys(soil.name for soil, used in zip(below.soils, guessed, strict=True) if used)
        entry.note = f"The rule of thumb was used in {', '.join(names)}."
    series = [
        Series("At rest", initial.ravel(), depth.ravel()),
        Series("Under the box", final.ravel(), depth.ravel()),
        Series("Limit", limit.ravel(), depth.ravel(), "dashed"),
    ]
    title, x_label = "Effective vertical stress under the centre", "Stress (kPa)"
    ledger.recorder.chart(Chart("settlement-stresses", title, x_label, "Depth (m)", series, y_down=True))
