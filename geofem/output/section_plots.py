"""Draws a vertical section to scale: soils or a field, with structures and loads over it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.tri import Triangulation

from geofem._arrays import Floats, Ints
from geofem._charts import Mark, SectionChart
from geofem.output.geometry import loops
from geofem.output.plot_style import SOIL_COLOURS, Sheet, colour_bands, plain_ticks, widened, wrapped

_WIDTHS = {"small": 3.9, "normal": 6.4, "wide": 13.0}
_LINES: dict[str, dict[str, Any]] = {
    "wall": {"color": "#1c2630", "linewidth": 2.4},
    "slab": {"color": "#4d5966", "linewidth": 2.4},
    "pile": {"color": "#4d5966", "linewidth": 4.0},
    "strut": {"color": "#cc3311", "linewidth": 1.6},
    "anchor": {"color": "#882255", "linewidth": 1.4},
    "water": {"color": "#1f77d0", "linewidth": 1.0, "linestyle": "--"},
    "pumping": {"color": "#00a0c8", "linewidth": 1.2},
    "dig": {"color": "#7a4a12", "linewidth": 0.7},
    "load": {"color": "#b3261e", "linewidth": 0.8},
    "probe": {"color": "#1c2630", "linewidth": 0, "marker": "o", "markersize": 4, "markerfacecolor": "white"},
}
_NAMES = {"water": "Water level", "pumping": "Pumped zone", "dig": "Dig or fill"}


def draw_section(chart: SectionChart) -> Sheet:
    sheet = Sheet(_WIDTHS[chart.size])
    axes, points, polygons = sheet.axes, np.asarray(chart.points, dtype=float), np.asarray(chart.polygons)
    if chart.soils:
        palette = [SOIL_COLOURS[index % len(SOIL_COLOURS)] for index in range(len(chart.soils))]
        _paint(axes, points, polygons, np.asarray(chart.values), palette)
        legend: dict[str, Any] = {
            chart.soils[soil]: Patch(color=palette[soil]) for soil in np.unique(chart.values)
        }
    else:
        legend = {}
        _draw_field(sheet, chart, points, polygons)
    if chart.edges:
        outlines = points[np.column_stack([polygons, polygons[:, 0]])]
        _stroke(axes, outlines, color="#3c4650", linewidth=0.2, rasterized=len(polygons) > 3000)
    for mark in chart.marks:
        _draw_mark(axes, mark)
        legend[_NAMES.get(mark.kind, mark.kind.capitalize())] = Line2D([], [], **_LINES[mark.kind])
    if chart.legend:
        sheet.legend = legend

    everything = np.vstack([points, *(np.reshape(mark.segments, (-1, 2)) for mark in chart.marks)])
    low, high = everything.min(axis=0), everything.max(axis=0)
    left, right, top, bottom = chart.window or (low[0], high[0], low[1], high[1])
    margin = 0.01 * max(right - left, bottom - top)
    left, right, top = left - margin, right + margin, top - margin
    axes.set(xlim=(left, right), ylim=(bottom, top))
    # A very long or very deep model would be a line if it were drawn to scale.
    proportion = (bottom - top) / (right - left)
    sheet.proportion = float(np.clip(proportion, 0.07, 4.0))
    few = chart.size == "small"
    plain_ticks(axes.yaxis, 4 if few or proportion < 0.3 else 7)
    if few or proportion > 1:
        plain_ticks(axes.xaxis, 5 if proportion < 1.5 else 2)
    return sheet


def _paint(axes: Axes, points: Floats, polygons: Ints, classes: Ints, palette: Any) -> None:
    """One shape for all the cells of a colour: a shape per cell makes a heavy page, with seams."""
    for shown in np.unique(classes):
        rings = [Path(points[ring], closed=True) for ring in loops(polygons[classes == shown])]
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), color=palette[shown], linewidth=0.2))


def _stroke(axes: Axes, lines: Floats, **style: Any) -> None:
    """Many lines of equal length, (lines, points, 2), as one path with gaps."""
    axes.plot(*np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T, **style)


def _draw_field(sheet: Sheet, chart: SectionChart, points: Floats, polygons: Ints) -> None:
    values = np.asarray(chart.values)
    shown = values[polygons] if chart.at_points else values
    levels, colours = colour_bands(shown.min(), shown.max())
    if chart.at_points:
        sheet.axes.tricontourf(
            Triangulation(points[:, 0], points[:, 1], polygons),
            values,
            levels=widened(levels),
            colors=colours,
        )
    else:
        _paint(sheet.axes, points, polygons, np.digitize(values, levels[1:-1]), colours)
    sheet.colour_bar(levels, colours, chart.value_label)


def _draw_mark(axes: Axes, mark: Mark) -> None:
    segments = np.asarray(mark.segments, dtype=float).reshape(-1, 2, 2)
    if not len(segments):
        return
    starts, ends = segments[:, 0], segments[:, 1]
    style = _LINES[mark.kind]
    if mark.kind == "probe":
        axes.plot(*starts.T, zorder=5, **style)
    elif mark.kind == "load":
        arrows: dict[str, Any] = {
            "angles": "xy",
            "scale_units": "xy",
            "scale": 1,
            "units": "inches",
            "width": 0.012,
        }
        axes.quiver(*starts.T, *(ends - starts).T, color=style["color"], headwidth=4, zorder=4, **arrows)
    else:
        _stroke(axes, segments, zorder=3, **style)
    if mark.label:
        place = starts[len(starts) // 2] if mark.kind in ("load", "probe") else segments.mean(axis=(0, 1))
        centred = mark.kind != "probe"
        axes.annotate(
            wrapped(mark.label, 40, 40),
            place,
            (0, 2) if centred else (3, -3),
            textcoords="offset points",
            ha="center" if centred else "left",
            va="bottom" if centred else "top",
            size=7,
            color=style["color"],
            zorder=6,
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6} if centred else None,
        )
