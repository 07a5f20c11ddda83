"""Speed and accuracy of the column: `python -m benchmarks.column`.

Twenty creeping layers take a load over one year and carry it until year 50. Each way of solving is held
against the Laplace solution before its time is printed.
"""

import time
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import geofem
from geofem.analytic.layered_column import LayeredColumn, Stratum, load_history

YEAR = 365.25 * 86400
LOAD, THICKNESS = 50.0, 2.0
YEARS = np.array([0.1, 0.5, 1, 2, 5, 10, 20, 50])
# mv in m2/kN, permeability in m/s, mt in m2/kN and tau in s, from soft and tight to stiff and pervious.
SOILS = (10 ** np.random.default_rng(0).uniform([-4, -9.5, -4.5, 5], [-2.7, -8, -3.3, 8], (20, 4))).tolist()
TOLERANCE = 1e-3


def case(**keys: Any) -> geofem.Case:
    layers = [
        {
            "name": f"clay {number}",
            "thickness": THICKNESS,
            "unit_weight": 14,
            "mv": mv,
            "permeability": f"{permeability} m/s",
            "z": {"mt": mt, "tau": f"{tau} s"},
        }
        for number, (mv, permeability, mt, tau) in enumerate(SOILS, start=1)
    ]
    build, service = ([f"{year} year" for year in part] for part in (YEARS[:3], YEARS[3:] - 1))
    return geofem.Case(
        format=1,
        analysis="column",
        water={"table": 0},
        boundary={"bottom": "drained"},
        layer=layers,
        load=[{"name": "load", "pressure": LOAD}],
        stage=[
            {"name": "Build", "activate": "load", "duration": "1 year", "output_times": build},
            {"name": "Service", "duration": "49 year", "output_times": service},
        ],
        probe=[{"name": "surface", "depth": 0}],
        **keys,
    )


def timed(column: geofem.Case, exact: np.ndarray) -> tuple[float, float]:
    """The least CPU seconds of `geofem.run`, and its largest error as a share of the last settlement."""
    seconds = []
    for _ in range(7):
        start = time.process_time()
        results = geofem.run(column)
        seconds.append(time.process_time() - start)
    error = float(np.abs(results["probes"]["settlement_m"] - exact).max() / exact[-1])
    if not error <= TOLERANCE:
        raise SystemExit(f"The column is {error:.3%} off the Laplace solution.")
    return min(seconds), error


def main() -> None:
    strata = [Stratum(THICKNESS, mv, permeability, z=(mt, tau)) for mv, permeability, mt, tau in SOILS]
    column = LayeredColumn(strata, bottom_drained=True)
    exact = column.response(load_history([0, YEAR], [0, LOAD]), YEARS * YEAR, [0.0]).settlement[:, 0]
    default, error = timed(case(), exact)
    print(f"Default: {default:.3f} CPU s, {error:.3%} off the Laplace solution")
    stepped, error = timed(case(solver={"time": "stepping"}), exact)
    print(f"In time steps: {stepped / default:.1f} times as long, {error:.3%} off")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
