"""Where jobs run: in this process, on every core, or on a Dask cluster."""

import itertools
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from isophote.errors import IsophoteError
from isophote_reports.cluster import on_cluster
from isophote_reports.journal import RESUME

Job = TypeVar("Job")
Record = TypeVar("Record")

_MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # that a pool can wait for


def all_cores() -> int:
    """The cores that this process may use, which a batch system may have cut down."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    function: Callable[[Job], Record], jobs: Iterable[Job], processes: int, scheduler: str | None
) -> Generator[tuple[Job, Record], None, None]:
    """Each job with its record, in the order in which they finish."""
    if scheduler:
        yield from on_cluster(function, iter(jobs), scheduler)
    elif processes > 1:
        yield from _on_cores(function, iter(jobs), min(processes, _MOST_PROCESSES))
    else:
        yield from ((job, function(job)) for job in jobs)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cores(
    function: Callable[[Job], Record], jobs: Iterator[Job], processes: int
) -> Iterator[tuple[Job, Record]]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _follow_parent)
    running: dict[Future[Record], Job] = {}
    try:
        while True:
            for job in itertools.islice(jobs, 2 * processes - len(running)):
                running[pool.submit(function, job)] = job
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenProcessPool:
        raise IsophoteError(
            f"a worker died, perhaps for want of memory; try fewer --jobs ({RESUME})"
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()  # a job on a long clip could hold up the exit for minutes
        raise
    finally:
        pool.shutdown(cancel_futures=True)
