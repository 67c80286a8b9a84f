"""A decoder of any stream that follows the format's pages, and shares no rule with the fast model.

The structure coder's is `isophote.reference`. Those of the other two codecs are in this folder.
"""

from types import SimpleNamespace

from isophote import reference
from isophote.reference import chroma, container
from isophote.reference.bits import BitReader
from isophote.reference.colour.lifting import clip_planes, each_pixel
from isophote.reference.decoder import PROFILES
from isophote.reference.planes import picture_of
from tests.specification import inpaint, spectral
from tests.specification.notation import rounded


def profile_parameters(stream):
    return list(PROFILES.values())[stream["coder"]].read_parameters(stream.header)


# tests/conformance asks a profile's `Decoder(stream)` for its scan and its colour transform.
CODERS = [*[SimpleNamespace(Decoder=profile_parameters)] * len(PROFILES), inpaint, spectral]


def decode_frame(header, frame):
    """Of the inpainting or the spectral codec."""
    decoder, reader = CODERS[header.coder].Decoder(header), BitReader(frame.parameters)
    transform = decoder.colour.read_frame_transform(reader)
    reader.require_end()
    planes = [{} for _ in header.coded.shapes]
    for body, area in zip(frame.bodies, header.slices(), strict=True):
        decoder.decode_slice(body, area, planes)
    channels = [
        {at: rounded(sample, decoder.guard) for at, sample in channel.items()}
        for channel in each_pixel(transform.inverse, planes)
    ]
    source = chroma.convert(clip_planes(channels, header.coded.peak), header.coded, header.source)
    return picture_of(source, header.source, header.video)


def decode(data):
    """For each frame, the lines of each plane. Raises Invalid where the pages refuse the stream."""
    header, frames = container.read_stream(data)
    if header.coder < len(PROFILES):
        pictures = reference.decode_frames(data)
    else:
        pictures = (decode_frame(header, frame) for frame in frames)
    return [[plane.tolist() for plane in picture.planes] for picture in pictures]
