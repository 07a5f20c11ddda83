"""What an analysis returns: tables, headline values, fields and charts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geofem._arrays import Floats, Ints
from geofem._charts import Chart, ContourChart
from geofem._errors import AnalysisError, suggest

DAY = 86400.0


class Table:
    """Columns of equal length, read by name. A cell with no value is masked, never NaN."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns = {
            name: values if isinstance(values, np.ndarray) else _as_column(values)
            for name, values in columns.items()
        }

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, Any]]) -> "Table":
        """A table from one dict per row. A key that a row lacks, or None, is an empty cell."""
        names = dict.fromkeys(name for row in rows for name in row)
        return cls({name: [row.get(name) for row in rows] for name in names})

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f'no column "{name}". {suggest(name, self._columns)}')
        return self._columns[name]

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __repr__(self) -> str:
        return f"Table({len(self)} rows: {', '.join(self._columns)})"

    def where(self, **wanted: str | float) -> "Table":
        """The rows that hold these values, such as `where(probe="floor", time_day=30)`."""
        keep = np.ones(len(self), dtype=bool)
        for name, value in wanted.items():
            column = self[name]
            match = column == value if isinstance(value, str) else np.isclose(column, value, 1e-7, 1e-12)
            match = np.ma.filled(match, False)
            if not match.any():
                known = dict.fromkeys(map(str, column))
                raise KeyError(f"no row has {name} = {value!r}. {suggest(str(value), known)}")
            keep &= match
        kept = {name: column[keep] for name, column in self._columns.items()}
        return Table({name: c if np.ma.is_masked(c) else np.asarray(c) for name, c in kept.items()})


@dataclass(frozen=True)
class Headline:
    """One value for the closing summary. `label` is for people; `where` says at which place and stage.

    `error` is the estimated discretisation error, in the same unit, where one was asked for.
    """

    label: str
    value: float
    unit: str = ""
    where: str = ""
    error: float | None = None


@dataclass(frozen=True)
class Frame:
    """The fields at one output time, in meshio's layout.

    `points` is (n, 3) in m with y up in a section (y = -depth) and z up in a 3-D grid. `cells` pairs a meshio
    cell type with its nodes. Each entry of `cell_data` runs over all the blocks, in their order.
    """

    stage: str
    time_day: float
    points: Floats
    cells: Sequence[tuple[str, Ints]]
    point_data: Mapping[str, NDArray[Any]]
    cell_data: Mapping[str, NDArray[Any]]


@dataclass
class Results:
    """The outcome of one analysis. `results["probes"]` is the table written as probes.csv."""

    title: str = ""
    analysis: str = ""
    tables: dict[str, Table] = field(default_factory=dict)
    headlines: dict[str, Headline] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    fields: Sequence[Frame] = ()
    charts: list[Chart | ContourChart] = field(default_factory=list)
    complete: bool = False
    failure: str = ""
    case_digest: str = ""

    def __getitem__(self, name: str) -> Table:
        if name not in self.tables:
            raise KeyError(f'no table "{name}". {suggest(name, self.tables)}')
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __repr__(self) -> str:
        return f"Results({self.title!r}, tables: {', '.join(self.tables)}; {len(self.fields)} frames)"

    @property
    def summary(self) -> dict[str, float]:
        """The headline values by name, as in summary.json."""
        return {name: headline.value for name, headline in self.headlines.items()}


class Recorder:
    """Collects results as an analysis produces them, so that a failure loses none.

    Frames stay in memory unless `on_frame` takes them. `on_progress` gets a label and the share done;
    `on_stage_end` gets the results so far.
    """

    def __init__(
        self,
        title: str = "",
        analysis: str = "",
        *,
        wants_fields: bool = True,
        on_frame: Callable[[Frame], None] | None = None,
        on_progress: Callable[[str, float], None] | None = None,
        on_stage_end: Callable[[Results], None] | None = None,
    ) -> None:
        self.wants_fields = wants_fields
        self._frames: list[Frame] = []
        self._results = Results(title, analysis, fields=self._frames)
        self._blocks: dict[str, list[dict[str, NDArray[Any]]]] = {}
        self._on_frame = on_frame or self._frames.append
        self._on_progress = on_progress
        self._on_stage_end = on_stage_end
        self._stage = ""

    def rows(self, table: str, **columns: ArrayLike | None) -> None:
        """Append rows. Scalars repeat; None or a masked entry is an empty cell; [] declares a table."""
        arrays = {name: _as_column(values) for name, values in columns.items()}
        length = next((len(array) for array in arrays.values() if array.ndim), 1)
        for name, array in arrays.items():
            self._require_finite(name, array)
        block = {name: array if array.ndim else array.repeat(length) for name, array in arrays.items()}
        self._blocks.setdefault(table, []).append(block)

    def frame(self, frame: Frame) -> None:
        """Add the fields at one time. Check `wants_fields` before building a costly frame."""
        for name, values in {**frame.point_data, **frame.cell_data}.items():
            self._require_finite(name, values)
        if self.wants_fields:
            self._on_frame(frame)

    def headline(self, name: str, label: str, value: float, unit: str = "", where: str = "") -> None:
        """Set a headline value. `name` is its key in summary.json and ends in its unit."""
        self._require_finite(name, np.asarray(value))
        self._results.headlines[name] = Headline(label, float(value) + 0.0, unit, where)

    def largest(self, name: str, label: str, value: float, unit: str = "", where: str = "") -> None:
        """Set a headline value unless it already holds a greater one."""
        held = self._results.headlines.get(name)
        if held is None or not value <= held.value:
            self.headline(name, label, value, unit, where)

    def forget(self, *names: str) -> None:
        """Let these headline values start afresh."""
        for name in names:
            self._results.headlines.pop(name, None)

    def chart(self, chart: Chart | ContourChart) -> None:
        self._results.charts.append(chart)

    def warn(self, message: str) -> None:
        if message not in self._results.warnings:
            self._results.warnings.append(message)

    def progress(self, stage: str, share: float) -> None:
        """Say which stage is running, and the share of the whole analysis that is done."""
        self._stage = stage
        if self._on_progress:
            self._on_progress(stage, share)

    def end_stage(self) -> None:
        if self._on_stage_end:
            self._on_stage_end(self.results())

    def results(self) -> Results:
        """Everything recorded so far."""
        for name, blocks in self._blocks.items():
            blocks[:] = [_joined(blocks)]
            self._results.tables[name] = Table(blocks[0])
        return self._results

    def _require_finite(self, name: str, values: NDArray[Any]) -> None:
        if values.dtype.kind == "f" and not np.isfinite(np.ma.filled(values, 0.0)).all():
            raise AnalysisError(self._stage, f"{name} is not a finite number. Check the size of the inputs.")


def _as_column(values: ArrayLike | None) -> NDArray[Any]:
    if values is None:
        return np.ma.array(0.0, mask=True)
    if isinstance(values, list | tuple) and any(value is None for value in values):
        blank = next((type(value)() for value in values if value is not None), 0.0)
        filled = [blank if value is None else value for value in values]
        return np.ma.array(filled, mask=[value is None for value in values])
    return np.array(values, subok=True)


def _joined(blocks: list[dict[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    filled = [block for block in blocks if len(next(iter(block.values())))] or blocks[:1]
    joined = {}
    for name in filled[0]:
        parts = [block[name] for block in filled]
        if any(np.ma.is_masked(part) for part in parts):
            joined[name] = np.ma.concatenate(parts)
        else:
            joined[name] = np.concatenate([np.asarray(part) for part in parts])
    return joined
