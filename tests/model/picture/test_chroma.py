from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isophote.picture import patterns
from isophote.picture.chroma import coded_format, convert
from isophote.picture.picture import Picture, PictureFormat

BT601 = np.array([[0.299, 0.587, 0.114], [-0.299, -0.587, 0.886], [0.701, -0.587, -0.114]])
BT601 /= [[1], [1.772], [1.402]]


@pytest.mark.parametrize("depth", [8, 10, 16])
def test_the_matrices_are_bt601_to_within_rounding(depth):
    rgb = patterns.pattern("noise", PictureFormat(40, 30, depth))
    peak, offset = rgb.format.peak, np.array([0, 1, 1]) << (depth - 1)
    slack = 0.5 + peak / 2**16
    ycbcr = convert(rgb, replace(rgb.format, space="ycbcr"))
    exact = np.clip(rgb.to_array() @ BT601.T + offset, 0, peak)
    assert np.abs(ycbcr.to_array() - exact).max() <= slack
    exact = np.clip((ycbcr.to_array() - offset) @ np.linalg.inv(BT601).T, 0, peak)
    assert np.abs(convert(ycbcr, rgb.format).to_array() - exact).max() <= slack


def test_subsampled_chroma_is_that_of_the_mean_colour():
    rgb = patterns.pattern("noise", PictureFormat(8, 6))
    mean = rgb.to_array().reshape(3, 2, 4, 2, 3).mean(axis=(1, 3))
    _, cb, cr = convert(rgb, coded_format(rgb.format, "420")).planes
    assert np.abs(np.dstack([cb, cr]) - (mean @ BT601[1:].T + 128)).max() < 0.51


@pytest.mark.parametrize("chroma", ["420", "422"])
@pytest.mark.parametrize("depth", [8, 16])
def test_grey_levels_pass_unchanged(assert_same, chroma, depth):
    grey = patterns.pattern("noise", PictureFormat(33, 9, depth, "grey")).planes[0]
    rgb = Picture.from_planes([grey] * 3, depth)
    assert_same(convert(convert(rgb, coded_format(rgb.format, chroma)), rgb.format), rgb)


def test_the_example_of_the_specification():
    row = np.array([[100, 116, 132, 254, 40]])
    picture = Picture.from_planes([np.zeros((1, 9), int), row, row], 8)
    doubled = convert(picture, coded_format(picture.format, "444")).planes[1]
    assert doubled.tolist() == [[98, 102, 112, 120, 115, 149, 255, 253, 40]]


@given(
    st.sampled_from([("420", "444"), ("420", "422"), ("422", "444")]),
    st.integers(1, 70),
    st.integers(1, 40),
    st.integers(8, 16),
)
def test_finer_chroma_and_back_is_lossless(assert_same, chromas, width, height, depth):
    form = PictureFormat(width, height, depth, "ycbcr", chromas[0])
    picture = patterns.pattern("noise", form)
    assert_same(convert(convert(picture, coded_format(form, chromas[1])), form), picture)


@pytest.mark.parametrize("source", ["rgb", "444", "422", "420"])
@pytest.mark.parametrize("target", ["rgb", "444", "422", "420"])
def test_a_macroblock_converts_alone_as_it_does_in_its_frame(assert_same, source, target):
    first, second = (
        PictureFormat(75, 43, 10, *(("rgb",) if name == "rgb" else ("ycbcr", name)))
        for name in (source, target)
    )
    picture = patterns.pattern("noise", first)
    whole = convert(picture, second)
    for area in ((32, 8, 32, 8), (64, 40, 11, 3), (0, 24, 75, 16)):
        assert_same(convert(picture.crop(*area), second), whole.crop(*area))
