import csv
import json
import shutil
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_pit import AWKWARD, FILE, SHOWN, STORED, awkward_pit, small_pit

import geofem
from geofem._results import Frame, Table
from geofem.output.folder import ResultFolder
from geofem.output.stored import ResultWriter
from geofem.output.tables import csv_bytes, table_from_csv
from geofem.output.text import file_stem, printable
from geofem.output.vtk import rising


def files(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file())


def test_a_folder_reads_back_as_the_results_that_were_in_memory(tmp_path):
    held = geofem.run(small_pit())
    geofem.run(small_pit(), tmp_path, report=False)
    read = geofem.read_results(tmp_path)
    assert read.complete and read.headlines == held.headlines and list(read) == list(held)
    for name in held:
        for column in held[name].columns:
            assert read[name][column].tolist() == pytest.approx(held[name][column].tolist())
    assert read["probes"].where(probe="dug away")["settlement_m"].mask.tolist() == [False, True, True]
    for stored, frame in zip(read.fields, held.fields, strict=True):
        np.testing.assert_equal(vars(stored), vars(frame))


def test_format_1_files_still_open():
    stored = geofem.read_results(STORED)
    assert stored.complete and stored.title == geofem.load_case(FILE).title
    assert stored["struts"].where(stage="Build")["force_kN"] == pytest.approx([20.0])
    assert [(frame.stage, frame.time_day) for frame in stored.fields] == [
        ("Build", 0),
        ("Dig", 0),
        ("Wait", 30),
    ]
    floor = stored["probes"].where(probe="floor", stage="Wait")
    assert floor["pore_pressure_kPa"] == pytest.approx([0.0], abs=1e-9)
    assert stored.summary["max_heave_m"] >= -floor["settlement_m"][0] * (1 - 1e-9) > 0
    assert stored.fields[-1].point_data["displacement_m"].shape == stored.fields[-1].points.shape


def test_a_moved_series_opens_in_pyvista_and_meshio(tmp_path):
    import pyvista

    frames = list(geofem.run(awkward_pit(), tmp_path / "here", report=False).fields)
    shutil.move(tmp_path / "here", tmp_path / "over there")
    reader = pyvista.get_reader(tmp_path / "over there" / "fields.pvd")
    assert reader.time_values == [0, 1e-9, 30]
    grids = []
    for time, frame in zip(reader.time_values, frames, strict=True):
        reader.set_active_time_value(time)
        grids.append(reader.read()[0])
        np.testing.assert_array_equal(grids[-1]["displacement_m"], frame.point_data["displacement_m"])
    assert len({frozenset(grid.array_names) for grid in grids}) == 1
    assert [grid.compute_cell_sizes()["Area"].sum() for grid in grids] == pytest.approx([48, 40, 40])
    assert bytes(grids[-1].field_data["stage_utf8"]).decode() == SHOWN
    mesh = meshio.read(tmp_path / "over there" / "fields" / "step-0002.vtu")
    assert [block.type for block in mesh.cells] == ["quad9", "line"]


@given(st.lists(st.sampled_from([0.0, 1e-10, 1e-3, 1.0, 1e5]), min_size=1, max_size=30))
def test_series_times_rise_strictly_and_stay_close(gaps):
    times = np.cumsum(gaps)
    steps = np.array([float(f"{step:.12g}") for step in rising(times)])
    assert (np.diff(steps) > 0).all()
    assert steps == pytest.approx(times, rel=1e-4, abs=1e-7)


def test_frames_are_not_kept_in_memory(tmp_path):
    writer, points = ResultWriter(ResultFolder(tmp_path, "run"), "", "column"), np.zeros((20_000, 3))
    tracemalloc.start()
    for day in range(20):
        writer.add_frame(Frame("a", day, points.copy(), [("line", np.array([[0, 1]]))], {}, {}))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(writer.frames) == 20 and held < points.nbytes


def test_a_rerun_removes_its_own_files_and_no_others(tmp_path):
    geofem.run(small_pit(), tmp_path, report=False)
    ResultFolder(tmp_path, "compare").write("comparison.csv", "kept")
    for name in ("notes.txt", "fields/step-0099.vtu"):
        (tmp_path / name).write_text("mine")
    geofem.run(small_pit(stage=small_pit().to_dict()["stage"][:1]), tmp_path, report=False)
    assert [name for name in files(tmp_path) if "step" in name] == [
        "fields/step-0000.vtu",
        "fields/step-0099.vtu",
    ]
    assert (tmp_path / "notes.txt").read_text() == "mine" and (tmp_path / "comparison.csv").exists()


@pytest.mark.parametrize("edited", [False, True])
def test_a_users_file_is_never_replaced(tmp_path, edited):
    if edited:
        geofem.run(small_pit(), tmp_path, report=False)
    (tmp_path / "probes.csv").write_text("my own work")
    before = files(tmp_path)
    with pytest.raises(geofem.CaseError, match="was changed after" if edited else "did not write"):
        geofem.run(small_pit(), tmp_path, report=False, progress=lambda *_: pytest.fail("it began to solve"))
    assert (tmp_path / "probes.csv").read_text() == "my own work" and files(tmp_path) == before


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "thesis.txt").write_text("mine")
    (tmp_path / "out" / ".geofem-files").write_text('["../thesis.txt", "run", "any"]\n["cut sh')
    ResultFolder(tmp_path / "out", "run").write("a.txt", "")
    assert (tmp_path / "thesis.txt").exists()


def test_a_file_is_refused_as_the_folder(tmp_path):
    (tmp_path / "taken").write_text("")
    with pytest.raises(geofem.CaseError, match="is a file, not a folder"):
        geofem.run(small_pit(), tmp_path / "taken" / "results")


def test_input_refused_by_the_mesher_leaves_the_earlier_run(tmp_path):
    geofem.run(small_pit(), tmp_path, report=False)
    with pytest.raises(geofem.CaseError):
        geofem.run(small_pit(mesh={"size": 1e-4, "graded": False}), tmp_path, report=False)
    assert geofem.read_results(tmp_path).complete


@pytest.mark.parametrize(
    "stop", [KeyboardInterrupt(), geofem.AnalysisError("Wait", "it collapsed"), SystemExit()]
)
def test_a_stopped_run_keeps_finished_stages_and_is_marked_incomplete(tmp_path, stop):
    """SystemExit stands for a kill: nothing handles it, so only what each stage wrote is there."""

    def progress(stage, share):
        if stage == "Wait":
            raise stop

    geofem.run(small_pit(), tmp_path, report=False)
    with pytest.raises(type(stop)):
        geofem.run(small_pit(), tmp_path, report=False, progress=progress)
    results = geofem.read_results(tmp_path)
    assert not results.complete and bool(results.failure) != isinstance(stop, SystemExit)
    assert set(results["probes"]["stage"]) == {frame.stage for frame in results.fields} == {"Build", "Dig"}
    assert len(ElementTree.parse(tmp_path / "fields.pvd").findall(".//DataSet")) == 2
    assert not (tmp_path / "fields" / "step-0002.vtu").exists()


def test_names_stay_text_in_csv_and_json(tmp_path):
    geofem.run(awkward_pit(), tmp_path, report=False)
    with (tmp_path / "probes.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["probe"] == f"'{SHOWN}"
    assert json.loads((tmp_path / "summary.json").read_text())["title"] == AWKWARD
    assert geofem.read_results(tmp_path)["probes"]["probe"][0] == SHOWN


@given(st.text(st.sampled_from("=+-@' \t\r\n\",;a1ñ"), min_size=1))
def test_any_name_survives_csv_and_is_no_formula(name):
    content = csv_bytes(Table({"name": [name], "time_day": [1234.56789012]}))
    table = table_from_csv(content, ["name"])
    assert table["name"].tolist() == [printable(name)] and table["time_day"].tolist() == [1234.56789012]
    assert not table_text(content).lstrip().startswith(tuple("=+-@"))


def table_text(content):
    return list(csv.reader(content.decode("utf-8-sig").splitlines(keepends=True)))[1][0]


def test_names_become_distinct_plain_file_names(tmp_path):
    folder = ResultFolder(tmp_path, "test")
    paths = [folder.table(name, Table({"a": [1]})) for name in ("../a", "A", "a?", "CON", "粘土", "x" * 300)]
    assert {path.parent for path in paths} == {tmp_path}
    assert len({path.name.lower() for path in paths}) == 6 and file_stem("CON") != "CON"


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("summary.json", None, "there is no summary.json"),
        ("summary.json", '{"format": 2}', "has format 2"),
        ("summary.json", "[", "damaged"),
        ("probes.csv", None, "damaged"),
        ("fields/step-0000.vtu", "<", "missing or damaged"),
    ],
)
def test_a_damaged_folder_is_explained(tmp_path, file, content, message):
    folder = Path(shutil.copytree(STORED, tmp_path / "copy"))
    (folder / file).unlink() if content is None else (folder / file).write_text(content)
    with pytest.raises(geofem.CaseError, match=message):
        geofem.read_results(folder).fields[0]
