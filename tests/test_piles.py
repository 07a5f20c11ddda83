"""One pile by Zeevaert's method, on springs and in axisymmetry."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import simpson
from small_pile import BAY, DRIVE, FILL, SECTION, SHAFT_CAPACITY, pile_case, run

import geofem
from geofem.analyses.comparisons import compare
from geofem.analytic.pile_friction import UniformShaft

CASES = Path(__file__).parents[1] / "cases"
HAND, SPRINGS, CELL = ALL = "friction-piles", "pile", "axisymmetric"
IN_TIME = {"name": "works", "duration": "2 year", "output_times": ["10 day", "100 day", "1 year"]}
WORKS = {
    "surcharge": {"load": FILL["load"], "stage": [DRIVE, IN_TIME | {"activate": "fill"}]},
    "fill": {"stage": [DRIVE, IN_TIME | {"fill": {"material": "clay", "top": -2}}]},
    "pumping": {
        "pumping": [{"name": "wells", "depths": [15, 16], "drawdown": 8}],
        "stage": [DRIVE, IN_TIME | {"activate": "wells"}],
    },
    "dig": {"stage": [DRIVE, IN_TIME | {"excavate": {"depth": 2}, "water_level": 0}]},
}


def imbalances(results, head_load=None):
    """At each output time: head force less friction and toe force, as a share of the greatest force."""
    for stage, time in zip(*(results["pile_history"][key] for key in ("stage", "time_day")), strict=True):
        rows = results["piles"].where(stage=stage, time_day=time)
        force, integral = rows["axial_force_kN"], simpson if results.analysis == CELL else np.trapezoid
        friction = math.pi * 0.4 * integral(rows["shaft_friction_kPa"], x=rows["depth_m"])
        head = force[0] if head_load is None else head_load
        yield abs(head - friction - force[-1]) / np.abs(force).max()


@pytest.mark.parametrize("analysis", [SPRINGS, CELL])
@pytest.mark.parametrize("works", WORKS)
def test_forces_balance_at_every_output_time(analysis, works):
    load = 20 if works == "dig" else 60
    results = run(analysis, group=True, pile={"head_load": load}, **WORKS[works])
    # A fill weighs on the head in axisymmetry, and the soil lets go of a pile only as the dig proceeds.
    errors = list(imbalances(results, None if works in ("fill", "dig") else load))
    assert len(errors) == 5 and max(errors) < 1e-3
    if works == "dig":
        assert results.summary["max_tension_kN"] > 5
    else:
        assert results.summary["drag_force_kN"] > 20


@pytest.mark.parametrize("analysis", [SPRINGS, CELL])
def test_an_unloaded_pile_moves_nothing_even_under_water(analysis):
    results = run(analysis, group=True, water={"table": -3})
    shortening = 3 * 9.81 * 10 / 2e7  # Under the water on its head.
    assert -1e-9 < results.summary["head_settlement_m"] < shortening


@pytest.mark.parametrize("analysis", [HAND, SPRINGS])
def test_a_pile_plunges_at_its_capacity(analysis):
    capacity = SHAFT_CAPACITY + SECTION * (16 - 9.81) * 10
    assert run(analysis, pile={"head_load": 0.99 * capacity}).complete
    with pytest.raises(geofem.AnalysisError, match="the pile plunges"):
        run(analysis, pile={"head_load": 1.01 * capacity})


@pytest.mark.parametrize("analysis", ALL)
def test_a_pile_pulls_out_near_its_shaft_capacity(analysis):
    results = run(analysis, pile={"head_load": -0.9 * SHAFT_CAPACITY})
    assert results["piles"]["axial_force_kN"][0] == pytest.approx(-0.9 * SHAFT_CAPACITY, rel=1e-3)
    assert analysis == HAND or "neutral_depth_m" not in results.summary
    with pytest.raises(geofem.AnalysisError, match="pulls out"):
        run(analysis, pile={"head_load": -1.1 * SHAFT_CAPACITY})


def test_a_pile_plunges_in_a_mesh_of_clay():
    """Adhesion on the shaft and 9 cu under the toe give 217 kN."""
    pile = {"head_load": 400, "friction_coefficient": None, "interface": 0.6}
    with pytest.raises(geofem.AnalysisError, match='Pile "pile" plunges') as failure:
        run(CELL, pile=pile, clay={"undrained_strength": 25}, mesh={"refine": 0.4}, domain={"x": [0, 10]})
    carried = failure.value.results["pile_history"]["head_load_kN"][-1]
    assert carried == pytest.approx(0.6 * 25 * math.pi * 0.4 * 10 + 9 * 25 * SECTION, rel=0.15)


def test_a_pile_held_only_by_an_elastic_toe_is_said_to_plunge():
    assert run(CELL, pile={"head_load": 0.5 * SHAFT_CAPACITY}).warnings == []
    (warning,) = run(CELL, pile={"head_load": 3 * SHAFT_CAPACITY}).warnings
    assert "plunges" in warning and "no strength" in warning


def test_a_group_relieves_its_soil_and_so_is_dragged_less():
    keys = FILL | {"pile": {"shaft_slip": 1e-5, "E": 1e10, "toe_capacity": 0}}
    hand, springs = (
        [run(analysis, group=group, **keys).summary["drag_force_kN"] for group in (False, True)]
        for analysis in (HAND, SPRINGS)
    )
    assert hand[0] == pytest.approx(SHAFT_CAPACITY * (1 + 40 / (6.19 * 5)) / 2, rel=1e-3)
    assert hand[1] < 0.95 * hand[0] and springs == pytest.approx(hand, rel=0.005)


def test_a_bonded_pile_balances_too():
    pile = {"head_load": 80, "friction_coefficient": None}
    assert max(imbalances(run(CELL, group=True, pile=pile, **WORKS["pumping"]))) < 1e-3


def test_a_slab_shares_its_load_with_the_pile():
    slab = [{"name": "slab", "x": [0, math.sqrt(BAY / math.pi)], "depth": 0, "EI": 1e6, "EA": 1e7}]
    stage = [DRIVE | {"activate": ["pile", "slab", "fill"]}]
    results = run(CELL, group=True, slab=slab, load=FILL["load"], stage=stage)
    history, settlement = results["pile_history"], results["slabs"]["settlement_m"]
    assert 0.3 < history["head_load_kN"][0] / (40 * BAY) < 0.9 and max(imbalances(results)) < 1e-3
    assert settlement == pytest.approx(history["head_settlement_m"][0], rel=0.01)
    # The soil below the toe carries the whole load, and the pile spares the soil above it.
    strain = 40 * 1.4 * 0.2 / (0.6 * 5000)
    assert 6 * strain < settlement.max() < 0.8 * 16 * strain
    weight = results["reactions"].where(support="bottom")["vertical_kN"][0]
    assert weight == pytest.approx((16 * 16 + 40) * BAY, rel=1e-3)


@pytest.mark.parametrize("pressure", [10, 40])
def test_a_slab_is_compared_with_the_pile_at_its_capacity(pressure):
    slab = [{"name": "slab", "x": [0, math.sqrt(BAY / math.pi)], "depth": 0, "EI": 1e6, "EA": 1e7}]
    keys = {"slab": slab, "load": [{"name": "fill", "pressure": pressure}]}
    compared = compare(
        pile_case(CELL, group=True, stage=[DRIVE | {"activate": ["pile", "slab", "fill"]}], **keys)
    )
    force = compared.comparisons[0]
    head, toe = force.curve[1][[0, -1]]
    contact = (pressure * BAY - head) / (BAY - SECTION)
    capacity = UniformShaft(2 * math.pi * 0.21 * 0.3305, BAY - SECTION, contact, 6.19).positive_friction(10)
    assert force.method == "Zeevaert" and toe == pytest.approx(SECTION * 61.9)
    assert head == pytest.approx(min(pressure * BAY, capacity + toe), rel=1e-3)
    # The mesh cannot slip at the head, so its shaft takes less. Its elastic toe takes more.
    assert 0.6 < np.ptp(force.mesh) / np.ptp(force.formula) < 1


def test_force_and_friction_reach_paraview():
    results = run(CELL, pile={"head_load": 80})
    cells, rows = results.fields[-1].cell_data, results["piles"]
    for name in ("axial_force_kN", "shaft_friction_kPa"):
        assert cells[name][cells["structure"] == 5] == pytest.approx((rows[name][1:] + rows[name][:-1]) / 2)


def test_given_profiles_put_the_neutral_plane_where_statics_does():
    """Uniform friction f and no toe: Q + f z = f (L - z)."""
    pile = {"friction_coefficient": None, "friction_profile": [[0, 20], [10, 20]], "toe_capacity": 0}
    pile |= {"settlement_profile": [[0, 0.5], [10, 0]], "head_load": 100, "shaft_slip": 1e-4, "E": 1e9}
    neutral = (10 - 100 / (20 * math.pi * 0.4)) / 2
    for analysis in (HAND, SPRINGS):
        summary = run(analysis, pile=pile, stage=[]).summary
        assert summary["neutral_depth_m"] == pytest.approx(neutral, abs=0.03)
    assert summary["head_settlement_m"] == pytest.approx(0.5 * (1 - neutral / 10), rel=0.01)


@pytest.mark.parametrize(
    ("analysis", "keys", "message"),
    [
        (SPRINGS, {"pile": {"toe": 20}}, "toe: 20 m is below the last layer"),
        (SPRINGS, {"pile": {"top": 12}}, "not below the pile's head"),
        (SPRINGS, {"pile": {"spacing": [0.5, 3]}}, "almost touch"),
        (SPRINGS, {"pile": {"interface": 0.5}}, "interface"),
        (SPRINGS, {"pile": {"settlement_profile": [[0, 1], [5, 0]]}, "stage": []}, "misses part of the pile"),
        (SPRINGS, {"stage": [DRIVE | {"activate": []}]}, "no stage activates the pile"),
        (SPRINGS, {"stage": [DRIVE | {"excavate": {"depth": 11}}]}, "reaches the pile's toe"),
        (SPRINGS, {"clay": {"E": None}}, r'layer\["clay"\].mv: missing'),
        (HAND, {"pile": {"grid": [3, 3]}}, "spacing: missing"),
        (
            HAND,
            {"pile": {"friction_coefficient": None}, "clay": {"remoulded_friction_angle": None}},
            "remoulded",
        ),
        (CELL, {"pile": {"spacing": [3, 3]}}, "not the area of one bay.*1.693 m"),
        (CELL, {"domain": {"x": [1, 5]}}, "the pile is not inside it"),
        (CELL, {"clay": {"k0": None}}, "k0: missing"),
        ("plane-strain", {"domain": {"x": [0, 5]}}, "has no piles"),
    ],
)
def test_faulty_input_names_its_key(analysis, keys, message):
    with pytest.raises(geofem.CaseError, match=message):
        run(analysis, **keys)


def test_the_three_statements_of_a_pile_compare_alike():
    found = [compare(pile_case(kind, group=True, pile={"head_load": 80}, **FILL)).comparisons for kind in ALL]
    forces = [[item for item in items if item.quantity == "axial force"] for items in found]
    for hand, springs in forces:
        assert (hand.method, springs.method, hand.mesh_name) == ("Zeevaert", "Springs", "Axisymmetric")
        assert hand.formula == pytest.approx(forces[0][0].formula, rel=1e-6)
        assert hand.mesh == pytest.approx(forces[0][0].mesh, rel=1e-3)
        # Near the head all three are at full slip.
        assert springs.formula[:4] == pytest.approx(hand.formula[:4], rel=0.01)
        assert hand.mesh[:4] == pytest.approx(hand.formula[:4], rel=0.05)


def test_a_comparison_follows_both_meshes_through_time():
    stage = [
        {"name": "wait", "duration": "1 day"},
        DRIVE,
        IN_TIME | {"activate": "fill", "output_times": ["0 day"]},
    ]
    found = compare(pile_case(CELL, group=True, load=FILL["load"], stage=stage)).comparisons
    history = next(item for item in found if item.quantity == "settlement of the head")
    assert history.at == pytest.approx([1, 1, 731.5])
    assert history.mesh == pytest.approx(history.formula, rel=0.15, abs=1e-6)


def test_a_comparison_reports_a_counterpart_that_plunges():
    compared = compare(pile_case(CELL, group=True, pile={"head_load": 600}, **FILL))
    reasons = {item.method: item.reason for item in compared.not_applicable}
    assert "plunges" in reasons["Zeevaert"] and "plunges" in reasons["Springs"]


def test_zeevaert_is_left_out_where_the_ground_stays_still():
    compared = compare(pile_case(SPRINGS, pile={"head_load": 50}, stage=[]))
    assert {item.method for item in compared.comparisons} == {"Springs"}
    assert [item.method for item in compared.not_applicable] == ["Zeevaert"]


def test_the_pile_in_subsiding_ground():
    """After 50 years the pile follows the soil at its neutral plane, and its drag nears Zeevaert's limit."""
    case = geofem.load_case(CASES / "pile-in-subsiding-ground.toml")
    results, limit = geofem.run(case), geofem.run(case.replace(analysis=HAND)).summary
    summary, last = results.summary, results["piles"].where(time_day=50 * 365.25)
    assert max(imbalances(results, 150)) < 1e-3
    assert 0.85 * limit["drag_force_kN"] < summary["drag_force_kN"] < limit["drag_force_kN"]
    assert summary["neutral_depth_m"] == pytest.approx(limit["neutral_depth_m"], rel=0.02)
    slip = last["settlement_m"] - last["soil_settlement_m"]
    assert np.interp(0, slip, last["depth_m"]) == pytest.approx(summary["neutral_depth_m"], abs=0.2)


def test_the_unit_cell_case():
    cell, springs = (
        geofem.run(geofem.load_case(CASES / f"{name}.toml"))
        for name in ("pile-unit-cell", "pile-in-subsiding-ground")
    )
    assert max(imbalances(cell, 150)) < 1e-3
    # Its elastic toe does not yield as the springs' does, so the pile settles less and is dragged more.
    for name, low, high in (("max_axial_force_kN", 1.0, 1.15), ("head_settlement_m", 0.85, 1.0)):
        assert low < cell.summary[name] / springs.summary[name] < high
