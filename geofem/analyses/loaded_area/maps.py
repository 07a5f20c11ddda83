"""Plan maps, and the 3-D grid for ParaView."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from geofem._arrays import Floats, Ints
from geofem._charts import ContourChart
from geofem._results import DAY, Frame, Recorder
from geofem.analyses.loaded_area.plan import extent, lowest_level, overlay
from geofem.analyses.loaded_area.verticals import Response, Verticals, record_extremes
from geofem.design.areas.timeline import Instant

_LEVELS = 14
# Instants times grid points that are kept; beyond it, instants are left out evenly.
_MOST_VALUES = 1_500_000


def record(verticals: Verticals, recorder: Recorder) -> None:
    bounds, points = extent(verticals), verticals.case.map.points
    sides = np.ptp(bounds, axis=1)
    counts = np.maximum(2 * np.round((points - 1) / 2 * sides / sides.max()).astype(int) + 1, min(points, 11))
    axes = [np.linspace(low, high, min(n, points)) for (low, high), n in zip(bounds, counts, strict=True)]
    x, y = (grid.ravel() for grid in np.meshgrid(*axes))
    level, every = _map_depth(verticals), verticals.timeline.instants
    grid_depths = _grid_depths(verticals)
    kept = np.linspace(len(every) - 1, 0, max(_MOST_VALUES // (len(x) * len(grid_depths)), 1))
    instants = [every[row] for row in np.unique(kept.round().astype(int))]
    depths = np.concatenate([[0.0, level], grid_depths if recorder.wants_fields else []])
    response = verticals.coarse().response(x, y, depths, instants)
    on_maps = Response(*(values[:, :, :2] for values in response))
    # Among piles the movement grows without limit toward each one, so a grid's largest value means nothing.
    places = [f"x = {a:.6g} m, y = {b:.6g} m" for a, b in zip(x, y, strict=True)]
    record_extremes(verticals, recorder, on_maps, instants, places, sideways=False)
    if verticals.slices is not None:
        last = on_maps.settlement[-1, :, 0]
        recorder.rows("map", **verticals.when(instants[-1]), x_m=x, y_m=y, settlement_m=last)
    _charts(verticals, recorder, axes, level, on_maps, instants)
    if recorder.wants_fields:
        _frames(
            verticals, recorder, [*axes, grid_depths], Response(*(v[:, :, 2:] for v in response)), instants
        )


def _map_depth(verticals: Verticals) -> float:
    if verticals.case.map.depth is not None:
        return verticals.case.map.depth
    if not verticals.site.loads:
        return float(np.mean(verticals.groups[0].driving.depths))
    main = verticals.site.main
    deepest = (main.area.depth + (verticals.site.ground.depth or np.inf)) / 2
    return min(main.area.depth + float(f"{main.footprint.width / 4:.2g}"), deepest)


def _grid_depths(verticals: Verticals) -> Floats:
    """Close near the top, with the founding levels and, where they are few, the faces of the layers."""
    site, bottom = verticals.site, lowest_level(verticals)
    faces = site.ground.levels[site.ground.levels < bottom]
    planes = np.unique([load.area.depth for load in site.loads])
    fixed = np.unique(
        [0.0, bottom, *(planes if len(planes) <= 8 else ()), *(faces if len(faces) <= 8 else ())]
    )
    graded = bottom * np.linspace(0, 1, _LEVELS) ** 1.5
    return np.unique([*fixed, *graded[np.abs(graded[:, None] - fixed).min(axis=1) > bottom / 100]])


def _charts(
    verticals: Verticals,
    recorder: Recorder,
    axes: list[Floats],
    level: float,
    response: Response,
    instants: Sequence[Instant],
) -> None:
    """Settlement at the end; each of the others at the last instant at which it is greatest."""
    series, settlement = overlay(verticals), 1000 * response.settlement[..., 0]
    sideways = (
        1000
        * np.linalg.norm(response.sideways[:, :, 1], axis=-1)
        * ~verticals.unknown_sideways(np.array(level))
    )
    stress = response.stress[..., 1]

    def draw(name: str, title: str, label: str, values: Floats, row: int) -> None:
        if np.abs(values[row]).max() > 1e-9:
            title = f"{title}: {verticals.label(instants[row])}"
            grid = values[row].reshape(len(axes[1]), -1)
            recorder.chart(ContourChart(name, title, "x (m)", "y (m)", label, axes[0], axes[1], grid, series))

    def greatest(values: Floats) -> int:
        return len(values) - 1 - int(values.max(axis=1).round(9)[::-1].argmax())

    draw("settlement-map", "Settlement", "Settlement (mm)", settlement, -1)
    if (row := greatest(-settlement)) < len(instants) - 1 and -settlement.min() > 0.05 * np.abs(
        settlement
    ).max():
        draw("heave-map", "Greatest heave", "Heave (mm)", -settlement, row)
    draw(
        "stress-map",
        f"Stress at {level:g} m",
        "Vertical stress increase (kPa)",
        stress,
        greatest(np.abs(stress)),
    )
    draw(
        "sideways-map",
        f"Sideways movement at {level:g} m",
        "Size of the movement (mm)",
        sideways,
        greatest(sideways),
    )


def _frames(
    verticals: Verticals,
    recorder: Recorder,
    axes: list[Floats],
    response: Response,
    instants: Sequence[Instant],
) -> None:
    y, x, depth = np.meshgrid(axes[1], axes[0], axes[2], indexing="ij")
    points, cells = np.column_stack([x.ravel(), y.ravel(), -depth.ravel()]), _hexahedra(x.shape)
    middles = -points[cells, 2].mean(axis=1)
    layers = {"layer": verticals.site.ground.layer_at(middles)} if verticals.case.layer else {}
    settlement, sideways = response.settlement, response.sideways
    for row, instant in enumerate(instants):
        fields = {
            "displacement_m": np.column_stack([sideways[row].reshape(-1, 2), -settlement[row].ravel()]),
            "vertical_stress_increase_kPa": response.stress[row].ravel(),
        }
        stage, day = verticals.timeline.name(instant), verticals.timeline.time(instant) / DAY
        recorder.frame(Frame(stage, day, points, [("hexahedron", cells)], fields, layers))


def _hexahedra(shape: tuple[int, ...]) -> Ints:
    """Points run by y, x and then depth. VTK wants the lower face first, anticlockwise from above."""
    index = np.arange(np.prod(shape)).reshape(shape)
    corners = product((1, 0), ((0, 0), (0, 1), (1, 1), (1, 0)))
    ny, nx, nz = np.subtract(shape, 1)
    return np.column_stack([index[j : j + ny, i : i + nx, k : k + nz].ravel() for k, (j, i) in corners])
