"""The order of convergence of the 2-D solver, on Mandel's slab and De Leeuw's cylinder."""

import numpy as np
import pytest

from validation import _poroelastic
from validation._consolidation import loading, probed
from validation.section_consolidation import NU, PRESSURE, specimen

TV = np.array([0.2])


def pressure(analysis, stages=(), **keys):
    if analysis == "plane-strain":
        actions = {"load": [{"name": "load", "pressure": 1, "rigid": True}]}
    else:
        actions = {"load": [{"name": "load", "pressure": 1, "side": "right"}]}
        actions["displacement"] = [{"name": "plate", "settlement": 0}]
    names = [item["name"] for items in actions.values() for item in items]
    results = specimen(analysis, [*loading(TV, activate=names), *stages], **actions, **keys)
    return probed(results, TV + 0.3 * len(stages), "centre", PRESSURE)[0]


def orders(errors):
    return np.log2(np.abs(errors[:-1] / errors[1:]))


@pytest.mark.parametrize(
    ("analysis", "exact"), [("plane-strain", _poroelastic.mandel), ("axisymmetric", _poroelastic.de_leeuw)]
)
def test_pressure_is_second_order_in_space(analysis, exact):
    cells = np.array([8, 16, 32])
    values = np.array([pressure(analysis, mesh={"graded": False, "size": 1 / count}) for count in cells])
    # On the axis, a linear element's error is of order h^2 log(1 / h).
    scale = np.log(cells) if analysis == "axisymmetric" else 1.0
    assert orders((values - exact(TV, NU)[0]) / scale) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(("scheme", "order"), [("stepping", 2), ("backward-euler", 1)])
def test_order_in_time(scheme, order):
    keys = {"mesh": {"graded": False, "size": 0.25}, "solver": {"time": scheme}}
    stages = [{"name": "On", "duration": "0.3 year", "steps": steps} for steps in (8, 16, 32, 64)]
    values = np.array([pressure("plane-strain", [stage], **keys) for stage in stages])
    assert orders(np.diff(values)) == pytest.approx(order, abs=0.1)
