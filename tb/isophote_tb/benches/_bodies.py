"""Slice bodies for the decoder from the generator of `isophote cases`, and the model's verdict."""

import random
from collections.abc import Sequence

import numpy as np

from isophote.cases.display import author
from isophote.cases.display.packets import MODES, Packet
from isophote.coder import Band, SliceFault, Slices
from isophote.picture.picture import Picture
from isophote.structure.display.path import RUN_LENGTH
from isophote.structure.display.structures import STRUCTURES
from isophote_tb import Bench
from isophote_tb.benches._display import CodedFrame, rates, rules
from isophote_tb.stimulus import picture_format

LAST_RUNG = 14  # of 8 bits; its bin also counts the higher rungs of deeper samples
BINS: dict[str, tuple[int | str, ...]] = {
    "mode": MODES,
    "structure": tuple(range(STRUCTURES)),
    "lifting": (0, 1),
    "run": tuple(range(RUN_LENGTH + 1)),
    "escape": ("luma", "chroma"),
    "polarity": ("likelier side", "other side"),
    "rung": tuple(range(LAST_RUNG + 1)),
}


def blank(bench: Bench, width: int, height: int, rate: int, small_slices: bool) -> CodedFrame:
    """A frame of which only the settings and the slices' places matter."""
    picture = Picture.zeros(picture_format(bench.parameters, width, height))
    return CodedFrame(picture, rate, small_slices)


def decode_body(coded: CodedFrame, index: int, body: bytes) -> Picture | None:
    """The model's pixels for a slice of the frame, or None if it refuses the body."""
    band: Band = coded.pipeline.grid.band(index)
    out = Picture.zeros(coded.picture.format.resized(band.width, band.height))
    bodies = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    try:
        coded.pipeline.coder.decode_band(bodies, band, coded.parameters, out)
    except SliceFault:
        return None
    return out


class Author(author.Author):
    """Chooses packets for the build, with or without a size field, and counts them as covered."""

    def __init__(self, bench: Bench, small_slices: bool = False) -> None:
        setup, _ = rules(bench, rates(bench)[0], small_slices)
        super().__init__(setup, random.Random(int(bench.rng.integers(2**63))))
        self.bench = bench

    def faulty(self, fault: str, channel: int = 0) -> Packet:
        self.bench.cover("fault", fault)
        return super().faulty(fault, channel)

    def body(self, packets: Sequence[Packet], size: int) -> bytes:
        for packet in packets:
            for group, values in packet.bins.items() if packet.valid else ():
                capped = [min(int(v), LAST_RUNG) if group == "rung" else v for v in values]
                self.bench.cover(group, capped)
        return super().body(packets, size)
