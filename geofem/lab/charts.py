"""The plots of an oedometer test."""

from collections.abc import Iterator, Sequence

import numpy as np

from geofem._charts import Chart, Series
from geofem.lab.blocks import YEAR
from geofem.lab.compression_curve import CompressionFit, CompressionTest
from geofem.lab.constructions import Construction
from geofem.lab.curves import Parameters
from geofem.lab.least_squares import Fit, settlement, thinned

MODEL_NAMES = {"coupled": "coupled model", "zeevaert": "Zeevaert's model"}


def _drawn(label: str, drawn: Construction, mark: str, power: float) -> Iterator[Series]:
    for line, name in zip(drawn.lines, [label, ""], strict=True):
        time, settled = np.transpose(line)
        yield Series(name, (time / 60) ** power, settled * 1e3, "dashed", colour=2)
    yield Series(mark, [(drawn.mark.time / 60) ** power], [drawn.mark.settlement * 1e3], "points", colour=2)


def increment_charts(
    fit: Fit, casagrande: Construction | None, taylor: Construction | None, zeevaert: Parameters | None
) -> Iterator[Chart]:
    """Settlement against log time, and against root time where Taylor's construction applies."""
    step, found = fit.increment, fit.parameters
    time, measured = thinned(step.time, step.settlement, 300)
    label = f"Least squares, {MODEL_NAMES[found.model]}"
    smooth = np.geomspace(step.time[0], step.time[-1], 150)
    series = [
        Series("Readings", time / 60, measured * 1e3, "points", colour=0),
        Series(label, smooth / 60, settlement(step, found, smooth) * 1e3, colour=1),
    ]
    if casagrande:
        series += _drawn("Casagrande", casagrande, "t50", 1.0)
    if zeevaert:
        series.append(
            Series(
                "Zeevaert by hand", smooth / 60, settlement(step, zeevaert, smooth) * 1e3, "dashed", colour=3
            )
        )
    name, title = f"increment-{step.name}", f"Increment {step.name}"
    note = f"Root-mean-square misfit {fit.rms * 1e3:.2g} mm."
    yield Chart(
        name,
        f"{title}: log time",
        "Time (min)",
        "Settlement (mm)",
        series,
        log_x=True,
        y_down=True,
        note=note,
    )
    if taylor:
        early = time <= 6 * taylor.mark.time
        roots = np.linspace(0, np.sqrt(time[early][-1]), 100)
        series = [
            Series("Readings", np.sqrt(time[early] / 60), measured[early] * 1e3, "points", colour=0),
            Series(label, roots / np.sqrt(60), settlement(step, found, roots**2) * 1e3, colour=1),
            *_drawn("Taylor", taylor, "t90", 0.5),
        ]
        yield Chart(
            f"{name}-root-time",
            f"{title}: root time",
            "Square root of time (√min)",
            "Settlement (mm)",
            series,
            y_down=True,
        )


def trend_charts(fits: Sequence[Fit]) -> Iterator[Chart]:
    """Each parameter against the mean stress of its increment, with its confidence interval."""
    fits = sorted(fits, key=lambda fit: fit.increment.mean_stress or 0.0)
    stresses = np.array([fit.increment.mean_stress for fit in fits])
    for names, unit, factor in ((("mv", "mt"), "m²/MN", 1e3), (("cv",), "m²/year", YEAR)):
        series = []
        for colour, name in enumerate(names):
            values = [getattr(fit.parameters, name) * factor for fit in fits]
            series.append(Series(name, stresses, values, "marked", colour=colour))
            ends = np.ma.masked_invalid(np.array([fit.intervals[name] for fit in fits], dtype=float)) * factor
            series.append(Series("", stresses, ends[:, 0], "band", ends[:, 1], colour))
        title = " and ".join(names)
        note = "Shaded: 95 % confidence intervals."
        yield Chart(
            f"trend-{names[0]}",
            f"{title} against stress",
            "Mean stress (kPa)",
            f"{title} ({unit})",
            series,
            note=note,
        )


def compression_chart(test: CompressionTest, found: CompressionFit) -> Chart:
    loaded = test.stress > 0
    series = [Series("Readings", test.stress[loaded], test.void_ratio[loaded], "marked")]
    highest = np.log10(test.stress.max())
    logs = np.array([(test.void_ratio.max() - found.virgin[1]) / found.virgin[0], highest])
    series.append(Series("Virgin line", 10**logs, np.polyval(found.virgin, logs), "dashed"))
    if found.knee and found.bisector is not None:
        logs = np.log10(found.knee[0]) + np.array([0.0, 0.4])
        series.append(Series("Casagrande's bisector", 10**logs, np.polyval(found.bisector, logs), "dashed"))
    for name, pressure in found.preconsolidation.items():
        void_ratio = np.polyval(found.virgin, np.log10(pressure))
        series.append(Series(f"{name}: {pressure:.3g} kPa", [pressure], [void_ratio], "points"))
    return Chart(
        "compression-curve", "Compression curve", "Effective stress (kPa)", "Void ratio", series, log_x=True
    )
