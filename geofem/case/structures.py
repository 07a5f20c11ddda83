"""Walls, slabs, struts and anchors."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.check_keys import CheckStrutKeys, CheckWallKeys
from geofem.case.quantities import (
    Angle,
    BendingStiffness,
    Force,
    Length,
    LineForce,
    LineMoment,
    Name,
    Number,
    Range,
    Stress,
)
from geofem.case.section import Section, unknown_name

if TYPE_CHECKING:
    from geofem.case.schema import Case


class Plate(Section):
    name: Name
    """The name that stages and results use."""
    EI: BendingStiffness = Field(gt=0)
    """Bending stiffness per metre."""
    EA: LineForce = Field(gt=0)
    """Axial stiffness per metre."""
    weight: Stress = Field(0.0, ge=0)
    """Weight per square metre, less that of any soil it replaces."""
    plastic_moment: LineMoment | None = Field(None, gt=0)
    """Bending moment per metre at which a hinge forms. Default: it stays elastic."""
    interface: Number | None = Field(None, gt=0, le=1)
    """Friction and adhesion on its faces as a share of the soil's strength. Default: bonded."""


class Wall(CheckWallKeys, Plate):
    """A vertical watertight beam; in axisymmetry, a cylindrical shaft."""

    x: Length | None = None
    """Its position. With a Gmsh mesh, leave x and toe out: the physical curve of this name is the wall."""
    toe: Length | None = None
    """Depth of its lower end."""
    top: Length = 0.0
    """Depth of its upper end."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.mesh.file is None:
            yield from self.exactly_one("x")
            yield from self.exactly_one("toe")
        if self.toe is not None and self.toe <= self.top:
            yield Fault("toe", f"{self.toe:g} m is not below the top of the wall", "Depths count downward.")


class Slab(Plate):
    """A horizontal watertight beam, joined to any wall that it meets."""

    x: Range
    """Its two ends."""
    depth: Length
    """Its level."""
    joint: Literal["pinned", "rigid"] = "pinned"
    """Whether moment passes between the slab and a wall."""


class Prop(Section):
    name: Name
    """The name that stages and results use."""
    wall: Name
    """The wall that it holds."""
    depth: Length
    """Where it meets the wall."""
    EA: Force = Field(gt=0)
    """Axial stiffness of one member."""
    spacing: Length = Field(1.0, gt=0)
    """Distance between members along the wall."""
    preload: Force = Field(0.0, ge=0)
    """Force in one member at the end of the stage that activates it. It is then locked."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from on_wall("wall", self.wall, self.depth, case)


class Strut(CheckStrutKeys, Prop):
    """A row of props that carry compression only."""

    fixed_x: Length | None = None
    """Where its far end is held: the centre line of a symmetric pit."""
    fixed_depth: Length | None = None
    """Depth of the held end of an inclined strut. Default: level."""
    to_wall: Name | None = None
    """The opposite wall, in place of fixed_x."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("fixed_x", "to_wall")
        if self.to_wall is not None:
            far_depth = self.depth if self.fixed_depth is None else self.fixed_depth
            yield from on_wall("to_wall", self.to_wall, far_depth, case)
            if self.to_wall == self.wall:
                yield Fault("to_wall", "both ends are on one wall", "Name the opposite wall.")
        elif any(wall.name == self.wall and wall.x == self.fixed_x is not None for wall in case.wall):
            yield Fault("fixed_x", "it lies on the wall", "Give the x of the strut's far end.")


class Anchor(Prop):
    """A row of tiebacks that carry tension only. The grouted length moves with the soil round it."""

    inclination: Angle = Field(ge=0, lt=90)
    """Angle below the horizontal."""
    free_length: Length = Field(gt=0)
    """Unbonded length, from the wall."""
    bond_length: Length = Field(gt=0)
    """Grouted length, over which the force passes evenly to the soil."""
    side: Literal["right", "left"] = "right"
    """The side of the wall on which it lies."""


def on_wall(key: str, name: str, depth: float, case: "Case") -> Iterator[Fault]:
    """Faults unless the wall `name` exists and reaches `depth`."""
    yield from unknown_name(key, name, "wall", case.wall)
    for wall in case.wall:
        if wall.name == name and wall.toe is not None and not wall.top <= depth <= wall.toe:
            extent = f"The wall runs from {wall.top:g} to {wall.toe:g} m."
            yield Fault("depth", f'{depth:g} m is not on wall "{name}"', extent)
