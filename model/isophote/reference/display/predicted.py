"""Predicted packets, lossless or quantised (clause 8)."""

from typing import NamedTuple

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.display.analysis import Analysis
from isophote.reference.display.channels import read_amplitudes, write_amplitudes
from isophote.reference.display.codes import read_indices, write_indices
from isophote.reference.display.loop import Loop
from isophote.reference.display.packets import LOSSLESS, QUANTISED, Packet, new_packet
from isophote.reference.display.parameters import Setup
from isophote.reference.display.positions import LONGEST_RUN, Position, runs
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import require

LEVEL_BITS = 10
STRUCTURE_BITS = 3
SILENT_BITS = 2
FLAT_CONTRAST = 2  # the highest at which a run has a run field


class Symbols(NamedTuple):
    """What the loop hands to the entropy coder for each channel of a position."""

    contrasts: list[int]
    indices: list[int]


# 8.2 Structures


def first_structures(setup: Setup) -> list[int]:
    """What the first block's structures are compared with. Grey has one, and colour two."""
    return [0 for _ in setup.channels[:2]]


def write_structures(writer: BitWriter, structures: list[int], previous: list[int]) -> None:
    for structure, before in zip(structures, previous, strict=True):
        writer.write(structure != before, 1)
        if structure != before:
            writer.write(structure, STRUCTURE_BITS)


def read_structures(reader: BitReader, previous: list[int]) -> list[int]:
    return [reader.read(STRUCTURE_BITS) if reader.read(1) else before for before in previous]


# 8.3 Flat runs


def is_flat(contrasts: list[int]) -> bool:
    """Whether a run that starts at these contrasts has a run field."""
    return max(contrasts) <= FLAT_CONTRAST


def write_run_field(writer: BitWriter, run: list[Symbols]) -> int:
    """Gives the number of silent places: those before the first index that is not 0."""
    silent = next((place for place, symbols in enumerate(run) if any(symbols.indices)), LONGEST_RUN)
    writer.write(silent == LONGEST_RUN, 1)
    if silent < LONGEST_RUN:
        writer.write(silent, SILENT_BITS)
    return silent


def read_run_field(reader: BitReader) -> int:
    return LONGEST_RUN if reader.read(1) else reader.read(SILENT_BITS)


# 8.1 and 8.5 The packet


def encode_position(setup: Setup, loop: Loop, position: Position, samples: list[int]) -> Symbols:
    symbols = Symbols([], [])
    for channel, sample in zip(setup.channels_at(position), samples, strict=True):
        context = loop.context(position, channel)
        symbols.contrasts.append(context.contrast)
        symbols.indices.append(loop.encode_sample(position, channel, context, sample))
    return symbols


def encode_predicted(
    setup: Setup, order: list[Position], source: Macroblock, analysis: Analysis, level: int
) -> Packet:
    writer, loop = BitWriter(), Loop(setup.levels[level], analysis.lifting, analysis.structures)
    if level:
        writer.write(level, LEVEL_BITS)
    if setup.parameters.in_loop:
        writer.write(analysis.lifting, 1)

    structures = first_structures(setup)
    for number, run in enumerate(runs(order)):
        if run[0].enters:
            previous, structures = structures, analysis.structures[run[0].block]
            write_structures(writer, structures, previous)
        if number == 0:
            first, *run = run
            write_amplitudes(writer, setup.channels, source[first.at])
            loop.start(first, setup.channels, source[first.at])
        coded = [encode_position(setup, loop, position, source[position.at]) for position in run]
        silent = write_run_field(writer, coded) if number and is_flat(coded[0].contrasts) else 0
        for position, symbols in zip(run[silent:], coded[silent:], strict=True):
            write_indices(writer, setup.channels_at(position), *symbols)
    return new_packet(setup, QUANTISED if level else LOSSLESS, writer)


def decode_predicted(
    setup: Setup, order: list[Position], mode: int, reader: BitReader
) -> Macroblock:
    level = reader.read(LEVEL_BITS) if mode == QUANTISED else 0
    require(level < len(setup.levels), f"level {level} is beyond the ladder")
    lifting = setup.parameters.in_loop and reader.read(1) == 1
    loop = Loop(setup.levels[level], lifting, structures={})

    structures, silent = first_structures(setup), 0
    for number, position in enumerate(order):
        channels = setup.channels_at(position)
        if position.enters:
            structures = loop.structures[position.block] = read_structures(reader, structures)
        if number == 0:
            loop.start(position, channels, read_amplitudes(reader, channels))
            continue
        contexts = [loop.context(position, channel) for channel in channels]
        contrasts = [context.contrast for context in contexts]
        if position.place == 0:
            silent = read_run_field(reader) if is_flat(contrasts) else 0
        if position.place < silent:
            indices = [0 for _ in channels]
        else:
            indices = read_indices(reader, channels, contrasts)
        for channel, context, folded in zip(channels, contexts, indices, strict=True):
            loop.decode_sample(position, channel, context, folded)
    return loop.samples
