import numpy as np
import pytest
from PIL import Image

from isophote.errors import PictureError
from isophote.picture.picture import Picture, PictureFormat


def test_an_interleaved_array_goes_in_and_out_without_a_copy(rng):
    array = rng.integers(0, 256, (6, 5, 3), np.uint8)
    picture = Picture.from_array(array)
    assert np.shares_memory(picture.to_array(), array)
    assert np.array_equal(picture.to_array(), array)
    part = picture.crop(1, 2, 3, 4).to_array()
    assert np.shares_memory(part, array)
    assert np.array_equal(part, array[2:, 1:4])


@pytest.mark.parametrize(
    "index", [np.s_[..., 2::-1], np.s_[::-1, ::2, :3], np.s_[..., 1:], np.s_[..., [0, 2, 1]]]
)
def test_any_view_keeps_its_channel_order(rng, index):
    array = rng.integers(0, 256, (6, 5, 4), np.uint8)[index]
    assert np.array_equal(Picture.from_array(array).to_array(), array)


def test_big_endian_samples_keep_their_values():
    picture = Picture.from_array(np.array([[1, 513]], ">u2"))
    assert (picture.bit_depth, picture.to_array().tolist()) == (16, [[1, 513]])


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (np.zeros((2, 2), float), {}, "integer code values"),
        (np.zeros((2, 2), bool), {}, "integer code values"),
        (np.zeros((2, 2), int), {}, "give bit_depth"),
        (Image.new("P", (2, 2)), {}, "mode P holds neither grey nor RGB"),
        (Image.new("YCbCr", (2, 2)), {}, "mode YCbCr holds neither grey nor RGB"),
        (np.zeros((2, 2, 4), "u1"), {}, "drop alpha"),
        (np.zeros(4, "u1"), {}, "shape"),
        (np.zeros((0, 2), "u1"), {}, "no pixels"),
        (np.zeros((2, 2), "u1"), {"bit_depth": 0}, "8 to 16"),
        (np.zeros((2, 2), "u1"), {"bit_depth": 17}, "8 to 16"),
        (np.zeros((2, 2), "u1"), {"bit_depth": 9.5}, "whole number"),
        (np.zeros((2, 2), "u1"), {"space": "rgb"}, "3 channels"),
        (np.zeros((2, 2), "u1"), {"space": "lab"}, "'lab'"),
        (np.array([[0, 1024]], "u2"), {"bit_depth": 10}, "1024 at x=1, y=0"),
        (np.array([[0], [256]], "u2"), {"bit_depth": 8}, "256 at x=0, y=1"),
        (np.array([[-1]], "i1"), {"bit_depth": 16}, "-1 at"),
    ],
)
def test_a_bad_array_is_refused_with_its_cause(array, options, cause):
    with pytest.raises(PictureError, match=cause):
        Picture.from_array(array, **options)


@pytest.mark.parametrize(
    ("chroma", "described"), [((3, 5), "RGB"), ((3, 3), "YCbCr 4:2:2"), ((2, 3), "YCbCr 4:2:0")]
)
def test_plane_shapes_give_the_chroma_format(chroma, described):
    planes = [np.zeros(shape, "u1") for shape in ((3, 5), chroma, chroma)]
    assert str(Picture.from_planes(planes).format) == f"5x3 8-bit {described}"


def test_planes_must_suit_the_format():
    with pytest.raises(PictureError, match="shapes"):
        Picture.from_planes([np.zeros(shape, "u1") for shape in ((3, 5), (1, 2), (1, 2))])
    with pytest.raises(PictureError, match="uint16"):
        Picture((np.zeros((1, 1), "u1"),), PictureFormat(1, 1, 10, "grey"))
    with pytest.raises(PictureError, match="Cr is 512"):
        Picture.from_planes([[[0]], [[0]], [[512]]], 9, "ycbcr")


def test_a_subsampled_crop_takes_the_chroma_that_covers_it(rng):
    picture = Picture.from_planes([rng.integers(0, 9, (n, n)) for n in (7, 4, 4)], 8)
    assert np.array_equal(picture.crop(2, 4, 3, 3).planes[1], picture.planes[1][2:, 1:3])
    with pytest.raises(PictureError, match="splits a chroma sample"):
        picture.crop(1, 0, 2, 2)
    with pytest.raises(PictureError, match="outside"):
        picture.crop(0, 6, 2, 2)
    with pytest.raises(PictureError, match="differ in size"):
        picture.to_array()
