"""Basal failure, kick-out of the toe, and the piles of a working platform."""

from geofem._errors import CaseError, Fault
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.analyses.checks.pit import Pit
from geofem.analyses.checks.wall_stage import WallStage
from geofem.design import pit_stability as formulas
from geofem.design.scope import OutOfScope
from geofem.design.strata import Strata

GROUP = "Stability"
BASAL_TAMEZ = Method(
    GROUP,
    "Basal failure, Tamez",
    "FS = [5.14 cu2 (1 + 0.2 B / L) (1 + 0.2 D / B) + 2 cu2 Hp / B + Pem] / (gamma D + q); Pem = 2 MR / "
    "hm^2; Hp counts up to cu1 D / (2 cu2). Ballast is not counted.",
)
BASAL_DEMENEGHI = Method(
    GROUP,
    "Basal failure, Deméneghi-Puebla",
    "FS = [5.14 cub (1 + 0.24 B / L) + cu1 ((Ht + a Hp) / B + 2 Ht / L)] / (gamma D + q); "
    "a = 0.5 sqrt(s'v(D) / (2 cu1)). Ballast is not counted.",
)
KICK_ZEEVAERT = Method(
    GROUP,
    "Kick-out, Zeevaert",
    "FS = Ep / Ep*; Ep* = (MA - MR) / (hm - Hp / 2); MA is the moment of Zeevaert's pressure, with water, "
    "about the lowest strut; Ep = (3.57 cu + 0.5 gamma Hp) Hp in clay, and Rankine's passive thrust in "
    "sand.",
)
KICK_TAMEZ = Method(
    GROUP,
    "Kick-out, Tamez",
    "FS = (Pp + Pem) / Prm; Pp = 3.57 cu + 0.5 gamma Hp in clay, and Rankine's mean passive pressure in "
    "sand; Pem = 2 MR / hm^2.",
)
KICK_CANTILEVER = Method(
    GROUP,
    "Kick-out, cantilever",
    "FS = MP / MA: the moments of Rankine's passive and active pressures, with water, about the best pivot "
    "between the floor and the toe.",
)
EMBEDMENT = Method(GROUP, "Embedment", "The toe must be below the floor.")
PLATFORM = Method(
    "Platform",
    "Platform piles",
    "R = (7 cu FR + sv) Ap + perimeter FR sum(a cu Li); a = 0.5 sqrt(s'v / cu). Sand is given no resistance.",
)
METHODS = [BASAL_TAMEZ, BASAL_DEMENEGHI, KICK_ZEEVAERT, KICK_TAMEZ]


def check_stability(ledger: Ledger, stages: list[WallStage]) -> None:
    for at in stages:
        if at.toe < at.depth:
            with ledger.check(EMBEDMENT, *at.where) as entry:
                entry.judge(at.depth, at.toe, "m")
        work = {BASAL_TAMEZ: _basal_tamez, BASAL_DEMENEGHI: _basal_demeneghi}
        if at.supports:
            work |= {KICK_ZEEVAERT: _kick_zeevaert, KICK_TAMEZ: _kick_tamez}
        else:
            work[KICK_CANTILEVER] = _kick_cantilever
        for method, check in work.items():
            with ledger.check(method, *at.where) as entry:
                check(entry, at)


def _shape(entry: Entry, at: WallStage) -> formulas.PitShape:
    width, length = sorted([at.pit.width, at.pit.length])
    return formulas.PitShape(
        entry.show("B", width, "m", "Shorter side of the pit"),
        entry.show("L", length, "m", "Longer side of the pit"),
        entry.show("D", at.depth, "m", "Depth of the floor"),
        entry.show("Hp", at.embedded.thickness.sum(), "m", "Embedment"),
    )


def _strength_below_toe(at: WallStage, pit: formulas.PitShape) -> float:
    """That just below the toe, or the mean of the clay down to 0.7 B below the floor if it is lower."""
    ground = at.pit.ground
    bottom = min(max(pit.depth + 0.7 * pit.width, at.toe + 0.01), ground.depth)
    if bottom <= at.toe + 1e-9:
        raise CaseError(Fault("layer", "the layers must go on below the toe"))
    below = Strata(ground, at.toe, bottom)
    if not below.clay[0]:
        raise OutOfScope(
            f'it needs clay under the toe, and "{below.soils[0].name}" has no undrained_strength'
        )
    return min(float(below.undrained_strength.upper[0]), below.clay_strength)


def _wall_strength(entry: Entry, at: WallStage) -> tuple[float, float]:
    """MR and the overhang below the lowest strut."""
    if at.bending_strength is None:
        entry.note = "The wall has no concrete or plastic_moment, so its strength is not counted."
    strength = entry.show("MR", at.bending_strength or 0.0, "kNm/m", "Bending strength of the wall")
    return strength, entry.show("hm", at.toe - at.supports[-1], "m", "From the lowest strut to the toe")


def _judge_floor(entry: Entry, at: WallStage, resistance: formulas.Resistance) -> None:
    entry.show("bearing", resistance.bearing, "kPa", "The first term")
    entry.show("adhesion", resistance.adhesion, "kPa", "The second term")
    weight = entry.show("gamma D", at.retained.total.lower[-1], "kPa", "Total vertical stress at the floor")
    demand = weight + entry.show("q", at.surcharge, "kPa", "Factored surcharge")
    entry.judge(demand, sum(resistance), "kPa", at.pit.case.checks.factors.basal_failure)


def _basal_tamez(entry: Entry, at: WallStage) -> None:
    pit = _shape(entry, at)
    below = _strength_below_toe(at, pit)
    above = entry.show("cu1", at.retained.clay_strength, "kPa", "Mean of the clay above the floor")
    toe = entry.show(
        "cu2", min(below, at.embedded.clay_strength or below), "kPa", "The lower of beside and below the toe"
    )
    wall = formulas.cantilever_pressure(*_wall_strength(entry, at)) if at.supports else 0.0
    entry.show("Pem", wall, "kPa", "Pressure that the wall carries below the lowest strut")
    _judge_floor(entry, at, formulas.basal_tamez(pit, above, toe, wall))


def _basal_demeneghi(entry: Entry, at: WallStage) -> None:
    pit = _shape(entry, at)
    below = entry.show("cub", _strength_below_toe(at, pit), "kPa", "Strength below the toe")
    wall = entry.show("cu1", at.behind.clay_strength, "kPa", "Mean of the clay down to the toe")
    factor = entry.show(
        "a", formulas.adhesion_factor(at.retained.effective.lower[-1] / 2, wall), "", "Adhesion factor"
    )
    _judge_floor(entry, at, formulas.basal_demeneghi(pit, wall, below, factor))


def _kick_zeevaert(entry: Entry, at: WallStage) -> None:
    embedment = entry.show("Hp", at.embedded.thickness.sum(), "m", "Embedment")
    strength, overhang = _wall_strength(entry, at)
    driving = at.zeevaert.diagram.between(at.supports[-1], at.toe).moment(at.supports[-1])
    entry.show("MA", driving, "kNm/m", "Moment of soil and water about the lowest strut")
    demand = formulas.mobilised_passive(driving, strength, overhang, embedment)
    if not demand:
        entry.note = "The wall alone resists, so the factor is unbounded."
    entry.judge(
        demand, formulas.toe_resistance(at.embedded).thrust, "kN/m", at.pit.case.checks.factors.kick_out
    )


def _kick_tamez(entry: Entry, at: WallStage) -> None:
    soil = entry.show(
        "Pp", at.embedded.mean(formulas.toe_resistance(at.embedded)), "kPa", "Mean passive pressure"
    )
    wall = formulas.cantilever_pressure(*_wall_strength(entry, at))
    entry.show("Pem", wall, "kPa", "Pressure that the wall carries below the lowest strut")
    entry.judge(at.tamez.pressure, soil + wall, "kPa", at.pit.case.checks.factors.kick_out)


def _kick_cantilever(entry: Entry, at: WallStage) -> None:
    pivot, driving, resisting = formulas.cantilever_moments(at.active, at.passive)
    entry.show("z", pivot, "m", "Depth of the pivot")
    entry.judge(driving, resisting, "kNm/m", at.pit.case.checks.factors.kick_out)


def check_platform(ledger: Ledger, pit: Pit) -> None:
    platform, factors = pit.case.checks.platform, pit.case.checks.factors
    if platform is None:
        return ledger.skip([PLATFORM], "checks.platform")
    with ledger.check(PLATFORM) as entry:
        if platform.tip <= pit.depth + 1e-9:
            raise CaseError(Fault("checks.platform.tip", f"it must be below the floor, at {pit.depth:g} m"))
        shaft, below = (
            Strata(pit.ground, pit.depth, platform.tip),
            Strata(pit.ground, platform.tip, platform.tip + 1e-3),
        )
        factor = entry.show("FR", factors.pile, "", "Resistance factor")
        cu = entry.show("cu", below.undrained_strength.upper[0], "kPa", "Strength below the tip")
        stress = entry.show("sv", below.total.upper[0], "kPa", "Total vertical stress at the tip")
        tip = entry.show(
            "Cp", formulas.pile_tip_resistance(platform.diameter, cu, stress, factor), "kN", "Tip of one pile"
        )
        soil = shaft.undrained_strength.at(shaft.middles), shaft.effective.at(shaft.middles)
        parts = formulas.pile_shaft_resistance(platform.diameter, shaft.thickness, *soil, factor)
        for layer, top, part in zip(shaft.soils, shaft.levels, parts, strict=False):
            entry.show(f"Cf from {top:g} m", part, "kN", f"Shaft in {layer.name}")
        load = entry.show("FC", factors.platform, "", "Load factor") * platform.load
        entry.judge(load, entry.show("n", platform.piles, "", "Number of piles") * (tip + parts.sum()), "kN")
