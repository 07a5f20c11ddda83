"""Draws charts with matplotlib. No window, no OpenGL and no global state are involved."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from geofem._charts import Chart, ContourChart, Drawing, SectionChart, Series
from geofem.output.plot_style import COLOURS, SOIL_COLOURS, STYLE, add_legend, colour_scale, wrapped
from geofem.output.section_plots import draw_section
from geofem.output.text import number


def png(chart: Drawing) -> bytes:
    """The chart as a picture that stands alone, with its title and note."""
    return _rendered(chart, "png", alone=True)


def svg(chart: Drawing) -> bytes:
    """The chart for a page, which sets the title and note as text."""
    return _rendered(chart, "svg", alone=False)


def _rendered(chart: Drawing, kind: str, *, alone: bool) -> bytes:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support|Data has no positive")
        figure = Figure(figsize=(6.4, 4.0), layout="constrained")
        axes = figure.add_subplot()
        if isinstance(chart, SectionChart):
            draw_section(figure, axes, chart)
        else:
            _draw_curves(axes, chart) if isinstance(chart, Chart) else _draw_contours(axes, chart)
            axes.set_ylabel(wrapped(chart.y_label, 50))
            axes.yaxis.set_inverted(chart.y_down)
        axes.set_xlabel(wrapped(chart.x_label, 80))
        if alone:
            axes.set_title(wrapped(chart.title, 62))
        if alone and chart.note:
            note = wrapped(chart.note, 105, 600)
            figure.set_figheight(figure.get_figheight() + 0.14 * len(note.splitlines()))
            axes.annotate(
                note, (0, 0), (0, -6), ("axes fraction", axes.xaxis.label), "offset points", va="top", size=7
            )
        content = io.BytesIO()
        figure.savefig(content, format=kind, dpi=160, metadata={"Date": None} if kind == "svg" else None)
    return content.getvalue()


def _draw_curves(axes: Axes, chart: Chart) -> None:
    axes.grid(True)
    if chart.log_x:
        axes.set_xscale("log", nonpositive="mask")
    if chart.log_y:
        axes.set_yscale("log", nonpositive="mask")
    if chart.equal_scales:
        axes.set_aspect("equal", adjustable="datalim")
    _draw_series(axes, chart.series, below=bool(chart.strata))
    for axis, is_log in ((axes.xaxis, chart.log_x), (axes.yaxis, chart.log_y)):
        if is_log:
            _label_plainly(axis)
    if chart.strata:
        _draw_strata(axes, chart.strata)


def _draw_strata(axes: Axes, strata: Sequence[tuple[float, float, str]]) -> None:
    """Bands named on the right. The thickest are named first, and a name that finds no room is left out."""
    for index, (top, bottom, _) in enumerate(strata):
        colour = SOIL_COLOURS[index % len(SOIL_COLOURS)]
        axes.axhspan(top, bottom, color=colour, alpha=0.45, linewidth=0, zorder=0)
    top, bottom = min(strata[0][0], axes.dataLim.y0), max(strata[-1][1], axes.dataLim.y1)
    axes.set_ylim(top, bottom)
    axes.yaxis.grid(False)
    named: list[float] = []
    for upper, lower, name in sorted(strata, key=lambda stratum: stratum[0] - stratum[1]):
        middle = (upper + lower) / 2
        if all(abs(middle - other) > (bottom - top) / 32 for other in named):
            named.append(middle)
            across = axes.get_yaxis_transform()
            axes.text(1.01, middle, wrapped(name, 30, 30), transform=across, va="center", size=7)


def _label_plainly(axis: Axis) -> None:
    """The default labels of a log axis are mathtext, which is slow and is switched off."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    few = FuncFormatter(lambda value, _: number(value) if f"{value:e}"[0] in "235" else "")
    axis.set_minor_formatter(few if high < 30 * low else NullFormatter())


def _draw_series(axes: Axes, all_series: Sequence[Series], *, below: bool = False) -> None:
    slots = [index if series.colour is None else series.colour for index, series in enumerate(all_series)]
    distinct = list(dict.fromkeys(slots))
    if len(distinct) <= len(COLOURS):
        palette: list[Any] = COLOURS
    else:
        palette = list(matplotlib.colormaps["turbo"](np.linspace(0.03, 0.97, len(distinct))))
    bars = [series for series in all_series if series.style == "bars"]
    labelled = {}
    for series, slot in zip(all_series, slots, strict=True):
        colour = palette[distinct.index(slot)]
        if series.style == "bars":
            place = next(index for index, other in enumerate(bars) if other is series)
            handle = _draw_bars(axes, series, colour, place, len(bars))
        else:
            handle = _draw_one(axes, series, colour)
        if series.label:
            labelled.setdefault(series.label, handle)
    if labelled:
        add_legend(axes, labelled, below=below)


def _draw_one(axes: Axes, series: Series, colour: Any) -> Any:
    x, y = np.ma.atleast_1d(series.x), np.ma.atleast_1d(series.y)
    if series.style == "band":
        return axes.fill_between(x, y, np.ma.asarray(series.y_upper), color=colour, alpha=0.22, linewidth=0)
    if series.style == "area":
        axes.fill_betweenx(y, 0, x, color=colour, alpha=0.2, linewidth=0)
    if series.style == "points" or len(x) == 1:
        size = 4.5 if len(x) < 60 else 2.5
        return axes.plot(x, y, "o", color=colour, markersize=size, markerfacecolor="white", zorder=3)[0]
    marker = "o" if series.style == "marked" else ""
    dashes = "--" if series.style == "dashed" else "-"
    return axes.plot(x, y, color=colour, linestyle=dashes, linewidth=1.4, marker=marker, markersize=3)[0]


def _draw_bars(axes: Axes, series: Series, colour: Any, place: int, count: int) -> Any:
    """Names along x or y make that the axis of categories; several series stand side by side."""
    x, y = np.ma.atleast_1d(series.x), np.ma.atleast_1d(series.y)
    lying = y.dtype.kind in "UO"
    along, lengths = (y, x) if lying else (x, y)
    positions = np.arange(len(along)) if along.dtype.kind in "UO" else np.asarray(along, dtype=float)
    if along.dtype.kind in "UO":
        axis = axes.yaxis if lying else axes.xaxis
        axis.set_ticks(
            positions, [wrapped(name, 36 if lying else max(70 // len(along), 6)) for name in along]
        )
        axis.grid(False)
    gaps = np.diff(np.unique(positions))
    width = 0.8 * (gaps.min() if len(gaps) else 1.0) / count
    draw: Any = axes.barh if lying else axes.bar
    return draw(positions + (place - (count - 1) / 2) * width, lengths, width, color=colour)


def _draw_contours(axes: Axes, chart: ContourChart) -> None:
    x, y, values = np.asarray(chart.x), np.asarray(chart.y), np.ma.masked_invalid(chart.values)
    if values.count() and min(values.shape) > 1:
        scale = colour_scale(values.min(), values.max())
        if chart.levels is not None:
            scale = {"levels": sorted(chart.levels), "cmap": "YlGnBu", "extend": "both"}
        filled = axes.contourf(x, y, values, alpha=0.85, **scale)
        if values.max() > values.min():
            lines = axes.contour(x, y, values, filled.levels, colors="#33404d", linewidths=0.4)
            axes.clabel(lines, fmt=number, fontsize=6.5)
        axes.figure.colorbar(filled, label=wrapped(chart.value_label, 50), format=lambda v, _: number(v))
        if 0.2 < np.ptp(x) / np.ptp(y) < 5:
            axes.set_aspect("equal")
    _draw_series(axes, chart.series, below=True)
