"""Options that several commands share."""

import argparse
import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from isophote.config import CODECS, OPTIONS, Config, flag

if TYPE_CHECKING:
    from isophote.picture.files import ReadOptions

_MAX_DEFAULT_THREADS = 8


def at_least(least: int) -> Callable[[str], int]:
    """An argument type: a whole number with a floor."""

    def number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return number


def region(text: str) -> tuple[int, ...]:
    """An argument type: left, top, width and height."""
    if match := re.fullmatch(r"([0-9]{1,9})[xX]([0-9]{1,9})\+([0-9]{1,9})\+([0-9]{1,9})", text):
        return tuple(int(match[group]) for group in (3, 4, 1, 2))
    if re.fullmatch(r"[0-9]{1,9}(, *[0-9]{1,9}){3}", text):
        return tuple(map(int, text.split(",")))
    raise argparse.ArgumentTypeError(f"{text!r} is neither WxH+X+Y (64x16+320+8) nor X,Y,W,H")


def _number(text: str) -> int | float:
    """`Config` decides whether a fraction will do."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 8 or 7.5") from None


def add_coding_options(parser: argparse.ArgumentParser) -> None:
    general = parser.add_argument_group("coding options")
    general.add_argument(
        "--config", metavar="FILE.toml", help="coding options from a file; those typed here win"
    )
    groups = {codec: parser.add_argument_group(f"with --codec {codec}") for codec in CODECS}
    for name, option in OPTIONS.items():
        group = groups[option.codecs[0]] if len(option.codecs) == 1 else general
        words = "|".join([*option.choices, "FILE"] if option.file else option.choices)
        group.add_argument(
            flag(name),
            type=str if option.kind is str else _number,
            metavar=option.metavar or words or "N",
            help=option.help,
        )


def config_from(args: argparse.Namespace) -> Config:
    typed = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    return Config(**typed) if args.config is None else Config.from_file(args.config, **typed)


def coding_inputs(args: argparse.Namespace) -> list[str]:
    """The files that the coding options read, which no output may replace."""
    return [*config_from(args).files(), *([args.config] if args.config else [])]


def add_input_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input options").add_argument
    add("--size", metavar="WxH", help="frame size of headerless video")
    add("--pix-fmt", metavar="NAME", help="its format, by ffmpeg's name: yuv420p, nv12, p010le...")
    add("--bit-depth", type=at_least(8), metavar="N", help="of unscaled samples in a deeper file")


def read_options_from(args: argparse.Namespace) -> "ReadOptions":
    return {"size": args.size, "pix_fmt": args.pix_fmt, "bit_depth": args.bit_depth}


def add_threads_option(parser: argparse.ArgumentParser) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument(
        "--threads",
        type=at_least(1),
        default=min(cores or 1, _MAX_DEFAULT_THREADS),
        metavar="N",
        help=f"the output is the same for any (default: the cores, up to {_MAX_DEFAULT_THREADS})",
    )
