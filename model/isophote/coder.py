"""What the container asks of a codec.

A frame is cut into bands, each one row of slices. The container moves bands, lengths and checks;
a coder turns a band into slice bodies and back, and knows nothing else of the stream.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from isophote.config import Config
from isophote.errors import ConfigError
from isophote.picture.picture import Picture, PictureFormat

if TYPE_CHECKING:
    from isophote.signal import Signal

MACROBLOCK_WIDTH = 32
MACROBLOCK_HEIGHT = 8
SMALL_SLICE_MACROBLOCKS = 4
ROW_HEADER_SIZE = 8  # of a variable-rate band, without its lengths
MAX_LENGTH_SIZE = 4


def check_size(macroblocks: int) -> int:
    """Bytes of the CRC that ends a slice: CRC-8 for a small slice, CRC-32 for any other."""
    return 1 if macroblocks <= SMALL_SLICE_MACROBLOCKS else 4


def slice_overhead(macroblocks: int) -> int:
    """The most bytes that the container adds to a variable-rate body. Only the check is payload."""
    return check_size(macroblocks) + MAX_LENGTH_SIZE + ROW_HEADER_SIZE


@dataclass(frozen=True)
class Layout:
    """How a frame is cut. Slices at the right and bottom edges hold fewer macro-blocks."""

    slice_width: int  # a multiple of 32
    slice_height: int  # a multiple of 8
    macroblock_bytes: int | None = None  # a slice, check included, has this many for each; or free


class Slices(NamedTuple):
    """The slice bodies of a band, in raster order: body i is ``data[starts[i]:ends[i]]``.

    At a fixed rate a body is exactly its slice's size less `check_size`. A decoder's `data` is
    read-only and may hold other bytes too.
    """

    data: NDArray[np.uint8]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]


class Band(NamedTuple):
    """Where a band, or a run of whole slices in it, lies in the frame; clipped to the picture."""

    left: int
    top: int
    width: int
    height: int


class Element(NamedTuple):
    """One syntax element of a slice body."""

    offset: int  # in bits from the start of the body
    bits: int
    name: str
    value: int
    x: int | None = None  # frame coordinates of the pixel or block that it belongs to
    y: int | None = None
    channel: int | None = None


class SliceFault(Exception):
    """A body that breaks the syntax. The container reports it with the frame and the offset."""

    def __init__(self, index: int, offset: int, reason: str) -> None:
        super().__init__(index, offset, reason)
        self.index = index  # among the slices that the coder was given
        self.offset = offset  # in bytes from the start of the body
        self.reason = reason


class Coder(ABC):
    """One codec, set up for one picture format. It keeps no state, so threads may share it."""

    format: PictureFormat  # as coded: after any change of chroma format
    layout: Layout
    config: Config  # with every default that applies filled in
    needs_frame: bool = False  # whether `frame_parameters` must see the whole frame
    bands_per_call: int = 1  # above 1, a `Band` may span up to this many rows of slices

    @classmethod
    @abstractmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        """Fill in defaults. Raises ConfigError, with what would work."""

    @classmethod
    @abstractmethod
    def from_parameters(cls, parameters: bytes, form: PictureFormat, layout: Layout) -> Self:
        """The coder that a stream header describes. Raises StreamError."""

    @abstractmethod
    def parameters(self) -> bytes:
        """The codec's part of the stream header."""

    def frame_parameters(self, frame: Picture | None) -> bytes:
        """Choices made for one frame, such as a KLT. `frame` is None unless `needs_frame`."""
        return b""

    @abstractmethod
    def encode_band(
        self, source: Picture, band: Band, frame_parameters: bytes, recon: Picture | None = None
    ) -> Slices:
        """Code the band's pixels. The encoder's reconstruction goes into `recon`, if given."""

    @abstractmethod
    def decode_band(
        self, slices: Slices, band: Band, frame_parameters: bytes, out: Picture
    ) -> None:
        """Decode into `out`, which has the band's size. Safe on any bytes; raises SliceFault."""

    @abstractmethod
    def elements(self, body: bytes, band: Band, frame_parameters: bytes) -> Iterator[Element]:
        """The syntax elements of one slice, which `band` locates. They cover every bit."""

    @abstractmethod
    def trace(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        """The encoder's signals in datapath order, each (channels, band height, band width).

        Keys are "stage.signal". A subsampled channel repeats its value over the pixels it covers.
        """

    def decoder_trace(
        self, slices: Slices, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        """The decoder's signals, in the form of `trace`. Raises SliceFault."""
        raise ConfigError(
            f"the {self.config.codec} codec has no trace of its decoder; leave out --trace, "
            "or run the source picture for the encoder's"
        )

    def channel_order(self) -> tuple[int, ...]:
        """For each channel as the format numbers them, its number in a trace."""
        return tuple(range(self.format.channels))

    @abstractmethod
    def signals(self) -> "list[Signal]":
        """Each datapath signal, with its declared format and its proven range."""

    def probe(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> Mapping[str, NDArray[np.integer]]:
        """The values that every signal takes: the trace, and any that are not per pixel."""
        return self.trace(source, band, frame_parameters)

    def worst_cases(self) -> Iterator[Picture]:
        """Patterns that drive this codec's signals further than the generic ones do."""
        return iter(())

    def summary(self) -> dict[str, int | str]:
        """Facts about the stream that a user should see, such as a decoder's operation count."""
        return {}
