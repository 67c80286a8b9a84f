"""Lossless size under each colour transform, as in Table 7 of Hmelnov's paper.

python -m isophote_reports.studies.lifting_lossless PICTURES...
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import isophote
from isophote.colour.factorise import factorise
from isophote.colour.klt import klt_matrix
from isophote.colour.quantise import quantise
from isophote.colour.transform_file import transform_text
from isophote.picture.files import find_pictures
from isophote.picture.picture import Picture
from isophote.quality import max_error
from isophote_reports.noise import add_noise

NOISE_DB = 40
COLOURS = ("none", "rct", "ycocg-r", "satellite", "klt", "in-loop")


def bits_per_pixel(picture: Picture, colour: str) -> float:
    stream = isophote.encode(picture, isophote.Config(max_error=0, colour=colour))
    if max_error(picture, isophote.decode(stream)):
        sys.exit(f"--colour {colour} lost something")
    return 8 * len(stream) / (picture.width * picture.height)


def rates(picture: Picture) -> list[float]:
    """For each of COLOURS, then for a KLT of the samples, not of their gradients."""
    transform = quantise(factorise(klt_matrix([picture.planes], gradients=False)))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "samples.hex")
        file.write_text(transform_text(transform))
        return [bits_per_pixel(picture, colour) for colour in (*COLOURS, str(file))]


def main(arguments: list[str]) -> None:
    paths = find_pictures(arguments)
    table = np.array([rates(isophote.read(path)) for path in paths])
    print("| Picture | none, bpp |", " | ".join(COLOURS[1:]), "| KLT of samples |")
    print("|---" * (len(COLOURS) + 2) + "|")
    names = [path.stem.replace("|", r"\|") for path in paths]
    for name, row in zip([*names, "Mean"], [*table, table.mean(axis=0)], strict=True):
        print(f"| {name} | {row[0]:.2f} |", " | ".join(f"{r / row[0]:.1%}" for r in row[1:]), "|")
    noisy = np.array([rates(add_noise(isophote.read(path), NOISE_DB)) for path in paths])
    for name, rows in (("Mean bpp", table), (f"Mean bpp, noise at {NOISE_DB} dB", noisy)):
        print(f"| {name} |", " | ".join(f"{rate:.2f}" for rate in rows.mean(axis=0)), "|")


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
