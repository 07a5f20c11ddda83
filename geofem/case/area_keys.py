"""Keys of loaded-area analyses."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from geofem._errors import Fault
from geofem.case.area_rules import area_faults
from geofem.case.files import InputFile
from geofem.case.outline_keys import MOST_VERTICES, Outline, PlanPoint
from geofem.case.quantities import Compressibility, Length, Name, Number, Range, Stress
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case


class AreaSoilKeys(Section):
    """Keys of a soil."""

    mv_unloading: Compressibility | None = Field(None, gt=0)
    """Confined secant compressibility for complete unloading, for Zeevaert's heave."""
    rebound_compliance: Compressibility | None = Field(None, gt=0)
    """Zeevaert's M_eo from an unconfined test, in place of mv_unloading. It is confined through nu."""
    expansion_exponent: Number = Field(1.0, ge=1, le=3)
    """Rebound strain grows as the relief to this power: about 1.5 in Mexico City clay."""
    sublayers: int | None = Field(None, ge=1, le=200, strict=True)
    """Under loaded areas, sum the layer in this many equal parts. Default: thin near the foundations."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("mv_unloading", "rebound_compliance")


class LoadedArea(Outline):
    """A uniform, flexible pressure on a level plane: a building, a tank, a fill or a dig."""

    name: Name
    """The name that stages and results use."""
    pressure: Stress | None = None
    """The net change of pressure on the plane: positive down, negative for a dig."""
    gross_pressure: Stress | None = Field(None, ge=0)
    """What stands on the plane once the soil above is dug out, in place of pressure. 0 is an empty pit."""
    depth: Length = Field(0.0, ge=0)
    """Founding depth: the plane on which the pressure acts."""
    drawdown: tuple[tuple[Length, Annotated[Length, Field(ge=0)]], ...] | None = Field(None, min_length=2)
    """[depth, fall of head] pairs for steady pumping inside the outline. No fall above or below them."""
    strips: int | None = Field(None, ge=2, le=100, strict=True)
    """Cut a rectangle into this many strips along its longer side, and tabulate their influence matrix."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("pressure", "gross_pressure")
        if self.gross_pressure is not None and not case.layer:
            yield Fault(
                "gross_pressure", "there is no soil to weigh", "Add layers, or give the net pressure."
            )
        if self.strips and not (self.rectangle and not self.rectangle.corner_radius and not self.holes):
            yield Fault("strips", "the area is not a plain rectangle", "Give rectangle, or remove strips.")
        if self.drawdown and case.water is None:
            yield Fault("drawdown", "the ground is dry", "Add [water] with the depth of the water table.")
        if any(upper[0] >= lower[0] for upper, lower in pairwise(self.drawdown or ())):
            yield Fault("drawdown", "its depths do not rise", "List each depth once, from the top down.")


class Driving(Section):
    """Equal piles, driven together. They push the clay sideways."""

    name: Name
    """The name that stages and results use."""
    positions: tuple[PlanPoint, ...] | None = Field(None, min_length=1, max_length=MOST_VERTICES)
    """[x, y] of each pile."""
    file: InputFile | None = None
    """A table of positions with the columns x and y, in place of positions."""
    diameter: Length | None = Field(None, gt=0)
    """Diameter of a round pile."""
    side: Length | None = Field(None, gt=0)
    """Side of a square pile, in place of diameter."""
    depths: Range
    """The depths between which the piles displace soil."""
    correction: Literal["none", "far-field", "volume"] = "none"
    """One of Auvinet's fits to Mexico City, to reduce the movement far from the piles."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("positions", "file")
        yield from self.exactly_one("diameter", "side")
        if self.depths[0] < 0:
            yield Fault("depths", "it starts above the ground", "Start it at 0 or below.")


class Inclinometer(Section):
    """A vertical line whose movements go to inclinometers.csv."""

    name: Name
    """Its name in the results."""
    x: Length
    """First plan coordinate."""
    y: Length
    """Second plan coordinate."""
    depth: Length = Field(gt=0)
    """Depth of its foot."""
    fixed_foot: bool = False
    """Give movements relative to the foot, as the instrument reads them."""


class CrossSection(Section):
    """A vertical section, for stress bulbs and a settlement profile."""

    name: Name
    """Its name in the results."""
    start: PlanPoint
    """[x, y] of its left end."""
    end: PlanPoint
    """[x, y] of its right end."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.start == self.end:
            yield Fault("end", "it is the same point as start", "Give two different points.")


class HalfSpaceSettings(Section):
    """The methods of a loaded-area analysis."""

    kernel: Literal["boussinesq", "westergaard", "frohlich-2", "frohlich-4"] = "boussinesq"
    """How vertical stress spreads. Fröhlich's kernels carry their concentration factor."""
    westergaard_nu: Number = Field(0.0, ge=0, lt=0.5)
    """Poisson's ratio in Westergaard's kernel."""
    consolidation: Literal["layers", "column"] = "layers"
    """"layers" adds up each layer's formula. "column" solves the coupled column under each point."""
    fade: Number = Field(0.1, ge=0.001, lt=1)
    """The share of the pressure at which the stress counts as faded."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.westergaard_nu and self.kernel != "westergaard":
            yield Fault("westergaard_nu", "only Westergaard's kernel reads it", 'Set kernel = "westergaard".')


class MapSettings(Section):
    """The grid of the plan maps and of the ParaView files."""

    x: Range | None = None
    """Its extent. Default: the areas and piles, with a margin."""
    y: Range | None = None
    """Its extent. Default: as for x."""
    points: int = Field(41, ge=3, le=201, strict=True)
    """Grid points along its longer side."""
    depth: Length | None = Field(None, ge=0)
    """Depth of the maps of stress and sideways movement. Default: a quarter width below the main area."""


class AreaCaseKeys(Section):
    """Keys at the top of the file."""

    area: tuple[LoadedArea, ...] = Field((), max_length=500)
    driving: tuple[Driving, ...] = Field((), max_length=500)
    inclinometer: tuple[Inclinometer, ...] = Field((), max_length=200)
    cross_section: tuple[CrossSection, ...] = Field((), max_length=20)
    half_space: HalfSpaceSettings = Field(default_factory=HalfSpaceSettings)
    map: MapSettings = Field(default_factory=MapSettings)

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from area_faults(case)
