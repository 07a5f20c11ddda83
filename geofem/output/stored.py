"""The layout of a results folder: summary.json, one CSV file per table, and the ParaView series."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import ParseError

from geofem._errors import CaseError, Fault
from geofem._results import Frame, Headline, Results
from geofem._version import __version__
from geofem.output.tables import table_from_csv, text_columns
from geofem.output.vtk import frame_from_vtu, pvd_bytes, vtu_bytes

if TYPE_CHECKING:
    from geofem.output.folder import ResultFolder

FORMAT = 1
SUMMARY = "summary.json"
SERIES = "fields.pvd"
_DAMAGED = (OSError, ValueError, KeyError, TypeError, AttributeError, ParseError)


@dataclass(frozen=True)
class Step:
    """One file of the series."""

    file: str
    stage: str
    time_day: float


class StoredFrames(Sequence[Frame]):
    """The frames of a folder. Each is read when it is asked for."""

    def __init__(self, folder: Path, steps: list[Step]) -> None:
        self._folder = folder.absolute()
        self.steps = steps

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return StoredFrames(self._folder, self.steps[index])
        step = self.steps[index]
        try:
            return frame_from_vtu((self._folder / step.file).read_bytes(), step.stage, step.time_day)
        except _DAMAGED:
            fault = Fault(step.file, "it is missing or damaged", "Run the case again.")
            raise CaseError(fault, str(self._folder)) from None


def moments(frames: Sequence[Frame]) -> list[tuple[str, float]]:
    """The stage and time of each frame, found without reading stored ones."""
    steps = frames.steps if isinstance(frames, StoredFrames) else frames
    return [(step.stage, step.time_day) for step in steps]


def real_steps(results: Results) -> list[int]:
    """The frames that the ground passes through: not those of a safety stage, which show it failing."""
    failures = set(results["safety"]["stage"]) if "safety" in results.tables else set()
    return [step for step, (stage, _) in enumerate(moments(results.fields)) if stage not in failures]


class ResultWriter:
    """Writes each frame as it comes and keeps none. After any `save` the folder can be read."""

    def __init__(self, folder: "ResultFolder", title: str, analysis: str) -> None:
        self._folder = folder
        self._empty = Results(title, analysis)
        self._field_names: list[set[str]] = []
        self._steps: list[Step] = []
        self.frames = StoredFrames(folder.path, self._steps)
        self.started = False

    def start(self) -> None:
        """Replace any earlier run by a summary that says this one is incomplete."""
        if not self.started:
            self.started = True
            self.save(self._empty)

    def add_frame(self, frame: Frame) -> None:
        self.start()
        names = [set(frame.point_data), set(frame.cell_data)]
        if self._steps and names != self._field_names:
            raise ValueError(
                f"ParaView needs the same fields in each step: {self._field_names}, then {names}"
            )
        self._field_names = names
        file = f"fields/step-{len(self._steps):04d}.vtu"
        self._folder.write(file, vtu_bytes(frame))
        self._steps.append(Step(file, frame.stage, float(frame.time_day)))

    def save(self, results: Results) -> None:
        """Write the tables, the list of frames and, last, the summary."""
        self.start()
        tables = {
            name: {"file": self._folder.table(name, table).name, "text_columns": text_columns(table)}
            for name, table in results.tables.items()
        }
        if self._steps:
            files, times = [step.file for step in self._steps], [step.time_day for step in self._steps]
            self._folder.write(SERIES, pvd_bytes(files, times))
        summary = {
            "format": FORMAT,
            "version": __version__,
            "title": results.title,
            "analysis": results.analysis,
            "complete": results.complete,
            "failure": results.failure,
            "case_digest": results.case_digest,
            "headlines": {name: _given(asdict(headline)) for name, headline in results.headlines.items()},
            "warnings": results.warnings,
            "tables": tables,
            "fields": [asdict(step) for step in self._steps],
        }
        self._folder.write(SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")


def read_results(folder: str | PathLike[str]) -> Results:
    """Read a folder that `geofem run` wrote. Raises `CaseError` if it holds no readable results.

    Look at `complete`: a run that failed or was interrupted holds only its earlier stages.
    """
    path = Path(folder)
    if not (path / SUMMARY).is_file():
        fault = Fault("", f"there is no {SUMMARY} here", "Name the folder that `geofem run` wrote.")
        raise CaseError(fault, str(path))
    try:
        summary = json.loads((path / SUMMARY).read_bytes())
        if summary["format"] != FORMAT:
            problem = f"it has format {summary['format']!r}, and this geofem reads format {FORMAT}"
            raise CaseError(Fault(SUMMARY, problem, "Use the version that wrote it."), str(path))
        return Results(
            title=summary["title"],
            analysis=summary["analysis"],
            tables={
                name: table_from_csv((path / entry["file"]).read_bytes(), entry["text_columns"])
                for name, entry in summary["tables"].items()
            },
            headlines={name: Headline(**entry) for name, entry in summary["headlines"].items()},
            warnings=summary["warnings"],
            fields=StoredFrames(path, [Step(**entry) for entry in summary["fields"]]),
            complete=summary["complete"],
            failure=summary["failure"],
            case_digest=summary["case_digest"],
        )
    except _DAMAGED as error:
        fault = Fault("", f"the results are damaged ({type(error).__name__}: {error})", "Run the case again.")
        raise CaseError(fault, str(path)) from None


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}
