"""The time-settlement readings of an oedometer test, read from a table and checked. Units: m, kPa, s."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geofem._arrays import Floats, Ints
from geofem._errors import CaseError, Fault, quoted
from geofem.case.files import InputFile
from geofem.case.tables import Column, InputTable, read_table

FEWEST_READINGS = 8
MOST_INCREMENTS = 30
TALLEST_SPECIMEN = 0.5

STRESS_NAMES = ("pressure", "p", "effective stress", "vertical stress", "sigma", "σ", "esfuerzo", "presión")
_SETTLEMENT_NAMES = ("deformation", "compression", "displacement", "asentamiento", "deformación")
_INCREASE_NAMES = ("load increment", "Δσ", "Δp", "incremento de esfuerzo", "incremento de presión")
COLUMNS = (
    Column("time", "s", ("t", "elapsed time", "tiempo", "tiempo transcurrido")),
    Column("settlement", "m", _SETTLEMENT_NAMES, required=False, needs_unit=True),
    Column("dial", "m", ("dial reading", "reading", "lectura", "micrómetro"), False, needs_unit=True),
    Column("increment", None, ("step", "stage", "incremento", "etapa"), required=False, blanks=True),
    Column("stress", "kPa", STRESS_NAMES, required=False, blanks=True),
    Column("start_stress", "kPa", ("initial stress", "esfuerzo inicial"), required=False, blanks=True),
    Column("stress_increment", "kPa", _INCREASE_NAMES, required=False, blanks=True),
    Column("height", "m", ("specimen height", "altura"), required=False, blanks=True, needs_unit=True),
)
_SETTINGS = ("stress", "start_stress", "stress_increment", "height")


@dataclass(frozen=True)
class Specimen:
    """What the command line says of the test. `height` and `start_stress` hold before the first increment."""

    height: float | None = None
    stress_increment: float | None = None
    start_stress: float | None = None
    drained_faces: int = 2


@dataclass(frozen=True)
class Increment:
    """One load step. `time` is above zero, and `settlement` counts from just before the load."""

    name: str
    time: Floats
    settlement: Floats
    height: float
    stress_increment: float
    start_stress: float | None = None
    drained_faces: int = 2
    rows: Ints | None = None

    @property
    def drainage_path(self) -> float:
        return self.height / self.drained_faces

    @property
    def mean_stress(self) -> float | None:
        return None if self.start_stress is None else self.start_stress + self.stress_increment / 2


def read_increments(file: InputFile, specimen: Specimen) -> tuple[list[Increment], list[str]]:
    """The loading increments in a table, and the names of the unloading ones, which are not fitted."""
    table = read_table(file, COLUMNS)
    if "settlement" not in table and "dial" not in table:
        raise CaseError(
            Fault("", "there is no settlement", 'Name a column "settlement (mm)" or "dial (mm)".'), table.file
        )
    groups = _groups(table)
    if faults := [*_option_faults(table, specimen, len(groups)), *_order_faults(table, groups)][:10]:
        raise CaseError(faults, table.file)
    column = "settlement" if "settlement" in table else "dial"
    time, reading = table["time"], table[column]
    if column == "dial":  # It may run either way: the first increment, which loads, shows which.
        first = next(iter(groups.values()))
        reading = reading * (-1 if reading[first[-1]] < reading[first[0]] else 1)
    increments, unloading = [], []
    height, stress, previous = specimen.height, specimen.start_stress, None
    for name, rows in groups.items():
        given = _settings(table, rows)
        has_zero = time[rows[0]] == 0
        if not has_zero and (column == "dial" or _runs_on(reading, previous, rows, given)):
            fix = "Add a row at time 0 with the reading just before the load."
            raise table.error(rows[0], "time", f"increment {quoted(name)} has no zero reading", fix)
        settlement = reading[rows] - (reading[rows[0]] if has_zero else 0.0)
        height = _height(table, rows[0], given.get("height", height))
        stress, increase = _stresses(table, rows[0], given, stress, specimen)
        if increase < 0:
            unloading.append(name)
        else:
            keep = slice(int(has_zero), None)
            faults += _reading_faults(
                table, rows[keep] if len(rows) > 1 else rows, settlement[keep], column, height
            )
            numbers = np.array(table.rows)[rows[keep]]
            increments.append(
                Increment(
                    name,
                    time[rows[keep]],
                    settlement[keep],
                    height,
                    increase,
                    stress,
                    specimen.drained_faces,
                    numbers,
                )
            )
        if faults and abs(settlement[-1]) >= height:
            break  # The heights that follow would be nonsense.
        height, stress, previous = (
            height - settlement[-1],
            None if stress is None else stress + increase,
            rows,
        )
    if not increments:
        faults.append(Fault("", "no increment adds load", "Only loading increments can be fitted."))
    if faults:
        raise CaseError(faults, table.file)
    return increments, unloading


def _groups(table: InputTable) -> dict[str, Ints]:
    """The rows of each increment. One starts where its name changes or, without names, its stress."""
    keys = ["increment"] if "increment" in table else [key for key in _SETTINGS[:3] if key in table]
    starts, held = {0}, dict.fromkeys(keys)
    for key in keys:
        for index, value in enumerate(table.cells[key]):
            if value is not None and value != held[key]:
                starts.add(index)
                held[key] = value
    edges = [*sorted(starts), len(table)]
    if len(starts) > MOST_INCREMENTS:
        problem = f"there are over {MOST_INCREMENTS} increments"
        raise table.error(
            edges[MOST_INCREMENTS], keys[0], problem, "Give one value for all rows of an increment."
        )
    groups = {}
    for number, (start, end) in enumerate(pairwise(edges), start=1):
        name = (table.cells["increment"][start] if "increment" in table else None) or str(number)
        if name in groups:
            raise table.error(start, "increment", f"{quoted(name)} comes twice", "Keep its rows together.")
        groups[name] = np.arange(start, end)
    return groups


def _option_faults(table: InputTable, specimen: Specimen, count: int) -> Iterator[Fault]:
    for key, columns in (
        ("height", ["height"]),
        ("start_stress", ["start_stress"]),
        ("stress_increment", ["stress", "stress_increment"]),
    ):
        if getattr(specimen, key) is not None and any(column in table for column in columns):
            yield Fault(f"--{key.replace('_', '-')}", "the table gives it too", "Leave the option out.")
    if specimen.height is None and "height" not in table:
        yield Fault(
            "", "the specimen's height is missing", 'Give --height "20 mm", or a column "height (mm)".'
        )
    if "stress" not in table and "stress_increment" not in table:
        if count > 1:
            fix = 'Add a column "stress (kPa)" with the whole stress in each, or "stress increment (kPa)".'
            yield Fault("", "the stresses of the increments are missing", fix)
        elif specimen.stress_increment is None:
            fix = 'Give --stress-increment "50 kPa", or a column "stress increment (kPa)".'
            yield Fault("", "the stress increment is missing", fix)


def _order_faults(table: InputTable, groups: dict[str, Ints]) -> Iterator[Fault]:
    time = table["time"]
    for rows in groups.values():
        if time[rows[0]] < 0:
            yield table.fault(rows[0], "time", "it is negative", "Count time from the moment of loading.")
        for index in rows[1:][np.diff(time[rows]) <= 0][:10]:
            problem = f"the times are out of order: {time[index]:g} s follows {time[index - 1]:g} s"
            restart = time[index] <= time[rows[min(1, len(rows) - 1)]] and index > rows[0] + 2
            fix = (
                'Name each increment in a column "increment".'
                if restart
                else "Mend the time, or sort the rows."
            )
            yield table.fault(index, "time", problem, fix)


def _settings(table: InputTable, rows: Ints) -> dict[str, float]:
    """The values that hold for a whole increment. They may be in every row, or in just one."""
    given: dict[str, float] = {}
    for key in filter(table.__contains__, _SETTINGS):
        for index in rows:
            value = table.cells[key][index]
            if value is not None and given.setdefault(key, value) != value:
                fix = (
                    "Give one value for the increment: the height at its start."
                    if key == "height"
                    else "Give one value."
                )
                raise table.error(index, key, "it changes within an increment", fix)
    return given


def _runs_on(reading: Floats, previous: Ints | None, rows: Ints, given: dict[str, float]) -> bool:
    """Whether the readings may continue those of the increment before, so that the height is in doubt."""
    return previous is not None and "height" not in given and reading[rows[0]] >= reading[previous[-1]]


def _height(table: InputTable, index: int, height: float | None) -> float:
    if height is None:
        raise table.error(index, "height", "there is no value", "Give the height before the first increment.")
    if not 0 < height <= TALLEST_SPECIMEN:
        problem = f"a specimen cannot be {height:g} m high"
        raise table.error(
            index, "height" if "height" in table else "", problem, 'Give the height with its unit: "20 mm".'
        )
    return height


def _stresses(
    table: InputTable, index: int, given: dict[str, float], before: float | None, specimen: Specimen
) -> tuple[float | None, float]:
    """The stress at the start of an increment, if it is known, and its increase."""
    start, end = given.get("start_stress"), given.get("stress")
    increase = given.get("stress_increment", specimen.stress_increment)
    if increase is not None and end is not None:
        if start is not None and not np.isclose(start + increase, end, rtol=1e-3):
            raise table.error(
                index, "stress", "it is not the start stress plus the increment", "Mend one of them."
            )
        start = end - increase
    start = before if start is None else start
    if increase is None:
        if end is None:
            raise table.error(index, "", "the increment has no stress", "Fill it in.")
        if start is None:
            fix = 'Give --start-stress (0 for a new specimen), or call the column "stress increment".'
            raise table.error(index, "stress", "the stress before this increment is not known", fix)
        increase = end - start
    if increase == 0:
        raise table.error(
            index, "", "the stress does not change in this increment", "Mend it, or remove the rows."
        )
    if start is not None and min(start, start + increase) < -1e-9 * abs(increase):
        raise table.error(index, "", "the stress is negative", "Compression is positive.")
    return start, increase


def _reading_faults(
    table: InputTable, rows: Ints, settlement: Floats, column: str, height: float
) -> Iterator[Fault]:
    if len(settlement) < FEWEST_READINGS:
        problem = f"too few readings: the increment ends here with {len(settlement)} after time 0"
        yield table.fault(rows[-1], "", problem, f"Five parameters need at least {FEWEST_READINGS}.")
        return
    half = len(settlement) // 2
    gain = np.median(settlement[-half:]) - np.median(settlement[:half])
    if gain <= 1e-9 * height or settlement[-1] <= max(settlement[0], 0.0):
        problem = f"there is no settlement between row {table.rows[rows[0]]} and here"
        fix = 'Settlement is positive. Call the column "dial" if it falls as the specimen compresses.'
        yield table.fault(
            rows[-1],
            column,
            problem,
            fix if gain < 0 and column != "dial" else "Check the readings, or remove them.",
        )
    elif np.abs(settlement).max() >= height:
        problem = f"the settlement exceeds the specimen's height of {height * 1e3:g} mm"
        yield table.fault(
            rows[np.argmax(np.abs(settlement) >= height)], column, problem, "Check the units of both."
        )
