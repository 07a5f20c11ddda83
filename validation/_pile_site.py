"""The uniform ground on which the hand method, the springs and the unit cell are all tried."""

import math
from typing import Any

from geofem.analytic.pile_friction import UniformShaft
from geofem.case.schema import Case
from geofem.ground.shaft import friction_factor

ZEEVAERT = "Zeevaert, Foundation Engineering for Difficult Subsoil Conditions: his equations in closed form"
RANDOLPH = 'Randolph and Wroth (1978), "Analysis of deformation of vertically loaded piles"'
LENGTH, SLIP_RADIUS, AREA, SURCHARGE, WEIGHT = 20.0, 0.21, 11.07, 50.0, 4.0


def closed_form(area: float = AREA, fill: float = SURCHARGE) -> UniformShaft:
    return UniformShaft(2 * math.pi * SLIP_RADIUS * friction_factor(26), area, fill, WEIGHT)


def surcharged(analysis: str, area: float = AREA, fill: float = SURCHARGE, **pile: Any) -> Case:
    """A 0.40 m pile in an endless group. The pile and the ground are loaded together."""
    side = math.sqrt(area + math.pi * 0.2**2)
    keys = {"name": "pile", "diameter": 0.4, "toe": LENGTH, "E": 1e10, "toe_capacity": 0.0}
    return Case(
        format=1,
        analysis=analysis,
        layer=[
            {"name": "clay", "thickness": LENGTH + 1, "unit_weight": WEIGHT, "mv": 1e-3, "friction_angle": 26}
        ],
        pile=[keys | ({"spacing": [side, side]} if math.isfinite(area) else {}) | pile],
        load=[{"name": "fill", "pressure": fill}],
        stage=[{"name": "load", "response": "drained", "activate": ["pile", "fill"]}],
    )
