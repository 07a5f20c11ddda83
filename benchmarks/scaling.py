"""How the cost of a run grows with creep, unknowns, outputs and duration: python -m benchmarks.scaling"""

import sys

import numpy as np

from benchmarks.strip import TIMES, fastest, measure, run_geofem

REPEATS = 3
CREEP = ", z = { beta = 0.5 }"


def compare(label, run, base, target):
    time, memory = run.seconds / base.seconds, run.megabytes / base.megabytes
    print(f"{label:36}{run}: {time:5.2f} times the time, {memory:5.2f} the memory ({target})", flush=True)


def main():
    plain, fine = (fastest(REPEATS, run_geofem, across) for across in (80, 256))
    creeping = fastest(REPEATS, run_geofem, 80, creep=CREEP)
    many_times = np.union1d(TIMES, np.geomspace(TIMES[0], TIMES[-1], 47)[1:-1])
    many = fastest(REPEATS, run_geofem, 80, many_times, CREEP)
    long = fastest(REPEATS, run_geofem, 80, np.append(TIMES[:-1], 10 * TIMES[-1]), CREEP)
    if max(*plain.errors(), *fine.errors()) > 0.005 or (creeping.answers[:, 0] <= plain.answers[:, 0]).any():
        sys.exit("The answers are wrong.")
    for shared in (many.answers[np.isin(many_times, TIMES)], long.answers[:-1]):
        if (np.abs(shared - creeping.answers[: len(shared)]) > 1e-3 * creeping.answers.max(axis=0)).any():
            sys.exit("The answers depend on the output times.")

    print(f"{'80 x 40 cells':36}{plain}")
    compare("256 x 128: 10.2 times the unknowns", fine, plain, "at most 25 and 15")
    compare("80 x 40 with a Z unit", creeping, plain, "time at most 3")
    compare("  and ten times the output times", many, creeping, "memory at most 1.1")
    compare("  and ten times the duration", long, creeping, "memory at most 1.1")
    seconds = min(measure([sys.executable, "-m", "geofem", "--help"])[0] for _ in range(REPEATS))
    print(f"{'geofem --help':36}{seconds:6.2f} s (under 0.5)")


if __name__ == "__main__":
    main()
