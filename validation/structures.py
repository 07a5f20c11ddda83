"""Walls, slabs and struts in the 2-D solver"""

import math

import numpy as np

import geofem
from geofem._charts import Chart, Series
from geofem._validation import Value, validation_case

EI, SPAN = 2e4, 8.0
BARE = 0.002, "the soil, which only holds the mesh, is a millionth as stiff as the structure"
LUMPED = 0.01, "loads and hoop forces are lumped on nodes 0.125 m apart"


def _bare(analysis, width, **keys):
    """Structures alone: they stand in weightless ground with next to no stiffness, all in one stage."""
    names = [item["name"] for items in keys.values() for item in items]
    return geofem.Case(
        format=1,
        analysis=analysis,
        domain={"x": [0, width]},
        mesh={"size": 0.25, "graded": False},
        layer=[{"name": "nothing", "thickness": SPAN, "unit_weight": 0, "E": 1e-4}],
        stage=[{"name": "load", "activate": names, "response": "drained"}],
        **keys,
    )


def _value(quantity, exact, computed, standard=BARE):
    return Value(quantity, exact, computed, standard[0] * abs(exact), standard[1])


def _deflection(title, exact, wall):
    depths = wall["depth_m"]
    series = [Series("Exact", exact, depths), Series("geofem", wall["ux_m"], depths, "points")]
    return Chart("deflection", title, "ux (m)", "Depth (m)", series, y_down=True)


def _propped_wall(push, **wall):
    return _bare(
        "plane-strain",
        4,
        wall=[{"name": "wall", "x": 3, "toe": SPAN, "EI": EI, "EA": 1e9, **wall}],
        strut=[
            {"name": "raker", "wall": "wall", "depth": 0, "fixed_x": 0, "fixed_depth": 4, "EA": 1e10},
        ],
        force=[{"name": "push", "wall": "wall", "depth": SPAN / 2, "horizontal": -push}],
    )


@validation_case("Beam theory and statics: a simply supported beam under a load at mid-span")
def propped_wall():
    """A wall 8 m high, pinned at its toe and held at its top by a raker at 4 in 3, is pushed with 10 kN/m."""
    results = geofem.run(_propped_wall(10))
    wall = results["walls"]
    near = np.minimum(wall["depth_m"], SPAN - wall["depth_m"])
    exact = -10 * near * (3 * SPAN**2 - 4 * near**2) / (48 * EI)
    yield _value("deflection (m)", exact.min(), wall["ux_m"].min())
    yield _value("moment (kN m/m)", 10 * SPAN / 4, wall["moment_kNm_per_m"].max())
    yield _value("shear (kN/m)", 5, wall["shear_kN_per_m"].max())
    yield _value("axial force in the wall (kN/m)", -5 * 4 / 3, np.median(wall["axial_kN_per_m"]))
    yield _value("force in the raker (kN)", 5 * 5 / 3, results["struts"]["force_kN"][0])
    yield _deflection("Propped wall", exact, wall)


@validation_case("Plastic analysis of a simply supported beam: collapse at P = 4 Mp / L")
def plastic_hinge():
    """The same wall, with a plastic moment of 30 kN m/m, is pushed with 20 kN/m. It carries 15."""
    carried, wall = math.inf, None
    try:
        geofem.run(_propped_wall(20, plastic_moment=30))
    except geofem.AnalysisError as collapse:
        wall = collapse.results["walls"]
        carried = 2 * 3 / 5 * collapse.results["struts"]["force_kN"][0]
    yield _value("collapse load (kN/m)", 15, carried, (0.002, "the shortest load step"))
    if wall:
        exact = Series("Exact", [0, 30, 0], [0, SPAN / 2, SPAN])
        series = [exact, Series("geofem", wall["moment_kNm_per_m"], wall["depth_m"], "points")]
        yield Chart("hinge", "Wall at collapse", "Moment (kN m/m)", "Depth (m)", series, y_down=True)


@validation_case("Thin-shell theory: a long cylinder under a ring load, as a beam on an elastic foundation")
def shaft():
    """A shaft of radius 3 m is squeezed at mid-height with 10 kN/m."""
    radius, EA = 3.0, 4e6
    case = _bare(
        "axisymmetric",
        4,
        wall=[{"name": "shaft", "x": radius, "toe": SPAN, "EI": EI, "EA": EA}],
        force=[{"name": "ring", "wall": "shaft", "depth": SPAN / 2, "horizontal": -10}],
    )
    wall = geofem.run(case)["walls"]
    beta = (EA / radius**2 / (4 * EI)) ** 0.25
    phase = beta * np.abs(wall["depth_m"] - SPAN / 2)
    exact = -10 / (8 * beta**3 * EI) * np.exp(-phase) * (np.cos(phase) + np.sin(phase))
    yield _value("deflection (m)", exact.min(), wall["ux_m"].min())
    yield _value("moment (kN m/m)", 10 / (4 * beta), wall["moment_kNm_per_m"].max(), LUMPED)
    yield _deflection("Shaft under a ring load", exact, wall)


@validation_case("Beam and plate theory: a uniform load on a span, and on a circular plate with nu = 0")
def slabs():
    """A slab under 10 kPa spans 8 m between walls, or covers a shaft 8 m across. Its joints are pinned."""
    half, curves = SPAN / 2, []
    exact = {"plane-strain": (5 / 24, 1 / 2), "axisymmetric": (5 / 64, 3 / 16)}
    for analysis, (sag, moment) in exact.items():
        case = _bare(
            analysis,
            5,
            wall=[{"name": "wall", "x": half, "toe": SPAN, "EI": EI, "EA": 1e9}],
            slab=[{"name": "slab", "x": [0, half], "depth": 0, "EI": EI, "EA": 1e9}],
            load=[{"name": "load", "x": [0, half], "pressure": 10}],
        )
        slab = geofem.run(case)["slabs"]
        yield _value(f"deflection (m), {analysis}", sag * 10 * half**4 / EI, slab["settlement_m"][0])
        yield _value(
            f"moment (kN m/m), {analysis}", moment * 10 * half**2, slab["moment_kNm_per_m"][0], LUMPED
        )
        curves.append(Series(analysis, slab["x_m"], slab["moment_kNm_per_m"], "points"))
        curves.append(Series(f"Exact, {analysis}", slab["x_m"], moment * 10 * (half**2 - slab["x_m"] ** 2)))
    yield Chart("moment", "Slabs", "x (m)", "Moment (kN m/m)", curves)
