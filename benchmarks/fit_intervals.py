"""How often the 95 % intervals of `geofem fit` hold the true value: `python -m benchmarks.fit_intervals`."""

import numpy as np

from geofem.lab.curves import Model, Parameters
from geofem.lab.least_squares import fit_increment
from geofem.lab.readings import Increment

MINUTES = np.array([0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
NOISE = 4e-6


def coverage(model: Model, readings: int, trials: int) -> dict[str, float]:
    true, time = Parameters(model, 6e-4, 3e-4, 2e-7, 0.5, 4e-5), 60 * MINUTES[:readings]
    clean, held = true.settlement(time, 50.0, 0.02, 0.01), []
    for noise in np.random.default_rng(1).normal(0, NOISE, (trials, readings)):
        intervals = fit_increment(Increment("", time, clean + noise, 0.02, 50.0), model).intervals
        held.append(
            [(low or 0) <= getattr(true, name) <= (high or np.inf) for name, (low, high) in intervals.items()]
        )
    return dict(zip(intervals, np.mean(held, axis=0).round(2).tolist(), strict=True))


if __name__ == "__main__":
    for model, readings in (("zeevaert", 14), ("coupled", 14), ("zeevaert", 9)):
        print(f"{model}, until {MINUTES[readings - 1]:g} min:", coverage(model, readings, 60), flush=True)
