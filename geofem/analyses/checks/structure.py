"""Strength of the wall and the struts."""

from collections.abc import Iterator
from math import cos, hypot, radians

from geofem._errors import CaseError, Fault
from geofem.analyses.checks.ledger import Entry, Ledger, Method, need
from geofem.analyses.checks.wall_stage import WallStage
from geofem.case.check_keys import Concrete, Member
from geofem.case.schema import Case
from geofem.case.structures import Anchor, Strut, Wall
from geofem.design import members

CM2 = 1e4
FLEXURE = Method(
    "Wall",
    "Flexure",
    "Mu = FC M Ltrib, on a strip 1 m wide; MR = FR d^2 f''c q (1 - 0.5 q); q = rho fy / f''c; f''c = 0.85 "
    "f'c (NTC concrete 2017). Without a concrete section, MR is the wall's plastic_moment, with no FR.",
)
SHEAR = Method(
    "Wall",
    "Shear",
    "Vu = FC V Ltrib, on a strip 1 m wide; V0 = 0.5 FR d sqrt(f'c), in kg and cm; span / h < 4: "
    "V0 (3.5 - 2.5 M / (V d)), from V0 to 3 V0; span / h > 5: FR d sqrt(f'c) (0.2 + 20 rho), at most V0; "
    "height / half a panel < 1.5: 0.85 FR h sqrt(f'c); interpolated in between (NTC concrete 2017).",
)
STEEL = Method(
    "Wall",
    "Steel",
    "In kg and cm. Vertical: 0.7 sqrt(f'c) d / fy <= As <= 0.9 (f''c / fy) 6000 beta1 d / (fy + 6000); "
    "temperature, on each face: 660 x1 / (fy (x1 + 100)) times the exposure factor, and at least 0.003 x1, "
    "with x1 = h / 2; spacing at most 50 and 3.5 x1; shear, in each direction: 0.0025 d.",
)
BUCKLING = Method(
    "Struts",
    "Strut buckling",
    "Fu = FC R Ltrib / sin(alpha), and at least FC times the preload; Fe = pi^2 E / (K Lb / r)^2; "
    "lambda = sqrt(fy / Fe); chi = (1 + lambda^2.8)^(-1 / 1.4); Rc = FR chi fy A (NTC steel 2017). "
    "Temperature and bending under the strut's own weight are not counted.",
)
SLENDERNESS = Method("Struts", "Strut slenderness", "K Lb / r <= 200, for the longest member of the level.")
TUBE = Method("Struts", "Tube wall", "Diameter / thickness <= 0.11 E / fy.")
ANCHOR = Method("Struts", "Anchor capacity", "T = R spacing / cos(inclination). No method for its capacity.")
METHODS = [FLEXURE, SHEAR, STEEL, BUCKLING]


def check_wall(ledger: Ledger, stages: list[WallStage]) -> None:
    for at in stages:
        with ledger.check(FLEXURE, *at.where) as entry:
            _flexure(entry, at)
        with ledger.check(SHEAR, *at.where) as entry:
            _shear(entry, at)
    _steel(ledger, stages[0].wall, stages[0].pit.case)


def check_struts(ledger: Ledger, stages: list[WallStage]) -> None:
    """A strut between two walls is checked against the thrust of each."""
    case = stages[0].pit.case
    used = {}
    for at in stages:
        for depth, prop in at.props:
            suffix = "" if getattr(prop, "wall", None) == at.wall.name else f" (from {at.wall.name})"
            if isinstance(prop, Anchor):
                with ledger.check(ANCHOR, at.where[0], prop.name) as entry:
                    force = at.reaction(depth) * prop.spacing / cos(radians(prop.inclination))
                    entry.report(entry.show("T", force, "kN", "Force in one anchor"), "kN")
                    entry.status, entry.note = "not run", "The tendon and its bond must be checked elsewhere."
            elif isinstance(prop, Strut):
                used[prop.name] = prop
                for label, member in _members(case, prop):
                    with ledger.check(BUCKLING, at.where[0], label + suffix) as entry:
                        _buckling(entry, case, prop, member, at.reaction(depth))
    for strut in used.values():
        _proportions(ledger, case, strut)


def row_force(case: Case, strut: Strut, reaction: float) -> float:
    """Axial force in one strut of the row that the section shows."""
    run, rise = _run_and_rise(case, strut)
    return members.strut_force(reaction, strut.spacing) * hypot(run, rise) / run


def _run_and_rise(case: Case, strut: Strut) -> tuple[float, float]:
    places = {wall.name: wall.x or 0.0 for wall in case.wall}
    far = places[strut.to_wall] if strut.to_wall else strut.fixed_x or 0.0
    return abs(
        far - places[strut.wall]
    ), 0.0 if strut.fixed_depth is None else strut.fixed_depth - strut.depth


def _members(case: Case, strut: Strut) -> Iterator[tuple[str, Member]]:
    """The row itself comes first. A level strut held at fixed_x is half of one across a symmetric pit."""
    run, rise = _run_and_rise(case, strut)
    length = strut.braced_length or hypot(run, rise) * (1 if strut.to_wall or rise else 2)
    yield strut.name, Member(name=strut.name, braced_length=length, tributary_length=strut.spacing)
    for member in strut.members:
        yield f"{strut.name}, {member.name}", member


def _concrete(wall: Wall) -> Concrete:
    need(wall, f'wall["{wall.name}"]', "concrete")
    assert wall.concrete is not None
    return wall.concrete


def _design_force(entry: Entry, at: WallStage, force: float) -> float:
    factor = entry.show("FC", at.pit.case.checks.factors.structure, "", "Load factor")
    return (
        factor
        * force
        * entry.show("Ltrib", at.tributary_length, "m", "Length of wall that the strip carries")
    )


def _flexure(entry: Entry, at: WallStage) -> None:
    moment = _design_force(entry, at, entry.show("M", at.forces.largest_moment, "kNm/m", "Largest moment"))
    if concrete := at.wall.concrete:
        factor = entry.show("FR", at.pit.case.checks.factors.flexure, "", "Resistance factor")
        section = members.flexure(concrete, factor)
        entry.show("d", members.effective_depth(concrete), "m", "Effective depth")
        entry.show("rho", section.ratio, "", "Steel ratio of one face")
        entry.show("q", section.steel_index, "", "Reinforcement index")
    if at.bending_strength is None:
        raise CaseError(Fault(f'wall["{at.wall.name}"].concrete or plastic_moment', "missing"))
    entry.judge(moment, at.bending_strength, "kNm")


def _shear(entry: Entry, at: WallStage) -> None:
    force = entry.show("V", at.forces.largest_shear, "kN/m", "Largest shear")
    demand = _design_force(entry, at, force)
    concrete = _concrete(at.wall)
    factor = entry.show("FR", at.pit.case.checks.factors.shear, "", "Resistance factor")
    arm, height = at.forces.largest_moment / force if force else 0.0, at.toe - at.wall.top
    shear = members.shear(concrete, factor, arm, at.span, height)
    entry.show("span / h", at.span / concrete.thickness, "", "Longest span over the thickness")
    entry.show(
        "M / (V d)", arm / members.effective_depth(concrete), "", "Shear span over the effective depth"
    )
    if concrete.panel_length:
        entry.show("H / Lw", 2 * height / concrete.panel_length, "", "Height over half a panel")
    entry.show("V0", shear.basic, "kN", "Basic strength")
    entry.show("VCR short", shear.short_span, "kN", "By the rule for a short span")
    entry.show("VCR long", shear.long_span, "kN", "By the rule for a long span")
    entry.show("VCR", shear.strength, "kN", "Share of the concrete")
    entry.show("VSR", concrete.stirrup_shear, "kN", "Share of the stirrups, as given")
    entry.judge(demand, shear.strength + concrete.stirrup_shear, "kN")


def _steel(ledger: Ledger, wall: Wall, case: Case) -> None:
    path, concrete = f'wall["{wall.name}"].concrete', wall.concrete
    if concrete is None:
        return ledger.skip([STEEL], path)
    section, temperature = (
        members.flexure(concrete, case.checks.factors.flexure),
        members.temperature_steel(concrete),
    )
    shear_steel = members.LEAST_SHEAR_STEEL * members.effective_depth(concrete)
    least_areas = [
        ("least vertical", "vertical", 1, section.least_steel),
        ("temperature", "horizontal", 1, max(temperature.exposed, temperature.least)),
        ("horizontal shear", "horizontal", 2, shear_steel),
        ("stirrups", "stirrups", 1, shear_steel),
    ]
    for label, key, faces, least in least_areas:
        with ledger.check(STEEL, subject=f"{wall.name}, {label}") as entry:
            need(concrete, path, key)
            entry.judge(CM2 * least, CM2 * faces * members.steel_area(getattr(concrete, key)), "cm2/m")
    with ledger.check(STEEL, subject=f"{wall.name}, most vertical") as entry:
        entry.judge(CM2 * members.steel_area(concrete.vertical), CM2 * section.most_steel, "cm2/m")
    with ledger.check(STEEL, subject=f"{wall.name}, horizontal spacing") as entry:
        need(concrete, path, "horizontal")
        assert concrete.horizontal is not None
        entry.judge(concrete.horizontal.spacing, temperature.widest_spacing, "m")
    if wall.plastic_moment and abs(wall.plastic_moment / section.strength - 1) > 0.25:
        ledger.recorder.warn(
            f'The section of "{wall.name}" gives MR = {section.strength:.4g} kNm/m, which the checks use. '
            f"The simulation uses its plastic_moment of {wall.plastic_moment:.4g} kNm/m."
        )
    if 1.25 * (stiffness := members.bending_stiffness(concrete)) < wall.EI:
        ledger.recorder.warn(
            f'EI of "{wall.name}" is above that of its uncracked section, {stiffness:.4g} kNm2/m.'
        )


def _buckling(entry: Entry, case: Case, strut: Strut, member: Member, reaction: float) -> None:
    entry.show("R", reaction, "kN/m", "Reaction on the wall")
    entry.show("Ltrib", member.tributary_length, "m", "Tributary length")
    entry.show("alpha", member.angle, "deg", "Angle to the wall, in plan")
    if member in strut.members:
        force = members.strut_force(reaction, member.tributary_length, member.angle)
    else:
        force = row_force(case, strut, reaction)
    entry.show("F", force, "kN", "Axial force by statics")
    if strut.preload and member not in strut.members:
        force = max(force, entry.show("F0", strut.preload, "kN", "Preload"))
    need(strut, f'strut["{strut.name}"]', "tube")
    assert strut.tube is not None
    section, factors = members.tube_section(strut.tube, strut.EA), case.checks.factors
    column = members.buckling(strut.tube, section, member.braced_length, factors.buckling)
    entry.show("A", CM2 * section.area, "cm2", "Area")
    entry.show("r", section.gyration, "m", "Radius of gyration")
    entry.show("Lb", member.braced_length, "m", "Braced length")
    entry.show("Fe", column.euler_stress / 1e3, "MPa", "Euler stress")
    entry.show("lambda", column.relative_slenderness, "", "Relative slenderness")
    entry.show("chi", column.reduction, "", "Reduction for buckling")
    entry.show("FR", factors.buckling, "", "Resistance factor")
    entry.judge(entry.show("FC", factors.structure, "", "Load factor") * force, column.strength, "kN")


def _proportions(ledger: Ledger, case: Case, strut: Strut) -> None:
    if any(entry.method is TUBE and entry.subject == strut.name for entry in ledger.entries):
        return
    for method in (SLENDERNESS, TUBE):
        with ledger.check(method, subject=strut.name) as entry:
            need(strut, f'strut["{strut.name}"]', "tube")
            assert strut.tube is not None
            section = members.tube_section(strut.tube, strut.EA)
            if method is TUBE:
                entry.show("t", 1e3 * section.thickness, "mm", "Design thickness")
                entry.judge(
                    strut.tube.diameter / section.thickness, members.greatest_diameter_ratio(strut.tube), ""
                )
            else:
                length = max(member.braced_length for _, member in _members(case, strut))
                entry.show("Lb", length, "m", "Longest braced length")
                entry.show("r", section.gyration, "m", "Radius of gyration")
                entry.judge(
                    members.buckling(strut.tube, section, length, 1.0).slenderness,
                    members.GREATEST_SLENDERNESS,
                    "",
                )
