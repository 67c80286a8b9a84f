"""Report LUTs, flip-flops, RAM and Fmax of the Verilog on a Lattice ECP5."""

import argparse
import importlib
from pathlib import Path


def _setting(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not name.isidentifier() or not value.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=NUMBER, such as BIT_DEPTH=10")
    return name, int(value)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--block",
        action="append",
        metavar="NAME",
        help="a module, in place of the encoder and the decoder; may be repeated",
    )
    add(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=NUMBER",
        help="a parameter; default: BIT_DEPTH=8 and MAX_WIDTH=1920",
    )
    add("--speed", type=int, choices=(6, 7, 8), default=6, help="grade; default: 6, the slowest")
    add("--rtl", type=Path, metavar="DIR", help="your modules, in place of those of the same name")
    add("--logs", type=Path, metavar="DIR", help="keep the tools' logs, with the critical path")
    add("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    return int(importlib.import_module("isophote_tb.tools.synth").run(args))
