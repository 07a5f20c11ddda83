"""The part of a report that lays the closed forms beside the mesh solution."""

from itertools import chain

import numpy as np

from geofem._results import Results, Table
from geofem.analyses.comparisons import Comparison, beside, compare
from geofem.case.schema import Case
from geofem.output.pages import Item, Listing

_MOST_CHARTS = 6


def beside_closed_forms(case: Case, results: Results) -> list[Item]:
    # A column solves again in a moment, at enough times to draw a curve.
    compared = compare(case) if case.analysis == "column" else beside(case, results)
    items: list[Item] = list(compared.results.charts[:_MOST_CHARTS])
    if rows := [_largest_difference(item) for item in compared.comparisons if len(item.at)]:
        caption = "Where each formula and the mesh differ most (geofem compare lists every value)"
        items.append(Listing(Table.from_rows(rows), caption))
    notes = (f"{item.method}: {item.note}" for item in compared.comparisons if item.note)
    unused = (f"{item.method} does not apply: {item.reason}." for item in compared.not_applicable)
    return [*items, *dict.fromkeys(chain(notes, unused))] if rows else []


def _largest_difference(item: Comparison) -> dict[str, str | float]:
    worst = np.abs(item.mesh - item.formula).argmax()
    place = {"time_day": "day {:.4g}", "depth_m": "depth {:.4g} m", "x_m": "x = {:.4g} m"}[item.against]
    return {
        "method": item.method,
        "quantity": f"{item.quantity} ({item.unit})" if item.unit else item.quantity,
        "where": f"{item.place}, {place.format(item.at[worst])}",
        "formula": float(item.formula[worst]),
        "mesh": float(item.mesh[worst]),
    }
