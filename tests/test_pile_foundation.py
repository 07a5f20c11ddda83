"""A compensated building on friction piles."""

from pathlib import Path

import numpy as np
import pytest

import geofem
from geofem.analyses.comparisons import compare

TONNE = 9.80665


@pytest.fixture(scope="module")
def case():
    return geofem.load_case(Path(__file__).parents[1] / "cases" / "friction-pile-building.toml")


def changed(case, pile=None, **building):
    keys = case.to_dict()
    return case.replace(
        pile=[keys["pile"][0] | (pile or {})], pile_foundation=keys["pile_foundation"] | building
    )


def test_the_building_meets_the_corrected_thesis(case):
    results = geofem.run(case)
    summary = results.summary
    assert summary["capacity_kN"] == pytest.approx((54.33 + 1.65) * TONNE, rel=0.01)
    assert summary["piles_needed"] == 81
    carried = summary["slab_pressure_kPa"] + summary["piles"] * summary["pile_load_kN"] / (60 * 16)
    assert carried == pytest.approx(9.4 * TONNE)
    assert (np.diff(results["settlement"]["settlement_m"]) > 0).all()


def test_the_thesis_layout_gives_its_tension(case):
    """20.45 t at 17.8 m, once its own rule of the smaller friction is kept. Its areas come from a chart."""
    summary = geofem.run(changed(case, {"grid": [17, 6], "spacing": [3.69, 3.0]})).summary
    assert summary["max_tension_kN"] == pytest.approx(20.45 * TONNE, rel=0.1)
    assert summary["holding_depth_m"] == pytest.approx(17.8, rel=0.1)


def test_piles_without_a_slab_carry_everything(case):
    results = geofem.run(changed(case, slab_contact=False))
    summary, force = results.summary, results["piles"].where(stage="on piles alone")["axial_force_kN"]
    assert summary["piles"] * force[0] == pytest.approx(9.4 * TONNE * 60 * 16)
    assert force[-1] == pytest.approx(summary["toe_capacity_kN"])
    assert 6.4 < summary["neutral_depth_m"] < 30


def test_too_few_piles_without_a_slab_plunge(case):
    with pytest.raises(geofem.AnalysisError, match="plunges"):
        geofem.run(changed(case, {"grid": [8, 3]}, slab_contact=False))


@pytest.mark.parametrize(
    ("pile", "building", "message"),
    [
        ({}, {"pressure": 20}, "the building floats"),
        ({}, {"first_dig": 8}, "below the pile heads"),
        ({"head_load": 100}, {}, "also has a head_load"),
        ({"grid": [30, 6], "spacing": [3, 3]}, {}, "beyond the plan"),
    ],
)
def test_faulty_input_names_its_key(case, pile, building, message):
    with pytest.raises(geofem.CaseError, match=message):
        geofem.run(changed(case, pile, **building))


def test_the_excavation_is_compared_with_both_meshes(case):
    hand, springs = (item for item in compare(case).comparisons if item.quantity == "axial force")
    # An endless group has less soil to a pile than the published areas give, and so less tension.
    assert 0.7 < springs.formula.min() / hand.formula.min() < 1
    assert springs.mesh.min() == pytest.approx(springs.formula.min(), rel=0.15)
