"""Mean PSNR of the spectral codec at the rate of its whole streams, beside two other codecs.

python -m isophote_reports.studies.spectral_quality PICTURES...
"""

import io
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PIL import Image

import isophote
from isophote import Picture
from isophote.picture.files import find_pictures
from isophote.quality import psnr

RATES = (1, 2, 6, 8)


def ours(picture: Picture, bpp: float, **options: Any) -> tuple[bytes, Picture]:
    stream = isophote.encode(picture, isophote.Config(bpp=bpp, **options))
    return stream, isophote.decode(stream)


def jpeg_2000(picture: Picture, bpp: float) -> tuple[bytes, Picture]:
    """OpenJPEG through Pillow, with the 9/7 wavelet and the colour transform."""
    file, ratio = io.BytesIO(), picture.format.bits_per_pixel / bpp
    image = Image.fromarray(picture.to_array())
    image.save(file, "JPEG2000", quality_layers=[ratio], irreversible=True, mct=1, no_jp2=True)
    return file.getvalue(), Picture.from_array(np.array(Image.open(file)))


# The exact half of a detailed photograph takes over 6 bpp. OpenJPEG's finest step gives under 6.
CODECS: dict[str, tuple[Callable[[Picture, float], tuple[bytes, Picture]], tuple[int, ...]]] = {
    "both": (partial(ours, codec="spectral", method="both"), RATES),
    "svd": (partial(ours, codec="spectral", method="svd"), RATES),
    "symmetric": (partial(ours, codec="spectral", method="symmetric"), (8,)),
    "skew": (partial(ours, codec="spectral", method="skew"), (8,)),
    "display profile": (ours, (6, 8)),
    "JPEG 2000": (jpeg_2000, (1, 2)),
}


def main(paths: list[str]) -> None:
    pictures = [isophote.read(path) for path in find_pictures(paths)]
    if any(p.bit_depth != 8 or p.format.space != "rgb" for p in pictures):
        sys.exit("this study takes 8-bit RGB pictures")
    print(f"| Codec | {' | '.join(f'{bpp} bpp' for bpp in RATES)} |\n{'|---' * (1 + len(RATES))}|")
    for name, (codec, rates) in CODECS.items():
        cells = dict.fromkeys(RATES, "")
        for bpp in rates:
            figures = []
            for picture in pictures:
                stream, decoded = codec(picture, bpp)
                pixels = picture.width * picture.height
                figures.append((psnr(picture, decoded), 8 * len(stream) / pixels))
            cells[bpp] = "{:.2f} ({:.2f})".format(*np.mean(figures, axis=0))
        print(f"| {name} | {' | '.join(cells.values())} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
