"""Loaded-area cases in a few lines, and figures compared with their print."""

import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofem._results import Results
from geofem._validation import Value
from geofem.analyses import analyse
from geofem.case.schema import Case

IGLESIAS = "Iglesias (2004), Análisis de asentamientos producidos por áreas cargadas no poligonales"
AUVINET = "Auvinet (1968), Desplazamientos horizontales producidos en un subsuelo arcilloso"
HALF_A_DIGIT = "half a unit of the last printed digit"
RECALCULATED = "a separate recalculation, to its last digit"


def figures(name: str) -> dict[str, dict[str, np.ndarray]]:
    tables = tomllib.loads(Path(__file__).with_name(f"_{name}_figures.toml").read_text(encoding="utf-8"))
    return {title: {key: np.array(item) for key, item in table.items()} for title, table in tables.items()}


def area_case(points: ArrayLike = (), **keys: Any) -> Case:
    """With the coarsest map, and a probe named by its number at each [x, y, depth] of `points`."""
    places = np.reshape(points, (-1, 3)).tolist()
    probes = [{"name": str(n), "x": x, "y": y, "depth": depth} for n, (x, y, depth) in enumerate(places)]
    return Case(format=1, analysis="loaded-area", **{"probe": probes, "map": {"points": 3}} | keys)


def run(points: ArrayLike = (), **keys: Any) -> Results:
    return analyse(area_case(points, **keys))


def stresses(areas: list[dict[str, Any]], points: ArrayLike, **keys: Any) -> np.ndarray:
    named = [{"name": f"area {n}"} | area for n, area in enumerate(areas)]
    return run(points, area=named, **keys)["probes"]["vertical_stress_increase_kPa"]


def misprints(
    quantities: Iterable[str],
    printed: ArrayLike,
    corrected: ArrayLike,
    computed: ArrayLike,
    tolerance: float,
    reason: str = RECALCULATED,
) -> Iterator[Value]:
    rows = zip(quantities, *(np.ravel(item).tolist() for item in (printed, corrected, computed)), strict=True)
    for quantity, shown, right, found in rows:
        yield Value(quantity, right, found, tolerance, reason, printed=shown)
