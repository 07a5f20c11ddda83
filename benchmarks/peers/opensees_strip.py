"""The strip of benchmarks/strip.py in OpenSees: python opensees_strip.py CELLS_ACROSS

Writes answers.json. The settings are the fastest known: MUMPS, factorised once for each step length.
"""

import json
import sys
from itertools import product
from pathlib import Path

import openseespy.opensees as ops

across = int(sys.argv[1])
columns, rows, spacing = 2 * across + 1, across + 1, 20 / across
# A cell's nodes, in half cells to the right of and above its lower left corner.
OFFSETS = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1))


def number(i, j):
    return 1 + i + columns * j


def unknowns(i, j):
    return 2 if i % 2 or j % 2 else 3


for count in (3, 2):
    ops.model("basic", "-ndm", 2, "-ndf", count)
    for j, i in product(range(rows), range(columns)):
        if unknowns(i, j) == count:
            ops.node(number(i, j), i * spacing, j * spacing)
            held = [int(j == 0 or i % (columns - 1) == 0), int(j == 0), int(j == rows - 1)][:count]
            if any(held):
                ops.fix(number(i, j), *held)

ops.nDMaterial("ElasticIsotropic", 1, 5000.0, 0.3, 0.0)
conductivity = 1e-9 / 9.81
for j, i in product(range(0, rows - 1, 2), range(0, columns - 1, 2)):
    nodes = [number(i + right, j + up) for right, up in OFFSETS]
    ops.element("9_4_QuadUP", nodes[0], *nodes, 1.0, 1, 1e30, 0.0, conductivity, conductivity)

ops.timeSeries("Constant", 1)
ops.pattern("Plain", 1, 1)
edge = round(5 / spacing)
for i in range(edge + 1):
    simpson = 1 if i in (0, edge) else 4 if i % 2 else 2
    ops.load(number(i, rows - 1), *[0.0, -100 * spacing * simpson / 3, 0.0][: unknowns(i, 0)])

ops.constraints("Plain")
ops.numberer("Plain")
ops.system("Mumps")
ops.algorithm("Linear")
ops.integrator("Newmark", 1e30, 1e30)  # With no acceleration left, this is backward Euler.
ops.analysis("Transient")
answers = []
for power in range(4, 10):
    ops.algorithm("Linear", "-factorOnce")
    if ops.analyze(10, 10.0**power):
        sys.exit("OpenSees failed.")
    # OpenSees keeps the pore pressure as the rate of the third unknown.
    answers.append([-ops.nodeDisp(number(0, rows - 1), 2), ops.nodeVel(number(0, rows - 1 - edge), 3)])
Path("answers.json").write_text(json.dumps(answers))
