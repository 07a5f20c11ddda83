"""Draws a vertical section to scale: soils or a field, with structures and loads over it."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from geofem._arrays import Floats
from geofem._charts import Mark, SectionChart
from geofem.output.plot_style import SOIL_COLOURS, add_legend, colour_scale, wrapped
from geofem.output.text import number

_LINES: dict[str, dict[str, Any]] = {
    "wall": {"color": "#1c2630", "linewidth": 2.4},
    "slab": {"color": "#4d5966", "linewidth": 2.4},
    "pile": {"color": "#4d5966", "linewidth": 4.0},
    "strut": {"color": "#cc3311", "linewidth": 1.6},
    "anchor": {"color": "#882255", "linewidth": 1.4},
    "water": {"color": "#1f77d0", "linewidth": 1.0, "linestyle": "--"},
    "pumping": {"color": "#00a0c8", "linewidth": 1.6, "linestyle": ":"},
    "dig": {"color": "#7a4a12", "linewidth": 0.9, "linestyle": "--"},
    "load": {"color": "#b3261e", "linewidth": 0.8},
    "probe": {"color": "#1c2630", "linewidth": 0, "marker": "o", "markersize": 4, "markerfacecolor": "white"},
}
_NAMES = {"water": "Water level", "pumping": "Pumped zone", "dig": "Dig or fill"}


def draw_section(figure: Figure, axes: Axes, chart: SectionChart) -> None:
    points = np.asarray(chart.points, dtype=float)
    everything = np.vstack([points, *(np.reshape(mark.segments, (-1, 2)) for mark in chart.marks)])
    low, high = everything.min(axis=0), everything.max(axis=0)
    left, right, top, bottom = chart.window or (low[0], high[0], low[1], high[1])
    width = 13.0 if chart.wide else 6.4
    usable = width - (0.8 if chart.soils else 1.8)
    figure.set_size_inches(width, float(np.clip(usable * (bottom - top) / (right - left), 1.1, 4.4)) + 0.75)
    figure.set_layout_engine("compressed")
    handles = _draw_soils(axes, chart, points) if chart.soils else _draw_field(figure, axes, chart, points)
    for mark in chart.marks:
        _draw_mark(axes, mark)
        handles[_NAMES.get(mark.kind, mark.kind.capitalize())] = Line2D([], [], **_LINES[mark.kind])
    margin = 0.01 * max(right - left, bottom - top)
    axes.set(xlim=(left - margin, right + margin), ylim=(bottom, top - margin), ylabel="Depth (m)")
    # A very long or very deep model would be a line if it were drawn to scale.
    axes.set_aspect("equal" if 0.1 < (right - left) / (bottom - top) < 15 else "auto")
    if chart.legend:
        add_legend(axes, handles, below=True, most=60)


def _draw_cells(axes: Axes, chart: SectionChart, points: Floats, colours: Floats) -> None:
    # Rasterised and not smoothed: thousands of vector cells make a heavy page, with seams between them.
    style: dict[str, Any] = {"edgecolors": "#3c4650", "linewidths": 0.2} if chart.edges else {"linewidths": 0}
    outlines = points[np.asarray(chart.polygons)]
    cells = PolyCollection(outlines, facecolors=colours, antialiased=chart.edges, rasterized=True, **style)
    axes.add_collection(cells, autolim=False)


def _draw_soils(axes: Axes, chart: SectionChart, points: Floats) -> dict[str, Any]:
    soils = np.asarray(chart.values)
    palette = to_rgba_array(SOIL_COLOURS)[np.arange(len(chart.soils)) % len(SOIL_COLOURS)]
    _draw_cells(axes, chart, points, palette[soils])
    return {chart.soils[soil]: Patch(color=palette[soil]) for soil in np.unique(soils)}


def _draw_field(figure: Figure, axes: Axes, chart: SectionChart, points: Floats) -> dict[str, Any]:
    values, polygons = np.asarray(chart.values), np.asarray(chart.polygons)
    shown = values[polygons] if chart.at_points else values
    scale = colour_scale(shown.min(), shown.max())
    levels = scale["levels"]
    shade = Normalize(scale.get("vmin", levels[0]), scale.get("vmax", levels[-1]))
    bands = ListedColormap(matplotlib.colormaps[scale["cmap"]](shade((levels[1:] + levels[:-1]) / 2)))
    norm = BoundaryNorm(levels, bands.N, clip=True)
    if chart.at_points:
        # Nudged inside the outer levels, since a value exactly on one is left unpainted.
        slack = 1e-9 * (levels[-1] - levels[0])
        inside = np.clip(values, levels[0] + slack, levels[-1] - slack)
        axes.tricontourf(*points.T, polygons, inside, levels=levels, colors=bands.colors)
    else:
        _draw_cells(axes, chart, points, bands(norm(values)))
    bar = figure.colorbar(matplotlib.cm.ScalarMappable(norm, bands), ax=axes, pad=0.02, aspect=14)
    bar.set_ticks(levels[:: 2 if len(levels) > 7 else 1].tolist())
    bar.minorticks_off()
    bar.ax.set_yticklabels([number(round(tick, 14)) for tick in bar.get_ticks()])
    bar.set_label(wrapped(chart.value_label, 28), size=8)
    return {}


def _draw_mark(axes: Axes, mark: Mark) -> None:
    segments = np.asarray(mark.segments, dtype=float).reshape(-1, 2, 2)
    if not len(segments):
        return
    starts, ends = segments[:, 0], segments[:, 1]
    style = _LINES[mark.kind]
    if mark.kind == "probe":
        axes.plot(*starts.T, zorder=5, **style)
    elif mark.kind == "load":
        arrows = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches", "width": 0.012}
        axes.quiver(*starts.T, *(ends - starts).T, color=style["color"], headwidth=4, zorder=4, **arrows)
    else:
        axes.add_collection(LineCollection(list(segments), zorder=3, **style), autolim=False)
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
        ).set_in_layout(False)
