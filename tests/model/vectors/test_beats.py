import numpy as np
import pytest

from isophote.picture.picture import Picture, PictureFormat
from isophote.vectors.beats import tdata_bits, video_beats


def picture(form, *planes):
    return Picture(tuple(np.array(plane, form.dtype) for plane in planes), form)


@pytest.mark.parametrize(("space", "tdata"), [("rgb", 0x111_333_222), ("ycbcr", 0x333_222_111)])
def test_components_lie_as_ug934_has_them(space, tdata):
    beats = video_beats(picture(PictureFormat(1, 1, 12, space), [[0x111]], [[0x222]], [[0x333]]))
    assert beats.tdata.tolist() == [[tdata]]


def test_420_alternates_chroma_on_even_lines_and_pads_an_odd_width():
    form = PictureFormat(3, 3, 8, "ycbcr", "420")
    luma = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    beats = video_beats(
        picture(form, luma, [[0xB0, 0xB1], [0xB2, 0xB3]], [[0xC0, 0xC1], [0xC2, 0xC3]])
    )
    assert beats.tdata.tolist() == [
        [0xB001, 0xC002, 0xB103, 0xC103],
        [0x0004, 0x0005, 0x0006, 0x0006],
        [0xB207, 0xC208, 0xB309, 0xC309],
    ]
    assert np.argwhere(beats.tuser).tolist() == [[0, 0]]
    assert np.argwhere(beats.tlast).tolist() == [[0, 3], [1, 3], [2, 3]]


def test_422_has_chroma_on_every_line():
    form = PictureFormat(2, 2, 8, "ycbcr", "422")
    beats = video_beats(picture(form, [[1, 2], [3, 4]], [[0xB0], [0xB1]], [[0xC0], [0xC1]]))
    assert beats.tdata.tolist() == [[0xB001, 0xC002], [0xB103, 0xC104]]


@pytest.mark.parametrize(
    ("depth", "space", "chroma", "bits"),
    [
        (8, "rgb", "444", 24),
        (10, "rgb", "444", 32),
        (10, "ycbcr", "420", 24),
        (12, "grey", "444", 16),
    ],
)
def test_the_bus_is_whole_bytes(depth, space, chroma, bits):
    assert tdata_bits(PictureFormat(2, 2, depth, space, chroma)) == bits
