"""A small text file, as editors, shells and spreadsheets save it."""

import codecs
import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from isophote.atomic import PIPE
from isophote.errors import ConfigError, IsophoteError

_LARGEST = 1 << 22  # bytes; room for the largest matrix


@contextlib.contextmanager
def naming(source: object) -> Iterator[None]:
    """Start the message of any refusal with the file's name."""
    try:
        yield
    except IsophoteError as error:
        raise type(error)(f"{source}: {error}") from None


def read_text(path: Path) -> str:
    """Decode by the byte-order mark, else as UTF-8. Other bytes become U+FFFD, in no number."""
    piped = str(path) == PIPE
    try:
        with contextlib.nullcontext(sys.stdin.buffer) if piped else path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot read: {error.strerror or error}") from None
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        text = data.decode("utf-8-sig", "replace")
    if "\0" in text:
        raise ConfigError(f"{path}: is not text; save it as UTF-8 text or CSV")
    if len(data) > _LARGEST:
        raise ConfigError(f"{path}: is too large to be a matrix or a transform")
    return text
