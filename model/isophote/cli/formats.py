"""The format of frames that come from no file."""

import argparse
from typing import TYPE_CHECKING, Any

from isophote.cli.options import at_least
from isophote.config import Config

if TYPE_CHECKING:
    from isophote.picture.picture import PictureFormat


def add_format_options(parser: argparse.ArgumentParser, required: bool) -> None:
    add = parser.add_argument
    add("--size", required=required, metavar="WxH", help="of a frame")
    add("--bit-depth", type=at_least(8), metavar="N", help="default: 8")
    add(
        "--space",
        choices=("rgb", "ycbcr", "grey"),
        help="of the frames (default: rgb, or ycbcr with --chroma 422 or 420)",
    )


def format_from(args: argparse.Namespace, config: Config) -> "PictureFormat":
    """YCbCr frames have the chroma format that they are coded in."""
    from isophote.picture.picture import PictureFormat, parse_size

    chroma: Any = config.chroma or "444"
    space: Any = args.space or ("rgb" if chroma == "444" else "ycbcr")
    own: Any = chroma if space == "ycbcr" else "444"
    return PictureFormat(*parse_size(args.size), args.bit_depth or 8, space, own)
