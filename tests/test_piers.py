"""Rigid piers."""

from pathlib import Path

import numpy as np
import pytest

import geofem
from geofem.analyses.comparisons import compare

CASE = Path(__file__).parents[1] / "cases" / "pier.toml"
CLAY = {"name": "clay", "thickness": 20, "unit_weight": 18, "E": 15_000, "undrained_strength": 50}
PIER = {"toe": 2, "width": 1.85, "vertical": 12, "moment": 150, "horizontal": 15}


def pier_case(layer=(CLAY,), **pier):
    return geofem.Case(format=1, analysis="pier", layer=layer, pier=PIER | pier)


def run(**keys):
    return geofem.run(pier_case(**keys))


def test_the_case_is_sized_to_no_tension():
    results = geofem.run(geofem.load_case(CASE))
    summary = results.summary
    assert summary["width_m"] == pytest.approx(2.355, abs=1e-3)
    mean = summary["vertical_load_kN"] / summary["width_m"] ** 2
    assert summary["max_base_pressure_kPa"] == pytest.approx(2 * mean)
    assert set(results["pier_checks"]["verdict"]) == {"passes"}


def test_only_the_full_system_balances_the_shear():
    results = run()
    table = results["pier"]
    taken = table["front_force_kN"] - table["back_force_kN"] - table["base_shear_kN"]
    assert list(table["method"][:2]) == ["design equation", "full system"]
    assert taken[1] == pytest.approx(15) and abs(taken[0] - 15) > 5
    assert results.summary["full_system_base_shear_kN"] > 1.5 * results.summary["base_shear_kN"]


def test_reversed_loads_mirror_the_pier():
    forward, back = run()["pier"], run(moment=-150, horizontal=-15)["pier"]
    assert back["rotation_rad"] == pytest.approx(-forward["rotation_rad"])
    assert back["max_base_pressure_kPa"] == pytest.approx(forward["max_base_pressure_kPa"])


def test_a_base_alone_lifts_as_statics_says():
    summary = run(side_restraint=False, width=2.4).summary
    weight = 12 + 24 * 2 * 2.4**2
    assert summary["contact_ratio"] * 2.4 == pytest.approx(3 * (1.2 - 180 / weight))
    assert summary["overturning_safety"] == pytest.approx(weight * 1.2 / 180)


@pytest.mark.parametrize(
    ("keys", "message"), [({"side_restraint": False}, "overturns"), ({"vertical": -500}, "pulls out")]
)
def test_a_pier_that_fails_says_how(keys, message):
    with pytest.raises(geofem.AnalysisError, match=message):
        run(**keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"width": 1.0}, "of the base bears"),
        ({"length": 1.0}, "shorter than it is wide"),
        ({"width": 4.0}, "The depth is only 0.50 of the width"),
        ({"toe": 15}, "so it may bend"),
        ({"base_modulus": 1e5}, "times as stiff as the sides"),
        ({"moment": 3000}, "front pressure check fails"),
        ({"allowable_pressure": 50}, "base pressure check fails"),
        ({"base_friction_angle": 2}, "sliding check fails"),
        ({"rotation_limit": 1e-3}, "rotation check fails"),
    ],
)
def test_what_is_out_of_range_is_flagged(keys, message):
    assert not any(message in warning for warning in run().warnings)
    assert any(message in warning for warning in run(**keys).warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"horizontal": -15}, "moment: it acts against the horizontal load"),
        ({"size": "no-tension"}, "size"),
        ({"size": "allowable-pressure", "width": None}, "allowable_pressure: missing"),
        ({"toe": 20}, "no soil under the base"),
        ({"soil_weight": True}, "cohesive soil"),
        ({"layer": [CLAY | {"name": "crust", "thickness": 1, "E": 5e4}, CLAY]}, "linear in depth"),
    ],
)
def test_faulty_input_names_its_key(keys, message):
    with pytest.raises(geofem.CaseError, match=message):
        run(**keys)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_wall_of_a_comparison_turns_as_a_bonded_plate(sign):
    """2.805 M / (E D^2) + 1.803 H / (E D) per metre, for nu = 0.3."""
    found = compare(pier_case(top=1, toe=3, moment=150 * sign, horizontal=15 * sign)).comparisons
    tilt, shear = (item for item in found if item.method == "Thin pier")
    rotation = sign * (2.805 * 150 / 2**2 + 1.803 * 15 / 2) / (15_000 * 1.85)
    assert tilt.at[[0, -1]] == pytest.approx([1, 3])
    assert tilt.mesh[0] == pytest.approx(2 * rotation, rel=0.02)
    assert 1 < tilt.formula[0] / tilt.mesh[0] < 2
    # Both shear diagrams take up the head's moment.
    depth, force = shear.curve
    assert np.trapezoid(force, depth) == pytest.approx(-150 * sign, rel=0.01)
    assert 2 * shear.mesh.mean() == pytest.approx(-150 * sign, rel=0.03)


def test_the_command_compares_the_case(cli):
    done = cli("compare", CASE)
    assert done.returncode == 0 and "Embedded wall" in done.stdout
    assert len(list(Path("pier-comparison/plots").glob("*.png"))) == 2


def test_a_pier_without_side_restraint_has_no_wall():
    compared = compare(pier_case(side_restraint=False, width=3))
    assert not compared.comparisons and "side_restraint" in compared.not_applicable[0].reason
