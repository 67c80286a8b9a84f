"""From a stream to pictures."""

import sys
from collections.abc import Iterator
from types import ModuleType

from isophote.bitstream.source import Stream, open_source
from isophote.errors import ConfigError
from isophote.picture.picture import Picture
from isophote.reference import chroma, container
from isophote.reference.bits import BitReader
from isophote.reference.classic import decoder as classic
from isophote.reference.colour.lifting import clip_planes, each_pixel
from isophote.reference.display import decoder as display
from isophote.reference.header import CODERS, Header
from isophote.reference.macroblocks import place
from isophote.reference.planes import Plane, picture_of

# Each has `read_parameters`, `read_frame_parameters` and `decode_slice`.
PROFILES: dict[str, ModuleType] = {"display": display, "classic": classic}


def decode_frame(header: Header, number: int, frame: container.Frame) -> list[Plane]:
    """The profile's decoder, the inverse colour transform, and then chroma conversion."""
    profile = PROFILES[CODERS[header.coder]]
    with container.locate(0):
        parameters = profile.read_parameters(header)
    with container.locate(frame.offset, number):
        reader = BitReader(frame.parameters)
        transform = parameters.colour.read_frame_transform(reader)
        setup = profile.read_frame_parameters(parameters, reader)

    planes: list[Plane] = [{} for _ in header.coded.shapes]
    for index, area in enumerate(header.slices()):
        with container.locate(frame.slice_offsets[index], number, index):
            macroblocks = profile.decode_slice(setup, area, frame.bodies[index])
        place(planes, header.coded, area, macroblocks)

    channels = clip_planes(each_pixel(transform.inverse, planes), header.coded.peak)
    return chroma.convert(channels, header.coded, header.source)


def decode_frames(stream: Stream) -> Iterator[Picture]:
    """Each frame of a stream, which is bytes, a path or a binary file."""
    with open_source(stream) as source:
        header, frames = container.read_stream(bytes(source.read(0, source.reach(sys.maxsize))))
    if (coder := CODERS[header.coder]) not in PROFILES:
        raise ConfigError(f"the plain model has no {coder} decoder; use isophote.decode")
    for number, frame in enumerate(frames):
        yield picture_of(decode_frame(header, number, frame), header.source, header.video)


def decode(stream: Stream) -> Picture:
    """The picture in a stream, as `isophote.decode` gives it."""
    frames = decode_frames(stream)
    picture = next(frames)
    if next(frames, None) is not None:
        raise ConfigError("the stream holds a clip; use decode_frames()")
    return picture
