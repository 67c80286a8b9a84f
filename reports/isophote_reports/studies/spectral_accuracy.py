"""The fixed-point spectral codec against LAPACK at the same block size and rank, on luma.

python -m isophote_reports.studies.spectral_accuracy PICTURES...
"""

import itertools
import sys

import numpy as np

import isophote
from isophote.picture.files import find_pictures
from isophote.quality import psnr
from isophote.spectral.reference import METHODS, approximate
from isophote_reports.studies.spectral_float import luma

BLOCKS_AND_RANKS = ((8, 4), (16, 4), (32, 4))


def main(paths: list[str]) -> None:
    planes = [luma(path) for path in find_pictures(paths)]
    print("| Method | Block | Rank | LAPACK dB | Codec dB | Worst loss | bpp |")
    print("|---|---|---|---|---|---|---|")
    for method, (block, rank) in itertools.product(METHODS, BLOCKS_AND_RANKS):
        config = isophote.Config(codec="spectral", method=method, block=block, rank=rank)
        figures = []
        for plane in planes:
            source = isophote.Picture.from_array(plane)
            stream = isophote.encode(source, config)
            floats = approximate(plane, method, rank, block=block)
            ideal = isophote.Picture.from_array(floats.round().clip(0, 255).astype(np.uint8))
            rate = 8 * len(stream) / plane.size
            figures.append((psnr(source, ideal), psnr(source, isophote.decode(stream)), rate))
        lapack, codec, rates = np.transpose(figures)
        cells = (lapack.mean(), codec.mean(), max(lapack - codec), rates.mean())
        row = " | ".join(f"{cell:.2f}" for cell in cells)
        print(f"| {method} | {block} | {rank} | {row} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
