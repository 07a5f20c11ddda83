import io
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from small_pit import STORED, small_pit

import geofem
from geofem.output import scene

PARAVIEW_SCRIPT = """
import json, sys
from paraview import servermanager, simple
series = simple.OpenDataFile(sys.argv[1])
steps = []
for time in series.TimestepValues:
    series.UpdatePipeline(time)
    grid = servermanager.Fetch(series)
    stage = bytes(memoryview(grid.GetFieldData().GetArray("stage_utf8"))).decode()
    steps.append([stage, grid.GetPointData().GetArray("displacement_m").GetRange(1)[1]])
print(json.dumps(steps))
"""


@pytest.fixture(scope="module")
def viewer():
    from geofem.output import viewer

    if not viewer.can_render():
        pytest.skip("needs OpenGL")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(viewer, "can_render", lambda: True)
        yield viewer


def test_the_deformed_grid_and_the_fields_are_the_frames_own():
    frame = geofem.read_results(STORED).fields[-1]
    fields, moved = scene.scalars(frame, "plane-strain"), frame.point_data["displacement_m"]
    np.testing.assert_array_equal(fields["settlement_m"], -moved[:, 1])
    np.testing.assert_array_equal(
        fields["effective_stress_kPa.yy"], frame.cell_data["effective_stress_kPa"][:, 1]
    )
    np.testing.assert_allclose(scene.grid(frame, 10).points, frame.points + 10 * moved)


def test_view_saves_a_picture_and_an_animation(cli, viewer):
    assert cli("view", STORED, "--stage", "Dig", "--mesh", "--save", "dig.png").returncode == 0
    assert cli("view", STORED, "--field", "axial_force_kN", "--save", "all.gif").returncode == 0
    with Image.open("dig.png") as picture, Image.open("all.gif") as animation:
        coloured = np.ptp(np.asarray(picture), axis=2) > 20
        assert coloured.mean() > 0.05 and animation.n_frames == 3


def test_keys_step_through_times_stages_and_fields(viewer):
    pictures = []
    shown = viewer.Viewer(geofem.read_results(STORED), "settlement_m", 2, None, edges=False, window=False)
    shown.add_controls(["Build", "Dig", "Wait"], pictures.append)

    def press(*keys):
        for key in keys:
            shown.plotter.iren.interactor.SetKeySym(key)
            shown.plotter.iren.interactor.InvokeEvent("KeyPressEvent")
        return shown.step, shown.field, shown.deformed

    assert press("c", "Right", "Left") == (1, "settlement_m", True)
    assert press("Prior", "Prior", "Down", "d") == (0, "displacement_m", False)
    assert press("Next", "Up", "c") == (1, "settlement_m", False)
    shown.plotter.close()
    first, second = (np.asarray(Image.open(io.BytesIO(picture))) for picture in pictures)
    assert (first != second).mean() > 0.05


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--field", "setlement_m"], 'Did you mean "settlement_m"'),
        (["--stage", "dig"], 'Did you mean "Dig"'),
        (["--step", "4"], "Give 1 to 3"),
        (["--save", "a.bmp"], ".png or .gif"),
        (["--save", "photo.png"], "geofem did not write this file"),
    ],
)
def test_view_explains_faulty_options(cli, options, message):
    Path("photo.png").write_text("mine")
    done = cli("view", STORED, *options)
    assert done.returncode == 2 and message in done.stderr


@pytest.mark.skipif(shutil.which("pvpython") is None, reason="needs ParaView")
def test_paraview_opens_the_series(tmp_path):
    frames = geofem.run(small_pit(), tmp_path, report=False).fields
    (tmp_path / "open.py").write_text(PARAVIEW_SCRIPT)
    # ParaView has its own Python, which must not find this environment.
    environment = {"PATH": os.defpath, "HOME": str(tmp_path)}
    line = [shutil.which("pvpython"), tmp_path / "open.py", tmp_path / "fields.pvd"]
    done = subprocess.run(line, capture_output=True, text=True, env=environment, timeout=180)
    expected = [[frame.stage, frame.point_data["displacement_m"][:, 1].max()] for frame in frames]
    assert json.loads(done.stdout.splitlines()[-1]) == expected
