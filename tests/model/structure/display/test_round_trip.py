"""Encoder against decoder, and the promises that hold for every picture."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import isophote
from isophote import Config, Picture, PictureFormat, StreamError
from isophote.encoder import reconstruct
from isophote.picture.patterns import pattern, photograph
from isophote.pipeline import Pipeline
from isophote.quality import max_error, psnr
from tests.model.structure.display.samples import (
    COLOURS,
    SCANS,
    SPACES,
    codings,
    packets,
    patchwork,
    rate_limits,
    round_trip,
)
from tests.specification.cases import TRANSFORM_FILE
from tests.specification.container import flipped, parse


def check_reconstruction(picture, **options):
    expected = reconstruct(picture, Config(**options))
    assert max_error(round_trip(picture, **options), expected) == 0


@pytest.mark.parametrize("scan", SCANS)
@pytest.mark.parametrize("space", SPACES, ids="-".join)
def test_the_decoder_gives_the_encoders_reconstruction_at_every_depth(space, scan):
    for depth in range(8, 17):
        form = PictureFormat(149, 11, depth, *space)
        check_reconstruction(patchwork(form, depth), scan=scan)


@settings(max_examples=70)
@given(codings())
def test_the_decoder_gives_the_encoders_reconstruction_for_any_options(coding):
    picture, options = coding
    check_reconstruction(picture, **options)


@settings(max_examples=70)
@given(codings(rates=("max_error",)))
def test_no_error_exceeds_the_bound(coding):
    picture, options = coding
    assert max_error(picture, round_trip(picture, **options)) <= options["max_error"]


@pytest.mark.parametrize("depth", [8, 12, 16])
@pytest.mark.parametrize("colour", [*COLOURS, TRANSFORM_FILE], ids=[*COLOURS, "file"])
def test_the_bound_holds_in_the_sources_channels_and_buys_bits(colour, depth):
    picture = patchwork(PictureFormat(160, 40, depth), 7)
    sizes = []
    for bound in 0, 1, 2, 3, 7, 40, 200:
        stream = isophote.encode(picture, Config(max_error=bound, colour=colour))
        assert max_error(picture, isophote.decode(stream)) <= bound
        sizes.append(len(stream))
    assert sizes[-1] < sizes[4] < sizes[0]


def test_with_lifting_in_the_loop_the_whole_bound_is_used():
    picture = photograph(PictureFormat(96, 32))
    for bound in 1, 2, 5:
        assert max_error(picture, round_trip(picture, max_error=bound)) == bound


def test_ttp_and_dither_fill_the_gaps_between_steps():
    picture = photograph(PictureFormat(192, 64))
    streams = [isophote.encode(picture, Config(ttp=ttp / 8)) for ttp in range(17)]
    assert max_error(picture, isophote.decode(streams[0])) == 0
    sizes = np.array([len(stream) for stream in streams])
    qualities = [psnr(picture, isophote.decode(stream)) for stream in streams]
    assert np.all(sizes[1:] < sizes[:-1]) and np.all(sizes[1:] > 0.9 * sizes[:-1])
    assert all(finer > coarser for finer, coarser in pairwise(qualities))


@settings(max_examples=60)
@given(codings(rates=("max_error",)))
def test_macro_blocks_that_each_fit_the_rate_come_back_lossless(coding):
    source, options = coding
    picture = Picture(
        [plane >> source.bit_depth // 2 + 1 for plane in source.planes], source.format
    )
    stream = isophote.encode(picture, Config(**options | {"max_error": 0}))
    largest = max(len(packet) for _, found in packets(stream) for packet in found)
    lowest, highest = rate_limits(picture.format)
    bpp = max(-(-(largest + 4) // 2) / 16, lowest)  # with room for the slice's check
    assert bpp <= highest
    decoded = round_trip(picture, **options | {"max_error": None, "bpp": bpp})
    assert max_error(picture, decoded) == 0


def test_the_buffer_keeps_a_burst_lossless_that_no_macro_block_could_pay_for():
    picture = pattern("black", PictureFormat(512, 32))
    picture.paste(pattern("noise", PictureFormat(64, 8)), 128, 8)
    assert max_error(picture, round_trip(picture, bpp=4)) == 0
    assert max_error(picture, round_trip(picture, bpp=4, slice="32x8")) > 0


@pytest.mark.parametrize("name", ["text", "bars", "checkerboard", "stripes", "edges"])
def test_graphics_are_lossless_at_the_lowest_rate(name):
    picture = pattern(name, PictureFormat(384, 128))
    assert max_error(picture, round_trip(picture, bpp=4)) == 0


def test_a_gradient_is_lossless_at_the_default_rate_and_within_one_at_the_lowest():
    picture = pattern("gradient", PictureFormat(384, 128))
    assert max_error(picture, round_trip(picture)) == 0
    assert max_error(picture, round_trip(picture, bpp=4)) <= 1


@pytest.mark.parametrize("scan", ["raster", "helix"])
@pytest.mark.parametrize("space", [("rgb", "444"), ("ycbcr", "420")], ids="-".join)
def test_a_region_needs_only_its_own_macro_blocks(space, scan):
    picture = patchwork(PictureFormat(200, 30, 8, *space), 5)
    stream = damaged = isophote.encode(picture, Config(slice="32x8", scan=scan))
    parsed = parse(stream)
    first = parsed.frames[0].spans[0].start
    for row in range(4):
        for column in range(7):
            if not (1 <= row <= 2 and 3 <= column <= 4):
                damaged = flipped(damaged, first + (7 * row + column) * parsed.rate)
    region = 100, 10, 51, 13
    assert (
        max_error(isophote.decode(damaged, region=region), isophote.decode(stream).crop(*region))
        == 0
    )
    with pytest.raises(StreamError):
        isophote.decode(damaged, region=(94, 10, 51, 13))


def test_coding_leaves_its_source_alone_and_reads_any_strides():
    array = patchwork(PictureFormat(64, 16), 6).to_array()
    before, stream = array.copy(), isophote.encode(Picture.from_array(array))
    assert np.array_equal(array, before)
    array.flags.writeable = False
    wider, turned = np.tile(array, (1, 2, 1)), array[::-1, ::-1, ::-1].copy()
    for view in array, wider[:, 64:], turned[::-1, ::-1, ::-1], np.asfortranarray(array):
        assert isophote.encode(Picture.from_array(view)) == stream


@settings(max_examples=25)
@given(codings())
def test_elements_cover_every_bit_and_agree_with_the_trace(coding):
    picture, options = coding
    picture = picture.crop(0, 0, min(picture.width, 70), min(picture.height, 9))
    pipeline = Pipeline.for_source(Config(**options), picture.format)
    frame = parse(isophote.encode(picture, Config(**options))).frames[0]
    for index, body in enumerate(frame.bodies):
        band = pipeline.grid.band(index)
        elements = list(pipeline.coder.elements(body, band, frame.parameters))
        ends = np.cumsum([element.bits for element in elements]).tolist()
        assert [element.offset for element in elements] == [0, *ends[:-1]]
        assert ends[-1] == 8 * len(body)
        bits = "".join(f"{byte:08b}" for byte in body)
        assert not any("1" in bits[e.offset :][: e.bits] for e in elements if e.name == "padding")
        trace = pipeline.coder.trace(picture.crop(*band), band, frame.parameters)
        for name in "size", "mode", "level":
            for element in (e for e in elements if e.name == name):
                y, x = (element.y - band.top) // 8 * 8, (element.x - band.left) // 32 * 32
                assert trace[f"rate.{name}"][0, y, x] == element.value


def test_the_traces_signals_follow_from_each_other():
    picture = photograph(PictureFormat(96, 16))
    pipeline = Pipeline.for_source(Config(bpp=5), picture.format)
    band, parameters = pipeline.grid.band(0), pipeline.frame_parameters(picture)
    trace = pipeline.coder.trace(picture, band, parameters)
    assert np.all(trace["rate.mode"] == 1) and np.all(trace["structure.lifting"] == 1)
    prediction, step = trace["structure.prediction"], trace["magnitude.step"]
    gradient = np.array(picture.planes) - prediction
    red, green, blue = trace["output.plane"]
    assert np.array_equal(prediction, np.floor(trace["structure.exact"] / 32 + 0.5).clip(0, 255))
    assert np.array_equal(trace["magnitude.gradient"], gradient)
    assert np.array_equal(trace["magnitude.index"], np.rint(gradient / step))
    assert np.array_equal(trace["magnitude.distance"], abs(trace["magnitude.index"]) * step)
    lifted = 4 * (red - green), 4 * green, 4 * blue - 3 * green - red
    assert np.array_equal(trace["output.lifted"], lifted)
    assert trace["code.bits"].sum() == 96 * 16 * 5 - 32  # all but the check
