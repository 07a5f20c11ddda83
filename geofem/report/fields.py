"""Contours and isochrones from the frames of a run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Mark, SectionChart, Series
from geofem._results import Frame
from geofem.output.geometry import OUTLINES, down_a_line, sides, triangles, x_and_depth
from geofem.output.text import duration
from geofem.report.diagrams import spread

_EXCESS = "excess_pore_pressure_kPa"
_STRUCTURES: dict[int, Any] = {1: "wall", 2: "slab", 3: "strut", 4: "anchor", 5: "pile"}
_MOST_ISOCHRONES = 8


def moment(frame: Frame) -> str:
    return f"{frame.stage}, {duration(frame.time_day)}" if frame.time_day else frame.stage


def contours(frame: Frame, x_label: str, window: Sequence[float] | None = None) -> Iterator[SectionChart]:
    """The main fields of a 2-D frame, leaving out any that is zero everywhere."""
    kind, cells = frame.cells[0]
    points = x_and_depth(frame.points)
    marks = list(_structures(frame, points))
    base = SectionChart("", "", points, cells[:, OUTLINES[kind]], [], marks=marks, window=window)
    for title, unit, values, at_points in _fields(frame, len(cells)):
        if np.abs(values).max() > 1e-9:
            chart = replace(base, name=title, title=title, values=values, value_label=unit, x_label=x_label)
            yield replace(chart, polygons=triangles(kind, cells), at_points=True) if at_points else chart


def _fields(frame: Frame, cells: int) -> Iterator[tuple[str, str, Floats, bool]]:
    if "displacement_m" in frame.point_data:
        moved = 1000 * frame.point_data["displacement_m"]
        yield "Settlement (heave is negative)", "mm", -moved[:, 1], True
        yield "Horizontal movement, along +x", "mm", moved[:, 0], True
    if _EXCESS in frame.point_data:
        yield "Excess pore pressure", "kPa", frame.point_data[_EXCESS], True
    on_cells = {name: values[:cells] for name, values in frame.cell_data.items()}
    if "effective_stress_kPa" in on_cells:
        yield "Vertical effective stress", "kPa", on_cells["effective_stress_kPa"][:, 1], False
    if "creep_strain" in on_cells:
        yield (
            "Vertical creep strain (compression is positive)",
            "%",
            100 * on_cells["creep_strain"][:, 1],
            False,
        )
    if "plastic_shear_strain" in on_cells:
        yield "Plastic shear strain", "%", 100 * on_cells["plastic_shear_strain"], False


def _structures(frame: Frame, points: Floats) -> Iterator[Mark]:
    start = 0
    for kind, cells in frame.cells:
        if kind.startswith("line") and "structure" in frame.cell_data:
            codes = frame.cell_data["structure"][start : start + len(cells)]
            for code in np.unique(codes):
                yield Mark(_STRUCTURES.get(int(code), "wall"), points[cells[codes == code, :2]])
        start += len(cells)


def isochrones(frames: Sequence[Frame], x: float, strata: Sequence[tuple[float, float, str]]) -> list[Chart]:
    """Excess pore pressure against depth at `x`, at a few times."""
    series, largest = [], 0.0
    for index in spread(len(frames), _MOST_ISOCHRONES):
        frame = frames[index]
        ends = sides(triangles(*frame.cells[0]))
        depths, excess = down_a_line(x_and_depth(frame.points), ends, x, frame.point_data[_EXCESS])
        largest = max(largest, np.abs(excess).max(initial=0.0))
        series.append(Series(moment(frame), excess, depths))
    if largest < 1e-9:
        return []
    labels = "Excess pore pressure (kPa)", "Depth (m)"
    return [Chart("isochrones", f"Isochrones at x = {x:g} m", *labels, series, y_down=True, strata=strata)]
