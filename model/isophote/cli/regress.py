"""Check Verilog or VHDL, the reference or your own, against the model."""

import argparse
import importlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from isophote.cli.options import at_least

SIMULATORS = ("icarus", "verilator", "ghdl", "questa", "vcs", "xcelium")


class _InOrder(argparse.Action):
    """Macros and lists take effect in the order in which they are typed."""

    def __call__(self, _: Any, args: argparse.Namespace, value: Any, flag: Any = None) -> None:
        setattr(args, self.dest, [*getattr(args, self.dest), (flag, value)])


class _Once(argparse.Action):
    """A second value would leave the first unchecked, without a word."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: Any = None) -> None:
        if getattr(args, self.dest) is not None:
            parser.error(f"{flag} is given twice; run the command once for each")
        setattr(args, self.dest, value)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parse = parser.parse_known_args
    vars(parser)["parse_known_args"] = lambda words, space=None: parse(_joined(words), space)
    add = parser.add_argument
    depth = parser.add_mutually_exclusive_group().add_argument
    depth("--quick", action="store_true", help="fewer builds and shorter tests: about a minute")
    depth("--pictures", nargs="+", metavar="IN", help="run these whole pictures or folders instead")
    add("--block", action="append", default=[], metavar="NAME", help="only this; may be repeated")
    add("--list", action="store_true", help="list the blocks with their files and cases")
    add("--sim", choices=SIMULATORS, help="default: icarus, or ghdl for a design in VHDL")
    add("--bench", type=Path, action="append", default=[], metavar="FILE", help="your own bench")
    add("--seed", type=at_least(0), default=1, metavar="N", help="of all stimulus; default: 1")
    add("--case", action="append", default=[], metavar="A=1,B=2", help="only this build, any legal")
    add("--test", metavar="TEXT", help="only the tests with this in their names")
    add("--waves", action="store_true", help="keep waveforms of the cases that pass, too")
    add("--out", type=Path, default=Path("out/regress"), metavar="DIR", help="default: out/regress")
    add("--junit", type=Path, metavar="FILE", help="default: junit.xml in the --out folder")
    add("--jobs", type=at_least(1), metavar="N", help="simulations at once; default: every core")
    add("--timeout", type=at_least(1), metavar="SECONDS", help="for each case; default: 900 a test")

    add = parser.add_argument_group("your own design").add_argument
    add("--rtl", type=Path, action="append", default=[], metavar="DIR", help="a folder of modules")
    for flag, metavar, text in (
        ("-f", "LIST", "a file list, whose paths are relative to the current folder"),
        ("-F", "LIST", "a file list, whose paths are relative to itself"),
        ("-D", "NAME[=VALUE]", "a macro"),
        ("-I", "DIR", "a folder of included files"),
        ("--sim-arg", "ARG", "one more word for the simulator"),
    ):
        add(flag, action=_InOrder, dest="design_options", default=[], metavar=metavar, help=text)
    add("--dut", type=Path, action=_Once, metavar="FILE.toml", help="binds your top to a bench")
    add("--strict", action="store_true", help="fail on a reference stand-in or an unchecked module")


def _joined(words: Sequence[str]) -> list[str]:
    """Let `--sim-arg` take a word that begins with a dash, and `+define+X` stand alone."""
    prepared, rest = [], iter(words)
    for word in rest:
        if word == "--sim-arg" and (value := next(rest, None)) is not None:
            word = f"--sim-arg={value}"
        elif word.startswith(("+define+", "+incdir+")):
            word = f"--sim-arg={word}"
        prepared.append(word)
    return prepared


def run(args: argparse.Namespace) -> int:
    return int(importlib.import_module("isophote_tb.runner.command").run(args))
