"""Keys for soft clay whose stiffness depends on its stress history, and for vertical drains."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.quantities import Length, Name, Number, Stress, Unit
from geofem.case.section import Section, unknown_name

if TYPE_CHECKING:
    from geofem.case.schema import Case

Discharge = Annotated[float, Unit("m3/s")]


class StressHistoryKeys(Section):
    void_ratio: Number | None = Field(None, gt=0)
    """Void ratio e0 at rest."""
    Cc: Number | None = Field(None, gt=0)
    """Compression index, in place of E or mv. Needs Cr and void_ratio."""
    Cr: Number | None = Field(None, gt=0)
    """Recompression index. With compression_curve, the default is the slope of its first segment."""
    preconsolidation: Stress | None = Field(None, gt=0)
    """Vertical preconsolidation pressure."""
    OCR: Number | None = Field(None, ge=1)
    """Overconsolidation ratio, in place of preconsolidation. Default 1."""
    compression_curve: tuple[tuple[Stress, Number], ...] | None = Field(None, min_length=2, max_length=200)
    """Measured [effective stress, void ratio] pairs in loading, in place of Cc, E or mv. They are joined by
    straight lines on the e-log p plot."""
    Ck: Number | None = Field(None, gt=0)
    """Fall of the void ratio that makes the soil ten times less permeable, in a column. Often near e0 / 2."""

    @property
    def stress_dependent(self) -> bool:
        """Whether the stiffness comes from Cc or a measured curve."""
        return bool(self.given("Cc", "compression_curve"))

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("preconsolidation", "OCR")
        if self.stress_dependent:
            yield from self.at_most_one("Cc", "compression_curve", *self.given("E", "mv")[:1])
        if self.Cc is not None:
            if self.Cr is None:
                yield Fault("Cr", "missing", "Cc needs it. It is often a fifth to a tenth of Cc.")
            elif self.Cr > self.Cc:
                yield Fault("Cr", "it exceeds Cc", "Check that the two are not swapped.")
        needing = self.given("Cc", "Ck")
        if needing and not self.given("void_ratio", "compression_curve"):
            yield Fault("void_ratio", "missing", f"{needing[0]} needs the void ratio at rest.")
        if self.compression_curve is not None:
            yield from _curve_faults(self.compression_curve)


def _curve_faults(curve: tuple[tuple[float, float], ...]) -> Iterator[Fault]:
    key = "compression_curve"
    if min(map(min, curve)) <= 0:
        yield Fault(key, "its values must be above zero", "A stress of 0 has no logarithm: leave it out.")
    for row, (before, after) in enumerate(pairwise(curve), 2):
        if after[0] <= before[0]:
            yield Fault(f"{key}[{row}]", "the stress does not rise", "Give the loading branch only.")
        elif after[1] >= before[1]:
            yield Fault(f"{key}[{row}]", "the void ratio does not fall", "Each pair is [stress, void ratio].")


class Drains(Section):
    """Vertical drains under a column, by Hansbo's unit cell."""

    spacing: Length = Field(gt=0)
    """Distance between drains."""
    pattern: Literal["triangular", "square"]
    """Their layout in plan."""
    diameter: Length = Field(gt=0)
    """Diameter of a drain. For a band drain: 2 (width + thickness) / pi."""
    depth: Length | None = Field(None, gt=0)
    """Depth of their tips. Default: the base of the column."""
    smear_diameter: Length | None = Field(None, gt=0)
    """Diameter of the soil disturbed by installation. Default: none is."""
    smear_ratio: Number | None = Field(None, ge=1)
    """Horizontal permeability of the intact soil over that of the disturbed soil."""
    discharge_capacity: Discharge | None = Field(None, gt=0)
    """Flow along one drain under a unit gradient; it discharges at its top only. Default: unlimited."""
    from_stage: Name | None = None
    """They work from the start of this stage. Default: the first."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis != "column":
            yield Fault(
                "", "drains are modelled in a column only", 'Remove them, or use analysis = "column".'
            )
        if case.water is None:
            yield Fault("", "the ground is dry", "Add [water] with the depth of the water table.")
        if len(self.given("smear_diameter", "smear_ratio")) == 1:
            absent = "smear_ratio" if self.smear_diameter else "smear_diameter"
            yield Fault(absent, "missing", "Give both smear_diameter and smear_ratio, or neither.")
        if (self.smear_diameter or math.inf) < self.diameter:
            yield Fault("smear_diameter", "it is less than diameter", "It includes the drain itself.")
        if max(self.diameter, self.smear_diameter or 0.0) >= self.spacing:
            yield Fault("spacing", "the drains or their smeared zones touch", "Check the units.")
        if self.from_stage is not None:
            yield from unknown_name("from_stage", self.from_stage, "stage", case.stage)
