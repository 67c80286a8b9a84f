"""Independent pieces of a frame on several threads. Kernels release the interpreter lock."""

import numbers
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from isophote.errors import ConfigError

Result = TypeVar("Result")

WORKER_NAME = "isophote-band"


def check_threads(threads: int) -> int:
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral) or threads < 1:
        raise ConfigError(f"threads must be a whole number from 1 up, not {threads!r}")
    return int(threads)


def in_order(tasks: Sequence[Callable[[], Result]], threads: int) -> Iterator[Result]:
    """Each task's result. Neither the order nor which error is raised depends on the threads."""
    if threads == 1 or len(tasks) <= 1:
        yield from (task() for task in tasks)
        return
    pool = ThreadPoolExecutor(min(threads, len(tasks)), WORKER_NAME)
    try:
        yield from pool.map(lambda task: task(), tasks)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C must not wait for a compilation


def shares(rows: int, most: int, threads: int) -> list[range]:
    """Cut `rows` rows into runs of at most `most`, which keep all threads equally busy."""
    count = -(-rows // most)
    count = min(-(-count // threads) * threads, rows)
    return [range(rows * i // count, rows * (i + 1) // count) for i in range(count)]
