"""Earth pressures and the forces that they put in the wall."""

from collections.abc import Iterator

from geofem._charts import Chart, Series
from geofem.analyses.checks.building import Building
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.analyses.checks.wall_stage import WallStage
from geofem.design import earth_pressure
from geofem.design.diagram import Diagram

GROUP = "Earth pressures"
RANKINE = Method(
    GROUP,
    "Rankine",
    "PA = ka (s'v + q) - 2 c sqrt(ka) + u, without tension; PP = kp (s'v - removed weight) + 2 c sqrt(kp) + "
    "u; clay has ka = kp = 1 and c = cu. Each pressure method reports its thrust above the floor.",
)
PECK = Method(
    GROUP,
    "Terzaghi-Peck",
    "Clay: KA = 1 - 4 m cu / (gamma D); PA = max(KA, least KA) (gamma D + q), rising from zero over the top "
    "0.25 D; sand: PA = 0.65 ka s'v(D) + ka q + u; with both soils, the envelope with the greater thrust.",
)
ZEEVAERT = Method(
    GROUP,
    "Zeevaert",
    "E'at = 1.10 x the effective Rankine thrust above the floor, without surcharge; Pd = 1.14 E'at / D; "
    "PA = max(Rankine, Pd min(1, z / 0.25 D) + ka q) + u.",
)
TAMEZ = Method(
    GROUP,
    "Tamez",
    "Eat = total Rankine thrust down to the toe; Prm = 1.28 Eat / (0.85 Ht), rising over the top 0.30 Ht.",
)
AT_REST = Method(GROUP, "At rest", "P0 = k0 (s'v + q) + u.")
SEISMIC = Method(
    GROUP,
    "At rest with earthquake",
    "P0 = k0 (s'v + q) + u + a0 W / Ht; W is the soil above a plane at 45 degrees from the toe.",
)
FORCES = Method(
    "Wall",
    "Wall forces",
    "A metre of wall is a continuous beam on rigid supports that cannot pull, and ends, free, at the floor; "
    "with the thrust below every strut, the soil at the floor is one more support; "
    "with the thrust above every strut, the top one takes it whole; "
    "without struts, it is a cantilever under Rankine's active less passive pressure.",
)
METHODS = [RANKINE, PECK, ZEEVAERT, TAMEZ, AT_REST, SEISMIC, FORCES]


def long_term_pressure(at: WallStage, acceleration: float) -> Diagram:
    return earth_pressure.at_rest(
        at.behind, at.surcharge, acceleration * earth_pressure.wedge_weight(at.behind)
    )


def check_pressures(ledger: Ledger, stages: list[WallStage], building: Building) -> None:
    """`stages` are those of one wall."""
    shown: dict[str, Diagram] = {}
    for at in stages:
        diagrams = dict(_pressures(ledger, at, building))
        for method, diagram in diagrams.items():
            depth, pressure = diagram.points
            names = {"stage": at.where[0], "wall": at.wall.name, "method": method}
            ledger.recorder.rows("earth_pressures", **names, depth_m=depth, pressure_kPa=pressure)
        if at.state is at.pit.dug:
            shown = diagrams
    if shown:
        _chart_pressures(ledger, stages[0], shown)
    solved = []
    for at in stages:
        with ledger.check(FORCES, *at.where) as entry:
            _forces(ledger, entry, at)
            solved.append(at)
    if solved:
        _chart_forces(ledger, solved)


def _pressures(ledger: Ledger, at: WallStage, building: Building) -> Iterator[tuple[str, Diagram]]:
    def result(entry: Entry, diagram: Diagram) -> tuple[str, Diagram]:
        entry.report(
            entry.show("E", diagram.between(0, at.depth).thrust, "kN/m", "Thrust above the floor"), "kN/m"
        )
        return entry.method.name, diagram

    with ledger.check(RANKINE, *at.where) as entry:
        entry.show("D", at.depth, "m", "Depth of the floor")
        entry.show("q", at.surcharge, "kPa", "Greatest load behind the wall, factored, taken as unbounded")
        entry.show("gamma D", at.retained.total.lower[-1], "kPa", "Total vertical stress at the floor")
        entry.show("u", at.retained.water.lower[-1], "kPa", "Pore pressure at the floor")
        entry.show("EA", at.active.thrust, "kN/m", "Active thrust down to the toe")
        entry.show("EP", at.passive.thrust, "kN/m", "Passive thrust in front of the toe")
        yield result(entry, at.active)
        yield "Rankine, passive", at.passive
    with ledger.check(PECK, *at.where) as entry:
        _peck(entry, at)
        yield result(entry, at.peck.diagram)
    with ledger.check(ZEEVAERT, *at.where) as entry:
        entry.show("E'at", at.zeevaert.thrust, "kN/m", "Effective thrust that is redistributed")
        entry.show("Pd", at.zeevaert.pressure, "kPa", "Ordinate of the trapezoid")
        entry.show("PA", at.zeevaert.diagram.at(at.depth, above=True), "kPa", "Total pressure at the floor")
        yield result(entry, at.zeevaert.diagram)
    with ledger.check(TAMEZ, *at.where) as entry:
        entry.show("Eat", at.tamez.thrust, "kN/m", "Total active thrust")
        entry.show("Prm", at.tamez.pressure, "kPa", "Redistributed pressure")
        yield result(entry, at.tamez.diagram)
    for method in (AT_REST, SEISMIC):
        with ledger.check(method, *at.where) as entry:
            acceleration = 0.0
            if method is SEISMIC:
                acceleration = entry.show("a0", building.peak_acceleration, "", "Peak acceleration over g")
                entry.show("W", earth_pressure.wedge_weight(at.behind), "kN/m", "Weight of the wedge")
            diagram = long_term_pressure(at, acceleration)
            entry.show("E0", diagram.thrust, "kN/m", "Thrust down to the toe")
            yield result(entry, diagram)


def _peck(entry: Entry, at: WallStage) -> None:
    if clay := at.peck.clay:
        entry.show("cu", at.retained.clay_strength, "kPa", "Mean strength of the clay above the floor")
        entry.show("No", clay.stability_number, "", "Stability number, (gamma D + q) / cu")
        entry.show("m", clay.m, "", "Reduction of the strength")
        entry.show("KA", clay.coefficient, "", "By the formula")
        entry.show("PA", clay.pressure, "kPa", "Envelope for clay")
        if clay.coefficient < (least := at.pit.case.checks.least_peck_coefficient):
            entry.note = f"KA by the formula is too small to design with, so {least:g} is used."
    if sand := at.peck.sand:
        entry.show("ka", sand[0], "", "Mean of the sand above the floor")
        entry.show("PA sand", sand[1].upper[0], "kPa", "Envelope for sand, before water is added")


def _forces(ledger: Ledger, entry: Entry, at: WallStage) -> None:
    forces = at.forces
    entry.show("D", at.depth, "m", "Depth of the floor")
    entry.show("P", at.load.peak, "kPa", "Greatest design pressure")
    entry.show("V", forces.largest_shear, "kN/m", "Largest shear")
    entry.report(entry.show("M", forces.largest_moment, "kNm/m", "Largest moment"), "kNm/m")
    for depth in at.supports:
        entry.show(f"R at {depth:g} m", at.reaction(depth), "kN/m", "Reaction of the support")
    if forces.floor_reaction is not None:
        entry.show("R floor", forces.floor_reaction, "kN/m", "Reaction of the soil at the floor")
    ledger.recorder.rows(
        "wall_forces",
        stage=entry.stage,
        wall=at.wall.name,
        depth_m=forces.depth,
        shear_kN_per_m=forces.shear,
        moment_kNm_per_m=forces.moment,
    )
    rankine = earth_pressure.rankine_active(at.retained, at.surcharge)
    if at.supports and at.load.thrust < rankine.thrust * (1 - 1e-9):
        ledger.recorder.warn(
            f'The design pressure on "{at.wall.name}" with the floor at {at.depth:g} m has less thrust than '
            "Rankine's active pressure, the least that the soil can exert. Choose another checks.pressure."
        )


def _curve(label: str, diagram: Diagram, *, shaded: bool = False) -> Series:
    depth, pressure = diagram.points
    return Series(label, pressure, depth, "area" if shaded else "line")


def _chart_pressures(ledger: Ledger, at: WallStage, diagrams: dict[str, Diagram]) -> None:
    chosen = at.pit.case.checks.pressure
    series = [_curve(name, diagram, shaded=name.lower() == chosen) for name, diagram in diagrams.items()]
    title = f"{at.wall.name}: earth pressures with the floor at {at.pit.depth:g} m"
    name, note = f"earth-pressures-{at.wall.name}", "The design pressure is shaded."
    ledger.recorder.chart(
        Chart(name, title, "Total pressure (kPa)", "Depth (m)", series, y_down=True, note=note)
    )


def _chart_forces(ledger: Ledger, stages: list[WallStage]) -> None:
    """One curve for each stage at which anything has changed for the wall."""
    distinct: dict[tuple[float, ...], WallStage] = {}
    for at in stages:
        distinct.setdefault((at.depth, at.surcharge, *at.supports), at)
    wall, shown = stages[0].wall.name, [(at.where[0], at) for at in distinct.values()]
    charts = [
        (
            f"earth-pressures-by-stage-{wall}",
            f"{wall}: design pressure at each stage",
            "Pressure (kPa); on a cantilever, active less passive",
            [_curve(label, at.load.between(*at.forces.depth[[0, -1]])) for label, at in shown],
        ),
        (
            f"wall-moment-{wall}",
            f"{wall}: bending moment",
            "Moment (kNm/m); positive stretches the face against the soil",
            [Series(label, at.forces.moment, at.forces.depth) for label, at in shown],
        ),
        (
            f"wall-shear-{wall}",
            f"{wall}: shear force",
            "Shear (kN/m)",
            [Series(label, at.forces.shear, at.forces.depth) for label, at in shown],
        ),
    ]
    for name, title, x_label, series in charts:
        ledger.recorder.chart(Chart(name, title, x_label, "Depth (m)", series, y_down=True))
