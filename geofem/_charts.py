"""What a plot shows, as data. Analyses describe plots; `output.plots` draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Series:
    """One curve. An "area" is shaded between the curve and the depth axis; a "band" up to `y_upper`.

    A "marked" line shows its points. "bars" take names as `x`, or as `y` to lie flat. Series with the same
    `colour` number share a colour; an empty label stays out of the legend.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "marked", "points", "area", "band", "bars"] = "line"
    y_upper: ArrayLike | None = None
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. `name` becomes the file name; labels carry the units.

    `strata` are (top, bottom, name) of layers to shade behind the curves, where y is depth.
    """

    name: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    y_down: bool = False
    equal_scales: bool = False
    note: str = ""
    strata: Sequence[tuple[float, float, str]] = ()


@dataclass(frozen=True)
class ContourChart:
    """Contours of `values[j, i]` at `x[i]`, `y[j]`, with `series` drawn on top."""

    name: str
    title: str
    x_label: str
    y_label: str
    value_label: str
    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    series: Sequence[Series] = ()
    levels: Sequence[float] | None = None
    y_down: bool = False
    note: str = ""


@dataclass(frozen=True)
class Mark:
    """Something drawn over a section. `segments` is (n, 2, 2): x and depth of each start and end."""

    kind: Literal["wall", "slab", "strut", "anchor", "pile", "load", "water", "pumping", "dig", "probe"]
    segments: ArrayLike
    label: str = ""


@dataclass(frozen=True)
class SectionChart:
    """A vertical section to scale. `points` is (n, 2): x and depth; `polygons` lists each cell's outline.

    With `soils`, `values` is each polygon's index in that list. Otherwise it is a field, given for each
    polygon, or `at_points` of polygons that are triangles. `window` is left, right, top and bottom.
    """

    name: str
    title: str
    points: ArrayLike
    polygons: ArrayLike
    values: ArrayLike
    soils: Sequence[str] = ()
    value_label: str = ""
    at_points: bool = False
    marks: Sequence[Mark] = ()
    window: Sequence[float] | None = None
    x_label: str = "x (m)"
    edges: bool = False
    legend: bool = False
    size: Literal["small", "normal", "wide"] = "normal"
    note: str = ""


Drawing = Chart | ContourChart | SectionChart
