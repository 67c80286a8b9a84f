"""The display profile as the container sees it."""

from collections.abc import Iterator, Mapping
from typing import Self

import numpy as np
from numpy.typing import NDArray

from isophote.coder import Band, Coder, Element, Layout, Slices
from isophote.config import Config
from isophote.errors import StreamError
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Signal
from isophote.structure.display import decoder_trace, signals, syntax, trace
from isophote.structure.display.band import (
    GREEN_FIRST,
    BandDecoding,
    BandEncoding,
    make_budget,
    make_setup,
)
from isophote.structure.display.parameters import (
    Parameters,
    bits_per_pixel,
    choose_layout,
    rate_range,
)

PIXELS_PER_CALL = 1 << 21  # enough that the work in Python around a kernel hardly counts


class DisplayCoder(Coder):
    """Codes each macro-block on its own, as one packet. A slice shares only its rate buffer."""

    def __init__(self, parameters: Parameters, layout: Layout) -> None:
        rate = layout.macroblock_bytes
        self.header, self.format, self.layout = parameters, parameters.colour.format, layout
        self.needs_frame = parameters.colour.needs_frame
        self.bands_per_call = max(PIXELS_PER_CALL // (self.format.width * layout.slice_height), 1)
        self.config = Config(
            profile="display",
            bpp=bits_per_pixel(rate) if rate else None,
            max_error=parameters.max_error,
            ttp=parameters.ttp,
            scan=parameters.scan,
            slice=f"{layout.slice_width}x{layout.slice_height}",
            colour="in-loop" if parameters.in_loop else parameters.colour.name,
        )

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        return cls(Parameters.from_config(config, form), choose_layout(config, form))

    @classmethod
    def from_parameters(cls, parameters: bytes, form: PictureFormat, layout: Layout) -> Self:
        if layout.macroblock_bytes and layout.macroblock_bytes not in rate_range(form):
            raise StreamError(f"the display profile has no such rate for {form}")
        return cls(Parameters.from_bytes(parameters, form), layout)

    def parameters(self) -> bytes:
        return self.header.to_bytes()

    def frame_parameters(self, frame: Picture | None) -> bytes:
        return self.header.frame_parameters(frame)

    def encoding(self, source: Picture, band: Band, frame_parameters: bytes) -> BandEncoding:
        return BandEncoding(self.header, self.layout, band, frame_parameters, source)

    def encode_band(
        self, source: Picture, band: Band, frame_parameters: bytes, recon: Picture | None = None
    ) -> Slices:
        coding = self.encoding(source, band, frame_parameters)
        if recon is None:
            coding.code_all()
        else:
            trace.reconstruct_band(coding, recon)
        return coding.slices()

    def decoding(self, slices: Slices, band: Band, frame_parameters: bytes) -> BandDecoding:
        return BandDecoding(self.header, self.layout, band, frame_parameters, slices)

    def decode_band(
        self, slices: Slices, band: Band, frame_parameters: bytes, out: Picture
    ) -> None:
        coding = BandDecoding(self.header, self.layout, band, frame_parameters, slices, out)
        coding.decode(0, coding.stripes)
        coding.fill()

    def elements(self, body: bytes, band: Band, frame_parameters: bytes) -> Iterator[Element]:
        slices = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
        return syntax.elements(self.decoding(slices, band, frame_parameters))

    def trace(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        return trace.record_band(self.encoding(source, band, frame_parameters))

    def decoder_trace(
        self, slices: Slices, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        return decoder_trace.record_decoding(self.decoding(slices, band, frame_parameters))

    def channel_order(self) -> tuple[int, ...]:
        return GREEN_FIRST if self.header.in_loop else super().channel_order()

    def probe(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> Mapping[str, NDArray[np.integer]]:
        rate_signals = trace.record_rate_control(self.encoding(source, band, frame_parameters))
        return {**self.trace(source, band, frame_parameters), **rate_signals}

    def signals(self) -> list[Signal]:
        setup = make_setup(self.header, self.layout, self.header.longest_ladder())
        return signals.declare(setup, make_budget(self.header, self.layout, setup), self.layout)

    def worst_cases(self) -> Iterator[Picture]:
        return signals.worst_cases(self.format)
