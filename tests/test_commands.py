import csv
import json
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import get_args

import jsonschema
import numpy as np
import pytest
from small_pit import FILE, small_pit

import geofem
from geofem import _validation
from geofem._resources import examples
from geofem._validation import ValidationCase, Value
from geofem.analytic import terzaghi
from geofem.case.schema import Kind


def test_help_and_version_load_no_heavy_library(cli):
    script = "import sys, geofem.cli; print(sorted({'numpy', 'pydantic', 'rich'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
    assert cli("--version").stdout == f"geofem {geofem.__version__}\n"
    assert all(name in cli("--help").stdout for name in ("new", "preview", "run", "view", "validate"))


def test_a_run_without_a_report_draws_nothing(tmp_path):
    script = (
        "import sys, geofem; geofem.run(geofem.load_case(sys.argv[1]), sys.argv[2], report=False);"
        "print(sorted({'matplotlib', 'jinja2', 'pyvista', 'vtkmodules'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script, FILE, tmp_path], capture_output=True, text=True)
    assert done.stdout == "[]\n" and not (tmp_path / "report.html").exists()


def test_run_prints_the_summary_that_it_writes(cli):
    done = cli("run", FILE, "--no-report")
    summary = json.loads(Path("case-results/summary.json").read_text())
    assert done.returncode == 0 and (summary["format"], summary["version"]) == (1, geofem.__version__)
    assert len(summary["headlines"]) >= 5
    for headline in summary["headlines"].values():
        assert headline["label"] in done.stdout and f"{headline['value']:.4g}" in done.stdout


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), geofem.AnalysisError("Dig", "it collapsed")])
def test_a_stopped_run_exits_3(cli, monkeypatch, stop):
    def fail(self):
        raise stop

    monkeypatch.setattr("geofem._results.Recorder.end_stage", fail)
    done = cli("run", FILE, "--no-report")
    assert done.returncode == 3 and ("interrupted" in done.stderr or 'stage "Dig" failed' in done.stderr)
    assert not geofem.read_results("case-results").complete


def test_the_error_estimate_covers_the_true_error():
    """A coarse column at Tv = 0.05, against Terzaghi's solution."""
    case = geofem.Case(
        format=1,
        analysis="column",
        water={"table": 0},
        mesh={"size": 1, "graded": False},
        layer=[{"name": "Clay", "thickness": 10, "unit_weight": 16, "mv": 1e-3, "cv": "5 m2/year"}],
        load=[{"name": "fill", "pressure": 50}],
        stage=[
            {"name": "Fill", "activate": "fill", "response": "undrained"},
            {"name": "Wait", "duration": "1 year"},
        ],
    )
    results = geofem.run(case, estimate_error=True)
    settlement = results.headlines["max_settlement_m"]
    error = abs(settlement.value - 0.5 * terzaghi.degree(0.05))
    assert settlement.value == geofem.run(case).summary["max_settlement_m"]
    assert 1e-5 < error < settlement.error < 3 * error


def test_the_error_estimate_is_printed_and_stored(cli):
    assert "+/-" in cli("run", FILE, "--no-report", "--estimate-error", "--out", "out").stdout
    results = geofem.read_results("out")
    finer = geofem.run(small_pit(mesh={"size": 2, "graded": False, "refine": 2}, solver={"refine": 2}))
    assert results["error_estimate"]["finer_value"] == pytest.approx(list(finer.summary.values()))
    assert results.headlines["max_heave_m"].error > 0


def test_a_hand_method_has_no_error_estimate():
    results = geofem.run(geofem.load_case(examples()["pier"]), estimate_error=True)
    assert "no error estimate" in results.warnings[-1] and "error_estimate" not in results


def test_new_writes_every_kind_and_example_with_the_files_that_it_needs(cli):
    assert {*get_args(Kind), "excavation"} <= set(examples())
    for name in examples():
        assert cli("new", name, f"{name}/site.toml").returncode == 0
        analysis = geofem.load_case(f"{name}/site.toml").analysis
        assert analysis == name or name not in get_args(Kind)
        assert "#" in Path(name, "site.toml").read_text(encoding="utf-8")
    assert Path("irregular-pit/irregular-pit.geo").exists()


def test_new_replaces_nothing_and_suggests_a_kind(cli):
    Path("excavation.toml").write_text("mine")
    assert cli("new", "excavation").returncode == 2 and Path("excavation.toml").read_text() == "mine"
    assert 'Did you mean "excavation"' in cli("new", "excavaton").stderr


def test_the_excavation_example_heaves_and_holds_its_preload():
    results = geofem.run(geofem.load_case(examples()["excavation"]).replace(mesh={"refine": 0.4}))
    assert results["struts"].where(stage="Strut")["force_kN"] == pytest.approx([250.0])
    heave = -results["probes"].where(probe="floor", stage="Open")["settlement_m"]
    assert heave[0] > 0 and (np.diff(heave) > 0).all()


def test_the_tank_example_ends_between_its_bounds():
    """Above Boussinesq's stresses on a confined layer (mean influence 0.78), below a half-space."""
    results = geofem.run(geofem.load_case(examples()["tank"]).replace(mesh={"refine": 0.5}))
    settlement = results["probes"].where(probe="centre")["settlement_m"]
    assert 0.78 * 60 * 15 / (5000 * 1.346) < settlement[-1] < 2 * 60 * 10 * (1 - 0.3**2) / 5000
    assert settlement[-2] == pytest.approx(settlement[-1], rel=0.01)


def test_preview_draws_without_solving(cli, monkeypatch):
    monkeypatch.setattr("geofem.analyses.section.analyse", lambda *_: pytest.fail("it solved"))
    assert "12 quadratic cells" in cli("preview", FILE).stdout
    page = Path("case-results/preview.html").read_text(encoding="utf-8")
    assert all(f'alt="{title}' in page for title in ("Section", "Mesh", "1. Build", "2. Dig"))
    Path("deep.toml").write_text(FILE.read_text().replace("depth = 2 }", "depth = 20 }"))
    assert cli("preview", "deep.toml").returncode == 2 and not Path("deep-results").exists()


def test_the_schema_takes_every_example_and_refuses_faults(cli):
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in set(examples().values()):
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    for right, wrong in [("nu = 0.3", "nu = 0.5"), ("toe =", "tow ="), ('"30 day"', "30")]:
        assert not validator.is_valid(tomllib.loads(FILE.read_text().replace(right, wrong)))


def test_validate_reports_failures_breakages_and_misprints(cli, monkeypatch):
    def case(name, run):
        return ValidationCase(name, "Author, Table 1", "Family", "", run)

    cases = [
        case("a.good", lambda: [Value("depth", 2.0, 2.01, 0.02, "rounding", printed=20.0)]),
        case("b.wrong", lambda: [Value("depth", 2.0, 2.1, 0.02, "rounding"), Value("nan", 1, np.nan, 1, "")]),
        case("b.broken", lambda: [1 / 0]),
        case("b.empty", list),
    ]
    monkeypatch.setattr(_validation, "all_cases", lambda: cases)
    assert cli("validate", "good", "--jobs", 1).returncode == 0
    assert cli("validate", "nothing").returncode == 2
    assert cli("validate", "--jobs", 1, "--out", "out").returncode == 1
    with Path("out/validation.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header == ["case", "source", "quantity", "reference", "computed", "tolerance", "passed"]
    assert [row[-1] for row in rows] == ["true"] + ["false"] * 4 and "misprinted" in rows[0][2]
    page = Path("out/validation.html").read_text(encoding="utf-8")
    assert page.count("<img") == 2 and "ZeroDivisionError" in page and "Misprints in the sources" in page


def test_validate_runs_real_cases_in_parallel(cli):
    done = cli("validate", "piers.restrained", "piers.sizing", "--jobs", 2)
    assert done.returncode == 0 and "2 of 2 cases pass" in done.stdout
