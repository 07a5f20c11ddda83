"""Loaded areas: Iglesias's building and tank"""

from itertools import combinations
from typing import Any

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.ground.profile import Ground

from ._areas import HALF_A_DIGIT, IGLESIAS, RECALCULATED, area_case, figures, misprints, run, stresses

SITE = figures("iglesias")["site"]
POINTS = "ABCDEFGHI"
SURFACE = np.column_stack([SITE["points"], np.zeros(9)])
CELLS = [f"{point} at {depth:g} m" for point in POINTS for depth in SITE["depths"]]
WATER = {"table": 4, "unit_weight": 9.78}
ORGANIC_WEIGHT = 9.78 * 2.55 * (1 + 0.965) / (1 + 0.965 * 2.55)  # Equation V.1.
BUILDING = {"name": "building", "rectangle": {"size": [20, 16], "corner_radius": 4}, "pressure": 10.1275}
TANK = {"name": "tank", "circle": {"centre": [24, 16], "radius": 8}, "pressure": 21.903}
FOUNDED = [BUILDING | {"depth": 3}, TANK | {"depth": 5}]


def _layers(clays: list[dict[str, Any]] | None = None) -> list[dict[str, Any]]:
    """Each clay as the source's three sublayers, with one of `clays` for each."""
    clay = [
        {"name": f"clay {n}", "thickness": thickness, "unit_weight": weight, "sublayers": 1}
        | (clays[n] if clays else {})
        for n, (thickness, weight) in enumerate([(1.0, 12.2)] * 3 + [(1.5, ORGANIC_WEIGHT)] * 3)
    ]
    upper, lower, gravel = (
        {"name": name, "thickness": thickness, "unit_weight": weight, "free_draining": True}
        for name, thickness, weight in (
            ("upper sand", 6, 19.5),
            ("lower sand", 3, 20.3),
            ("gravel", 37.5, 21.1),
        )
    )
    return [upper, *clay[:3], lower, *clay[3:], gravel]


@validation_case(f"{IGLESIAS}, equation V.1, Tables V.2 to V.5 and section V.2.1.3")
def stresses_at_rest() -> Evidence:
    """The source adds 16.43 kPa for 10.62 between 15.75 and 16.5 m, and carries the slip down."""
    ground = Ground(area_case(area=[TANK], layer=_layers(), water=WATER))
    weight = np.diff(ground.total_stress([13.0, 14.0]))[0]
    yield Value("Unit weight of the organic clay (kN/m3)", 14.16, weight, 5e-3, HALF_A_DIGIT)
    depths = [0, 6, 6.5, 7.5, 8.5, 9, 12, 12.75, 14.25, 15.75, 16.5, 54]
    for name, formula, printed, corrected in (
        (
            "Total stress",
            ground.total_stress,
            [0, 117, 123.1, 135.3, 147.5, 153.6, 214.5, 225.12, 246.36, 267.6, 284.03, 1075.28],
            [278.2212, 1069.4712],
        ),
        (
            "Pore pressure",
            ground.pore_pressure,
            [0, 19.56, 24.45, 34.23, 44.01, 48.9, 78.24, 85.58, 100.25, 114.92, 122.25, 489],
            [],
        ),
        (
            "Effective stress",
            ground.effective_stress,
            [0, 97.44, 98.65, 101.07, 103.49, 104.7, 136.26, 139.55, 146.12, 152.69, 161.78, 586.28],
            [155.9712, 580.4712],
        ),
    ):
        names, found = [f"{name} at {depth:g} m (kPa)" for depth in depths], formula(depths)
        good = len(depths) - len(corrected)
        yield from values(names[:good], printed[:good], found[:good], 5e-3 + 1e-9, HALF_A_DIGIT)
        yield from misprints(names[good:], printed[good:], corrected, found[good:], 1e-4)

    gross = [
        area | {"pressure": None, "gross_pressure": q}
        for area, q in zip(FOUNDED, (68.63, 119.4), strict=True)
    ]
    areas = run(area=gross, layer=_layers(), water=WATER)["areas"]
    for column, printed in (("overburden_kPa", [58.5, 97.5]), ("net_pressure_kPa", [10.13, 21.9])):
        yield from values(
            [f"{column}, {name}" for name in areas["area"]], printed, areas[column], 5e-3, HALF_A_DIGIT
        )


@validation_case(f"{IGLESIAS}, Tables V.6 and V.7, and section V.1")
def stress_increases() -> Evidence:
    """Both pressures act on the ground surface, as in the source. The outlines are inferred from the
    points on their rims, where the source lists q at the surface for q / 2."""
    points = [[x, y, depth] for x, y in SITE["points"] for depth in SITE["depths"]]
    reason = "one unit of the last digit: the points are printed to 0.1 mm"
    parts = {area["name"]: stresses([area], points) for area in (BUILDING, TANK)}
    for name, found in parts.items():
        yield from values(
            [f"From the {name}, {cell} (kPa)" for cell in CELLS], SITE[name], found, 1e-4, reason
        )
    on_rims = stresses([BUILDING, TANK], SURFACE[[1, 2, 3, 7]])
    names = [f"{point} at the surface (kPa)" for point in "BCDH"]
    yield from misprints(names, [10.1275] * 3 + [21.903], [5.06375] * 3 + [10.9515], on_rims, 1e-9, "exact")
    for areas, total in (([BUILDING, TANK], 177.522), (FOUNDED, 176.036)):
        sewer = run([*SITE["points"][5], 10], area=areas, layer=_layers(), water=WATER)["probes"]
        name = f"Total stress 10 m below F, with the tank at {areas[1].get('depth', 0)} m (kPa)"
        yield Value(name, total, sewer["vertical_stress_kPa"][0], 1e-3, RECALCULATED)

    table = run(SURFACE, area=[BUILDING, TANK], layer=_layers([{"mv": 1e-3}] * 6), water=WATER)["sublayers"]
    in_clay = np.isin(table["depth_m"], SITE["depths"])
    for column, printed in (
        ("initial_effective_stress_kPa", np.tile(SITE["initial_effective"], 9)),
        ("vertical_stress_increase_kPa", SITE["both"]),
        ("final_effective_stress_kPa", SITE["final_effective"]),
    ):
        yield from values(
            [f"{column}, {cell}" for cell in CELLS], printed, table[column][in_clay], 1e-4, reason
        )


@validation_case(f"{IGLESIAS}, Tables V.8 to V.15")
def from_void_ratios() -> Evidence:
    """Each sublayer's measured curve passes through the two void ratios that the source reads for the point.
    Tables V.10 and V.12 misprint six entries that Table V.14 has right."""
    compression = np.zeros((9, 6))
    start = np.column_stack([SITE["initial_effective"], SITE["initial_void_ratio"]])
    for row, point in enumerate(SURFACE):
        end = np.column_stack([SITE["final_effective"][row], SITE["final_void_ratio"][row]])
        clays = [{"compression_curve": curve} for curve in np.stack([start, end], axis=1).tolist()]
        table = run(point, area=[BUILDING, TANK], layer=_layers(clays), water=WATER)["sublayers"]
        compression[row] = 100 * table["compression_m"][np.isin(table["depth_m"], SITE["depths"])]
    yield from values(
        [f"{cell} (cm)" for cell in CELLS], SITE["sublayer_cm"], compression, 0.05, HALF_A_DIGIT
    )
    yield from misprints(["E at 8.5 m, Table V.10 (cm)"], 0.5, 0.626, compression[4, 2], 1e-3)
    names = [f"{point} at 14.25 m, Table V.12 (cm)" for point in POINTS[:5]]
    corrected = [1.721, 1.237, 1.279, 1.321, 1.147]
    yield from misprints(names, [2.7, 3.2, 3.3, 3.3, 3.1], corrected, compression[:5, 4], 1e-3)
    total = compression.sum(axis=1)
    yield from values(
        [f"Total at {point} (cm)" for point in POINTS], SITE["total_cm"], total, 0.05, HALF_A_DIGIT
    )
    pairs = np.triu_indices(9, 1)
    yield from values(
        [f"{a} to {b} (cm)" for a, b in combinations(POINTS, 2)],
        SITE["differential_cm"][pairs],
        np.abs(total[pairs[0]] - total[pairs[1]]),
        0.06,
        "half a printed digit, and 0.01 cm from void ratios of four decimals",
    )


@validation_case(f"{IGLESIAS}, chapter V; a separate calculation with the same inputs")
def end_to_end() -> Evidence:
    """The source's curves are lost, so Cc is fitted to its void ratios, and agreement with the print
    shows only consistency. At their founding depths, where they belong, the pressures settle the tank half
    as much again."""
    indices = [4.399, 4.602, 4.805, 2.049, 2.133, 2.209]
    clays = [
        {"Cc": index, "Cr": index / 10, "void_ratio": void_ratio}
        for index, void_ratio in zip(indices, SITE["initial_void_ratio"].tolist(), strict=True)
    ]
    series = [Series("Table V.14", list(POINTS), SITE["total_cm"], "bars")]
    for label, areas, expected in (
        ("On the surface", [BUILDING, TANK], [11.54, 7.46, 7.35, 7.04, 5.02, 6.71, 4.24, 12.25, 20.07]),
        ("At founding depth", FOUNDED, [13.97, 8.19, 7.92, 6.96, 3.2, 4.65, 2.61, 15.85, 29.82]),
    ):
        results = run(SURFACE, area=areas, layer=_layers(clays), water=WATER)
        found = 100 * results["probes"]["settlement_m"]
        yield from values([f"{label}, {point} (cm)" for point in POINTS], expected, found, 0.01, RECALCULATED)
        widest = 100 * results.summary["max_differential_settlement_m"]
        yield Value(f"{label}, G to I (cm)", np.ptp(expected), widest, 0.01, RECALCULATED)
        series.append(Series(label, list(POINTS), found, "bars"))
    reason = "the fit of Cc; at G a printed void ratio lies off the curve of the other points"
    yield from values(
        [f"Table V.14, {point} (cm)" for point in POINTS], SITE["total_cm"], series[1].y, 0.35, reason
    )
    yield Chart("totals", "Final settlement", "Point", "Settlement (cm)", series)
