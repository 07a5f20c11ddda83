"""What the checks read from a case, what they refuse, and the command."""

import csv
from contextlib import suppress

import pytest
from pytest import approx
from second_site import FILE, LAST, MEXICO_CITY, Checked, keys

import geofem
from geofem._resources import bundled
from geofem._results import Recorder
from geofem.analyses import checks
from geofem.report.check_sheet import calculation_sheet

SMALL = """
format = 1
analysis = "plane-strain"
domain = { x = [0, 20] }
mesh = { refine = 0.4 }
solver = { plastic = false }
layer = [{ name = "clay", thickness = 12, unit_weight = 17, E = 2e4, k0 = 0.6, undrained_strength = 40 }]
wall = [{ name = "wall", x = 4, toe = 6, EI = 1e5, EA = 1e7, plastic_moment = 400 }]
strut = [{ name = "prop", wall = "wall", depth = 1, fixed_x = 0, EA = 1e6, spacing = 3 }]
[[stage]]
name = "Dig"
activate = ["wall", "prop"]
excavate = { x = [0, 4], depth = 4 }
response = "drained"
"""


def read(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def test_mexico_city_runs_every_check_and_fails_those_the_source_should_have(command, tmp_path):
    done = command("check", MEXICO_CITY, "--out", "design")
    assert done.returncode == 1 and "3 failed, 0 not run" in done.stdout
    rows = read(tmp_path / "design" / "checks.csv")
    failed = {(row["check"], row["subject"]) for row in rows if row["status"] == "fail"}
    assert failed == {("Uplift", "UG07 sand"), ("Sliding", "along x"), ("Sliding", "along y")}
    assert all(row["method"] for row in rows)
    sheet = (tmp_path / "design" / "checks.html").read_text(encoding="utf-8")
    assert "no certificate of compliance" in sheet and sheet.count("<figure") == 7


def test_simulated_values_stand_beside_the_hand_values_and_stale_ones_are_named(command, tmp_path):
    file = tmp_path / "pit.toml"
    file.write_text(SMALL + "[checks]\nlength = 20")
    simulation = geofem.run(geofem.load_case(file), tmp_path / "pit-results", report=False)
    file.write_text(SMALL + "[checks]\nlength = 30")
    done = command("check", file)
    assert done.returncode == 0 and "another version" not in done.stderr
    assert 'Needs strut["prop"].tube' in done.stdout
    rows = {row["quantity"]: row for row in read(tmp_path / "pit-checks" / "simulated.csv")}
    assert float(rows["Force in prop"]["simulated"]) == approx(simulation["struts"]["force_kN"].max())
    assert float(rows["Force in prop"]["hand"]) == approx(3 * 0.3 * 68 * (0.5 * 10 / 3 + 3 * 1.5) / 3)
    assert float(rows["Heave"]["simulated"]) == approx(simulation.summary["max_heave_m"])
    assert float(rows["Moment in wall"]["simulated"]) == approx(simulation.summary["max_moment_kNm_per_m"])

    file.write_text(SMALL.replace("toe = 6", "toe = 7"))
    simulation.complete, recorder = False, Recorder()
    checks.analyse(geofem.load_case(file), recorder, simulation)
    warnings = " ".join(recorder.results().warnings)
    assert "another version" in warnings and "incomplete" in warnings


def test_run_makes_the_same_sheet(tmp_path):
    case = geofem.load_case(FILE).replace(title="<b>pit</b>")
    sheet = calculation_sheet(case, geofem.run(case)).html()
    assert "Not run" in sheet and "checks.foundation.seismic_load" in sheet and "<b>pit" not in sheet


def test_leaving_out_any_key_gives_a_fault_or_a_sheet():
    def tables(value):
        if isinstance(value, dict):
            yield value
        for item in (
            value.values() if isinstance(value, dict) else value[:2] if isinstance(value, list) else ()
        ):
            yield from tables(item)

    case = keys()
    waves = {"shear_wave_velocity": "90 m/s", "compression_wave_velocity": "1500 m/s"}
    case["layer"] = [layer | waves for layer in case["layer"]]
    case["checks"] |= {key: keys(MEXICO_CITY)["checks"][key] for key in ("foundation", "earthquake", "cell")}
    case["stage"] = case["stage"][:2]
    runs = 0
    for table in list(tables(case)):
        for key in list(table):
            value = table.pop(key)
            with suppress(geofem.CaseError):
                rows = Checked(case).results["checks"]
                runs += 1
                for status, needs, note in zip(rows["status"], rows["needs"], rows["note"], strict=True):
                    assert status != "not run" or needs or note
            table[key] = value
    assert runs > 25


@pytest.mark.parametrize("file", sorted(bundled("cases").glob("*.toml")), ids=lambda file: file.stem)
def test_any_example_is_checked_or_refused(file):
    with suppress(geofem.CaseError):
        recorder = Recorder()
        checks.analyse(geofem.load_case(file), recorder)
        assert len(recorder.results()["checks"]) > 20


def test_a_soil_without_strength_is_not_taken_for_a_sand():
    case = keys()
    del case["layer"][1]["undrained_strength"]
    row = Checked(case).row("Flexure", stage=LAST)
    assert (row["status"], row["needs"]) == ("not run", 'layer["clay"].undrained_strength or friction_angle')


def test_factors_are_inputs():
    case = keys()
    case["checks"]["factors"] = {"basal_failure": 3, "surcharge": 1}
    row = Checked(case).row("Basal failure, Tamez")
    assert (row["status"], row["limit"], row["demand"]) == ("fail", 3, approx(166))


def test_a_toe_above_the_floor_fails():
    case = keys()
    case["wall"][0]["toe"] = 8.5
    found = Checked(case)
    assert (found.row("Embedment")["status"], found.row("Kick-out, Tamez")["status"]) == ("fail", "not run")


def test_a_removed_strut_hands_its_load_to_the_slab_and_the_others():
    case = keys()
    case["slab"] = [{"name": "slab", "x": [0, 6], "depth": 9, "EI": 1e5, "EA": 1e7}]
    case["stage"].append(
        {"name": "Strike", "activate": "slab", "deactivate": "bottom", "response": "undrained"}
    )
    found = Checked(case)
    reactions = [found.step("Wall forces", f"R at {z} m", stage="Strike") for z in (1.5, 4.5, 9)]
    assert sum(reactions) == approx(found.row("Terzaghi-Peck")["demand"])
    assert found.row("Strut buckling", subject="middle", governs="yes")["stage"] == "Strike"


def with_aquifer(**pumping):
    case = keys()
    case["layer"][1]["thickness"] = 13
    case["layer"].append({"name": "gravel", "thickness": 5, "unit_weight": 20, "friction_angle": 38})
    if pumping:
        case["pumping"] = [{"name": "pump", "layer": "gravel"} | pumping]
        case["stage"][-1]["activate"].append("pump")
    return case


@pytest.mark.parametrize(
    ("pumping", "head", "limit"),
    [
        ({}, 13, 1),
        ({"drawdown": 5}, 8, 1.4),
        ({"water_level": 10}, 6, 1.4),
        ({"drawdown_profile": [[0, 6], [12, 2]]}, 9, 1.4),
        ({"drawdown": 5, "x": [0, 3]}, 13, 1),
    ],
)
def test_uplift_takes_the_highest_head_under_the_pit(pumping, head, limit):
    row = Checked(with_aquifer(**pumping)).row("Uplift", stage=LAST)
    assert (row["demand"], row["capacity"], row["limit"]) == approx((9.81 * head, 7 * 17, limit))


def test_ballast_holds_the_floor_only_after_the_stage_that_digs_it():
    case = with_aquifer()
    case["load"].append({"name": "ballast", "x": [0, 6], "pressure": 20})
    case["stage"][-1]["activate"].append("ballast")
    case["stage"].append({"name": "Wait", "duration": "1 day"})
    found = Checked(case)
    assert [found.row("Uplift", stage=name)["status"] for name in (LAST, "Wait")] == ["fail", "pass"]


def test_a_floor_in_wet_sand_is_not_passed():
    case = keys()
    case["water"]["table"] = 1
    assert Checked(case).row("Piping", stage="Dig to 2 m")["status"] == "not run"


def test_a_resultant_outside_the_base_fails_and_a_light_box_is_flagged():
    case = keys(MEXICO_CITY)
    case["checks"]["foundation"] |= {"height": 120, "mean_load": 5e4}
    found = Checked(case)
    assert [found.row(name)["status"] for name in ("Overturning", "Bearing, seismic")] == ["fail", "fail"]
    assert found.row("Flotation and swelling")["status"] == "not run"


def test_centimetres_typed_as_metres_are_refused():
    case = keys()
    case["wall"][0]["concrete"] |= {"cover": 7.5, "vertical": {"area": 5.07, "spacing": 0.3}}
    case["strut"][0]["tube"]["thickness"] = 12
    with pytest.raises(geofem.CaseError) as error:
        geofem.Case(**case)
    assert {fault.key.rpartition(".")[2] for fault in error.value.faults} == {"cover", "area", "thickness"}
