"""Stress at 100,000 points under an outline of 1,440 sides: `python -m benchmarks.polygon_stress`.

The yardstick is Damy and Casales's formula as it is printed, in the same run and on blocks of the same size.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from geofem.analytic.disc import disc_vertical_stress
from geofem.analytic.polygon import Polygon

POINTS, SIDES, RADIUS = 100_000, 1440, 10.0
ANGLES = 2 * np.pi * np.arange(SIDES) / SIDES
VERTICES = RADIUS * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


def as_printed(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    x1, y1 = VERTICES[:, 0] - x[:, None], VERTICES[:, 1] - y[:, None]
    x2, y2 = np.roll(x1, -1, axis=1), np.roll(y1, -1, axis=1)
    dx, dy, F = x2 - x1, y2 - y1, x1 * y2 - x2 * y1
    a = z[:, None] * np.sqrt(dx**2 + dy**2) / np.abs(F)

    def up_to(C: np.ndarray) -> np.ndarray:
        B = a * C / np.sqrt(1 + a**2 + C**2)
        return np.arctan(C) - np.arctan(B) + B / (1 + a**2)

    return (up_to((x2 * dx + y2 * dy) / F) - up_to((x1 * dx + y1 * dy) / F)).sum(axis=1) / (2 * np.pi)


def measured(work: Callable[[], np.ndarray]) -> tuple[np.ndarray, float, float]:
    """The result, its CPU seconds, and its peak allocation in MB from a second run."""
    start = time.process_time()
    result = work()
    seconds = time.process_time() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return result, seconds, peak


if __name__ == "__main__":
    x, y, z = np.random.default_rng(0).uniform([-20, -20, 0.1], [20, 20, 40], (POINTS, 3)).T
    polygon = Polygon(VERTICES)
    stress, seconds, peak = measured(lambda: polygon.vertical_stress(x, y, z))
    print(f"geofem: {seconds:.1f} CPU s, {peak:.0f} MB allocated at most")
    few = slice(POINTS // 10)
    blocks = np.array_split(np.column_stack([x, y, z])[few], 900)
    plain, plain_seconds, _ = measured(lambda: np.concatenate([as_printed(*block.T) for block in blocks]))
    print(f"As printed, on a tenth of the points: {plain_seconds:.2f} CPU s")
    print(f"Speed for each point: {10 * plain_seconds / seconds:.1f} times that of the printed form")
    circle = disc_vertical_stress(RADIUS, np.hypot(x, y)[few], z[few])
    for name, other in (("the printed form", plain), ("the true circle", circle)):
        print(f"Largest difference from {name}: {np.abs(stress[few] - other).max():.1e} of the pressure")
