"""The strip of benchmarks/strip.py in OpenGeoSys: python ogs_strip.py CELLS_ACROSS

Writes answers.json. The settings, in ogs_strip.prj, are the fastest known for the wheel.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np

across = int(sys.argv[1])
x, y = np.meshgrid(np.linspace(0, 40, 2 * across + 1), np.linspace(0, 20, across + 1))
points = np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()])
numbers = np.arange(x.size).reshape(x.shape)
blocks = np.lib.stride_tricks.sliding_window_view(numbers, (3, 3))[::2, ::2].reshape(-1, 9)
meshio.write_points_cells("soil.vtu", points, {"quad9": blocks[:, [0, 2, 8, 6, 1, 5, 7, 3, 4]]})

edge = across // 4
lines = {"left": numbers[:, 0], "right": numbers[:, -1], "base": numbers[0], "top": numbers[-1]}
for name, nodes in (lines | {"strip": numbers[-1, : edge + 1]}).items():
    cells = {"line3": np.arange(0, len(nodes) - 1, 2)[:, None] + [0, 2, 1]}
    meshio.write_points_cells(f"{name}.vtu", points[nodes], cells, {"bulk_node_ids": nodes.astype(np.uint64)})

project = shutil.copy(Path(__file__).with_suffix(".prj"), ".")
subprocess.run([Path(sys.executable).with_name("ogs"), project], check=True)
steps = [meshio.read(f"result_{step}.vtu").point_data for step in range(10, 61, 10)]
answers = [[-step["u"][numbers[-1, 0], 1], step["p"].ravel()[numbers[-1 - edge, 0]]] for step in steps]
Path("answers.json").write_text(json.dumps(answers))
