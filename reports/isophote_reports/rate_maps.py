"""How the encoder spent its bits on a frame, read from its trace and its stream."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.config import Config
from isophote.encoder import encode
from isophote.picture.picture import Picture, PictureFormat
from isophote.pipeline import Pipeline
from isophote.structure.display.buffer import Buffer, fullness
from isophote_reports.distributions import reduce_blocks

_BITS, _STEP = "code.bits", "magnitude.step"


@dataclass(frozen=True)
class RateMaps:
    """Maps have a value for each macro-block. What a codec does not have is None."""

    bits: NDArray[np.float64] | None
    step: NDArray[np.float64] | None  # the mean over its samples
    buffer: Buffer | None


def _macroblock_sums(signal: NDArray[np.int32], form: PictureFormat) -> NDArray[np.float64]:
    """A trace repeats a subsampled channel over its pixels; here each sample counts once."""
    total = np.zeros(1)
    for plane, (across, down) in zip(signal, form.plane_shifts, strict=False):
        samples = plane[:: 1 << down, :: 1 << across].astype(np.float64)
        block = MACROBLOCK_HEIGHT >> down, MACROBLOCK_WIDTH >> across
        total = total + reduce_blocks(np.add, samples, *block)
    return total


def rate_maps(source: Picture, config: Config) -> RateMaps:
    pipeline = Pipeline.for_source(config, source.format)
    coded = pipeline.to_coded(source)
    parameters = pipeline.frame_parameters(coded)
    bits, steps = [], []
    for band in pipeline.grid.bands():
        trace = pipeline.coder.trace(coded.crop(*band), band, parameters)
        if _BITS in trace:
            bits.append(_macroblock_sums(trace[_BITS], coded.format))
        if _STEP in trace:
            samples = _macroblock_sums(np.ones_like(trace[_STEP]), coded.format)
            steps.append(_macroblock_sums(trace[_STEP], coded.format) / samples)
    return RateMaps(
        np.vstack(bits) if bits else None,
        np.vstack(steps) if steps else None,
        fullness(encode(source, config)) if pipeline.coder.layout.macroblock_bytes else None,
    )
