"""A whole oedometer test: its fits as tables, charts and warnings, and the blocks to paste."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from geofem._charts import Chart, Series
from geofem._errors import CaseError, Fault, quoted
from geofem._results import Recorder, Results
from geofem.case.files import InputFile
from geofem.case.tables import has_columns
from geofem.lab import charts, compression_curve, constructions, readings
from geofem.lab.blocks import YEAR, FieldLayer, compression_block, creep_block
from geofem.lab.cautions import cautions, shows_creep
from geofem.lab.compression_curve import fit_compression, read_compression_test
from geofem.lab.curves import Model, Parameters, interpolated
from geofem.lab.least_squares import Fit, fit_increment, residuals
from geofem.lab.readings import Increment, Specimen, read_increments

# The layer on which carrying xi and carrying tau are compared.
EXAMPLE_THICKNESS, EXAMPLE_LOAD, EXAMPLE_YEARS = 4.0, 10.0, 50

_Drawn = TypeVar("_Drawn")


class Findings(NamedTuple):
    """`shown` has the caption of each table worth printing, by its name in `results`."""

    results: Results
    shown: dict[str, str]
    notes: list[str]
    blocks: list[str]


class _Carried(NamedTuple):
    """Parameters for the field, the specimen's drainage path, and where they come from."""

    parameters: Parameters
    drainage_path: float
    origin: str


def is_compression_curve(file: InputFile) -> bool:
    """Whether the table gives void ratio against stress, and not settlement against time."""
    return has_columns(file, compression_curve.COLUMNS[1:]) and not has_columns(file, readings.COLUMNS)


def time_findings(file: InputFile, specimen: Specimen, model: Model, layer: FieldLayer) -> Findings:
    """Fit each loading increment of a table of time-settlement readings."""
    increments, unloading = read_increments(file, specimen)
    if layer.stress is not None and any(step.mean_stress is None for step in increments):
        raise CaseError(
            Fault("--field-stress", "the test's stresses are not known", "Give --start-stress."), file.name
        )
    recorder = Recorder(f"Oedometer fit of {Path(file.name).name}", "oedometer")
    notes = [f"Increment {name} unloads the specimen, and is not fitted." for name in unloading]
    fits = [fit_increment(step, model) for step in increments]
    for fit in fits:
        _record_fit(recorder, fit)
        notes += _record_constructions(recorder, fit)
        for caution in cautions(fit):
            recorder.warn(f"Increment {fit.increment.name}: {caution}")
    if len(fits) > 1 and all(step.mean_stress is not None for step in increments):
        for chart in charts.trend_charts(fits):
            recorder.chart(chart)
    carried = _carried(recorder, fits, layer.stress)
    shown = {
        "parameters": f"Least squares ({charts.MODEL_NAMES[model]}), with 95 % confidence intervals",
        "methods": "Beside the hand constructions",
    }
    if creeping := [one for one in carried if one.parameters.mt > 0]:
        thickness = layer.thickness or EXAMPLE_THICKNESS
        _record_field(recorder, creeping, thickness)
        shown["field"] = (
            f"Settlement after {EXAMPLE_YEARS} years under {EXAMPLE_LOAD:g} kPa "
            f"of a {thickness:g} m layer that drains at both faces"
        )
    blocks = [creep_block(layer, found, found.tau(path), origin) for found, path, origin in carried]
    return Findings(_finished(recorder), shown, notes, blocks)


def _finished(recorder: Recorder) -> Results:
    return replace(recorder.results(), complete=True)


def _record_fit(recorder: Recorder, fit: Fit) -> None:
    step, found = fit.increment, fit.parameters
    for name, unit, factor in (
        ("mv", "m2/kN", 1),
        ("mt", "m2/kN", 1),
        ("cv", "m2/year", YEAR),
        ("xi", "", 1),
    ):
        low, high = (None if end is None else end * factor for end in fit.intervals[name])
        remark = "assumed" if name == "xi" and fit.xi_assumed else "no limit" if None in (low, high) else ""
        value = getattr(found, name) * factor
        recorder.rows(
            "parameters",
            increment=step.name,
            parameter=name,
            value=value,
            low=low,
            high=high,
            unit=unit,
            remark=remark,
        )
    recorder.rows(
        "increments",
        increment=step.name,
        start_stress_kPa=step.start_stress,
        stress_increment_kPa=step.stress_increment,
        height_mm=step.height * 1e3,
        drainage_path_mm=step.drainage_path * 1e3,
        beta=found.beta,
        tau_s=found.tau(step.drainage_path),
        permeability_m_per_s=found.permeability,
    )
    fitted = step.settlement - fit.residuals
    recorder.rows(
        "fitted",
        increment=step.name,
        time_s=step.time,
        measured_mm=step.settlement * 1e3,
        fitted_mm=fitted * 1e3,
    )


def _record_constructions(recorder: Recorder, fit: Fit) -> list[str]:
    """Returns why each construction that is left out does not apply."""
    step, notes = fit.increment, []

    def attempt(name: str, construct: Callable[[Increment], _Drawn]) -> _Drawn | None:
        try:
            return construct(step)
        except constructions.NotApplicableError as error:
            notes.append(f"{name}'s construction does not apply to increment {step.name}: {error}.")
            return None

    casagrande, taylor = (
        attempt("Casagrande", constructions.casagrande),
        attempt("Taylor", constructions.taylor),
    )
    by_hand = attempt(
        "Zeevaert", lambda step: constructions.zeevaert(step, constructions.zeevaert_picks(step))
    )
    methods: dict[str, Parameters | constructions.Construction | None] = {
        "Least squares": fit.parameters,
        "Casagrande": casagrande,
        "Taylor": taylor,
        "Zeevaert": by_hand,
    }
    for method, found in methods.items():
        if found is not None:
            curve = found if isinstance(found, Parameters) else None
            recorder.rows(
                "methods",
                increment=step.name,
                method=method,
                immediate_mm=found.immediate * 1e3,
                mv_m2_per_kN=found.mv,
                mt_m2_per_kN=found.mt,
                cv_m2_per_year=found.cv * YEAR,
                xi=curve.xi if curve else None,
                misfit_mm=np.sqrt(np.mean(residuals(step, curve) ** 2)) * 1e3 if curve else None,
            )
    for chart in charts.increment_charts(fit, casagrande, taylor, by_hand):
        recorder.chart(chart)
    return notes


def _carried(recorder: Recorder, fits: Sequence[Fit], stress: float | None) -> list[_Carried]:
    """One set of parameters at the field's stress if that is given, or else one for each increment."""
    # Creep that the scatter hides is kept if it is large: leaving it out would be the bolder guess.
    found = [
        fit.parameters if shows_creep(fit) or fit.parameters.beta > 0.02 else replace(fit.parameters, mt=0.0)
        for fit in fits
    ]
    steps = [fit.increment for fit in fits]
    if stress is None:
        return [
            _Carried(one, step.drainage_path, _origin(step)) for one, step in zip(found, steps, strict=True)
        ]
    means = [step.mean_stress or 0.0 for step in steps]
    if len(set(means)) < len(means):
        raise CaseError(
            Fault("--field-stress", "two increments have the same mean stress", "Remove the reloading.")
        )
    if not min(means) <= stress <= max(means):
        recorder.warn(
            f"The field stress of {stress:.4g} kPa is outside the increments' mean stresses "
            f"({min(means):.4g} to {max(means):.4g} kPa). The nearest increment is used."
        )
    nearest = steps[int(np.argmin(np.abs(np.array(means) - stress)))]
    return [_Carried(interpolated(stress, means, found), nearest.drainage_path, f"At {stress:.4g} kPa")]


def _origin(step: Increment) -> str:
    name = quoted(step.name)[1:-1]
    if step.start_stress is None:
        return f"Increment {name}"
    return (
        f"Increment {name} ({step.start_stress:.3g} to {step.start_stress + step.stress_increment:.3g} kPa)"
    )


def _record_field(recorder: Recorder, carried: Sequence[_Carried], thickness: float) -> None:
    years, path, ratios = np.geomspace(EXAMPLE_YEARS / 1e4, EXAMPLE_YEARS, 80), thickness / 2, []
    series = []
    for colour, (found, specimen_path, origin) in enumerate(carried):
        by_xi, by_tau = (
            one.settlement(years * YEAR, EXAMPLE_LOAD, thickness, path) * 100
            for one in (found.carrying_xi(), found.carrying_tau(specimen_path, path))
        )
        recorder.rows("field", parameters=origin, carrying_xi_cm=by_xi[-1], carrying_tau_cm=by_tau[-1])
        series += [
            Series(origin, years, by_xi, colour=colour),
            Series("", years, by_tau, "dashed", colour=colour),
        ]
        ratios.append(by_tau[-1] / by_xi[-1])
    recorder.warn(
        f"Carrying tau to the field gives {'up to ' * (len(ratios) > 1)}{max(ratios):.1f} times the "
        f"settlement that carrying xi gives, in a {thickness:g} m layer after {EXAMPLE_YEARS} years. "
        "The test cannot tell which is right. The block carries xi, as Zeevaert does; run both."
    )
    title = f"A {thickness:g} m layer under {EXAMPLE_LOAD:g} kPa"
    note = "Solid: carrying xi. Dashed: carrying tau. Both faces drain."
    recorder.chart(
        Chart("field", title, "Time (years)", "Settlement (cm)", series, log_x=True, y_down=True, note=note)
    )


def compression_findings(file: InputFile, layer: FieldLayer, e_per_cycle: float | None) -> Findings:
    """Cc, Cr and the preconsolidation pressure from a table of stress and void ratio."""
    test = read_compression_test(file)
    found = fit_compression(test, e_per_cycle)
    recorder = Recorder(f"Compression curve of {Path(file.name).name}", "oedometer")
    rows = [("Cc", "steepest chord", found.Cc, ""), ("Cr", "first loading", found.Cr_loading, "")]
    rows += [("Cr", "unloading", found.Cr_unloading, "")] if found.Cr_unloading else []
    rows += [("preconsolidation", name, value, "kPa") for name, value in found.preconsolidation.items()]
    for parameter, method, value, unit in rows:
        recorder.rows("parameters", parameter=parameter, method=method, value=value, unit=unit)
    if not found.preconsolidation:
        recorder.warn(
            "The curve has no knee, so the preconsolidation pressure lies outside the stresses of the test "
            "or the specimen was disturbed. Its slope is Cc only if the soil was on its virgin line."
        )
    elif not found.reaches_virgin:
        recorder.warn(
            "The curve is still steepening at the last load: Cc and the preconsolidation may be higher."
        )
    if not found.Cr_unloading:
        recorder.warn("The test has no unloading, so Cr can come only from the first loading.")
    recorder.chart(charts.compression_chart(test, found))
    notes = []
    if "Casagrande" in found.preconsolidation:
        scale = f"{e_per_cycle or found.Cc:.3g}"
        notes = [f"Casagrande's construction draws {scale} of void ratio as long as a cycle (--e-per-cycle)."]
    return Findings(
        _finished(recorder),
        {"parameters": "Compression curve"},
        notes,
        [compression_block(layer, test, found)],
    )
