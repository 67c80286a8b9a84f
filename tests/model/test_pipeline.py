import numpy as np
import pytest

import isophote
from isophote import Config, PictureFormat
from isophote.picture import patterns


def test_a_default_rate_is_never_refused():
    noise = patterns.pattern("noise", PictureFormat(32, 8, 8, "ycbcr", "420"))
    finer = Config(profile="classic", structure="per-channel", chroma="444")
    assert isophote.Encoder(noise.format, finer).config.bpp == 8
    with pytest.warns(isophote.IsophoteWarning, match="default of 9 bpp"):
        stream = isophote.encode(noise, Config(codec="spectral", method="symmetric"))
    kept = np.triu(np.ones((8, 16), bool), 1)
    assert (isophote.decode(stream).planes[0] == noise.planes[0])[:, :16][kept].all()
    with pytest.raises(isophote.ConfigError, match="--bpp 9 cannot be met"):
        isophote.encode(noise, Config(codec="spectral", method="symmetric", bpp=9))


def test_a_matrix_named_as_the_colour_transform_points_to_lift():
    with pytest.raises(isophote.ConfigError, match=r"isophote lift bt709 --out bt709\.hex"):
        isophote.Encoder(PictureFormat(32, 8), Config(colour="BT.709"))
