"""Mismatches in video and in coded bytes are named in the format's own terms."""

import numpy as np
import pytest

from isophote.coder import Element, Layout
from isophote.picture.picture import Picture, PictureFormat
from isophote_tb import Mismatch
from isophote_tb.mismatch import field_locator
from isophote_tb.payload import expect_slices
from isophote_tb.video import expect_picture

SLICES = [bytes([1, 2, 3]), bytes([0xAB, 0xCD, 0xEF, 0x01, 0x23])]
SYNTAX = [Element(0, 12, "step", 5), Element(12, 8, "magnitude", -3, x=40, y=2, channel=1)]


class Recorder:
    """Stands in for the scoreboard of a two-byte bus with no tuser."""

    def width(self, field):
        return {"tdata": 16, "tkeep": 2, "tlast": 1}.get(field, 0)

    def expect(self, locate, **fields):
        self.locate, self.fields = locate, fields


def test_slices_become_packets_with_the_first_byte_lowest():
    expect_slices(sink := Recorder(), SLICES)
    assert sink.fields == {
        "tdata": [0x0201, 0x03, 0xCDAB, 0x01EF, 0x23],
        "tkeep": [3, 1, 3, 3, 1],
        "tlast": [0, 1, 0, 0, 1],
    }


@pytest.mark.parametrize(
    ("beat", "actual", "text"),
    [
        (2, 0xDDAB, "field step = 5, in bits 0..11: expected 2748, actual 2749"),
        (
            3,
            0x01FF,
            "pixel (x=40, y=2), field magnitude[1] = -3, in bits 12..19: expected 222, actual 223",
        ),
        (3, 0x00EF, "field byte 3: expected 1, actual 0"),
    ],
)
def test_a_wrong_bit_is_named_after_its_syntax_element(beat, actual, text):
    expect_slices(sink := Recorder(), SLICES, frame=2, syntax=lambda index: SYNTAX)
    mismatch = sink.locate(beat, Mismatch("tdata", sink.fields["tdata"][beat], actual))
    assert str(mismatch) == f"frame 2, slice 1, {text}"


def test_a_wrong_size_leads_on_to_the_next_wrong_element():
    syntax = [SYNTAX[0]._replace(name="size"), SYNTAX[1]]
    expect_slices(sink := Recorder(), SLICES, syntax=lambda index: syntax)
    assert sink.locate.beats_wanted(2) == 3
    assert sink.locate.look_on(2, [0xDDAB, 0x01FF, 0x23]).field.startswith("magnitude[1]")
    assert sink.locate.look_on(2, [0xDDAB, 0x01EF, 0x23]) is None


@pytest.mark.parametrize(
    ("actual", "text"),
    [
        (0x1B_5, "field word.middle: expected 0xa, actual 0xb"),
        (0x0A_4, "field word.low (and high): expected 0x5, actual 0x4"),
        ("11x100101", "field word.middle: expected 0xa, actual unknown bits 1x10"),
    ],
)
def test_a_packed_bus_is_split_into_its_fields(actual, text):
    locate = field_locator({"word": {"high": 1, "middle": 4, "low": 4}})
    assert str(locate(0, Mismatch("word", 0x1A_5, actual))) == text


def test_a_wrong_sample_is_named_after_its_slice_pixel_and_component():
    picture = Picture.zeros(PictureFormat(70, 20, 10, "ycbcr", "420"))
    expect_picture(sink := Recorder(), picture, frame=1, layout=Layout(32, 8))
    mismatch = sink.locate(10 * 70 + 65, Mismatch("tdata", 0, 9 << 10))
    assert str(mismatch) == "frame 1, slice 5, pixel (x=65, y=10), field Cr: expected 0, actual 9"


def test_unknown_pixels_may_have_any_value():
    unknown = np.array([[False, True]])
    expect_picture(sink := Recorder(), Picture.zeros(PictureFormat(2, 1)), unknown=unknown)
    assert sink.fields["tdata"].tolist() == [[0, None]]
