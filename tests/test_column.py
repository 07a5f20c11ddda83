import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geofem
from geofem import AnalysisError, Case, CaseError
from geofem._resources import bundled
from geofem.analyses import analyse
from geofem.analyses.column import solve_column
from geofem.analyses.comparisons import compare
from geofem.analytic import hansbo, terzaghi

CLAY = {"name": "clay", "thickness": 10, "unit_weight": 15, "mv": 1e-3, "cv": "100 m2/year"}
CREEPING = CLAY | {"z": {"beta": 0.5, "tau": "10 day"}, "kelvin": [{"mv": 3e-4, "tau": "1 year"}]}
SOFT = {key: CLAY[key] for key in ("name", "thickness", "unit_weight")} | {
    "Cc": 0.9,
    "Cr": 0.1,
    "void_ratio": 2,
    "preconsolidation": 40,
    "Ck": 1,
    "permeability": "3e-8 m/s",
}
SAND = {"name": "sand", "thickness": 2, "unit_weight": 20, "mv": 1e-5, "free_draining": True}
SUDDEN = {"name": "Load", "activate": "load", "response": "undrained"}
DRAINED = {"name": "End", "response": "drained"}
EXCESS = "excess_pore_pressure_kPa"


def wait(years, outputs=(), name="Wait", **keys):
    return {"name": name, "duration": f"{years} year", "output_times": [f"{t} year" for t in outputs], **keys}


def column(*stages, layer=(CLAY,), probes=(0, 5), **keys):
    usual = {"water": {"table": 0}, "load": [{"name": "load", "pressure": 50}]}
    probe = [{"name": f"{depth}", "depth": depth} for depth in probes]
    return Case(format=1, analysis="column", layer=layer, stage=stages, probe=probe, **usual | keys)


def read(case, probe=0, quantity="settlement_m"):
    return analyse(case)["probes"].where(probe=f"{probe}")[quantity]


@pytest.mark.parametrize("soil", [CREEPING, SOFT])
def test_an_empty_stage_moves_nothing_under_a_drawn_down_profile(soil):
    water = {"profile": [[1, 0], [4, 25], [10, 30]]}
    results = analyse(column(wait(50), DRAINED, layer=[soil], water=water))
    assert not results["profiles"]["settlement_m"].any()
    assert not results["profiles"][EXCESS].any()
    assert results["probes"].where(probe="5")["pore_pressure_kPa"] == pytest.approx(25 + 5 / 6)


@pytest.mark.parametrize("soil", [CREEPING, SOFT])
def test_two_or_two_hundred_outputs_give_the_same_answer(soil):
    few, many = (
        read(column(SUDDEN, wait(2, times), layer=[soil])) for times in ([1], np.arange(1, 200) / 100)
    )
    assert many[[100, 200]] == pytest.approx(few[1:], rel=1e-12)


@pytest.mark.parametrize(
    ("soil", "time"), [(CREEPING, "automatic"), (CREEPING, "stepping"), (SOFT, "automatic")]
)
def test_pore_pressure_stays_within_its_bounds_at_the_earliest_times(soil, time):
    case = column(SUDDEN, wait(1, np.geomspace(1e-13, 0.1, 25)), layer=[soil], solver={"time": time})
    pressures = np.array([snapshot.state.pressure for snapshot in solve_column(case)])
    assert pressures.min() > -0.5
    assert pressures.max() < 50.5


def _order(errors):
    return np.log2(np.abs(errors[:-1] / errors[1:]))


@pytest.mark.parametrize("graded", [True, False])
def test_second_order_in_space(graded):
    meshes = [{"graded": graded, "refine": refine, "size": 1} for refine in (1, 2, 4)]
    errors = np.array([read(column(SUDDEN, wait(0.1), mesh=mesh))[-1] for mesh in meshes])
    assert _order(errors - 0.5 * terzaghi.degree(0.1)) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(("scheme", "order"), [("stepping", 2), ("backward-euler", 1)])
def test_order_in_time(scheme, order):
    def settlement(time, **steps):
        return read(column(SUDDEN, wait(0.2), wait(0.5, name="On", **steps), layer=[CREEPING], solver=time))[
            -1
        ]

    values = np.array([settlement({"time": scheme}, steps=steps) for steps in (16, 32, 64, 128)])
    assert _order(np.diff(values)) == pytest.approx(order, abs=0.1)


def test_stepping_agrees_with_the_solution_without_steps():
    stages = wait(0.3, [0.1], "Rise", activate="load"), wait(20, [0.01, 0.3, 3])
    direct, stepped = (
        read(column(*stages, layer=[CREEPING], solver={"time": time})) for time in ("automatic", "stepping")
    )
    assert stepped == pytest.approx(direct, abs=3e-4 * direct[-1])


def test_memory_does_not_grow_with_the_steps():
    def peak(steps):
        case = column(SUDDEN, wait(5, steps=steps), layer=[CREEPING])
        tracemalloc.start()
        list(solve_column(case))
        held = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return held

    assert peak(200) < 1.2 * peak(10)


@st.composite
def linear_columns(draw):
    def power(low, high):
        return 10 ** draw(st.floats(low, high))

    layers = []
    for index in range(draw(st.integers(1, 5))):
        layer = {"name": f"{index}", "thickness": power(-1, 1.3), "unit_weight": 18, "mv": power(-5, -2.5)}
        layer |= {"permeability": f"{power(-11, -1)} m/s", "free_draining": draw(st.integers(0, 4)) == 0}
        if draw(st.booleans()):
            layer["z"] = {"beta": power(-1, 0), "tau": f"{power(-3, 3)} day"}
        layers.append(layer)
    first = draw(st.sampled_from([SUDDEN, wait(power(-3, 0), name="Rise", activate="load")]))
    return column(
        first,
        wait(1e4, np.geomspace(1e-6, 1e3, 10)),
        layer=layers,
        probes=[0],
        creep=draw(st.sampled_from(["coupled", "zeevaert"])),
        water={"table": draw(st.sampled_from([-1, 0, 0.07]))},
        boundary={"bottom": draw(st.sampled_from(["drained", "impermeable"]))},
    )


def assert_exact(case, share=1e-3):
    exact = [item for item in compare(case).comparisons if item.method.startswith("Exact")]
    assert exact
    for quantity in {item.quantity for item in exact}:
        items = [item for item in exact if item.quantity == quantity]
        largest = max(np.abs(item.formula).max() for item in items)
        assert max(np.abs(item.mesh - item.formula).max() for item in items) <= share * largest


@given(linear_columns())
def test_any_linear_column_is_within_a_thousandth_of_the_exact_solution(case):
    assert_exact(case)


def test_gravel_between_tight_clays_loses_no_water_to_rounding():
    tight = {"thickness": 5, "unit_weight": 18, "mv": 1e-3, "permeability": "1e-12 m/s"}
    gravel = {"name": "gravel", "thickness": 0.2, "unit_weight": 20, "mv": 1e-6, "permeability": "1 m/s"}
    layers = [tight | {"name": "upper"}, gravel, tight | {"name": "lower"}]
    assert_exact(column(SUDDEN, wait(1e5, [1e2, 1e3, 1e4]), layer=layers, solver={"time": "stepping"}))


@pytest.mark.parametrize("water_level", [None, 1.5])
@pytest.mark.parametrize("timing", [{"response": "undrained"}, {"duration": "20 day"}])
@pytest.mark.parametrize("floor", [1, 4])
@pytest.mark.parametrize("creep", ["coupled", "zeevaert"])
def test_dry_and_flooded_pits_follow_the_exact_solution(water_level, timing, floor, creep):
    dig = {"name": "Dig", "excavate": {"depth": floor}, "water_level": water_level, **timing}
    layers = [SAND, CREEPING, SAND | {"name": "aquifer"}]
    assert_exact(column(dig, wait(5, [0.01, 0.1, 1]), layer=layers, probes=[floor, 8], creep=creep))


def test_a_pit_dug_in_one_lift_or_five_ends_the_same():
    def lifts(*floors):
        digs = [wait(0.05, name=f"{floor}", excavate={"depth": floor}) for floor in floors]
        return analyse(column(*digs, DRAINED, probes=[0, 5], boundary={"bottom": "drained"}))["probes"]

    # The floor drains at zero and the base keeps its head, so the excess is linear between them.
    heave = 1e-3 * 5 * (75 - 49.05 / 2)
    for probes in (lifts(5), lifts(1, 2, 3, 4, 5)):
        assert probes.where(probe="5")["settlement_m"][-1] == pytest.approx(-heave)
        assert probes.where(probe="0")["settlement_m"].mask.all()


def test_a_fill_consolidates_under_its_own_weight_and_counts_from_its_placing():
    mud = {"name": "mud", "unit_weight": 14, "mv": 2e-3, "cv": "4 m2/year"}
    fill = {"name": "Fill", "fill": {"material": "mud", "top": -2}, "response": "undrained"}
    case = column(
        SUDDEN | {"response": "drained"},
        fill,
        DRAINED,
        material=[mud],
        probes=[-2, -1, 0],
        water={"table": -3},
    )
    buoyant = 14 - 9.81
    assert read(case, -1, EXCESS).tolist() == [None, pytest.approx(buoyant), pytest.approx(0, abs=1e-9)]
    assert read(case, 0).tolist() == pytest.approx([0.5, 0.5, 0.5 + 0.02 * buoyant])
    assert read(case, -2)[-1] == pytest.approx(0.02 * buoyant + 2e-3 * buoyant * 2)


def test_backfill_of_the_same_weight_restores_the_ground():
    dig = wait(1, name="Dig", excavate={"depth": 3})
    back = wait(1, name="Back", fill={"material": "clay", "top": 0})
    results = analyse(column(dig, back, DRAINED, probes=[1, 3, 5]))["probes"].where(stage="End")
    assert results["settlement_m"][1:].tolist() == pytest.approx([0, 0], abs=1e-9)
    assert results["vertical_effective_stress_kPa"].tolist() == pytest.approx([5.19, 15.57, 25.95])


def test_pumping_holds_the_lowest_head_never_below_zero_pressure_and_recovers():
    wells = [
        {"name": "a", "layer": "sand", "drawdown": 3},
        {"name": "b", "depths": [10, 12], "water_level": 11},
    ]
    switches = [("A", "activate", "a"), ("B", "activate", "b"), ("Off", "deactivate", ["a", "b"])]
    stages = [DRAINED | {"name": name, key: pump} for name, key, pump in switches]
    case = column(*stages, layer=[CLAY, SAND], pumping=wells, probes=[5, 10.5, 11.5])
    assert read(case, 5, EXCESS) == pytest.approx([-14.715, -49.05, 0], abs=0.01)
    assert read(case, 10.5, "pore_pressure_kPa") == pytest.approx(9.81 * np.array([7.5, 0, 10.5]), abs=1e-6)
    assert read(case, 11.5, "pore_pressure_kPa")[1] == pytest.approx(4.905)


def test_pumping_in_clay_waits_for_flow_and_then_acts_at_once():
    wells = [{"name": "wells", "depths": [8, 10], "drawdown": 2}]
    case = column(SUDDEN | {"activate": "wells"}, wait(1, [0.016]), pumping=wells)
    upper = 8 * 0.5 * terzaghi.degree(np.array([0.016, 1]) * 100 / 16)
    assert read(case) == pytest.approx([0, *(19.62e-3 * (2 + upper))], abs=1e-4)


def test_a_changed_material_keeps_its_stress_and_adds_its_weight():
    grout = {"name": "grout", "unit_weight": 17, "mv": 1e-5, "cv": "1 m2/year"}
    change = DRAINED | {"name": "Grout", "change": {"layer": "clay", "material": "grout"}}
    case = column(
        SUDDEN | {"response": "drained"}, change, DRAINED | {"deactivate": "load"}, material=[grout]
    )
    assert read(case) == pytest.approx([0.5, 0.501, 0.496])


def test_resets_restart_the_movement_and_stop_old_creep():
    dry = {"layer": [CLAY | {"kelvin": [{"mv": 1e-3, "tau": "1 year"}]}], "water": None}
    later = wait(1, name="Later", reset_displacements=True)
    assert read(column(SUDDEN, wait(1), later, **dry))[-1] == pytest.approx(0.5 * (np.exp(-1) - np.exp(-2)))
    assert read(column(SUDDEN, wait(1), later | {"reset_creep": True}, **dry))[-1] == pytest.approx(
        0, abs=1e-9
    )


def test_stiffness_that_grows_with_depth_and_a_buried_load():
    layer = {"name": "clay", "thickness": 10, "unit_weight": 15, "E": 10, "nu": 0, "E_gradient": 500}
    loads = [{"name": "load", "pressure": 1}, {"name": "deep", "pressure": 2, "depth": 4}]
    case = column(SUDDEN | {"activate": ["load", "deep"]}, layer=[layer], water=None, load=loads)
    assert read(case) == pytest.approx((np.log(501) + 2 * np.log(5010 / 2010)) / 500)


def test_soft_clay_remembers_its_greatest_stress():
    crust = {"name": "crust", "thickness": 2, "unit_weight": 10, "mv": 1e-14}
    stages = SUDDEN, wait(500), wait(0.01, name="Off", deactivate="load"), DRAINED
    case = column(*stages, layer=[crust, SOFT | {"unit_weight": 9.81}], water={"table": 2})
    loaded = 10 / 3 * (0.1 * np.log10(2) + 0.9 * np.log10(70 / 40))
    assert read(case)[[1, 3]] == pytest.approx([loaded, loaded - 10 / 3 * 0.1 * np.log10(70 / 20)], rel=5e-4)


def test_the_two_degrees_of_consolidation_differ_where_stiffness_does():
    layers = [CLAY | {"name": "quick", "cv": "1e9 m2/year", "mv": 3e-3}, CLAY | {"cv": "1e-9 m2/year"}]
    degrees = analyse(column(SUDDEN, wait(1), layer=layers))["consolidation"]
    assert degrees["degree_by_settlement"] == pytest.approx([0, 0.75], abs=1e-3)
    assert degrees["degree_by_pressure"] == pytest.approx([0, 0.5], abs=1e-3)


def test_drains_work_from_their_stage_and_down_to_their_tips():
    drains = {"spacing": 2, "pattern": "square", "diameter": 0.1, "depth": 6, "from_stage": "Drain"}
    tight = CLAY | {"cv": "1e-9 m2/year", "horizontal_permeability": "1e-9 m/s"}
    case = column(SUDDEN, wait(1), wait(0.5, name="Drain"), layer=[tight], drains=drains)
    cell = 4 / np.sqrt(np.pi)
    degree = hansbo.degree(1e-9 / 9.81e-3 * 0.5 * 31557600 / cell**2, hansbo.resistance(cell / 0.1))
    assert read(case) == pytest.approx([0, 0, 0.3 * degree], abs=1e-4)


def test_another_analysis_can_add_stress_that_varies_with_depth_and_stage():
    case = column(SUDDEN, DRAINED, DRAINED | {"name": "More"})
    states = solve_column(case, lambda stage, depth: stage * (10 - depth), wide_actions=False)
    assert [state.at(0).settlement for state in states] == pytest.approx([0, 0.05, 0.1])


def test_the_same_case_in_other_units_gives_the_same_answer():
    other = CLAY | {
        "thickness": "1000 cm",
        "mv": "1 1/MPa",
        "cv": "1e6 cm2/year",
        "unit_weight": "15000 N/m3",
    }
    stages = SUDDEN, {"name": "Wait", "duration": "876.6 hour"}
    assert read(column(*stages, layer=[other])) == pytest.approx(read(column(SUDDEN, wait(0.1))), rel=1e-9)


def test_uplift_warns_in_linear_soil_and_fails_in_soft_clay():
    dig = {"name": "Dig", "excavate": {"depth": 8}, "response": "undrained"}
    assert "lift" in analyse(column(dig, layer=[CLAY, SAND])).warnings[0]
    with pytest.raises(AnalysisError, match="falls below zero") as error:
        analyse(column(dig, wait(100), layer=[SOFT, SAND]))
    assert error.value.stage == "Wait"
    assert len(error.value.results["probes"]) == 2


def test_uplift_between_two_outputs_is_not_missed():
    dig = {"name": "Dig", "excavate": {"depth": 8}, "response": "undrained"}
    ballast = [{"name": "load", "pressure": 200}]
    with pytest.raises(AnalysisError, match="falls below zero"):
        analyse(column(dig, wait(100, activate="load"), layer=[SOFT, SAND], load=ballast))


def test_a_sealed_column_keeps_its_water():
    sealed = {"boundary": {"top": "impermeable"}}
    assert read(column(SUDDEN, wait(100), **sealed), 5, EXCESS) == pytest.approx(50)
    with pytest.raises(AnalysisError, match="no water can leave"):
        analyse(column(SUDDEN, DRAINED, **sealed))


@pytest.mark.parametrize(
    ("stage", "keys", "faults"),
    [
        (SUDDEN | {"excavate": {"depth": 10}}, {"probes": [11]}, ["excavate.depth", 'probe["11"].depth']),
        (
            SUDDEN | {"excavate": {"depth": 1, "x": [0, 1]}},
            {"domain": {"x": [0, 1]}},
            ["domain", "excavate.x"],
        ),
        (SUDDEN | {"fill": {"material": "clay", "top": 2}}, {}, ["fill.top"]),
        (SUDDEN | {"fill": {"material": "clay", "top": -2}}, {"layer": [SOFT]}, ["Cc"]),
        (DRAINED, {"layer": [CLAY | {"mv": None, "cv": None}]}, ["mv", "permeability"]),
        (SUDDEN, {"water": {"table": 0, "bulk_modulus": 2e6}}, ["porosity"]),
        (SUDDEN, {"load": [{"name": "load", "pressure": 1, "depth": -1}]}, ['load["load"].depth']),
        (SUDDEN, {"drains": {"spacing": 1, "pattern": "square", "diameter": 66}}, ["drains.spacing"]),
        (SUDDEN, {"mesh": {"size": 1e-9}}, ["mesh.size"]),
    ],
)
def test_faults_are_named_together(stage, keys, faults):
    with pytest.raises(CaseError) as error:
        column(stage, **keys)
    found = [fault.key for fault in error.value.faults]
    assert len(found) == len(faults)
    assert all(any(key.endswith(end) for key in found) for end in faults)


def test_results_have_tables_fields_and_charts():
    results = geofem.run(
        column(SUDDEN, wait(1, [0.1]), wait(1, name="Dig", excavate={"depth": 4}, deactivate="load"))
    )
    assert len(results["struts"]) == len(results["walls"]) == 0
    assert [frame.points[:, 1].max() for frame in results.fields] == [0, 0, 0, -4]
    assert results.summary["max_settlement_m"] == pytest.approx(0.5 * terzaghi.degree(1), rel=1e-3)
    assert -results.fields[2].point_data["displacement_m"][0, 1] == pytest.approx(
        results.summary["max_settlement_m"]
    )
    assert len(results.charts) == 4


@pytest.mark.parametrize("name", ["creeping-column", "regional-subsidence"])
def test_linear_example_cases_follow_the_exact_solution(name):
    assert_exact(geofem.load_case(bundled("cases") / f"{name}.toml"))


def test_the_preload_example_nears_the_hand_value_of_its_primary_settlement():
    results = analyse(geofem.load_case(bundled("cases") / "preload-with-drains.toml"))
    stress = 17 + 5.19 * (np.arange(1100) + 0.5) / 100
    clay = 11 / 3.2 * np.mean(0.1 * np.log10(1.3) + 0.9 * np.log10((stress + 76) / (1.3 * stress)))
    final = clay + 76 * 3 * 0.743 / 20e3
    row = results["consolidation"].where(stage="Wait")
    assert 0.95 < row["degree_by_settlement"][-1] < 1
    primary = results["probes"].where(stage="Wait", probe="original ground")["settlement_m"][-1]
    primary -= row["creep_settlement_m"][-1] + 76 * 0.743 / 8e3
    assert primary == pytest.approx(row["degree_by_settlement"][-1] * final, rel=1e-3)
    assert not results.warnings
