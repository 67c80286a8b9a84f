"""Jobs on a Dask cluster.

Dask unpickles a task before it runs it, and a worker that cannot import the task's module dies
without a word. So a task here is only `pickle.loads` of some bytes, whose failure is reported.
"""

import importlib
import itertools
import logging
import pickle
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any, NamedTuple, TypeVar

from isophote.cli.console import say
from isophote.errors import IsophoteError
from isophote_reports.journal import RESUME

Job = TypeVar("Job")
Record = TypeVar("Record")

_CONNECT_SECONDS = 5
_QUIET_SECONDS = 2  # without a result, after which the workers are counted
_JOBS_AHEAD = 2000
_REMEDY = "install the same Isophote in its environment"


class _Call(NamedTuple):
    """Unpickling it makes the call."""

    function: Callable[[Any], Any]
    job: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, (self.job,)


def _probe(client: Any, module: str) -> None:
    """Have the scheduler, and each worker that has joined, import the jobs' module."""
    try:
        client.run_on_scheduler(importlib.import_module, module)
    except ImportError as error:
        raise IsophoteError(
            f"the Dask scheduler at {client.scheduler.address} cannot import Isophote: {error}; "
            f"{_REMEDY}"
        ) from None
    for worker, outcome in client.run(importlib.import_module, module, on_error="return").items():
        if isinstance(outcome, ImportError):
            raise IsophoteError(
                f"the Dask worker at {worker} cannot import Isophote: {outcome}; {_REMEDY}"
            )


def _finished(client: Any, done: "queue.SimpleQueue[Any]", address: str) -> Iterator[Any]:
    """Futures as they finish. A batch system may bring new workers, so having none is no error."""
    had_workers = bool(client.nthreads())
    if not had_workers:
        say(f"waiting for workers to join {address}")
    while True:
        try:
            yield done.get(timeout=_QUIET_SECONDS)
            had_workers = True
        except queue.Empty:
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                say(
                    f"warning: lost all the Dask workers of {address}, and waiting for new ones; "
                    f"start some, or interrupt this ({RESUME})"
                )
            had_workers = has_workers


def on_cluster(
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
    running, done = {}, queue.SimpleQueue[Any]()

    def submit(count: int) -> None:
        for job in itertools.islice(jobs, count):
            future = client.submit(pickle.loads, pickle.dumps(_Call(function, job)), pure=False)
            running[future] = job
            future.add_done_callback(done.put)

    with client:
        try:
            _probe(client, function.__module__)
            finished = _finished(client, done, address)
            submit(_JOBS_AHEAD)
            while running:
                future = next(finished)
                yield running.pop(future), future.result()
                submit(1)
        except ImportError as error:
            raise IsophoteError(
                f"a Dask worker cannot import Isophote or a package that it needs: {error}; "
                f"{_REMEDY}"
            ) from None
        except distributed.KilledWorker:
            raise IsophoteError(
                f"one job killed several Dask workers; give them more memory ({RESUME})"
            ) from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise IsophoteError(f"lost the Dask scheduler at {address}; {RESUME}") from None
