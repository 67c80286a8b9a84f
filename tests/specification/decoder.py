"""A decoder of whole streams, in plain Python and from the format's pages alone.

It is meant to be read beside them, and is some thousand times slower than the model.
"""

from tests.specification import chroma, classic, display, inpaint, spectral
from tests.specification.container import parse

CODERS = [display, classic, inpaint, spectral]


def decode(data):
    """For each frame, the lines of each plane. Raises Invalid where the pages refuse the stream."""
    stream = parse(data)
    decoder = CODERS[stream["coder"]].Decoder(stream)
    frames = []
    for frame in stream.frames:
        decoder.start_frame(frame.parameters)
        planes = [{} for _ in stream.coded.shifts]
        for body, area in zip(frame.bodies, stream.areas(), strict=True):
            decoder.decode_slice(body, area, planes)
        planes = chroma.to_source(decoder.finish_frame(planes), stream.coded, stream.source)
        frames.append(
            [
                [[plane[y, x] for x in range(width)] for y in range(height)]
                for plane, (height, width) in zip(planes, stream.source.shapes, strict=True)
            ]
        )
    return frames
