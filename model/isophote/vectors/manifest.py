"""The record of a golden run. It holds no time and no folder, so two runs give the same bytes."""

import contextlib
import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import isophote
from isophote.atomic import PathName
from isophote.pipeline import Pipeline

NAME = "manifest.json"
# Keys that only some runs have:
CHANNEL_ORDER = "trace_channel_order"
CASE, FAULT = "case", "fault"  # of a legal case, and of an illegal one


def describe_file(path: PathName) -> dict[str, int | str]:
    with Path(path).open("rb") as file:
        return {"sha256": hashlib.file_digest(file, "sha256").hexdigest(), "bytes": file.tell()}


def _describe_inputs(paths: Iterable[PathName]) -> dict[str, Any]:
    """A pipe cannot be read twice, so it has no entry."""
    return {path.name: describe_file(path) for path in map(Path, paths) if path.is_file()}


def describe_setup(pipeline: Pipeline, sources: Iterable[PathName]) -> dict[str, Any]:
    header, config = pipeline.header, pipeline.config
    return {
        "isophote_version": isophote.__version__,
        "format_version": header.version,
        "source_files": _describe_inputs(sources),
        "picture": asdict(header.source),
        "config": config.to_dict(),
        "config_files": _describe_inputs(config.files()),
        "layout": asdict(header.layout),
        "coder_parameters": header.parameters.hex(),
    }


def pack(manifest: dict[str, Any]) -> bytes:
    return json.dumps(manifest, indent=2, allow_nan=False).encode() + b"\n"


def read(folder: Path) -> dict[str, Any]:
    """The manifest of the golden run in `folder`; empty if there is none."""
    with contextlib.suppress(OSError, ValueError):
        found = json.loads((folder / NAME).read_bytes())
        if isinstance(found, dict) and "coder_parameters" in found:
            return found
    return {}


def unchanged_files(folder: Path) -> list[Path]:
    """The files of an earlier run in `folder` that are still as it wrote them."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        listed = read(folder)["files"]
        known = (path for path in folder.iterdir() if path.name in listed and path.is_file())
        return [path for path in known if describe_file(path) == listed[path.name]]
    return []
