"""Finished work, kept on disk as it arrives, so that a sweep can resume.

A record is one line: a CRC, a key and JSON. Only the places of the records stay in memory. The
file is appended to and never locked, which suits a farm's network file systems.
"""

import json
import os
import zlib
from pathlib import Path
from typing import Any

from isophote.errors import IsophoteError

RESUME = "finished work is kept, so the same command resumes"


class Journal:
    """The records that one version of the code has made. Those of any other are dropped."""

    def __init__(self, folder: Path, version: str) -> None:
        self._path = folder / f".journal-{version}"
        self._offsets: dict[str, int] = {}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._file = self._path.open("a+b")
            for stale in folder.glob(".journal-" + "[0-9a-f]" * len(version)):
                if stale != self._path:
                    stale.unlink(missing_ok=True)
        except OSError as error:
            raise self._failure(error) from error
        self._file.seek(0)
        offset = 0
        for line in self._file:
            check, _, body = line.rstrip(b"\n").partition(b" ")
            if body and check == b"%08x" % zlib.crc32(body):
                self._offsets[body.partition(b" ")[0].decode()] = offset
            offset += len(line)

    def close(self) -> None:
        self._file.close()

    def __contains__(self, key: str) -> bool:
        return key in self._offsets

    def __getitem__(self, key: str) -> Any:
        self._file.seek(self._offsets[key])
        return json.loads(self._file.readline().split(b" ", 2)[2])

    def __setitem__(self, key: str, record: Any) -> None:
        body = f"{key} {json.dumps(record, separators=(',', ':'))}".encode()
        line = b"%08x %s\n" % (zlib.crc32(body), body)
        try:
            self._file.write(b"\n" + line)  # the first newline ends a record that was cut short
            self._file.flush()
        except OSError as error:
            raise self._failure(error) from error
        self._offsets[key] = os.lseek(self._file.fileno(), 0, os.SEEK_CUR) - len(line)

    def _failure(self, error: OSError) -> IsophoteError:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        return IsophoteError(f"{self._path.parent}: cannot write the report there: {cause}")
