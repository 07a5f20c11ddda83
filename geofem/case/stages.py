"""The construction sequence: `[[stage]]`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from geofem._errors import Fault
from geofem.case.quantities import Duration, Length, Name, Number, Range
from geofem.case.section import Section, unknown_name

if TYPE_CHECKING:
    from geofem.case.schema import Case

MOST_OUTPUT_TIMES = 2000


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict | str | Section) else value


# One item may be written without the brackets of a list.
OneOrMany = BeforeValidator(_listed)


class Excavation(Section):
    """Soil to remove: all that lies above a floor."""

    x: Range | None = None
    """The extent of the floor. Default: the whole width."""
    depth: Length | None = None
    """Depth of the floor."""
    batter: Number = Field(0.0, ge=0, le=20)
    """Horizontal run per unit rise of the sides, outward from the floor. A wall ends the slope."""
    region: Name | None = None
    """A physical surface of a Gmsh mesh, in place of x and depth."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("depth", "region")


class Fill(Section):
    """Soil to place: every empty space below a crest. It starts free of stress."""

    material: Name
    """A material or a layer, whose properties it takes."""
    x: Range | None = None
    """The extent of the crest. Default: the whole width."""
    top: Length | None = None
    """Depth of the crest: negative above the original surface."""
    batter: Number = Field(0.0, ge=0, le=20)
    """Horizontal run per unit fall of the sides, outward from the crest."""
    region: Name | None = None
    """A physical surface of a Gmsh mesh, in place of x and top."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("top", "region")
        yield from unknown_name("material", self.material, "material or layer", case.soils)


class MaterialChange(Section):
    """New properties for a layer. Its stress is kept; its creep starts afresh."""

    layer: Name
    """The layer to change."""
    material: Name
    """A material or another layer, whose properties it takes."""
    x: Range | None = None
    """The width that changes. Default: all."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from unknown_name("layer", self.layer, "layer", case.layer)
        yield from unknown_name("material", self.material, "material or layer", case.soils)


class Stage(Section):
    """One step of the construction. It has a duration or a response."""

    name: Name
    """Its name in the results."""
    duration: Duration | None = Field(None, gt=0)
    """The stage is coupled in time, and its changes come on linearly over this time."""
    response: Literal["undrained", "drained", "safety"] | None = None
    """"undrained": sudden, no flow, no creep. "drained": steady flow, no creep, no time. "safety": find the
    factor of safety by strength reduction, and leave the state as it was."""
    output_times: tuple[Annotated[Duration, Field(ge=0)], ...] = Field((), max_length=MOST_OUTPUT_TIMES)
    """Times from the start of the stage. Its end is always output."""
    activate: Annotated[tuple[Name, ...], OneOrMany] = ()
    """Loads, structures and pumping to switch on."""
    deactivate: Annotated[tuple[Name, ...], OneOrMany] = ()
    """Loads, structures and pumping to switch off."""
    excavate: Annotated[tuple[Excavation, ...], OneOrMany] = ()
    """Soil to remove."""
    fill: Annotated[tuple[Fill, ...], OneOrMany] = ()
    """Soil to place."""
    change: Annotated[tuple[MaterialChange, ...], OneOrMany] = ()
    """Layers that take another material."""
    water_level: Length | None = None
    """Depth of free water in the pit, from this stage on. A level at or below the floor leaves it dry."""
    reset_displacements: bool = False
    """Count movements from the start of this stage."""
    reset_creep: bool = False
    """Treat earlier stress changes as old: only those from this stage on cause creep."""
    steps: int | None = Field(None, ge=1, le=10_000, strict=True)
    """Take this many equal steps. Default: chosen automatically."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("duration", "response")
        if not self.given("duration", "response"):
            fix = 'Give a duration such as "7 day", or response = "undrained" or "drained".'
            yield Fault("duration", "missing", fix)
        elif self.output_times and self.duration is None:
            yield Fault("output_times", "a sudden stage takes no time", "Remove them, or give a duration.")
        elif self.duration and max(self.output_times, default=0) > self.duration * (1 + 1e-9):
            yield Fault("output_times", "one is after the stage's end", "They count from the stage's start.")
        changes = self.activate or self.deactivate or self.excavate or self.fill or self.change
        if self.response == "safety" and (changes or self.water_level is not None):
            yield Fault(
                "response", "a safety stage changes nothing", "Make the changes in a stage before it."
            )
        if self.water_level is not None and case.water is None:
            yield Fault("water_level", "the ground is dry", "Add [water] with the depth of the water table.")

    @property
    def times(self) -> list[float]:
        """Output times in s from the stage's start, rising, with its end last; [0] for a sudden stage."""
        end = self.duration or 0.0
        return [*sorted({time for time in self.output_times if time < end * (1 - 1e-9)}), end]
