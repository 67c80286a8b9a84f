"""Decode a stream, a region of it, or what is left of it after damage.

With a golden run at hand, IN may be a bare payload or a dump of video beats.
"""

import argparse
import contextlib
import io
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from isophote.cli import options
from isophote.cli.console import counted, progress, say
from isophote.cli.streams import (
    LINES_AT_ONCE,
    add_dump_options,
    inputs_of,
    name_of,
    open_stream_or_dump,
)
from isophote.errors import ConfigError, StreamError

if TYPE_CHECKING:
    from isophote.picture.picture import Picture, PictureFormat
    from isophote.vectors.dumps.payload import Payload
    from isophote.vectors.dumps.reading import Dump
    from isophote.vectors.dumps.video import Video

    Pieces = Iterator[tuple[PictureFormat, Picture]]  # a frame's format, and its next lines

_SALVAGE_HINT = "\n--salvage decodes the intact slices."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a stream or a dump, or - for a pipe")
    add("output", metavar="OUT", help="a picture, a clip, frames such as f%%04d.png, or - (a pipe)")
    add("--region", type=options.region, metavar="WxH+X+Y", help="only this; reads only its slices")
    add("--frame", type=options.at_least(0), metavar="N", help="only this frame, counted from 0")
    add("--salvage", action="store_true", help="decode the intact slices; exit 1 if any is lost")
    options.add_threads_option(parser)
    add_dump_options(parser)
    options.add_output_options(parser)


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
                hint = "" if error.frame is None else _SALVAGE_HINT
                raise StreamError(
                    error.reason + hint, error.frame, error.slice, error.offset
                ) from None


def _salvaged(file: BinaryIO, args: argparse.Namespace, lost: list[int]) -> "Pieces":
    """Also reports the losses, and appends the number of slices in each to `lost`."""
    from isophote.recovery import salvage

    for picture, losses in salvage(file, args.threads):
        for loss in losses:
            lost.append(len(loss.slices))
            say(f"{name_of(args.input)}: {loss}")
        yield picture.format, picture


def _of_payload(payload: "Payload", args: argparse.Namespace, lost: list[int]) -> "Pieces":
    from isophote.bitstream.source import MemorySource

    if fault := payload.fault():
        if not args.salvage:
            raise StreamError(f"{fault}{_SALVAGE_HINT}")
        lost.append(0)
        say(f"{name_of(args.input)}: {fault}")
    stream = payload.stream()
    try:
        yield from _pieces(io.BytesIO(stream), args, lost)
    except StreamError as error:
        raise payload.relocation(MemorySource(memoryview(stream))).error(error) from None


def _of_video(video: "Video", args: argparse.Namespace, lost: list[int]) -> "Pieces":
    if args.region:
        raise ConfigError("is a dump of video, which has no slices; leave out --region")
    for number, frame in enumerate(video.frames()):
        if args.frame in (None, number):
            for fault in video.faults(number, frame):
                if not args.salvage:
                    raise StreamError(f"{fault}\n--salvage keeps the beats that are known.")
                lost.append(0)
                say(f"{name_of(args.input)}: {fault}")
            yield video.format, video.picture(frame)
    if (args.frame or 0) > number:
        raise ConfigError(f"there is no frame {args.frame}; the last is frame {number}")


def _pieces(opened: "BinaryIO | Dump", args: argparse.Namespace, lost: list[int]) -> "Pieces":
    from isophote.vectors.dumps.payload import Payload
    from isophote.vectors.dumps.video import Video

    if isinstance(opened, Payload):
        return _of_payload(opened, args, lost)
    if isinstance(opened, Video):
        return _of_video(opened, args, lost)
    return _salvaged(opened, args, lost) if args.salvage else _decoded(opened, args)


def run(args: argparse.Namespace) -> int:
    if args.salvage and (args.region or args.frame is not None):
        raise ConfigError("--salvage works on the whole stream; leave out --region and --frame")

    from isophote.picture.files import frame_writer

    lost: list[int] = []
    with open_stream_or_dump(args) as opened, contextlib.ExitStack() as stack:
        advance, writer = stack.enter_context(progress("frames")), None
        for form, lines in _pieces(opened, args, lost):
            writer = writer or stack.enter_context(
                frame_writer(args.output, form, args.pix_fmt, inputs_of(args), args.stride)
            )
            before = writer.frames
            writer.write(lines)
            advance(writer.frames - before)
    if lost:
        grey = f"; {counted(sum(lost), 'slice')} lost and left grey" if any(lost) else ""
        say(f"salvaged past {counted(len(lost), 'fault')}{grey}")
    return 1 if lost else 0
