"""Plain packets: indices of a fixed length above each channel's minimum (clauses 10 and 11.4).

Their size is known before a sample is coded, and truncation brings it under any size that rate
control gives. That is what guarantees the rate.
"""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.display.channels import CHANNELS, Channel
from isophote.reference.display.packets import PLAIN, Packet, new_packet, packet_size
from isophote.reference.display.parameters import Setup
from isophote.reference.display.positions import Position
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import require

WIDTH_BITS = SHIFT_BITS = 5


class Scale(NamedTuple):
    """The fields of a channel."""

    least: int
    width: int
    shift: int = 0


def lossless_scale(channel: Channel, source: Macroblock) -> Scale:
    """The channel's minimum, and its span as the width."""
    samples = [pixel[channel.number] for pixel in source.values() if channel.number < len(pixel)]
    return Scale(min(samples), (max(samples) - min(samples)).bit_length())


def truncate(lossless: Sequence[Scale], truncation: int) -> list[Scale]:
    """Take `truncation` low bits from each pixel: from channel 2, 1, 0, 2 and so on."""
    scales = []
    for channel, (least, span, _) in enumerate(lossless):
        shift = min(span, (truncation + channel) // CHANNELS)
        scales.append(Scale(least, span - shift, shift))
    return scales


def plain_size(setup: Setup, scales: Sequence[Scale]) -> int:
    bits = sum(
        channel.precision + WIDTH_BITS + SHIFT_BITS + scale.width * setup.samples_of(channel)
        for channel, scale in zip(setup.channels, scales, strict=True)
    )
    return packet_size(setup, bits)


def encode_plain(
    setup: Setup, order: list[Position], source: Macroblock, scales: Sequence[Scale]
) -> Packet:
    writer = BitWriter()
    for channel, scale in zip(setup.channels, scales, strict=True):
        writer.write(scale.least, channel.precision)
        writer.write(scale.width, WIDTH_BITS)
        writer.write(scale.shift, SHIFT_BITS)
    for position in order:
        for sample, scale in zip(source[position.at], scales, strict=False):
            writer.write((sample - scale.least) >> scale.shift, scale.width)
    return new_packet(setup, PLAIN, writer)


def decode_plain(setup: Setup, order: list[Position], reader: BitReader) -> Macroblock:
    def read_scale(channel: Channel) -> Scale:
        scale = Scale(*map(reader.read, (channel.precision, WIDTH_BITS, SHIFT_BITS)))
        require(scale.width + scale.shift <= channel.precision, "an index is wider than a sample")
        return scale

    def read_sample(channel: Channel) -> int:
        """The middle of the interval that the index names."""
        least, width, shift = scales[channel.number]
        return min(least + (((2 * reader.read(width) + 1) << shift) >> 1), channel.peak)

    scales = [read_scale(channel) for channel in setup.channels]
    return {position.at: list(map(read_sample, setup.channels_at(position))) for position in order}
