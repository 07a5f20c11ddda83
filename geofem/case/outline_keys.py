"""Shapes in plan, as a case file gives them. `outline_shapes` turns them into polygons."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from geofem._errors import CaseError, Fault
from geofem.case.files import InputFile
from geofem.case.quantities import Angle, Length, Range
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case

MOST_VERTICES = 20_000
SHAPE_KEYS = ("vertices", "rectangle", "circle", "ring", "file")

PlanPoint = tuple[Length, Length]
Size = Annotated[Length, Field(gt=0)]


class Rectangle(Section):
    """A rectangle in plan."""

    size: tuple[Size, Size]
    """Its sides along x and y, before any rotation."""
    centre: PlanPoint = (0.0, 0.0)
    """[x, y] of its centre."""
    rotation: Angle = 0.0
    """Anticlockwise, about its centre."""
    corner_radius: Length = Field(0.0, ge=0)
    """Rounds the corners."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.corner_radius > (most := min(self.size) / 2):
            yield Fault("corner_radius", "it is over half of the shorter side", f"Give at most {most:g} m.")


class Circle(Section):
    """A disc in plan."""

    radius: Size
    """Its radius."""
    centre: PlanPoint = (0.0, 0.0)
    """[x, y] of its centre."""


class Ring(Section):
    """A ring in plan, or a sector of one."""

    radii: Range
    """Inner and outer radius. The inner one may be 0."""
    centre: PlanPoint = (0.0, 0.0)
    """[x, y] of its centre."""
    angles: tuple[Angle, Angle] | None = None
    """Where a sector starts and ends, anticlockwise from +x. Default: the whole ring."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.radii[0] < 0:
            yield Fault("radii", "a radius cannot be negative", "Start the range at 0.")
        if self.angles and not 0 < self.angles[1] - self.angles[0] <= 360:
            fix = "Go anticlockwise by at most 360 degrees: across +x, write [-30, 30]."
            yield Fault("angles", f"{self.angles[0]:g} to {self.angles[1]:g} is not a sector", fix)


class Arc(Section):
    """A side that is an arc of a circle."""

    side: int = Field(ge=1, strict=True)
    """Side 1 runs from the first vertex to the second; the last closes the outline."""
    through: PlanPoint
    """[x, y] of any point of the arc between its ends."""


class Shape(Section):
    """One closed shape: vertices, a rectangle, a circle, a ring or a file."""

    vertices: tuple[PlanPoint, ...] | None = Field(None, min_length=2, max_length=MOST_VERTICES)
    """[x, y] of each corner, in either direction round the outline."""
    arcs: tuple[Arc, ...] = Field((), max_length=200)
    """Sides that are arcs."""
    rectangle: Rectangle | None = None
    circle: Circle | None = None
    ring: Ring | None = None
    file: InputFile | None = None
    """A table of vertices with the columns x and y, such as the points of a parametric curve."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one(*SHAPE_KEYS, *(["union"] if isinstance(self, Outline) else []))
        if self.arcs and not self.given("vertices", "file"):
            yield Fault("arcs", "they are sides between vertices", "Give vertices, or remove arcs.")
        if len({arc.side for arc in self.arcs}) < len(self.arcs):
            yield Fault("arcs", "two are on the same side", "Add a vertex between them.")


class Outline(Shape):
    """A shape, or several merged, less any holes."""

    union: tuple[Shape, ...] | None = Field(None, min_length=1, max_length=200)
    """Shapes to merge, in place of one. Where they overlap, the pressure acts once."""
    holes: tuple[Shape, ...] = Field((), max_length=200)
    """Shapes inside the outline that carry no pressure."""
    segments: int = Field(1440, ge=8, le=MOST_VERTICES, strict=True)
    """Straight sides to a full turn of a curve."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        from geofem.case.outline_shapes import region  # Here, so that other cases do not wait for Shapely.

        shapes = [self, *(self.union or ()), *self.holes]
        curves = [curve for shape in shapes for curve in (shape.rectangle, shape.ring) if curve]
        if any(any(Shape.faults(shape, case)) for shape in shapes):
            return
        if any(any(curve.faults(case)) for curve in curves):
            return
        try:
            region(self)
        except CaseError as error:
            if error.file:
                raise
            yield from error.faults
