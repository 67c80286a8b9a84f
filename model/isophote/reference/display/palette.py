"""Palette packets: a macro-block of a few colours, each of which is sent once (clause 9)."""

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.display.channels import read_amplitudes, write_amplitudes
from isophote.reference.display.packets import PALETTE, Packet, new_packet
from isophote.reference.display.parameters import Setup
from isophote.reference.display.positions import Position
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import require

WIDTH_BITS = 3
WIDEST_INDEX = 4
MOST_ENTRIES = 1 << WIDEST_INDEX


def find_entry(entries: list[list[int]], samples: list[int]) -> int:
    """The first that has these samples in its first channels, or else the number of entries."""
    matches = (index for index, entry in enumerate(entries) if entry[: len(samples)] == samples)
    return next(matches, len(entries))


def encode_palette(setup: Setup, order: list[Position], source: Macroblock) -> Packet | None:
    """None if the macro-block has too many colours (11.3)."""
    entries: list[list[int]] = []
    indices = []
    for position in order:
        indices.append(find_entry(entries, source[position.at]))
        if indices[-1] == len(entries):
            entries.append(source[position.at])
        if len(entries) > MOST_ENTRIES:
            return None

    writer, width, entries_sent = BitWriter(), (len(entries) - 1).bit_length(), 0
    writer.write(width, WIDTH_BITS)
    for position, index in zip(order, indices, strict=True):
        writer.write(index, width)
        if index == entries_sent:
            write_amplitudes(writer, setup.channels_at(position), entries[index])
            entries_sent += 1
    return new_packet(setup, PALETTE, writer)


def decode_palette(setup: Setup, order: list[Position], reader: BitReader) -> Macroblock:
    width = reader.read(WIDTH_BITS)
    require(width <= WIDEST_INDEX, f"a palette's indices cannot have {width} bits")
    entries: list[list[int]] = []
    samples = {}
    for position in order:
        channels, index = setup.channels_at(position), reader.read(width)
        require(index <= len(entries), "an index is beyond the palette")
        if index == len(entries):
            entries.append(read_amplitudes(reader, channels))
        samples[position.at] = entries[index][: len(channels)]
    return samples
