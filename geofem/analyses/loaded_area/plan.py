"""The site as it is seen from above: its extent, and its outlines as curves for a chart."""

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Series
from geofem.analyses.loaded_area.verticals import Verticals


def extent(verticals: Verticals) -> Floats:
    """[[x from, x to], [y from, y to]]: the areas and piles with a margin, unless the case gives it."""
    corners = [np.reshape(load.footprint.region.bounds, (2, 2)) for load in verticals.site.loads]
    points = np.vstack(corners + [group.centres for group in verticals.groups])
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max([0.35 * (high - low).min(), 0.1 * (high - low).max()] + [10.0] * bool(verticals.groups))
    settings = verticals.case.map
    return np.array(
        [settings.x or (low[0] - margin, high[0] + margin), settings.y or (low[1] - margin, high[1] + margin)]
    )


def overlay(verticals: Verticals) -> list[Series]:
    case, (across, up) = verticals.case, extent(verticals)
    plans = dict.fromkeys(load.footprint.coarse for load in verticals.site.loads)
    rings = [np.vstack([ring, ring[:1]]) for plan in plans for part in plan.parts for ring in part.rings]
    series = [Series("", ring[:, 0], ring[:, 1], colour=0) for ring in rings]
    marks = {
        "Piles": [tuple(centre) for group in verticals.groups for centre in group.centres],
        "Probes": [(probe.x, probe.y) for probe in case.probe],
        "Inclinometers": [(tube.x, tube.y) for tube in case.inclinometer],
    }
    for colour, (label, places) in enumerate(marks.items(), 1):
        x, y = np.array(places, dtype=float).reshape(-1, 2).T
        if (seen := (across[0] <= x) & (x <= across[1]) & (up[0] <= y) & (y <= up[1])).any():
            series.append(Series(label, x[seen], y[seen], "points", colour=colour))
    return series


def lowest_level(verticals: Verticals) -> float:
    """The depth to which sections and the 3-D grid go."""
    site = verticals.site
    reached = [load.area.depth + 2.5 * load.footprint.width for load in site.loads]
    reached += [1.25 * group.driving.depths[1] for group in verticals.groups]
    return min(site.ground.depth or np.inf, max(reached)) if site.loads else max(reached)
