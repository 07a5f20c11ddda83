"""Piles: `[[pile]]`, one declaration for the hand method, the spring solver and the axisymmetric solver."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.pier_keys import Pier
from geofem.case.quantities import Angle, Duration, Force, Length, LineForce, Name, Number, Stress
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case

_Spacing = Annotated[Length, Field(gt=0)]
_Count = Annotated[int, Field(ge=1, le=300, strict=True)]


class Pile(Section):
    """A solid round pile, wished in place and as heavy as the soil that it displaces."""

    name: Name
    """The name that stages and results use."""
    diameter: Length = Field(gt=0)
    """Diameter of the shaft."""
    top: Length = Field(0.0, ge=0)
    """Depth of its head. In axisymmetry, a slab that reaches the head is joined to it."""
    toe: Length = Field(gt=0)
    """Depth of its lower end."""
    E: Stress = Field(gt=0)
    """Young's modulus over the whole section."""
    head_load: Force = 0.0
    """Positive in compression. It comes on with the pile's activation."""
    friction_coefficient: Number | None = Field(None, gt=0, le=2)
    """Shaft friction over effective radial stress, tan(delta)."""
    interface: Number | None = Field(None, gt=0, le=1)
    """Shaft friction as a share of the soil's strength, in place of friction_coefficient. With neither, the
    shaft is bonded in axisymmetry, and slips in the soil beside it in the other analyses."""
    spacing: tuple[_Spacing, _Spacing] | None = None
    """Distances between the piles of a group, along x and y. Default: a single pile. In axisymmetry the
    domain is the pile's share of the ground."""
    grid: tuple[_Count, _Count] | None = None
    """Number of piles along x and y, for the hand method. Default: an endless group, or as many as a
    [pile_foundation] needs."""
    equivalent_area: Literal["load-conserving", "published"] = "load-conserving"
    """The form of Zeevaert's tributary area in a grid. The published one is 1.4 to 2 times larger."""
    cap_negative_friction: bool = False
    """Limit downward friction to 0.3 qu, as upward friction is. Not read in axisymmetry."""
    toe_capacity: Force | None = Field(None, ge=0)
    """Default: the section times the preconsolidation pressure at the toe. Not read in axisymmetry."""
    toe_stiffness: LineForce | None = Field(None, ge=0)
    """Force per metre of penetration, for springs. Default: a rigid disc on the soil under the toe."""
    shaft_slip: Length | None = Field(None, gt=0)
    """Slip that mobilises the friction at rest, for springs. Default: from the soil's shear modulus."""
    friction_profile: tuple[tuple[Length, Annotated[Stress, Field(ge=0)]], ...] | None = Field(
        None, min_length=2
    )
    """[depth, limiting shaft friction] pairs joined by straight lines, in place of Zeevaert's friction."""
    settlement_profile: tuple[tuple[Length, Length], ...] | None = Field(None, min_length=2)
    """[depth, ground settlement] pairs joined by straight lines, for springs, in place of stages."""

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def section(self) -> float:
        return math.pi * self.radius**2

    @property
    def soil_area(self) -> float:
        """The pile's share of the ground in plan, less its own section. Infinite for a single pile."""
        return math.prod(self.spacing) - self.section if self.spacing else math.inf

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("friction_coefficient", "interface", "friction_profile")
        if self.toe <= self.top:
            yield Fault("toe", f"{self.toe:g} m is not below the pile's head", "Depths count downward.")
        base = sum(layer.thickness or math.inf for layer in case.layer)
        if case.layer and self.toe > base + 1e-9:
            yield Fault("toe", f"{self.toe:g} m is below the last layer", f"The layers end at {base:g} m.")
        if self.spacing and min(self.spacing) < 1.5 * self.diameter:
            yield Fault("spacing", "the piles almost touch", "Keep them at least 1.5 diameters apart.")
        if self.grid and not self.spacing and case.pile_foundation is None:
            yield Fault("spacing", "missing", "A grid needs the distances between its piles.")
        if self.spacing and case.analysis == "axisymmetric" and case.domain:
            outer = math.sqrt(math.prod(self.spacing) / math.pi)
            if not math.isclose(outer, case.domain.x[1], rel_tol=0.01):
                fix = f"Leave it out, or end the domain at x = {outer:.4g} m."
                yield Fault("spacing", "the domain is not the area of one bay", fix)
        for key in self.given("friction_profile", "settlement_profile"):
            depths = [depth for depth, _ in getattr(self, key)]
            if case.analysis == "axisymmetric":
                yield Fault(key, "an axisymmetric analysis finds this itself", 'Use analysis = "pile".')
            elif any(upper >= lower for upper, lower in pairwise(depths)):
                yield Fault(key, "its depths do not rise", "List each depth once, from the top down.")
            elif depths[0] > self.top or depths[-1] < self.toe:
                yield Fault(key, "it misses part of the pile", f"Cover {self.top:g} to {self.toe:g} m.")


class PileFoundation(Section):
    """A compensated building on friction piles. Its slab lies at the level of the pile heads."""

    length: Length = Field(gt=0)
    """Side of the plan along x."""
    width: Length = Field(gt=0)
    """Side of the plan along y."""
    pressure: Stress = Field(gt=0)
    """Gross pressure of the building, before uplift."""
    load_ratio: Number = Field(1.0, gt=0)
    """Load on the piles over load on the slab, by which the piles are counted."""
    slab_contact: bool = True
    """false if the ground will sink away from the slab, and leave the piles to carry everything."""
    pile_safety_factor: Number = Field(2.0, gt=1)
    """Capacity over load of piles that carry everything. With slab contact they work at their capacity."""
    first_dig: Length | None = Field(None, ge=0)
    """Depth dug directly; the rest is exchanged for building weight. Default: the whole depth."""
    construction_time: Duration = Field(gt=0)
    """The building's load rises linearly over this time."""
    output_times: tuple[Annotated[Duration, Field(gt=0)], ...] = Field((), max_length=200)
    """Times from the start of construction. Its end is always output."""
    strips: int = Field(12, ge=1, le=200, strict=True)
    """Number of strips for the settlement profile along x."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        for pile in case.pile:
            if self.first_dig is not None and self.first_dig > pile.top:
                yield Fault("first_dig", "it is below the pile heads", f"They are at {pile.top:g} m.")
            if pile.head_load:
                yield Fault("pressure", "the pile also has a head_load", "Remove it: the building sets it.")
            if pile.spacing and not pile.grid:
                yield Fault(
                    "", "the pile has a spacing but no grid", "Give both, the grid alone, or neither."
                )
            elif pile.spacing and pile.grid:
                reach = [(count - 1) * step for count, step in zip(pile.grid, pile.spacing, strict=True)]
                if reach[0] > self.length or reach[1] > self.width:
                    fix = "The pile's grid and spacing list x, the length, first."
                    yield Fault("", f"the piles cover {reach[0]:g} x {reach[1]:g} m, beyond the plan", fix)


class PileSoilKeys(Section):
    remoulded_friction_angle: Angle | None = Field(None, gt=0, le=45)
    """Drained friction angle beside a driven pile, for Zeevaert's shaft friction. Default: friction_angle."""


class PileCaseKeys(Section):
    pile: tuple[Pile, ...] = ()
    pile_foundation: PileFoundation | None = None
    pier: Pier | None = None

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.pile and case.analysis in ("plane-strain", "column", "pier"):
            fix = 'Use analysis = "pile", "friction-piles" or "axisymmetric".'
            yield Fault("pile", f"a {case.analysis} analysis has no piles", fix)
        if len(self.pile) > 1:
            fix = "Keep one: it stands for every pile of a group."
            yield Fault("pile", f"there are {len(self.pile)} piles", fix)
        for key, analysis in (("pile_foundation", "friction-piles"), ("pier", "pier")):
            if self.given(key) and case.analysis != analysis:
                yield Fault(key, "this analysis does not read it", f'Use analysis = "{analysis}".')
        if case.analysis == "pier" and self.pier is None:
            yield Fault("pier", "missing", "Add [pier] with its toe, size and loads.")
        if case.analysis in ("pile", "friction-piles"):
            yield from _one_dimensional_faults(case)


def _one_dimensional_faults(case: "Case") -> Iterator[Fault]:
    if not case.layer:
        yield Fault("layer", "missing", "Add a [[layer]] for each stratum.")
    if not case.pile:
        yield Fault("pile", "missing", "Add a [[pile]] with its name, diameter, toe and E.")
        return
    pile = case.pile[0]
    for key in ("wall", "slab", "strut", "anchor", "force", "displacement"):
        if getattr(case, key):
            yield Fault(
                key, "this analysis has only the pile", 'Remove it, or use analysis = "axisymmetric".'
            )
    for load in case.load:
        if given := load.given("x", "side"):
            yield Fault(f'load["{load.name}"].{given[0]}', "loads cover the whole ground here", "Remove it.")
    if case.stage and (pile.settlement_profile or case.pile_foundation):
        other = "the pile's settlement_profile" if pile.settlement_profile else "[pile_foundation]"
        yield Fault("stage", f"{other} takes the place of stages", "Keep one of them.")
    elif case.stage and not any(pile.name in stage.activate for stage in case.stage):
        yield Fault("stage", "no stage activates the pile", f'Add activate = ["{pile.name}"] to one.')
    if not case.stage and (case.load or case.pumping):
        yield Fault("stage", "missing", "Loads and pumping act only when a stage activates them.")
    for stage in case.stage:
        where = f'stage["{stage.name}"]'
        if pile.name in stage.deactivate:
            yield Fault(f"{where}.deactivate", "the pile cannot be taken out", "Remove it from this list.")
        if any((cut.depth or 0.0) >= pile.toe for cut in stage.excavate):
            yield Fault(f"{where}.excavate", "it reaches the pile's toe", "Dig less deep.")
