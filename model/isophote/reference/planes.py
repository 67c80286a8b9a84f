"""A frame as Python integers, and its format (format.md 2.1)."""

from typing import NamedTuple

from isophote.picture.picture import Chroma, Picture, PictureFormat, Space, VideoInfo
from isophote.reference.notation import Point, divide_up, raster

Plane = dict[Point, int]

# The header's codes, and the names that `PictureFormat` has for them.
GREY, RGB, YCBCR = range(3)
SPACES: tuple[Space, ...] = ("grey", "rgb", "ycbcr")
CHROMA_444, CHROMA_422, CHROMA_420 = range(3)
CHROMA_FORMATS: tuple[Chroma, ...] = ("444", "422", "420")

# How often each chroma format halves the second and third planes: (down, across).
HALVINGS = {CHROMA_444: (0, 0), CHROMA_422: (0, 1), CHROMA_420: (1, 1)}


class Format(NamedTuple):
    width: int
    height: int
    bit_depth: int
    space: int
    chroma: int

    @property
    def peak(self) -> int:
        return (1 << self.bit_depth) - 1

    @property
    def halvings(self) -> list[tuple[int, int]]:
        """(down, across) of each plane."""
        return [(0, 0)] if self.space == GREY else [(0, 0), *[HALVINGS[self.chroma]] * 2]

    @property
    def shapes(self) -> list[tuple[int, int]]:
        """(height, width) of each plane."""
        return [
            (divide_up(self.height, 1 << down), divide_up(self.width, 1 << across))
            for down, across in self.halvings
        ]

    @property
    def bits_per_16_pixels(self) -> int:
        """Uncompressed. It is also the rate in sixteenths of a bit per pixel."""
        return sum((16 * self.bit_depth) >> (down + across) for down, across in self.halvings)

    def coded_with(self, chroma: int) -> "Format":
        """The coded format, if this is the source format."""
        return self if chroma == self.chroma else self._replace(space=YCBCR, chroma=chroma)


def format_of(picture: Picture) -> Format:
    form = picture.format
    space, chroma = SPACES.index(form.space), CHROMA_FORMATS.index(form.chroma)
    return Format(form.width, form.height, form.bit_depth, space, chroma)


def planes_of(picture: Picture) -> list[Plane]:
    return [
        dict(zip(raster(*plane.shape), plane.ravel().tolist(), strict=True))
        for plane in picture.planes
    ]


def picture_of(planes: list[Plane], form: Format, video: VideoInfo) -> Picture:
    space, chroma = SPACES[form.space], CHROMA_FORMATS[form.chroma]
    picture = Picture.zeros(
        PictureFormat(form.width, form.height, form.bit_depth, space, chroma, video)
    )
    for array, plane in zip(picture.planes, planes, strict=True):
        array.flat[:] = [plane[at] for at in raster(*array.shape)]
    return picture
