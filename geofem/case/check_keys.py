"""Keys that the design checks add to soils, walls, struts, pumping and the case."""

from collections.abc import Iterator
from math import pi, sqrt
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from geofem._errors import Fault
from geofem.case.check_settings import Checks
from geofem.case.quantities import (
    Angle,
    Area,
    Compressibility,
    Length,
    LineForce,
    Name,
    Number,
    Stress,
    Unit,
    Velocity,
)
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case

Flow = Annotated[float, Unit("m3/s")]


class CheckSoilKeys(Section):
    """Keys of a soil."""

    aquifer: bool | None = None
    """Whether its water can lift a pit's floor. Default: true if it is free_draining, has a permeability of
    1e-7 m/s or more, or has a friction_angle and no undrained_strength, permeability or cv."""
    mv_loading: Compressibility | None = Field(None, gt=0)
    """mv for the check on a foundation's consolidation, where E or mv describes unloading."""
    shear_wave_velocity: Velocity | None = Field(None, gt=0)
    """vs, for the seismic checks."""
    compression_wave_velocity: Velocity | None = Field(None, gt=0)
    """vp. With vs it gives Poisson's ratio in an earthquake."""
    dynamic_shear_modulus: Stress | None = Field(None, gt=0)
    """G at small strain. Default: density times vs squared."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        vp, vs = self.compression_wave_velocity, self.shear_wave_velocity
        if vp and vs and vp < sqrt(2) * vs:
            yield Fault("compression_wave_velocity", "it is too slow", "It must be at least 1.42 times vs.")


class Bars(Section):
    """A set of reinforcing bars."""

    area: Area = Field(gt=0)
    """Area of one bar; of a stirrup, that of all its legs."""
    spacing: Length = Field(gt=0)
    """Distance between bars."""


class Concrete(Section):
    """The reinforced section of a diaphragm wall."""

    thickness: Length = Field(gt=0)
    """Thickness of the wall."""
    cover: Length = Field(gt=0)
    """From a face to the centre of its vertical bars."""
    strength: Stress = Field(ge=5e3, le=2e5)
    """Specified compressive strength f'c."""
    yield_strength: Stress = Field(ge=1e5, le=2e6)
    """fy of the bars."""
    vertical: Bars
    """The flexural bars of one face. Both faces are alike."""
    horizontal: Bars | None = None
    """The horizontal bars of one face."""
    stirrups: Bars | None = None
    """The stirrups."""
    stirrup_shear: LineForce = Field(0.0, ge=0)
    """Design shear that the stirrups carry, per metre of wall, if it is to be counted."""
    panel_length: Length | None = Field(None, gt=0)
    """Length of a panel in plan. Default: the panels count as slender in shear."""
    exposure_factor: Number = Field(2.25, ge=1)
    """On the temperature steel: 1.5 against soil, and 1.5 again for pneumatically placed concrete."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if 2 * self.cover >= self.thickness:
            yield Fault("cover", "it is half the thickness or more", 'A bare number is in m: write "7.5 cm".')
        for key in ("vertical", "horizontal", "stirrups"):
            bars = getattr(self, key)
            if bars and bars.area > 0.1 * bars.spacing * self.thickness:
                problem = "the steel is over a tenth of the section"
                yield Fault(f"{key}.area", problem, 'A bare number is in m2: write "5.07 cm2".')


class CheckWallKeys(Section):
    """Keys of a wall."""

    concrete: Concrete | None = None
    """Its section, for the checks on flexure, shear and steel. Without it, flexure reads plastic_moment."""


class Tube(Section):
    """The round steel section of a strut."""

    diameter: Length = Field(gt=0, le=5)
    """Outside diameter."""
    yield_strength: Stress = Field(ge=1e5, le=2e6)
    """fy of the steel."""
    thickness: Length | None = Field(None, gt=0)
    """Design thickness of its wall. Default: that which gives the strut's EA."""
    E: Stress = Field(1.96133e8, ge=1e7)
    """Young's modulus. Default: 2 000 000 kg/cm2."""
    effective_length_factor: Number = Field(1.0, ge=0.5)
    """K: buckling length over braced length."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.thickness and 2 * self.thickness > self.diameter:
            yield Fault("thickness", "it exceeds the radius", 'A bare number is in m: write "12.7 mm".')


class Member(Section):
    """Another kind of strut at the same level and of the same tube, such as a corner diagonal."""

    name: Name
    """Its name in the checks."""
    braced_length: Length = Field(gt=0)
    """Longest distance between points that hold it sideways."""
    tributary_length: Length = Field(gt=0)
    """Length of wall that it holds, at the end that holds more."""
    angle: Angle = Field(90.0, ge=10, le=90)
    """Angle between the strut and the wall, in plan."""


class CheckStrutKeys(Section):
    """Keys of a strut."""

    tube: Tube | None = None
    """Its section, for the checks on buckling."""
    braced_length: Length | None = Field(None, gt=0)
    """Longest distance between points that hold it sideways. Default: its whole length across the pit."""
    members: tuple[Member, ...] = Field((), max_length=100)
    """Other struts at this level, which the checks cover and a plane section cannot show."""

    def faults(self: Any, case: "Case") -> Iterator[Fault]:
        tube = self.tube
        if tube and tube.thickness is None and pi * tube.diameter**2 / 4 < self.EA / tube.E:
            yield Fault("tube.diameter", "even a solid bar of this size has less than EA", "Check both.")
        if len({member.name for member in self.members}) < len(self.members):
            yield Fault("members", "two have the same name", "Give each its own name.")


class Wells(Section):
    """A group of equal wells in steady flow, through the whole of the pumped soil."""

    positions: tuple[tuple[Length, Length], ...] = Field(min_length=1, max_length=500)
    """[x, y] of every well, those beyond a line of symmetry too. y runs along the pit, from its middle."""
    flow: Flow = Field(gt=0)
    """Discharge of one well."""
    radius: Length = Field(gt=0)
    """Radius of the bore."""
    sichardt: Number = Field(300.0, gt=0)
    """Sichardt's constant, for k in cm/s: 300 for wells, 200 for lines of wellpoints."""
    section_y: Length = 0.0
    """The y of the simulated section. A plane model makes a trench of a well, so cut between two rows."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if len(set(self.positions)) < len(self.positions):
            yield Fault("positions", "two wells are in the same place", "List each well once.")


class CheckPumpingKeys(Section):
    """Keys of pumping."""

    wells: Wells | None = None
    """A group of wells, whose drawdown is computed, in place of drawdown."""


class CheckCaseKeys(Section):
    """Keys at the top of the file."""

    checks: Checks = Field(default_factory=Checks)
