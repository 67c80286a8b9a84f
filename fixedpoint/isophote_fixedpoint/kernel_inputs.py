"""A hash of everything that numba freezes into a kernel: its code, its rules and its constants.

Isophote's own modules are hashed by their source, which is quick. A user's may lie anywhere, import
in any way and compute their constants, so there the names that the code uses are followed.
"""

import enum
import functools
import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_OWN = {"isophote", "isophote_fixedpoint"}
_VERSIONED = {
    "numba",
    "numpy",
    "llvmlite",
    *sys.stdlib_module_names,
}  # an entry names their versions
_IMPORT = re.compile(
    r"^(?:from (isophote[\w.]*) import (\([^)]*\)|.*)|import (isophote[\w.]*))", re.MULTILINE
)


def _source_path(module: str) -> Path | None:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file) if file and Path(file).is_file() else None


def has_source(function: FunctionType) -> bool:
    """Whether it comes from a file. One typed at a prompt does not."""
    return _source_path(function.__module__) is not None


@functools.cache
def _read(path: Path) -> tuple[bytes, tuple[str, ...]]:
    """The hash of a source file, and the names of the project modules that it may import."""
    source = path.read_bytes()
    names = []
    for package, members, plain in _IMPORT.findall(source.decode(errors="replace")):
        names.append(package or plain)
        names += [f"{package}.{member}" for member in re.findall(r"\w+", members)]
    return hashlib.sha256(source).digest(), tuple(names)


def source_digest(module: str) -> str:
    """A hash of a module's source and of every project module that it imports, at any depth."""
    digests: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in digests and (path := _source_path(name)):
            digests[name], imported = _read(path)
            pending += imported
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()[:16]


def _package(module: str | None) -> str:
    return str(module).partition(".")[0]


def _names(code: CodeType) -> set[str]:
    """The globals and attributes that a function, or one nested in it, refers to."""
    nested = (_names(value) for value in code.co_consts if isinstance(value, CodeType))
    return set(code.co_names).union(*nested)


def _closure(function: FunctionType) -> list[Any]:
    return [cell.cell_contents for cell in function.__closure__ or ()]


class _Walk:
    """Describes values and all that they lead to, the same way in every process."""

    def __init__(self) -> None:
        self._seen: set[tuple[Any, frozenset[str]]] = set()

    def describe(self, value: Any, names: frozenset[str]) -> Iterator[object]:
        """`names` are those that the code which holds `value` could look up in it."""
        if type(value).__module__.startswith("numba."):  # a compiled function, or an intrinsic
            yield sorted(map(str, getattr(value, "targetoptions", {}).items()))
            value = getattr(value, "py_func", None) or getattr(value, "__wrapped__", value)
        if isinstance(value, FunctionType | ModuleType | type):
            yield from self._definition(value, names)
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names
            yield from self.describe(value.co_consts, names)
        elif isinstance(value, np.ndarray):  # whose repr leaves entries out
            yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
        elif isinstance(value, tuple | list):
            yield type(value).__name__, getattr(value, "_fields", len(value))
            for item in value:
                yield from self.describe(item, names)
        else:
            yield sorted(map(repr, value)) if isinstance(value, frozenset) else value

    def _definition(self, value: Any, names: frozenset[str]) -> Iterator[object]:
        is_module = isinstance(value, ModuleType)
        module = value.__name__ if is_module else value.__module__
        yield module, getattr(value, "__qualname__", "")
        visit = value, names if is_module else frozenset()
        if visit in self._seen or _package(module) in _VERSIONED:
            return
        self._seen.add(visit)
        yield source_digest(module)
        if is_module:
            yield from self._members(vars(value), names)
        elif isinstance(value, enum.EnumMeta):
            yield list(value)
        elif isinstance(value, FunctionType):
            names = frozenset(_names(value.__code__))
            yield from self.describe(_closure(value), names)
            yield from self.body(value)

    def _members(self, namespace: dict[str, Any], names: frozenset[str]) -> Iterator[object]:
        for name in sorted(names & namespace.keys()):
            yield name
            yield from self.describe(namespace[name], names)

    def body(self, function: FunctionType) -> Iterator[object]:
        if _package(function.__module__) not in _OWN:
            names = frozenset(_names(function.__code__))
            yield from self.describe((function.__code__, function.__defaults__), names)
            yield from self._members(function.__globals__, names)


def _digest(description: Iterator[object]) -> str:
    return hashlib.sha256(repr(list(description)).encode()).hexdigest()[:16]


def code_digest(function: FunctionType) -> str:
    """Of what a function's code refers to now. Functions made by one factory share it."""
    return _digest(_Walk().body(function))


def closure_digest(function: FunctionType) -> str:
    return _digest(_Walk().describe(_closure(function), frozenset(_names(function.__code__))))
