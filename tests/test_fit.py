import csv
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geofem
from geofem import CaseError
from geofem.case.files import InputFile
from geofem.lab import constructions
from geofem.lab.blocks import FieldLayer
from geofem.lab.cautions import cautions
from geofem.lab.curves import Parameters
from geofem.lab.findings import compression_findings, time_findings
from geofem.lab.least_squares import fit_increment
from geofem.lab.readings import Increment, Specimen, read_increments

CASES = Path(__file__).parents[1] / "cases"
TIMES = 60 * np.array([0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
TRUE = Parameters("zeevaert", mv=6e-4, mt=3e-4, cv=2e-7, xi=0.5, immediate=4e-5)
SPECIMEN = Specimen(height=0.02, stress_increment=50.0)


def made(true=TRUE, time=TIMES, noise=1e-6, seed=0):
    settlement = true.settlement(time, 50.0, 0.02, 0.01) + np.random.default_rng(seed).normal(
        0, noise, len(time)
    )
    return Increment("1", time, settlement, 0.02, 50.0)


def table(rows, header="time (s),settlement (m)"):
    return InputFile("test.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode())


def rows_of(step):
    return [[time, settlement] for time, settlement in zip(step.time, step.settlement, strict=True)]


def test_intervals_hold_the_true_values_about_as_often_as_they_claim():
    fits = [fit_increment(made(noise=4e-6, seed=seed), "zeevaert") for seed in range(12)]
    held = [low <= getattr(TRUE, name) <= high for fit in fits for name, (low, high) in fit.intervals.items()]
    assert np.mean(held) >= 0.85
    errors = np.log([fit.parameters.cv / TRUE.cv for fit in fits])
    half_widths = [np.log(fit.intervals["cv"].high / fit.intervals["cv"].low) / 2 for fit in fits]
    assert 1.3 < np.mean(half_widths) / np.sqrt(np.mean(errors**2)) < 3.5  # Student's t is 2.26.


def test_a_loggers_readings_are_fitted_without_bias():
    fit = fit_increment(made(time=np.arange(2.0, 86400, 2), noise=2e-6), "zeevaert")
    found = fit.parameters
    assert [found.mv, found.mt, found.cv] == pytest.approx([TRUE.mv, TRUE.mt, TRUE.cv], rel=0.01)
    assert not list(cautions(fit))


def test_zeevaerts_construction_finds_both_types_of_curve():
    time = np.geomspace(3, 3e6, 30)
    for true in (
        Parameters("zeevaert", 6e-4, 1e-4, 2e-7, 5.0),
        Parameters("zeevaert", 6e-4, 2e-4, 2e-7, 0.1),
    ):
        step = made(true, time, noise=0)
        B, E, F = (constructions.Point(t, true.settlement(t, 50, 0.02, 0.01)) for t in (1000, 3e5, 3e6))
        if true.xi == 5:  # A tail a little flatter than the line from B is what marks type I.
            E = E._replace(settlement=E.settlement + 5e-6)
        found = constructions.zeevaert(step, constructions.Picks(0.0, B, E, F))
        assert [found.mv, found.mt, found.cv] == pytest.approx([true.mv, true.mt, true.cv], rel=0.04)
        assert found.xi == pytest.approx(true.xi, rel=0.1)


@pytest.mark.parametrize(
    ("step", "warning"),
    [
        (made(time=TIMES[:9]), "too short to determine creep"),
        (made(Parameters("zeevaert", 6e-4, 0.0, 2e-7, 1.0)), "no creep"),
        (made(Parameters("zeevaert", 6e-4, 3e-4, 1e-4, 0.5), noise=3e-6), "mv"),
    ],
)
def test_what_the_readings_cannot_determine_is_said(step, warning):
    assert warning in " ".join(cautions(fit_increment(step, "zeevaert")))


def test_a_mistyped_reading_is_named():
    rows = rows_of(made())
    rows[8][1] *= 1.4
    warnings = time_findings(table(rows), SPECIMEN, "zeevaert", FieldLayer()).results.warnings
    assert any("row 10 is off the fitted curve" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[:5], "row 6: too few readings"),
        (lambda rows: [[0, 0]], "row 2: too few readings"),
        (
            lambda rows: [*rows[:3], rows[4], rows[3], *rows[5:]],
            'row 6, column "time": the times are out of order',
        ),
        (lambda rows: rows + rows, 'row 16, column "time".*Name each increment'),
        (
            lambda rows: [[time, 0.001] for time, _ in rows],
            'row 15, column "settlement": there is no settlement',
        ),
        (lambda rows: [[time, -value] for time, value in rows], 'no settlement.*"dial"'),
        (lambda rows: [[time, 1000 * value] for time, value in rows], "row 2.*exceeds the specimen's height"),
        (lambda rows: [[-1, 0], *rows], "row 2.*negative"),
    ],
)
def test_unusable_readings_are_refused_with_row_and_cause(change, message):
    with pytest.raises(CaseError, match=f"test.csv: .*{message}"):
        read_increments(table(change(rows_of(made()))), SPECIMEN)


@pytest.mark.parametrize(
    ("specimen", "message"),
    [
        (Specimen(20.0, 50.0), "cannot be 20 m high"),
        (Specimen(None, 50.0), "--height"),
        (Specimen(0.02), "--stress"),
    ],
)
def test_the_specimen_must_be_described(specimen, message):
    with pytest.raises(CaseError, match=message):
        read_increments(table(rows_of(made())), specimen)


def test_a_falling_dial_through_several_stresses_gives_each_its_height_and_load():
    step, rows, dial = made(), [], 0.015
    for stress, sign in ((50, 1), (150, 1), (50, -0.1)):
        rows += [[stress, 0, dial], *(["", time, dial - sign * value] for time, value in rows_of(step))]
        dial = rows[-1][2]
    file = table(rows, "Presión (kPa),Tiempo (s),Lectura (m)")
    (first, second), unloading = read_increments(file, Specimen(0.02, start_stress=0.0))
    assert unloading == ["3"]
    assert (first.stress_increment, second.stress_increment, second.mean_stress) == (50, 100, 100)
    assert second.height == pytest.approx(0.02 - step.settlement[-1])
    assert second.settlement == pytest.approx(step.settlement)
    with pytest.raises(CaseError, match="--start-stress"):
        read_increments(file, Specimen(0.02))


@pytest.mark.parametrize("model", ["coupled", "zeevaert"])
def test_the_pasted_block_makes_the_column_solver_repeat_the_test(model):
    true = Parameters(model, 6e-4, 3e-4, 2e-7, 0.5)
    step = made(true, noise=0)
    layer = FieldLayer('Arcilla "gris"', thickness=0.02)
    (block,) = time_findings(table(rows_of(step)), SPECIMEN, model, layer).blocks
    case = geofem.Case(
        format=1,
        analysis="column",
        creep=model,
        water={"table": 0},
        boundary={"bottom": "drained"},
        layer=tomllib.loads(block.replace("# unit_weight = ?", "unit_weight = 13"))["layer"],
        load=[{"name": "step", "pressure": 50}],
        stage=[
            {"name": "load", "response": "undrained", "activate": "step"},
            {"name": "wait", "duration": "1 day", "output_times": [f"{time} s" for time in TIMES]},
        ],
        probe=[{"name": "top", "depth": 0}],
    )
    solved = geofem.run(case)["probes"].where(stage="wait")["settlement_m"]
    assert solved == pytest.approx(step.settlement, abs=0.002 * step.settlement[-1])


def test_the_command_fits_the_sample_readings(command, tmp_path):
    readings = CASES / "oedometer-readings.csv"
    done = command("fit", readings, "--model", "zeevaert", "--field-stress", "0.95 kg/cm2", "--no-report")
    assert done.returncode == 0, done.stderr
    (layer,) = tomllib.loads((tmp_path / "oedometer-readings-fit/layer.toml").read_text())["layer"]
    assert float(layer["mv"].split()[0]) == pytest.approx(187.849e-6 / (49.033 * 0.019136), rel=1e-3)
    assert "Taylor" in done.stdout and 'creep = "zeevaert"' in done.stdout
    assert "Carrying tau to the field" in done.stderr and "do not determine xi" in done.stderr


def test_the_command_fits_and_plots_the_sample_curve(command, tmp_path):
    assert command("fit", CASES / "oedometer-curve.csv", "--out", "out").returncode == 0
    with (tmp_path / "out/parameters.csv").open(encoding="utf-8-sig") as file:
        found = {row["method"]: float(row["value"]) for row in csv.DictReader(file)}
    assert found["steepest chord"] == pytest.approx((4.44 - 3.38) / np.log10(3.2 / 2.0))
    assert found["unloading"] == pytest.approx((3.73 - 3.38) / np.log10(3.2 / 0.2))
    assert (tmp_path / "out/plots/compression-curve.png").stat().st_size > 10_000
    assert "[[layer]]" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_straight_curve_gives_no_preconsolidation():
    rows = [[stress, 3 - 0.8 * np.log10(stress)] for stress in (10, 20, 40, 80, 160)]
    findings = compression_findings(table(rows, "p,e"), FieldLayer(), None)
    assert "no knee" in findings.results.warnings[0]
    assert "Cc = 0.8\n" in findings.blocks[0] and "preconsolidation" not in findings.blocks[0]


def test_the_last_reading_of_a_curve_counts_however_close_it_is():
    rows = [[10, 8], [20, 8], [40, 8], [50, 7.5]]
    found = compression_findings(table(rows, "p,e"), FieldLayer(), None).results["parameters"]
    assert found.where(parameter="Cc")["value"] == pytest.approx(0.5 / np.log10(50 / 20))
    with pytest.raises(CaseError, match="hardly falls"):
        compression_findings(table([*rows[:3], [50, 7.9999999]], "p,e"), FieldLayer(), None)


@settings(max_examples=4)
@given(st.lists(st.tuples(st.floats(1e-3, 1e4), st.floats(-1e-5, 1e-4)), min_size=8, max_size=16))
def test_any_readings_give_a_fit_or_a_refusal(steps):
    try:
        findings = time_findings(table(np.cumsum(steps, axis=0)), SPECIMEN, "zeevaert", FieldLayer())
    except CaseError as error:
        assert "row" in str(error)
    else:
        assert findings.results["parameters"].where(parameter="mv")["value"] > 0


@settings(max_examples=150)
@given(st.lists(st.tuples(st.floats(0.3, 4), st.floats(-0.01, 0.5)), min_size=3, max_size=14))
def test_any_curve_gives_a_fit_or_a_refusal(steps):
    ratios, falls = np.transpose(steps)
    rows = np.column_stack([10 * np.cumprod(ratios), 8 - np.cumsum(falls)])
    try:
        findings = compression_findings(table(rows, "p,e"), FieldLayer(), None)
    except CaseError as error:
        assert "test.csv" in str(error)
    else:
        assert findings.results["parameters"].where(parameter="Cc")["value"] > 0
