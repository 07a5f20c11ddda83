"""The factor of safety by strength reduction (Zienkiewicz, Humpheson and Lewis, 1975).

Cohesion, tan(phi) and the strength of interfaces are divided by a growing factor until no equilibrium is
found. Pore pressures stay as they are, and structures keep their strength.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geofem._arrays import Floats
from geofem.fem.section.equations import Equations
from geofem.fem.section.newton import Newton
from geofem.fem.section.state import State
from geofem.fem.stepping import NotConverged

HIGHEST_FACTOR = 10.0
_PRECISION = 0.004


@dataclass(frozen=True)
class Safety:
    """The `factors` that were carried and the largest movement (m) at each. `failure` is the last such state,
    with the movement of its last step, the mechanism, as its displacement.
    """

    factors: Floats
    movements: Floats
    failure: State

    @property
    def factor(self) -> float:
        return float(self.factors[-1])


def reduce_strength(start: State, refine: float, on_progress: Callable[[float], None]) -> Safety:
    start = replace(start, displacement=np.zeros_like(start.displacement), force_scale=0.0)
    reached, mechanism = start, start.displacement
    factors, movements, step, failed = [1.0], [0.0], 0.2 / refine, False
    translation = start.layout.model.axis < 2
    while step > _PRECISION and factors[-1] < HIGHEST_FACTOR:
        factor = min(factors[-1] * (1 + step), HIGHEST_FACTOR)
        parts = {}
        for (part, original), latest in zip(start.parts.items(), reached.parts.values(), strict=True):
            weak, blank = part.weakened(factor, original)
            # Soft Soil gives up its cap, and with it the variable that it carried.
            same = np.shape(blank.internal) == np.shape(latest.internal)
            parts[weak] = latest if same else replace(latest, internal=blank.internal)
        equations = Equations(replace(reached, parts=parts, share=0.0, rate=None), None, "frozen")
        try:
            state = Newton(equations).step(equations.start, 1.0, 0.0)
        except NotConverged:
            step, failed = step / 2, True
            on_progress(float(np.log(0.2 / refine / step) / np.log(0.4 / refine / _PRECISION)))
            continue
        reached, mechanism = state, state.displacement - reached.displacement
        factors.append(factor)
        movements.append(float(np.abs(state.displacement[translation]).max()))
        step, failed = step / 2 if failed and step > 2 * _PRECISION else step, False
    return Safety(np.array(factors), np.array(movements), replace(reached, displacement=mechanism))
