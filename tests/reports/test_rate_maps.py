import numpy as np
import pytest

import isophote
from isophote.bitstream.reader import frame_payloads
from isophote.coder import check_size
from isophote.config import Config
from isophote.picture.patterns import pattern, photograph
from isophote.picture.picture import PictureFormat
from isophote_reports.rate_maps import rate_maps

FORMATS = [PictureFormat(128, 48), PictureFormat(128, 48, 10, "ycbcr", "420")]


@pytest.mark.parametrize("form", FORMATS, ids=str)
@pytest.mark.parametrize("options", [{"max_error": 1}, {"profile": "classic", "ttp": 2}], ids=str)
def test_the_bits_map_holds_the_slices_less_their_checks(form, options):
    source, config = photograph(form), Config(slice="128x24", **options)
    maps = rate_maps(source, config)
    assert maps.bits.shape == maps.step.shape == (6, 4)
    (frame,) = frame_payloads(isophote.encode(source, config))
    bodies = np.diff(frame.offsets) - check_size(12)
    assert np.ceil(maps.bits.reshape(2, -1).sum(axis=1) / 8).tolist() == bodies.tolist()
    assert maps.buffer is None


@pytest.mark.parametrize("form", FORMATS, ids=str)
def test_bits_go_to_the_noisy_macro_block_and_lossless_steps_are_one(form):
    source = pattern("black", form)
    source.paste(pattern("noise", form.resized(32, 8)), 64, 32)
    maps = rate_maps(source, Config(max_error=0, slice="128x24"))
    assert np.argwhere(maps.bits > 1000).tolist() == [[4, 2]]
    assert (maps.step == 1).all()


def test_at_a_fixed_rate_the_buffer_follows_the_bits_map():
    maps = rate_maps(photograph(FORMATS[0]), Config(bpp=6, slice="128x48"))
    gains = maps.bits.ravel()[1:-1] - 6 * 256  # the ends carry the slice's check and padding too
    assert gains.any()
    assert np.diff(maps.buffer.fullness)[:-1].tolist() == gains.tolist()
