"""Piles: `[[pile]]`, one declaration for the hand method, the spring solver and the axisymmetric solver."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from geofem._errors import Fault
from geofem.case.quantities import Force, Length, Name, Number, Stress
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case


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

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def section(self) -> float:
        return math.pi * self.radius**2

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("friction_coefficient", "interface")
        if self.toe <= self.top:
            yield Fault("toe", f"{self.toe:g} m is not below the pile's head", "Depths count downward.")
        base = sum(layer.thickness or math.inf for layer in case.layer)
        if case.layer and self.toe > base + 1e-9:
            yield Fault("toe", f"{self.toe:g} m is below the last layer", f"The layers end at {base:g} m.")


class PileSoilKeys(Section):
    """Keys of a soil."""


class PileCaseKeys(Section):
    """Keys at the top of the file."""

    pile: tuple[Pile, ...] = ()

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.pile and case.analysis in ("plane-strain", "column", "pier"):
            fix = 'Use analysis = "pile", "friction-piles" or "axisymmetric".'
            yield Fault("pile", f"a {case.analysis} analysis has no piles", fix)
        if len(self.pile) > 1:
            fix = "Keep one: it stands for every pile of a group."
            yield Fault("pile", f"there are {len(self.pile)} piles", fix)
