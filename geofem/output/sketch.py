"""A chart of a few curves on linear axes, written straight to SVG.

Loading matplotlib and laying out its figures would take half the time of a calculation sheet, which is
redone after every change to a design. Anything but plain curves goes to `plots`.
"""

import base64
from collections.abc import Callable
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._charts import Chart, Drawing, Series
from geofem.output.colours import COLOURS
from geofem.output.pages import Picture
from geofem.output.text import number, printable

_LEFT, _RIGHT, _TOP, _BOTTOM, _WIDTH = 56, 450, 10, 260, 462
_LINE_HEIGHT, _LONGEST_LABEL = 14, 36

Scale = Callable[[ArrayLike], Floats]


def sketch(chart: Drawing) -> Picture:
    plain = isinstance(chart, Chart) and not (chart.log_x or chart.log_y or chart.equal_scales)
    styles = {series.style for series in chart.series} if isinstance(chart, Chart) else set()
    if not plain or not styles or not styles <= {"line", "dashed", "points", "area"}:
        return Picture.of(chart)
    assert isinstance(chart, Chart)
    return Picture(chart.title, chart.note, "normal", base64.b64encode(_svg(chart).encode()).decode())


def _axis(values: list[ArrayLike], start: float, end: float) -> tuple[Floats, Scale]:
    """Round ticks that span the values, and the map from a value to the page."""
    known = np.ma.concatenate([np.ma.atleast_1d(each) for each in values]).compressed()
    low, high = float(known.min()), float(known.max())
    rough = (high - low or abs(high) or 1.0) / 7
    decade = 10 ** np.floor(np.log10(rough))
    step = decade * next(multiple for multiple in (1, 2, 5, 10) if multiple * decade >= rough * (1 - 1e-9))
    first = np.floor(low / step + 1e-6)
    ticks = step * np.arange(first, max(np.ceil(high / step - 1e-6), first + 1) + 1)
    return ticks, lambda value: start + (np.asarray(value) - ticks[0]) / np.ptp(ticks) * (end - start)


def _text(x: float, y: float, text: str, attributes: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(printable(text))}</text>'


def _marks(series: Series, x: Floats, y: Floats, colour: str, zero: float) -> str:
    """`x` and `y` are on the page. A masked point breaks the line."""
    gaps = np.ma.getmaskarray(x) | np.ma.getmaskarray(y)
    if series.style == "points":
        ring = f'r="3" fill="white" stroke="{colour}" stroke-width="1.4"'
        return "".join(
            f'<circle cx="{a:.1f}" cy="{b:.1f}" {ring}/>' for a, b in zip(x[~gaps], y[~gaps], strict=True)
        )
    moves = np.where(np.concatenate([[True], gaps[:-1]]), "M", "L")[~gaps]
    path = "".join(f"{move}{a:.1f} {b:.1f}" for move, a, b in zip(moves, x[~gaps], y[~gaps], strict=True))
    dashes = ' stroke-dasharray="5 3"' if series.style == "dashed" else ""
    line = f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.4"{dashes}/>'
    if series.style != "area":
        return line
    return f'<path d="{path}H{zero:.1f}V{y[0]:.1f}Z" fill="{colour}" opacity="0.2"/>{line}'


def _svg(chart: Chart) -> str:
    shaded: list[ArrayLike] = [0.0 for series in chart.series if series.style == "area"]
    x_ticks, across = _axis([*(series.x for series in chart.series), *shaded], _LEFT, _RIGHT)
    y_ticks, down = _axis(
        [series.y for series in chart.series], *((_TOP, _BOTTOM) if chart.y_down else (_BOTTOM, _TOP))
    )
    parts = []
    for tick, x in zip(x_ticks, across(x_ticks), strict=True):
        parts.append(f'<path d="M{x:.1f} {_TOP}V{_BOTTOM}" stroke="{"#e3e7eb" if tick else "#66707a"}"/>')
        parts.append(_text(x, _BOTTOM + 13, number(tick)))
    for tick, y in zip(y_ticks, down(y_ticks), strict=True):
        parts.append(f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="{"#e3e7eb" if tick else "#66707a"}"/>')
        parts.append(_text(_LEFT - 5, y + 3, number(tick), 'text-anchor="end"'))
    parts.append(_text((_LEFT + _RIGHT) / 2, _BOTTOM + 28, chart.x_label))
    parts.append(
        _text(-(_TOP + _BOTTOM) / 2, 16, chart.y_label, 'text-anchor="middle" transform="rotate(-90)"')
    )
    for index, series in enumerate(chart.series):
        colour = COLOURS[(index if series.colour is None else series.colour) % len(COLOURS)]
        x, y = (
            np.ma.array(to(data), mask=np.ma.getmask(data))
            for to, data in ((across, series.x), (down, series.y))
        )
        parts.append(_marks(series, x, y, colour, float(across(0.0))))
        left, level = _LEFT + 200 * (index % 2), _BOTTOM + 44 + _LINE_HEIGHT * (index // 2)
        key = left + np.array([10.0] if series.style == "points" else [0.0, 20.0])
        parts.append(_marks(series, key, np.full_like(key, level), colour, left))
        label = (
            series.label if len(series.label) <= _LONGEST_LABEL else series.label[: _LONGEST_LABEL - 1] + "…"
        )
        parts.append(_text(left + 25, level + 3, label, ""))
    height = _BOTTOM + 42 + _LINE_HEIGHT * ((len(chart.series) + 1) // 2)
    font = 'font-family="DejaVu Sans, Verdana, Arial, sans-serif" font-size="9"'
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}"'
    return f"<svg {frame} {font}>{''.join(parts)}</svg>"
