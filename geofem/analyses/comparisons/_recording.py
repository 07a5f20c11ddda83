"""Comparisons as one table, and as a plot for each quantity and place."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._results import Recorder, Table
from geofem.analyses.comparisons._types import Comparison

AXES = {"time_day": "Time (days)", "depth_m": "Depth (m)", "x_m": "x (m)"}


def share_of_largest(item: Comparison) -> Floats | None:
    """Mesh less formula, in per cent of the formula's largest value: a plain ratio means little near zero."""
    largest = np.abs(item.formula).max(initial=0.0)
    return 100 * (item.mesh - item.formula) / largest if largest > 1e-9 else None


def grouped(comparisons: Sequence[Comparison]) -> list[list[Comparison]]:
    groups: dict[tuple[str, ...], list[Comparison]] = {}
    for item in comparisons:
        groups.setdefault((item.quantity, item.unit, item.place, item.against), []).append(item)
    return list(groups.values())


def side_by_side(comparisons: Sequence[Comparison]) -> Iterator[tuple[str, Table]]:
    """Titled tables to print: the mesh, then each method that has the same rows, with its difference."""
    for group in grouped(comparisons):
        tables: dict[bytes, dict[str, np.ndarray]] = {}
        for item in group:
            rows = {"stage": np.array(item.stages)} if len(item.stages) else {}
            rows |= {item.against: item.at, f"{item.mesh_name}\n{item.unit}": item.mesh}
            columns = tables.setdefault(item.at.tobytes() + item.mesh.tobytes(), rows)
            columns[f"{item.method}\n{item.unit}"] = item.formula
            if (share := share_of_largest(item)) is not None:
                # Trailing spaces keep the names of these columns apart.
                columns[f"Diff.\n%{' ' * sum(name.startswith('Diff.') for name in columns)}"] = (
                    share.round(2) + 0.0
                )
        for columns in tables.values():
            yield f"{group[0].quantity.capitalize()}: {group[0].place}", Table(columns)


def record(comparisons: Sequence[Comparison], recorder: Recorder) -> None:
    for item in comparisons:
        recorder.rows(
            "comparison",
            method=item.method,
            quantity=item.quantity,
            unit=item.unit,
            place=item.place,
            stage=list(item.stages) or "",
            **{axis: item.at if axis == item.against else None for axis in AXES},
            reference=item.formula,
            mesh=item.mesh,
            difference=item.mesh - item.formula,
            difference_percent=share_of_largest(item),
            note=item.note,
        )
    for number, group in enumerate(grouped(comparisons), 1):
        recorder.chart(_chart(number, group))


def _chart(number: int, group: Sequence[Comparison]) -> Chart:
    first = group[0]
    by_depth = first.against == "depth_m"
    log_time = first.against == "time_day" and any((item.at > 0).any() for item in group)
    series = []

    def add(label: str, at: Floats, values: Floats, style: str) -> None:
        shown = at > 0 if log_time else slice(None)
        x, y = (values, at) if by_depth else (at[shown], values[shown])
        series.append(Series(label, x, y, style))  # type: ignore[arg-type]

    for item in group:
        at, values = item.curve or (item.at, item.formula)
        style = "points" if item.measured or len(at) == 1 else "dashed" if item.note else "line"
        add(item.method, at, values, style)
    fullest = max(group, key=lambda item: len(item.at))
    mesh_style = "line" if all(item.measured for item in group) else "points"
    add(fullest.mesh_name, fullest.at, fullest.mesh, mesh_style)
    title = f"{first.quantity[:1].upper()}{first.quantity[1:]}"
    value_label = f"{title} ({first.unit})" if first.unit else title
    labels = (value_label, AXES[first.against]) if by_depth else (AXES[first.against], value_label)
    name = f"{number}-{re.sub('[^a-z0-9]+', '-', first.quantity.lower()).strip('-')}"
    down = by_depth or "settlement" in first.quantity.lower()
    return Chart(name, f"{title}: {first.place}", *labels, series, log_x=log_time, y_down=down)
