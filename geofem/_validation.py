"""The vocabulary of `validation/`: a case yields values to compare, and charts."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module, util

import numpy as np
from numpy.typing import ArrayLike

from geofem._charts import Chart, ContourChart
from geofem._resources import bundled

_PACKAGE = "geofem_validation"


@dataclass(frozen=True)
class Value:
    """A computed value against its reference. `tolerance` is absolute, and `reason` justifies it.

    Where the source has a misprint, `printed` is what it prints and `reference` is the corrected value.
    """

    quantity: str
    reference: float
    computed: float
    tolerance: float
    reason: str
    printed: float | None = None

    @property
    def passed(self) -> bool:
        return bool(abs(self.computed - self.reference) <= self.tolerance)


def values(
    quantities: Iterable[str], reference: ArrayLike, computed: ArrayLike, tolerance: ArrayLike, reason: str
) -> Iterator[Value]:
    """One `Value` per name in `quantities`; `tolerance` may be a single number."""
    references, results = np.ravel(reference), np.ravel(computed)
    tolerances = np.broadcast_to(np.ravel(tolerance), references.shape)
    for quantity, *numbers in zip(quantities, references, results, tolerances, strict=True):
        yield Value(quantity, float(numbers[0]), float(numbers[1]), float(numbers[2]), reason)


Evidence = Iterable[Value | Chart | ContourChart]


@dataclass(frozen=True)
class ValidationCase:
    """`family` is the first line of the file's docstring, `description` the function's docstring."""

    name: str
    source: str
    family: str
    description: str
    run: Callable[[], Evidence]


def validation_case(source: str) -> Callable[[Callable[[], Evidence]], ValidationCase]:
    """Mark a generator in `validation/` as a case. `source` names the author, work and table."""

    def mark(function: Callable[[], Evidence]) -> ValidationCase:
        file = function.__module__.rpartition(".")[2]
        name = f"{file}.{function.__name__}".replace("_", "-")
        family = (sys.modules[function.__module__].__doc__ or file).strip().splitlines()[0]
        return ValidationCase(name, source, family, " ".join((function.__doc__ or "").split()), function)

    return mark


def all_cases() -> list[ValidationCase]:
    """Every case in `validation/`. Files whose names start with an underscore hold shared inputs."""
    folder = bundled("validation")
    if _PACKAGE not in sys.modules:
        spec = util.spec_from_file_location(_PACKAGE, folder / "__init__.py")
        assert spec is not None
        sys.modules[_PACKAGE] = util.module_from_spec(spec)
    modules = [import_module(f"{_PACKAGE}.{path.stem}") for path in sorted(folder.glob("[!_]*.py"))]
    return [item for module in modules for item in vars(module).values() if isinstance(item, ValidationCase)]
