"""A rigid pier under vertical load, moment and shear: `[pier]`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.quantities import Angle, Force, Length, Moment, Number, Stress, StressGradient, UnitWeight
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case


class Pier(Section):
    """A rigid block that the soil restrains on its sides and its base."""

    toe: Length = Field(gt=0)
    """Depth of its base."""
    top: Length = Field(0.0, ge=0)
    """Depth of the design surface, under any very soft or erodible soil. The loads act at this level."""
    width: Length | None = Field(None, gt=0)
    """Width in the plane of loading."""
    length: Length | None = Field(None, gt=0)
    """Length across that plane. Default: the width."""
    base_length: Length | None = Field(None, gt=0)
    """Length of a widened base. Default: the length."""
    size: Literal["no-tension", "allowable-pressure"] | None = None
    """Find the side of a square pier by this criterion, in place of width."""
    vertical: Force = 0.0
    """Load on the head, positive down, without the pier's weight."""
    horizontal: Force = 0.0
    """Shear on the head, positive along +x."""
    moment: Moment = 0.0
    """Moment on the head, positive when it tips the head toward +x."""
    unit_weight: UnitWeight = Field(24.0, ge=0)
    """Unit weight of the pier."""
    side_restraint: bool = True
    """false leaves the base alone to resist."""
    soil_weight: bool = False
    """Count the help of the soil's own weight. Only for soil without cohesion."""
    side_modulus: Stress | None = Field(None, ge=0)
    """Young's modulus beside the pier at the design surface. Default: from the layers."""
    side_modulus_gradient: StressGradient = Field(0.0, ge=0)
    """Growth of side_modulus per metre of depth."""
    base_modulus: Stress | None = Field(None, gt=0)
    """Young's modulus under the base. Default: that of the layer there, one contact width down."""
    allowable_pressure: Stress | None = Field(None, gt=0)
    """Limit on the greatest base pressure."""
    base_friction_angle: Angle | None = Field(None, gt=0, le=60)
    """Friction under the base. Default: adhesion cu in clay, else two thirds of the soil's friction angle."""
    rotation_limit: Number | None = Field(None, gt=0)
    """Limit on the rotation, in radians."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("width", "size")
        if self.size and (given := self.given("length", "base_length")):
            yield Fault(given[0], "a sized pier is square", "Remove it, or give width in place of size.")
        if self.size == "allowable-pressure" and self.allowable_pressure is None:
            yield Fault("allowable_pressure", "missing", "The pier is sized to it.")
        if self.base_length and self.base_length < (self.length or self.width or 0.0):
            yield Fault("base_length", "the base is shorter than the shaft", "A base may only be widened.")
        if self.toe <= self.top:
            yield Fault("toe", f"{self.toe:g} m is not below the design surface", "Depths count downward.")
        if self.toe >= sum(layer.thickness or math.inf for layer in case.layer):
            yield Fault("toe", "there is no soil under the base", "Add [[layer]] tables down to below it.")
        if self.moment * self.horizontal < 0:
            fix = "The method covers only loads that turn the pier the same way. Check their signs."
            yield Fault("moment", "it acts against the horizontal load", fix)
        if self.side_modulus is None and self.side_modulus_gradient:
            yield Fault("side_modulus", "missing", "Give it with side_modulus_gradient; it may be 0.")
        if self.side_modulus == 0 and not self.side_modulus_gradient:
            yield Fault("side_modulus", "the sides have no stiffness", "Set side_restraint = false instead.")
