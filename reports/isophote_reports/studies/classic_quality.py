"""Mean rate and PSNR of the classic profile, from whole streams.

python -m isophote_reports.studies.classic_quality PICTURES...
"""

import sys
from typing import Any

import numpy as np

import isophote
from isophote.picture.files import find_pictures
from isophote.picture.picture import Picture
from isophote.quality import max_error, psnr
from isophote.scan.paths import SCANS
from isophote_reports.gradients import CAUSAL, gradients
from isophote_reports.noise import add_noise

NOISE_DB = 40
PER_CHANNEL = {"structure": "per-channel", "bpp": 10.43}  # the paper's 2.3x
SHARED = {"bpp": 6.31}  # and its 3.8x
NOISY: list[dict[str, Any]] = [
    PER_CHANNEL,
    PER_CHANNEL | {"colour": "rct"},
    SHARED,
    *(SHARED | {"colour": colour} for colour in ("none", "ycocg-r")),
]
CLEAN: list[dict[str, Any]] = [
    *({"bpp": 8, "scan": scan} for scan in SCANS),
    *({"bpp": 8, "colour": colour} for colour in ("none", "ycocg-r", "satellite", "klt")),
    {"bpp": 8, "slice": "32x8"},
    {"bpp": 6},
    {"bpp": 4, "chroma": "420"},
    *({"ttp": ttp} for ttp in (0.5, 1, 2, 4)),
    *({"max_error": error} for error in (0, 2)),
]


def measure(picture: Picture, options: dict[str, Any]) -> tuple[float, ...]:
    stream = isophote.encode(picture, isophote.Config(profile="classic", **options))
    decoded = isophote.decode(stream)
    zeros = np.mean([gradients(plane, CAUSAL).min(axis=0) == 0 for plane in decoded.planes])
    bpp = 8 * len(stream) / (picture.width * picture.height)
    return bpp, psnr(picture, decoded), max_error(picture, decoded), zeros


def main(paths: list[str]) -> None:
    clean = [isophote.read(path) for path in find_pictures(paths)]
    noisy = [add_noise(picture, NOISE_DB) for picture in clean]
    print("| Input | Options | Mean bpp | Mean dB | Least dB | Worst error | Zero gradients |")
    print("|---" * 7 + "|")
    for kind, pictures, rows in (("noisy", noisy, NOISY), ("clean", clean, CLEAN)):
        for options in rows:
            bpp, db, error, zeros = np.transpose([measure(p, options) for p in pictures])
            name = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in options.items())
            figures = f"{bpp.mean():.2f} | {db.mean():.2f} | {db.min():.2f} | {error.max():.0f}"
            print(f"| {kind} | `{name}` | {figures} | {zeros.mean():.1%} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
