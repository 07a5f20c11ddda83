"""Comparing the steps of a published calculation, one printed row at a time."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from geofem._validation import Value, values

TONNE = 9.80665
ROUNDED = "The source rounds its intermediate figures."
WORKED = "An independent calculation from the same inputs, whose constants have three to six figures."


def _names(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name}, {row + 1}" for row in range(count)]


def printed(name: str, row: ArrayLike, computed: ArrayLike, tolerance: ArrayLike) -> Iterator[Value]:
    """A row that the source prints correctly."""
    return values(_names(name, np.size(row)), row, computed, tolerance, ROUNDED)


def worked(name: str, row: ArrayLike, computed: ArrayLike, source: ArrayLike | None = None) -> Iterator[Value]:
    """A row from an independent calculation. `source` is what the source misprints or reads off a chart."""
    misprints = [None] * np.size(row) if source is None else np.ravel(source).tolist()
    rows = zip(_names(name, np.size(row)), np.ravel(row), np.ravel(computed), misprints, strict=True)
    for quantity, reference, result, misprint in rows:
        yield Value(quantity, float(reference), float(result), 3e-4 * abs(reference), WORKED, misprint)
