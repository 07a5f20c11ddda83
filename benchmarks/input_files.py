"""What reading costs, and how soon oversized input is refused: `python -m benchmarks.input_files`."""

import io
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from openpyxl import Workbook

from geofem import CaseError, load_case
from geofem.case.tables import Column, read_table

EXAMPLE = Path(__file__).parents[1] / "cases" / "tank.toml"


def process_seconds(script: str) -> float:
    """The least CPU time of three fresh processes."""
    times = []
    for _ in range(3):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, "-c", script], check=True)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


def workbook(rows: bytes) -> bytes:
    book = Workbook()
    book.active.append(["x"])
    book.save(plain := io.BytesIO())
    with (
        zipfile.ZipFile(plain) as old,
        zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return packed.getvalue()


def oversized() -> dict[str, bytes]:
    return {
        "large.toml": b"#" * 50_000_000,
        "nested.toml": b"a = " + b"[" * 900_000,
        "dotted.toml": b"a" + b".a" * 400_000 + b" = 1",
        "long-list.toml": b"a = [" + b"1," * 400_000 + b"]",
        "many-faults.toml": b"format = 1\n" + b"[[probe]]\n" * 49_000,
        "power.toml": b'format = 1\nwater.table = "1 m**9**9**9"',
        "many-rows.csv": b"x\n" + b"1\n" * 2_000_000,
        "one-row.csv": b"," * 4_900_000 + b"a",
        "many-cells.csv": b"x\n" + (b"1," * 48 + b"1\n") * 49_000,
        "bomb.xlsx": workbook(b" " * 200_000_000),
        "far-row.xlsx": workbook(b'<row r="999999999999"><c><v>1</v></c></row>'),
        "many-cells.xlsx": workbook(b"<row>" + b"<c/>" * 2_400_000 + b"</row>"),
    }


def main() -> None:
    reading = f"import geofem; geofem.load_case({str(EXAMPLE)!r})"
    own, with_pint = process_seconds(reading), process_seconds(reading + "; import pint; pint.UnitRegistry()")
    print(f"Start and read a case: {own:.2f} s. With Pint's registry: {with_pint / own:.1f} times that.")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in oversized().items():
            (path := Path(folder, name)).write_bytes(content)
            start, outcome = time.process_time(), "READ"
            try:
                load_case(path) if path.suffix == ".toml" else read_table(path, [Column("x", "m")])
            except CaseError as error:
                outcome = error.faults[-1].problem.replace(folder, "")[:70]
            print(f"{name:18}{time.process_time() - start:5.2f} s  {outcome}")


if __name__ == "__main__":
    main()
