"""A folder of results, in which geofem replaces its own files and never anyone else's."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from geofem._charts import Drawing
from geofem._errors import CaseError, Fault
from geofem._results import Results, Table
from geofem.output.manifest import ANY, Manifest, fingerprint
from geofem.output.stored import SUMMARY, ResultWriter, read_results
from geofem.output.tables import csv_bytes
from geofem.output.text import file_stem

if TYPE_CHECKING:
    from geofem.output.pages import Page

__all__ = ["SUMMARY", "ResultFolder", "read_results", "write_results"]

_PARTIAL = ".geofem-partial"


class ResultFolder:
    """Where one command writes. Each file appears whole or not at all, and each method returns its path.

    The first write removes what the same `command` wrote there before, unless `keep` is set. Writing over a
    file that geofem did not write, or that has been edited since, raises `CaseError`; name the files in
    `expect` to learn that before the work is done.
    """

    def __init__(
        self, path: str | PathLike[str], command: str, *, keep: bool = False, expect: Iterable[str] = ()
    ) -> None:
        self.path = Path(path)
        self._command = command
        self._stems: dict[str, str] = {}
        self._started = False
        with self._explained():
            nearest = next(folder for folder in (self.path, *self.path.absolute().parents) if folder.exists())
            if not nearest.is_dir():
                raise self._refusal(f'"{nearest}" is a file, not a folder', "Choose another --out.")
            self._manifest = Manifest(self.path)
            self._stale = [] if keep else self._manifest.files_of(command)
            self._require_free([*self._stale, *expect])

    def table(self, name: str, table: Table) -> Path:
        """Write NAME.csv."""
        return self.write(f"{self._stem(name)}.csv", csv_bytes(table))

    def chart(self, chart: Drawing, subfolder: str = "") -> Path:
        """Write the chart as a PNG file of its own name."""
        from geofem.output.plots import png

        return self.write(Path(subfolder, f"{self._stem(chart.name)}.png").as_posix(), png(chart))

    def page(self, name: str, page: "Page") -> Path:
        """Write NAME.html."""
        return self.write(f"{self._stem(name)}.html", page.html())

    def write(self, file: str, content: str | bytes) -> Path:
        """Write any file. Its path is relative to the folder, and used as it is: never pass a user's name."""
        data = content.encode() if isinstance(content, str) else content
        with self._explained():
            path = self._enter(file, fingerprint(data))
            partial = self.path / _PARTIAL
            partial.write_bytes(data)
            partial.replace(path)
        return path

    def claim(self, file: str) -> Path:
        """The path of a file that the caller writes and goes on changing, such as a journal."""
        with self._explained():
            return self._enter(file, ANY)

    def _enter(self, file: str, mark: str) -> Path:
        self._require_free([file])
        if not self._started:
            self._start()
        path = self.path / file
        path.parent.mkdir(parents=True, exist_ok=True)
        self._manifest.add(file, self._command, mark)
        return path

    def _start(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        # The summary goes first, so that it never vouches for a folder that is half cleared.
        for name in sorted(self._stale, key=lambda name: name != SUMMARY):
            if self._manifest.owns(name):
                (self.path / name).unlink()
        for folder in {(self.path / name).parent for name in self._stale} - {self.path}:
            with suppress(OSError):  # It still holds someone's files.
                folder.rmdir()
        self._manifest.forget(self._stale)
        self._started = True

    def _require_free(self, files: Iterable[str]) -> None:
        faults = []
        for name in files:
            path = self.path / name
            if (path.exists() or path.is_symlink()) and not self._manifest.owns(name):
                edited = self._manifest.lists(name)
                cause = "it was changed after geofem wrote it" if edited else "geofem did not write this file"
                fix = "Move or rename it, or choose another --out."
                faults.append(Fault(name, f"{cause}, so it will not be replaced", fix))
        if faults:
            raise CaseError(faults, str(self.path))

    def _stem(self, name: str) -> str:
        """Different names get different files, also where letter case is ignored."""
        stem = base = file_stem(name)
        copies = 1
        while self._stems.setdefault(stem.casefold(), name) != name:
            copies += 1
            stem = f"{base}-{copies}"
        return stem

    def _refusal(self, problem: str, fix: str) -> CaseError:
        return CaseError(Fault("", problem, fix), str(self.path))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            fix = "Close any program that holds its files, free some space, or choose another --out."
            raise self._refusal(f"results cannot be written here: {error.strerror}", fix) from None


def write_results(results: Results, folder: ResultFolder, *, plots: bool = True) -> None:
    """Write finished results: a CSV file per table, summary.json, the fields, and the charts in plots/."""
    writer = ResultWriter(folder, results.title, results.analysis)
    for frame in results.fields:
        writer.add_frame(frame)
    writer.save(results)
    for chart in results.charts if plots else ():
        folder.chart(chart, "plots")
