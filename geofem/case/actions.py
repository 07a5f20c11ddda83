"""What stages switch on and off: loads, forces, prescribed displacements and pumping."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.check_keys import CheckPumpingKeys
from geofem.case.quantities import Length, LineForce, LineMoment, Name, Range, Stress
from geofem.case.section import Section, unknown_name
from geofem.case.structures import on_wall

if TYPE_CHECKING:
    from geofem.case.schema import Case


class Patch(Section):
    name: Name
    """The name that stages use."""
    x: Range | None = None
    """Its extent on the ground. Default: the whole width."""
    depth: Length | None = None
    """The level it acts on. Default: the ground, pit floor or fill, as it stands when this is activated."""
    side: Literal["left", "right"] | None = None
    """Act on this side of the model instead of the ground."""
    depths: Range | None = None
    """Its extent on that side. Default: the whole depth."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.side and (given := self.given("x", "depth")):
            yield Fault(given[0], "it has no meaning on a side", "Use depths = [top, bottom].")
        if self.depths and not self.side:
            yield Fault("depths", "it applies to a side", "Give side, or use depth for one level.")


class Load(Patch):
    """A uniform pressure."""

    pressure: Stress
    """Positive downward on the ground, inward on a side."""
    rigid: bool = False
    """Apply it through a smooth rigid plate that cannot tilt."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.side and getattr(case.supports, self.side) != "free":
            yield Fault("side", "that side is held", f'Set {self.side} = "free" under [supports].')


class Displacement(Patch):
    """A prescribed movement, made during the stage that activates it and then held."""

    settlement: Length | None = None
    """Positive down. Left out, that direction is free."""
    ux: Length | None = None
    """Positive along +x. Left out, that direction is free."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if not self.given("settlement", "ux"):
            yield Fault("settlement", "missing", "Give settlement, ux or both.")


class WallForce(Section):
    """A line load on a wall, per metre run."""

    name: Name
    """The name that stages use."""
    wall: Name
    """The wall that carries it."""
    depth: Length = 0.0
    """Where it acts."""
    horizontal: LineForce = 0.0
    """Positive along +x."""
    vertical: LineForce = 0.0
    """Positive down."""
    moment: LineMoment = 0.0
    """Positive when it tips the top of the wall toward +x."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from on_wall("wall", self.wall, self.depth, case)


class Pumping(CheckPumpingKeys):
    """A prescribed head in a layer or a region. Where several overlap, the lowest head holds."""

    name: Name
    """The name that stages use."""
    layer: Name | None = None
    """The pumped layer."""
    depths: Range | None = None
    """The pumped depths, in place of a layer."""
    x: Range | None = None
    """The pumped width. Default: the whole model."""
    drawdown: Length | None = None
    """Fall of the head from its value at rest."""
    water_level: Length | None = None
    """Depth at which water stands in a piezometer, in place of drawdown."""
    drawdown_profile: tuple[tuple[Length, Length], ...] | None = Field(None, min_length=2)
    """[x, drawdown] pairs joined by straight lines and level beyond the ends, in place of drawdown."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.water is None:
            yield Fault("", "the ground is dry", "Add [water] with the depth of the water table.")
        yield from self.exactly_one("layer", "depths")
        if self.layer is not None:
            yield from unknown_name("layer", self.layer, "layer", case.layer)
        yield from self.exactly_one("drawdown", "water_level", "drawdown_profile", "wells")
        if self.wells and case.analysis in ("column", "axisymmetric"):
            yield Fault("wells", f"a group of wells has no {case.analysis} form", "Give drawdown instead.")
        if any(a[0] >= b[0] for a, b in pairwise(self.drawdown_profile or ())):
            yield Fault("drawdown_profile", "its x values do not rise", "List them from left to right.")
