"""The results of a study: a row per run, percentiles, bands against time, and the ranking of inputs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._results import Headline, Results, Table
from geofem.analyses.sweep.plan import Plan
from geofem.analyses.sweep.ranking import rank_correlation, variance_shares
from geofem.analyses.sweep.runs import Outcome

FAILURE = "failure of a stage"
_MOST_CHARTED = 12
Row = dict[str, Any]


def summarise(plan: Plan, outcomes: Sequence[Outcome]) -> Results:
    """Statistics count completed runs only, and a warning says so whenever there are others."""
    names = list(dict.fromkeys(name for outcome in outcomes for name in outcome.values))
    results = Results(plan.job.keys.get("title", ""), "sweep", warnings=list(_warnings(plan, outcomes)))
    counts = Counter(outcome.status for outcome in outcomes)
    results.headlines["runs"] = Headline("Runs", len(outcomes))
    for status in ("completed", "failed", "refused", "crashed", "not run"):
        results.headlines[status.replace(" ", "_")] = Headline(status.capitalize(), counts[status])
    rows: dict[str, list[Row]] = defaultdict(list)
    for index, name in enumerate(names):
        found = {run: outcome.values[name] for run, outcome in enumerate(outcomes) if name in outcome.values}
        values = np.array(list(found.values()))
        spread = {
            "mean": values.mean(),
            "min": values.min(),
            **_percentiles(plan, values),
            "max": values.max(),
        }
        bands = _bands(plan, name, outcomes, results.warnings)
        ranking = _ranking(plan, name, found, results.warnings)
        rows["percentiles"].append({"result": name, "runs": len(values), **spread})
        rows["bands"] += bands
        rows["ranking"] += ranking
        if index < _MOST_CHARTED:
            results.charts += [*_band_chart(plan, name, bands), *_ranking_charts(plan, name, ranking, found)]
    if counts["failed"] and counts["completed"]:
        ended = {"completed": 0.0, "failed": 1.0}
        failed = {
            run: ended[outcome.status] for run, outcome in enumerate(outcomes) if outcome.status in ended
        }
        rows["ranking"] += _ranking(plan, FAILURE, failed, results.warnings)
    results.tables = {"runs": _runs(plan, outcomes, names)}
    results.tables |= {name: Table.from_rows(table) for name, table in rows.items() if table}
    results.warnings[:] = dict.fromkeys(results.warnings)
    return results


def _runs(plan: Plan, outcomes: Sequence[Outcome], names: list[str]) -> Table:
    columns: dict[str, Any] = {"run": np.arange(1, len(outcomes) + 1)}
    columns |= {item.heading: item.values for item in plan.inputs}
    for name in names:
        columns[f"{name} (result)" if name in columns else name] = [run.values.get(name) for run in outcomes]
    columns |= {"status": [run.status for run in outcomes], "reason": [run.reason for run in outcomes]}
    # As objects, since an array of text would give every row the width of the longest.
    notes = [" ".join(run.warnings) for run in outcomes]
    return Table(columns | {"warnings": np.array(notes, object)})


def _warnings(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[str]:
    total = len(outcomes)
    if others := [(run, outcome) for run, outcome in enumerate(outcomes, 1) if outcome.status != "completed"]:
        run, first = others[0]
        yield (
            f"{len(others)} of {total} runs did not complete. Percentiles, bands and rankings leave them "
            f"out, and so may understate the risk. Run {run}: {first.reason or first.status}"
        )
    absent = Counter(name for outcome in outcomes for name in outcome.absent)
    for name, count in absent.items() if not plan.job.everything else ():
        why = next(outcome.absent[name] for outcome in outcomes if name in outcome.absent)
        yield f'"{name}" is empty in {count} of {total} runs: {why}'
    notes = Counter(note for outcome in outcomes for note in outcome.warnings)
    yield from (f"In {count} of {total} runs: {note}" for note, count in notes.most_common(3))
    if len(notes) > 3:
        yield f"The runs gave {len(notes) - 3} other warnings, which are in runs.csv."
    completed, tail = total - len(others), min(plan.settings.band[0], 100 - plan.settings.band[1])
    if plan.settings.samples and 0 < completed * tail < 100:
        yield f"{completed} runs are too few for the outer percentiles, which need {np.ceil(100 / tail):.0f}."


def _percentiles(plan: Plan, values: Floats) -> dict[str, float]:
    """Hazen's positions, (i - 1/2) / n, since each run stands for the middle of its slice of probability."""
    levels = (plan.settings.band[0], 50.0, plan.settings.band[1])
    found = np.percentile(values, levels, method="hazen")
    return {f"p{level:.12g}": float(value) for level, value in zip(levels, found, strict=True)}


def _bands(plan: Plan, name: str, outcomes: Sequence[Outcome], warnings: list[str]) -> list[Row]:
    """Percentiles at the moments that all runs share. Nothing is interpolated between output times."""
    histories = [outcome.histories[name] for outcome in outcomes if name in outcome.histories]
    moments = defaultdict(list)
    for history in histories:
        for stage, within, time, value in history:
            moments[stage, within].append((time, value))
    rows = []
    for (stage, _), pairs in moments.items():
        if len(pairs) == len(histories):
            times, values = np.transpose(pairs)
            if np.ptp(times) > 1e-9 * times.max():
                warnings.append(
                    "The stages differ in length between runs. Bands compare the runs at the same point of "
                    "each stage, and give the median time of that point."
                )
            place = {"result": name, "stage": stage, "time_day": float(np.median(times)), "runs": len(values)}
            rows.append(place | _percentiles(plan, values))
    return rows


def _ranking(plan: Plan, name: str, found: dict[int, float], warnings: list[str]) -> list[Row]:
    values = np.array(list(found.values()))
    if np.ptp(values) <= 1e-9 * np.abs(values).max() + 1e-13:  # Round-off has no causes worth ranking.
        return []
    inputs = [[item.values[run] for run in found] for item in plan.inputs]
    shares = variance_shares(inputs, [item.listed for item in plan.inputs], values)
    if shares is None:
        warnings.append("Too few runs completed to rank the inputs. Ask for more.")
        return []
    if shares.sum() < 0.7:
        warnings.append(
            f'The inputs one by one explain only {shares.sum():.0%} of the variance of "{name}". '
            "The rest comes from inputs acting together or from a sudden change, so its ranking is rough."
        )
    return [
        {
            "result": name,
            "rank": rank,
            "input": plan.inputs[index].name,
            "variance_share": round(float(shares[index]), 12),
            "rank_correlation": rank_correlation(inputs[index], values),
        }
        for rank, index in enumerate(np.argsort(-shares, kind="stable"), 1)
    ]


def _band_chart(plan: Plan, name: str, rows: list[Row]) -> Iterator[Chart]:
    times = np.array([row["time_day"] for row in rows])
    if len(np.unique(times)) < 2:
        return
    low, median, high = np.transpose([list(row.values())[-3:] for row in rows])
    label = "Percentiles {:g} to {:g}".format(*plan.settings.band)
    log_x = bool(times.max() > 100 * times[times > 0].min())
    shown = times > 0 if log_x else times >= 0
    series = [
        Series(label, times[shown], low[shown], "band", high[shown], colour=0),
        Series("Median", times[shown], median[shown], "marked", colour=0),
    ]
    column = next(wanted["column"] for wanted in plan.job.wanted if wanted["name"] == name)
    note = f"{rows[0]['runs']} completed runs."
    yield Chart(
        f"band {name}", name, "Time (day)", column, series, log_x, y_down="settlement" in column, note=note
    )


def _ranking_charts(plan: Plan, name: str, rows: list[Row], found: dict[int, float]) -> Iterator[Chart]:
    if not rows:
        return
    if len(rows) > 1:
        shares = [100 * row["variance_share"] for row in rows[:15]]
        bars = Series("", shares, [row["input"] for row in rows[:15]], "bars")
        yield Chart(
            f"ranking {name}", f"What moves {name}", "Share of the variance (%)", "", [bars], y_down=True
        )
    first = next(item for item in plan.inputs if item.name == rows[0]["input"])
    if rows[0]["rank_correlation"] is not None:
        points = Series("", [float(first.values[run]) for run in found], list(found.values()), "points")
        yield Chart(f"scatter {name}", f"{name} against {first.name}", first.heading, name, [points])
