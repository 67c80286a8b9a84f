"""Packets written out bit by bit from docs/format/display.md, and each way to break one."""

import numpy as np
import pytest

import isophote
from isophote import Config, Picture, PictureFormat, StreamError
from tests.specification.container import parse

GREY = PictureFormat(32, 8, space="grey")
OUT_OF_RANGE, OVERRUN, BAD_SIZE = "out of range", "run past its end", "size does not fit"


def packed(bits):
    digits = bits.replace(" ", "")
    return int(digits + "0" * (-len(digits) % 8), 2).to_bytes(-(-len(digits) // 8))


def decode(*bodies, form=GREY, **options):
    """Put these bodies into a sealed stream of the format, and decode it."""
    config = Config(**{"ttp": 0, "slice": "32x8"} | options)
    stream = parse(isophote.encode(Picture.zeros(form), config))
    stream.frames[0].bodies = list(bodies)
    return isophote.decode(stream.pack()).to_array()


def sized(bits, size):
    return packed(f"{size:011b}{bits}").ljust(size, b"\0")


def palette(*colours, width=1, rest="0"):
    """The first positions each bring a colour. The others take the index `rest`."""
    entries = "".join(f"{index:0{width}b}{colour}" for index, colour in enumerate(colours))
    return f"10 {width:03b} {entries}" + rest * (256 - len(colours))


FLAT = "10 000 01001101"  # a palette of one entry, 77


def test_a_palette_of_one_colour_needs_no_indices():
    assert np.all(decode(packed(FLAT)) == 77)


def test_a_palette_sends_each_colour_where_it_first_occurs():
    decoded = decode(packed(palette("00000101", "11110000", "00000001", width=2, rest="01")))
    assert decoded.ravel().tolist() == [5, 240, 1] + [240] * 253


def test_a_plain_sample_is_the_middle_of_its_interval_up_to_the_peak():
    decoded = decode(packed("11 11001000 00010 00100" + "00 01 10 11" * 64))
    assert decoded[0, :4].tolist() == [208, 224, 240, 255]


def test_in_loop_channels_are_green_red_blue():
    decoded = decode(packed("10 000 00000001 00000010 00000011"), form=PictureFormat(32, 8))
    assert np.all(decoded == (2, 1, 3))


def test_a_lossless_packet_starts_as_worked_on_paper():
    """Activity starts at 48 + 4, so position 1 has the contrast (log(54) - 4) >> 1 = 9.

    There token 2 is 010: one step to the unlikely side, which is down. Activity falls to 38,
    contrast to 8, where token 5 is 1011: three steps up.
    """
    decoded = decode(packed("00 0 01001101 010 1011").ljust(200, b"\0"))
    assert decoded[0, :4].tolist() == [77, 76, 79, 79]


def test_a_quantised_packet_starts_as_worked_on_paper():
    """Level 48 is rung 2, a step of 5. Activity is 48 + 20: contrast (24 - 9 - 4) >> 1 = 5.

    There token 3 is 1110, two steps up, and the pull is (5 * 5 + 16) >> 5 = 1.
    """
    decoded = decode(packed("01 0000110000 0 01001101 1110").ljust(200, b"\0"))
    assert decoded[0, :3].tolist() == [77, 86, 86]


def test_padding_and_bytes_behind_the_last_packet_are_ignored():
    body = sized(FLAT + "1" * 40, 8) + sized(FLAT, 3) + b"\xff" * 5
    assert np.all(decode(body, form=GREY.resized(64, 8), slice="64x8") == 77)


def test_the_last_level_is_valid_and_the_next_is_not():
    assert np.all(decode(packed(f"01 {144:010b} 0 01001101").ljust(200, b"\0")) == 77)
    with pytest.raises(StreamError, match=OUT_OF_RANGE):
        decode(packed(f"01 {145:010b} 0 01001101").ljust(200, b"\0"))


def escape(folded):
    """A lossless packet that starts at 0. Position 1 has the last code of its table."""
    return f"00 0 00000000 11111111111 {folded:09b}"


def test_a_distance_may_reach_the_peak_and_no_further():
    assert decode(packed(escape(509)).ljust(400, b"\0"))[0, 1] == 255
    with pytest.raises(StreamError, match=OUT_OF_RANGE):
        decode(packed(escape(511)).ljust(400, b"\0"))


@pytest.mark.parametrize(
    ("bits", "reason"),
    [
        (palette("00000101", width=5, rest="00000"), OUT_OF_RANGE),
        (palette("00000101", width=2, rest="10"), OUT_OF_RANGE),
        ("11 00000000 00001 01000" + "0" * 256, OUT_OF_RANGE),
        ("11 00000000 00001 00111" + "0" * 248, OVERRUN),
        (palette("00000101", "00000110")[:-8], OVERRUN),
        ("00 0 01001101", OVERRUN),
        (FLAT + "0" * 8 * 2046, BAD_SIZE),
    ],
    ids=["width", "index", "shift", "short plain", "short palette", "short predicted", "long"],
)
def test_a_broken_packet_is_refused(bits, reason):
    with pytest.raises(StreamError, match=reason):
        decode(packed(bits))


@pytest.mark.parametrize("start", ["10 000", "00 0 0"], ids=["palette", "predicted"])
def test_an_amplitude_may_reach_the_peak_of_its_plane_and_no_further(start):
    """The differences of the RCT run from 0 to 510, in 9 bits."""
    options = {"form": PictureFormat(32, 8), "colour": "rct"}
    decode(packed(f"{start} 00000000 {510:09b} {0:09b}").ljust(400, b"\0"), **options)
    with pytest.raises(StreamError, match=OUT_OF_RANGE):
        decode(packed(f"{start} 00000000 {511:09b} {0:09b}").ljust(400, b"\0"), **options)


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        (bytes(3), BAD_SIZE),
        (sized(FLAT, 4)[:3], BAD_SIZE),
        (b"", BAD_SIZE),
        (sized("10 000", 2), OVERRUN),
        (sized("10 101", 200), OUT_OF_RANGE),
    ],
    ids=["zero", "beyond the body", "missing", "overrun", "field"],
)
def test_a_fault_names_its_slice_and_its_packets_first_byte(second, reason):
    good = sized(FLAT, 3)
    config = Config(ttp=0, slice="64x8")
    stream = parse(isophote.encode(Picture.zeros(GREY.resized(128, 8)), config))
    stream.frames[0].bodies = [good + good, good + second]
    data = stream.pack()
    with pytest.raises(StreamError, match=reason) as caught:
        isophote.decode(data)
    fault = caught.value
    assert (fault.frame, fault.slice, fault.offset) == (0, 1, parse(data).frames[0].spans[1][3])


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda s: setattr(s, "parameters", s.parameters[:9]), "ends inside"),
        (lambda s: setattr(s, "parameters", b"\4" + s.parameters[1:]), "scan or colour"),
        (lambda s: setattr(s, "parameters", b"\0\1" + s.parameters[2:]), "scan or colour"),
        (lambda s: setattr(s, "parameters", s.parameters + b"\0"), "scan or colour"),
        (lambda s: setattr(s.frames[0], "parameters", bytes(14)), "frame's parameters"),
    ],
    ids=["short", "scan", "in-loop grey", "long", "frame"],
)
def test_parameters_outside_the_profile_are_refused(edit, reason):
    stream = parse(isophote.encode(Picture.zeros(GREY)))
    edit(stream)
    with pytest.raises(StreamError, match=reason):
        isophote.decode(stream.pack())


@pytest.mark.parametrize("rate", [40, 43, 172])
def test_a_rate_outside_the_profile_is_refused(rate):
    stream = parse(isophote.encode(Picture.zeros(GREY), Config(slice="32x8")))
    stream["macroblock_bytes"] = rate
    stream.frames[0].bodies = [packed(FLAT).ljust(rate - 1, b"\0")]
    with pytest.raises(StreamError, match="no such rate"):
        isophote.decode(stream.pack())
