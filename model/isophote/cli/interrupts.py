"""Ctrl-C, SIGTERM and SIGHUP as KeyboardInterrupt, so that staged outputs are removed."""

import _thread
import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

from isophote.parallel import WORKER_NAME

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")
_RETRY_SECONDS = 0.02


@contextlib.contextmanager
def caught() -> Iterator[list[int]]:
    """Gives the list of the signals that have arrived."""
    received: list[int] = []
    process, unraisable = os.getpid(), sys.unraisablehook

    def interrupt(number: int, _frame: object) -> None:
        if os.getpid() != process:  # a forked worker dies of the signal, as its parent expects
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        received.append(number)
        raise KeyboardInterrupt

    def try_again(event: Any) -> None:
        """An exception cannot leave a finaliser, or a callback from the compiler."""
        if received and isinstance(event.exc_value, KeyboardInterrupt):
            threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, received[-1:]).start()
        elif not received:
            unraisable(event)

    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                if (before := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    signal.signal(number, interrupt)
                    restore.callback(signal.signal, number, before)
            sys.unraisablehook = try_again
            restore.callback(setattr, sys, "unraisablehook", unraisable)
        yield received


def leave(received: list[int]) -> int:
    """The status that a shell gives for the signal. Does not wait for a thread that compiles."""
    status = 128 + (received[0] if received else signal.SIGINT)
    if any(thread.name.startswith(WORKER_NAME) for thread in threading.enumerate()):
        os._exit(status)
    return status
