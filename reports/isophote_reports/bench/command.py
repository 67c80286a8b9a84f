"""What `isophote bench` does: run the chosen cases, and print each row as it is measured."""

import argparse
import importlib
import itertools
import json
import os
import platform
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import llvmlite.binding

import isophote
from isophote.bitstream.header import check_limits
from isophote.cli.bench import CASES
from isophote.cli.console import counted, progress, say
from isophote.cli.options import read_options_from
from isophote.picture.files import find_pictures, read_frames
from isophote.picture.patterns import photograph
from isophote.picture.picture import PictureFormat, parse_size
from isophote_reports.bench.row import Row
from isophote_reports.bench.workload import Workload
from isophote_reports.peers import charls_installed
from isophote_reports.workers import all_cores

FORMAT = "isophote-bench-1"
_IDLE_LOAD = 0.5


def _workload(args: argparse.Namespace) -> Workload:
    size = parse_size(args.mosaic)
    check_limits(PictureFormat(*size))
    paths: list[Path] = find_pictures(args.inputs)
    clips = (read_frames(path, **read_options_from(args)) for path in paths)
    pictures = itertools.chain.from_iterable(clips) if paths else [photograph()]
    return Workload.of(pictures, size, args.repeats)


def _machine() -> dict[str, Any]:
    packages = ["numpy", "numba", *["imagecodecs"] * charls_installed()]
    return {
        "cpu": llvmlite.binding.get_host_cpu_name(),
        "cores": all_cores(),
        "load": round(os.getloadavg()[0], 1) if hasattr(os, "getloadavg") else None,
        "python": platform.python_version(),
        **{package: version(package) for package in packages},
    }


def _measure(case: str, work: Workload) -> Iterator[Row]:
    module, function = CASES[case].function.split(".")
    yield from getattr(importlib.import_module(f"isophote_reports.bench.{module}"), function)(work)


def _line(row: Row) -> str:
    shown = "-" if row.value is None else f"{row.value:.{2 if row.value < 100 else 0}f}"
    value = str(row.value) if isinstance(row.value, int) else shown
    bounds = ((">=", row.at_least), ("<=", row.at_most))
    target = " ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
    verdict = {True: "met", False: "MISSED", None: ""}[row.met]
    return f"  {row.measure:44}{value:>8} {row.unit:9}{target:8}{verdict:7}{row.note}".rstrip()


def run(args: argparse.Namespace) -> int:
    work, machine = _workload(args), _machine()
    cases = list(dict.fromkeys(args.case or CASES))
    if (machine["load"] or 0) > machine["cores"] - 1 + _IDLE_LOAD:
        say("warning: the machine is busy, so threads and start-up will measure its load")
    if args.json:
        rows = []
        with progress("cases", len(cases)) as advance:
            for case in cases:
                rows += [{"case": case, **asdict(r), "met": r.met} for r in _measure(case, work)]
                advance(1)
        head = {"format": FORMAT, "isophote": isophote.__version__, "machine": machine}
        setup = {"mosaic": work.size, "pictures": len(work.tiles), "repeats": work.repeats}
        print(json.dumps(head | setup | {"rows": rows}, indent=2))
        return 0
    print(", ".join(f"{name} {value}" for name, value in machine.items() if value is not None))
    tiles = counted(len(work.tiles), "picture")
    print("{}x{} mosaic of {}, best of {}".format(*work.size, tiles, work.repeats))
    for case in cases:
        print(f"\n{case}: {CASES[case].summary}", flush=True)
        for row in _measure(case, work):
            print(_line(row), flush=True)
    return 0
