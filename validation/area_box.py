"""Loaded areas: heave and immediate settlement of a compensated box"""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analytic.half_space import rectangle_corner
from geofem.analytic.polygon import Polygon
from geofem.design.elastic_layers import LayersBelow, mean_influence, straining_stress

from ._areas import HALF_A_DIGIT, figures, run, stresses
from ._design import WORK

FIGURES = figures("box")
UNITS = FIGURES["units"]
NAMES = np.array([f"unit {number}" for number in range(4, 20)])
THICKNESS = np.diff(UNITS["levels"])


@validation_case(f"{WORK}, Annex A, the sheet after Damy and Casales")
def frohlich() -> Evidence:
    """Under the centre of 36 m by 44 m, with a concentration factor of 2. For unit 8 the source lists
    the factor at 8.5 m in place of the mean."""
    z, printed = FIGURES["centre"]["z"], FIGURES["centre"]["printed"]
    box = {"vertices": [[0, 0], [36, 0], [36, 44], [0, 44]], "pressure": 1}
    found = stresses([box], [[18, 22, depth] for depth in z], half_space={"kernel": "frohlich-2"})
    yield from values([f"Iz at {depth:g} m" for depth in z], printed, found, 5e-4, HALF_A_DIGIT)
    layers = LayersBelow(np.arange(16), UNITS["levels"][:-1], UNITS["levels"][1:])
    means, _ = mean_influence(Polygon(box["vertices"]), (18, 22), layers)
    good, reason = NAMES != "unit 8", "one unit of the last printed digit"
    yield from values(
        [f"Mean Iz, {name}" for name in NAMES[good]], UNITS["mean"][good], means[good], 1e-3, reason
    )
    yield Value("Mean Iz, unit 8", 0.842828, means[4], 1e-5, "a separate recalculation", printed=0.868)
    series = [Series("geofem", found, z), Series("Printed", printed, z, "points")]
    yield Chart("frohlich", "Influence factor under the centre", "Iz", "Depth (m)", series, y_down=True)


def _sheet(name: str, modulus: str) -> Evidence:
    """The sheet takes each unit at one depth. The analysis integrates through it."""
    sheet, z = FIGURES[name], UNITS["representative"]
    pressure, size = float(sheet["pressure"]), sheet["size"].tolist()
    for key, corner in rectangle_corner(size[0] / 2, size[1] / 2, z)._asdict().items():
        names = [f"Stress {key.replace('_', ' ')}, {unit} (t/m2)" for unit in NAMES]
        yield from values(names, sheet[key], 4 * pressure * corner, 5e-3, HALF_A_DIGIT)
    moved = 100 * pressure * straining_stress(Polygon.rectangle(*size), 0, 0, z) * THICKNESS / UNITS[modulus]
    read = np.isfinite(sheet["layer_cm"])
    names = [f"Movement, {unit} (cm)" for unit in NAMES[read]]
    yield from values(names, sheet["layer_cm"][read], moved[read], 5e-4, HALF_A_DIGIT)
    yield Value("Total (cm)", float(sheet["total_cm"]), moved.sum(), 5e-4, HALF_A_DIGIT)

    units = zip(NAMES.tolist(), THICKNESS, UNITS["E_undrained"], UNITS["E_unloading"], strict=True)
    layers = [
        {"name": unit, "thickness": H, "unit_weight": 1.3, "E_undrained": loading, "E_unloading": unloading}
        for unit, H, loading, unloading in [("dug out", 5.0, 1.0, 1.0), *units]
    ]
    sign = -1 if modulus == "E_unloading" else 1
    area = {"name": "box", "rectangle": {"size": size}, "depth": 5, "pressure": sign * pressure}
    found = 100 * sign * run([0, 0, 5], area=[area], layer=layers)["probes"]["settlement_m"][0]
    reason = "a separate numerical integration"
    yield Value("Total, integrated (cm)", float(sheet["integrated_cm"]), found, 1e-3, reason)


@validation_case(f"{WORK}, III.4.2.1 and Annex A, service sheet 1.1")
def heave_in_one_stage() -> Evidence:
    """The whole pit is dug at once."""
    yield from _sheet("heave-single-stage", "E_unloading")


@validation_case(f"{WORK}, Annex A, service sheet 1.2.A")
def heave_of_one_cell() -> Evidence:
    """One ballasted cell. The depths that stand for the whole pit overstate its heave by 9 %."""
    yield from _sheet("heave-one-cell", "E_unloading")


@validation_case(f"{WORK}, III.4.2.1, III.4.2.2 and Annex A, service sheet 1.2.B")
def heave_with_ballast() -> Evidence:
    """The whole pit, ballasted. The source takes the recompression as equal to this."""
    yield from _sheet("heave-ballasted", "E_unloading")


@validation_case(f"{WORK}, III.4.2.3 and Annex A, service sheet 3")
def immediate_settlement() -> Evidence:
    """Under the factored net pressure."""
    yield from _sheet("immediate-settlement", "E_undrained")
