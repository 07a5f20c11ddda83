"""What must hold in any 2-D run: rest, balance, symmetry, and indifference to how the case is written."""

import numpy as np
import pytest
from pits import (
    CLAY,
    CREEP,
    CRUST,
    PROBES,
    STRUT,
    WALL,
    assert_same,
    base_reaction,
    dig,
    drained,
    final,
    site,
    strutted,
    undrained,
)

import geofem

KINDS = ["plane-strain", "axisymmetric"]
SOILS = {
    "elastic": CREEP,
    "Tresca": {"undrained_strength": 40},
    "Soft Soil": {"E": None, "Cc": 1.0, "Cr": 0.1, "void_ratio": 2.0, "friction_angle": 25, **CREEP},
}
WATERS = {
    "dry": None,
    "table": {"table": 1.3},
    "lake": {"table": -2},
    "drawn down": {"profile": [[2, 0], [6, 40], [12, 35]]},
}


@pytest.mark.parametrize("analysis", KINDS)
@pytest.mark.parametrize("soil", SOILS.values(), ids=SOILS)
@pytest.mark.parametrize("water", WATERS.values(), ids=WATERS)
def test_an_empty_stage_moves_nothing(analysis, soil, water):
    stages = [undrained(), {"duration": "10 year", "activate": "wall"}, drained()]
    keys = {"layer": [CRUST, CLAY | soil], "wall": [WALL], "mesh": {"size": 2, "graded": False}}
    for frame in geofem.run(site(stages, analysis=analysis, water=water, **keys)).fields:
        assert np.abs(frame.point_data["displacement_m"]).max() < 1e-9
        assert np.abs(frame.point_data["excess_pore_pressure_kPa"]).max() < 1e-6


@pytest.mark.parametrize("analysis", KINDS)
@pytest.mark.parametrize("water", [None, {"table": 2}], ids=["dry", "wet"])
def test_an_elastic_pit_dug_in_one_lift_or_five_ends_the_same(analysis, water):
    one, five = (
        geofem.run(site([drained(excavate=dig(z)) for z in lifts], analysis=analysis, water=water)).fields[-1]
        for lifts in ([5], [1, 2, 3, 4, 5])
    )
    assert one.point_data["displacement_m"][:, 1].max() > 0.02
    for name, values in one.point_data.items():
        assert five.point_data[name] == pytest.approx(values, abs=1e-7 * max(np.abs(values).max(), 1))


@pytest.mark.parametrize("analysis", KINDS)
@pytest.mark.parametrize(("soil", "tolerance"), [("elastic", 1e-5), ("Tresca", 1e-4)])
def test_the_base_carries_the_remaining_weight_at_every_stage(analysis, soil, tolerance):
    stages = [
        undrained(activate="wall", excavate=dig(2)),
        {"activate": "strut", "duration": "1 day"},
        {"excavate": dig(4), "duration": "10 day", "output_times": ["5 day"]},
        drained(activate="ballast"),
        undrained(water_level=1, deactivate="ballast"),
        {"fill": {"material": "crust", "x": [10, 20], "top": -1}, "duration": "10 day"},
    ]
    case = site(
        stages,
        analysis=analysis,
        layer=[CRUST, CLAY | SOILS[soil]],
        wall=[WALL | {"weight": 4}],
        strut=[STRUT],
        load=[{"name": "ballast", "x": [0, 5], "pressure": 20}],
    )
    ground, pit, bank, wall = (
        (20, 5, 10, 1) if analysis == "plane-strain" else np.pi * np.r_[400, 25, 300, 10]
    )
    in_pit = np.array([-36, -36, -51, -66, -46, -36, -36])
    expected = 186 * ground + 32 * wall + in_pit * pit + 18 * bank * (np.arange(7) == 6)
    assert base_reaction(geofem.run(case)) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(("soil", "tolerance"), [("elastic", 1e-6), ("Tresca", 1e-3)])
def test_a_mirrored_model_gives_mirrored_results(soil, tolerance):
    strong = {"friction_angle": 30, "cohesion": 5} if soil == "Tresca" else {}
    wall = WALL | ({"interface": 0.6} if strong else {})
    keys = {"layer": [CRUST | strong, CLAY | SOILS[soil]], "mesh": {"refine": 0.4}}
    right = strutted(wall=[wall], **keys)
    stages = right.to_dict()["stage"]
    for stage in stages:
        for cut in stage.get("excavate", ()):
            cut["x"] = [-5, 0]
    probes = [probe | {"x": -probe["x"]} for probe in PROBES]
    left = right.replace(domain={"x": [-20, 0]}, wall=[wall | {"x": -5}], stage=stages, probe=probes)
    first, second = geofem.run(right), geofem.run(left)
    signs = {
        "probes": {"settlement_m": 1, "ux_m": -1, "pore_pressure_kPa": 1},
        "walls": {"ux_m": -1, "moment_kNm_per_m": -1, "shear_kN_per_m": -1, "axial_kN_per_m": 1},
        "struts": {"force_kN": 1},
    }
    for table, columns in signs.items():
        for column, sign in columns.items():
            values = first[table][column]
            assert sign * second[table][column] == pytest.approx(values, abs=tolerance * np.abs(values).max())


def test_half_a_pit_behaves_as_the_whole():
    half = strutted()
    stages = half.to_dict()["stage"]
    for stage in stages:
        for cut in stage.get("excavate", ()):
            cut["x"] = [-5, 5]
    stages[0]["activate"].append("other")
    strut = {key: value for key, value in STRUT.items() if key != "fixed_x"} | {"to_wall": "other"}
    walls = [WALL, WALL | {"name": "other", "x": -5}]
    whole = half.replace(domain={"x": [-20, 20]}, wall=walls, strut=[strut], stage=stages)
    assert geofem.run(whole).summary == pytest.approx(geofem.run(half).summary, rel=1e-4)


@pytest.mark.parametrize(("soil", "tolerance"), [("elastic", 2e-4), ("Tresca", 1e-3)])
def test_two_or_two_hundred_output_times_give_the_same_answer(soil, tolerance):
    keys = {"layer": [CRUST, CLAY | CREEP | SOILS[soil]], "mesh": {"size": 2, "graded": False}}
    few, many = (
        geofem.run(strutted({"output_times": [f"{day} day" for day in days]}, **keys))
        for days in ([50], np.arange(1, 201) / 2)
    )
    for day in (61, 111):
        assert_same(few, many, tolerance, day=day)


def test_other_units_give_the_same_answer():
    tonne = 9.80665
    clay = {
        "thickness": "1000 cm",
        "unit_weight": f"{15 / tonne} t/m3",
        "E": f"{600 / tonne} kg/cm2",
        "permeability": "2e-7 cm/s",
        "z": {"beta": 0.4, "tau": "240 h"},
        "kelvin": [{"mv": "0.05 1/MPa", "tau": "4320 min"}],
    }
    other = strutted(
        {"duration": f"{100 / 365.25} year"},
        layer=[CRUST | {"E": "12 MPa"}, CLAY | clay],
        wall=[WALL | {"toe": "8000 mm", "EI": f"{1e5 / tonne} t*m2/m", "EA": "5000 MN/m"}],
        strut=[STRUT | {"preload": f"{90 / tonne} t", "spacing": f"{3 / 0.3048} ft"}],
    )
    assert_same(geofem.run(strutted()), geofem.run(other), 1e-8)


@pytest.mark.parametrize("analysis", KINDS)
def test_the_fast_path_agrees_with_time_stepping(analysis):
    pumping = [{"name": "well", "depths": [10, 12], "x": [0, 5], "drawdown": 3}]
    last = {"activate": "well", "output_times": ["1 day", "20 day"]}
    fast, stepped = (
        geofem.run(strutted(last, analysis=analysis, pumping=pumping, solver=solver))
        for solver in ({}, {"time": "stepping", "refine": 4})
    )
    assert_same(fast, stepped, 3e-4)


def test_pore_pressure_does_not_overshoot_at_the_earliest_times():
    stages = [undrained(activate="load"), {"duration": "1 day", "output_times": ["1 s", "1 min", "1 h"]}]
    keys = {"layer": [CLAY], "water": {"table": 0}, "load": [{"name": "load", "pressure": 100}], "mesh": None}
    for frame in geofem.run(site(stages, **keys)).fields:
        excess = frame.point_data["excess_pore_pressure_kPa"]
        assert excess.min() > -1 and excess.max() == pytest.approx(100, abs=1)


def test_a_probe_in_dug_soil_is_empty():
    probes = [{"name": "gone", "x": 1, "depth": 3}]
    results = geofem.run(site([drained(excavate=dig(2)), drained(excavate=dig(4))], probe=probes))
    assert list(np.ma.getmaskarray(results["probes"]["settlement_m"])) == [False, True]


def test_movements_count_from_a_reset():
    load = [{"name": "first", "pressure": 30}, {"name": "second", "pressure": 10}]
    stages = [drained(activate="first"), drained(activate="second", reset_displacements=True)]
    results = geofem.run(site(stages, load=load))
    settlement = 10 * (2 / 12e3 + 10 / 6e3) * 1.3 * 0.4 / 0.7
    assert final(results, "street") == pytest.approx(settlement)
    assert results.summary["max_settlement_m"] == pytest.approx(settlement)


def test_a_model_that_is_free_to_move_fails_and_keeps_the_earlier_stages():
    stages = [drained(activate="wall"), drained(excavate={"depth": 9})]
    with pytest.raises(geofem.AnalysisError, match="free to move") as failure:
        geofem.run(site(stages, wall=[WALL]))
    assert failure.value.stage == "1"
    assert set(failure.value.results["walls"]["stage"]) == {"0"}


FAULTS = {
    r'strut\["strut"\].wall': {"wall": [WALL], "strut": [STRUT | {"wall": "wal"}]},
    r'strut\["strut"\].depth': {"wall": [WALL], "strut": [STRUT | {"depth": 9}]},
    r'stage\["0"\].excavate.depth': {"stage": [{"name": "0", **drained(excavate=dig(12))}]},
    r'probe\["far"\].x': {"probe": [{"name": "far", "x": 21, "depth": 0}]},
    r'layer\["clay"\].nu': {"layer": [CRUST, CLAY | {"nu": 0.5}]},
    r'layer\["clay"\].permeability': {"layer": [CRUST, CLAY | {"permeability": None}]},
    r'layer\["clay"\].k0': {"layer": [CRUST, CLAY | {"k0": None}]},
    r'wall\["wall"\].toe': {"wall": [WALL | {"toe": 13}]},
}


@pytest.mark.parametrize("key", FAULTS)
def test_faulty_input_is_refused_by_key(key):
    with pytest.raises(geofem.CaseError, match=key):
        site([drained(excavate=dig(2))], **FAULTS[key])
