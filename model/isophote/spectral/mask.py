"""The picture that `--exact` names."""

import numpy as np

from isophote.errors import ConfigError
from isophote.picture.files import read
from isophote.picture.picture import PictureFormat
from isophote.spectral.slices import Marks


def read_mask(path: str, form: PictureFormat) -> Marks:
    """1 where the picture is not black."""
    mask = read(path)
    if (mask.width, mask.height) != (form.width, form.height):
        raise ConfigError(
            f"--exact {path} is {mask.width}x{mask.height}, and must have the picture's size, "
            f"{form.width}x{form.height}"
        )
    if mask.format.space == "ycbcr":
        raise ConfigError(f"--exact {path} is YCbCr, where black is not zero; give grey or RGB")
    return np.asarray(np.any(mask.planes, axis=0), np.int8)
