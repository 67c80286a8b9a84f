"""A small text file, as editors, shells and spreadsheets save it."""

import codecs
from pathlib import Path

from isophote.errors import ConfigError

_LARGEST = 1 << 24  # bytes; several times the largest matrix


def read_text(path: Path) -> str:
    """Decode by the byte-order mark, else as UTF-8. Other bytes become U+FFFD, in no number."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot read: {error.strerror or error}") from None
    if len(data) > _LARGEST:
        raise ConfigError(f"{path}: too large to be a matrix or a transform")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    return data.decode("utf-8-sig", "replace")
