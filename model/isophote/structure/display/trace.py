"""The encoder's signals, from a replay of the pass that each macro-block was sent in."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import CHROMA_SHIFTS, Picture
from isophote.structure.display import closed_loop as rows
from isophote.structure.display.band import BandCoding, BandEncoding
from isophote.structure.display.canvas import Tiling, load_tile
from isophote.structure.display.closed_loop import RECORDED, Pass, run_loop
from isophote.structure.display.datapath import LIFT_BITS, PREDICTION_BITS, lift_of
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.passes import LOSSLESS_DRAFT, Desk, draft_plain, draft_starts
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import SHIFT
from isophote.structure.display.predicted_encoder import write_predicted
from isophote.structure.display.rate import LEDGER
from isophote.structure.display.setup import PLAIN, QUANTISED, Setup
from isophote.structure.display.structures import CHROMA, LUMA, MEAN
from isophote_fixedpoint.jit import kernel
from isophote_fixedpoint.lanes import LANES, empty_lanes, load, store

Signals = dict[str, NDArray[Any]]


@kernel
def replay(
    setup: Setup,
    desk: Desk,
    tiling: Tiling,
    index: int,
    stripe: NDArray[np.uint8],
    blocks: NDArray[np.void],
    level: NDArray[np.int32],
    record: NDArray[np.int32],
    ends: NDArray[np.int32],
) -> None:
    """Record a tile's predicted packets at these levels, then leave its plain ones on the desk."""
    path, tile, loop = setup.paths[tiling.turns[index]], desk.working[0]["tile"], desk.loop[0]
    load_tile(tiling, index, stripe, tile)
    lifting = load(desk.lifting, index) != 0
    work = Pass(path, tile, desk.structures[index], lifting, load(level), False)
    run_loop(setup, loop, work, record)
    starts = draft_starts(desk, LOSSLESS_DRAFT, load(tiling.columns, index))
    write_predicted(setup, loop, work, desk.drafts, starts, ends)
    for channel in range(setup.channels):  # the first position is sent as it is
        for row in rows.SOURCE, rows.RECON:
            store(load(tile, 0, channel), record, row, 0, channel)
    draft_plain(setup, desk, tiling, index, stripe, blocks)


class Tile(NamedTuple):
    """What the encoder or the decoder knows of sixteen macro-blocks. The last axis is the lane."""

    path: NDArray[np.void]
    size: NDArray[Any]
    mode: NDArray[Any]
    level: NDArray[Any]
    lifting: NDArray[Any]
    shifts: NDArray[Any]  # [channel], of a plain packet
    structures: NDArray[Any]  # [block, luma or chroma]
    ends: NDArray[Any]  # [position]: the bit at which its fields end, in a predicted packet
    record: NDArray[Any]  # [row of `RECORDED`, position, channel], of a predicted packet
    samples: NDArray[Any]  # [position, channel], as reconstructed

    def signals(self) -> Signals:
        """In datapath order, as [position, channel, lane] or broadcast to that."""
        predicted = self.mode <= QUANTISED
        taken = self.record * predicted
        first = self.samples[0] * predicted  # it is sent as it is
        taken[rows.PREDICTION, 0], taken[rows.EXACT, 0] = first, first << PREDICTION_BITS
        for channel in range(CHANNELS):
            lift = lift_of(self.samples, 0, channel, self.lifting != 0)
            taken[rows.LIFTED, 0, channel] = ((first[channel] << LIFT_BITS) - lift) * predicted

        spread = np.arange(1, POSITIONS + 1)[:, None] * 8 * self.size // POSITIONS
        bits = np.zeros_like(self.samples)
        bits[:, 0] = np.diff(np.where(predicted, self.ends, spread), axis=0, prepend=0)
        bits[0, 0] += 8 * self.size - bits[:, 0].sum(axis=0)
        structures = np.concatenate([self.structures, np.full((1, 2, LANES), MEAN)])
        choices = structures[self.path["block"]][:, [LUMA, CHROMA, CHROMA]]
        plain_step = 1 << self.shifts * (self.mode == PLAIN)
        return {
            "colour.plane": self.record[rows.SOURCE],
            "rate.size": self.size,
            "rate.mode": self.mode,
            "rate.level": self.level,
            "structure.lifting": self.lifting * predicted,
            "structure.choice": choices * predicted,
            "structure.exact": taken[rows.EXACT],
            "structure.prediction": taken[rows.PREDICTION],
            "magnitude.gradient": self.record[rows.SOURCE] * predicted - taken[rows.PREDICTION],
            "magnitude.step": np.where(predicted, 2 * taken[rows.DEAD_ZONE] + 1, plain_step),
            "magnitude.index": taken[rows.INDEX],
            "magnitude.distance": taken[rows.DISTANCE],
            "code.activity": taken[rows.ACTIVITY],
            "code.contrast": taken[rows.CONTRAST],
            "code.folded": taken[rows.FOLDED],
            "code.bits": bits,
            "output.lifted": taken[rows.LIFTED],
            "output.plane": self.samples,
        }


def _encoded_tiles(coding: BandEncoding, line: int) -> Iterator[Tile]:
    """Code a stripe, and replay each of its tiles."""
    coding.code(line, line + 1)
    desk, tiling, blocks = coding.desk, coding.tiling, coding.book[line]
    for index, (columns, turn) in enumerate(zip(tiling.columns, tiling.turns, strict=True)):
        block = blocks[columns]
        mode, level = block["mode"], (block["fit"] * (block["mode"] == QUANTISED)).astype(np.int32)
        record, ends = empty_lanes(len(RECORDED), POSITIONS, CHANNELS), empty_lanes(POSITIONS)
        record[...] = 0
        replay(coding.setup, desk, tiling, index, coding.canvas[line], blocks, level, record, ends)
        working = desk.working[0]
        unpredicted = np.where(mode == PLAIN, working["tile"], record[rows.SOURCE])
        yield Tile(
            coding.setup.paths[turn],
            block["size"],
            mode,
            level,
            desk.lifting[index],
            working["scales"][:, SHIFT],
            desk.structures[index],
            ends,
            record,
            np.where(mode <= QUANTISED, record[rows.RECON], unpredicted),
        )


def signal_planes(
    coding: BandCoding, tiles_of: Callable[[int], Iterable[Tile]], wanted: Callable[[str], bool]
) -> Signals:
    """The wanted signals of each stripe's tiles, as planes in the picture's order."""
    planes = {}
    shape = CHANNELS, coding.stripes * MACROBLOCK_HEIGHT, coding.columns * MACROBLOCK_WIDTH
    for line in range(coding.stripes):
        for tile, columns in zip(tiles_of(line), coding.tiling.columns, strict=True):
            path = tile.path[:, None]
            ys, xs = path["y"] + line * MACROBLOCK_HEIGHT, path["x"] + columns * MACROBLOCK_WIDTH
            for name, signal in tile.signals().items():
                if wanted(name):
                    if name not in planes:
                        planes[name] = np.empty(shape, np.int32)
                    values = np.broadcast_to(signal, (POSITIONS, CHANNELS, LANES))
                    planes[name][:, ys, xs] = values.swapaxes(0, 1)
    across, down = CHROMA_SHIFTS[coding.shape.chroma]
    for signal in planes.values() if across else ():
        chroma = signal[1:, :: 1 << down, :: 1 << across]
        signal[1:] = chroma.repeat(1 << down, axis=1).repeat(1 << across, axis=2)
    order, band = np.argsort(coding.shape.order), coding.band
    return {name: signal[order, : band.height, : band.width] for name, signal in planes.items()}


def record_band(coding: BandEncoding, names: Sequence[str] | None = None) -> Signals:
    """Code the band, and give every signal or the named ones, as planes in the picture's order."""
    tiles_of = partial(_encoded_tiles, coding)
    return signal_planes(coding, tiles_of, lambda name: not names or name in names)


def record_rate_control(coding: BandEncoding) -> Signals:
    """Code the band, and give the signals that belong to a macro-block or to a stripe."""
    ledgers = np.empty((coding.stripes, coding.slices_across), LEDGER)
    for line in range(coding.stripes):
        coding.code(line, line + 1)
        ledgers[line] = coding.desk.ledgers
    signals = {"rate.span": coding.book["spans"]}
    signals |= {f"rate.{name}": coding.book[name] for name in ("exact_size", "counted", "cuts")}
    if coding.budget.rate:
        signals |= {f"ledger.{name}": ledgers[name] for name in ("credit", "goal", "share", "bias")}
    return signals


def reconstruct_band(coding: BandEncoding, recon: Picture) -> None:
    """Code the band, and fill a picture with what the encoder reconstructed."""
    planes = record_band(coding, ["output.plane"])["output.plane"]
    if coding.transform:
        coding.deliver(planes, recon)
        return
    for plane, samples, (across, down) in zip(
        recon.planes, planes, recon.format.plane_shifts, strict=True
    ):
        plane[...] = samples[:: 1 << down, :: 1 << across]
