"""Throughput of `geofem sweep` on one core and on two: python -m benchmarks.sweep_scaling [RUNS]

Each time is that of the whole command, start-up included, so run it on a quiet machine.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geofem

TARGET = 1.7
STUDY = """
[sweep]
samples = {runs}
[[sweep.vary]]
key = 'layer["clay"].E'
distribution = "lognormal"
mean = "2.5 MPa"
cov = 0.25
[[sweep.vary]]
key = 'layer["clay"].permeability'
distribution = "log-uniform"
min = "3e-10 m/s"
max = "3e-9 m/s"
"""


def timed(case: Path, out: Path, workers: int) -> tuple[float, bytes]:
    """Seconds taken, and the table of runs."""
    line = [sys.executable, "-m", "geofem", "sweep", str(case), "--out", str(out), "--no-report"]
    start = time.perf_counter()
    subprocess.run([*line, "--workers", str(workers)], check=True, capture_output=True)
    seconds = time.perf_counter() - start
    summary = geofem.read_results(out).summary
    if summary["completed"] != summary["runs"]:
        sys.exit("Some runs did not complete, so the time means nothing.")
    return seconds, (out / "runs.csv").read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="?", type=int, default=40)
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    root = Path(__file__).resolve().parents[1]
    text = (root / "cases" / "embankment-on-sloping-layers.toml").read_text("utf-8")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "study.toml")
        case.write_text(
            text.replace('"../', f'"{root.as_posix()}/') + STUDY.format(runs=options.runs), "utf-8"
        )
        for repeat in range(options.repeats):
            (one, first), (two, second) = (timed(case, Path(folder, f"{repeat}-{n}"), n) for n in (1, 2))
            if first != second:
                sys.exit("One worker and two gave different results.")
            ratios.append(one / two)
            print(f"{options.runs} runs: {one:.1f} s with one worker, {two:.1f} s with two, the same results")
    print(f"Two workers give {statistics.median(ratios):.2f} times the throughput of one (target {TARGET}).")


if __name__ == "__main__":
    main()
