"""The paper's experiment: the luma of a picture's first square as one matrix, in floating point.

python -m isophote_reports.studies.spectral_float PICTURES...
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import isophote
from isophote.picture.files import find_pictures
from isophote.spectral.reference import METHODS, approximate, compression_ratio

RANKS = (10, 50, 100)


def luma(path: Path) -> NDArray[np.uint8]:
    """Pillow's, of an 8-bit grey or RGB picture."""
    picture = isophote.read(path)
    if picture.bit_depth != 8 or picture.format.space == "ycbcr":
        sys.exit(f"{path} is {picture.format}; this study takes 8-bit grey or RGB")
    return np.array(Image.fromarray(picture.to_array()).convert("L"))


def main(paths: list[str]) -> None:
    print(f"| Picture | Rank | {' | '.join(METHODS)} |\n|---|---|---|---|---|---|")
    for path in find_pictures(paths):
        plane = luma(path)
        side = min(plane.shape)
        square = plane[:side, :side]
        for rank in (rank for rank in RANKS if rank < side):
            cells = []
            for method in METHODS:
                error = np.mean((approximate(square, method, rank) - square) ** 2)
                ratio = compression_ratio(method, side, rank)
                cells.append(f"{10 * np.log10(255**2 / error):.2f} dB, {ratio:.2f}x")
            print(f"| {path.stem} | {rank} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
