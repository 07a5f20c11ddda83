"""The `[checks]` table: what the design checks need beyond the ground, structures and stages."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.quantities import Duration, Force, Length, Number, Range
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case

Size = Annotated[Length, Field(gt=0)]
LoadFactor = Annotated[Number, Field(ge=1, le=10)]
ResistanceFactor = Annotated[Number, Field(gt=0, le=1)]


class Factors(Section):
    """Load factors, resistance factors and least factors of safety. The defaults are for Mexico City."""

    surcharge: LoadFactor = 1.4
    """Load factor on the loads behind the wall."""
    structure: LoadFactor = 1.1
    """Load factor on the forces in the wall and the struts."""
    platform: LoadFactor = 1.5
    """Load factor on the working platform."""
    dead: LoadFactor = 1.3
    """Load factor on the building's dead_load, for static bearing."""
    live: LoadFactor = 1.5
    """Load factor on its maximum live_load, for static bearing."""
    seismic: LoadFactor = 1.1
    """Load factor on its dead_load and instantaneous live_load, in an earthquake."""
    flexure: ResistanceFactor = 0.9
    """Resistance factor of the wall in bending."""
    shear: ResistanceFactor = 0.75
    """Resistance factor of the wall in shear."""
    buckling: ResistanceFactor = 0.9
    """Resistance factor of a strut."""
    pile: ResistanceFactor = 0.65
    """Resistance factor of a platform pile."""
    bearing: ResistanceFactor = 0.65
    """Resistance factor on the cohesion term of the bearing capacity."""
    sliding_slab: ResistanceFactor = 0.65
    """Resistance factor on adhesion under the slab."""
    sliding_wall: ResistanceFactor = 0.35
    """Resistance factor on adhesion along the side walls."""
    sliding_passive: ResistanceFactor = 0.35
    """Resistance factor on the passive thrust."""
    basal_failure: LoadFactor = 1.7
    """Least factor of safety against shear failure of the floor."""
    kick_out: LoadFactor = 1.5
    """Least factor of safety against kick-out of the toe."""
    uplift: LoadFactor = 1.0
    """Least factor of safety against uplift by an aquifer that is not pumped."""
    pumped_uplift: LoadFactor = 1.4
    """Least factor of safety against uplift by an aquifer that is being pumped."""


class Neighbours(Section):
    """Readings from the charts of Romo, Rodríguez and Magaña (1994), for the finished pit."""

    settlement_ratio: Number = Field(gt=0, lt=1)
    """Largest settlement over depth in the charts' base case, read at E0 / R."""
    strength_factor: Number = Field(gt=0)
    """Read at su / (gamma D)."""
    depth_factor: Number = Field(gt=0)
    """Read at D / B."""
    stiffness_factor: Number = Field(gt=0)
    """Read at EI / h^4."""
    profile: tuple[tuple[Number, Number], ...] = Field(min_length=2)
    """[distance from the wall / D, settlement / largest settlement] pairs under the neighbour."""
    allowable_distortion: Number = Field(0.002, gt=0, lt=1)
    """Differential settlement over distance. The default is for masonry bearing walls."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if any(a[0] >= b[0] for a, b in pairwise(self.profile)):
            yield Fault("profile", "its distances do not rise", "List them from the wall outward.")


class Platform(Section):
    """Friction piles under a working platform."""

    piles: int = Field(ge=1, strict=True)
    """How many."""
    diameter: Size
    """Diameter of a pile."""
    tip: Size
    """Depth of the tips. The shafts count from the floor of the finished pit."""
    load: Force = Field(gt=0)
    """Load on the whole platform, unfactored."""


class LiveLoad(Section):
    """The building's total live load, unfactored."""

    mean: Force = Field(ge=0)
    """For consolidation."""
    instantaneous: Force = Field(ge=0)
    """In an earthquake."""
    maximum: Force = Field(ge=0)
    """For static bearing and immediate settlement."""


class Foundation(Section):
    """A box that fills the pit, and the building on it. Loads include the weight of the box."""

    depth: Size | None = None
    """Depth of its base. Default: that of the finished pit."""
    dead_load: Force | None = Field(None, gt=0)
    """Unfactored. With live_load it gives the three combinations."""
    live_load: LiveLoad | None = None
    """Its three intensities."""
    mean_load: Force | None = Field(None, gt=0)
    """Dead plus mean live load, in place of dead_load and live_load."""
    maximum_load: Force | None = Field(None, gt=0)
    """Dead plus maximum live load, with their load factors, in place of dead_load and live_load."""
    seismic_load: Force | None = Field(None, gt=0)
    """Dead plus instantaneous live load, with their load factor, in place of dead_load and live_load."""
    height: Size | None = None
    """Height of the building above the ground."""
    period: Duration | None = Field(None, gt=0)
    """Its natural period on a fixed base, in both directions."""
    damping: Number = Field(0.05, gt=0, lt=1)
    """Its damping ratio."""
    behaviour_factor: Number | None = Field(None, ge=1, le=6)
    """Q, by which ductility reduces the seismic forces."""
    overstrength: Number | None = Field(None, ge=1)
    """R0. Default: 2 where Q is 3 or more, else 1.75."""
    redundancy: Number = Field(1.0, gt=0, le=2)
    """K1: 0.8 with fewer than three bays, 1 with three or more both ways, 1.25 for a dual system."""
    adhesion_from: Length = Field(0.0, ge=0)
    """Depth from which soil adheres to the walls: the founding level of the neighbours."""
    life: Duration = Field(50 * 365.25 * 86400, gt=0)
    """Time for consolidation and regional subsidence. Default: 50 years."""
    allowable_settlement: Size = 0.15
    """The default is for a building with neighbours."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        parts = self.given("dead_load", "live_load")
        totals = self.given("mean_load", "maximum_load", "seismic_load")
        if parts and totals:
            yield Fault(totals[0], f"{parts[0]} is also given", "Give the parts or the combinations.")
        elif len(parts) == 1:
            other = "live_load" if parts == ["dead_load"] else "dead_load"
            yield Fault(other, "missing", f"{parts[0]} needs it.")


class Earthquake(Section):
    """The shaking of the site."""

    zone: Literal["A", "B", "C", "D"] | None = None
    """Seismic zone in Mexico's 1993 manual of civil works, which sets the strain in the soil."""
    peak_acceleration: Number | None = Field(None, ge=0, le=2)
    """Over g, for the long-term pressure on the wall. Default: a0 of the site's spectrum."""
    soil_damping: Number = Field(0.03, gt=0, lt=0.5)
    """Hysteretic damping ratio of the deposit."""
    deposit_depth: Size | None = None
    """Depth of firm ground. Default: the base of the layers."""
    damping_limits: Range = (0.05, 0.08)
    """The damping ratio with interaction is kept within these for design."""
    damping_exponents: tuple[Number, Number, Number] | None = None
    """lambda, epsilon and tau of NTC-SIS Table 3.1.1. Default: [0.5, 1.8, 1], its row for 2 to 2.5 s."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if not 0 < self.damping_limits[0] < self.damping_limits[1] < 1:
            yield Fault("damping_limits", "they are not between 0 and 1", "Write ratios: [0.05, 0.08].")
        if min(self.damping_exponents or [1]) <= 0:
            yield Fault("damping_exponents", "one is not above 0", "Copy them from the code's table.")


class Checks(Section):
    """Settings of the design checks. A check that lacks a key is listed as not run."""

    width: Size | None = None
    """Whole width of the pit, along x. Default: as dug, and doubled if the model is a symmetric half."""
    length: Size | None = None
    """Length of the pit, along y. Default: endless. A foundation needs it."""
    pressure: Literal["terzaghi-peck", "zeevaert", "tamez", "rankine"] = "terzaghi-peck"
    """The earth pressure for which a strutted wall and its struts are designed."""
    peck_m: Number | None = Field(None, gt=0, le=1)
    """m in KA = 1 - 4 m cu / (gamma D). Default: 1 below a stability number of 4, else 0.4."""
    least_peck_coefficient: Number = Field(0.3, ge=0.2, le=1)
    """Least KA in clay. Peck's envelope for stiff clay has 0.2 to 0.4."""
    wales: bool = False
    """Wales spread the strut loads. Otherwise one metre of wall carries a strut's whole tributary length."""
    cell: tuple[Size, Size] | None = None
    """Width and length of one part that is dug and ballasted at a time, for its own heave."""
    allowable_heave: Size | None = None
    """Without it, heave is reported with no verdict."""
    factors: Factors = Field(default_factory=Factors)
    neighbours: Neighbours | None = None
    platform: Platform | None = None
    foundation: Foundation | None = None
    earthquake: Earthquake = Field(default_factory=Earthquake)
