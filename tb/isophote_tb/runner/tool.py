"""Runs outside programs: in scratch folders, on every core, with a time limit and a log."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from isophote.errors import IsophoteError

_QUOTED_LINES = 8

Command = Sequence[str | Path]
Item = TypeVar("Item")
Result = TypeVar("Result")


class ToolError(IsophoteError):
    """A tool that is missing, or a request that the runner cannot carry out."""


class Tool:
    """A family of programs. Threads may share it, and an interruption ends all that it started."""

    def __init__(self) -> None:
        self._environment: dict[str, str] = {}
        self._running: set[int] = set()
        self._stopped = False

    def side_by_side(
        self,
        work: Callable[[Item, Path], Result],
        items: Sequence[Item],
        jobs: int | None = None,
        also: Sequence["Tool"] = (),
    ) -> Iterator[Result]:
        """Do `work` on each item in a scratch folder, on every core. Results come in order.

        An interruption stops the tools `also` too.
        """

        def in_scratch(item: Item) -> Result:
            with tempfile.TemporaryDirectory(prefix="isophote-") as folder:
                return work(item, Path(folder))

        for tool in (self, *also):
            tool._stopped = False
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        with ThreadPoolExecutor(jobs or cores) as pool:
            try:
                yield from pool.map(in_scratch, items)
            except BaseException:
                for tool in (self, *also):
                    tool._stop()
                raise

    def execute(
        self,
        command: Command,
        folder: Path,
        log: Path,
        seconds: float | None = None,
        environment: Mapping[str, str] | None = None,
        progress: Path | None = None,
    ) -> int | None:
        """Run a tool and return its exit status, or None if its time ran out.

        The time starts again if the file `progress` was written in the course of it.
        """
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("COCOTB_")}
        with log.open("ab") as output:
            try:
                process = subprocess.Popen(
                    command,
                    cwd=folder,
                    env={**inherited, **(environment or {}), **self._environment},
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    process_group=0,
                )
            except OSError as error:
                raise ToolError(f"{command[0]}: cannot be run: {error.strerror}") from error
        self._running.add(process.pid)
        status = _wait(process, 0 if self._stopped else seconds, progress)
        if status is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        self._running.discard(process.pid)
        if self._stopped:
            raise CancelledError  # or a program that was killed would count as a failed one
        return status

    def _stop(self) -> None:
        self._stopped = True
        for pid in list(self._running):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(pid, signal.SIGKILL)


def _wait(
    process: subprocess.Popen[bytes], seconds: float | None, progress: Path | None
) -> int | None:
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.wait(seconds)
        limit = seconds or 0
        if not (progress and progress.exists() and time.time() - progress.stat().st_mtime < limit):
            return None


def make_folder(folder: Path) -> None:
    """A folder for outputs, with any parents that it lacks."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ToolError(f"{folder}: cannot make this folder: {error.strerror}") from error


def search_path() -> str:
    """PATH, led by this Python's own scripts, so that a venv need not be active."""
    return os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])


def quote(log: Path) -> str:
    """The lines of a log that are most likely to give the cause."""
    lines = log.read_text(errors="replace").splitlines()
    errors = [line for line in lines if re.search("error|not found", line, re.IGNORECASE)]
    return "\n".join(errors[:_QUOTED_LINES] or lines[-_QUOTED_LINES:])
