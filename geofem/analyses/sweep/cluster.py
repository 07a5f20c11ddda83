"""Runs on a Dask cluster. The case and its files travel with the tasks, so workers need no shared disk."""

import logging
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from geofem._errors import AnalysisError, CaseError, Fault
from geofem.analyses.sweep.local import KILLED
from geofem.analyses.sweep.runs import Job, Outcome, Values, run_packed

_PATIENCE = 10  # Seconds to wait for the scheduler.


def connect(address: str) -> Any:
    """A client of the scheduler at `address`. Raises `CaseError`."""
    try:
        from distributed import Client
    except ImportError:
        fix = 'Install it with: pip install "dask[distributed]"'
        raise CaseError(Fault("--scheduler", "Dask is not installed", fix)) from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # It logs a lost scheduler at length.
    try:
        return Client(address, timeout=_PATIENCE)
    except (OSError, ValueError, RuntimeError):
        fix = "Start one with `dask scheduler`, and give the address that it prints."
        raise CaseError(Fault("--scheduler", f'no Dask scheduler answers at "{address}"', fix)) from None


def run_on_cluster(
    job: Job, runs: Mapping[str, Values], client: Any, notify: Callable[[str], None]
) -> Generator[tuple[str, Outcome]]:
    """Each run's key and outcome, as they finish. The scheduler repeats the runs of a worker that dies."""
    from distributed import KilledWorker, wait

    waiting, retried = deque(runs), set()
    busy: dict[Any, str] = {}
    threads, counted = -1, -float("inf")
    try:
        # A task and not scattered data, which would be lost with the worker that held it.
        packed = client.submit(bytes, pickle.dumps(job), pure=False)
        while waiting or busy:
            if time.monotonic() > counted + 2:
                before, threads, counted = threads, sum(client.nthreads().values()), time.monotonic()
                if before and not threads:
                    notify("The scheduler has no workers. Waiting for one to join.")
            while waiting and len(busy) < 2 * max(threads, 1):
                key = waiting.popleft()
                busy[client.submit(run_packed, packed, runs[key], pure=False)] = key
            with suppress(TimeoutError):
                wait(list(busy), timeout=2, return_when="FIRST_COMPLETED")
            for future in [future for future in busy if future.done()]:
                key = busy.pop(future)
                try:
                    outcome = future.result()
                except KilledWorker:
                    if key not in retried:  # Dask also blames the runs that were queued behind the culprit.
                        retried.add(key)
                        waiting.append(key)
                        continue
                    outcome = Outcome("crashed", KILLED)
                yield key, outcome
    except (CancelledError, OSError):
        raise AnalysisError("", "The scheduler was lost. Run the same command again to go on.") from None
    except Exception as error:  # Dask passes on whatever its scheduler or a worker raised.
        fix = f"The scheduler and every worker need geofem {job.version}, and the same Python and Dask."
        raise AnalysisError("", f"The cluster could not start a run: {str(error)[:300]}\n{fix}") from None
