"""Prove Verilog, the reference or your own, equal to the model."""

import argparse
import importlib
from pathlib import Path

from isophote.cli.options import at_least


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    depth = parser.add_mutually_exclusive_group().add_argument
    depth("--quick", action="store_true", help="fewer builds and shorter tests: about a minute")
    depth("--pictures", nargs="+", metavar="IN", help="run these whole pictures or folders instead")
    add("--block", action="append", default=[], metavar="NAME", help="only this; may be repeated")
    add("--list", action="store_true", help="list the blocks with their files and cases")
    add("--sim", choices=("icarus", "verilator"), default="icarus", help="default: icarus")
    add(
        "--rtl", type=Path, metavar="DIR", help="your modules, which replace those of the same name"
    )
    add("--bench", type=Path, action="append", default=[], metavar="FILE", help="your own bench")
    add("--seed", type=at_least(0), default=1, metavar="N", help="of all stimulus; default: 1")
    add("--case", metavar="PARAMETERS", help="only this build, as --list prints it")
    add("--test", metavar="TEXT", help="only the tests with this in their names")
    add("--waves", action="store_true", help="keep waveforms of the cases that pass, too")
    add("--out", type=Path, default=Path("out/regress"), metavar="DIR", help="default: out/regress")
    add("--junit", type=Path, metavar="FILE", help="default: junit.xml in the --out folder")
    add("--jobs", type=at_least(1), metavar="N", help="simulations at once; default: every core")
    add("--timeout", type=at_least(1), metavar="SECONDS", help="for each case; default: 900")


def run(args: argparse.Namespace) -> int:
    return int(importlib.import_module("isophote_tb.runner.command").run(args))
