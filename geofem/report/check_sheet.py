"""The calculation sheet of the design checks, and their summary for the terminal."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from geofem._results import Results, Table
from geofem.case.schema import Case
from geofem.output.pages import Code, Item, Listing, Note, Page, Section
from geofem.output.sketch import sketch
from geofem.output.text import name_and_unit
from geofem.report.inputs import input_tables

Row = dict[str, Any]

SCOPE = (
    "These are the methods of R. Domínguez Alfaro's design of a compensated foundation (UNAM), with his "
    "misprints corrected. They are no certificate of compliance with any code."
)
_READING = (
    "The factor is capacity over demand, and a check passes if it reaches the limit. With no demand the "
    "factor is unbounded, and is left blank. A row marked info has a result, under Demand, and no limit."
)
_SIMULATED = (
    "The largest value over all stages, and the least factor of safety. The hand forces come from an "
    "envelope with the factored surcharge, but without the load factor FC. The hand heave and factor of "
    "safety (against basal failure) allow for the pit's length; the simulation is a plane section."
)
_OUTCOME = ("demand", "capacity", "factor", "limit")
_LAYER_KEY = re.compile(r'layer\["(.*?)"\]\.([^,]+)(?:, |$)')


def _rows(table: Table) -> list[Row]:
    columns = [table[name].tolist() for name in table.columns]
    return [dict(zip(table.columns, values, strict=True)) for values in zip(*columns, strict=True)]


def _grouped(rows: list[Row], *keys: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return groups


def _label(row: Row) -> str:
    return ": ".join(filter(None, [row["check"], row["subject"]]))


def summary(results: Results, *, every_stage: bool = False) -> Table:
    """Each check that ran, at its worst stage."""
    rows = [row for row in _rows(results["checks"]) if row["status"] != "not run"]
    shown = [row for row in rows if row["demand"] is not None and (every_stage or row["governs"] == "yes")]
    columns = ("stage", "demand", "capacity", "unit", "factor", "limit", "status")
    return Table.from_rows([{"check": _label(row)} | {key: row[key] for key in columns} for row in shown])


def not_run(results: Results) -> dict[str, str]:
    """The names of the checks that did not run, each list with its cause."""
    rows = [row for row in _rows(results["checks"]) if row["status"] == "not run"]
    lists: dict[str, str] = {}
    for same in _grouped(rows, "needs", "note").values():
        names = "; ".join(dict.fromkeys(map(_label, same)))
        lists[names] = " ".join(filter(None, [lists.get(names), _cause(same[0])]))
    return lists


def verdict(results: Results) -> str:
    counts = results.summary
    passed, failed, left = (int(counts[f"checks_{word}"]) for word in ("passed", "failed", "not_run"))
    return f"{passed} passed, {failed} failed, {left} not run."


def _cause(row: Row) -> str:
    """One key that many layers lack is named once."""
    layers = defaultdict(list)
    for name, key in _LAYER_KEY.findall(row["needs"]):
        layers[key].append(f'"{name}"')
    keys = [_LAYER_KEY.sub("", row["needs"]).rstrip(", ")]
    for key, names in layers.items():
        keys.append(
            f"{key} in " + (f"{len(names)} layers" if len(names) > 3 else f"layer {' and '.join(names)}")
        )
    needs = ", ".join(filter(None, keys))
    return " ".join(filter(None, [needs and f"Needs {needs}.", row["note"]]))


def calculation_sheet(case: Case, results: Results) -> Page:
    counts = results.summary
    tone: Any = "bad" if counts["checks_failed"] else "warning" if counts["checks_not_run"] else "good"
    ran, left = summary(results), not_run(results)
    factors = {name_and_unit(key)[0]: value for key, value in case.checks.factors}
    items: list[Item] = [
        Note(verdict(results), tone),
        Note(SCOPE),
        *(Note(warning, "warning") for warning in results.warnings),
        Section("Summary", [_READING, Listing(ran, "Each check at its worst stage")] if len(ran) else []),
        Section("Not run", [Table({"checks": list(left), "cause": list(left.values())})] if left else []),
        Section("Simulation", [_SIMULATED, results["simulated"]] if "simulated" in results.tables else []),
        *_groups(results),
        Section("Factors", ["Set under [checks.factors]. The defaults are for Mexico City.", factors]),
        Section("Inputs", input_tables(case)),
    ]
    subtitle = " · ".join(filter(None, ["Design checks: calculation sheet", PurePath(case.source).name]))
    return Page(case.title or "Design checks", items, subtitle)


def _groups(results: Results) -> Iterator[Section]:
    steps = _grouped(_rows(results["check_steps"]), "check", "subject", "stage")
    for (group,), rows in _grouped(_rows(results["checks"]), "group").items():
        prefix = group.lower().replace(" ", "-") + "-"
        items: list[Item] = [sketch(chart) for chart in results.charts if chart.name.startswith(prefix)]
        for (check,), entries in _grouped(rows, "check").items():
            if any(_key(entry) in steps or entry["status"] != "not run" for entry in entries):
                items.append(Section(check, list(_working(entries, steps))))
        yield Section(group, items)


def _key(entry: Row) -> tuple[str, str, str]:
    return entry["check"], entry["subject"], entry["stage"]


def _working(entries: list[Row], steps: dict[Any, list[Row]]) -> Iterator[Item]:
    """The formula, then a table for each subject with a column for each stage, or one with a column each."""
    yield Code(entries[0]["method"].replace("; ", "\n"))
    staged = any(entry["stage"] for entry in entries)
    for (subject,), same in (_grouped(entries, "subject") if staged else {("",): entries}).items():
        columns = _columns(same, steps, "stage" if staged else "subject")
        lines = {line: None for cells in columns.values() for line in cells}
        order = sorted(lines, key=lambda line: _OUTCOME.index(line[0]) if line[0] in _OUTCOME else -1)
        table = dict(zip(("symbol", "meaning", "unit"), map(list, zip(*order, strict=True)), strict=False))
        table |= {f"{heading} ": [cells.get(line) for line in order] for heading, cells in columns.items()}
        if order:
            yield Listing(Table(table), subject)
        yield from _remarks(same, "stage" if staged else "subject")


def _columns(entries: list[Row], steps: dict[Any, list[Row]], by: str) -> dict[str, dict[Any, float | None]]:
    """Neighbouring stages with the same numbers share a column."""
    runs: list[tuple[list[str], dict[Any, float | None]]] = []
    for entry in entries:
        cells = {
            (_unbroken(s["symbol"]), s["meaning"], s["unit"]): s["value"] for s in steps.get(_key(entry), [])
        }
        if entry["limit"] is not None:
            cells |= {(key, "", entry["unit"] if key in _OUTCOME[:2] else ""): entry[key] for key in _OUTCOME}
        elif entry["demand"] is not None and entry["demand"] not in cells.values():
            cells["result", "", entry["unit"]] = entry["demand"]
        if runs and runs[-1][1] == cells:
            runs[-1][0].append(entry[by])
        else:
            runs.append(([entry[by]], cells))
    return {(n[0] or "Value") if len(n) == 1 else f"{n[0]} … {n[-1]}": cells for n, cells in runs}


def _unbroken(symbol: str) -> str:
    return symbol.replace(" ", "\N{NO-BREAK SPACE}")


def _remarks(entries: list[Row], by: str) -> Iterator[Item]:
    def at(rows: list[Row]) -> str:
        names = "; ".join(filter(None, (row[by] for row in rows)))
        return f" ({names})" if names else ""

    for (status, _, note), rows in _grouped(entries, "status", "needs", "note").items():
        if status == "fail":
            yield Note(f"Fails{at(rows)}. {note}", "bad")
        elif status == "not run":
            yield Note(f"Not run{at(rows)}. {_cause(rows[0])}", "warning")
        elif note:
            yield f"{note.rstrip('.')}{at(rows)}."
    if all(entry["status"] == "pass" for entry in entries):
        yield Note("Passes.", "good")
