"""The loaded-area examples, against their sources; and half-space formulas beside 2-D models."""

import numpy as np
import pytest

import geofem
from geofem._resources import bundled
from geofem.analyses import analyse
from geofem.analyses.comparisons import compare

STRIP = {
    "format": 1,
    "analysis": "plane-strain",
    "domain": {"x": [-60, 60]},
    "layer": [{"name": "sand", "thickness": 60, "unit_weight": 18, "E": 1e4}],
    "load": [{"name": "strip", "x": [1, 3], "pressure": 50}],
    "stage": [{"name": "Load", "activate": "strip", "response": "drained"}],
    "probe": [{"name": "below", "x": 2, "depth": 1}],
}


def example(name):
    return analyse(geofem.load_case(bundled("cases") / f"{name}.toml"))


def test_the_building_and_tank_as_a_new_user_runs_it(cli):
    assert cli("new", "loaded-area", "site.toml").returncode == 0
    assert cli("run", "site.toml", "--out", "out", "--no-report").returncode == 0
    final = geofem.read_results("out")["probes"]["settlement_m"][-10:-1]
    # Recalculated with a Cc for each sublayer; the case has one for each clay.
    assert 100 * final == pytest.approx([13.97, 8.19, 7.92, 6.96, 3.2, 4.65, 2.61, 15.85, 29.82], rel=0.01)


def test_the_compensated_box_moves_as_in_its_source():
    centre = example("compensated-box")["probes"].where(probe="centre")
    assert 100 * centre["settlement_m"][0] == pytest.approx(-7.01067, abs=1e-3)
    assert 100 * centre["immediate_m"][-1] == pytest.approx(5.9809, abs=0.01)
    # The source rounds each unit's influence factor, and overstates that of unit 8 by 3 %.
    assert 100 * (centre["primary_m"] + centre["secondary_m"])[-2] == pytest.approx(1.015, rel=0.02)


def test_the_palacio_moves_within_a_factor_of_two_of_the_readings():
    results = example("palacio-de-los-deportes")
    tube = results["inclinometers"].where(inclinometer="beside sector L", stage="29 Apr 1967")
    assert 0.065 / 2 < -tube["ux_m"].min() < 0.065 * 2
    assert results["areas"]["plan_area_m2"][np.char.startswith(results["areas"]["area"], "dig")].sum() == (
        pytest.approx(np.pi * 90**2, rel=1e-4)
    )


@pytest.mark.parametrize(("x", "edges"), [([-60, 60], [[-1, 1]]), ([0, 60], [[-1, 1], [3, 5]])])
def test_a_near_roller_is_a_mirror_for_the_strip_formula(x, edges):
    angles = np.arctan(edges)
    stress = 50 / np.pi * np.diff(angles + np.sin(2 * angles) / 2).sum()
    found = compare(geofem.Case(**STRIP | {"domain": {"x": x}})).comparisons[0]
    assert found.formula == pytest.approx([stress])
    assert found.mesh == pytest.approx([stress], rel=0.005)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"load": [STRIP["load"][0] | {"rigid": True}]}, "rigid"),
        ({"analysis": "axisymmetric", "domain": {"x": [0.5, 60]}}, "hole"),
        ({"probe": []}, "no probe"),
    ],
)
def test_the_half_space_is_not_offered_where_it_does_not_hold(keys, reason):
    compared = compare(geofem.Case(**STRIP | keys))
    assert not compared.comparisons
    assert any(reason in item.reason for item in compared.not_applicable)
