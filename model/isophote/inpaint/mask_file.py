"""A mask that the user drew."""

import numpy as np

from isophote.errors import ConfigError
from isophote.inpaint.masks import Mask
from isophote.picture import files
from isophote.picture.picture import PictureFormat


def read_mask(path: str, form: PictureFormat) -> Mask:
    """The pixels of a grey or RGB picture that are not black."""
    picture = files.read(path)
    if picture.format.space == "ycbcr":
        raise ConfigError(f"{path}: a mask must be grey or RGB, since black is not 0 in YCbCr")
    if (picture.width, picture.height) != (form.width, form.height):
        raise ConfigError(
            f"{path}: the mask is {picture.width}x{picture.height}, "
            f"and must have the picture's size, {form.width}x{form.height}"
        )
    return np.logical_or.reduce([plane != 0 for plane in picture.planes])
