"""Parameter studies on a real Dask scheduler and two workers, which these tests start on loopback."""

import json
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import geofem
from geofem.analyses.sweep import cluster
from geofem.analyses.sweep.plan import plan_runs

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PRESSURES = list(range(10, 170, 10))
CASE = f"""
format = 1
analysis = "plane-strain"
mesh.file = "bowl.msh"
layer = [{{ name = "arcilla café", unit_weight = 16, k0 = 0.6, mv = 1e-3 }}]
load = [{{ name = "fill", pressure = 50 }}]
stage = [{{ name = "Load", activate = "fill", response = "drained" }}]
sweep.vary = [{{ key = "load.pressure", values = {PRESSURES} }}]
"""
SETTLEMENTS = 6e-3 * np.array(PRESSURES)  # q H mv


@pytest.fixture
def dask(tmp_path_factory):
    """The scheduler's address and the workers' processes. They start in a folder that holds no case."""
    folder = tmp_path_factory.mktemp("cluster")
    processes = []

    def start(*arguments):
        line = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        processes.append(subprocess.Popen(line, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        found, deadline = folder / "address.json", time.monotonic() + 120
        while not (found.exists() and found.read_text().rstrip().endswith("}")):
            assert processes[0].poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        address = json.loads(found.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_needs_no_shared_disk_and_outlives_a_worker(dask, command, tmp_path):
    address, workers = dask
    shutil.copy(Path(__file__).parent / "gmsh" / "triangles-41.msh", tmp_path / "bowl.msh")
    (tmp_path / "case.toml").write_text(CASE, "utf-8")
    ended = command("sweep", "case.toml", "--scheduler", address, "--no-report")
    assert ended.returncode == 0, ended.stderr
    assert geofem.read_results(tmp_path / "case-sweep")["runs"]["max_settlement_m"] == pytest.approx(
        SETTLEMENTS
    )

    plan = plan_runs(geofem.load_case(tmp_path / "case.toml"))
    (tmp_path / "bowl.msh").unlink()
    with cluster.connect(address) as client:
        client.wait_for_workers(2, timeout=120)
        finished = cluster.run_on_cluster(
            plan.job, dict(zip(plan.keys, plan.runs, strict=True)), client, print
        )
        done = [next(finished)]
        workers[0].kill()
        done += finished
        assert len(client.nthreads()) == 1
    assert len(done) == len(PRESSURES)
    assert [dict(done)[key].values["max_settlement_m"] for key in plan.keys] == pytest.approx(SETTLEMENTS)


def test_an_address_without_a_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(geofem.CaseError, match="no Dask scheduler answers"):
            cluster.connect(f"tcp://127.0.0.1:{held.getsockname()[1]}")
