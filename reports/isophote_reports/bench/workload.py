"""The pixels that a benchmark codes."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from isophote.picture.picture import Picture, PictureFormat
from isophote_reports.viewing import Viewing


@dataclass(frozen=True)
class Workload:
    """Tiles in 8-bit RGB, the size of the mosaic to time, and how often to time it."""

    tiles: tuple[Picture, ...]
    size: tuple[int, int]
    repeats: int

    @classmethod
    def of(cls, pictures: Iterable[Picture], size: tuple[int, int], repeats: int) -> "Workload":
        """Takes pictures until they would fill the mosaic."""
        tiles, area = [], 0
        for picture in pictures:
            tiles.append(Picture.from_array(np.rint(255 * Viewing().rgb(picture)).astype(np.uint8)))
            area += min(picture.width, size[0]) * min(picture.height, size[1])
            if area >= size[0] * size[1]:
                break
        return cls(tuple(tiles), size, repeats)

    @property
    def first(self) -> Picture:
        return self.tiles[0]

    def mosaic(self, width: int, height: int) -> Picture:
        """The tiles in turn, in rows as high as their lowest tile, so that no pixel is blank."""
        mosaic = Picture.zeros(PictureFormat(width, height), interleaved=True)
        tiles = itertools.cycle(self.tiles)
        top = 0
        while top < height:
            left, lines = 0, height - top
            while left < width:
                tile = next(tiles)
                lines = min(lines, tile.height)
                mosaic.paste(tile.crop(0, 0, min(tile.width, width - left), lines), left, top)
                left += tile.width
            top += lines
        return mosaic
