"""Comparing the steps of a published calculation, one printed row at a time."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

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


def worked(
    name: str, row: ArrayLike, computed: ArrayLike, source: ArrayLike | None = None
) -> Iterator[Value]:
    """A row from an independent calculation. `source` is what the source misprints or reads off a chart."""
    misprints = [None] * np.size(row) if source is None else np.ravel(source).tolist()
    rows = zip(_names(name, np.size(row)), np.ravel(row), np.ravel(computed), misprints, strict=True)
    for quantity, reference, result, misprint in rows:
        yield Value(quantity, float(reference), float(result), 3e-4 * abs(reference), WORKED, misprint)


class Example:
    """A worked example whose inputs and results are kept, step by step, in a TOML file beside this one."""

    def __init__(self, file: str) -> None:
        self._steps = tomllib.loads(Path(__file__).with_name(file).read_text(encoding="utf-8"))

    def inputs(self, step: str) -> Any:
        return SimpleNamespace(**{key: np.array(row)[()] for key, row in self._steps[step]["inputs"].items()})

    def check(self, step: str, **computed: ArrayLike) -> Iterator[Value]:
        """Every result that the file holds for this step must be among `computed`."""
        figures = self._steps[step]
        source = figures["printed"]
        for key, tolerance in figures.get("tolerance", {}).items():
            yield from printed(f"{step}: {key}", source[key], computed[key], tolerance)
        for key, row in figures.get("worked", {}).items():
            misprint = source.get(key.removeprefix("corrected_"))
            same_rows = misprint is not None and np.size(misprint) == np.size(row)
            yield from worked(f"{step}: {key}", row, computed[key], misprint if same_rows else None)
