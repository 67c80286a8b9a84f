"""Decode a stream, a region of it, or what is left of it after damage."""

import argparse
import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from isophote.cli import options
from isophote.cli.console import counted, progress, say
from isophote.cli.streams import LINES_AT_ONCE, name_of, open_stream
from isophote.errors import ConfigError, StreamError

if TYPE_CHECKING:
    from isophote.picture.picture import Picture, PictureFormat

    Pieces = Iterator[tuple[PictureFormat, Picture]]  # a frame's format, and its next lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN.iph", help="the stream, or - for a pipe")
    add("output", metavar="OUT", help="a picture, a clip, frames such as f%%04d.png, or - (a pipe)")
    add("--region", type=options.region, metavar="WxH+X+Y", help="only this; reads only its slices")
    add("--frame", type=options.at_least(0), metavar="N", help="only this frame, counted from 0")
    add("--salvage", action="store_true", help="decode the intact slices; exit 1 if any is lost")
    add("--pix-fmt", metavar="NAME", help="format of a headerless OUT, by ffmpeg's name")
    options.add_threads_option(parser)


def _decoded(file: BinaryIO, args: argparse.Namespace) -> "Pieces":
    from isophote.bitstream.source import open_source
    from isophote.decoder import Playback, decode, decode_frames

    if args.frame is not None:
        picture = decode(file, args.threads, region=args.region, frame=args.frame)
        yield picture.format, picture
    elif args.region:
        for picture in decode_frames(file, args.threads, region=args.region):
            yield picture.format, picture
    else:
        with open_source(file) as source:
            playback = Playback(source, args.threads)
            rows = -(-LINES_AT_ONCE // playback.reader.header.layout.slice_height)
            try:
                while located := playback.reader.locate(rows):
                    yield playback.format, playback.lines(located).picture
            except StreamError as error:
                hint = "" if error.frame is None else "\n--salvage decodes the intact slices."
                raise StreamError(f"{error}{hint}") from None


def _salvaged(file: BinaryIO, args: argparse.Namespace, lost: list[int]) -> "Pieces":
    """Also reports the losses, and appends the number of slices in each to `lost`."""
    from isophote.recovery import salvage

    for picture, losses in salvage(file, args.threads):
        for loss in losses:
            lost.append(len(loss.slices))
            say(f"{name_of(args.input)}: {loss}")
        yield picture.format, picture


def run(args: argparse.Namespace) -> int:
    if args.salvage and (args.region or args.frame is not None):
        raise ConfigError("--salvage works on the whole stream; leave out --region and --frame")

    from isophote.picture.files import frame_writer

    lost: list[int] = []
    with open_stream(args.input) as file, contextlib.ExitStack() as stack:
        advance, writer = stack.enter_context(progress("frames")), None
        for form, lines in _salvaged(file, args, lost) if args.salvage else _decoded(file, args):
            writer = writer or stack.enter_context(
                frame_writer(args.output, form, args.pix_fmt, [args.input])
            )
            before = writer.frames
            writer.write(lines)
            advance(writer.frames - before)
    if lost:
        grey = f"; {counted(sum(lost), 'slice')} lost and left grey" if any(lost) else ""
        say(f"salvaged past {counted(len(lost), 'fault')}{grey}")
    return 1 if lost else 0
