"""Loaded areas and driven piles: sideways movement"""

import numpy as np
from scipy.optimize.elementwise import find_root

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analytic import disc, strip

from ._areas import AUVINET, HALF_A_DIGIT, RECALCULATED, figures, misprints, run

TABLES = figures("auvinet")
SQUARE = {"name": "piles", "side": 0.4, "depths": [0, 40]}
ROUND = SQUARE | {"side": None, "diameter": 2 * 0.226}


def _movement(points, **keys) -> np.ndarray:
    probes = run(points, **keys)["probes"]
    return np.column_stack([probes["ux_m"], probes["uy_m"]])


def _soil(E: float, nu: float) -> list[dict]:
    stiffness = {"E_undrained": E} if nu == 0.5 else {"E": E, "nu": nu}
    return [{"name": "soil", "thickness": 100, "unit_weight": 15} | stiffness]


def _radii(influences: np.ndarray, which: int) -> np.ndarray:
    """Radius over depth at which K1 or K2 takes each value."""
    return find_root(lambda s, k: disc.sector_influences(s)[which] - k, (0.0, 100.0), args=(influences,)).x


@validation_case(f"{AUVINET}, Table A-I")
def surface_chart() -> Evidence:
    """The radii of the rings of the chart for the surface."""
    table = TABLES["A-I"]
    per_radius = -disc.sector_horizontal_displacement(1.0, np.pi / 2, 0.0, nu=0.0)
    names = [f"r / L at an influence of {influence:g}" for influence in table["influence"]]
    reason = "one unit of the last printed digit"
    yield from values(names, table["printed"], table["influence"] / per_radius, 1e-3, reason)


@validation_case(f"{AUVINET}, Tables A-II and A-III")
def depth_charts() -> Evidence:
    """The source read these radii off a graph. They are within 2.6 %, but for the last two of Table A-II."""
    for which, table in enumerate([TABLES["A-II"], TABLES["A-III"]]):
        symbol, radii = f"K{which + 1}", _radii(table["influence"], which)
        for influence, shown, right, found in zip(
            table["influence"], table["printed"], table["corrected"], radii, strict=True
        ):
            reason = "recalculated to five figures"
            yield Value(
                f"r / z at {symbol} = {influence:g}", right, found, 5e-5 * right, reason, printed=shown
            )
        series = [
            Series("geofem", radii, table["influence"]),
            Series("Printed", table["printed"], table["influence"], "points"),
        ]
        yield Chart(symbol.lower(), f"{symbol} of a sector", "Radius / depth", symbol, series, log_x=True)


@validation_case(f"{AUVINET}, appendix, equations 1 to 3")
def chart_cells() -> Evidence:
    """The outermost ring's first cell of each chart is loaded as an area, and must move the origin by
    the cell's worth. The second ring of Table A-II needs four cells to a quadrant, not five."""

    def by_a_cell(table: str, radii: np.ndarray, depth: float, nu: float) -> float:
        angle = np.degrees(np.arcsin(1 / TABLES[table]["cells"][-1]))
        cell = {"name": "cell", "pressure": 1, "ring": {"radii": radii.tolist(), "angles": [0, angle]}}
        return -_movement([0, 0, depth], area=[cell], layer=_soil(1.0, nu))[0, 0] / (1 + nu)

    reason = "exact but for chords"
    yield Value(
        "Chart 1", 0.02, -by_a_cell("A-I", np.pi * TABLES["A-I"]["influence"][-2:], 0, 0.0), 1e-6, reason
    )
    yield Value(
        "Chart 2", 0.001, by_a_cell("A-II", _radii(TABLES["A-II"]["influence"][-2:], 0), 1, 0.5), 1e-7, reason
    )
    radii = _radii(TABLES["A-III"]["influence"][-2:], 1)
    yield Value(
        "Chart 3", 0.004, by_a_cell("A-III", radii, 1, 0.5) - by_a_cell("A-III", radii, 1, 0.0), 1e-7, reason
    )
    ring = np.diff(disc.sector_influences(TABLES["A-II"]["corrected"][:2])[0])
    yield from misprints(["Cells in the second ring of chart 2"], 5, 4, ring / (2 * 0.001), 1e-3)


@validation_case(f"{AUVINET}, equation 6; quadrature over the area")
def polygon() -> Evidence:
    """An L-shaped area under q / E = 5 / 488, outside it, inside it, under a vertex and on the surface."""
    area = {"name": "L", "pressure": 5, "vertices": [[0, 0], [20, 0], [20, 10], [10, 10], [10, 25], [0, 25]]}
    points = [[25, 15, 8], [5, 5, 4], [20, 10, 6], [25, 10, 0]]
    for nu, along_x, along_y in (
        (
            0.3,
            [0.00320027279, -0.00181437689, 0.00545121738, -0.0163364246],
            [0.00188545293, -0.00122397589, 0.0039292968, -0.00235599998],
        ),
        (
            0.5,
            [0.0130721782, -0.00784499547, 0.0179622559, 0],
            [0.0053236009, -0.00929306235, 0.00631693918, 0],
        ),
    ):
        names = [f"{axis} at {point}, nu = {nu} (m)" for axis in ("ux", "uy") for point in points]
        found = _movement(points, area=[area], layer=_soil(488, nu))
        yield from values(names, [along_x, along_y], found.T, 1e-10, RECALCULATED)


@validation_case(f"{AUVINET}, equation 6; quadrature over the area")
def disc_and_strip() -> Evidence:
    """u E / (q a), where a is the radius or the half-width."""
    x, z = np.array([1, 1, 2, 2]), np.array([0.5, 1, 1, 2])
    for nu, of_disc, of_strip in (
        (0.5, [0.2113707, 0.1877273, 0.1327433, 0.122966], [0.3381899, 0.384225, 0.384225, 0.4562231]),
        (
            0.3,
            [0.07344502, 0.1023222, 0.04690417, 0.07061565],
            [-0.02856459, 0.09967996, -0.02403744, 0.1422748],
        ),
    ):
        places = [f"x = {a:g}, z = {b:g}, nu = {nu}" for a, b in zip(x, z, strict=True)]
        found = [
            disc.disc_horizontal_displacement(1, x, z, nu),
            strip.strip_horizontal_displacement(-1, 1, x, z, nu),
        ]
        names = [f"{shape}, {place}" for shape in ("Disc", "Strip") for place in places]
        yield from values(names, [of_disc, of_strip], found, 1e-7, RECALCULATED)


@validation_case(f"{AUVINET}, equations 1 to 3 and section 3.1.2; a separate calculation")
def driven_piles() -> Evidence:
    """One pile, and nine at 2 m centres with both corrections. The side of 0.40 m is inferred."""
    distances = [0.5, 1, 2, 5, 10, 20, 40]
    expected = [0.048703927, 0.025219976, 0.012728496, 0.0051049939, 0.002553474, 0.0012768592, 0.0006384449]
    found = _movement([[r, 0, 10] for r in distances], driving=[ROUND | {"positions": [[0, 0]]}])[:, 0]
    yield from values([f"One pile, at {r:g} m (m)" for r in distances], expected, found, 1e-9, RECALCULATED)
    pushed = _movement([1, 0, 10], driving=[SQUARE | {"positions": [[0, 0]]}])[0, 0]
    yield Value("Radius of the square pile (m)", 0.226, np.sqrt((1 + pushed) ** 2 - 1), 5e-4, HALF_A_DIGIT)

    group = ROUND | {"positions": [[x, y] for x in (-2, 0, 2) for y in (-2, 0, 2)]}
    expected = [[0.043358579, 0.0078264659], [0.0030645554, 0.0022984123]]
    names = [f"Group, {axis} {place} (m)" for place in ("near", "at 60 m") for axis in ("ux", "uy")]
    found = _movement([[5, 1, 10], [48, 36, 10]], driving=[group])
    yield from values(names, expected, found, 1e-9, RECALCULATED)
    far = _movement([48, 36, 10], driving=[group | {"correction": "far-field"}])[0, 0] / expected[1][0]
    yield Value("Far-field factor at 60 m, 10 m deep", 0.84, far, 1e-7, RECALCULATED)
    share = run([62, 0, 10], driving=[group])["driving"]["volume_factor"][0]
    yield Value("Horizontal share 60 m from the piles", 0.37426891, share, 1e-8, RECALCULATED)


@validation_case(f"{AUVINET}, section 2.4")
def inclinometer_resolution() -> Evidence:
    """The offset of a tube tilted by 3 minutes. This checks only the source's arithmetic."""
    offsets = np.array([40, 60]) * np.tan(np.radians(3 / 60))
    yield from misprints(
        ["Over 40 m (m)", "Over 60 m (m)"], [0.032, 0.048], [0.034907, 0.05236], offsets, 1e-6
    )
