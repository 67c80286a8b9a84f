"""Mean rate and PSNR of the inpainting codec, from whole streams, with JPEG beside it.

python -m isophote_reports.studies.inpaint_quality PICTURES...
"""

import io
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PIL import Image

import isophote
from isophote.picture.files import find_pictures
from isophote.picture.picture import Picture
from isophote.quality import psnr

DITHER_BPP, EDGE_BPP = 2.38, 1.97  # the rates of the paper's Table 2
OPTIONS: list[dict[str, Any]] = [
    {"bpp": DITHER_BPP},
    {"bpp": DITHER_BPP, "tonal": 0},
    {"bpp": DITHER_BPP, "colour": "none"},
    {"bpp": DITHER_BPP, "mask": "threshold"},
    {"bpp": EDGE_BPP, "mask": "edge"},
    {"bpp": EDGE_BPP, "mask": "edge", "subsample": 3},
    {"bpp": 0.5, "mask": "edge", "subsample": 1},
    {"bpp": 0.5, "mask": "edge", "subsample": 3},
    {"density": 0.2},
]


def inpaint(options: dict[str, Any], picture: Picture) -> tuple[bytes, Picture]:
    stream = isophote.encode(picture, isophote.Config(codec="inpaint", **options))
    return stream, isophote.decode(stream)


def jpeg(bpp: float, picture: Picture) -> tuple[bytes, Picture]:
    """Pillow's baseline JPEG in 4:4:4, at the highest quality that fits."""
    for quality in range(100, 0, -1):
        file = io.BytesIO()
        Image.fromarray(picture.to_array()).save(file, "JPEG", quality=quality, subsampling=0)
        if 8 * file.tell() <= bpp * picture.width * picture.height:
            break
    return file.getvalue(), Picture.from_array(np.array(Image.open(file)))


def main(paths: list[str]) -> None:
    pictures = [isophote.read(path) for path in find_pictures(paths)]
    codecs: dict[str, Callable[[Picture], tuple[bytes, Picture]]] = {
        " ".join(f"--{name} {value}" for name, value in options.items()): partial(inpaint, options)
        for options in OPTIONS
    }
    codecs |= {f"JPEG within {bpp} bpp": partial(jpeg, bpp) for bpp in (DITHER_BPP, EDGE_BPP)}
    print("| Options | Mean bpp | Most bpp | Mean dB | Least dB |\n|---|---|---|---|---|")
    for name, codec in codecs.items():
        rates, qualities = [], []
        for picture in pictures:
            stream, decoded = codec(picture)
            rates.append(8 * len(stream) / (picture.width * picture.height))
            qualities.append(psnr(picture, decoded))
        figures = f"{np.mean(rates):.3f} | {max(rates):.3f} | {np.mean(qualities):.2f}"
        print(f"| {name} | {figures} | {min(qualities):.2f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
