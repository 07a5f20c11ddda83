"""Parameter studies on this machine, checked against the settlement q H mv of a confined layer."""

import csv
import json
import multiprocessing
import tomllib

import numpy as np
import pytest
from scipy import stats

import geofem
from geofem import Case, CaseError
from geofem._resources import bundled
from geofem.analyses.sweep.journal import Journal
from geofem.analyses.sweep.local import run_locally
from geofem.analyses.sweep.plan import plan_runs
from geofem.analyses.sweep.ranking import rank_correlation, variance_shares
from geofem.analyses.sweep.runs import Outcome, run_one
from geofem.analyses.sweep.study import record
from geofem.analyses.sweep.summary import summarise

LAYER = """
format = 1
analysis = "plane-strain"
domain.x = [0, 2]
mesh = { size = 1, graded = false }
layer = [{ name = "Clay", thickness = 4, unit_weight = 16, k0 = 0.6, mv = 1e-3, cv = "2 m2/year" }]
load = [{ name = "fill", pressure = 50 }]
stage = [{ name = "Load", activate = "fill", response = "drained" }]
probe = [{ name = "top", x = 0, depth = 0 }, { name = "middle", x = 0, depth = 2 }]
"""
MV = {"name": "mv", "key": 'layer["Clay"].mv'}
TOP = {"name": "s", "column": "settlement_m", "where": {"probe": "top"}}


def plan(*vary, keys=None, **sweep):
    return plan_runs(Case(**tomllib.loads(LAYER) | (keys or {}), sweep={"vary": vary, **sweep}))


def study(plan):
    return summarise(plan, [run_one(plan.job, values) for values in plan.runs])


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_command_runs_a_grid_and_resumes_it(command, tmp_path):
    sweep = """
    [[sweep.vary]]
    name = "=mv"
    key = 'layer["Clay"].mv'
    values = ["0.1 cm2/kg", "0.2 cm2/kg", "-1 cm2/kg"]
    [[sweep.vary]]
    key = 'load[1].pressure'
    values = ["5 t/m2", "10 t/m2"]
    """
    (tmp_path / "fill.toml").write_text(LAYER + sweep)
    out = tmp_path / "fill-sweep"
    assert "2 of 6 runs did not complete" in command("sweep", "fill.toml", "--no-report").stderr
    first = rows(out / "runs.csv")
    assert [float(row["top settlement_m"]) for row in first[:4]] == pytest.approx([0.2, 0.4, 0.4, 0.8])
    assert [row["'=mv [cm2/kg]"] for row in first] == ["0.1", "0.1", "0.2", "0.2", "-1", "-1"]
    assert (first[5]["status"], first[5]["top settlement_m"]) == ("refused", "")
    assert 'layer["Clay"].mv' in first[5]["reason"]

    lines = (out / "journal.jsonl").read_text().splitlines(keepends=True)
    (out / "journal.jsonl").write_text("".join(lines[:4]) + lines[4][:20])  # As a power cut leaves it.
    resumed = command("sweep", "fill.toml", "--workers", 1)
    assert resumed.returncode == 0
    assert "4 of 6 runs are already done" in resumed.stdout
    assert len((out / "journal.jsonl").read_text().splitlines()) == 4 + 1 + 2
    assert rows(out / "runs.csv") == first
    assert json.loads((out / "summary.json").read_text())["complete"]
    assert "Which inputs matter" in (out / "report.html").read_text("utf-8")


def test_a_run_is_reused_only_while_nothing_that_it_reads_has_changed():
    first = plan(MV | {"values": [1e-3, 2e-3]}).keys
    assert plan(MV | {"values": [3e-3, 1e-3, 2e-3]}).keys[1:] == first
    heavier = {"load": [{"name": "fill", "pressure": 51}]}
    for other in ({"keys": heavier}, {"result": [TOP]}):
        assert not set(plan(MV | {"values": [1e-3, 2e-3]}, **other).keys) & set(first)


def test_a_crash_is_tried_again_on_resuming(tmp_path):
    journal = Journal(tmp_path / "journal")
    journal.add("a", Outcome("crashed", "no memory"))
    journal.add("b", Outcome("failed", "collapse"))
    assert Journal(tmp_path / "journal").outcomes == {"b": Outcome("failed", "collapse")}


def test_killing_a_local_worker_loses_nothing():
    planned = plan(MV | {"values": [n * 1e-4 for n in range(1, 7)]}, result=[TOP])
    others = set(multiprocessing.active_children())
    finished = run_locally(planned.job, dict(zip(planned.keys, planned.runs, strict=True)), 1)
    done = [next(finished)]
    (worker,) = set(multiprocessing.active_children()) - others
    worker.kill()
    done += finished
    assert [key for key, _ in done] == planned.keys
    assert [outcome.values["s"] for _, outcome in done] == pytest.approx(0.02 * np.arange(1, 7))
    assert set(multiprocessing.active_children()) <= others


def test_a_collapse_is_a_row_and_is_ranked():
    soil = {"name": "Clay", "thickness": 4, "unit_weight": 0, "k0": 1, "E": 1e4, "undrained_strength": 20}
    unconfined = {"layer": [soil], "supports": {"right": "free", "bottom": "roller"}}
    results = study(plan({"key": "load.pressure", "values": [20, 38, 42]}, keys=unconfined, result=[TOP]))
    assert list(results["runs"]["status"]) == ["completed", "completed", "failed"]  # It fails at 2 cu.
    assert 'stage "Load" failed' in results["runs"]["reason"][2]
    assert results["percentiles"]["runs"][0] == 2
    assert "understate the risk" in results.warnings[0]
    assert results["ranking"].where(result="failure of a stage")["rank_correlation"][0] > 0


@pytest.mark.parametrize(
    ("keys", "law"),
    [
        ({"distribution": "uniform", "min": 2, "max": 5}, stats.uniform(2, 3)),
        ({"distribution": "log-uniform", "min": 2, "max": 50}, stats.loguniform(2, 50)),
        ({"distribution": "triangular", "min": 2, "mode": 3, "max": 6}, stats.triang(0.25, 2, 4)),
        ({"distribution": "normal", "mean": "0.1 MPa", "cov": 0.1}, stats.norm(100, 10)),
        ({"distribution": "normal", "mean": 5, "sd": 2, "min": 3}, stats.truncnorm(-1, np.inf, 5, 2)),
    ],
)
def test_a_hypercube_has_one_run_in_each_slice_of_the_distribution(keys, law):
    drawn = np.ravel(plan({"key": "load.pressure", **keys}, samples=50).runs)
    assert sorted((50 * law.cdf(drawn)).astype(int)) == list(range(50))


def test_a_lognormal_sample_has_the_mean_and_spread_asked_for_and_follows_its_seed():
    vary = MV | {"distribution": "lognormal", "mean": 2e-3, "cov": 0.4}
    first, again, other = (np.ravel(plan(vary, samples=2000, seed=seed).runs) for seed in (1, 1, 2))
    assert (first.mean(), first.std()) == pytest.approx((2e-3, 8e-4), rel=0.02)
    assert np.array_equal(first, again)
    assert not np.isin(first, other).any()


def test_keys_reach_lists_wildcards_defaults_and_quantities_with_time():
    layers = [tomllib.loads(LAYER)["layer"][0] | {"name": name} for name in ("a.b", "c")]
    planned = plan(
        {"key": "layer[*].cv", "multiply": True, "values": [1, 3]},
        {"key": "domain.x[2]", "values": [2, "300 cm"]},
        {"key": ['layer["a.b"].nu', "layer[2].nu"], "values": [0.1, 0.2]},
        {"key": "boundary.bottom", "values": ["impermeable", "drained"]},
        keys={"layer": layers},
    )
    case = planned.job.case(planned.runs[-1])
    assert len(planned.runs) == 16
    assert [layer.cv * 86400 * 365.25 for layer in case.layer] == pytest.approx([6, 6])
    assert [layer.nu for layer in case.layer] == [0.2, 0.2]
    assert (case.domain.x, case.boundary.bottom) == ((0, 3), "drained")


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"key": 'layer["Cly"].mv', "values": [1, 2]}, 'Did you mean "Clay"'),
        ({"key": "layer[1].mvv", "values": [1, 2]}, 'Did you mean "mv"'),
        ({"key": "layer[0].mv", "values": [1, 2]}, "count from 1 to 1"),
        ({"key": "layer[1].z.mt", "values": [1, 2]}, "the case has no"),
        ({"key": "probe.depth", "values": [1, 2]}, "2 items in probe"),
        ({"key": "mesh", "values": [1, 2]}, "names a table"),
        ({"key": "layer mv", "values": [1, 2]}, "is not a key"),
        ({"key": "layer[1].cv", "values": [1, 2]}, "needs a unit"),
        ({"key": "layer[1].E", "values": [1, 2], "multiply": True}, "no value to multiply"),
        ({"key": ["layer[1].mv", "layer[1].nu"], "values": [1, 2]}, "different units"),
        ({"key": ["layer[1].mv", "layer[*].mv"], "values": [1, 2]}, "varied twice"),
        (MV | {"values": [1, "2 m"]}, "not a unit for this quantity"),
        (MV | {"values": [1, 2], "name": "status"}, "two columns"),
        (MV | {"distribution": "normal", "mean": 1}, "Give sd or cov"),
        (MV | {"distribution": "uniform", "min": 2, "max": 1}, "not above min"),
        (MV | {"distribution": "uniform", "min": 1, "max": 2, "sd": 1}, "does not use it"),
        (MV | {"distribution": "log-uniform", "min": 0, "max": 1}, "must be above 0"),
        (MV | {"distribution": "uniform", "min": 1, "max": 2}, "sweep.samples: missing"),
    ],
)
def test_a_faulty_input_is_refused_before_any_run(vary, message):
    with pytest.raises(CaseError, match=message):
        plan(vary)


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ({"headline": "max_setlement_m"}, 'Did you mean "max_settlement_m"'),
        (TOP | {"where": {"probe": "tops"}}, 'Did you mean "top"'),
        (TOP | {"where": {"probe": 1}}, "It holds text"),
        (TOP | {"where": {}}, "Add probe to where"),
    ],
)
def test_a_misnamed_result_stops_the_study_early(result, message, tmp_path):
    planned = plan(MV | {"values": [n * 1e-4 for n in range(1, 20)]}, result=[result])
    journal = Journal(tmp_path / "journal")
    finished = ((key, run_one(planned.job, run)) for key, run in zip(planned.keys, planned.runs, strict=True))
    with pytest.raises(CaseError, match=message):
        record(planned, journal, finished, lambda *_: None)
    assert len(journal.outcomes) == 3


def test_shares_on_a_grid_are_sobol_indices():
    a, b = (values.ravel() for values in np.meshgrid([1.0, 2, 3], [0.0, 4]))
    # Var(a b) = 64/3; the means over the other input, 2a and 2b, have variances 8/3 and 16.
    assert variance_shares([a, b], [True, True], a * b) == pytest.approx([1 / 8, 3 / 4])


def test_shares_of_a_sample_find_an_input_that_correlation_misses():
    a, b, c = 2 * stats.qmc.LatinHypercube(3, rng=1).random(500).T - 1
    result = 3 * a**2 + b  # Variances 4/5 and 1/3.
    assert variance_shares([a, b, c], [False] * 3, result) == pytest.approx([12 / 17, 5 / 17, 0], abs=0.01)
    assert abs(rank_correlation(a, result)) < 0.15
    assert rank_correlation(b.round(1), result) == pytest.approx(
        stats.spearmanr(b.round(1), result).statistic
    )
    assert variance_shares([a[:3], b[:3], c[:3]], [False] * 3, result[:3]) is None


def test_bands_are_the_percentiles_of_terzaghis_curve():
    stages = [
        {"name": "Load", "activate": "fill", "response": "undrained"},
        {"name": "Wait", "duration": "1 year", "output_times": ["0.25 year"]},
    ]
    column = {"analysis": "column", "domain": None, "mesh": {}, "water": {"table": 0}, "stage": stages}
    cv = {"key": "layer.cv", "distribution": "uniform", "min": "1 m2/year", "max": "3 m2/year"}
    bands = study(plan(cv, keys=column, samples=30, band=[10, 90], result=[TOP]))["bands"].where(stage="Wait")
    assert bands["time_day"] == pytest.approx([91.3125, 365.25])
    for name, cv in (("p10", 1.2), ("p50", 2.0), ("p90", 2.8)):
        # Early on, s = 2 q mv sqrt(cv t / pi). A run lies anywhere in its slice, 1/15 m2/year wide.
        assert bands[name] == pytest.approx(0.1 * np.sqrt(cv * np.array([0.25, 1]) / np.pi), rel=0.015)


def test_the_example_is_governed_by_the_compressibility_of_its_clay():
    case = geofem.load_case(bundled("cases") / "uncertain-settlement.toml")
    planned = plan_runs(case.replace(sweep=case.to_dict()["sweep"] | {"samples": 24}))
    results = study(planned)
    assert results["ranking"].where(result="settlement_m")["input"][0] == "clay mv"
    mv, _, beta, factor = np.transpose(planned.runs)
    drained = 30 * factor * (2 * 0.02 / 98.0665 + 10 * mv * (1 + beta * np.log10(1 + 50 * 365.25 / 200)))
    # Consolidation delays creep, and is not quite over in the slowest runs.
    assert np.all(results["runs"]["settlement_m"] < 1.001 * drained)
    assert np.all(results["runs"]["settlement_m"] > 0.85 * drained)
