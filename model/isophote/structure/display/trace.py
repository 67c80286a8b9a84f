"""The encoder's signals as planes, from a recording of its passes."""

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import CHROMA_SHIFTS, Picture
from isophote.structure.display import setup as rows
from isophote.structure.display.band import BandEncoding
from isophote.structure.display.path import BETWEEN, POSITIONS
from isophote.structure.display.plain import cut_shift
from isophote.structure.display.rate import LEDGER, PROBES
from isophote.structure.display.setup import LOSSLESS, PLAIN, QUANTISED
from isophote.structure.display.structures import CHROMA, MEAN
from isophote_fixedpoint.lanes import LANES

Signals = dict[str, NDArray[np.int32]]

SIGNALS = (
    "colour.plane",
    "rate.size",
    "rate.mode",
    "rate.level",
    "structure.lifting",
    "structure.choice",
    "structure.prediction",
    "magnitude.gradient",
    "magnitude.step",
    "magnitude.index",
    "code.activity",
    "code.contrast",
    "code.folded",
    "code.bits",
    "output.plane",
)


def _macroblock(
    coding: BandEncoding, block: np.void, home: int, record: NDArray[np.int32]
) -> Signals:
    """One macro-block's signals, each a number or [position, channel]. Those left out are zero."""
    index, lane = divmod(home, LANES)
    path = coding.setup.paths[coding.tiling.turns[index]]
    passes = record[index, ..., lane]
    source = passes[PROBES + 1, rows.SOURCE]
    bits = np.zeros_like(source)
    bits[:, 0] = np.diff(np.arange(POSITIONS + 1) * 8 * block["size"] // POSITIONS)
    signals = {
        "colour.plane": source,
        "rate.size": block["size"],
        "rate.mode": block["mode"],
        "magnitude.step": np.ones_like(source),
        "code.bits": bits,
        "output.plane": source,
    }
    if block["mode"] == PLAIN:
        shifts = [cut_shift(span, c, block["cuts"]) for c, span in enumerate(block["spans"])]
        signals["magnitude.step"] = signals["magnitude.step"] << np.array(shifts, np.int32)
        signals["output.plane"] = passes[PROBES + 1, rows.RECON]
    elif block["mode"] in (LOSSLESS, QUANTISED):
        quantised = block["mode"] == QUANTISED
        taken = passes[block["fit_probe"] if quantised else 0].copy()
        taken[:, 0] = 0  # the first position is sent as it is
        taken[rows.RECON, 0] = taken[rows.PREDICTION, 0] = source[0]
        chosen = np.full((BETWEEN + 1, 2), MEAN)
        chosen[:BETWEEN] = coding.desk.structures[index, ..., lane]
        ends = passes[block["fit_probe"] if quantised else 0, rows.BITS, :, 0]
        bits[:, 0] = np.diff(ends, prepend=0)
        bits[0, 0] += 8 * block["size"] - ends[-1]
        signals |= {
            "rate.level": block["fit"] * quantised,
            "structure.lifting": coding.desk.lifting[index, lane],
            "structure.choice": chosen[path["block"]][:, [0, CHROMA, CHROMA]],
            "structure.prediction": taken[rows.PREDICTION],
            "magnitude.gradient": source - taken[rows.PREDICTION],
            "magnitude.step": 2 * taken[rows.DEAD_ZONE] + 1,
            "magnitude.index": taken[rows.INDEX],
            "code.activity": taken[rows.ACTIVITY],
            "code.contrast": taken[rows.CONTRAST],
            "code.folded": taken[rows.FOLDED],
            "output.plane": taken[rows.RECON],
        }
    return signals


def record_band(coding: BandEncoding, names: tuple[str, ...] = SIGNALS) -> Signals:
    """Code the band, and give the named signals with their channels in the planes' order."""
    height, width = coding.stripes * MACROBLOCK_HEIGHT, coding.columns * MACROBLOCK_WIDTH
    planes = np.zeros((len(names), height, width, 3), np.int32)
    record = coding.new_record()
    for line in range(coding.stripes):
        coding.code(line, line + 1, record)
        for column, home in enumerate(coding.desk.homes):
            signals = _macroblock(coding, coding.book[line, column], home, record)
            path = coding.setup.paths[coding.tiling.turns[home // LANES]]
            ys, xs = path["y"] + line * MACROBLOCK_HEIGHT, path["x"] + column * MACROBLOCK_WIDTH
            for plane, name in zip(planes, names, strict=True):
                plane[ys, xs] = signals.get(name, 0)
    across, down = CHROMA_SHIFTS[coding.shape.chroma]
    if across:
        chroma = planes[:, :: 1 << down, :: 1 << across, 1:]
        planes[..., 1:] = chroma.repeat(1 << down, axis=1).repeat(1 << across, axis=2)
    inside = planes[:, : coding.band.height, : coding.band.width, np.argsort(coding.shape.order)]
    return dict(zip(names, np.moveaxis(inside, 3, 1), strict=True))


def record_rate_control(coding: BandEncoding) -> dict[str, NDArray[np.int64]]:
    """Code the band, and give the signals that belong to a macro-block or to a stripe."""
    ledgers = np.empty((coding.stripes, coding.slices_across), LEDGER)
    for line in range(coding.stripes):
        coding.code(line, line + 1, coding.new_record(0))
        ledgers[line] = coding.desk.ledgers
    signals = {"rate.span": coding.book["spans"]}
    signals |= {f"rate.{name}": coding.book[name] for name in ("exact_size", "counted", "cuts")}
    if coding.budget.rate:
        signals |= {f"ledger.{name}": ledgers[name] for name in ("credit", "goal", "share", "bias")}
    return signals


def reconstruct_band(coding: BandEncoding, recon: Picture) -> None:
    """Code the band, and fill a picture with what the encoder reconstructed."""
    planes = record_band(coding, ("output.plane",))["output.plane"]
    if coding.transform:
        coding.deliver(planes, recon)
        return
    for plane, samples, (across, down) in zip(
        recon.planes, planes, recon.format.plane_shifts, strict=True
    ):
        plane[...] = samples[:: 1 << down, :: 1 << across]
