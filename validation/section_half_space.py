"""The 2-D solver: strips, discs and a cavity against half-space formulas"""

from typing import Any

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analyses import analyse
from geofem.analyses.comparisons import Comparison, compare
from geofem.analytic import pile_driving
from geofem.case.schema import Case

from ._areas import AUVINET, run

# In radii or half-widths of the load. Stress is singular at the edge on the surface, so no point is there.
OFFSETS, DEPTHS = (0, 0.5, 1, 1.5, 2), (0.25, 0.5, 1, 1.5, 2)
STATES = {"undrained": "nu = 0.5", "drained": "nu = 0.3"}
SIDEWAYS = "horizontal displacement"
STRESS = 0.01, "1 % of the largest value, as for any 2-D model on default settings"


def _case(analysis: str, radius: float, size: float, layers: list[dict], places: list, **keys: Any) -> Case:
    """A unit pressure from x = 0 to `radius` on submerged soil, first undrained and then drained."""
    stages = [{"name": state, "response": state} for state in STATES]
    usual = {
        "domain": {"x": [0, size]},
        "water": {"table": 0},
        "layer": [
            {"name": f"soil {n}", "unit_weight": 15, "nu": 0.3, "cv": "1 m2/year"} | soil
            for n, soil in enumerate(layers)
        ],
        "load": [{"name": "load", "x": [0, radius], "pressure": 1}],
        "stage": [stages[0] | {"activate": "load"}, stages[1]],
        "probe": [{"name": f"{x:g}, {z:g}", "x": x, "depth": z} for x, z in places],
    }
    return Case(format=1, analysis=analysis, **usual | keys)


def _compared(analysis: str, size: float) -> list[Comparison]:
    """What `geofem compare` shows, with the base and the far side at `size`."""
    places = [(x, z) for x in OFFSETS for z in DEPTHS]
    return compare(_case(analysis, 1, size, [{"thickness": size, "E": 1000}], places)).comparisons


def _lines(found: list[Comparison], quantity: str, state: str) -> list[Comparison]:
    return [line for line in found if line.quantity == quantity and line.stages[0] == state]


def _evidence(lines: list[Comparison], standard: tuple[float, str], mesh: Any = None) -> Evidence:
    first, (share, reason) = lines[0], standard
    title = f"{first.quantity.capitalize()}, {STATES[first.stages[0]]}"
    formula = np.array([line.formula for line in lines])
    mesh = np.array([line.mesh for line in lines]) if mesh is None else mesh
    places = [line.place.partition(",")[0] for line in lines]
    names = [f"{title}, {place}, z = {z:g} m ({first.unit})" for place in places for z in DEPTHS]
    yield from values(names, formula, mesh, share * np.abs(formula).max(), reason)
    series = []
    for number, (line, place, points) in enumerate(zip(lines, places, mesh, strict=True)):
        depths, curve = line.curve
        series += [
            Series(place, curve, depths, colour=number),
            Series("", points, DEPTHS, "points", colour=number),
        ]
    name, note = f"{first.quantity} {first.stages[0]}".replace(" ", "-"), "Lines: formula. Points: mesh."
    yield Chart(name, title, f"Under 1 kPa ({first.unit})", "Depth (m)", series, y_down=True, note=note)


@validation_case(f"Boussinesq's solution over a disc, as in {AUVINET}, equation 6")
def disc() -> Evidence:
    """A disc of radius 1 m with the boundaries at 50 m, on the default mesh."""
    found = _compared("axisymmetric", 50)
    for state in STATES:
        yield from _evidence(_lines(found, "vertical stress increase", state), STRESS)
        yield from _evidence(_lines(found, SIDEWAYS, state), (0.005, "0.5 % of the largest value"))


@validation_case("Flamant's line load over a strip, as in Iglesias (2004), equations I.9")
def strip() -> Evidence:
    """A strip of half-width 1 m, on the default mesh. The boundaries' effect fades as 1 / size. At
    50 m it is small for the vertical stress and the undrained movement; the rest is extrapolated from 50 m
    and 200 m."""
    near, far = _compared("plane-strain", 50), _compared("plane-strain", 200)
    movement = 0.02, "2 % of the largest value"
    for state in STATES:
        yield from _evidence(_lines(near, "vertical stress increase", state), STRESS)
    yield from _evidence(_lines(near, SIDEWAYS, "undrained"), movement)
    for quantity, state, standard in (
        ("horizontal stress increase", "undrained", STRESS),
        ("horizontal stress increase", "drained", STRESS),
        (SIDEWAYS, "drained", movement),
    ):
        at_50, at_200 = (
            np.array([line.mesh for line in _lines(each, quantity, state)]) for each in (near, far)
        )
        yield from _evidence(_lines(far, quantity, state), standard, (4 * at_200 - at_50) / 3)


@validation_case(f"{AUVINET}, equation 1")
def driven_pile() -> Evidence:
    """The volume of a pile of radius 0.226 m is forced into a hole in an undrained slice with a free rim."""
    radius, distances = 0.226, 0.226 * np.array([2, 5, 10, 20, 40])
    case = _case(
        "axisymmetric",
        1,
        12,
        [{"thickness": 0.5, "E": 1000}],
        [(x, 0.25) for x in distances],
        domain={"x": [radius, 12]},
        load=[],
        supports={"left": "free", "right": "free", "bottom": "roller"},
        boundary={"top": "impermeable"},
        displacement=[{"name": "pile", "side": "left", "ux": radius / 2}, {"name": "slice", "settlement": 0}],
        stage=[{"name": "Drive", "activate": ["pile", "slice"], "response": "undrained"}],
    )
    found, small_strain = analyse(case)["probes"]["ux_m"], radius**2 / (2 * distances)
    names = [f"At {x / radius:.0f} radii, against small strain (m)" for x in distances]
    yield from values(names, small_strain, found, 1e-3 * small_strain, "0.1 %")
    auvinet = pile_driving.single_pile(radius, distances[2:])
    names = [f"At {x / radius:.0f} radii, against Auvinet (m)" for x in distances[2:]]
    yield from values(names, auvinet, found[2:], 5e-3 * auvinet, "0.5 %; nearer, the strain is not small")


@validation_case(f"{AUVINET}, the moduli of the site; a separate finite-element calculation")
def layered_rule() -> Evidence:
    """A disc of radius 40 m on three layers, in mm per t/m2. Auvinet's rule takes the modulus of the layer at
    each point. It gets the size of the peak, and not the shape of the profile. The mesh is refined twice,
    since the load's edge is singular."""
    soils = [(30, 488), (8, 1405), (1962, 2959)]
    depths = np.sort([*range(60), 29.99, 37.99])
    layers = [{"thickness": H, "E": E * 1.3 / 1.5} for H, E in soils]
    stages = [{"name": "Load", "activate": "load", "response": "undrained"}]
    places = [(x, z) for x in (40, 60) for z in depths]
    case = _case("axisymmetric", 40, 2000, layers, places, stage=stages, mesh={"refine": 2})
    mesh = 1000 * analyse(case)["probes"]["ux_m"].reshape(2, -1)
    rule = (
        run(
            [[x, 0, z] for x, z in places],
            area=[{"name": "disc", "circle": {"radius": 40}, "pressure": 1}],
            layer=[{"name": f"{E}", "thickness": H, "unit_weight": 15, "E_undrained": E} for H, E in soils],
        )["probes"]["ux_m"].reshape(2, -1)
        * 1000
    )
    reason = "1 %, and half of the reference's last digit"
    for name, expected, found in (
        ("Mesh: peak under the edge", 17.9, mesh[0].max()),
        ("Mesh: peak 20 m outside", 10.0, mesh[1].max()),
        ("Mesh: the edge at the surface", 10.1, mesh[0, 0]),
        ("Rule: peak under the edge", 17.4, rule[0].max()),
        ("Rule: peak 20 m outside", 14.1, rule[1].max()),
    ):
        yield Value(name, expected, found, 0.01 * expected + 0.05, reason)
    series = [
        Series(f"{method}, {x} m from the axis", profile, depths, style, colour=number)
        for method, profiles, style in (("Mesh", mesh, "line"), ("Rule", rule, "dashed"))
        for number, (x, profile) in enumerate(zip((40, 60), profiles, strict=True))
    ]
    yield Chart("layered", "Sideways movement in layers", "mm per t/m²", "Depth (m)", series, y_down=True)
