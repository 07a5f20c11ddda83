"""Cases of consolidation in a few lines, and curves compared point by point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._results import Results
from geofem._validation import Value, values
from geofem.analyses import analyse
from geofem.case.schema import Case

YEAR = 365.25 * 86400
COLUMN = 1e-3, "A column on default settings is held to 0.1 % of the final value."
SECTION = 1e-2, "A 2-D model on default settings is held to 1 % of the largest value."


def clay(thickness: float = 1.0, **keys: Any) -> dict[str, Any]:
    return {"name": "clay", "thickness": thickness, "unit_weight": 15, **keys}


def loading(years: ArrayLike, ramp: float = 0.0, activate: Any = "load") -> list[dict[str, Any]]:
    """Stages that bring a load on over `ramp` years and hold it, with an output at each of `years`."""
    years = np.asarray(years)

    def timed(duration: float, outputs: Floats) -> dict[str, Any]:
        return {"duration": f"{duration} year", "output_times": [f"{time} year" for time in outputs]}

    rise = timed(ramp, years[years < ramp]) if ramp else {"response": "undrained"}
    hold = timed(years.max() - ramp, years[years > ramp] - ramp)
    return [{"name": "Load", "activate": activate, **rise}, {"name": "Hold", **hold}]


def run(layers: list[dict], stages: list[dict], pressure: float = 1.0, **keys: Any) -> Results:
    """By default a submerged column under a load, with a probe named "top"."""
    usual = {
        "analysis": "column",
        "water": {"table": 0},
        "load": [{"name": "load", "pressure": pressure}],
        "probe": [{"name": "top", "x": 0, "depth": 0}],
    }
    return analyse(Case(format=1, layer=layers, stage=stages, **usual | keys))


def probed(results: Results, years: ArrayLike, probe: str = "top", column: str = "settlement_m") -> Floats:
    rows = results["probes"].where(probe=probe)
    return np.array([rows.where(time_day=year * 365.25)[column][-1] for year in np.asarray(years)])


def curve(
    quantity: str,
    axis: str,
    at: ArrayLike,
    reference: ArrayLike,
    computed: ArrayLike,
    standard: tuple[float, str],
    scale: float | None = None,
) -> Iterator[Value | Chart]:
    """Values against a logarithmic `axis`, within a share of `scale`, by default the largest reference."""
    at, (share, reason) = np.asarray(at), standard
    names = [f"{quantity} at {axis} = {position:.4g}" for position in at]
    yield from values(names, reference, computed, share * (scale or np.abs(reference).max()), reason)
    series = [Series("Reference", at, reference), Series("geofem", at, computed, "points")]
    name = "".join(letter if letter.isalnum() else "-" for letter in quantity.lower())
    down = "pressure" not in quantity.lower()
    yield Chart(name, quantity, axis, quantity, series, log_x=True, y_down=down)
