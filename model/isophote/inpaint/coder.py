"""The inpainting codec as the container sees it. A frame is one slice."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import NDArray

from isophote.coder import (
    MACROBLOCK_HEIGHT,
    MACROBLOCK_WIDTH,
    Band,
    Coder,
    Element,
    Layout,
    Slices,
    slice_overhead,
)
from isophote.config import Config
from isophote.errors import ConfigError, StreamError
from isophote.inpaint import probes, rate, schedule
from isophote.inpaint.body import Group, Plan, body_elements, read_body, write_body
from isophote.inpaint.decoder import inpaint_planes
from isophote.inpaint.encoder import FULL_SHARE, FrameEncoder
from isophote.inpaint.mask_file import read_mask
from isophote.inpaint.masks import MASKS, Mask
from isophote.inpaint.settings import Settings
from isophote.inpaint.signals import declare_signals, word_format
from isophote.inpaint.value_code import UNIT_STEP
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Signal

# A sliver of each budget stays unspent, so that the whole file of a large picture meets --bpp too.
HEADER_ALLOWANCE, ALLOWANCE_SHIFT = 96, 6  # bytes, and at most this share
CACHED_PIXELS = 1 << 16  # that the inverse transform takes at a time, which spares a frame's copy


class InpaintCoder(Coder):
    """`--codec inpaint`."""

    def __init__(self, settings: Settings, config: Config, mask: Mask | None = None) -> None:
        self.settings = settings
        self.config = config
        self.format = settings.colour.format
        self.needs_frame = settings.colour.needs_frame
        self.layout = Layout(
            -(-self.format.width // MACROBLOCK_WIDTH) * MACROBLOCK_WIDTH,
            -(-self.format.height // MACROBLOCK_HEIGHT) * MACROBLOCK_HEIGHT,
        )
        self._mask = mask

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        settings, config = Settings.from_config(config, form)
        assert config.mask is not None
        return cls(settings, config, None if config.mask in MASKS else read_mask(config.mask, form))

    @classmethod
    def from_parameters(cls, parameters: bytes, form: PictureFormat, layout: Layout) -> Self:
        settings = Settings.from_bytes(parameters, form)
        coder = cls(settings, settings.to_config())
        if layout != coder.layout:
            raise StreamError("an inpainted frame must be one slice of free length")
        return coder

    def parameters(self) -> bytes:
        return self.settings.to_bytes()

    def frame_parameters(self, frame: Picture | None) -> bytes:
        return self.settings.colour.frame_parameters(frame)

    def encode_band(
        self, source: Picture, band: Band, frame_parameters: bytes, recon: Picture | None = None
    ) -> Slices:
        plans = self._plans(self._frame_encoder(source, frame_parameters))
        body, groups = write_body(self.settings, plans)
        if recon is not None:
            self._reconstruct(groups, frame_parameters, recon)
        return Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))

    def decode_band(
        self, slices: Slices, band: Band, frame_parameters: bytes, out: Picture
    ) -> None:
        if len(frame_parameters) != self.settings.colour.frame_bytes:
            raise StreamError("the frame's parameters are not those of its colour transform")
        body = slices.data[slices.starts[0] : slices.ends[0]].tobytes()
        self._reconstruct(read_body(self.settings, body), frame_parameters, out)

    def elements(self, body: bytes, band: Band, frame_parameters: bytes) -> Iterator[Element]:
        return body_elements(self.settings, body)

    def trace(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        return probes.per_pixel(self.format, self._observe(source, frame_parameters))

    def probe(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> Mapping[str, NDArray[np.integer]]:
        observed = self._observe(source, frame_parameters)
        return {name: np.concatenate(planes, axis=None) for name, planes in observed.items()}

    def signals(self) -> list[Signal]:
        return declare_signals(self.settings)

    def summary(self) -> dict[str, int | str]:
        costs = [schedule.cost(shape, self.settings.cycles) for shape in self.format.plane_shapes]
        return {
            "decoder word": str(word_format(self.settings)),
            "decoder passes a frame": sum(cost.passes for cost in costs),
            "decoder operations a frame": sum(cost.operations for cost in costs),
        }

    def _frame_encoder(self, source: Picture, frame_parameters: bytes) -> FrameEncoder:
        transform = self.settings.colour.transform(frame_parameters)
        planes = transform.forward(source.planes) if self.format.chroma == "444" else source.planes
        gains, tonal = transform.error_gains, self.config.tonal or 0
        return FrameEncoder(self.settings, source, list(planes), gains, tonal, self._mask)

    def _plans(self, encoder: FrameEncoder) -> list[Plan]:
        step = self.config.step and self.config.step * UNIT_STEP
        share = round((self.config.density or 0) * FULL_SHARE)
        if self.config.bpp is None:
            return encoder.plans(encoder.draft(share), step)
        pixels = self.layout.slice_width * self.layout.slice_height
        overhead = slice_overhead(pixels // (MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT))
        overhead += self.settings.colour.frame_bytes
        budget = int(Fraction(self.config.bpp) * pixels / 8) - overhead
        budget -= min(max(budget, 0) >> ALLOWANCE_SHIFT, HEADER_ALLOWANCE)
        try:
            if self._mask is None and self.config.density is None:
                return rate.fit_density(encoder, step, budget)
            return rate.fit_step(encoder, encoder.draft(share), budget)
        except rate.OverBudget as least:
            allowance = min(least.size >> ALLOWANCE_SHIFT - 1, HEADER_ALLOWANCE)
            size = least.size + allowance + overhead + 1
            raise ConfigError(
                f"--bpp {self.config.bpp:g} is too low for this picture and mask; "
                f"--bpp {math.ceil(8000 * size / pixels) / 1000:g} would work"
            ) from None

    def _observe(self, source: Picture, frame_parameters: bytes) -> probes.Observed:
        encoder = self._frame_encoder(source, frame_parameters)
        return probes.observe(self.settings, encoder.planes, self._plans(encoder))

    def _reconstruct(self, groups: Sequence[Group], frame_parameters: bytes, out: Picture) -> None:
        transform = self.settings.colour.transform(frame_parameters)
        planes = list(inpaint_planes(self.settings, groups))
        if self.format.chroma == "444":
            rows = max(CACHED_PIXELS // self.format.width, 1)
            for top in range(0, self.format.height, rows):
                part, into = ([p[top : top + rows] for p in side] for side in (planes, out.planes))
                transform.inverse_into(part, into, self.format.bit_depth)
        else:
            for plane, channel in zip(planes, out.planes, strict=True):
                channel[:] = plane
