"""The look that all plots share: type, colours and legends."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from geofem.output.text import printable

# Colours that stay apart for colour-blind readers.
COLOURS = ["#1f5fa8", "#cc3311", "#009988", "#ee7733", "#882255", "#33bbee", "#999933", "#555555"]
SOIL_COLOURS = [
    "#e8d5a9", "#b9c9a3", "#d9b08c", "#a9bfc9", "#f0e6c8", "#c4a98a", "#cfd8b8", "#c9b7c4", "#d6c47f",
    "#b5b0a3",
]  # fmt: skip
STYLE: Any = {
    "text.parse_math": False,  # A "$" in a name is a dollar sign.
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "geofem",
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#66707a",
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "legend.fontsize": 8,
}


def wrapped(text: str, width: int, most: int = 200) -> str:
    text = printable(text)
    return textwrap.fill(text if len(text) <= most else text[: most - 1] + "…", width)


def add_legend(axes: Axes, handles: dict[str, Any], *, below: bool = False, most: int = 24) -> None:
    """A legend that covers no data, unless it is short enough to find an empty corner."""
    labels = list(handles)
    if len(labels) > most:
        labels = [labels[index] for index in np.linspace(0, len(labels) - 1, most).astype(int)]
    texts = [wrapped(label, 48, 96) for label in labels]
    longest = max(len(line) for text in texts for line in text.splitlines() or [""])
    # Placeholders, because matplotlib hides a label that starts with an underscore.
    entries = [handles[label] for label in labels], ["-"] * len(labels)
    figure: Any = axes.figure
    if below or len(labels) > 3 or longest > 32:
        columns = int(np.clip(figure.get_figwidth() * 15.5 // (longest + 8), 1, len(labels)))
        legend = figure.legend(*entries, loc="outside lower center", ncols=columns)
        lines = sum(len(text.splitlines()) for text in texts)
        figure.set_figheight(figure.get_figheight() + 0.16 * -(-lines // columns))
    else:
        legend = axes.legend(*entries, frameon=True, framealpha=0.85, edgecolor="none")
    for entry, text in zip(legend.get_texts(), texts, strict=True):
        entry.set_text(text)


def colour_scale(low: float, high: float) -> dict[str, Any]:
    """Levels and colours for filled contours: white is zero where the values have both signs."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) * 0.01 or 1.0
        low, high = low - margin, high + margin
    levels = np.asarray(MaxNLocator(12).tick_values(low, high))
    if min(-low, high) > 0.02 * (high - low):
        reach = np.abs(levels).max()
        return {"levels": levels, "cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    return {"levels": levels, "cmap": "YlGnBu" if high > -low else "YlGnBu_r"}
