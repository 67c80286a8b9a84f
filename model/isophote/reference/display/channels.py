"""The channels that the coder sees (clause 1)."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import require

CHANNELS = 3  # at most; grey has one
GREEN_FIRST = (1, 0, 2)  # the plane of each channel, with lifting inside the loop


class Channel(NamedTuple):
    number: int
    plane: int
    low: int  # the plane's lowest value, which is coded as 0
    peak: int
    bias: int
    bound: int

    @property
    def precision(self) -> int:
        return self.peak.bit_length()

    @property
    def limit(self) -> int:
        """On its dead zone and its error (6.1)."""
        return min(self.bound, 1 << (self.precision - 1))


def to_channels(channels: Sequence[Channel], planes: Macroblock) -> Macroblock:
    return {
        at: [samples[channel.plane] - channel.low for channel in channels[: len(samples)]]
        for at, samples in planes.items()
    }


def to_planes(channels: Sequence[Channel], coded: Macroblock) -> Macroblock:
    by_plane = sorted(channels, key=lambda channel: channel.plane)
    return {
        at: [samples[channel.number] + channel.low for channel in by_plane[: len(samples)]]
        for at, samples in coded.items()
    }


def write_amplitudes(writer: BitWriter, channels: Sequence[Channel], samples: list[int]) -> None:
    """Samples as they are (8.1 and 9)."""
    for channel, sample in zip(channels, samples, strict=True):
        writer.write(sample, channel.precision)


def read_amplitudes(reader: BitReader, channels: Sequence[Channel]) -> list[int]:
    samples = [reader.read(channel.precision) for channel in channels]
    for channel, sample in zip(channels, samples, strict=True):
        require(sample <= channel.peak, "an amplitude is above its channel's peak")
    return samples
