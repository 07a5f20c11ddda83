"""Write the meshes of bowl.geo that the tests read. It needs the `gmsh` command."""

import subprocess
from pathlib import Path

SHAPES = {"triangles": 0, "mixed": 1, "quads": 2}
OPTIONS = {
    "41": "-format msh41",
    "22": "-format msh22",
    "binary": "-bin",
    "second": "-order 2",
    "serendipity": "-order 2 -setnumber Mesh.SecondOrderIncomplete 1",
    "third": "-order 3",
    "saveall": "-save_all",
}
NAMES = """triangles-41 triangles-22-binary-second triangles-41-binary-second-saveall mixed-22 mixed-41-second
mixed-22-binary quads-41-binary quads-22-second quads-41-serendipity-saveall triangles-22-saveall
triangles-41-third"""

for name in NAMES.split():
    shape, *options = name.split("-")
    flags = " ".join(OPTIONS[option] for option in options)
    line = f"gmsh -2 bowl.geo -v 2 -setnumber quads {SHAPES[shape]} {flags} -o {name}.msh"
    subprocess.run(line.split(), cwd=Path(__file__).parent, check=True)
