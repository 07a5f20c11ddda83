"""The look that all plots share, and the layout of a figure."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from geofem._arrays import Floats
from geofem.output.text import number, printable

SOIL_COLOURS = ["#e8d5a9", "#b9c9a3", "#d9b08c", "#a9bfc9", "#f0e6c8"]
SOIL_COLOURS += ["#c4a98a", "#cfd8b8", "#c9b7c4", "#d6c47f", "#b5b0a3"]
STYLE: Any = {
    "text.parse_math": False,  # A "$" in a name is a dollar sign.
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "savefig.bbox": None,
    "svg.fonttype": "none",
    "svg.hashsalt": "geofem",
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#66707a",
    "axes.axisbelow": True,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "legend.fontsize": 8,
}
# Inches taken by one character and by one line of 9-point text.
CHARACTER, _LINE = 0.077, 0.16


def wrapped(text: str, width: int, most: int = 200) -> str:
    text = printable(text)
    return textwrap.fill(text if len(text) <= most else text[: most - 1] + "…", width)


def plain_ticks(axis: Axis, count: int = 7, *, whole: bool = False) -> None:
    """Round numbers, each written in full: a common factor in a corner is easily missed."""

    def label(value: float, _: int) -> str:
        return number(0.0 if abs(value) < 1e-9 * np.ptp(axis.get_view_interval()) else value, 7)

    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(FuncFormatter(label))


def colour_bands(low: float, high: float, levels: Floats | None = None) -> tuple[Floats, Floats]:
    """Contour levels, and a colour between each pair: red above zero and blue below."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) * 0.01 or 1.0
        low, high = low - margin, high + margin
    slack = 1e-6 * (high - low)  # Rounding noise past a level does not earn a band.
    if levels is None:
        levels = np.asarray(MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low + slack, high - slack))
    if levels[0] < 0 < levels[-1]:
        reach = np.abs(levels).max()
        return levels, colormaps["RdBu_r"](Normalize(-reach, reach)((levels[1:] + levels[:-1]) / 2))
    shades = np.linspace(0.03, 0.78, len(levels) - 1)
    return levels, colormaps["OrRd"](shades) if levels[-1] > 0 else colormaps["Blues"](shades[::-1])


def widened(levels: Floats) -> Floats:
    """With the outer levels moved out a hair, since a value on or just past one is left unpainted."""
    hair = 1e-5 * np.ptp(levels)
    return np.concatenate([levels[:1] - hair, levels[1:-1], levels[-1:] + hair])


class Sheet:
    """One pair of axes with margins worked out from its text, in inches.

    Matplotlib's own layout engines draw everything three times over, which was most of a report's time.
    """

    def __init__(self, width: float = 6.4) -> None:
        self.figure = Figure(figsize=(width, 4.0))
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.width, self.height, self.right = width, 3.2, 0.25
        # Height over width of a drawing to scale, which then sets `height`.
        self.proportion: float | None = None
        self.legend: dict[str, Any] = {}
        plain_ticks(self.axes.xaxis, 7 if width < 10 else 12)
        plain_ticks(self.axes.yaxis)

    def colour_bar(self, levels: Floats, colours: Floats, label: str) -> None:
        bands = ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours))
        bar = self.figure.colorbar(bands, cax=self.axes.inset_axes((1.025, 0, 0.03, 1)))
        first = int(np.abs(levels).argmin()) % 2
        ticks = np.where(np.abs(levels) < 1e-9 * np.ptp(levels), 0.0, levels)
        ticks = ticks[first::2] if len(levels) > 8 else ticks
        texts = [number(tick, 6) for tick in ticks]
        bar.set_ticks(ticks.tolist(), labels=texts, size=8)
        bar.minorticks_off()
        label = wrapped(label, 40)
        bar.set_label(label, size=8)
        self.right = 0.55 + CHARACTER * max(map(len, texts)) + _LINE * len(label.splitlines())

    def arrange(self, x_label: str, y_label: str, title: str, note: str) -> None:
        """Size the figure: from the top, its title, axes, legend and note."""
        axes, columns = self.axes, int(self.width / CHARACTER)
        x_label, y_label = wrapped(x_label, columns - 8), wrapped(y_label, 46)
        title, note = wrapped(title, columns - 16), wrapped(note, int(1.3 * columns), 600)
        beside, under = _tick_room(axes.yaxis)[0] + 0.16, _tick_room(axes.xaxis)[1] + 0.13
        left = max(beside + _height(y_label) + 0.04, 0.62)
        across = max(self.width - left - self.right, 1.5)
        if self.proportion:
            self.height = float(np.clip(across * self.proportion, 1.0, min(0.62 * self.width, 5.2)))
            across = min(across, self.height / self.proportion)
            self.height = across * self.proportion
        texts, handles, legend_columns = self._legend_entries(columns)
        rows = -(-len(texts) // legend_columns)
        legend_height = 0.1 * bool(texts) + 0.172 * rows * max(
            (text.count("\n") + 1 for text in texts), default=1
        )
        note_height = 0.8 * _height(note) + 0.06
        bottom = under + _height(x_label) + legend_height + note_height
        total = bottom + self.height + 0.12 + 1.3 * _height(title) + 0.08 * bool(title)

        self.figure.set_size_inches(self.width, total)
        axes.set_position((left / self.width, bottom / total, across / self.width, self.height / total))
        inches = self.figure.dpi_scale_trans
        middle = left + across / 2
        for text, place, style in (
            (x_label, (middle, bottom - under), {"ha": "center", "va": "top"}),
            (
                y_label,
                (left - beside, bottom + self.height / 2),
                {"ha": "right", "va": "center", "rotation": 90},
            ),
            (title, (0.1, total - 0.08), {"va": "top", "size": 10.5}),
            (note, (0.1, 0.06), {"va": "bottom", "size": 7}),
        ):
            self.figure.text(*place, text, transform=inches, **style)
        if texts:
            # Placeholders first, because matplotlib hides a label that starts with an underscore.
            anchor = (0.5, (note_height + legend_height) / total)
            legend = self.figure.legend(
                handles,
                ["-"] * len(texts),
                ncols=legend_columns,
                loc="upper center",
                bbox_to_anchor=anchor,
                borderaxespad=0,
            )
            for entry, text in zip(legend.get_texts(), texts, strict=True):
                entry.set_text(text)

    def _legend_entries(self, columns: int) -> tuple[list[str], list[Any], int]:
        labels, most = list(self.legend), 48
        if len(labels) > most:
            labels = [labels[index] for index in np.linspace(0, len(labels) - 1, most).astype(int)]
        texts = [wrapped(label, 80, 160) for label in labels]
        longest = max((len(line) for text in texts for line in text.splitlines()), default=0)
        across = int(np.clip(1.2 * columns // (longest + 8), 1, max(len(labels), 1)))
        return texts, [self.legend[label] for label in labels], across


def _height(text: str) -> float:
    return _LINE * len(text.splitlines())


def _tick_room(axis: Axis) -> tuple[float, float]:
    """The width and height of an axis's largest tick label."""
    texts = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    texts += axis.get_minor_formatter().format_ticks(list(axis.get_minorticklocs()))
    longest = max((len(line) for text in texts for line in text.splitlines()), default=0)
    return CHARACTER * longest, max(map(_height, texts), default=0.0)
