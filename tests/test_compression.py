import math

import numpy as np
import pytest

from geofem import Case, CaseError
from geofem.ground.compression import Compression, outside_curve
from geofem.ground.properties import compressibility, confined_strain

CLAY = {"Cc": 2.0, "Cr": 0.2, "void_ratio": 4.0, "preconsolidation": 100}
CURVE = {"compression_curve": [[5, 4.2], [100, 4 - 0.2 * math.log10(2)], [1000, 2 - 0.2 * math.log10(2)]]}


def soil(**keys):
    layer = {"name": "clay", "thickness": 1, "unit_weight": 12, **keys}
    stage = {"name": "Rest", "response": "drained"}
    return Case(format=1, analysis="column", layer=[layer], stage=[stage]).layer[0]


@pytest.mark.parametrize("keys", [CLAY, CURVE])
def test_indices_and_the_same_curve_follow_the_hand_formula(keys):
    law = Compression.of(soil(**keys), 50.0)
    loaded = (0.2 * math.log10(2) + 2 * math.log10(4)) / 5
    assert law.strain([5, 50, 100, 400]) == pytest.approx([-0.04, 0, 0.04 * math.log10(2), loaded])
    assert law.strain(40, largest=400) == pytest.approx(loaded - 0.04)
    stress = np.array([0.001, 20, 70, 100, 300])
    slope = (law.strain(stress * (1 + 1e-7)) - law.strain(stress)) / (1e-7 * stress)
    assert law.tangent(stress) == pytest.approx(slope, rel=1e-5)
    assert compressibility(soil(**keys), 200) == pytest.approx(law.tangent(200), rel=0.2)


def test_any_soil_has_a_confined_strain():
    assert confined_strain(soil(mv=1e-3), [10, 20], 50) == pytest.approx([0.04, 0.03])
    assert confined_strain(soil(**CLAY), [100, 200], 2000) == pytest.approx([0.4 * math.log10(20), 0.4])
    assert outside_curve(soil(**CURVE), [1, 50, 2000]).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"Cc": 1, "void_ratio": 2}, "Cr"),
        ({"Cc": 1, "Cr": 0.1}, "void_ratio"),
        (CLAY | {"Cr": 3}, "Cr"),
        (CLAY | {"OCR": 2}, "OCR"),
        (CLAY | {"mv": 1e-3}, "mv"),
        ({"compression_curve": [[10, 2], [20, 2.1]]}, "compression_curve[2]"),
        ({"compression_curve": [[0, 2], [20, 1]]}, "compression_curve"),
    ],
)
def test_faulty_keys_are_named(keys, key):
    with pytest.raises(CaseError) as error:
        soil(**keys)
    assert [fault.key for fault in error.value.faults] == [f'layer["clay"].{key}']
