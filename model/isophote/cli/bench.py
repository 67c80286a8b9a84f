"""Measure speed beside CharLS in the same run, and threads, memory and start-up."""

import argparse
import importlib
from typing import NamedTuple

from isophote.cli import options


class Case(NamedTuple):
    function: str  # in isophote_reports.bench
    summary: str


CASES = {
    "display": Case("speed.display", "8 bpp, default slice, one thread"),
    "32x8": Case("speed.random_access", "8 bpp, 32x8 slices, one thread"),
    "classic": Case("speed.classic", "the classic profile at a fixed TTP, one thread"),
    "10-bit-420": Case("speed.video", "10-bit 4:2:0 at 5 bpp, one thread"),
    "threads": Case("speed.threads", "8 bpp, gain from more threads"),
    "pixels": Case("speed.pixels", "8 bpp, time against size"),
    "memory": Case("processes.memory", "a long clip and a short one"),
    "start-up": Case("processes.start_up", "whole commands, by the wall clock"),
    "first-call": Case("processes.first_call", "with compilation"),
    "inpaint": Case(
        "inpaint.measure", "the inpainting decoder against sparse LU, and against size"
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "cases:\n" + "".join(f"  {n:12}{case.summary}\n" for n, case in CASES.items())
    add = parser.add_argument
    add("inputs", nargs="*", metavar="IN", help="pictures or folders; default: a photograph")
    add("--case", action="append", choices=CASES, metavar="NAME", help="only this; may be repeated")
    add("--mosaic", default="3840x2160", metavar="WxH", help="size to time; default: 3840x2160")
    add("--repeats", type=options.at_least(1), default=5, metavar="N", help="best of; default: 5")
    add("--json", action="store_true", help="print one JSON object")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    return int(importlib.import_module("isophote_reports.bench.command").run(args))
