"""Gmsh files in every format, and what is said about the faulty ones."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesh_measures import areas, edge_lengths

from geofem import Case, CaseError
from geofem.mesh.build import build_mesh
from geofem.mesh.staging import cell_soils

FOLDER = Path(__file__).parent / "gmsh"
FAULTY = ("triangles-22-saveall", "triangles-41-third")
SOUND = sorted(file.stem for file in FOLDER.glob("*.msh") if file.stem not in FAULTY)
SOIL = {"name": "arcilla café", "unit_weight": 16, "E": 5000, "k0": 0.6}


def stage(**keys):
    return [{"name": "Work", "response": "drained", **keys}]


def bowl(file="triangles-41", refine=1, **keys):
    content = (FOLDER / f"{file}.msh").read_bytes() if isinstance(file, str) else file
    defaults = {
        "mesh": {"file": {"name": "bowl.msh", "content": content}, "refine": refine},
        "layer": [SOIL],
        "wall": [{"name": "wall", "EI": 1e4, "EA": 1e6}],
        "stage": stage(activate="wall", excavate={"region": "pit"}),
    }
    return Case(format=1, analysis="plane-strain", **defaults | keys)


def typed(points, cells, kind=2):
    """A case on a mesh in format 2.2, from (x, y) points and cells numbered from 1."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(points)]
    lines += [f"{n} {x} {y} 0" for n, (x, y) in enumerate(points, 1)] + ["$EndNodes", "$Elements", len(cells)]
    lines += [f"{n} {kind} 2 7 1 {' '.join(map(str, cell))}" for n, cell in enumerate(cells, 1)]
    content = "\n".join(map(str, [*lines, "$EndElements"])).encode()
    return bowl(content, layer=[SOIL | {"name": "7"}], wall=[], stage=stage())


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize("refine", [1, 2])
def test_every_format_gives_the_same_ground(name, refine):
    case = bowl(name, refine)
    mesh = build_mesh(case)
    assert mesh.corners == (4 if name.startswith("quads") else 3)
    assert areas(mesh).min() > 0
    assert areas(mesh).sum() == pytest.approx(72)
    assert len(np.unique(mesh.cells)) == len(mesh.points)
    assert edge_lengths(mesh, mesh.curves["wall"]).sum() == pytest.approx(4)
    assert mesh.points[mesh.curves["wall"], 0] == pytest.approx(4)
    assert edge_lengths(mesh, mesh.curves["bottom"]).sum() == pytest.approx(12)
    before, after = cell_soils(case, mesh)
    assert (before == 0).all()
    if "second" in name or "serendipity" in name:
        assert areas(mesh)[after < 0].sum() == pytest.approx(2 * np.pi, rel=1e-3)
    else:
        chords = len(mesh.curves["pit"]) / refine
        assert areas(mesh)[after < 0].sum() == pytest.approx(2 * chords * np.sin(np.pi / chords))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_text_mesh_saved_on_windows_is_the_same_mesh(encoding):
    text = (FOLDER / "mixed-22.msh").read_text("utf-8")
    mesh = build_mesh(bowl(text.replace("\n", "\r\n").encode(encoding)))
    assert np.array_equal(mesh.points, build_mesh(bowl("mixed-22")).points)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"layer": [SOIL | {"name": "arcila"}]}, 'mean "arcilla café". The mesh has "arcilla café", "pit"'),
        ({"layer": [SOIL | {"name": "pit"}]}, 'in "arcilla café", never holds soil'),
        ({"layer": [SOIL, SOIL | {"name": "pit"}]}, 'is also in "arcilla café"'),
        ({"stage": stage(excavate={"region": "pitt"})}, r'excavate.region: .*mean "pit"'),
        ({"stage": stage(excavate={"x": [-6, 1], "depth": 3.3})}, "cuts through the cell at x = "),
        ({"wall": [{"name": "wal", "EI": 1, "EA": 1}], "stage": stage()}, 'curve named "wal".*"wall"'),
        ({"load": [{"name": "pits", "pressure": 1}]}, 'curve "pit" names nothing. Did you mean "pits"'),
        ({"domain": {"x": [0, 12]}}, "runs from -6 to 6 m"),
        ({"file": "triangles-22-saveall"}, "loses them with Mesh.SaveAll"),
        ({"file": "triangles-41-third"}, "ElementOrder = 1 or 2"),
        ({"file": (FOLDER / "bowl.geo").read_bytes()}, "not a Gmsh mesh"),
        ({"file": (FOLDER / "quads-41-binary.msh").read_bytes()[:-200]}, "cut short"),
        ({"file": b"$MeshFormat\n4.0 0 8\n$EndMeshFormat\n"}, "format 4.0"),
        ({"file": b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n999999999\n$EndNodes\n"}, "the limit is"),
    ],
)
def test_a_fault_is_named(keys, message):
    with pytest.raises(CaseError, match=message):
        build_mesh(bowl(**keys))


SQUARE = [(0, 0), (6, 0), (6, -6), (0, -6)]
FAN = [(1, 2, 5), (2, 3, 5), (3, 4, 5), (4, 1, 5)]


def test_cells_may_run_either_way_round():
    mesh = build_mesh(typed([*SQUARE, (3, -3)], [(5, 2, 1), *FAN[1:]]))
    assert areas(mesh) == pytest.approx([9] * 4)


def test_an_inverted_cell_is_located():
    with pytest.raises(CaseError, match="cell at x = 7 m, depth = 3 m is inverted"):
        build_mesh(typed([*SQUARE, (9, -3)], FAN))
    with pytest.raises(CaseError, match="cell at x = 2 m, depth = 2 m is inverted"):
        build_mesh(typed([(0, 0), (6, 0), (2, -2), (0, -6)], [(1, 2, 3, 4)], kind=3))


def test_surfaces_that_only_touch_are_refused():
    with pytest.raises(CaseError, match="not joined"):
        build_mesh(typed([*SQUARE, (0, 0), (6, -6)], [(1, 2, 3), (5, 6, 4)]))


def test_a_hole_an_unused_curve_and_a_cut_water_table_are_warned_of():
    ring = [*SQUARE, (2, -2), (4, -2), (4, -4), (2, -4)]
    mesh = build_mesh(typed(ring, [(1, 2, 6, 5), (2, 3, 7, 6), (3, 4, 8, 7), (4, 1, 5, 8)], kind=3))
    assert "has a hole" in mesh.warnings[0]
    unused, cut = build_mesh(bowl(water={"table": 3.3}, layer=[SOIL | {"cv": "1 m2/year"}])).warnings
    assert '"pit" is not used' in unused
    assert "water table passes through" in cut


@given(st.sampled_from(SOUND), st.floats(0, 1), st.binary(max_size=3) | st.sampled_from([b"9", b"-", b"\n"]))
def test_a_damaged_file_gives_a_sound_mesh_or_a_refusal(name, share, change):
    content = (FOLDER / f"{name}.msh").read_bytes()
    at = int(share * len(content))
    try:
        mesh = build_mesh(bowl(content[:at] + change + content[at + 1 :]))
    except CaseError as error:
        assert error.faults[0].fix
    else:
        assert areas(mesh).min() > 0
