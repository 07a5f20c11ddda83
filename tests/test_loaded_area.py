"""Loaded-area analyses against hand calculation. Under a very wide area, the ground is a column."""

import numpy as np
import pytest
from scipy.integrate import quad

import geofem
from geofem import CaseError
from geofem.analyses import analyse
from geofem.analyses.comparisons import compare

CLAY = {"name": "clay", "thickness": 10, "unit_weight": 20, "mv": 1e-3, "cv": "100 m2/year"}
SOFT = CLAY | {"mv": None, "Cc": 0.9, "Cr": 0.1, "void_ratio": 2.0, "sublayers": 1}
TWO_CLAYS = [CLAY, CLAY | {"name": "lower"}]
ELASTIC = {"name": "clay", "thickness": 10, "unit_weight": 20, "E_undrained": 3000}
WIDE = {"name": "load", "pressure": 30, "rectangle": {"size": [1e5, 1e5]}}
SQUARE = {"name": "load", "pressure": 30, "rectangle": {"size": [8, 8]}}
DISC = {"name": "load", "pressure": 30, "circle": {"radius": 4}}
PILE = {"name": "pile", "positions": [[0, 0]], "diameter": 0.6, "depths": [0, 30]}
SUDDEN = {"name": "Load", "activate": "load", "response": "undrained"}
METHODS = pytest.mark.parametrize("method", ["layers", "column"])


def case(areas, points=((0, 0, 0),), method="layers", **keys):
    """Submerged clay with an effective stress of 10 kPa a metre, where Tv is the time in years."""
    usual = {
        "layer": [CLAY],
        "water": {"table": 0, "unit_weight": 10},
        "probe": [{"name": str(n), "x": x, "y": y, "depth": z} for n, (x, y, z) in enumerate(points)],
        "half_space": {"consolidation": method},
        "map": {"points": 3},
    }
    return geofem.Case(format=1, analysis="loaded-area", area=areas, **usual | keys)


def run(areas, **keys):
    return analyse(case(areas, **keys))


def wait(years, name="Wait", **keys):
    return {"name": name, "duration": f"{years} year", **keys}


def drained(name, **keys):
    return {"name": name, "response": "drained", **keys}


def settlements(areas, **keys):
    return run(areas, **keys)["probes"]["settlement_m"]


def under_disc(z):
    return 30 * (1 - (z / np.hypot(4, z)) ** 3)


@METHODS
def test_final_settlement_is_the_integral_of_the_stress_below_the_founding_level(method):
    found = settlements([DISC | {"depth": 2}], points=[(0, 0, 0), (0, 0, 2), (0, 0, 5.3)], method=method)
    assert found == pytest.approx([1e-3 * quad(under_disc, top, 8)[0] for top in (0, 0, 3.3)], rel=3e-3)


@METHODS
def test_a_wide_load_consolidates_as_terzaghi_found(method):
    stages = [SUDDEN, wait(0.848, output_times=["0.197 year"])]
    rows = run([WIDE], points=[(0, 0, 0), (0, 0, 10)], stage=stages, method=method)["probes"]
    assert rows.where(probe="0")["settlement_m"] == pytest.approx([0, 0.15, 0.27], abs=5e-4)
    at_base = 30 * 4 / np.pi * np.exp(-(np.pi**2) / 4 * 0.848)
    assert rows.where(probe="1")["excess_pore_pressure_kPa"][[0, -1]] == pytest.approx(
        [30, at_base], abs=0.05
    )


@METHODS
def test_only_the_soil_below_the_water_table_delays_the_settlement(method):
    """The drainage path is the 6 m that are submerged."""
    keys = {"water": {"table": 4}, "stage": [SUDDEN, wait(0.848 * 0.36)], "method": method}
    rows = run([WIDE], points=[(0, 0, 0), (0, 0, 10)], **keys)["probes"]
    assert rows.where(probe="0")["settlement_m"] == pytest.approx([0.12, 0.12 + 0.9 * 0.18], abs=5e-4)
    assert rows["excess_pore_pressure_kPa"][-1] == pytest.approx(30 * 0.1 * np.pi / 2, abs=0.05)


@METHODS
def test_a_load_comes_on_linearly_over_its_stage(method):
    M = np.pi * (np.arange(200) + 0.5)
    degree = [Tv / 0.5 - np.sum(2 / M**4 * -np.expm1(-(M**2) * Tv)) / 0.5 for Tv in (0.2, 0.5)]
    stages = [wait(0.5, activate="load", output_times=["0.2 year"])]
    rows = run([WIDE], points=[(0, 0, 0), (0, 0, 10)], stage=stages, method=method)["probes"]
    assert rows.where(probe="0")["settlement_m"] == pytest.approx(0.3 * np.array(degree), abs=3e-4)
    at_base = 30 / 0.5 * np.sum(2 / M**3 * np.sin(M) * -np.expm1(-(M**2) * 0.5))
    assert rows.where(probe="1")["excess_pore_pressure_kPa"][-1] == pytest.approx(at_base, abs=0.05)


@METHODS
def test_zeevaerts_secondary_settlement_grows_with_the_logarithm_of_time(method):
    layer = CLAY | {"z": {"mt": 4e-4, "xi": 5}, "kelvin": [{"mv": 2e-4, "tau": "20 year"}]}
    creep = {"creep": "zeevaert"} if method == "column" else {}
    rows = run([WIDE], layer=[layer], stage=[SUDDEN, wait(20)], method=method, **creep)["probes"]
    assert rows["secondary_m"][-1] == pytest.approx(
        300 * (4e-4 * np.log10(101) + 2e-4 * (1 - 1 / np.e)), rel=2e-3
    )
    assert rows["primary_m"][-1] == pytest.approx(0.3, rel=2e-3)


def test_clay_recompresses_yields_and_swells_back_along_cr():
    stages = [
        drained("On", activate="load"),
        drained("Off", deactivate="load"),
        drained("Again", activate="load"),
    ]
    loaded = 10 / 3 * (0.1 * np.log10(60 / 50) + 0.9 * np.log10(80 / 60))
    found = settlements([WIDE], layer=[SOFT | {"preconsolidation": 60}], stage=stages)
    assert found == pytest.approx([loaded, loaded - 10 / 3 * 0.1 * np.log10(80 / 50), loaded])


@METHODS
def test_default_sublayers_follow_a_logarithmic_law_up_to_the_surface(method):
    expected = 0.3 * quad(lambda z: np.log10(1 + under_disc(z) / (10 * z)), 0, 10)[0]
    found = settlements([DISC], layer=[SOFT | {"sublayers": None}], method=method)
    assert found == pytest.approx([expected], rel=5e-3)


def test_a_preload_that_is_removed_early_leaves_only_what_it_had_consolidated():
    stages = [
        SUDDEN,
        wait(0.197),
        SUDDEN | {"name": "Off", "activate": [], "deactivate": "load"},
        wait(30, "Rest"),
    ]
    found = settlements([WIDE], layer=[SOFT], stage=stages)
    assert found[1] == pytest.approx(0.5 * 3 * np.log10(80 / 50), rel=2e-3)
    assert found[-1] == pytest.approx(found[1] * (1 - 0.1 / 0.9), rel=2e-3)


def test_immediate_settlement_tends_to_that_of_a_half_space():
    found = settlements([DISC], layer=[ELASTIC | {"thickness": 1e6}], points=[(0, 0, 0), (4, 0, 0)])
    assert found == pytest.approx(np.array([2, 4 / np.pi]) * 30 * 4 * 0.75 / 3000, rel=1e-4)


def test_heave_and_reloading_take_the_unloading_modulus_and_new_load_the_other():
    layer = [ELASTIC | {"thickness": 1e6, "E_unloading": 6000}]
    areas = [DISC | {"name": "dig", "pressure": -20}, DISC]
    found = settlements(areas, layer=layer, stage=[SUDDEN | {"name": "Dig", "activate": "dig"}, SUDDEN])
    assert found == pytest.approx([-6 * 20 / 6000, 6 * 10 / 3000], rel=1e-4)


def test_zeevaerts_factors_govern_heave_and_recompression():
    """Under a dig of 2 m, the slice has 60 kPa at rest; 15 kPa of relief makes rho_e 0.5."""
    layer = [CLAY | {"rebound_compliance": 6e-4, "nu": 0.4, "expansion_exponent": 1.5, "sublayers": 1}]
    layer[0]["z"] = {"mt": 5e-4, "xi": 0.45}
    areas = [WIDE | {"name": "dig", "pressure": -15, "depth": 2}, WIDE | {"pressure": 25, "depth": 2}]
    stages = [SUDDEN | {"name": "Dig", "activate": "dig"}, SUDDEN, wait(20)]
    found = settlements(areas, layer=layer, stage=stages)
    heave = 0.5 * (1.4 * 0.2 / 0.6) * 6e-4 * 15 * 8
    rho_c, mv = 0.5 * (1 + 0.5 * 0.25) / (1 + 0.5), 1.5e-3  # One decade of creep: K_vp is 0.5.
    assert found == pytest.approx([-heave, -heave, -heave + 8 * mv * (rho_c * 15 + 10)], rel=1e-4)


def test_pumping_reduces_the_relief():
    layer = [CLAY | {"mv_unloading": 5e-4}]
    dig = WIDE | {"pressure": None, "gross_pressure": 0, "depth": 2, "drawdown": [[2, 2], [10, 2]]}
    results = run([dig], layer=layer, points=[(0, 0, 6)])
    assert results["areas"]["greatest_heave_m"][0] == pytest.approx(5e-4 * (40 - 20) * 8)
    assert results["probes"]["pore_pressure_kPa"][0] == pytest.approx(40)


@pytest.mark.parametrize(("gross", "net", "word"), [(55, 15, "partial"), (40, 0, "full"), (10, -30, "over")])
def test_the_net_pressure_is_the_gross_less_the_total_stress(gross, net, word):
    row = run([SQUARE | {"pressure": None, "gross_pressure": gross, "depth": 2}])["areas"]
    assert (row["net_pressure_kPa"][0], row["compensation"][0]) == (net, word)


def test_the_same_soil_cannot_be_dug_out_twice():
    pit = SQUARE | {"name": "pit", "pressure": None, "gross_pressure": 0, "depth": 2}
    areas = [pit, pit | {"name": "load", "gross_pressure": 50}]
    dig = SUDDEN | {"name": "Dig", "activate": "pit"}
    with pytest.raises(CaseError, match='overlaps "pit" in stage "Load"'):
        run(areas, stage=[dig, SUDDEN])
    rows = run(areas, stage=[dig, SUDDEN | {"deactivate": "pit"}], points=[(0, 0, 2)])["probes"]
    assert rows["vertical_stress_increase_kPa"] == pytest.approx([-40, 10])
    beside = areas[1] | {"rectangle": {"size": [8, 8], "centre": [8, 0]}}
    assert len(run([pit, beside])["areas"]) == 2


def test_the_sides_of_a_pit_close_in():
    def horizontal(z):
        centre, edge = np.arctan2(4, z), np.arctan2(8, z)
        return (2 * centre - np.sin(2 * centre) + edge - np.sin(2 * edge) / 2) / (2 * np.pi)

    pit = {"name": "pit", "pressure": -30, "depth": 1, "rectangle": {"size": [40, 8]}}
    found = run([pit], layer=[ELASTIC])["areas"]["lateral_contraction_m"][0]
    assert found == pytest.approx(30 * quad(horizontal, 0, 8)[0] / 8 / 3000 * 4, rel=1e-4)


def test_the_influence_matrix_gives_the_settlement_under_each_strip():
    area = SQUARE | {"rectangle": {"size": [6, 18]}, "strips": 3}
    results = run([area], points=[(0, -6, 0), (0, 0, 0), (0, 6, 0)])
    assert results["strips"]["primary_m"] == pytest.approx(results["probes"]["settlement_m"])


@METHODS
def test_the_tables_agree_with_each_other(method):
    layer = [CLAY | {"E_undrained": 3000, "z": {"beta": 0.3}}]
    results = run(
        [SQUARE], layer=layer, points=[(0, 0, 0), (3, 4, 0)], stage=[SUDDEN, wait(0.3)], method=method
    )
    centre, edge = results["probes"].where(stage="Wait")["settlement_m"]
    assert results["sublayers"].where(stage="Wait", probe="1")["compression_m"].sum() == pytest.approx(edge)
    pair = results["differential"].where(stage="Wait")
    assert pair["differential_settlement_m"] == pytest.approx([centre - edge])
    assert pair["angular_distortion"] == pytest.approx([(centre - edge) / 5])
    assert results["map"].where(x_m=0, y_m=0)["settlement_m"] == pytest.approx([centre], rel=2e-3)


def test_a_map_from_a_few_coupled_columns_matches_columns_solved_one_by_one():
    keys = {
        "layer": [SOFT | {"sublayers": None, "OCR": 1.5}],
        "stage": [SUDDEN, wait(0.1)],
        "method": "column",
    }
    places = [(0, 0, 0), (4, 2, 0), (6, 6, 0)]
    results = run([SQUARE], points=places, map={"x": [-8, 8], "y": [-8, 8], "points": 9}, **keys)
    mapped = [results["map"].where(x_m=x, y_m=y)["settlement_m"][0] for x, y, _ in places]
    solved = results["probes"].where(stage="Wait")["settlement_m"]
    assert mapped == pytest.approx(solved, abs=0.01 * solved.max())


def test_a_stage_can_reset_the_movements():
    stages = [SUDDEN, wait(0.197), wait(30, "Service", reset_displacements=True)]
    assert settlements([WIDE], stage=stages)[1:] == pytest.approx([0.15, 0.15], abs=5e-4)


def test_beside_a_load_the_stress_fades_at_the_deeper_of_two_depths():
    depth = run([DISC], points=[(5, 0, 0), (40, 0, 0)])["fading"]["fade_depth_m"]
    around = run([DISC], points=[(5, 0, depth[0]), (5, 0, depth[0] + 1)])["probes"][
        "vertical_stress_increase_kPa"
    ]
    assert around[0] == pytest.approx(3, rel=2e-3)
    assert around[1] < 3
    assert np.ma.is_masked(depth[1])


def test_an_inclinometer_leans_toward_a_dig_and_jumps_with_the_modulus():
    layers = [ELASTIC | {"thickness": 4}, ELASTIC | {"name": "stiff", "E_undrained": 9000}]
    tubes = [
        {"name": name, "x": 0, "y": 4, "depth": 8, "fixed_foot": name == "read"} for name in ("true", "read")
    ]
    table = run([DISC | {"pressure": -30}], layer=layers, inclinometer=tubes)["inclinometers"]
    true, read = (table.where(inclinometer=name) for name in ("true", "read"))
    found = [true.where(depth_m=depth)["uy_m"][0] for depth in (0, 2, 4)]
    assert found == pytest.approx([0, -120 * 0.2113707 / 3000, -120 * 0.1877273 / 9000], rel=1e-5)
    assert np.asarray(read["uy_m"]) == pytest.approx(np.asarray(true["uy_m"] - true["uy_m"][-1]))


def test_piles_push_the_clay_only_once_driven_and_only_along_their_length():
    stages = [wait(1, "Before"), wait(1, "Drive", activate="pile", output_times=["0.5 year"])]
    rows = run([], driving=[PILE], points=[(0, -4, 10), (0, -4, 35)], stage=stages)["probes"]
    assert rows.where(probe="0")["uy_m"] == pytest.approx(np.array([0, 0.5, 1]) * (4 - np.hypot(4, 0.3)))
    assert not rows.where(probe="1")["uy_m"].any()


def test_corrections_are_flagged_outside_their_range_and_never_reverse_the_movement():
    points = [(10, 0, 20), (60, 0, 20), (200, 0, 20), (60, 0, 45)]
    results = run([], driving=[PILE | {"correction": "far-field"}], points=points)
    assert list(results["driving"]["far_field_in_range"]) == ["no", "yes", "no", "no"]
    assert list(results["driving"]["volume_in_range"]) == ["no", "yes", "no", "yes"]
    assert results["driving"]["far_field_factor"] == pytest.approx([1, 0.56, 0, 0])
    assert any("in whole or in part: 0, 2, 3." in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("areas", "keys", "words"),
    [
        ([SQUARE], {"stage": [SUDDEN]}, "No immediate settlement"),
        ([SQUARE | {"pressure": -60}], {}, "water would lift the floor"),
        ([SQUARE], {"layer": [CLAY | {"OCR": 1.1}]}, "passes its preconsolidation"),
        ([SQUARE | {"pressure": 500}], {}, "passes 20%"),
        ([SQUARE], {"layer": [CLAY | {"z": {"beta": 0.5}}]}, "No creep is counted"),
        ([SQUARE], {"layer": [SOFT | {"Ck": 1}], "stage": [SUDDEN, wait(1)]}, "does not read Ck"),
        ([SQUARE], {"layer": TWO_CLAYS, "stage": [SUDDEN, wait(1)]}, 'rough rate in "clay"'),
        ([SQUARE], {"layer": TWO_CLAYS, "stage": [SUDDEN, wait(1)]}, 'Neither face of "lower"'),
        ([SQUARE, DISC | {"name": "idle"}], {"stage": [SUDDEN]}, 'No stage activates "idle"'),
    ],
)
def test_a_result_that_leaves_something_out_says_so(areas, keys, words):
    assert any(words in warning for warning in run(areas, **keys).warnings)


def test_without_a_stiffness_movements_are_blank_and_not_zero():
    rows = run([SQUARE], layer=[CLAY | {"mv": None, "cv": None}])["probes"]
    assert rows["vertical_stress_increase_kPa"][0] == pytest.approx(30)
    assert all(np.ma.is_masked(rows[column][0]) for column in ("settlement_m", "ux_m", "uy_m"))


def test_the_grid_for_paraview_is_right_way_out_and_holds_the_probes_values():
    results = geofem.run(case([SQUARE], map={"points": 5}))
    frame = results.fields[-1]
    corners = frame.points[frame.cells[0][1]]
    assert (np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1]) > 0).all()
    origin = np.linalg.norm(frame.points, axis=1).argmin()
    expected = [0, 0, -results["probes"]["settlement_m"][0]]
    assert frame.point_data["displacement_m"][origin] == pytest.approx(expected, abs=1e-9)


def test_compare_lays_the_layer_formula_beside_the_coupled_column():
    """Under a small area, the load is near the drained face, and consolidates faster than a uniform one."""
    (found,) = compare(case([DISC], stage=[SUDDEN, wait(9, output_times=["0.1 year"])])).comparisons
    assert found.mesh[1] > 1.2 * found.formula[1]
    assert found.mesh[2] == pytest.approx(found.formula[2], rel=3e-3)
