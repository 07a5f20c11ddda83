"""The cost of the soil laws, and how far Soft Soil departs from the column's law in the oedometer.

Run from the project's root: python -m benchmarks.soil_laws
"""

import math
import time

import numpy as np
from threadpoolctl import threadpool_limits

from geofem.materials.elastic import Elastic
from geofem.materials.law import Law
from geofem.materials.mohr_coulomb import MohrCoulomb
from geofem.materials.soft_soil import SoftSoil
from validation._element import oedometer

POINTS = 12_000
VERTICAL = np.linspace(5, 200, POINTS)


def timed(law: Law, strain_size: float) -> tuple[float, float]:
    """The least CPU seconds of one update by random strains, and the share of points that yield."""
    stress = -np.outer(VERTICAL, [0.5, 1, 0.5, 0])
    internal = law.initial_internal(stress)
    strain = np.random.default_rng(0).normal(0, strain_size, stress.shape)
    seconds = []
    for _ in range(15):
        start = time.process_time()
        response = law.update(stress, internal, strain, 0.0)
        seconds.append(time.process_time() - start)
    return min(seconds), response.plastic_strain.any(axis=1).mean()


def departures(friction_angle: float, nu: float, cohesion: float, ocr: float) -> list[float]:
    """Soft Soil's strain over the column's, less 1, on each leg of an oedometer test from 50 kPa."""
    sin, yielding = math.sin(math.radians(friction_angle)), 50 * ocr
    k0 = (1 - sin) * ocr**sin
    clay = SoftSoil(1.0, 0.1, 2.0, nu, cohesion, friction_angle, 0.0, 0.0, yielding, k0)

    def leg(index: float, *vertical: float) -> float:
        """The last leg of a path through these stresses, whose compression index is `index` in the column."""
        logs = np.interp(np.arange(0, len(vertical) - 0.99, 0.05), range(len(vertical)), np.log10(vertical))
        strain = oedometer(clay, k0, 10**logs).strain[:, 1]
        column = index / 3 * (logs[-1] - logs[-21])
        return (strain[-1] - strain[-21]) / column - 1 if column else 0.0

    return [
        leg(0.1, 50, 25),
        leg(0.1, 50, 12.5),
        leg(0.1, 50, yielding),
        leg(1.0, 50, yielding, 4 * yielding),
        leg(0.1, 50, yielding, 4 * yielding, yielding),
    ]


def main() -> None:
    sand = MohrCoulomb(3000.0, 0.3, 2.0, 30, 0, 0.0)
    clay = SoftSoil(2.0, 0.2, 4.0, 0.3, 2.0, 30, 0, 0.0, VERTICAL, 0.5)
    elastic, _ = timed(Elastic(3000.0, 0.3), 1e-3)
    print(f"One elastic update of {POINTS} points: {1e3 * elastic:.2f} ms")
    print("| Law | Strain step | Points that yield | Cost over elastic |")
    for law, size in (sand, 1e-4), (sand, 1e-2), (clay, 0.0), (clay, 1e-3), (clay, 1e-2):
        seconds, share = timed(law, size)
        print(f"| {type(law).__name__} | {size:g} | {100 * share:.0f} % | {seconds / elastic:.0f} |")
    print("| phi | nu | c | OCR | Unload to 1/2 | Unload to 1/4 | Reload | Virgin | Unload from virgin |")
    for soil in (
        (25, 0.3, 0, 1),
        (25, 0.3, 0, 2),
        (25, 0.3, 0, 4),
        (25, 0.3, 0, 10),
        (25, 0.15, 0, 2),
        (25, 0.3, 20, 2),
        (40, 0.3, 0, 1.5),
        (40, 0.45, 0, 1.5),
    ):
        print("|", " | ".join([*map(str, soil), *(f"{100 * each:+z.0f}" for each in departures(*soil))]), "|")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
