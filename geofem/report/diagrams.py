"""Charts of the result tables: probes and struts through time, walls, slabs and piles by stage."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofem._arrays import Bools
from geofem._charts import Chart, Series
from geofem._results import Table
from geofem.output.text import name_and_unit

_MOST_CURVES = 16
_MOST_MEMBERS = 6
_TITLES = {
    "ux_m": "Horizontal movement",
    "moment_kNm_per_m": "Bending moment",
    "shear_kN_per_m": "Shear force",
}
_TITLES |= {"axial_kN_per_m": "Axial force", "force_kN": "Strut or anchor force"}


def spread(count: int, most: int) -> list[int]:
    """At most `most` of `count` positions, evenly apart and with the last among them."""
    return sorted({round(position) for position in np.linspace(count - 1, 0, min(count, most))})


def stage_ends(table: Table) -> Bools:
    """The rows at the last output time of their stage."""
    _, stage = np.unique(table["stage"], return_inverse=True)
    ends = np.full(len(table), -np.inf)
    np.maximum.at(ends, stage, table["time_day"])
    return table["time_day"] == ends[stage]


def rows_of(table: Table, keep: Bools) -> Table:
    return Table({name: table[name][keep] for name in table.columns})


def _quantity(table: Table, column: str) -> tuple[str, str, NDArray[Any]] | None:
    """Title, axis label and values of a column, with movements in mm; None if it is absent or all zero."""
    if column not in table.columns or not np.ma.filled(abs(table[column]) > 1e-9, False).any():
        return None
    title, unit = name_and_unit(column)
    title = _TITLES.get(column, title)
    unit, factor = ("mm", 1000.0) if unit == "m" else (unit, 1.0)
    return title, f"{title} ({unit})", table[column] * factor


def histories(table: Table, item: str, columns: Sequence[str], stages: Sequence[str]) -> Iterator[Chart]:
    """Each column against time, and against the stage where some stages take no time."""
    if not len(table) or not {"stage", "time_day", item} <= set(table.columns):
        return
    names = list(dict.fromkeys(table[item]))
    time, ends = table["time_day"], stage_ends(table)
    times = np.unique(time)
    moments = len(set(zip(table["stage"], time, strict=True)))
    later = times[times > 0]
    log = len(later) > 2 and later[-1] > 50 * later[0] and np.median(later) < 0.15 * later[-1]
    axes = [("time", "Time (days)", time, time > 0 if log else time >= 0)] if len(times) > 1 else []
    if len(stages) > 1 and (moments - len(times) > 2 or not axes):
        # The sudden stages have a chart of their own, so of several states at one time the last will do.
        last_stage = dict(zip(time, table["stage"], strict=True))
        final = table["stage"] == [last_stage[moment] for moment in time]
        axes = [(against, label, x, shown & final) for against, label, x, shown in axes]
        order = {name: count for count, name in enumerate(stages, 1)}
        axes.append(
            ("stage", "End of stage", np.array([order.get(name, 0) for name in table["stage"]]), ends)
        )
    note = f"The first {_MOST_CURVES} of {len(names)} are shown." if len(names) > _MOST_CURVES else ""
    for column in columns:
        if (quantity := _quantity(table, column)) is None:
            continue
        title, label, values = quantity
        for against, x_label, x, shown in axes:
            picks = [(name, shown & (table[item] == name)) for name in names[:_MOST_CURVES]]
            series = [
                Series(name, x[rows], values[rows], "marked" if rows.sum() < 40 else "line")
                for name, rows in picks
            ]
            yield Chart(
                f"{item}-{column}-{against}",
                f"{title} {'against time' if against == 'time' else 'by stage'}",
                x_label,
                label,
                series,
                log_x=log and against == "time",
                y_down=column == "settlement_m",
                note=note,
            )


def member_diagrams(table: Table, item: str, along: str, columns: Sequence[str]) -> Iterator[Chart]:
    """Each column along each member, at the end of each stage."""
    if not len(table) or not {"stage", "time_day", item, along} <= set(table.columns):
        return
    ends = stage_ends(table)
    for name in list(dict.fromkeys(table[item]))[:_MOST_MEMBERS]:
        member = rows_of(table, ends & (table[item] == name))
        stages = list(dict.fromkeys(member["stage"]))
        picks = [(stages[k], member["stage"] == stages[k]) for k in spread(len(stages), _MOST_CURVES)]
        for column in columns:
            if (quantity := _quantity(member, column)) is None:
                continue
            title, label, values = quantity
            upright = along == "depth_m"
            x, y = (values, member[along]) if upright else (member[along], values)
            yield Chart(
                f"{name}-{column}",
                f"{name}: {title.lower()} at the end of each stage",
                *((label, "Depth (m)") if upright else ("x (m)", label)),
                [Series(stage, x[rows], y[rows]) for stage, rows in picks],
                y_down=upright or column == "settlement_m",
            )


def by_stage(table: Table, item: str, column: str) -> Table:
    """One row per stage and one column per item, holding `column` at the stage's end."""
    ended = rows_of(table, stage_ends(table))
    rows: dict[str, dict[str, Any]] = {}
    unit = name_and_unit(column)[1]
    for stage, name, value in zip(ended["stage"], ended[item], ended[column].tolist(), strict=True):
        rows.setdefault(stage, {"stage": str(stage)})[f"{name}\n{unit}"] = value
    return Table.from_rows(list(rows.values()))
