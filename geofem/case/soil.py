"""Soils: `[[layer]]` and `[[material]]`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.area_keys import AreaSoilKeys
from geofem.case.check_keys import CheckSoilKeys
from geofem.case.pile_keys import PileSoilKeys
from geofem.case.quantities import (
    Angle,
    Compressibility,
    Diffusivity,
    Duration,
    Length,
    Name,
    Number,
    Stress,
    StressGradient,
    UnitWeight,
    Velocity,
)
from geofem.case.section import Section
from geofem.case.soft_clay import StressHistoryKeys

if TYPE_CHECKING:
    from geofem.case.schema import Case


class KelvinUnit(Section):
    """A spring beside a dashpot, in series with the skeleton."""

    mv: Compressibility = Field(gt=0)
    """Final compressibility of the unit."""
    tau: Duration = Field(gt=0)
    """Retardation time."""


class ZUnit(Section):
    """Zeevaert's viscous unit: strain = mt * stress * log10(1 + t / tau)."""

    mt: Compressibility | None = Field(None, ge=0)
    """Viscous compressibility per log10 cycle of time."""
    beta: Number | None = Field(None, ge=0)
    """mt / mv, in place of mt."""
    tau: Duration | None = Field(None, gt=0)
    """Time offset."""
    xi: Number | None = Field(None, gt=0)
    """H^2 / (cv tau), in place of tau. Default 4.6 / beta."""
    drainage_path: Length | None = Field(None, gt=0)
    """H for xi. Default: the layer's thickness, halved if both faces drain."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("mt", "beta")
        yield from self.at_most_one("tau", "xi")
        yield from self.at_most_one("tau", "drainage_path")


class SoilKeys(Section):
    name: Name
    """The name that stages and results use."""
    unit_weight: UnitWeight = Field(ge=0)
    """Total unit weight."""
    k0: Number | None = Field(None, gt=0, le=10)
    """Horizontal over vertical effective stress at rest. Default: from friction_angle and OCR."""
    E: Stress | None = Field(None, gt=0)
    """Effective Young's modulus, at the top of the layer."""
    mv: Compressibility | None = Field(None, gt=0)
    """Effective confined compressibility, in place of E."""
    nu: Number = Field(0.3, ge=0, lt=0.5)
    """Effective Poisson's ratio."""
    E_gradient: StressGradient = Field(0.0, ge=0)
    """Growth of E per metre below the top of the layer. Creep compliances shrink in proportion."""
    E_undrained: Stress | None = Field(None, gt=0)
    """Undrained modulus in loading, for hand methods."""
    E_unloading: Stress | None = Field(None, gt=0)
    """Undrained modulus in unloading and reloading, for hand methods."""
    permeability: Velocity | None = Field(None, gt=0)
    """Vertical permeability."""
    cv: Diffusivity | None = Field(None, gt=0)
    """Coefficient of consolidation at the top of the layer, in place of permeability."""
    horizontal_permeability: Velocity | None = Field(None, gt=0)
    """Default: the vertical permeability."""
    free_draining: bool = False
    """The soil drains at once in every stage, as a sand lens or a fissured clay does."""
    porosity: Number | None = Field(None, gt=0, lt=1)
    """Needed where the water is compressible."""
    kelvin: tuple[KelvinUnit, ...] = Field((), max_length=200)
    """Kelvin creep units."""
    z: ZUnit | None = None
    """Zeevaert's creep unit."""
    cohesion: Stress | None = Field(None, ge=0)
    """Effective cohesion. Default 0 where there is a friction_angle."""
    friction_angle: Angle | None = Field(None, ge=0, le=60)
    """Effective friction angle. With it, the soil yields by Mohr-Coulomb."""
    dilation_angle: Angle = Field(0.0, ge=0)
    """At most the friction angle."""
    undrained_strength: Stress | None = Field(None, gt=0)
    """cu at the top of the layer. With it, the soil yields by Tresca."""
    undrained_strength_gradient: StressGradient = Field(0.0, ge=0)
    """Growth of cu per metre below the top of the layer."""
    tensile_strength: Stress | None = Field(None, ge=0)
    """Cut-off on effective tension. Default: 0 for Mohr-Coulomb, no cut-off for Tresca."""
    strength: Literal["effective", "undrained"] | None = None
    """Which strength the 2-D solver uses, where the soil has both."""

    @property
    def governing_strength(self) -> Literal["effective", "undrained"] | None:
        """The strength at which the soil yields in the 2-D solver, if it has one."""
        if self.strength or not self.given("cohesion", "friction_angle", "undrained_strength"):
            return self.strength
        return "effective" if self.undrained_strength is None else "undrained"

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("E", "mv")
        yield from self.at_most_one("permeability", "cv")
        effective = self.given("cohesion", "friction_angle")
        if effective and not (self.cohesion or self.friction_angle or self.undrained_strength):
            yield Fault(effective[0], "the soil has no strength", "Give cohesion or friction_angle above 0.")
        if self.dilation_angle > (self.friction_angle or 0.0):
            yield Fault("dilation_angle", "it exceeds friction_angle", "Lower it, or leave it out for 0.")
        if self.undrained_strength is None and (
            self.undrained_strength_gradient or self.strength == "undrained"
        ):
            yield Fault("undrained_strength", "missing", "Give cu at the top of the layer.")
        if self.strength == "effective" and not effective:
            yield Fault("friction_angle", "missing", 'strength = "effective" needs it, or cohesion.')


class Soil(StressHistoryKeys, AreaSoilKeys, PileSoilKeys, CheckSoilKeys, SoilKeys):
    """A soil that is not a layer at the start: a fill, or what a layer is changed to."""


class Layer(Soil):
    """A horizontal stratum. Layers are listed from the surface down."""

    thickness: Length | None = Field(None, gt=0)
    """Required, except with a Gmsh mesh, whose physical group of the same name gives the layer's shape."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.thickness is None and case.mesh.file is None:
            yield Fault("thickness", "missing", "Give the layer's thickness in m.")
