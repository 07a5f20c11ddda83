"""The 2-D solver against the column, for soft clay with a stress history"""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case

from ._consolidation import SECTION, clay, curve, loading, probed, run

SOIL = {"Cc": 1.0, "Cr": 0.1, "void_ratio": 2.0, "permeability": "1e-9 m/s", "friction_angle": 25}
CRUST = {"name": "crust", "thickness": 2, "unit_weight": 20, "E": 1e6, "k0": 0.6, "free_draining": True}
WIDE = {"analysis": "plane-strain", "domain": {"x": [0, 1]}}
SOURCE = "The column solver, which follows the e-log p lines"


@validation_case(SOURCE)
def virgin_consolidation() -> Evidence:
    """4 m of normally consolidated clay under a crust is loaded with 60 kPa, without creep and with it.

    Creep strain follows Poisson's ratio, so it is one-dimensional only if nu = K0 / (1 + K0), as it is here.
    """
    years = np.array([0.1, 0.3, 1, 3, 10, 30, 100])
    k0 = 1 - np.sin(np.radians(SOIL["friction_angle"]))
    for label, creep in (("", {}), (", with creep", {"z": {"mt": 4e-4, "tau": "1 year"}})):
        layers = [CRUST, clay(4, unit_weight=16, nu=k0 / (1 + k0), **SOIL, **creep)]
        column, section = (probed(run(layers, loading(years, 0.1), 60, **keys), years) for keys in ({}, WIDE))
        yield from curve(f"Settlement (m){label}", "years", years, column, section, SECTION)


@validation_case(SOURCE)
def load_cycle() -> Evidence:
    """The same clay with OCR = 2 is loaded past its preconsolidation, unloaded, and loaded further.

    Swelling lines differ by design: the column's follows vertical stress, and Soft Soil's mean stress.
    """
    steps = [20, 40, 60, -60, -40, 40, 60, 100]
    loads = [{"name": f"step {n}", "pressure": step} for n, step in enumerate(steps)]
    stages = [{"name": load["name"], "activate": load["name"], "response": "drained"} for load in loads]
    layers, pressures = [CRUST, clay(4, unit_weight=16, OCR=2, **SOIL)], np.cumsum(steps)
    column, section = (
        run(layers, stages, load=loads, **keys)["probes"].where(probe="top")["settlement_m"]
        for keys in ({}, WIDE)
    )
    for number, pressure in enumerate(pressures):
        name = f"Settlement (m) at step {number + 1}, {pressure} kPa"
        yield Value(name, column[number], section[number], SECTION[0] * column.max(), SECTION[1])
    series = [Series("Column", pressures, column), Series("Plane strain", pressures, section, "points")]
    yield Chart("cycle", "A cycle of load", "Load (kPa)", "Settlement (m)", series, y_down=True)
