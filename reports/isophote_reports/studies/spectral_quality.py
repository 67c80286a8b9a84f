"""Mean PSNR of the spectral codec at the rate of its whole streams, with JPEG 2000 beside it.

python -m isophote_reports.studies.spectral_quality PICTURES...
"""

import io
import sys
from functools import partial

import numpy as np
from PIL import Image

import isophote
from isophote import Picture
from isophote.picture.files import find_pictures
from isophote.quality import psnr

RATES = (1, 2, 6, 8)
MIRROR_RATES = (8,)  # the exact half of a detailed photograph takes more than 6 bpp


def spectral(method: str, picture: Picture, bpp: float) -> tuple[bytes, Picture]:
    stream = isophote.encode(picture, isophote.Config(codec="spectral", method=method, bpp=bpp))
    return stream, isophote.decode(stream)


def jpeg_2000(picture: Picture, bpp: float) -> tuple[bytes, Picture]:
    """OpenJPEG through Pillow, with the 9/7 wavelet and the colour transform."""
    file, ratio = io.BytesIO(), picture.format.bits_per_pixel / bpp
    image = Image.fromarray(picture.to_array())
    image.save(file, "JPEG2000", quality_layers=[ratio], irreversible=True, mct=1, no_jp2=True)
    return file.getvalue(), Picture.from_array(np.array(Image.open(file)))


def main(paths: list[str]) -> None:
    pictures = [isophote.read(path) for path in find_pictures(paths)]
    if any(p.bit_depth != 8 or p.format.space != "rgb" for p in pictures):
        sys.exit("this study takes 8-bit RGB pictures")
    print(f"| Codec | {' | '.join(f'{bpp} bpp' for bpp in RATES)} |\n{'|---' * (1 + len(RATES))}|")
    for name, rates in (
        ("both", RATES),
        ("svd", RATES),
        ("symmetric", MIRROR_RATES),
        ("skew", MIRROR_RATES),
        ("JPEG 2000", RATES),
    ):
        codec = jpeg_2000 if name == "JPEG 2000" else partial(spectral, name)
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
