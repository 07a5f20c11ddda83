"""Rigid piers: the embedded wall in plane strain"""

import numpy as np

from geofem._validation import Evidence, Value, validation_case, values
from geofem.analyses import analyse
from geofem.case.schema import Case

SOURCE = 'Douglas and Davis, as quoted in Table IV of "Restricción lateral del suelo en fundaciones rígidas"'
_E = 1e4
NAMES = ["Rotation under a moment", "Head movement under a moment", "Rotation under a shear"]


def _coefficients(undrained: bool) -> list[float]:
    """Of a wall 1 m deep under unit loads, times E. The boundaries are 30 m away."""
    # With nu = 0.3, the undrained modulus is 1.5 / 1.3 times the effective one.
    soil = {"name": "soil", "thickness": 30, "unit_weight": 10, "E": _E * (1.3 / 1.5 if undrained else 1.0)}
    response = "undrained" if undrained else "drained"
    case = Case(
        format=1,
        analysis="plane-strain",
        domain={"x": [-30, 30]},
        supports={"left": "fixed", "right": "fixed"},
        **({"water": {"table": 0}} if undrained else {}),
        layer=[soil],
        wall=[{"name": "wall", "x": 0, "toe": 1, "EI": 30 * _E, "EA": 1e3 * _E}],
        force=[{"name": "M", "wall": "wall", "moment": 1}, {"name": "H", "wall": "wall", "horizontal": 1}],
        stage=[
            {"name": "M", "response": response, "activate": ["wall", "M"]},
            {"name": "H", "response": response, "activate": "H", "deactivate": "M"},
        ],
    )
    walls = analyse(case)["walls"]
    turned, pushed = (walls.where(stage=name) for name in "MH")
    return [_E * turned["rotation_rad"][0], _E * turned["ux_m"][0], _E * pushed["rotation_rad"][0]]


@validation_case(SOURCE)
def douglas_davis() -> Evidence:
    """A thin rigid plate, bonded in a half-plane. The table prints 1.5 and 1.6 for two terms that reciprocity
    makes equal, so the references are those of an integral-equation solution of the same problem."""
    computed = _coefficients(undrained=True)
    exact, table = [2.521, 1.5516, 1.5516], [2.5, 1.5, 1.6]
    for name, reference, found, stated in zip(NAMES, exact, computed, table, strict=True):
        yield Value(f"{name}, nu = 0.5", reference, found, 0.02 * reference, "2 %.", stated)
    yield Value("Ratio of the cross terms", 1.0, computed[1] / computed[2], 1e-6, "Reciprocity is exact.")
    drained = np.array([2.805, 1.803, 1.803])
    names = [f"{name}, nu = 0.3" for name in NAMES]
    yield from values(names, drained, _coefficients(undrained=False), 0.02 * drained, "2 %.")
