"""Runs validation cases, and sets out what they found as a table, a page and a digest for the manual."""

import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from multiprocessing import get_context
from typing import Any

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import Headline, Table
from geofem._validation import ValidationCase, Value, all_cases
from geofem._version import __version__
from geofem.output.pages import Item, Listing, Note, Page, Picture, Section
from geofem.output.text import markdown_table


@dataclass(frozen=True)
class Outcome:
    """What one case gave. `error` is set if it stopped before its end."""

    name: str
    source: str
    family: str
    description: str
    values: list[Value]
    pictures: list[Picture]
    error: str = ""

    @property
    def passed(self) -> bool:
        return not self.error and all(value.passed for value in self.values)

    @property
    def misprints(self) -> list[Value]:
        return [value for value in self.values if value.printed is not None]

    @property
    def tolerance_used(self) -> float:
        """The largest difference, in per cent of its tolerance."""
        return max(map(_tolerance_used, self.values), default=0.0)


def _tolerance_used(value: Value) -> float:
    difference = abs(value.computed - value.reference)
    if value.tolerance > 0 and np.isfinite(difference):
        return 100 * difference / value.tolerance
    return 0.0 if value.passed else np.inf


def evaluate(case: ValidationCase) -> Outcome:
    """A case that breaks, or that compares nothing, has failed."""
    values, pictures, error = [], [], ""
    try:
        for item in case.run():
            values.append(item) if isinstance(item, Value) else pictures.append(Picture.of(item))
    except Exception as problem:
        error = "".join(traceback.format_exception_only(problem)).strip()
    if values and not pictures:
        pictures.append(Picture.of(_differences(values)))
    error = error or ("" if values else "It compared no values.")
    return Outcome(case.name, case.source, case.family, case.description, values, pictures, error)


def _differences(values: Sequence[Value]) -> Chart:
    rows = np.arange(1, len(values) + 1)
    used = [np.copysign(_tolerance_used(value), value.computed - value.reference) for value in values]
    ends = [0.5, len(values) + 0.5]
    series = [
        Series("Tolerance", ends, [-100, -100], "band", [100, 100]),
        Series("Computed less reference", rows, np.ma.masked_invalid(used), "points"),
    ]
    return Chart(
        "differences", "Differences from the reference", "Row of the table", "% of tolerance", series
    )


def _evaluate_named(name: str) -> Outcome:
    return evaluate(next(case for case in all_cases() if case.name == name))


def evaluate_all(cases: Sequence[ValidationCase], jobs: int) -> Iterator[Outcome]:
    """The outcomes in the order of `cases`, computed by `jobs` processes."""
    if min(jobs, len(cases)) <= 1:
        yield from map(evaluate, cases)
        return
    pool = ProcessPoolExecutor(min(jobs, len(cases)), get_context("spawn"))
    try:
        yield from pool.map(_evaluate_named, [case.name for case in cases])
    finally:
        pool.shutdown(cancel_futures=True)


def validation_table(outcomes: Sequence[Outcome]) -> Table:
    rows: list[dict[str, Any]] = []
    for outcome in outcomes:
        case = {"case": outcome.name, "source": outcome.source}
        for value in outcome.values:
            misprint = "" if value.printed is None else f" (misprinted in the source as {value.printed:.10g})"
            rows.append({**case, "quantity": value.quantity + misprint, **_numbers(value)})
        if outcome.error:
            empty = dict.fromkeys(["reference", "computed", "tolerance"])
            rows.append({**case, "quantity": f"did not finish: {outcome.error}", **empty, "passed": False})
    return Table.from_rows(rows)


def _numbers(value: Value) -> dict[str, float | bool]:
    numbers = {name: float(getattr(value, name)) for name in ("reference", "computed", "tolerance")}
    return numbers | {"passed": value.passed}


def _families(outcomes: Sequence[Outcome]) -> Iterator[tuple[str, list[Outcome]]]:
    for family, members in groupby(outcomes, lambda outcome: outcome.family):
        yield family.rstrip("."), list(members)


def _misprints(outcomes: Sequence[Outcome]) -> Table:
    return Table.from_rows(
        [
            {
                "case": outcome.name,
                "quantity": value.quantity,
                "printed": value.printed,
                "corrected": value.reference,
            }
            for outcome in outcomes
            for value in outcome.misprints
        ]
    )


def validation_page(outcomes: Sequence[Outcome]) -> Page:
    failed = [outcome.name for outcome in outcomes if not outcome.passed]
    overview = Table.from_rows(
        [
            {
                "case": outcome.name,
                "values": len(outcome.values),
                "tolerance_used_percent": round(outcome.tolerance_used, 1),
                "passed": outcome.passed,
            }
            for outcome in outcomes
        ]
    )
    misprints = _misprints(outcomes)
    explanation = "The corrected value is the reference. No tolerance is widened to reach a printed one."
    items: list[Item] = [
        Note(f"Failed: {', '.join(failed)}", "bad") if failed else Note("Every case passes.", "good"),
        Headline("Cases that pass", len(outcomes) - len(failed), f"of {len(outcomes)}"),
        Headline("Values compared", sum(len(outcome.values) for outcome in outcomes)),
        Headline("Printed values corrected", len(misprints)),
        Listing(overview, "All cases at a glance", folded=True, most_rows=len(overview)),
        *(Section(name, [*map(_case, members)]) for name, members in _families(outcomes)),
        Section(
            "Misprints in the sources",
            [explanation, Listing(misprints, digits=6, most_rows=len(misprints))] if len(misprints) else [],
        ),
    ]
    return Page(
        "Validation", items, f"geofem {__version__} against publications, closed forms and other codes"
    )


def _case(outcome: Outcome) -> Section:
    reasons = list(dict.fromkeys(value.reason for value in outcome.values))
    rows = [
        {"quantity": value.quantity}
        | ({"misprinted_as": value.printed} if outcome.misprints else {})
        | _numbers(value)
        | ({"reason": reasons.index(value.reason) + 1} if len(reasons) > 1 else {})
        for value in outcome.values
    ]
    numbered = {f"Reason {count}": reason for count, reason in enumerate(reasons, 1)}
    facts = {"Source": outcome.source} | ({"Tolerance": reasons[0]} if len(reasons) == 1 else numbered)
    folded = outcome.passed and len(rows) > 12
    corrected = f"; {len(outcome.misprints)} corrected from the source" if outcome.misprints else ""
    caption = f"{len(rows)} values, all within tolerance{corrected}" if folded else ""
    items: list[Item] = [outcome.description, facts, *outcome.pictures]
    if outcome.error:
        items.insert(0, Note(f"It did not finish. {outcome.error}", "bad"))
    if rows:
        items.append(Listing(Table.from_rows(rows), caption, digits=6, folded=folded, most_rows=len(rows)))
    return Section(f"{outcome.name}: {'pass' if outcome.passed else 'FAIL'}", items)


def validation_digest(outcomes: Sequence[Outcome]) -> str:
    """docs/validation.md."""
    count = sum(len(outcome.values) for outcome in outcomes)
    passed = sum(outcome.passed for outcome in outcomes)
    parts = [_INTRODUCTION, f"{passed} of {len(outcomes)} cases pass. They compare {count} values."]
    headings = ["Case", "Source", "Values", "Corrected", "Tolerance used"]
    for family, members in _families(outcomes):
        parts += [f"### {family}", markdown_table(headings, map(_digest_row, members))]
    return "\n\n".join(parts) + "\n"


def _digest_row(outcome: Outcome) -> list[str]:
    used = f"{outcome.tolerance_used:.0f} %" if outcome.passed else "FAIL"
    counts = str(len(outcome.values)), str(len(outcome.misprints) or "")
    return [f"`{outcome.name}`", outcome.source, *counts, used]


_INTRODUCTION = """\
# Validation

Each case in `validation/` compares geofem with a publication, a closed form or an independent code. Its file
holds the source, the inputs, the reference values, and each tolerance with its reason. Where a source has a
misprint, the corrected value is the reference and the printed one is shown beside it.

```sh
geofem validate --out validation-results    # every case; exit 1 if any fails
geofem validate terzaghi                    # the cases whose names contain a word
```

The folder gets `validation.csv` with every value, and `validation.html` with a plot for each case.
This page is generated: `geofem validate && cp validation-results/validation.md docs/`.

## Cases

"Corrected" counts the values that the source prints otherwise, through a misprint or a slip carried on from
an earlier line. "Tolerance used" is a case's largest difference from its reference, over the tolerance."""
