"""The plain encoder and the fast one give the same bytes, and refuse the same options.

ISOPHOTE_SPECIFICATION_ROUNDS multiplies the number of pictures.
"""

import random
from itertools import product

import numpy as np
import pytest

import isophote
from isophote import Config, ConfigError, PictureFormat, reference
from isophote.picture.patterns import pattern
from tests.conformance import suite
from tests.model.structure.display.samples import patchwork, rate_limits
from tests.specification.cases import ROUNDS, TRANSFORM_FILE, draw_cases

PROFILES = ["display", "classic"]
FROZEN = {n: case for n, case in suite.read_manifest().items() if n.split("-")[0] in PROFILES}
GREY = PictureFormat(1, 1, 8, "grey")


def agreed_stream(picture, **options):
    """None if both refuse."""
    try:
        fast = isophote.encode(picture, Config(**options))
    except ConfigError:
        with pytest.raises(ConfigError):
            reference.encode(picture, Config(**options))
        return None
    assert reference.encode(picture, Config(**options)) == fast, (picture, options)
    return fast


@pytest.mark.parametrize("name", FROZEN)
def test_the_plain_encoder_gives_the_frozen_stream(name):
    stream = reference.encode(suite.source_of(FROZEN[name]), suite.config_of(FROZEN[name]))
    assert stream == suite.stream_path(name).read_bytes()


@pytest.mark.parametrize("profile", PROFILES)
def test_on_any_format_and_options(profile):
    refusals = 0
    for seed in range(20 * ROUNDS):
        for picture, options in draw_cases(profile, seed, largest=(70, 12)):
            if agreed_stream(picture, **options):
                break
            refusals += 1
    assert refusals > 0


@pytest.mark.parametrize("seed", range(6 * ROUNDS))
def test_on_slices_whose_content_swings_the_rate_buffer(seed):
    """Mostly grey, which is the quickest to code. Rate control sees only sizes."""
    rng = random.Random(seed)
    space = rng.choice([("grey", "444")] * 3 + [("rgb", "444"), ("ycbcr", "420")])
    size = rng.choice([(64, 96), (128, 48), (224, 32)])
    form = PictureFormat(*size, rng.choice([8, 8, 10, 16]), *space)
    picture = patchwork(form, seed, cell=rng.choice([(32, 8), (16, 4), (256, 8), (64, 16)]))
    lowest, highest = rate_limits(form)
    assert agreed_stream(picture, bpp=lowest + (highest - lowest) * rng.random() ** 2)


@pytest.mark.parametrize(
    "options",
    [{}, {"profile": "classic"}, {"profile": "classic", "structure": "per-channel"}],
    ids=str,
)
def test_on_the_default_rate_of_each_conversion(options):
    for source, chroma in product([("rgb", "444"), ("ycbcr", "420")], ["444", "420"]):
        picture = pattern("noise", PictureFormat(3, 2, 11, *source))
        assert agreed_stream(picture, chroma=chroma, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"ttp": 0.5 / 256},
        {"ttp": 1.5 / 256},
        {"ttp": 65535},
        {"ttp": 9, "max_error": 2},
        {"max_error": 65535},
        {"bpp": 2.06},
        {"profile": "classic", "ttp": 2.5 / 65536},
        {"profile": "classic", "ttp": 65535},
        {"profile": "classic", "ttp": 9, "max_error": 2},
        {"profile": "classic", "bpp": 4.3, "max_error": 9},
        {"profile": "classic", "bpp": 3, "max_error": 1},
        {"profile": "classic", "bpp": 1024},
    ],
    ids=str,
)
def test_on_options_that_are_rounded_extreme_or_combined(options):
    assert agreed_stream(pattern("texture", GREY.resized(32, 8)), **options)


def test_on_a_tie_between_a_lossless_and_a_quantised_packet():
    samples = np.full((8, 32), 100, np.uint8)
    samples[0, 1], samples[7, 30:] = 103, (130, 127)  # either takes 20 bytes
    stream = agreed_stream(isophote.Picture.from_array(samples), ttp=1)
    assert np.array_equal(isophote.decode(stream).to_array(), samples)


def test_on_a_slice_whose_last_packet_cannot_hold_all_the_bytes_that_are_left():
    stream = agreed_stream(pattern("black", PictureFormat(160, 8, 16)), bpp=32)
    assert len(stream) > 5 * 1024


@pytest.mark.parametrize("max_error", [3, 100, 65535])
def test_on_the_sharing_of_an_error_bound(max_error):
    for colour in "ycocg-r", TRANSFORM_FILE:
        picture = pattern("black", PictureFormat(1, 1, 16))
        assert agreed_stream(picture, colour=colour, max_error=max_error)
