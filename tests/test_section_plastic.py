"""Yield, collapse and the factor of safety in the 2-D solver."""

import re

import numpy as np
import pytest
from pits import CLAY, CREEP, CRUST, STRUT, WALL, assert_same, dig, drained, final, site, strutted, undrained

import geofem

SOFT = CLAY | {"undrained_strength": 20, "k0": 1.0}
FOOTING = {"layer": [SOFT], "water": None, "mesh": {"refine": 0.5}}
COLLAPSE = """format = 1
analysis = "plane-strain"
domain = { x = [0, 20] }
mesh = { refine = 0.4 }
layer = [{ name = "mud", thickness = 10, unit_weight = 15, k0 = 1, E = 6000, undrained_strength = 20 }]
load = [{ name = "light", x = [0, 3], pressure = 50 }, { name = "heavy", x = [0, 3], pressure = 100 }]
stage = [
    { name = "Build", activate = "light", response = "drained" },
    { name = "Overload", activate = "heavy", response = "drained" },
]
"""


def test_collapse_is_an_answer(cli, tmp_path):
    (tmp_path / "footing.toml").write_text(COLLAPSE)
    done = cli("run", "footing.toml", "--no-report")
    assert done.returncode == 3
    results = geofem.read_results("footing-results")
    assert not results.complete
    assert "Overload" in done.stderr and '"mud"' in results.failure
    share = float(re.search(r"([\d.]+) % of the stage", results.failure)[1])
    assert 50 + share == pytest.approx(5.14 * 20, rel=0.03)
    # The last state written is in balance with the share of the load that it names.
    carried = results["reactions"].where(support="bottom")["vertical_kN"]
    assert carried == pytest.approx(3000 + 3 * np.array([50, 50 + share]), abs=1)
    assert results.fields[-1].cell_data["plastic_shear_strain"].max() > 0.01


def test_a_safety_stage_finds_prandtls_factor_and_leaves_the_state_alone():
    stages = [drained(activate="load"), {"response": "safety"}, drained()]
    results = geofem.run(site(stages, load=[{"name": "load", "x": [0, 3], "pressure": 60}], **FOOTING))
    assert results.summary["factor_of_safety"] == pytest.approx(5.14 * 20 / 60, rel=0.03)
    before, mechanism, after = (frame.point_data["displacement_m"] for frame in results.fields)
    assert after == pytest.approx(before, abs=1e-5)
    x, y, _ = results.fields[1].points.T
    assert np.abs(mechanism[(x > 13) | (y < -7)]).max() < 0.1 * np.abs(mechanism).max()


def test_strength_that_grows_with_depth_bears_more():
    stages = [drained(activate="load"), {"response": "safety"}]
    keys = FOOTING | {"layer": [SOFT | {"undrained_strength_gradient": 3}]}
    results = geofem.run(site(stages, load=[{"name": "load", "x": [0, 3], "pressure": 60}], **keys))
    assert 5.14 * 20 < 60 * results.summary["factor_of_safety"] < 5.14 * (20 + 3 * 3)


def test_strong_soil_creeps_and_consolidates_as_elastic_soil_does():
    # In one dimension, where the elements of a plastic run are the same as those of an elastic one.
    stages = [{"excavate": {"depth": 4}, "duration": "10 day"}, {"duration": "1 year"}]
    elastic, strong = (
        geofem.run(site(stages, layer=[CRUST, CLAY | CREEP | strength], solver={"refine": 2}))
        for strength in ({}, {"undrained_strength": 900})
    )
    for column in ("settlement_m", "pore_pressure_kPa"):
        expected, found = (results["probes"].where(probe="below")[column] for results in (elastic, strong))
        assert found == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def test_an_elastic_run_of_a_plastic_case_ignores_strength():
    layers = [CRUST | {"friction_angle": 30}, strutted().to_dict()["layer"][1] | {"undrained_strength": 15}]
    case = strutted(layer=layers, wall=[WALL | {"interface": 0.3}], solver={"plastic": False})
    assert_same(geofem.run(strutted()), geofem.run(case), 1e-9)


def test_a_wall_plunges_when_its_load_passes_the_adhesion_on_both_faces():
    # A wall has no thickness, and so no end bearing.
    wall = WALL | {"x": 10, "toe": 6, "interface": 0.5}
    force = [{"name": "load", "wall": "wall", "vertical": 200}]
    case = site([drained(activate="wall"), drained(activate="load")], wall=[wall], force=force, **FOOTING)
    with pytest.raises(geofem.AnalysisError) as failure:
        geofem.run(case)
    share = float(re.search(r"([\d.]+) %", failure.value.reason)[1])
    assert 2 * share == pytest.approx(2 * 6 * 0.5 * 20, rel=0.01)


def test_a_wall_pushed_from_dry_clay_leaves_a_gap():
    wall, force = WALL | {"x": 10, "toe": 6}, [{"name": "push", "wall": "wall", "horizontal": 60}]
    keys = FOOTING | {"force": force, "probe": [{"name": "behind", "x": 9.99, "depth": 0}]}
    stages = [drained(activate="wall"), drained(activate="push")]
    for interface, gap in ((None, False), (1.0, True)):
        results = geofem.run(site(stages, wall=[wall | {"interface": interface}], **keys))
        head = results["walls"].where(stage="1")["ux_m"][0]
        assert (head - final(results, "behind", "ux_m") > 0.3 * head) == gap


def test_soil_does_not_flow_through_the_joint_of_a_slab_and_a_slipping_wall():
    slab = {"name": "slab", "x": [0, 5], "depth": 4, "EI": 1e6, "EA": 1e7}
    keys = {"layer": [CRUST | {"friction_angle": 30, "cohesion": 3}, SOFT], "slab": [slab]}
    keys |= {"wall": [WALL | {"interface": 0.3}], "probe": [{"name": "corner", "x": 5 - 1e-6, "depth": 4}]}
    stages = [undrained(activate="wall", excavate=dig(2)), undrained(activate="slab", excavate=dig(4))]
    stages.append({"duration": "1 year", "reset_displacements": True})
    results = geofem.run(site(stages, **keys))
    assert final(results, "corner") == pytest.approx(results["slabs"]["settlement_m"][-1], rel=1e-3)


def test_a_state_at_rest_outside_the_yield_surface_names_its_layer():
    with pytest.raises(geofem.CaseError, match=r'(?s)layer\["clay"\].k0.*yield surface'):
        geofem.run(site([drained()], layer=[CRUST, CLAY | {"k0": 0.3, "friction_angle": 20}]))


def test_k0_follows_the_friction_angle_and_the_ocr():
    layer = CLAY | {"k0": None, "friction_angle": 30, "OCR": 4}
    stress = geofem.run(site([drained()], layer=[layer])).fields[0].cell_data["effective_stress_kPa"]
    assert stress[:, 0] / stress[:, 1] == pytest.approx(0.5 * 4**0.5)


def test_a_reloading_index_near_cc_is_flagged():
    layer = CLAY | {"E": None, "Cc": 0.5, "Cr": 0.3, "void_ratio": 2, "friction_angle": 25}
    assert "Cr above Cc / 3" in geofem.run(site([drained()], layer=[CRUST, layer])).warnings[0]


@pytest.mark.parametrize("together", [False, True])
def test_a_small_failure_does_not_hide_in_a_large_load(together):
    loads = [{"name": "wide", "pressure": 100}, {"name": "footing", "x": [0, 0.25], "pressure": 30}]
    layer = SOFT | {"undrained_strength": 10, "nu": 0.49}
    keys = FOOTING | {"layer": [layer], "domain": {"x": [0, 100]}, "probe": None}
    stages = [drained(activate=["wide", "footing"])]
    stages = stages if together else [drained(activate="wide"), drained(activate="footing")]
    results = geofem.run(site([*stages, {"response": "safety"}], load=loads, **keys))
    assert results.summary["factor_of_safety"] == pytest.approx(5.14 * 10 / 30, rel=0.03)
    with pytest.raises(geofem.AnalysisError, match="collapse"):
        geofem.run(site(stages, load=[loads[0], loads[1] | {"pressure": 56}], **keys))


def test_a_strut_is_locked_in_a_safety_stage_that_follows_its_jacking():
    stages = [undrained(activate="wall", excavate=dig(1)), undrained(activate="strut", excavate=dig(4))]
    stages += [{"response": "safety"}, undrained(), {"response": "safety"}]
    keys = {"wall": [WALL | {"toe": 5}], "strut": [STRUT | {"preload": 30}], "layer": [SOFT], "water": None}
    first, second = geofem.run(site(stages, **keys))["safety"]["factor_of_safety"]
    assert first == pytest.approx(second, rel=0.01)
