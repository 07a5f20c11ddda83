import csv

import numpy as np
import pytest
from test_column import CLAY, CREEPING, DRAINED, SAND, SOFT, SUDDEN, assert_exact, column, wait

from geofem import CaseError
from geofem._resources import bundled
from geofem.analyses.comparisons import Measured, compare
from geofem.analyses.comparisons._measured import read_measured

Z_CLAY = CLAY | {"z": {"beta": 0.5}}
DRAINS = {"spacing": 2, "pattern": "triangular", "diameter": 0.1}


def settlements(case):
    return {item.method: item for item in compare(case).comparisons if item.place == "0" and item.unit == "m"}


def gap(item):
    return np.abs(item.mesh - item.formula).max() / np.abs(item.formula).max()


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("Terzaghi", {"layer": [CLAY, SAND, CLAY | {"name": "lower"}], "water": {"table": 1}}),
        ("Zeevaert", {"layer": [Z_CLAY, SAND], "creep": "zeevaert"}),
        ("Hansbo", {"layer": [CLAY | {"cv": "1 m2/year"}], "drains": DRAINS}),
    ],
)
def test_a_hand_method_on_the_same_assumptions_agrees_and_has_no_note(method, keys):
    unload = SUDDEN | {"name": "Off", "activate": [], "deactivate": "load", "reset_displacements": True}
    found = settlements(column(SUDDEN, wait(1), unload, wait(2, name="Swell"), **keys))[method]
    assert gap(found) < 1e-3
    assert not found.note


def test_formulas_on_other_assumptions_say_so():
    found = settlements(column(wait(1, name="Rise", activate="load"), wait(50), layer=[Z_CLAY]))
    assert set(found) == {"Exact (Laplace)", "Terzaghi", "Zeevaert", "Zeevaert, published ramp"}
    for method, item in found.items():
        assert bool(item.note) == (gap(item) > 1e-3) == (method != "Exact (Laplace)")


def test_fill_that_is_placed_and_partly_stripped_is_a_load():
    fill = wait(0.1, name="Fill", fill={"material": "sand", "top": -3})
    strip = wait(0.1, name="Strip", excavate={"depth": -1}, activate="load")
    assert_exact(column(fill, wait(0.3), strip, layer=[CREEPING, SAND]))


def test_soft_clay_is_compared_with_its_final_compression():
    assert gap(settlements(column(SUDDEN, DRAINED, layer=[SOFT]))["Final compression"]) < 1e-3


def section(**keys):
    case = column(SUDDEN, wait(2, [0.1, 0.5]), layer=[CREEPING])
    probes = [{"name": "0", "x": 1, "depth": 0}, {"name": "5", "x": 1, "depth": 5}]
    return case.replace(analysis="plane-strain", domain={"x": [0, 2]}, probe=probes, **keys)


def test_a_full_width_section_is_compared():
    assert_exact(section(), share=0.01)


@pytest.mark.parametrize(
    ("case", "method", "reason"),
    [
        (section(load=[{"name": "load", "pressure": 1, "x": [0, 1]}]), "One-dimensional", "whole width"),
        (column(SUDDEN, wait(1), layer=[SOFT]), "Exact", "changes with its stress"),
        (column(SUDDEN, wait(1), layer=[CLAY, CLAY | {"name": "lower"}]), "Terzaghi", "no drain between"),
        (column(wait(1, activate="load"), drains=DRAINS), "Hansbo", "sudden load"),
        (column(SUDDEN, wait(1), layer=[CREEPING]), "Zeevaert", "Kelvin units"),
    ],
)
def test_a_formula_that_does_not_apply_says_why(case, method, reason):
    compared = compare(case)
    assert any(item.method.startswith(method) and reason in item.reason for item in compared.not_applicable)
    assert not any(item.method.startswith(method) for item in compared.comparisons)


def test_the_mesh_is_read_at_the_time_of_each_reading():
    compared = compare(column(SUDDEN, wait(1)), Measured(np.array([0, 1e5, 1e9]), np.array([0, 0.03, 1])))
    (measured,) = (item for item in compared.comparisons if item.measured)
    assert measured.mesh == pytest.approx([0, np.sqrt(1e5 / 31557600 / np.pi)], abs=1e-4)
    assert "1 of 3" in compared.not_applicable[-1].reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time (day),settlement (mm)\n5,1\n3,2\n", "row 3.*earlier"),
        ("time (day),settlement (mm)\n-5,1\n", "row 2.*negative"),
        ("time (day),settlement\n5,1\n", "unit"),
    ],
)
def test_unusable_readings_are_refused(tmp_path, text, message):
    (tmp_path / "plate.csv").write_text(text)
    with pytest.raises(CaseError, match=message):
        read_measured(tmp_path / "plate.csv", None)


def test_the_command_prints_and_writes_the_comparison(command, tmp_path):
    (tmp_path / "plate.csv").write_text("time (day),settlement (mm)\n200,55\n")
    done = command(
        "compare", bundled("cases") / "creeping-column.toml", "--measured", "plate.csv", "--out", "out"
    )
    assert done.returncode == 0, done.stderr
    assert "Zeevaert: Its Z unit feels the whole load" in done.stdout
    with (tmp_path / "out/comparison.csv").open(encoding="utf-8-sig") as file:
        (row,) = (row for row in csv.DictReader(file) if row["method"] == "Measured")
    assert float(row["mesh"]) == pytest.approx(0.03832, abs=1e-4)
    assert float(row["difference"]) == pytest.approx(float(row["mesh"]) - 0.055)
    assert (tmp_path / "out/plots/1-settlement.png").stat().st_size
