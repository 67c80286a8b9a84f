"""Where jobs run: in this process, on every core, or on a Dask cluster."""

import itertools
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from isophote.cli.console import say
from isophote.errors import IsophoteError

Job = TypeVar("Job")
Record = TypeVar("Record")

_RESUME = "finished work is kept, so the same command resumes"
_CONNECT_SECONDS = 5
_JOBS_AHEAD_ON_A_FARM = 2000


def all_cores() -> int:
    """The cores that this process may use, which a batch system may have cut down."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    function: Callable[[Job], Record], jobs: Iterable[Job], processes: int, scheduler: str | None
) -> Generator[tuple[Job, Record], None, None]:
    """Each job with its record, in the order in which they finish."""
    if scheduler:
        yield from _on_cluster(function, iter(jobs), scheduler)
    elif processes > 1:
        yield from _on_cores(function, iter(jobs), processes)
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
            f"a worker died, perhaps for want of memory; try fewer --jobs ({_RESUME})"
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()  # a job on a long clip could hold up the exit for minutes
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(
    function: Callable[[Job], Record], jobs: Iterator[Job], address: str
) -> Iterator[tuple[Job, Record]]:
    try:
        import distributed
    except ImportError:
        raise IsophoteError("--scheduler needs Dask; install Isophote's dask extra") from None
    for name in "distributed", "distributed.client":  # what they would log is raised as well
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IsophoteError(f"no Dask scheduler answers at {address}: {error}") from None
    running = {}

    def submit(count: int) -> None:
        for job in itertools.islice(jobs, count):
            future = client.submit(function, job, pure=False)
            running[future] = job
            finished.add(future)

    with client:
        finished = distributed.as_completed(loop=client.loop)
        try:
            if not client.nthreads():
                say(f"waiting for workers to join {address}")
            submit(_JOBS_AHEAD_ON_A_FARM)
            for future in finished:
                yield running.pop(future), future.result()
                submit(1)
        except ImportError as error:
            raise IsophoteError(f"a Dask worker lacks Isophote or a package: {error}") from None
        except distributed.KilledWorker:
            raise IsophoteError(
                f"one job killed several Dask workers; give them more memory ({_RESUME})"
            ) from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise IsophoteError(f"lost the Dask scheduler at {address}; {_RESUME}") from None
