"""A picture in memory: planes of integer code values, and their format."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Space = Literal["grey", "rgb", "ycbcr"]
Chroma = Literal["444", "422", "420"]
Plane = NDArray[np.uint8] | NDArray[np.uint16]

CHROMA_SHIFTS: dict[str, tuple[int, int]] = {"444": (0, 0), "422": (1, 0), "420": (1, 1)}


@dataclass(frozen=True)
class VideoInfo:
    """What a clip says about itself. Coding carries it along and never reads it."""

    rate: tuple[int, int] = (0, 0)  # frames per second as a ratio; (0, 0) is unknown
    aspect: tuple[int, int] = (0, 0)  # of a pixel; (0, 0) is unknown
    range: Literal["unknown", "limited", "full"] = "unknown"
    siting: Literal["unknown", "jpeg", "mpeg2", "paldv"] = "unknown"
    interlace: Literal["p", "t", "b", "m", "?"] = "p"


@dataclass(frozen=True)
class PictureFormat:
    """Everything about a picture but its samples."""

    width: int
    height: int
    bit_depth: int = 8
    space: Space = "rgb"
    chroma: Chroma = "444"
    video: VideoInfo = field(default=VideoInfo(), compare=False)

    @property
    def channels(self) -> int:
        return 1 if self.space == "grey" else 3

    @property
    def peak(self) -> int:
        return (1 << self.bit_depth) - 1

    @property
    def dtype(self) -> type[np.uint8] | type[np.uint16]:
        return np.uint8 if self.bit_depth == 8 else np.uint16

    @property
    def plane_shapes(self) -> tuple[tuple[int, int], ...]:
        """(rows, columns) of each plane. Subsampled chroma rounds up."""
        across, down = CHROMA_SHIFTS[self.chroma]
        chroma = (-(-self.height >> down), -(-self.width >> across))
        return ((self.height, self.width), chroma, chroma)[: self.channels]

    @property
    def bits_per_pixel(self) -> float:
        """The uncompressed rate."""
        across, down = CHROMA_SHIFTS[self.chroma]
        return self.bit_depth * (1 + (self.channels - 1) / (1 << (across + down)))


@dataclass(frozen=True, eq=False)
class Picture:
    """Planes in the order R, G, B or Y, Cb, Cr. They may be views of one interleaved array."""

    planes: tuple[Plane, ...]
    format: PictureFormat

    @property
    def bit_depth(self) -> int:
        return self.format.bit_depth

    @property
    def width(self) -> int:
        return self.format.width

    @property
    def height(self) -> int:
        return self.format.height

    @classmethod
    def from_array(
        cls, array: NDArray[np.integer], bit_depth: int | None = None, space: Space | None = None
    ) -> "Picture":
        """Wrap an (H, W) grey or (H, W, 3) colour array."""
        depth = bit_depth or (16 if array.dtype == np.uint16 else 8)
        kind = space or ("grey" if array.ndim == 2 else "rgb")
        form = PictureFormat(array.shape[1], array.shape[0], depth, kind)
        samples = array.astype(form.dtype, copy=False)
        return cls((samples,) if array.ndim == 2 else tuple(np.moveaxis(samples, 2, 0)), form)

    def to_array(self) -> Plane:
        """The samples as (H, W) or (H, W, 3)."""
        return self.planes[0] if len(self.planes) == 1 else np.stack(self.planes, axis=2)
