"""The process that the C library starts. It answers on a socket until the other end closes."""

import argparse
import contextlib
import shlex
import socket
import sys
from collections.abc import Iterable
from typing import NoReturn

import numpy as np

from isophote.cli import formats, options
from isophote.config import Config
from isophote.dpi import protocol, sessions
from isophote.dpi.protocol import HEADER, Header, Request, Status
from isophote.dpi.sessions import Parts, Session
from isophote.errors import ConfigError, IsophoteError
from isophote.picture.picture import PictureFormat
from isophote.vectors import beats


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ConfigError(message)


def _open(encoding: bool, text: str) -> Session:
    if sys.argv[1:] != [str(protocol.VERSION)]:
        raise IsophoteError("the C library is of another release; run `isophote export dpi` again")
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("--stream", action="store_true")
    parser.add_argument("--threads", type=options.at_least(1), default=1)
    formats.add_format_options(parser, required=False)
    options.add_coding_options(parser)
    try:
        args = parser.parse_args(shlex.split(text))
    except ValueError as error:
        raise ConfigError(f"the options cannot be split into words: {error}") from None
    config = options.config_from(args)
    if args.stream and not encoding:
        if config != Config() or args.size or args.bit_depth or args.space:
            raise ConfigError("a stream has its own format and options; give --stream alone")
        return sessions.StreamDecoding(args.threads)
    if not args.size:
        raise ConfigError("give the size of a frame, such as --size 1920x1080")
    encoder = sessions.StreamEncoding if args.stream else sessions.PayloadEncoding
    kind = encoder if encoding else sessions.PayloadDecoding
    return kind(formats.format_from(args, config), config, args.threads)


def _pixel_layout(form: PictureFormat | None) -> dict[str, int]:
    """Samples go in the order of the planes, so that 4:4:4 needs no copy on this side."""
    if form is None:
        return {}
    count = len(beats.component_names(form))
    shifts = {f"shift{n}": shift for n, (_, shift) in enumerate(beats.channel_fields(form)[:count])}
    sizes = {"line_beats": beats.line_beats(form), "frame_lines": form.height}
    return {"components": count, "bit_depth": form.bit_depth, **shifts, **sizes}


def _receive(link: socket.socket, size: int) -> sessions.Bytes:
    data, done = np.empty(size, np.uint8), 0
    while done < size:
        if not (count := link.recv_into(data[done:].data, 0, socket.MSG_WAITALL)):
            raise EOFError
        done += count
    return data


def _reply(link: socket.socket, answer: Iterable[Parts], form: PictureFormat | None) -> None:
    parts = list(answer)
    marks = np.concatenate([[], *(each.marks for each in parts)]).astype(np.uint32)
    header = Header(Status.OK, len(marks), sum(len(p.data) for p in parts), **_pixel_layout(form))
    link.sendall(HEADER.pack(*header) + marks.tobytes())
    for each in parts:
        link.sendall(each.data.data)


def serve(link: socket.socket) -> None:
    session: Session | None = None
    while True:
        request = Header(*HEADER.unpack(_receive(link, HEADER.size).data))
        marks = _receive(link, request.marks * np.dtype(np.uint32).itemsize).view(np.uint32)
        parts = Parts(marks, _receive(link, request.size))
        try:
            if session is None:
                text = parts.data.tobytes().decode(errors="surrogateescape")
                session, answer = _open(request.code == Request.OPEN_ENCODER, text), []
            else:
                answer = list(
                    session.push(parts) if request.code == Request.PUSH else session.finish()
                )
        except Exception as error:
            own = isinstance(error, IsophoteError)
            message = str(error) if own else f"internal error: {type(error).__name__}: {error}"
            data = message.encode(errors="backslashreplace")
            link.sendall(
                HEADER.pack(*Header(Status.REFUSED if own else Status.DIED, 0, len(data))) + data
            )
            return
        _reply(link, answer, session.format)


if __name__ == "__main__":
    with contextlib.suppress(EOFError, ConnectionError):
        serve(socket.socket(fileno=protocol.DESCRIPTOR))
