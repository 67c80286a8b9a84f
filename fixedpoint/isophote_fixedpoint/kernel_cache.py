"""A disk cache of compiled kernels that cannot go stale.

numba's own cache watches one source file, so it misses an edit to a rule or constant that a kernel
imports. Here an entry is named by the hash of everything that shapes the machine code, and written
with an atomic rename. There is no index, so jobs that start together cannot mix up their entries.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import re
import sys
import tempfile
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from isophote_fixedpoint.kernel_inputs import closure_digest, code_digest, source_digest

log = logging.getLogger("isophote.compile")


@functools.cache
def cache_folder() -> Path | None:
    """The first folder that can be written, or None. The install folder is never used."""
    choices = [Path(numba.config.CACHE_DIR) / "isophote"] if numba.config.CACHE_DIR else []
    with contextlib.suppress(RuntimeError):  # an account with no home
        choices.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "isophote"))
    user = os.getuid() if hasattr(os, "getuid") else None
    shared = Path(tempfile.gettempdir(), f"isophote-cache-{user}")
    install = hashlib.sha256(os.fsencode(__file__)).hexdigest()[:12]
    for root in [*choices, shared]:
        with contextlib.suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root == shared and user is not None and root.lstat().st_uid != user:
                continue  # entries are code: never load another user's
            (root / install).mkdir(exist_ok=True)
            if os.access(root / install, os.W_OK):
                return root / install
    return None


@functools.cache
def _announce_compilation() -> None:
    folder = cache_folder()
    later = f"later runs load them from {folder}" if folder else "no cache folder can be written"
    log.info("compiling kernels for this CPU, which can take half a minute; %s", later)


class KernelCache(NullCache):
    """Stands in for a numba dispatcher's cache."""

    def __init__(self, function: FunctionType) -> None:
        self._function = function
        self._name = re.sub(r"[^\w.]", "_", f"{function.__module__}.{function.__name__}")
        self._sources = source_digest(function.__module__)

    @property
    def _version(self) -> str:
        """Taken when the kernel is compiled, since that is when numba looks its names up."""
        return self._sources + code_digest(self._function)

    def _entry(self, signature: Any, codegen: Any) -> Path | None:
        folder = cache_folder()
        tools = (sys.version, numba.__version__, np.__version__, codegen.magic_tuple())
        options = (numba.config.BOUNDSCHECK, numba.config.OPT, numba.config.DEBUGINFO_DEFAULT)
        identity = self._function.__qualname__, closure_digest(self._function)
        key = hashlib.sha256(repr((identity, signature, tools, options)).encode())
        return folder and folder / f"{self._name}-{self._version}-{key.hexdigest()[:16]}.bin"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # a full refresh() would import all that numba supports
        if entry := self._entry(sig, target_context.codegen()):
            with contextlib.suppress(OSError):
                stored = entry.read_bytes()
                digest, body = stored[:32], stored[32:]
                if hashlib.sha256(body).digest() == digest:
                    return CompileResult._rebuild(target_context, *pickle.loads(body))
        _announce_compilation()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        entry = self._entry(sig, cres.codegen)
        if entry is None or cres.library.has_dynamic_globals:
            return
        body, current = dumps(cres._reduce()), f"-{self._version}-"
        with contextlib.suppress(OSError):  # a full disk costs the next run time, nothing more
            for old in entry.parent.glob(f"{self._name}-*.bin"):
                if current not in old.name:
                    old.unlink(missing_ok=True)
            with tempfile.NamedTemporaryFile(dir=entry.parent, delete=False) as file:
                file.write(hashlib.sha256(body).digest() + body)
            Path(file.name).replace(entry)
