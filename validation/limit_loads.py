"""Limit loads of plastic ground in the 2-D solver"""

import math

import numpy as np

import geofem
from geofem._charts import Chart, Series
from geofem._validation import Value, validation_case

TARGET = "the accuracy that the default mesh is to reach"
STEPS = 8


def _pushed(keys, movement, response="drained"):
    """Make a prescribed `movement` in equal parts; return the x and y reactions after each."""
    names = [f"push {number}" for number in range(STEPS)]
    step = {key: value / STEPS if key in ("ux", "settlement") else value for key, value in movement.items()}
    case = geofem.Case(
        format=1,
        analysis="plane-strain",
        displacement=[{"name": name, **step} for name in names],
        stage=[{"name": name, "activate": name, "response": response, "steps": 2} for name in names],
        **keys,
    )
    reactions = geofem.run(case)["reactions"]
    moved = np.char.startswith(reactions["support"], "push")
    stages = [moved & (reactions["stage"] == name) for name in names]
    return np.array(
        [[reactions[key][rows].sum() for key in ("horizontal_kN", "vertical_kN")] for rows in stages]
    )


def _curve(name, title, label, movement, computed, exact):
    moved = np.linspace(0, movement, STEPS + 1)[1:]
    series = [
        Series("geofem", moved, computed, "points"),
        Series("Exact limit", [0, movement], [exact, exact], "dashed"),
    ]
    return Chart(name, title, "Movement (m)", label, series)


def _footing(strength, settlement, width, response="drained", **keys):
    soil = {"name": "soil", "thickness": 4, "unit_weight": 0, "E": 10_000, **strength}
    ground = {"domain": {"x": [0, width]}, "layer": [soil], **keys}
    return -_pushed(ground, {"x": [0, 1], "settlement": settlement}, response)[:, 1] / 10


@validation_case("Prandtl (1920): the bearing capacity of a smooth strip on weightless ground")
def prandtl():
    """A smooth rigid strip 2 m wide is pushed into clay with cu = 10 kPa: dry, then saturated."""
    exact, clay = 2 + math.pi, {"undrained_strength": 10}
    dry = _footing(clay, 0.05, 6)
    wet = _footing(clay | {"unit_weight": 16, "k0": 1}, 0.05, 6, "undrained", water={"table": 0})
    yield Value("Nc, dry", exact, dry[-1], 0.03 * exact, TARGET)
    yield Value("Nc, undrained", exact, wet[-1], 0.03 * exact, TARGET)
    yield _curve("prandtl", "Strip on clay", "Pressure / cu", 0.05, wet, exact)


@validation_case("Prandtl (1920): Nc = (exp(pi tan phi) tan^2(45 + phi / 2) - 1) cot phi")
def frictional_footing():
    """The same strip on soil with c = 10 kPa and phi = psi = 20 degrees."""
    tangent = math.tan(math.radians(20))
    exact = (math.exp(math.pi * tangent) * math.tan(math.radians(55)) ** 2 - 1) / tangent
    soil = {"cohesion": 10, "friction_angle": 20, "dilation_angle": 20, "tensile_strength": 30}
    computed = _footing(soil, 0.16, 10)
    yield Value("Nc", exact, computed[-1], 0.03 * exact, TARGET)
    yield _curve("frictional-footing", "Strip on frictional soil", "Pressure / c", 0.16, computed, exact)


@validation_case("Rankine (1857): thrust = K gamma H^2 / 2, with K = tan^2(45 -+ phi / 2)")
def rankine():
    """A smooth wall 4 m high leaves or enters dry sand (phi = 30 degrees, psi = 0) on a smooth base."""
    sand = {"name": "sand", "thickness": 4, "unit_weight": 18, "E": 20_000, "friction_angle": 30}
    ground = {
        "domain": {"x": [0, 12]},
        "layer": [sand],
        "supports": {"bottom": "roller"},
        "mesh": {"size": 0.8},
    }
    for name, movement, coefficient in (("active", -0.016, 1 / 3), ("passive", 0.16, 3.0)):
        thrust = _pushed(ground, {"side": "left", "ux": movement})[:, 0]
        exact = coefficient * 18 * 4**2 / 2
        yield Value(f"{name} thrust (kN/m)", exact, thrust[-1], 0.02 * exact, TARGET)
        yield _curve(
            f"rankine-{name}", f"{name.capitalize()} thrust", "Thrust (kN/m)", abs(movement), thrust, exact
        )


@validation_case("Coulomb's law: the sliding force is adhesion times area plus tan(delta) times weight")
def sliding_block():
    """A block 2 m long, weighing 50 kPa, is dragged over strong ground with an interface of 0.4."""
    rock = {
        "name": "rock",
        "thickness": 2,
        "unit_weight": 0,
        "E": 50_000,
        "cohesion": 20,
        "friction_angle": 35,
    }
    block = {"name": "block", "x": [2, 4], "depth": 0, "EI": 1e5, "EA": 1e8, "weight": 50, "interface": 0.4}
    case = geofem.Case(
        format=1,
        analysis="plane-strain",
        domain={"x": [0, 6]},
        mesh={"size": 0.25, "graded": False},
        layer=[rock | {"tensile_strength": 25}],
        slab=[block],
        displacement=[{"name": "drag", "x": [2, 4], "depth": 0, "ux": 0.005}],
        stage=[
            {"name": "place", "activate": "block", "response": "drained"},
            {
                "name": "drag",
                "activate": "drag",
                "duration": "1 s",
                "output_times": [f"{i / STEPS} s" for i in range(1, STEPS)],
            },
        ],
    )
    force = geofem.run(case)["reactions"].where(support="drag")["horizontal_kN"]
    exact = 0.4 * (20 * 2 + math.tan(math.radians(35)) * 50 * 2)
    yield Value("sliding force (kN/m)", exact, force[-1], 0.002 * exact, "the tolerance of equilibrium")
    yield _curve("sliding-block", "Sliding block", "Force (kN/m)", 0.005, force, exact)
