"""The model's extent, water, boundaries and numerical settings."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.files import InputFile
from geofem.case.quantities import Length, Name, Number, Range, Stress, UnitWeight
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case

Drainage = Literal["drained", "impermeable"]
Support = Literal["roller", "fixed", "free"]


class Domain(Section):
    """The width of a 2-D model. Its depth is that of the layers."""

    x: Range
    """Left and right side. In axisymmetry x is the radius."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis == "axisymmetric" and self.x[0] < 0:
            yield Fault("x", "a radius cannot be negative", "Start the range at 0.")


class Water(Section):
    """Pore water at rest. Without this table the ground is dry."""

    table: Length | None = None
    """Depth of the water table; negative for water standing on the ground."""
    profile: tuple[tuple[Length, Stress], ...] | None = Field(None, min_length=1)
    """Measured [depth, pore pressure] pairs, joined by straight lines and hydrostatic below the last."""
    unit_weight: UnitWeight = Field(9.81, gt=0)
    """Unit weight of water."""
    bulk_modulus: Stress | None = Field(None, gt=0)
    """Bulk modulus of the pore fluid. Default: incompressible."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.profile is None:
            if self.table is None:
                yield Fault(
                    "table", "missing", "Give its depth, or a profile; remove [water] for dry ground."
                )
            return
        if any(upper[0] >= lower[0] for upper, lower in pairwise(self.profile)):
            yield Fault("profile", "its depths do not rise", "List each depth once, from the top down.")
        if any(pressure < 0 for _, pressure in self.profile):
            yield Fault("profile", "it has a negative pore pressure", "Suction at rest is not modelled.")
        depth, pressure = self.profile[0]
        if self.table is None and pressure > 0:
            yield Fault("table", "missing", "Give it, or start the profile where the pressure is 0.")
        if self.table is not None and (self.table > depth or (self.table == depth and pressure > 0)):
            yield Fault("profile", "it starts above the water table", "Start it below, or leave table out.")


class Boundary(Section):
    """Which faces of the model drain. A drained face keeps its pore pressure at rest."""

    top: Drainage = "drained"
    """The ground surface. Soil exposed by digging always drains."""
    bottom: Drainage = "impermeable"
    """The base."""
    left: Drainage = "impermeable"
    """The side with the least x."""
    right: Drainage = "impermeable"
    """The side with the greatest x."""


class Supports(Section):
    """How the faces of a 2-D model are held. A free face keeps its stress at rest."""

    bottom: Literal["roller", "fixed"] = "fixed"
    """The base."""
    left: Support = "roller"
    """The side with the least x."""
    right: Support = "roller"
    """The side with the greatest x."""


class MeshSettings(Section):
    """The mesh. The defaults need no tuning."""

    size: Length | None = Field(None, gt=0)
    """Element size: near walls, loads and pits if graded, else everywhere. Default: from the geometry."""
    graded: bool = True
    """false gives a uniform mesh."""
    refine: Number = Field(1.0, ge=0.1, le=16)
    """Divides every element size, so 2 halves the mesh and 0.5 doubles it."""
    file: InputFile | None = None
    """A Gmsh .msh file, in place of the built-in mesh."""


class SolverSettings(Section):
    """The solution in time. The defaults need no tuning."""

    plastic: bool = True
    """false ignores strengths, interfaces and plastic moments, for an elastic run of the same file."""
    time: Literal["automatic", "stepping", "backward-euler"] = "automatic"
    """"automatic" solves linear stages without steps. "backward-euler" is first order and unstabilised, to
    reproduce other programs."""
    refine: Number = Field(1.0, ge=0.1, le=64)
    """Multiplies the number of time and load steps."""


class Probe(Section):
    """A point whose results go to probes.csv."""

    name: Name
    """Its name in the results."""
    x: Length | None = None
    """Not needed in a column."""
    y: Length | None = None
    """Second plan coordinate, for loaded areas."""
    depth: Length
    """Depth below the original surface."""
