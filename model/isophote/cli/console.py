"""The standard streams, and what goes to the last of them: messages, warnings and progress."""

import contextlib
import io
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator

from isophote.errors import IsophoteWarning

_PROGRESS_DELAY_SECONDS = 1


def prepare_streams() -> None:
    """Stand in for any that the caller has closed, and let a file name hold any bytes."""
    sys.stdin = sys.stdin or os.fdopen(os.open(os.devnull, os.O_RDONLY))
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")  # writes fail
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")


def say(message: str) -> None:
    with contextlib.suppress(OSError):
        print(f"isophote: {message}", file=sys.stderr, flush=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextlib.contextmanager
def messages_on_stderr() -> Iterator[None]:
    """Show each warning and notice, such as that kernels are being compiled, as one line."""
    log, handler = logging.getLogger("isophote"), _Notices()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", IsophoteWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextlib.contextmanager
def progress(unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Gives a function that counts work done. It shows on a terminal alone, in a long run."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", leave=False, delay=_PROGRESS_DELAY_SECONDS) as bar:
        yield bar.update
