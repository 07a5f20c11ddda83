"""Loaded areas: vertical stress"""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analytic import half_space
from geofem.analytic.disc import disc_vertical_stress
from geofem.analytic.polygon import Polygon
from geofem.analytic.strip import uniform_strip
from geofem.design.areas.bulbs import crossings
from geofem.design.areas.site import Site

from ._areas import HALF_A_DIGIT, IGLESIAS, RECALCULATED, area_case, figures, misprints, run, stresses

FIGURES = figures("iglesias")
DISC = {"circle": {"centre": [10, 10], "radius": 5}, "pressure": 250}


def _table(name: str, axis: str, formula, digit: float) -> Evidence:
    table, wrong = FIGURES[name], FIGURES[f"{name}-misrounded"]
    names, wrong_names = ([f"{axis} = {ratio:g}" for ratio in rows["ratio"]] for rows in (table, wrong))
    yield from values(names, table["printed"], formula(table["ratio"]), digit / 2, HALF_A_DIGIT)
    yield from misprints(
        wrong_names, wrong["printed"], wrong["corrected"], formula(wrong["ratio"]), digit / 100
    )
    series = [
        Series("Printed", table["ratio"][::4], table["printed"][::4], "points"),
        Series("geofem", table["ratio"], formula(table["ratio"])),
    ]
    yield Chart(name, "Influence factor", axis, "Influence factor", series)


@validation_case(f"{IGLESIAS}, Table I.1")
def point_load() -> Evidence:
    """Boussinesq's vertical stress times z^2 / Q. Ten entries of the table are misrounded."""
    yield from _table("point-load", "r / z", lambda ratio: half_space.point_load(ratio, 1.0).vertical, 1e-4)


@validation_case(f"{IGLESIAS}, Table I.2 and section I.4.7")
def circle_axis() -> Evidence:
    """The stress under the centre of a circle, with four misrounded entries, and Newmark's chart."""
    yield from _table("circle-axis", "radius / z", lambda ratio: half_space.circle_axis(ratio, 1.0), 1e-5)
    radii = half_space.newmark_radius([0.1, 0.2])
    yield from values(["Newmark's first radius", "Second radius"], [0.27, 0.40], radii, 5e-3, HALF_A_DIGIT)
    cell = {"ring": {"radii": radii.tolist(), "angles": [0, 18]}, "pressure": 1}
    yield Value("One cell of his chart", 0.005, stresses([cell], [0, 0, 1])[0], 1e-7, "exact but for chords")


def _outline(area: dict, point: list[float], total: float, sides: list[float], first=None) -> Evidence:
    """The printed stress, and the share of each printed side, counted from the vertex `first`."""
    yield Value("Stress (kPa)", total, stresses([area], point)[0], 5e-4, HALF_A_DIGIT)
    yield from _sides(area, point, sides, first or area["vertices"][0])


def _sides(area: dict, point: list[float], printed: list[float], first: list[float]) -> Evidence:
    polygon = Site(area_case(area=[{"name": "area"} | area])).loads[0].footprint.parts[0]
    start = np.linalg.norm(polygon.rings[0] - first, axis=1).argmin()
    found = area["pressure"] * np.roll(polygon.side_stresses(*point), -start)[: len(printed)]
    yield from values([f"Side {n + 1} (kPa)" for n in range(len(found))], printed, found, 5e-4, HALF_A_DIGIT)


@validation_case(f"{IGLESIAS}, II.2.1 and III.2.1")
def right_triangle() -> Evidence:
    """Under an acute vertex, with Padilla's ratios a, b and c."""
    vertices = [[0, 0], [22.5, 17.5], [0, 17.5]]
    yield from _outline({"vertices": vertices, "pressure": 200}, [0, 0, 8], 27.462, [0, 27.462, 0])
    along, _, height = (side[1] for side in Polygon(vertices).side_coordinates(0, 0))
    a, b = 8 / height, -along / height
    ratios = [a, b, a * b / np.sqrt(a**2 + b**2 + 1)]
    yield from values("abc", [0.4571, 1.2857, 0.3474], ratios, 5e-5, HALF_A_DIGIT)


@validation_case(f"{IGLESIAS}, III.2.2")
def rectangle_corner() -> Evidence:
    """As a polygon, and by Fadum's formula."""
    area = {"vertices": [[0, 0], [16, 0], [16, 4], [0, 4]], "pressure": 200}
    yield from _outline(area, [0, 0, 6], 33.163, [0, 7.469, 25.694, 0])
    yield Value(
        "Fadum (kPa)", 33.163, 200 * half_space.rectangle_corner(16, 4, 6).vertical, 5e-4, HALF_A_DIGIT
    )


@validation_case(f"{IGLESIAS}, II.2.2.1 and III.2.4; quadrature for the other kernels")
def quadrilateral() -> Evidence:
    """At a point outside the area, with all four kernels."""
    area, point = {"vertices": [[3, 5], [10, 6], [12, 10], [2, 14]], "pressure": 150}, [2, 2, 8]
    yield from _outline(area, point, 11.272, [-6.781, 3.914, 17.441, -3.301])
    printed = [
        [1.4142, 7.1554, -6.3136, -11.9266],
        [8.4853, 11.6276, 4.4567, -2.8712],
        [-2.8284, 5.3666, 11.1417, -1.3252],
    ]
    names = [f"{length} of side {n} (m)" for length in ("B1", "B2", "H") for n in range(1, 5)]
    yield from values(names, printed, Polygon(area["vertices"]).side_coordinates(2, 2), 5e-5, HALF_A_DIGIT)
    for kernel, stress in {"westergaard": 8.098751, "frohlich-2": 10.24353, "frohlich-4": 11.206972}.items():
        found = stresses([area], point, half_space={"kernel": kernel})[0]
        yield Value(f"{kernel} (kPa)", stress, found, 1e-6, RECALCULATED)


@validation_case(f"{IGLESIAS}, III.2.6")
def castle() -> Evidence:
    """A concave outline of twenty sides, and the depth at which 150 kPa has faded to 100."""
    area = {"vertices": FIGURES["castle"]["vertices"].tolist(), "pressure": 150}
    yield from _outline(area, [13, 14, 10.9544], 100.0, FIGURES["castle"]["sides"])
    fading = run([13, 14, 0], area=[{"name": "castle"} | area], half_space={"fade": 2 / 3})["fading"]
    yield Value("Depth of 100 kPa (m)", 10.954, fading["fade_depth_m"][0], 5e-4, HALF_A_DIGIT)


@validation_case(f"{IGLESIAS}, III.2.7")
def circle() -> Evidence:
    """A circle as a polygon of 1,440 sides."""
    yield from _outline(DISC, [10, 10, 8], 97.551, [0.068] * 9, first=[15, 10])
    yield Value("True circle (kPa)", 97.550867, 250 * disc_vertical_stress(5, 0, 8), 1e-6, RECALCULATED)


@validation_case(f"{IGLESIAS}, III.2.8")
def annulus() -> Evidence:
    """Under the inner rim of a ring. The printed sides are right, and the printed sum is not."""
    point, sides = [6, 8, 4.5], [0.155, 0.155, 0.156, 0.156, 0.157, 0.157, 0.158, 0.158, 0.159, 0.159]
    outer = {"circle": {"radius": 15}, "pressure": 250}
    yield from _sides(outer, point, sides, [15, 0])
    ring, holed = (
        {"ring": {"radii": [10, 15]}, "pressure": 250},
        outer | {"holes": [{"circle": {"radius": 10}}]},
    )
    found = [stresses([area], point)[0] for area in (ring, holed)]
    yield from misprints(["As a ring (kPa)", "With a hole (kPa)"], [130.758] * 2, [117.2409] * 2, found, 1e-4)
    circles = 250 * (disc_vertical_stress(15, 10, 4.5) - disc_vertical_stress(10, 10, 4.5))
    yield Value("True circles (kPa)", 117.2405, circles, 1e-4, RECALCULATED, printed=130.758)


@validation_case(f"{IGLESIAS}, III.2.9")
def three_circles() -> Evidence:
    """Overlapping circles, merged so that the overlaps are loaded once."""
    circles = [
        {"circle": {"centre": [x, y], "radius": r}} for x, y, r in ((20, 15, 10), (30, 25, 5), (10, 25, 5))
    ]
    point, sides = [20, 30, 9.5], [0.048] * 3 + [0.047] * 6
    yield from _outline({"union": circles, "pressure": 250}, point, 56.924, sides, first=[30, 15])
    twice = stresses([shape | {"pressure": 250} for shape in circles], point)[0]
    yield Value(
        "As three areas (kPa)", 57.8925, twice, 5e-4, "recalculated, with true circles or with chords"
    )


@validation_case(f"{IGLESIAS}, III.2.11")
def cosine_lobe() -> Evidence:
    """y = 3 + 2 cos x + cos 2x every 0.1 m, closed by a chord. The last vertex, at 2 pi, is inferred."""
    x = np.append(np.arange(63) / 10, 2 * np.pi)
    area = {"vertices": np.column_stack([x, 3 + 2 * np.cos(x) + np.cos(2 * x)]).tolist(), "pressure": 225}
    sides = [-0.143, 0.081, 0.301, 0.514, 0.716, 0.901, 1.06, 1.185, 1.268]
    yield from _outline(area, [3, 4, 5], 60.967, sides)


@validation_case(f"{IGLESIAS}, Table III.1 and section III.3.1")
def bulb() -> Evidence:
    """The 10 % isobar of a circle. Three rows carry the wrong x, and the depths of 0.1 q are too great."""
    table = FIGURES["bulb"]
    x, z = (
        np.append(table["x"], [1.2, 1.4, 1.6, 1.63, 1.65, 1.7]),
        np.append(table["z"], [9.035, 10.187, 11.34] * 2),
    )
    found = stresses([DISC], np.column_stack([x, 0 * x + 10, z]))
    names, widest = (
        [f"x = {a:g} m, z = {b:g} m (kPa)" for a, b in zip(x, z, strict=True)],
        [24.25, 24.999, 25.0],
    )
    reason = "depths printed to 1 mm move the stress by 0.001 kPa"
    yield from values(names[:-3], [*table["printed"], *widest], found[:-3], 2e-3, reason)
    yield from misprints(names[-3:], widest, [26.9392, 26.3525, 25.4619], found[-3:], 1e-4)

    shapes = {
        "square": lambda z: Polygon.rectangle(1, 1).vertical_stress(0, 0, z),
        "strip": lambda z: uniform_strip(-0.5, 0.5, 0, z).vertical,
        "circle": lambda z: half_space.circle_axis(0.5, z),
    }
    depths = [crossings(lambda z, share=share: share(z) - 0.1, [0.0], 1.0)[-1] for share in shapes.values()]
    names = [f"Depth of 0.1 q under a {shape}, in widths" for shape in shapes]
    yield from misprints(names, [3, 10, 3], [2.09, 6.34, 1.85], depths, 5e-3)

    across = np.linspace(1.5, 10, 35)
    isobar = [
        crossings(lambda z, r=10 - a: disc_vertical_stress(5, r, z) - 0.1, [0.0], 10.0)[-1] for a in across
    ]
    series = [Series("geofem", across, isobar), Series("Table III.1", table["x"], table["z"], "points")]
    yield Chart("bulb", "The 10 % isobar", "x (m)", "Depth (m)", series, y_down=True)
