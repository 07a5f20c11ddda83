"""What a fit cannot be trusted for."""

from collections.abc import Iterator

import numpy as np

from geofem.lab.least_squares import Fit

END_OF_PRIMARY = 2.0  # Tv


def cautions(fit: Fit) -> Iterator[str]:
    """Sentences that begin in lower case, to follow the name of the increment."""
    step, found, intervals = fit.increment, fit.parameters, fit.intervals
    drainage_time, last = step.drainage_path**2 / found.cv, step.time[-1]
    primary = found.mv * step.stress_increment * step.height
    # Creep per cycle shows only on a straight tail: a cycle after primary consolidation, and after tau.
    needed = 10 * max(
        END_OF_PRIMARY * drainage_time, found.tau(step.drainage_path) if shows_creep(fit) else 0
    )
    if last < needed:
        yield (
            f"the test is too short to determine creep. It ends at {_span(last)}, and mt needs readings "
            f"until {_span(needed)} or later."
        )
    elif not shows_creep(fit):
        yield "the readings show no creep beyond their scatter."
    elif not intervals["mt"].within_factor(2):
        yield "the test is too short or too scattered to determine creep within a factor of 2."
    if fit.xi_assumed and shows_creep(fit):
        yield (
            f"the readings do not determine xi. Of the values that they allow, {found.xi:.3g} is taken "
            "as the nearest to Zeevaert's 4.6 / beta."
        )
    if step.time[0] > 0.3 * drainage_time:
        yield "primary consolidation was mostly over at the first reading, so mv and cv are uncertain."
    elif loose := [name for name in ("mv", "cv") if not intervals[name].within_factor(3)]:
        yield f"the readings do not fix {' or '.join(loose)} within a factor of 3."
    if found.immediate > primary:
        yield (
            f"the immediate compression ({found.immediate * 1e3:.3g} mm) exceeds the primary one "
            f"({primary * 1e3:.3g} mm). It is taken as seating, and left out of mv."
        )
    misfit = np.abs(fit.residuals) / np.ptp(step.settlement)
    if misfit.max() > 0.08:
        worst = int(np.argmax(misfit))
        where = f"row {step.rows[worst]}" if step.rows is not None else f"reading {worst + 1}"
        yield (
            f"{where} is off the fitted curve by {misfit[worst]:.0%} of the settlement. "
            "Check that reading, and whether the model suits the plot."
        )


def shows_creep(fit: Fit) -> bool:
    """Whether the interval of mt excludes zero."""
    return bool(fit.intervals["mt"].low)


def _span(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"
