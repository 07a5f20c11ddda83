"""Runs on this machine's cores.

Each process has a pipe of its own. The standard library's pools lose every run in hand when one process
dies, and cannot say which run killed it.
"""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Generator, Mapping
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from geofem.analyses.sweep.runs import Job, Outcome, Values, run_one

ATTEMPTS = 3
KILLED = "its worker died each time it was tried, perhaps for lack of memory"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(job: Job, runs: Mapping[str, Values], workers: int) -> Generator[tuple[str, Outcome]]:
    """Each run's key and outcome, as they finish. A worker that dies is replaced, and its run repeated."""
    waiting, deaths = deque(runs), Counter[str]()
    processes: dict[Any, Any] = {}
    busy: dict[Any, str] = {}
    finished: list[tuple[str, Outcome]] = []
    try:
        while waiting or busy:
            while len(processes) < min(workers, len(waiting) + len(busy)):
                processes.update([_start()])
            for pipe in [pipe for pipe in processes if pipe not in busy][: len(waiting)]:
                busy[pipe] = waiting.popleft()
                with suppress(OSError):  # A dead worker shows below, as a closed pipe.
                    pipe.send((job, runs[busy[pipe]]))
            yield from finished  # Only now, so that no worker waits while they are stored.
            finished = []
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                key = busy.pop(pipe)
                try:
                    finished.append((key, pipe.recv()))
                except (EOFError, OSError):
                    _stop(pipe, processes.pop(pipe))
                    deaths[key] += 1
                    if deaths[key] < ATTEMPTS:
                        waiting.appendleft(key)
                    else:
                        finished.append((key, Outcome("crashed", KILLED)))
        yield from finished
    finally:
        for pipe, process in processes.items():
            _stop(pipe, process)


def _start() -> tuple[Any, Any]:
    context = multiprocessing.get_context("spawn")  # Forking a process that has threads can hang it.
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    return ours, process


def _stop(pipe: Any, process: Any) -> None:
    pipe.close()
    process.kill()
    process.join()


def _end_with_parent() -> None:
    """If the main process is killed, a long run would otherwise go on for no one."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The main process answers Ctrl+C.
    os.environ["RAYON_NUM_THREADS"] = "1"  # The sparse solver's threads: every core already has a run.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_one(*pipe.recv()))
