"""The nodes, elements and physical groups of a Gmsh file, format 2.2 or 4.1, text or binary.

meshio reads the nodes and elements. The groups are read here, since meshio fails on `Mesh.SaveAll`, loses a
curve and a surface of one name, and misses entities that a group lists with a minus sign.
"""

import re
import struct
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem._errors import CaseError, Fault
from geofem.case.files import InputFile
from geofem.mesh.mesh import check_size

KEY = "mesh.file"
COARSER = "Use larger cells away from the works."
_EXPORT = "Export it again from Gmsh as a .msh file of version 4.1 or 2.2."
_LARGEST_NODE_NUMBER = 10**7


@dataclass(frozen=True)
class Block:
    """Elements of one of meshio's types. `groups` marks those in each physical group."""

    kind: str
    dimension: int
    nodes: Ints
    groups: dict[str, Bools]


def refuse(problem: str, fix: str) -> NoReturn:
    raise CaseError(Fault(KEY, problem, fix))


def read_msh(file: InputFile) -> tuple[Floats, list[Block]]:
    """Points (x, y, z) and blocks of elements. Raises `CaseError`."""
    try:
        return _read(file)
    except CaseError:
        raise
    except Exception:  # meshio meets a damaged file with errors of a dozen kinds.
        refuse(f'"{file.name}" is damaged or cut short', _EXPORT)


def _read(file: InputFile) -> tuple[Floats, list[Block]]:
    content = file.content
    binary = re.search(rb"\$MeshFormat\s+[\d.]+ 1 ", content[:10_000]) is not None
    if not binary:
        with suppress(ValueError):  # What is not text is refused below.
            content = re.sub(r"[ \t]+\n", "\n", file.text()).encode() + b"\n"
    header = re.search(rb"\$MeshFormat\s+([\d.]+)\s+[01]\s+([48])\s", content)
    if header is None:
        fix = "Mesh it first: gmsh -2 FILE.geo" if file.name.lower().endswith(".geo") else _EXPORT
        refuse(f'"{file.name}" is not a Gmsh mesh', fix)
    version, size = header[1].decode(), "Q" if header[2] == b"8" else "I"
    if version not in ("2", "2.1", "2.2", "4.1"):
        refuse(f'"{file.name}" is in Gmsh format {version[:10]}', _EXPORT)
    if b"$PartitionedEntities" in content:
        refuse(f'"{file.name}" is partitioned', "Export it from Gmsh without partitions.")
    modern = version == "4.1"
    nodes, elements = _section(content, "Nodes"), _section(content, "Elements")
    if not nodes and b"$ParametricNodes" in content:
        refuse(f'"{file.name}" has parametric nodes', "Export it with Mesh.SaveParametric = 0.")
    if b"$Nodes" not in content:
        refuse(f'"{file.name}" has no nodes', "Mesh it in 2-D before saving: gmsh -2 FILE.geo")
    _check_nodes(nodes, binary, modern, size)

    parts = {"MeshFormat": _section(content, "MeshFormat"), "Nodes": nodes, "Elements": elements}
    mesh = _through_meshio(parts)
    names = _physical_names(_section(content, "PhysicalNames"))
    entities = _entities(_numbers(_section(content, "Entities"), binary), size) if modern else {}
    if modern:
        _check_meshed(entities, mesh)
    blocks = []
    for index, cells in enumerate(mesh.cells):
        if modern:
            tags = entities.get((cells.dim, int(mesh.cell_data["gmsh:geometrical"][index][0])), ())
            members = [(tag, np.ones(len(cells), bool)) for tag in tags]
        else:
            physical = mesh.cell_data["gmsh:physical"][index] if mesh.cell_data else np.zeros(len(cells))
            members = [(tag, physical == tag) for tag in np.unique(physical[physical != 0])]
        groups: dict[str, Bools] = {}
        for tag, marked in members:
            name = names.get((cells.dim, abs(tag)), str(abs(tag)))
            groups[name] = marked | groups.get(name, False)
        if cells.data.min() < 0:
            raise ValueError("an element names a node that is not there")
        blocks.append(Block(cells.type, cells.dim, cells.data.astype(np.intp), groups))
    if names and not any(block.groups for block in blocks):
        fix = "Format 2.2 loses them with Mesh.SaveAll. Export without it, or in format 4.1."
        refuse(f'"{file.name}" names physical groups, but no element is in any', fix)
    return np.asarray(mesh.points, float), blocks


def _section(content: bytes, name: str) -> bytes:
    """What lies between $Name and $EndName; empty if there is no such section."""
    start = re.search(rb"\$%b\r?\n" % name.encode(), content)
    return content[start.end() : content.index(b"$End" + name.encode(), start.end())] if start else b""


def _numbers(section: bytes, binary: bool) -> Callable[[str, int], list[Any]]:
    """A function that takes the next `count` numbers, of one of `struct`'s types."""
    words, position = [] if binary else section.split(), 0

    def take(kind: str, count: int) -> list[Any]:
        nonlocal position
        start = position
        position += count * (struct.calcsize(kind) if binary else 1)
        if binary:
            return list(struct.unpack_from(f"={count}{kind}", section, start))
        return [(float if kind == "d" else int)(word) for word in words[start:position]]

    return take


def _check_nodes(nodes: bytes, binary: bool, modern: bool, size: str) -> None:
    """meshio takes memory by the count of nodes and by their highest number, so both are checked first."""
    take = _numbers(nodes[:200], binary and modern)
    _, count, _, highest = take(size, 4) if modern else (0, *take("i", 1), 0, 0)
    check_size(count, KEY, COARSER)
    if highest >= _LARGEST_NODE_NUMBER or (not binary and re.search(rb"\n *\d{8,}\s", nodes)):
        refuse("its nodes have numbers of over seven digits", "Export it with Mesh.Renumber = 1.")


def _check_meshed(entities: dict[tuple[int, int], list[int]], mesh: Any) -> None:
    """Gmsh still writes its file when it fails to mesh a surface."""
    blocks = zip(mesh.cells, mesh.cell_data["gmsh:geometrical"], strict=True)
    meshed = {int(entity[0]) for cells, entity in blocks if cells.dim == 2}
    for (dimension, entity), tags in entities.items():
        if dimension == 2 and tags and meshed and entity not in meshed:
            refuse(
                f"surface {entity} has no elements", "Mesh it again, and mend the errors that Gmsh prints."
            )


def _through_meshio(sections: dict[str, bytes]) -> Any:
    from meshio.gmsh.main import read_buffer

    with tempfile.TemporaryFile() as stream, warnings.catch_warnings():  # It needs a real file.
        warnings.simplefilter("error")
        for name, body in sections.items():
            stream.write(b"$%b\n%b$End%b\n" % (name.encode(), body, name.encode()))
        stream.seek(0)
        return read_buffer(stream)


def _physical_names(section: bytes) -> dict[tuple[int, int], str]:
    text = InputFile("", section).text()
    rows = re.findall(r'^\s*(\d)\s+(\d+)\s+"(.*)"\s*$', text, re.MULTILINE)
    return {(int(dimension), int(tag)): name.strip() for dimension, tag, name in rows}


def _entities(take: Callable[[str, int], list[Any]], size: str) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each (dimension, entity)."""
    tags = {}
    for dimension, count in enumerate(take(size, 4)):
        for _ in range(count):
            (entity,) = take("i", 1)
            take("d", 6 if dimension else 3)
            tags[dimension, entity] = take("i", *take(size, 1))
            if dimension:
                take("i", *take(size, 1))
    return tags
