"""A small text file, as editors, shells and spreadsheets save it."""

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from isophote.atomic import PIPE
from isophote.config_file import encoding_of
from isophote.errors import ConfigError, IsophoteError

_LARGEST = 1 << 22  # bytes; room for the largest matrix
_IN_CODE_PAGES = {  # bytes that are not UTF-8. All of Windows-1250 to 1258 agree on the first two.
    r"(?<![\udc80-\udcff])\udc96(?=[0-9.,])": "-",  # a dash for a minus
    r"(?<![\udc80-\udcff])\udca0": " ",  # a no-break space
    r"[\udc80-\udcff]": "\ufffd",
}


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
    if (encoding := encoding_of(data)) == "utf-8":
        text = data.decode("utf-8-sig", "surrogateescape")
        for spelling, plain in _IN_CODE_PAGES.items():
            text = re.sub(spelling, plain, text)
    else:
        text = data.decode(encoding, "replace")
    if "\0" in text:
        raise ConfigError(f"{path}: is not text; save it as UTF-8 text or CSV")
    if len(data) > _LARGEST:
        raise ConfigError(f"{path}: is too large to be a matrix or a transform")
    return text
