"""Cc, Cr and the preconsolidation pressure from void ratio against effective stress in kPa."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.files import InputFile
from geofem.case.tables import Column, read_table
from geofem.lab.least_squares import thinned
from geofem.lab.readings import STRESS_NAMES

FEWEST_POINTS = 4
COLUMNS = (
    Column("stress", "kPa", STRESS_NAMES),
    Column("void_ratio", "", ("e", "voids ratio", "relación de vacíos")),
)
# In log cycles. A shorter chord would measure the scatter of close readings.
_SHORTEST_CHORD = 0.15
_LEAST_INDEX = 1e-4


@dataclass(frozen=True)
class CompressionTest:
    """The points in the order of the test."""

    stress: Floats
    void_ratio: Floats
    file: str = ""

    @property
    def loading(self) -> tuple[Floats, Floats]:
        """The points at which the stress is the highest so far, and above zero."""
        highest = self.stress > np.maximum.accumulate(np.r_[0.0, self.stress[:-1]])
        return self.stress[highest], self.void_ratio[highest]

    @property
    def unloading(self) -> tuple[int, int] | None:
        """The first and last point of the first unloading, short of zero stress."""
        change = np.diff(self.stress)
        falling = np.flatnonzero((change < 0) & (self.stress[1:] > 0))
        # A dip of a few per cent in a logged test is no unloading.
        for run in np.split(falling, np.flatnonzero(np.diff(falling) > 1) + 1):
            if len(run) and np.log10(self.stress[run[0]] / self.stress[run[-1] + 1]) >= _SHORTEST_CHORD:
                return int(run[0]), int(run[-1]) + 1
        return None


@dataclass(frozen=True)
class CompressionFit:
    """`preconsolidation` has one pressure per construction that applies; it is empty if there is no knee.

    Lines are (slope, intercept) of the void ratio against log10 of the stress, and `knee` is the stress and
    void ratio at the greatest curvature. Unless it `reaches_virgin`, the curve is still steepening.
    """

    Cc: float
    Cr_loading: float
    Cr_unloading: float | None
    preconsolidation: dict[str, float]
    virgin: Floats
    reaches_virgin: bool
    knee: tuple[float, float] | None = None
    bisector: Floats | None = None

    @property
    def Cr(self) -> float:
        return self.Cr_unloading or self.Cr_loading

    @property
    def preferred(self) -> str | None:
        """The construction to design with: if it applies, the one that no choice of scale can change."""
        return (
            "Pacheco Silva"
            if "Pacheco Silva" in self.preconsolidation
            else next(iter(self.preconsolidation), None)
        )


def read_compression_test(file: InputFile) -> CompressionTest:
    table = read_table(file, COLUMNS)
    test = CompressionTest(table["stress"], table["void_ratio"], table.file)
    faults = [
        table.fault(at, "stress", "it is negative", "Compression is positive.")
        for at in np.flatnonzero(test.stress < 0).tolist()
    ]
    faults += [
        table.fault(at, "void_ratio", "it is not above 0", "Mend it.")
        for at in np.flatnonzero(test.void_ratio <= 0).tolist()
    ]
    stress, void_ratio = test.loading
    last = len(table) - 1
    if len(stress) < FEWEST_POINTS:
        problem = f"too few readings: the test ends here with {len(stress)} loads above zero"
        faults.append(
            table.fault(last, "", problem, f"Give at least {FEWEST_POINTS}, in the order of the test.")
        )
    elif np.log10(stress[-1] / stress[0]) < 3 * _SHORTEST_CHORD:
        faults.append(Fault("", "the stresses span too little", "The largest must be three times the least."))
    elif void_ratio[-1] >= void_ratio[0]:
        at = int(np.argmax(test.stress))
        faults.append(table.fault(at, "void_ratio", "it has not fallen under the load", "Check the columns."))
    else:
        swelling = np.flatnonzero(np.diff(void_ratio) > 0.05 * np.ptp(void_ratio)) + 1
        for at in (int(np.argmax(test.stress == stress[index])) for index in swelling):
            faults.append(
                table.fault(at, "void_ratio", "it rises as the load rises", "Mend it, or remove the row.")
            )
    if faults:
        raise CaseError(faults[:10], table.file)
    return test


def fit_compression(test: CompressionTest, e_per_cycle: float | None = None) -> CompressionFit:
    """The virgin line is the steepest chord of the loading curve, and Cr the chord of the first unloading.

    Casagrande's (1936) construction depends on the scales of the plot: `e_per_cycle` is the change of void
    ratio drawn as long as one log cycle. By default it is Cc, so that the virgin line falls at 45 degrees.
    """
    stress, void_ratio = thinned(*test.loading, 25)
    logs = np.log10(stress)
    ends = np.searchsorted(logs, logs + _SHORTEST_CHORD)
    starts = np.flatnonzero(ends < len(logs))
    ends = np.append(ends[starts[:-1]], len(logs) - 1)  # The last chord takes in the last reading.
    slopes = (void_ratio[starts] - void_ratio[ends]) / (logs[ends] - logs[starts])
    steepest = int(np.argmax(slopes))
    Cc, first = float(slopes[steepest]), float(slopes[0])
    if Cc < _LEAST_INDEX:
        problem = "the void ratio hardly falls under the load"
        raise CaseError(Fault("", problem, "Check the columns."), test.file)
    virgin = np.array([-Cc, void_ratio[steepest] + Cc * logs[steepest]])
    earlier = slopes[ends <= steepest]
    reaches_virgin = bool(ends[steepest] < len(logs) - 1 or (len(earlier) and earlier[-1] > 0.85 * Cc))
    swelling = None
    if test.unloading:
        top, foot = test.unloading
        swelling = float(
            (test.void_ratio[foot] - test.void_ratio[top]) / np.log10(test.stress[top] / test.stress[foot])
        )
    indices = Cc, first, swelling if swelling and swelling > 0 else None
    if first > Cc / 1.5:
        return CompressionFit(*indices, {}, virgin, reaches_virgin)

    scale = e_per_cycle or Cc
    drawn = CubicSpline(logs, void_ratio / scale, bc_type="natural")
    along = np.union1d(np.linspace(logs[0], logs[steepest], 2000), logs[: steepest + 1])
    knee = along[np.argmax(-drawn(along, 2) / (1 + drawn(along, 1) ** 2) ** 1.5)]
    slope = scale * np.tan(np.arctan(drawn(knee, 1)) / 2)
    bisector = np.array([slope, scale * drawn(knee) - slope * knee])

    def on_virgin(line: Floats | list[float]) -> float:
        return float((line[1] - virgin[1]) / (virgin[0] - line[0]))

    # Pacheco Silva (1970): from the initial void ratio to the virgin line, down to the curve, and across.
    below = PchipInterpolator(logs, void_ratio)(
        np.clip(on_virgin([0.0, test.void_ratio[0]]), logs[0], logs[-1])
    )
    crossings = {
        "Casagrande": on_virgin(bisector),
        "Pacheco Silva": on_virgin([0.0, float(below)]),
        "two lines": on_virgin([-first, void_ratio[0] + first * logs[0]]),
    }
    pressures = {name: 10**log for name, log in crossings.items() if logs[0] <= log <= logs[-1]}
    return CompressionFit(
        *indices, pressures, virgin, reaches_virgin, (10**knee, float(scale * drawn(knee))), bisector
    )
