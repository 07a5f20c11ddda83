"""Consolidation under a strip, as the benchmarks run it: whole processes, with their answers checked.

100 kPa on half a strip 10 m wide, on 20 m of clay in a model 40 m wide, meshed in squares. Needs Linux.
"""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

TIMES = np.cumsum(10.0 ** np.arange(5, 11))[1:]
CASE = """format = 1
analysis = "plane-strain"
domain = {{ x = [0, 40] }}
water = {{ table = 0 }}
mesh = {{ graded = false, size = {size} }}
layer = [{{ name = "clay", thickness = 20, unit_weight = 16, E = 5000, permeability = "1e-9 m/s"{creep} }}]
load = [{{ name = "strip", x = [0, 5], pressure = 100 }}]
probe = [{{ name = "top", x = 0, depth = 0 }}, {{ name = "deep", x = 0, depth = 5 }}]
stage = [
    {{ name = "load", activate = "strip", response = "undrained" }},
    {{ name = "wait", duration = "{duration} s", output_times = {times} }},
]
"""


@dataclass(frozen=True)
class Run:
    """`answers` is (time, 2): settlement at the centre (m), and excess pore pressure 5 m below (kPa)."""

    seconds: float
    megabytes: float
    answers: np.ndarray

    def __str__(self):
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"

    def errors(self, times=TIMES):
        """The largest error of each answer, as a share of its largest exact value."""
        from validation._poroelastic import strip

        mv = 1.3 * 0.4 / 0.7 / 5000
        exact = np.transpose(strip(1e-9 / 9.81 / mv * times / 20**2, 0.3, 0.25, 2, 0.25)) * [2000 * mv, 100]
        return np.abs(self.answers - exact).max(axis=0) / exact.max(axis=0)


def measure(command, folder="."):
    """The wall time (s) and peak memory (MB) of a process and its children."""
    # A child starts with its parent's peak on record, so a small process stands between.
    launcher = "import resource, subprocess, sys\nsubprocess.run(sys.argv[1:], check=True, stdout=-3)\n"
    launcher += "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-S", "-c", launcher, *command], cwd=folder, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - start, int(done.stdout) * 1024 / 1e6


def run_geofem(across, times=TIMES, creep=""):
    import geofem

    outputs = json.dumps([f"{time} s" for time in times])
    with tempfile.TemporaryDirectory() as folder:
        text = CASE.format(size=40 / across, creep=creep, duration=times[-1], times=outputs)
        Path(folder, "strip.toml").write_text(text)
        cost = measure([sys.executable, "-m", "geofem", "run", "strip.toml", "--no-report"], folder)
        probes = geofem.read_results(Path(folder, "strip-results"))["probes"].where(stage="wait")
    columns = (
        probes.where(probe="top")["settlement_m"],
        probes.where(probe="deep")["excess_pore_pressure_kPa"],
    )
    return Run(*cost, np.transpose(columns))


def run_peer(name, across, python):
    driver = Path(__file__).parent / "peers" / f"{name}_strip.py"
    with tempfile.TemporaryDirectory() as folder:
        cost = measure([str(Path(python).absolute()), str(driver), str(across)], folder)
        return Run(*cost, np.array(json.loads(Path(folder, "answers.json").read_text()))[1:])


def fastest(repeats, run, *arguments, **keys):
    return min((run(*arguments, **keys) for _ in range(repeats)), key=lambda result: result.seconds)
