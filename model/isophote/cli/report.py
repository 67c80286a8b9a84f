"""Code pictures under a sweep of configurations, and write a page, CSV, JSON and figures."""

import argparse
import importlib
import math
from pathlib import Path

from isophote.cli import options


def _amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1000")
    return value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="*", metavar="IN", help="pictures, clips or folders; default: a photograph")
    goal = parser.add_mutually_exclusive_group(required=True).add_argument
    goal("--out", type=Path, metavar="DIR", help="an interrupted sweep resumes from here")
    goal("--print-sweep", action="store_true", help="print the sweep's TOML, to edit a copy")
    sweep = parser.add_mutually_exclusive_group().add_argument
    sweep(
        "--sweep", type=Path, metavar="FILE.toml", help="default: every codec, scan and transform"
    )
    sweep("--quick", action="store_true", help="sweep the display profile alone")
    add("--peers", type=Path, action="append", default=[], metavar="CSV", help="others' results")
    add("--noise-db", type=_amount, metavar="DB", help="add noise to each source; the paper has 40")
    add("--frames", type=options.at_least(1), metavar="N", help="take only the first N of a clip")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=options.at_least(1), metavar="N", help="processes; default: every core")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    gate = parser.add_argument_group("gate for CI").add_argument
    gate("--baseline", type=Path, metavar="JSON", help="an earlier results.json; exit 1 if worse")
    gate("--tolerance-db", type=_amount, default=0.0, metavar="DB", help="PSNR may fall this much")
    gate(
        "--tolerance-percent", type=_amount, default=0.0, metavar="P", help="size may grow so much"
    )
    view = parser.add_argument_group("YCbCr as RGB, for FLIP and the page's pictures").add_argument
    view("--matrix", choices=("bt601", "bt709", "bt2020"), default="bt601", help="default: bt601")
    view("--range", choices=("limited", "full"), help="default: as the file says, or else limited")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    return int(importlib.import_module("isophote_reports.command").run(args))
