"""Friction piles: the recurrences against their closed forms"""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analyses import analyse
from geofem.design.shaft_friction import Shaft
from geofem.ground.shaft import ShaftLimits

from ._pile_site import AREA, LENGTH, SURCHARGE, WEIGHT, ZEEVAERT, closed_form, surcharged
from ._steps import worked

SECOND_ORDER = "0.1 %: the trapezoidal rule with 20 steps."


def _shaft(steps: int, cap: float = np.inf) -> Shaft:
    depth, each = np.linspace(0.0, LENGTH, steps + 1), np.ones(steps)
    limits = ShaftLimits(closed_form().grip * each, cap * each, np.inf * each)
    return Shaft(depth, np.full_like(depth, AREA), SURCHARGE + WEIGHT * depth, limits)


@validation_case(ZEEVAERT)
def whole_shaft() -> Evidence:
    """A 20 m shaft with 11.07 m2 of soil under 50 kPa. Without the change of stress, both would be 785 kN."""
    exact, shaft = closed_form(), _shaft(20)
    totals = [exact.negative_friction(LENGTH), exact.positive_friction(LENGTH)]
    yield from worked("Closed forms of negative and positive friction (kN)", [574.5387, 1125.253], totals)
    references = np.array(
        [*totals, exact.positive_friction(LENGTH, 45.0), exact.negative_friction_above(15.0, LENGTH, 400.0)]
    )
    computed = [shaft.negative_friction()[-1], shaft.positive_friction()[-1]]
    computed += [_shaft(20, 45.0).positive_friction()[-1], shaft.negative_friction_from_toe(400.0)[15]]
    names = [
        "Negative (kN)",
        "Positive (kN)",
        "Positive, capped at 45 kN/m (kN)",
        "Upward from 400 kN, at 15 m",
    ]
    yield from values(names, references, computed, 1e-3 * references, SECOND_ORDER)
    errors = [_shaft(steps).positive_friction()[-1] - totals[1] for steps in (20, 40)]
    yield Value(
        "Order of convergence", 2.0, float(np.log2(errors[0] / errors[1])), 0.02, "Higher terms are small."
    )
    estimate = exact.negative_friction_estimate(LENGTH)
    yield Value("One-step estimate (kN)", float(totals[0]), estimate, 0.1 * totals[0], "It is a rough rule.")
    series = [
        Series("Negative, closed form", exact.negative_friction(shaft.depth), shaft.depth),
        Series("Positive, closed form", exact.positive_friction(shaft.depth), shaft.depth),
        Series("Negative, recurrence", shaft.negative_friction(), shaft.depth, "points"),
        Series("Positive, recurrence", shaft.positive_friction(), shaft.depth, "points"),
    ]
    yield Chart("friction", "Accumulated friction", "Force (kN)", "Depth (m)", series, y_down=True)


@validation_case(ZEEVAERT)
def neutral_point() -> Evidence:
    """The same pile under 300 kN, from its case file."""
    exact = closed_form()
    depth = exact.neutral_depth(LENGTH, 300.0)
    references = np.array([depth, 300 + exact.negative_friction(depth)])
    yield from worked("Closed forms of the depth and the peak force", [8.851791, 523.987], references)
    found = analyse(surcharged("friction-piles", head_load=300.0)).summary
    computed = [found["neutral_depth_m"], found["max_axial_force_kN"]]
    yield from values(
        ["Neutral depth (m)", "Peak force (kN)"], references, computed, 1e-3 * references, "0.1 %."
    )
