"""The exact rate and its buffer, judged from the stream alone."""

import numpy as np
import pytest
from hypothesis import given, settings

import isophote
from isophote import Config, ConfigError, PictureFormat, StreamError
from isophote.picture.patterns import pattern, photograph
from isophote.structure.display.buffer import fullness
from tests.model.structure.display.samples import (
    COLOURS,
    HOSTILE,
    SPACES,
    codings,
    packets,
    patchwork,
    rate_limits,
)
from tests.specification.container import parse


def buffer_levels(stream):
    """Each slice's buffer size, and its bytes after each macro-block, as display.md 13 has it."""
    parsed = parse(stream)
    frame = parsed.frames[0]
    for (across, found), body, span in zip(packets(stream), frame.bodies, frame.spans, strict=True):
        charges = [len(packet) for packet in found]
        behind = len(body) - sum(charges)
        charges[0] += len(span) - len(body)
        charges[-1] += behind
        size = across * parsed.rate
        yield size, size // 2 + np.cumsum(np.array(charges) - parsed.rate)


def check_rate(picture, **options):
    """The stream has the size that its area gives, decodes, and keeps its buffer in bounds."""
    stream = isophote.encode(picture, Config(**options))
    parsed = parse(stream)  # which finds each slice's check at its computed address
    macroblocks = -(-picture.width // 32) * -(-picture.height // 8)
    assert sum(map(len, parsed.frames[0].spans)) * 8 == macroblocks * 256 * options["bpp"]
    assert 0 < len(stream) - macroblocks * parsed.rate <= 256
    assert isophote.decode(stream).format == picture.format
    for size, levels in buffer_levels(stream):
        assert 0 <= levels.min() <= levels.max() <= size
        assert levels[-1] == size // 2
    return stream


@pytest.mark.parametrize("depth", [8, 10, 16])
@pytest.mark.parametrize("space", SPACES, ids="-".join)
def test_hostile_content_holds_the_lowest_and_the_highest_rate(space, depth):
    form = PictureFormat(131, 35, depth, *space)
    pictures = [pattern(name, form, 5) for name in HOSTILE]
    for picture in *pictures, patchwork(form, 1, ("noise", "black")):
        for bpp in rate_limits(form):
            for size in None, "32x8", "32x24", "64x8":
                check_rate(picture, bpp=bpp, slice=size)


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("colour", COLOURS)
def test_the_wider_planes_of_a_colour_transform_hold_the_rate_too(colour, depth):
    form = PictureFormat(96, 24, depth)
    for name in "noise", "binary-noise":
        for bpp in rate_limits(form):
            for size in None, "32x8":
                check_rate(pattern(name, form), bpp=bpp, slice=size, colour=colour)


def test_every_step_of_a_sixteenth_is_met():
    picture = patchwork(PictureFormat(96, 24), 2)
    for steps in range(4 * 16, 16 * 16 + 1):
        check_rate(picture, bpp=steps / 16)


@settings(max_examples=80)
@given(codings(rates=("bpp",)))
def test_any_picture_and_options_hold_the_rate(coding):
    picture, options = coding
    check_rate(picture, **options)


def test_noise_and_black_take_the_buffer_to_its_bounds_and_no_further():
    picture = pattern("black", PictureFormat(2048, 128))
    for top in 0, 64:
        picture.paste(pattern("noise", PictureFormat(1024, 8), top), 0, top)
    [(size, levels)] = buffer_levels(check_rate(picture, bpp=6))
    assert (levels.min(), levels.max(), size) == (0, size, 2048 * 8 * 6 // 8)


@pytest.mark.parametrize("size", [(65536, 16), (32, 16384), (1, 1)], ids=str)
def test_the_widest_tallest_and_smallest_slices_hold_the_rate(size):
    form = PictureFormat(*size, 16, "grey")
    picture = patchwork(form, 1, ("noise", "black"), (8192, 512))
    for bpp in rate_limits(form):
        check_rate(picture, bpp=bpp, slice="65536x65536")


def test_credit_beyond_the_largest_packet_is_left_behind_the_last_one():
    stream = check_rate(pattern("black", PictureFormat(2048, 16)), bpp=16)
    [(_, found)], [body] = packets(stream), parse(stream).frames[0].bodies
    assert len(found[-1]) == 2047 and len(body) > sum(map(len, found))


@pytest.mark.parametrize("size", [None, "32x8", "96x16"])
def test_the_reported_fullness_is_that_of_the_independent_model(size):
    stream = isophote.encode(patchwork(PictureFormat(192, 140), 4), Config(bpp=5, slice=size))
    sizes, levels = zip(*buffer_levels(stream), strict=True)
    buffer = fullness(stream)
    assert buffer.size == 8 * max(sizes)
    assert buffer.fullness.tolist() == (8 * np.concatenate(levels)).tolist()


def test_a_variable_rate_has_no_buffer_and_a_false_size_is_refused():
    picture = photograph(PictureFormat(64, 16))
    assert fullness(isophote.encode(picture, Config(max_error=1))) is None
    parsed = parse(isophote.encode(picture))
    parsed.frames[0].bodies[0] = bytes(len(parsed.frames[0].bodies[0]))
    with pytest.raises(StreamError, match=r"slice 0.*size does not fit"):
        fullness(parsed.pack())


@pytest.mark.parametrize("bpp", [3.99, 16.0625])
def test_a_rate_out_of_reach_is_refused_with_the_range(bpp):
    with pytest.raises(ConfigError, match="use 4 to 16"):
        isophote.encode(pattern("black", PictureFormat(32, 8)), Config(bpp=bpp))


def test_a_rate_between_steps_is_rounded_down():
    stream = isophote.encode(pattern("noise", PictureFormat(32, 8)), Config(bpp=6.12))
    assert parse(stream).rate * 8 == 256 * 6.0625
