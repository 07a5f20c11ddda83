"""Draws charts with matplotlib. No window, no OpenGL and no global state are involved."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from geofem._charts import Chart, ContourChart, Drawing, SectionChart, Series
from geofem.output.colours import COLOURS
from geofem.output.plot_style import (
    CHARACTER,
    SOIL_COLOURS,
    STYLE,
    Sheet,
    colour_bands,
    plain_ticks,
    widened,
    wrapped,
)
from geofem.output.section_plots import draw_section
from geofem.output.text import number


def png(chart: Drawing) -> bytes:
    """The chart as a picture that stands alone, with its title and note."""
    return _rendered(chart, "png", chart.title, chart.note)


def svg(chart: Drawing) -> bytes:
    """The chart for a page, which sets the title and note as text."""
    return _rendered(chart, "svg", "", "")


def _rendered(chart: Drawing, kind: str, title: str, note: str) -> bytes:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support|Data has no positive")
        if isinstance(chart, SectionChart):
            sheet = draw_section(chart)
            sheet.arrange(*(("", "") if chart.size == "small" else (chart.x_label, "Depth (m)")), title, note)
        else:
            sheet = _draw_curves(chart) if isinstance(chart, Chart) else _draw_contours(chart)
            sheet.axes.yaxis.set_inverted(chart.y_down)
            sheet.arrange(chart.x_label, chart.y_label, title, note)
        for axis in (sheet.axes.xaxis, sheet.axes.yaxis):
            axis.set_label_coords(0, 0)  # The sheet has set the labels; this spares a search for their place.
        sheet.axes.set_title("", y=1)
        content = io.BytesIO()
        sheet.figure.savefig(
            content, format=kind, dpi=160, metadata={"Date": None} if kind == "svg" else None
        )
    return content.getvalue()


def _draw_curves(chart: Chart) -> Sheet:
    sheet = Sheet()
    axes = sheet.axes
    axes.grid(True)
    if chart.log_x:
        axes.set_xscale("log", nonpositive="mask")
    elif all(np.asarray(series.x).dtype.kind == "i" for series in chart.series):
        plain_ticks(axes.xaxis, 12, whole=True)
    if chart.log_y:
        axes.set_yscale("log", nonpositive="mask")
    if chart.equal_scales:
        axes.set_aspect("equal", adjustable="datalim")
    _draw_series(sheet, chart.series)
    for axis, is_log in ((axes.xaxis, chart.log_x), (axes.yaxis, chart.log_y)):
        if is_log:
            _label_decades(axis)
    if chart.strata:
        _draw_strata(sheet, chart.strata)
    return sheet


def _label_decades(axis: Axis) -> None:
    """Plain numbers: the default labels of a log axis are mathtext, which is slow and is switched off."""
    low, high = sorted(axis.get_view_interval())
    steps = (1.0,) if high > 60 * low else (1.0, 2.0, 5.0) if high > 5 * low else None
    if steps:
        axis.set_major_locator(LogLocator(subs=steps, numticks=10))
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    else:
        plain_ticks(axis)
    axis.set_minor_locator(NullLocator())


def _draw_strata(sheet: Sheet, strata: Sequence[tuple[float, float, str]]) -> None:
    """Bands named on the right. The thickest are named first, and a name that finds no room is left out."""
    axes = sheet.axes
    for index, (top, bottom, _) in enumerate(strata):
        colour = SOIL_COLOURS[index % len(SOIL_COLOURS)]
        axes.axhspan(top, bottom, color=colour, alpha=0.45, linewidth=0, zorder=0)
    top, bottom = min(strata[0][0], axes.dataLim.y0), max(strata[-1][1], axes.dataLim.y1)
    axes.set_ylim(top, bottom)
    axes.yaxis.grid(False)
    axes.xaxis.grid(color="white")
    named: list[float] = []
    for upper, lower, name in sorted(strata, key=lambda stratum: stratum[0] - stratum[1]):
        middle, text = (upper + lower) / 2, wrapped(name, 30, 30)
        if all(abs(middle - other) > (bottom - top) / 30 for other in named):
            named.append(middle)
            axes.text(1.01, middle, text, transform=axes.get_yaxis_transform(), va="center", size=7)
            sheet.right = max(sheet.right, 0.15 + 0.78 * CHARACTER * len(text))


def _draw_series(sheet: Sheet, all_series: Sequence[Series]) -> None:
    slots = [index if series.colour is None else series.colour for index, series in enumerate(all_series)]
    distinct = sorted(set(slots))
    if len(distinct) <= len(COLOURS):
        palette: list[Any] = COLOURS
    else:
        palette = list(matplotlib.colormaps["turbo"](np.linspace(0.03, 0.97, len(distinct))))
    bars = [index for index, series in enumerate(all_series) if series.style == "bars"]
    for index, series in enumerate(all_series):
        colour = palette[distinct.index(slots[index])]
        if index in bars:
            handle = _draw_bars(sheet, series, colour, bars.index(index), len(bars))
        else:
            handle = _draw_one(sheet.axes, series, colour)
        if series.label:
            sheet.legend.setdefault(series.label, handle)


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


def _draw_bars(sheet: Sheet, series: Series, colour: Any, place: int, count: int) -> Any:
    """Names along x or y make that the axis of categories; several series stand side by side."""
    axes, x, y = sheet.axes, np.ma.atleast_1d(series.x), np.ma.atleast_1d(series.y)
    lying = y.dtype.kind in "UO"
    along, lengths = (y, x) if lying else (x, y)
    positions = np.arange(len(along)) if along.dtype.kind in "UO" else np.asarray(along, dtype=float)
    if along.dtype.kind in "UO":
        axis, room = (axes.yaxis, 36) if lying else (axes.xaxis, max(66 // len(along), 6))
        axis.set_ticks(positions, [wrapped(name, room, 72) for name in along])
        axis.grid(False)
        sheet.height = max(sheet.height, 0.3 * len(along) * lying)
    gaps = np.diff(np.unique(positions))
    width = 0.8 * (gaps.min() if len(gaps) else 1.0) / count
    draw: Any = axes.barh if lying else axes.bar
    return draw(positions + (place - (count - 1) / 2) * width, lengths, width, color=colour)


def _draw_contours(chart: ContourChart) -> Sheet:
    sheet = Sheet()
    x, y, values = np.asarray(chart.x), np.asarray(chart.y), np.ma.masked_invalid(chart.values)
    if values.count() and min(values.shape) > 1:
        given = None if chart.levels is None or len(chart.levels) < 2 else np.unique(chart.levels)
        levels, colours = colour_bands(values.min(), values.max(), given)
        # Values beyond the levels that were asked for stay blank, so that no colour claims them.
        sheet.axes.contourf(x, y, values, widened(levels), colors=colours)
        if values.max() > values.min():
            lines = sheet.axes.contour(x, y, values, levels, colors="#33404d", linewidths=0.4)
            sheet.axes.clabel(lines, fmt=number, fontsize=6.5, colors="black")
        sheet.colour_bar(levels, colours, chart.value_label)
        if 0.2 < np.ptp(y) / np.ptp(x) < 3:
            sheet.proportion = np.ptp(y) / np.ptp(x)
        sheet.axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    _draw_series(sheet, chart.series)
    return sheet
