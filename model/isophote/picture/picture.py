"""A picture in memory: planes of integer code values, and their format."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike, NDArray

from isophote.errors import PictureError

Space = Literal["grey", "rgb", "ycbcr"]
Chroma = Literal["444", "422", "420"]
Plane = NDArray[np.unsignedinteger]  # uint8 at 8 bits, uint16 above

CHROMA_SHIFTS: dict[str, tuple[int, int]] = {"444": (0, 0), "422": (1, 0), "420": (1, 1)}
CHANNEL_NAMES = {"grey": ("Y",), "rgb": ("R", "G", "B"), "ycbcr": ("Y", "Cb", "Cr")}
BIT_DEPTHS = range(8, 17)


def parse_size(text: str) -> tuple[int, int]:
    """The width and height in "1920x1080"."""
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX\u00d7]\s*([0-9]{1,9})\s*", text)
    if not match:
        raise PictureError(f"{text!r} is not a size; write WIDTHxHEIGHT, such as 1920x1080")
    return int(match[1]), int(match[2])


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

    def __post_init__(self) -> None:
        for name in ("width", "height", "bit_depth"):
            value = getattr(self, name)
            try:
                object.__setattr__(self, name, operator.index(value))
            except TypeError:
                raise PictureError(f"{name} must be a whole number, not {value!r}") from None
        if self.width < 1 or self.height < 1:
            raise PictureError(f"a picture of {self.width}x{self.height} has no pixels")
        if self.bit_depth not in BIT_DEPTHS:
            raise PictureError(f"the bit depth must be 8 to 16, not {self.bit_depth}")
        if self.space not in CHANNEL_NAMES:
            raise PictureError(f"the space must be 'grey', 'rgb' or 'ycbcr', not {self.space!r}")
        if self.chroma not in CHROMA_SHIFTS:
            raise PictureError(f"chroma must be '444', '422' or '420', not {self.chroma!r}")
        if self.chroma != "444" and self.space != "ycbcr":
            raise PictureError(f"only YCbCr can be subsampled, not {self.space}")

    def __str__(self) -> str:
        spaces = {"grey": "grey", "rgb": "RGB", "ycbcr": f"YCbCr {':'.join(self.chroma)}"}
        return f"{self.width}x{self.height} {self.bit_depth}-bit {spaces[self.space]}"

    def resized(self, width: int, height: int) -> "PictureFormat":
        return replace(self, width=width, height=height)

    @property
    def channel_names(self) -> tuple[str, ...]:
        return CHANNEL_NAMES[self.space]

    @property
    def plane_shifts(self) -> tuple[tuple[int, int], ...]:
        """Log2 of each plane's subsampling, (across, down)."""
        chroma = CHROMA_SHIFTS[self.chroma]
        return ((0, 0), chroma, chroma)[: self.channels]

    @property
    def channels(self) -> int:
        return 1 if self.space == "grey" else 3

    @property
    def peak(self) -> int:
        return (1 << self.bit_depth) - 1

    @property
    def dtype(self) -> type[np.unsignedinteger]:
        return np.uint8 if self.bit_depth == 8 else np.uint16

    @property
    def plane_shapes(self) -> tuple[tuple[int, int], ...]:
        """(rows, columns) of each plane. Subsampled chroma rounds up."""
        return tuple(
            (-(-self.height >> down), -(-self.width >> across))
            for across, down in self.plane_shifts
        )

    @property
    def bits_per_pixel(self) -> float:
        """The uncompressed rate."""
        across, down = CHROMA_SHIFTS[self.chroma]
        return self.bit_depth * (1 + (self.channels - 1) / (1 << (across + down)))


def _integers(samples: ArrayLike) -> NDArray[np.integer]:
    # As an array, such a Pillow image would pass for grey or RGB.
    if (mode := getattr(samples, "mode", None)) in ("P", "PA", "YCbCr", "LAB", "HSV"):
        raise PictureError(
            f"a Pillow image in mode {mode} holds neither grey nor RGB; use convert('RGB'), "
            "or pass its array and name the space"
        )
    array = np.asarray(samples)
    if array.dtype.kind not in "iu":
        raise PictureError(
            f"samples must be integer code values, not {array.dtype}; round them and use astype()"
        )
    return array


def _implied_depth(arrays: Sequence[NDArray[np.integer]]) -> int:
    types = {array.dtype.name for array in arrays}
    if types not in ({"uint8"}, {"uint16"}):
        raise PictureError(f"give bit_depth (8 to 16) for samples of {' and '.join(sorted(types))}")
    return 8 * arrays[0].itemsize


def check_samples(planes: Sequence[NDArray[np.integer]], form: PictureFormat, top: int = 0) -> None:
    """Refuse a sample outside the bit depth. `top` is the planes' first line in their frame."""
    for plane, name, (_, down) in zip(planes, form.channel_names, form.plane_shifts, strict=True):
        limits = np.iinfo(plane.dtype)
        if (limits.min < 0 and plane.min() < 0) or (limits.max > form.peak < plane.max()):
            y, x = np.unravel_index(np.argmax((plane < 0) | (plane > form.peak)), plane.shape)
            raise PictureError(
                f"{name} is {plane[y, x]} at x={x}, y={y + (top >> down)}, "
                f"outside the {form.bit_depth}-bit range of 0 to {form.peak}"
            )


@dataclass(frozen=True, eq=False, repr=False)
class Picture:
    """Planes in the order R, G, B or Y, Cb, Cr. They may be views of one interleaved array.

    The constructor checks shapes and types; `from_array` and `from_planes` check the values too.
    """

    planes: tuple[Plane, ...]
    format: PictureFormat

    def __post_init__(self) -> None:
        object.__setattr__(self, "planes", tuple(self.planes))
        form = self.format
        if any(getattr(plane, "dtype", None) != form.dtype for plane in self.planes):
            raise PictureError(f"{form} needs arrays of {form.dtype.__name__}; use from_planes()")
        shapes = tuple(plane.shape for plane in self.planes)
        if shapes != form.plane_shapes:
            raise PictureError(f"{form} needs planes of shapes {form.plane_shapes}, not {shapes}")

    def __repr__(self) -> str:
        return f"<Picture {self.format}>"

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
        cls, array: ArrayLike, bit_depth: int | None = None, space: Space | None = None
    ) -> "Picture":
        """Wrap an (H, W) grey or (H, W, 3) colour array, without a copy if its type suits.

        uint8 implies 8 bits and uint16 implies 16; any other type needs `bit_depth`.
        """
        samples = _integers(array)
        if samples.ndim == 2:
            samples = samples[:, :, np.newaxis]
        if samples.ndim != 3 or samples.shape[2] not in (1, 3):
            alpha = "; drop alpha with array[..., :3]" if samples.shape[2:] == (4,) else ""
            raise PictureError(f"the shape must be (H, W) or (H, W, 3), not {samples.shape}{alpha}")
        height, width, channels = samples.shape
        depth = _implied_depth([samples]) if bit_depth is None else bit_depth
        form = PictureFormat(width, height, depth, space or ("grey" if channels == 1 else "rgb"))
        if channels != form.channels:
            raise PictureError(f"{form.space} has {form.channels} channels, not {channels}")
        check_samples(list(np.moveaxis(samples, 2, 0)), form)
        return cls(tuple(np.moveaxis(samples.astype(form.dtype, copy=False), 2, 0)), form)

    @classmethod
    def from_planes(
        cls,
        planes: Sequence[ArrayLike],
        bit_depth: int | None = None,
        space: Space | None = None,
        video: VideoInfo | None = None,
    ) -> "Picture":
        """Wrap one or three planes. Their shapes give the chroma format; subsampled means YCbCr."""
        arrays = [_integers(plane) for plane in planes]
        shapes = tuple(array.shape for array in arrays)
        if len(arrays) not in (1, 3) or any(array.ndim != 2 for array in arrays):
            raise PictureError(f"a picture is one or three planes of (H, W), not {shapes}")
        height, width = shapes[0]
        depth = _implied_depth(arrays) if bit_depth is None else bit_depth
        chroma: Chroma = "444"
        if shapes[-1] != shapes[0]:
            chroma = "422" if shapes[-1][0] == height else "420"
        implied: Space = "grey" if len(arrays) == 1 else "rgb" if chroma == "444" else "ycbcr"
        form = PictureFormat(width, height, depth, space or implied, chroma, video or VideoInfo())
        picture = cls(tuple(array.astype(form.dtype, copy=False) for array in arrays), form)
        check_samples(arrays, form)
        return picture

    @classmethod
    def zeros(cls, form: PictureFormat, interleaved: bool = False) -> "Picture":
        """A picture to fill. Subsampled planes are never interleaved."""
        if interleaved and form.chroma == "444":
            samples = np.zeros((form.height, form.width, form.channels), form.dtype)
            return cls(tuple(np.moveaxis(samples, 2, 0)), form)
        planes = [np.zeros(shape, form.dtype) for shape in form.plane_shapes]
        return cls(tuple(planes), form)

    def check_range(self) -> None:
        """Refuse a sample above the peak. At 8 and 16 bits there is nothing to scan."""
        check_samples(self.planes, self.format)

    def crop(self, left: int, top: int, width: int, height: int) -> "Picture":
        """A view of a rectangle, whose corner must lie on a chroma sample."""
        form = self.format.resized(width, height)
        if not (0 <= left <= self.width - width and 0 <= top <= self.height - height):
            raise PictureError(f"{width}x{height} at x={left}, y={top} is outside {self.format}")
        across, down = CHROMA_SHIFTS[form.chroma]
        if left & across or top & down:
            raise PictureError(f"x={left}, y={top} splits a chroma sample of {self.format}")
        parts = zip(self.planes, form.plane_shifts, form.plane_shapes, strict=True)
        views = [
            plane[top >> down :, left >> across :][:rows, :columns]
            for plane, (across, down), (rows, columns) in parts
        ]
        return Picture(tuple(views), form)

    def paste(self, part: "Picture", left: int, top: int) -> None:
        """Copy `part` into this picture."""
        target = self.crop(left, top, part.width, part.height)
        if part.format != target.format:
            raise PictureError(f"cannot paste {part.format} into {self.format}")
        for plane, samples in zip(target.planes, part.planes, strict=True):
            plane[...] = samples

    def interleaved(self) -> Plane | None:
        """The (H, W, 3) array that the planes are views of, if they lie side by side in one."""
        first = self.planes[0]
        if len(self.planes) != 3 or self.format.chroma != "444" or first.base is None:
            return None
        for channel, plane in enumerate(self.planes):
            beside = plane.ctypes.data == first.ctypes.data + channel * first.itemsize
            if not (beside and plane.base is first.base and plane.strides == first.strides):
                return None
        shape, strides = (*first.shape, 3), (*first.strides, first.itemsize)
        return as_strided(first, shape, strides)

    def to_array(self) -> Plane:
        """The samples as (H, W) or (H, W, 3); a view where the planes allow one."""
        if self.format.chroma != "444":
            raise PictureError(f"the planes of {self.format} differ in size; use .planes")
        if len(self.planes) == 1:
            return self.planes[0]
        view = self.interleaved()
        return np.stack(self.planes, axis=2) if view is None else view
