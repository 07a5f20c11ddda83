"""Frames as VTK XML files. The arrays are appended raw, which is many times quicker than base64."""

from collections.abc import Iterable, Sequence
from typing import Any
from xml.etree import ElementTree as Xml

import numpy as np
from numpy.typing import NDArray

from geofem._results import Frame
from geofem.output.text import printable

# meshio's name: VTK's number, and the nodes of one cell.
CELL_TYPES = {
    "vertex": (1, 1),
    "line": (3, 2),
    "triangle": (5, 3),
    "quad": (9, 4),
    "tetra": (10, 4),
    "hexahedron": (12, 8),
    "wedge": (13, 6),
    "line3": (21, 3),
    "triangle6": (22, 6),
    "quad8": (23, 8),
    "quad9": (28, 9),
}
_DTYPES = {"Float64": "<f8", "Int32": "<i4", "UInt8": "u1"}
_DATA_START = b'<AppendedData encoding="raw">\n_'


def vtu_bytes(frame: Frame) -> bytes:
    """One frame as a .vtu file, with its stage and true time as field data."""
    chunks: list[bytes] = []

    def append(parent: Xml.Element, name: str, values: NDArray[Any], kind: str = "") -> None:
        kind = kind or ("Float64" if values.dtype.kind == "f" else "Int32")
        offset = str(sum(map(len, chunks)))
        array = Xml.SubElement(parent, "DataArray", type=kind, Name=name, format="appended", offset=offset)
        if values.ndim > 1:
            array.set("NumberOfComponents", str(values.shape[1]))
        data = np.ascontiguousarray(values, _DTYPES[kind]).tobytes()
        chunks.extend([len(data).to_bytes(8, "little"), data])

    grid = Xml.Element("UnstructuredGrid")
    labels = Xml.SubElement(grid, "FieldData")
    # The stage's name is stored as its bytes, because meshio refuses a file that holds a string array.
    stage = list(printable(frame.stage).encode()) or [32]
    for label, kind, numbers in (
        ("time_day", "Float64", [float(frame.time_day)]),
        ("stage_utf8", "UInt8", stage),
    ):
        keys = {"type": kind, "Name": label, "NumberOfTuples": str(len(numbers)), "format": "ascii"}
        Xml.SubElement(labels, "DataArray", keys).text = " ".join(map(repr, numbers))

    counts = [len(nodes) for _, nodes in frame.cells]
    types, sizes = np.repeat([CELL_TYPES[kind] for kind, _ in frame.cells], counts, axis=0).T
    piece = Xml.SubElement(
        grid, "Piece", NumberOfPoints=str(len(frame.points)), NumberOfCells=str(len(types))
    )
    append(Xml.SubElement(piece, "Points"), "points", np.asarray(frame.points), "Float64")
    cells = Xml.SubElement(piece, "Cells")
    append(cells, "connectivity", np.concatenate([np.ravel(nodes) for _, nodes in frame.cells]), "Int32")
    append(cells, "offsets", np.cumsum(sizes))
    append(cells, "types", types, "UInt8")
    for tag, fields in (("PointData", frame.point_data), ("CellData", frame.cell_data)):
        group = Xml.SubElement(piece, tag)
        if "displacement_m" in fields:
            group.set("Vectors", "displacement_m")
        for name, values in fields.items():
            append(group, printable(name), np.asarray(values))

    start = '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">'
    Xml.indent(grid)
    head = f'<?xml version="1.0"?>\n{start}\n{Xml.tostring(grid, encoding="unicode")}\n'.encode()
    return b"".join([head, _DATA_START, *chunks, b"\n</AppendedData>\n</VTKFile>\n"])


def frame_from_vtu(content: bytes, stage: str, time_day: float) -> Frame:
    """Read what `vtu_bytes` wrote."""
    split = content.index(_DATA_START)
    root, start = Xml.fromstring(content[:split] + b"</VTKFile>"), split + len(_DATA_START)

    def arrays(tag: str) -> dict[str, NDArray[Any]]:
        found = {}
        for array in root.iterfind(f".//{tag}/DataArray"):
            at = start + int(array.attrib["offset"])
            dtype = np.dtype(_DTYPES[array.attrib["type"]])
            count = int.from_bytes(content[at : at + 8], "little") // dtype.itemsize
            values = np.frombuffer(content, dtype, count, at + 8).copy()
            width = array.get("NumberOfComponents")
            found[array.attrib["Name"]] = values.reshape(-1, int(width)) if width else values
        return found

    cells = arrays("Cells")
    kinds = {code: (name, size) for name, (code, size) in CELL_TYPES.items()}
    firsts = np.flatnonzero(np.diff(cells["types"].astype(int), prepend=-1))
    nodes = np.split(cells["connectivity"].astype(np.intp), cells["offsets"][firsts[1:] - 1])
    shapes = [kinds[code] for code in cells["types"][firsts]]
    blocks = [(name, block.reshape(-1, size)) for (name, size), block in zip(shapes, nodes, strict=False)]
    return Frame(stage, time_day, arrays("Points")["points"], blocks, arrays("PointData"), arrays("CellData"))


def rising(times: Iterable[float]) -> list[float]:
    """ParaView needs distinct times, so a sudden stage comes one part in a million after the step before."""
    steps: list[float] = []
    for time in times:
        repeated = steps and time <= steps[-1] * (1 + 1e-9)
        steps.append(steps[-1] + 1e-6 * max(steps[-1], 1e-3) if repeated else float(time))
    return steps


def pvd_bytes(files: Sequence[str], times: Iterable[float]) -> bytes:
    """The list of a series' files, which are relative to the list's own folder."""
    root = Xml.Element("VTKFile", type="Collection", version="1.0", byte_order="LittleEndian")
    collection = Xml.SubElement(root, "Collection")
    for file, time in zip(files, rising(times), strict=True):
        Xml.SubElement(collection, "DataSet", timestep=f"{time:.12g}", part="0", file=file)
    Xml.indent(root)
    return bytes(Xml.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
