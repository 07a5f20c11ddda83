"""Keys of a parameter study: `[sweep]`. Every command but `geofem sweep` runs the case as it is written."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, Field

from geofem._errors import Fault, quoted
from geofem.case.paths import Place, places
from geofem.case.quantities import Name, Number
from geofem.case.section import Section
from geofem.case.stages import OneOrMany
from geofem.case.units import to_base

if TYPE_CHECKING:
    from geofem.case.schema import Case

MOST_RUNS = 100_000
RUN_COLUMNS = ("run", "status", "reason", "warnings")

# What each distribution needs. A normal or lognormal one also takes sd or cov, and may take min and max.
_NEEDS = {
    "uniform": ("min", "max"),
    "log-uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "normal": ("mean",),
    "lognormal": ("mean",),
}
_PARAMETERS = ("min", "max", "mode", "mean", "sd", "cov")


def _single(value: Any) -> Any:
    if not isinstance(value, float | int | str):
        raise ValueError(f'{quoted(value)} is not one value. Write a number, or text in "quotes".')
    return value


# Kept as typed, because its unit is that of the key which it is for.
Typed = Annotated[Any, AfterValidator(_single)]


class Variation(Section):
    """One input of the study, with a list of values or a distribution."""

    key: Annotated[tuple[Annotated[str, Field(max_length=500)], ...], OneOrMany] = Field(min_length=1)
    """The value to vary, as in 'layer["Clay"].E', 'layer[2].z.mt' or 'layer[*].cv'. Several move together."""
    name: Name | None = None
    """Its name in the results. Default: the key."""
    multiply: bool = False
    """The values are factors on what the case gives."""
    values: tuple[Typed, ...] | None = Field(None, min_length=2, max_length=MOST_RUNS)
    """The values to take. When sampling, each is equally likely."""
    distribution: Literal["uniform", "log-uniform", "triangular", "normal", "lognormal"] | None = None
    """What to sample from, in place of values."""
    min: Typed | None = None
    """The least value. It cuts off a normal or lognormal distribution."""
    max: Typed | None = None
    """The greatest value. It cuts off a normal or lognormal distribution."""
    mode: Typed | None = None
    """The peak of a triangular distribution."""
    mean: Typed | None = None
    """Mean of a normal or lognormal distribution: of the value itself, not of its logarithm."""
    sd: Typed | None = None
    """Its standard deviation."""
    cov: Number | None = Field(None, gt=0, le=100)
    """Coefficient of variation, sd / mean, in place of sd."""

    @property
    def label(self) -> str:
        return self.name or ", ".join(self.key)

    def places(self, case: "Case") -> list[Place]:
        return [place for key in self.key for place in places(case, key)]

    def unit(self, case: "Case") -> str | None:
        """The base unit of its values: "" for factors, and None if they are not quantities."""
        return "" if self.multiply else self.places(case)[0].unit

    def faults(self, case: "Case") -> Iterator[Fault]:
        faults = [*self.exactly_one("values", "distribution"), *self._parameter_faults()]
        faults += self._key_faults(case)
        yield from faults or self._value_faults(self.unit(case))

    def _parameter_faults(self) -> Iterator[Fault]:
        needed = _NEEDS.get(self.distribution or "", ())
        spread = needed == ("mean",)
        for key in needed:
            yield from self.exactly_one(key)
        if spread:
            yield from self.exactly_one("sd", "cov")
        for key in self.given(*_PARAMETERS):
            if key not in needed and not (spread and key != "mode"):
                user = f"a {self.distribution} distribution" if self.distribution else "a list of values"
                yield Fault(key, f"{user} does not use it", "Remove it.")

    def _key_faults(self, case: "Case") -> Iterator[Fault]:
        try:
            found = self.places(case)
        except ValueError as error:
            yield Fault("key", str(error))
            return
        units = {place.unit for place in found}
        if any(place.steps[0] in ("sweep", "format") for place in found):
            yield Fault("key", "it cannot be varied", "Name a value of the site or the works.")
        elif None in units and (self.multiply or self.distribution):
            yield Fault("key", "it is not a quantity", "Give it a list of values, without multiply.")
        elif self.multiply and not all(
            place.value for place in found if len(found) == 1 or place.value is None
        ):
            yield Fault(
                "multiply", "the case gives no value to multiply, or 0", "Give it one, or drop multiply."
            )
        elif len(units) > 1 and not self.multiply:
            yield Fault("key", "these keys have different units", "Use multiply = true, or vary each apart.")

    def _value_faults(self, unit: str | None) -> Iterator[Fault]:
        if unit is None:
            return
        given = {}
        typed = [("values", value) for value in self.values or ()]
        for key, value in typed + [(key, getattr(self, key)) for key in self.given(*_PARAMETERS[:-1])]:
            try:
                given[key] = to_base(value, unit)
            except ValueError as error:
                yield Fault(key, str(error))
                return
        low, high = given.get("min", -math.inf), given.get("max", math.inf)
        if low >= high:
            yield Fault("max", "it is not above min", "Swap them.")
        for key in ("mode", "mean"):
            if key in given and low < high and not low <= given[key] <= high:
                yield Fault(key, "it is not between min and max", "Check the three values and their units.")
        positive = {"log-uniform": ["min"], "lognormal": ["mean"]}.get(self.distribution or "", [])
        for key in dict.fromkeys([*positive, "sd" if self.cov is None else "mean"]):
            if given.get(key, 1) <= 0:
                yield Fault(key, "it must be above 0 for this distribution", "Check it, or use another.")


class SweepResult(Section):
    """A result to collect from every run: a headline, or a column of a table."""

    name: Name | None = None
    """Its name in the results. Default: made from the other keys."""
    headline: Name | None = None
    """A value of summary.json, such as "max_settlement_m"."""
    table: Name = "probes"
    """The table that holds the column."""
    column: Name | None = None
    """A column of that table, such as "settlement_m", in place of headline."""
    where: dict[str, Typed] = Field(default_factory=dict)
    """Keep the rows with these values, as in { probe = "floor", stage = "Open" }."""
    take: Literal["last", "max", "min", "largest"] = "last"
    """Which of those rows counts. "largest" is the greatest size, without its sign."""

    @property
    def label(self) -> str:
        taken = [self.take] if self.take != "last" else []
        return (
            self.name
            or self.headline
            or " ".join([*map(str, self.where.values()), *taken, self.column or ""])
        )

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.exactly_one("headline", "column")
        if self.headline and (self.where or self.take != "last" or self.table != "probes"):
            yield Fault("headline", "it is one value already", "Remove table, where and take.")


class Sweep(Section):
    """A parameter study: every combination of values, or a Latin hypercube sample."""

    samples: int | None = Field(None, ge=2, le=MOST_RUNS, strict=True)
    """The number of runs in a Latin hypercube. Default: a grid of every combination."""
    seed: int = Field(0, ge=0, strict=True)
    """The same seed gives the same sample."""
    band: tuple[Annotated[Number, Field(ge=0, lt=50)], Annotated[Number, Field(gt=50, le=100)]] = (5.0, 95.0)
    """The percentiles that are reported beside the median."""
    vary: tuple[Variation, ...] = Field(min_length=1, max_length=200)
    """The inputs."""
    result: tuple[SweepResult, ...] = Field((), max_length=200)
    """The results to collect. Default: every headline, and the settlement of every probe."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        if self.samples is None:
            if any(vary.distribution for vary in self.vary):
                yield Fault("samples", "missing", "A distribution is sampled: give the number of runs.")
            elif math.prod(len(vary.values or ()) for vary in self.vary) > MOST_RUNS:
                yield Fault("vary", f"the grid has over {MOST_RUNS:,} runs", "Give samples, or fewer values.")
        labels = [vary.label for vary in self.vary] + [result.label for result in self.result]
        for label, count in Counter([*labels, *RUN_COLUMNS]).items():
            if count > 1:
                yield Fault("", f'two columns would be named "{label}"', "Give each its own name.")
        try:
            varied = Counter(place.steps for vary in self.vary for place in vary.places(case))
        except ValueError:
            return  # The variation itself reports this.
        for steps in (steps for steps, count in varied.items() if count > 1):
            yield Fault("vary", f'"{steps[-1]}" is varied twice in one place', "Keep one of them.")


class SweepCaseKeys(Section):
    """Keys at the top of the file."""

    sweep: Sweep | None = None
