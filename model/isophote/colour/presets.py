"""The YCbCr matrices of the ITU-R recommendations, for full-range R, G, B and with no offsets."""

import re

import numpy as np

from isophote.colour.rounding_error import Floats

LUMA_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}


def preset_named(word: str) -> str | None:
    """The preset that a word such as "BT.709" or "rec709" means. "./bt709" is a file."""
    name = re.sub("^(itur?)?(bt|rec)", "bt", re.sub("[-._ ]", "", word.lower()))
    return name if name in LUMA_WEIGHTS and word[0] != "." else None


def ycbcr_matrix(name: str) -> Floats:
    """Rows Y, Cb and Cr."""
    kr, kb = LUMA_WEIGHTS[name]
    red, _, blue = np.identity(3)
    luma = np.array([kr, 1 - kr - kb, kb])
    return np.array([luma, (blue - luma) / (2 - 2 * kb), (red - luma) / (2 - 2 * kr)])
