"""The record of the checks: each one's working and verdict, or why it could not run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isfinite
from typing import NamedTuple

from numpy.typing import ArrayLike

from geofem._errors import CaseError, Fault
from geofem._results import Recorder
from geofem.case.section import Section
from geofem.design.scope import OutOfScope


class Method(NamedTuple):
    group: str
    name: str
    formula: str


class Step(NamedTuple):
    symbol: str
    value: float
    unit: str
    meaning: str


@dataclass
class Entry:
    """One method, applied to one subject at one stage. Its status is pass, fail, info or not run."""

    method: Method
    stage: str = ""
    subject: str = ""
    status: str = "info"
    demand: float | None = None
    capacity: float | None = None
    unit: str = ""
    limit: float | None = None
    needs: str = ""
    note: str = ""
    steps: list[Step] = field(default_factory=list)

    def show(self, symbol: str, value: ArrayLike, unit: str, meaning: str) -> float:
        """Note an intermediate value, and hand it back. An infinite one, such as L, is left off the sheet."""
        number = float(value)  # type: ignore[arg-type]
        if isfinite(number):
            self.steps.append(Step(symbol, number, unit, meaning))
        return number

    def report(self, value: float, unit: str) -> None:
        """A result that has no limit."""
        self.demand, self.unit = float(value), unit

    def judge(self, demand: float, capacity: float, unit: str, limit: float = 1.0) -> None:
        self.demand, self.capacity, self.unit, self.limit = float(demand), float(capacity), unit, limit
        self.status = "pass" if capacity >= limit * demand * (1 - 1e-12) else "fail"

    @property
    def factor(self) -> float | None:
        """Capacity over demand. Without demand it is unbounded, and has no value."""
        if self.capacity is None or self.demand is None or self.demand <= 0:
            return None
        return self.capacity / self.demand

    @property
    def severity(self) -> float:
        if self.limit is None:
            return self.demand or 0.0
        return -float("inf") if self.factor is None else -self.factor / self.limit


def need(section: Section | None, path: str, *keys: str) -> None:
    """Stop the check unless the table at `path` has all these keys."""
    if lacking := [key for key in keys if section is None or getattr(section, key) is None]:
        raise CaseError(Fault(f"{path}.{key}", "missing") for key in lacking)


class Ledger:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.entries: list[Entry] = []

    @contextmanager
    def check(self, method: Method, stage: str = "", subject: str = "") -> Iterator[Entry]:
        """Work one check. If it lacks data or is beyond its method, it is entered as not run."""
        entry = Entry(method, stage, subject)
        self.entries.append(entry)
        try:
            yield entry
        except CaseError as error:
            entry.status = "not run"
            entry.needs = ", ".join(dict.fromkeys(fault.key for fault in error.faults))
            entry.note = " ".join(str(fault) for fault in error.faults if fault.problem != "missing")
        except OutOfScope as error:
            entry.status, entry.note = "not run", f"Beyond this method: {error}."

    def skip(self, methods: list[Method], needs: str, note: str = "") -> None:
        self.entries += [Entry(method, status="not run", needs=needs, note=note) for method in methods]

    def governing(self) -> list[Entry]:
        """For each method and subject: the worst stage that ran, and the last of any that did not."""
        worst: dict[tuple[Method, str, bool], Entry] = {}
        for entry in self.entries:
            key = (entry.method, entry.subject, entry.status == "not run")
            if key not in worst or key[2] or entry.severity > worst[key].severity:
                worst[key] = entry
        return list(worst.values())

    def record(self) -> None:
        """Write the tables `checks` and `check_steps`, with each method's entries together."""
        groups = list(dict.fromkeys(entry.method.group for entry in self.entries))
        methods = list(dict.fromkeys(entry.method for entry in self.entries))
        self.entries.sort(key=lambda entry: (groups.index(entry.method.group), methods.index(entry.method)))
        governing = {id(entry) for entry in self.governing()}
        self.recorder.rows(
            "check_steps", check=[], subject=[], stage=[], symbol=[], value=[], unit=[], meaning=[]
        )
        for entry in self.entries:
            names = {"check": entry.method.name, "subject": entry.subject, "stage": entry.stage}
            self.recorder.rows(
                "checks",
                group=entry.method.group,
                **names,
                demand=entry.demand,
                capacity=entry.capacity,
                unit=entry.unit,
                factor=entry.factor,
                limit=entry.limit,
                status=entry.status,
                governs="yes" if id(entry) in governing else "no",
                needs=entry.needs,
                note=entry.note,
                method=entry.method.formula,
            )
            if entry.steps:
                columns = dict(zip(Step._fields, zip(*entry.steps, strict=True), strict=True))
                self.recorder.rows("check_steps", **names, **columns)
