"""The runs of a study: a grid, or a Latin hypercube (McKay, Beckman and Conover 1979)."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem._version import __version__
from geofem.analyses.sweep.runs import Job, Values
from geofem.case.digest import digest
from geofem.case.numerals import parse_number
from geofem.case.schema import Case
from geofem.case.sweep_keys import Sweep, SweepResult, Variation
from geofem.case.units import conversion_factor, to_base


@dataclass(frozen=True)
class Input:
    """An input's value in each run, in the unit that it was typed in. `listed` values are not sampled."""

    name: str
    heading: str
    values: list[Any]
    listed: bool


@dataclass(frozen=True)
class Plan:
    """`runs` holds each run's values in base units. Its key in `keys` changes with anything that it reads."""

    settings: Sweep
    job: Job
    inputs: list[Input]
    runs: list[Values]
    keys: list[str]


def plan_runs(case: Case) -> Plan:
    sweep = case.sweep
    if sweep is None:
        fix = "Add [[sweep.vary]] with a key and its values; docs/sweeps.md has examples."
        raise CaseError(Fault("sweep", "missing", fix), case.source)
    units = [vary.unit(case) for vary in sweep.vary]
    if sweep.samples is None:
        runs = list(itertools.product(*map(_listed, sweep.vary, units)))
    else:
        from scipy.stats import qmc

        shares = qmc.LatinHypercube(len(units), rng=np.random.default_rng(sweep.seed)).random(sweep.samples)
        runs = list(zip(*map(_sampled, sweep.vary, units, shares.T), strict=True))
    by_probe = [SweepResult(column="settlement_m", where={"probe": probe.name}) for probe in case.probe]
    job = Job(
        keys={key: value for key, value in case.to_dict().items() if key != "sweep"},
        varied=[(vary.places(case), vary.multiply) for vary in sweep.vary],
        wanted=[result.model_dump() | {"name": result.label} for result in sweep.result or by_probe],
        everything=not sweep.result,
        version=__version__,
    )
    common = digest([job.keys, repr(job.varied), job.wanted, job.everything, job.version])
    inputs = list(map(_input, sweep.vary, units, zip(*runs, strict=True)))
    return Plan(sweep, job, inputs, runs, [digest([common, values]) for values in runs])


def _listed(vary: Variation, unit: str | None) -> list[Any]:
    return [value if unit is None else to_base(value, unit) for value in vary.values or ()]


def _sampled(vary: Variation, unit: str | None, shares: Floats) -> list[Any]:
    """The values below which these shares of the distribution lie."""
    from scipy import stats

    if vary.values:
        values = _listed(vary, unit)
        return [values[min(int(share * len(values)), len(values) - 1)] for share in shares]
    low, high, mode, mean, sd = (
        default if value is None else to_base(value, unit or "")
        for value, default in zip(
            (vary.min, vary.max, vary.mode, vary.mean, vary.sd), (-np.inf, np.inf, 0, 0, 0), strict=True
        )
    )
    sd = sd or mean * (vary.cov or 0)
    match vary.distribution:
        case "uniform":
            law = stats.uniform(low, high - low)
        case "log-uniform":
            law = stats.loguniform(low, high)
        case "triangular":
            law = stats.triang((mode - low) / (high - low), low, high - low)
        case "normal":
            law = stats.norm(mean, sd)
        case _:
            spread = 1 + (sd / mean) ** 2
            law = stats.lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread))
    first, last = law.cdf([low, high])
    return list(law.ppf(first + (last - first) * shares).tolist())


def _input(vary: Variation, unit: str | None, values: Values) -> Input:
    listed = vary.values is not None
    if not unit:
        heading = f"{vary.label} [factor]" if vary.multiply else vary.label
        return Input(vary.label, heading, list(values), listed)
    first = vary.values[0] if vary.values else vary.min if vary.mean is None else vary.mean
    written = parse_number(first) if isinstance(first, str) else None
    typed = written.unit if written and written.unit else unit
    size = conversion_factor(typed, unit)
    return Input(vary.label, f"{vary.label} [{typed}]", [value / size for value in values], listed)
