"""Each kind of work in a stage, against statics or one-dimensional theory."""

import numpy as np
import pytest
from pits import CLAY, CRUST, STRUT, WALL, base_reaction, dig, drained, final, site, strutted, undrained

import geofem

MV_CRUST, MV_CLAY = 1.3 * 0.4 / 0.7 / np.array([12e3, 6e3])
PRESSURE = "pore_pressure_kPa"
SAND = {"name": "sand", "thickness": 2, "unit_weight": 18, "k0": 0.5, "E": 3e4}
LENS = [
    CRUST,
    CLAY | {"thickness": 4},
    SAND | {"free_draining": True},
    CLAY | {"name": "deep", "thickness": 4},
]


def test_a_strut_is_jacked_to_its_preload_and_then_shortens_elastically():
    results = geofem.run(strutted())
    force, movement = results["struts"]["force_kN"], results["walls"].where(depth_m=1)["ux_m"][1:]
    assert force[0] == pytest.approx(90)
    assert force[1] > 150
    assert force == pytest.approx(90 - 5e5 / 5 * (movement - movement[0]))


def test_removing_a_strut_undoes_it():
    start = [drained(activate="wall", excavate=dig(2))]
    stages = [*start, drained(activate="strut"), drained(excavate=dig(4)), drained(deactivate="strut")]
    removed = geofem.run(site(stages, wall=[WALL], strut=[STRUT]))["walls"].where(stage="3")
    never = geofem.run(site([*start, drained(excavate=dig(4))], wall=[WALL]))["walls"].where(stage="1")
    assert removed["ux_m"] == pytest.approx(never["ux_m"], abs=1e-8)


@pytest.mark.parametrize("timing", [{"response": "undrained"}, {"duration": "1 day"}], ids=str)
def test_a_strut_that_is_pulled_goes_slack(timing):
    keys = {"wall": [WALL], "force": [{"name": "pull", "wall": "wall", "horizontal": 200}], "water": None}
    start, pull = drained(activate="wall", excavate=dig(2)), {"activate": "pull", **timing}
    slack = geofem.run(site([start, drained(activate="strut"), pull], strut=[STRUT], **keys))
    assert slack["struts"]["force_kN"][-1] == 0
    assert "goes slack" in slack.warnings[0]
    assert final(slack, "street", "ux_m") == pytest.approx(
        final(geofem.run(site([start, pull], **keys)), "street", "ux_m")
    )


def test_an_anchor_holds_the_wall_back_and_presses_it_down():
    anchor = {"name": "anchor", "wall": "wall", "depth": 1, "EA": 1e5, "spacing": 2, "preload": 200}
    anchor |= {"inclination": 30, "free_length": 8, "bond_length": 4}
    stages = [drained(activate="wall", excavate=dig(2)), drained(activate="anchor"), drained(excavate=dig(4))]
    results = geofem.run(site(stages, wall=[WALL], anchor=[anchor], mesh={"size": 0.25, "graded": False}))
    assert results["struts"]["force_kN"][0] == pytest.approx(200)
    assert results["struts"]["force_kN"][1] > 200
    assert base_reaction(results)[1] == pytest.approx(base_reaction(results)[0])
    # Just under the anchor, the wall's forces step by its two components.
    wall = results["walls"].where(stage="1")
    for column, part in (("shear_kN_per_m", np.cos(np.pi / 6)), ("axial_kN_per_m", 0.5)):
        above, below = (wall.where(depth_m=1 + offset)[column][0] for offset in (-0.125, 0.125))
        assert below - above == pytest.approx(100 * part, abs=8)


def test_a_wall_keeps_the_pit_from_draining_the_soil_behind_it():
    probes = [{"name": "behind", "x": 5.5, "depth": 3}, {"name": "floor", "x": 2, "depth": 4}]
    stages = [drained(activate="wall", excavate=dig(4))]
    results = geofem.run(site(stages, wall=[WALL | {"toe": 12}], probe=probes))
    assert final(results, "behind", PRESSURE) == pytest.approx(10)
    assert final(results, "floor", PRESSURE) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("level", "unloading"), [(None, 46), (2, 46), (0, 46)])
def test_a_wide_pit_swells_by_the_effective_weight_dug_whether_dry_or_flooded(level, unloading):
    results = geofem.run(site([drained(excavate={"depth": 4}, water_level=level)]))
    assert final(results, "floor") == pytest.approx(-unloading * 8 * MV_CLAY)
    assert final(results, "below", PRESSURE) == pytest.approx(10 * (7 - (4 if level is None else level)))


def test_a_watertight_slab_is_lifted_by_the_water_under_it():
    slab = {"name": "slab", "x": [0, 20], "depth": 4, "EI": 1e5, "EA": 1e7, "weight": 30}
    stages = [drained(excavate={"depth": 4}), drained(activate="slab", reset_displacements=True)]
    results = geofem.run(site(stages, slab=[slab], boundary={"bottom": "drained"}))
    assert final(results, "floor", PRESSURE) == pytest.approx(20)
    assert final(results, "floor") == pytest.approx((30 - 20 / 2) * 8 * MV_CLAY)


def test_a_fill_loads_the_ground_with_its_weight():
    results = geofem.run(site([drained(fill={"material": "crust", "top": -2})]))
    assert final(results, "street") == pytest.approx(36 * (2 * MV_CRUST + 10 * MV_CLAY))


def test_a_battered_dig_removes_its_wedge():
    results = geofem.run(site([drained(excavate=dig(4, batter=1.5))], water=None, mesh={"refine": 0.4}))
    assert base_reaction(results)[0] == pytest.approx(186 * 20 - 18 * 2 * 9.5 - 15 * 2 * 6.5)


def test_pumping_an_aquifer_consolidates_the_clay_above_and_stopping_undoes_it():
    sand = CRUST | {"name": "sand", "E": 1e9}
    keys = {"layer": [CRUST, CLAY, sand], "pumping": [{"name": "well", "layer": "sand", "drawdown": 4}]}
    stages = [undrained(activate="well"), {"duration": "30 year"}, drained(deactivate="well")]
    settlement = geofem.run(site(stages, **keys))["probes"].where(probe="street")["settlement_m"]
    assert settlement == pytest.approx([0, 40 / 2 * 10 * MV_CLAY, 0], abs=3e-6)


def test_a_changed_material_keeps_its_stress_and_takes_the_new_stiffness():
    treated = {key: value for key, value in CLAY.items() if key != "thickness"} | {
        "name": "treated",
        "E": 6e4,
    }
    load = [{"name": "first", "pressure": 30}, {"name": "second", "pressure": 30}]
    change = drained(change={"layer": "clay", "material": "treated"})
    case = site(
        [drained(activate="first"), change, drained(activate="second")], material=[treated], load=load
    )
    settlement = geofem.run(case)["probes"].where(probe="floor")["settlement_m"]
    assert settlement == pytest.approx(30 * 8 * MV_CLAY * np.array([1, 1, 1.1]))


def test_stiffness_grows_with_depth():
    keys = {"layer": [CRUST, CLAY | {"E_gradient": 1e3}], "load": [{"name": "load", "pressure": 30}]}
    results = geofem.run(site([drained(activate="load")], **keys))
    assert final(results, "floor") == pytest.approx(30 * 6 * MV_CLAY * np.log(16 / 8), rel=1e-5)


def test_sideways_flow_follows_the_horizontal_permeability():
    def pressure(permeability, horizontal):
        layer = CLAY | {"permeability": permeability, "horizontal_permeability": horizontal, "nu": 0}
        case = site(
            [undrained(activate="load"), {"duration": "300 day"}],
            layer=[layer],
            water={"table": 0},
            boundary={"top": "impermeable", "right": "drained"},
            supports={"bottom": "roller"},
            load=[{"name": "load", "pressure": 100, "rigid": True}],
        )
        return final(geofem.run(case), "below", "excess_pore_pressure_kPa")

    isotropic = pressure("1e-8 m/s", "1e-8 m/s")
    assert 10 < isotropic < 60
    assert pressure("1e-9 m/s", "1e-8 m/s") == pytest.approx(isotropic, rel=0.02)


@pytest.mark.parametrize(
    "before",
    [
        [],
        [drained(fill={"material": "crust", "top": -1}), drained(excavate={"depth": 0})],
        [drained(excavate={"depth": 1})],
    ],
    ids=["nothing", "a preload", "stripping"],
)
def test_the_far_side_feeds_a_pumped_aquifer_whatever_was_dug_above(before):
    well = [{"name": "well", "layer": "sand", "x": [0, 2], "drawdown": 4}]
    probes = [{"name": "sand", "x": 11, "depth": 7}]
    results = geofem.run(site([*before, drained(activate="well")], layer=LENS, pumping=well, probe=probes))
    assert final(results, "sand", "excess_pore_pressure_kPa") == pytest.approx(-20)


def test_a_lens_cut_off_by_the_wall_is_no_source_of_water():
    stages = [undrained(activate="wall"), {"excavate": dig(4), "duration": "10 day"}, drained()]
    keys = {"wall": [WALL | {"toe": 10}], "boundary": {"right": "drained"}}
    permeable = [*LENS[:2], SAND | {"permeability": "1e-5 m/s"}, LENS[3]]
    free, explicit = (geofem.run(site(stages, layer=layers, **keys)) for layers in (LENS, permeable))
    pressures = [results["probes"].where(probe="below")[PRESSURE] for results in (free, explicit)]
    assert pressures[0] == pytest.approx(pressures[1], abs=0.5)
    assert pressures[0][-1] < 45  # At rest it is 50.


def test_pumping_does_not_wet_a_dry_floor():
    well = [{"name": "well", "x": [0, 5], "depths": [2, 8], "drawdown": 1}]
    results = geofem.run(
        site([drained(activate=["wall", "well"], excavate=dig(4))], wall=[WALL], pumping=well)
    )
    assert final(results, "floor", PRESSURE) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("table", "work", "pressure"), [(-2, {}, 0), (-2, {"water_level": 3}, 20), (2, {"activate": "load"}, 20)]
)
def test_a_roof_carries_the_water_and_the_load_on_it(table, work, pressure):
    case = site(
        [drained(activate="wall", excavate=dig(3)), drained(activate="roof"), drained(**work)],
        water={"table": table, "unit_weight": 10},
        wall=[WALL],
        slab=[{"name": "roof", "x": [0, 5], "depth": 0, "EI": 1e5, "EA": 1e7}],
        load=[{"name": "load", "x": [0, 5], "pressure": 20}] if "activate" in work else None,
    )
    moment = geofem.run(case)["slabs"].where(stage="2")["moment_kNm_per_m"][0]
    assert moment == pytest.approx(pressure * 10**2 / 8, abs=1e-3)


def test_changing_to_the_same_material_after_a_dig_changes_nothing():
    clay = CLAY | {"E_gradient": 1500}
    keys = {"layer": [CRUST, clay], "load": [{"name": "load", "x": [0, 5], "pressure": 10}]}
    keys["material"] = [{key: value for key, value in clay.items() if key != "thickness"} | {"name": "same"}]
    plain, changed = (
        final(geofem.run(site([drained(excavate=dig(4)), drained(activate="load", **work)], **keys)), "floor")
        for work in ({}, {"change": {"layer": "clay", "material": "same"}})
    )
    assert changed == pytest.approx(plain)


def test_a_later_fill_of_a_layers_soil_changes_no_earlier_result():
    clay = CLAY | {"E": None, "Cc": 0.5, "Cr": 0.05, "void_ratio": 1.5, "friction_angle": 25, "cohesion": 5}
    keys = {"layer": [CRUST, clay | {"permeability": None, "cv": "2 m2/year"}], "domain": {"x": [0, 2]}}
    keys |= {"load": [{"name": "load", "pressure": 30}], "probe": [{"name": "top", "x": 0, "depth": 0}]}
    short, long = (
        geofem.run(site([{"activate": "load", "duration": "100 day"}, *later], **keys))["probes"]
        for later in ([], [drained(fill={"material": "clay", "top": -2})])
    )
    assert long["settlement_m"][0] == pytest.approx(short["settlement_m"][0], rel=1e-3)
