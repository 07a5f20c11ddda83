"""The plastic excavations of cases/, on coarse meshes, against hand values."""

import numpy as np
import pytest

import geofem
from benchmarks.mexico_city import heave, variant
from geofem._resources import bundled

TONNE = 9.80665
# Tamez's formula on Domínguez Alfaro's pit in plane strain: the resisting pressure, in t/m2.
RESISTANCE = 2.04 * (6.98 + 2.8)


def coarse(name):
    return geofem.run(geofem.load_case(bundled("cases") / f"{name}.toml").replace(mesh={"refine": 0.5}))


def base_reactions(results):
    base = results["reactions"].where(support="bottom")
    return dict(zip(base["stage"], base["vertical_kN"], strict=True))


def test_mexico_city_unloads_its_base_and_is_as_safe_as_by_hand():
    results = coarse("mexico-city-excavation")
    base = base_reactions(results)
    assert base["Wall"] - base["Recovery"] == pytest.approx(18 * (6.98 - 2.68) * TONNE, rel=0.005)
    assert results["struts"].where(stage="Lower strut")["force_kN"][1] == pytest.approx(33.1 * TONNE)
    assert results.summary["factor_of_safety"] == pytest.approx(RESISTANCE / (6.98 - 2.68 + 2), rel=0.1)


@pytest.mark.parametrize(("ballast", "strip"), [(False, 0.098), (True, 0.060)])
def test_mexico_city_heaves_a_little_less_than_a_strip_on_a_half_space(ballast, strip):
    results = geofem.run(variant(ballast=ballast, plastic=False, creep=False, flow=False))
    assert 0.85 * strip < heave(results) < strip


def test_the_compensated_box_takes_back_its_heave_and_comes_to_rest():
    results = coarse("mexico-city-50-years")
    base = base_reactions(results)
    assert base["Service"] - base["Wall"] == pytest.approx(18 * (7.08 - 6.98) * TONNE, abs=3)
    centre = results["probes"].where(probe="box centre")
    risen = -centre.where(stage="Pumps off")["settlement_m"][0]
    assert risen > 0.06 and abs(centre["settlement_m"][-1]) < 0.2 * risen
    assert abs(results["probes"].where(probe="deep clay")["excess_pore_pressure_kPa"][-1]) < 0.1


def test_the_deep_pit_loads_its_struts_between_active_pressure_and_that_at_rest():
    results = coarse("deep-pit-in-sand-over-clay")
    held = results["struts"].where(stage="Dig to 12 m")["force_kN"].sum() / 4
    # To the floor: water below 3 m, then sand and clay. Active clay, with cu = 65 kPa, adds 150 kN/m.
    depths = np.array([0, 3, 8, 12])
    effective = np.array([0, 57, 152 - 49.05, 224 - 88.29])
    sand, clay = np.trapezoid(effective[:3], depths[:3]), np.trapezoid(effective[2:], depths[2:])
    active = 0.295 * sand + 9.81 * 5**2 / 2 + 150
    at_rest = 0.455 * sand + 0.7 * clay + 9.81 * 9**2 / 2
    assert active < held < 1.2 * at_rest
    second = results["struts"].where(strut="strut at 5 m")["force_kN"]
    assert second[-1] > 1.2 * second[-2]  # It takes over from the third.
    assert not results.warnings
