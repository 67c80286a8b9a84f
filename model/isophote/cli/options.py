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
_LAYOUT_NAMES = "as ffmpeg, DRM or V4L2 names it: yuv420p, nv12, v210, XR30..."
_STRIDE_HELP = "from the start of one line to the next, where lines are padded"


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


def _stride(text: str) -> int | tuple[int, ...]:
    """An argument type: a number of bytes, or one for each plane with colons between."""
    parts = text.strip().lower().split(":")
    if not all(re.fullmatch("0*[1-9][0-9]{0,9}|0x0*[1-9a-f][0-9a-f]{0,7}", part) for part in parts):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number of bytes such as 2048 or 0x800, "
            "or one for each plane such as 2048:1024:1024"
        )
    strides = tuple(int(part, 16 if "x" in part else 10) for part in parts)
    return strides if strides[1:] else strides[0]


def _for_each_file(kind: Callable[[str], object]) -> Callable[[str], tuple[object, object]]:
    """An argument type: one value for two files, or A,B where either may be empty."""

    def pair(text: str) -> tuple[object, object]:
        values = [kind(part.strip()) if part.strip() else None for part in text.split(",")]
        if len(values) > 2:
            raise argparse.ArgumentTypeError(f"{text!r} has {len(values)} values for two files")
        return values[0], values[-1]

    return pair


def add_layout_options(group: argparse._ArgumentGroup, pair: bool = False) -> None:
    """What describes headerless video."""
    add = group.add_argument
    add("--size", metavar="WxH", help="frame size of headerless video")
    add(
        "--pix-fmt",
        type=_for_each_file(str) if pair else str,
        metavar="NAME[,NAME]" if pair else "NAME",
        help=f"its layout, {_LAYOUT_NAMES}" + "; one for both files, or one each" * pair,
    )
    add(
        "--stride",
        type=_for_each_file(_stride) if pair else _stride,
        metavar="BYTES[,BYTES]" if pair else "BYTES",
        help=_STRIDE_HELP + "; ,2048 pads only the second file" * pair,
    )


def add_input_options(parser: argparse.ArgumentParser, pair: bool = False) -> None:
    """With `pair`, each of a command's two files may have its own layout and stride."""
    group = parser.add_argument_group("input options")
    add_layout_options(group, pair)
    group.add_argument(
        "--bit-depth",
        type=at_least(8),
        metavar="N",
        help="of the samples, where the file has more bits",
    )


def read_options_from(args: argparse.Namespace) -> "ReadOptions":
    return {
        "size": args.size,
        "pix_fmt": args.pix_fmt,
        "stride": args.stride,
        "bit_depth": args.bit_depth,
    }


def read_options_pair(args: argparse.Namespace) -> "tuple[ReadOptions, ReadOptions]":
    """Of the two files of `add_input_options(parser, pair=True)`."""
    first, second = read_options_from(args), read_options_from(args)
    first["pix_fmt"], second["pix_fmt"] = args.pix_fmt or (None, None)
    first["stride"], second["stride"] = args.stride or (None, None)
    return first, second


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output options").add_argument
    add("--pix-fmt", metavar="NAME", help=f"layout of a headerless output, {_LAYOUT_NAMES}")
    add("--stride", type=_stride, metavar="BYTES", help=_STRIDE_HELP)


def add_threads_option(parser: argparse.ArgumentParser) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument(
        "--threads",
        type=at_least(1),
        default=min(cores or 1, _MAX_DEFAULT_THREADS),
        metavar="N",
        help=f"the output is the same for any (default: the cores, up to {_MAX_DEFAULT_THREADS})",
    )
