"""Contours and isochrones from the frames of a run."""

from collections.abc import Iterable, Iterator, Sequence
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
# Title, unit, values, and whether they are at the points or on the cells.
_Field = tuple[str, str, Floats, bool]


def moment(frame: Frame) -> str:
    return f"{frame.stage}, {duration(frame.time_day)}" if frame.time_day else frame.stage


def contours(frame: Frame, x_label: str, window: Sequence[float]) -> Iterator[SectionChart]:
    """The main fields of a 2-D frame, leaving out any that is zero everywhere."""
    return _charts(frame, _fields(frame, len(frame.cells[0][1])), x_label, window)


def mechanism(
    frame: Frame, before: Sequence[Frame], x_label: str, window: Sequence[float]
) -> Iterator[SectionChart]:
    """The movement and plastic shear that strength reduction adds to the frame `before`, if there is one."""
    moved, shear = frame.point_data["displacement_m"], frame.cell_data["plastic_shear_strain"]
    for start in before:
        moved, shear = (
            moved - start.point_data["displacement_m"],
            shear - start.cell_data["plastic_shear_strain"],
        )
    fields = [
        (title, "share of the largest", values / max(values.max(), 1e-12), at_points)
        for title, values, at_points in (
            ("Added movement", np.linalg.norm(moved, axis=1), True),
            ("Added plastic shear strain", np.maximum(shear[: len(frame.cells[0][1])], 0.0), False),
        )
    ]
    return _charts(frame, fields, x_label, window)


def _charts(
    frame: Frame, fields: Iterable[_Field], x_label: str, window: Sequence[float]
) -> Iterator[SectionChart]:
    (kind, cells), points = frame.cells[0], x_and_depth(frame.points)
    marks = list(_structures(frame, points))
    base = SectionChart("", "", points, cells[:, OUTLINES[kind]], [], marks=marks, window=window)
    for title, unit, values, at_points in fields:
        if np.abs(values).max() > 1e-9:
            chart = replace(base, name=title, title=title, values=values, value_label=unit, x_label=x_label)
            yield replace(chart, polygons=triangles(kind, cells), at_points=True) if at_points else chart


def _fields(frame: Frame, cells: int) -> Iterator[_Field]:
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


def isochrones(
    frames: Sequence[Frame], steps: Sequence[int], x: float, strata: Sequence[tuple[float, float, str]]
) -> list[Chart]:
    """Excess pore pressure against depth at `x`, at a few times."""
    series, largest = [], 0.0
    for index in spread(len(steps), _MOST_ISOCHRONES):
        frame = frames[steps[index]]
        ends = sides(triangles(*frame.cells[0]))
        depths, excess = down_a_line(x_and_depth(frame.points), ends, x, frame.point_data[_EXCESS])
        largest = max(largest, np.abs(excess).max(initial=0.0))
        series.append(Series(moment(frame), excess, depths))
    if largest < 1e-9:
        return []
    labels = "Excess pore pressure (kPa)", "Depth (m)"
    return [Chart("isochrones", f"Isochrones at x = {x:g} m", *labels, series, y_down=True, strata=strata)]
