"""The model draws each limit where the pages do."""

import random
import struct
from collections import Counter

import pytest

import isophote
from isophote import Config, PictureFormat
from isophote.picture.patterns import pattern
from isophote.reference.colour.ranges import check_limits
from tests.coder_cases import CODERS, choice_of
from tests.specification import colour
from tests.specification.cases import agreed_verdict
from tests.specification.container import flipped, parse
from tests.specification.notation import Invalid

GREY = PictureFormat(5, 3, 8, "grey")
OPTIONS = {
    "display": {"ttp": 3},
    "classic": {"ttp": 3},
    "inpaint": {},
    "spectral": {"block": 8, "rank": 3},
}


def black(form, **options):
    return parse(isophote.encode(pattern("black", form), Config(**options)))


@pytest.mark.parametrize("options", [{"bpp": 2, "slice": "32x8"}, {"ttp": 0, "slice": "160x8"}])
def test_any_flipped_cut_or_added_byte_is_refused(options):
    data = isophote.encode([pattern("black", GREY.resized(161, 1))] * 2, Config(**options))
    assert agreed_verdict(data)
    assert not agreed_verdict(data + b"\0")
    for offset in range(len(data)):
        assert not agreed_verdict(flipped(data, offset, 1 << offset % 8))
        assert not agreed_verdict(data[:offset])


def test_a_stream_without_a_frame_is_refused():
    stream = black(GREY)
    stream.frames.clear()
    assert not agreed_verdict(stream.pack())


@pytest.mark.parametrize(
    ("form", "lowest", "highest"),
    [
        (GREY, 42, 170),
        (PictureFormat(5, 3), 128, 512),
        (PictureFormat(5, 3, 11, "ycbcr", "422"), 116, 468),
        (PictureFormat(5, 3, 10, "ycbcr", "420"), 80, 320),
    ],
    ids=str,
)
def test_the_fixed_rates_of_the_display_profile(form, lowest, highest):
    stream = black(form, slice="32x8")
    [body] = stream.frames[0].bodies
    for rate in (lowest - 2, lowest, lowest + 1, highest, highest + 2):
        stream["macroblock_bytes"] = rate
        stream.frames[0].bodies = [body.ljust(rate, b"\0")[: rate - 1]]
        assert agreed_verdict(stream.pack()) == (rate in (lowest, highest))


@pytest.mark.parametrize(("size", "valid"), [(0, False), (2047, True), (2048, False)])
def test_the_size_of_a_packet_that_is_alone(size, valid):
    stream = black(GREY, ttp=0, slice="32x8")
    stream.frames[0].bodies = [stream.frames[0].bodies[0].ljust(size, b"\0")[:size]]
    assert agreed_verdict(stream.pack()) == valid


@pytest.mark.parametrize(
    ("max_error", "ttp", "valid"),
    [(65535, 65535 * 256, True), (65536, 0, False), (0, 65535 * 256 + 1, False)],
)
def test_the_options_that_a_display_stream_records(max_error, ttp, valid):
    stream = black(GREY, ttp=0)
    stream.parameters = stream.parameters[:2] + struct.pack(">IIB", max_error, ttp, 0)
    assert agreed_verdict(stream.pack()) == valid


@pytest.mark.parametrize(
    ("options", "valid"),
    [
        ((-1, -1, -1), True),
        ((1024, -1, 65535), True),
        ((-1, 65535, 0), True),
        ((0, -1, -1), False),
        ((1024.5, -1, -1), False),
        ((8, 1, -1), False),
        ((-1, 65535.5, -1), False),
        ((-1, float("nan"), -1), False),
        ((-1, -1, 0.5), False),
        ((-1, -1, 65536), False),
    ],
    ids=str,
)
def test_the_options_that_a_classic_stream_records(options, valid):
    stream = black(GREY, profile="classic", ttp=0)
    stream.parameters = stream.parameters[:-24] + struct.pack(">3d", *options)
    assert agreed_verdict(stream.pack()) == valid


def test_a_classic_amplitude_above_the_span():
    """In pure red R - G is at the top of its range. Its 9 bits follow 8 + 434 + 1 of plane 0."""
    red = isophote.Picture.from_array([[[255, 0, 0]]], 8)
    config = Config(profile="classic", scan="raster", colour="rct", ttp=0)
    stream, last = parse(isophote.encode(red, config)), 8 + 434 + 1 + 8
    [body] = stream.frames[0].bodies
    for bit, valid in ((last - 1, True), (last, False)):
        stream.frames[0].bodies = [flipped(body, bit // 8, 0x80 >> bit % 8)]
        assert agreed_verdict(stream.pack()) == valid


@pytest.mark.parametrize("coder", ["classic", "inpaint", "spectral"])
def test_only_the_display_profile_has_a_fixed_rate(coder):
    stream = black(GREY, **choice_of(coder), **OPTIONS[coder])
    stream["macroblock_bytes"] = len(stream.frames[0].bodies[0]) + 1
    assert not agreed_verdict(stream.pack())


def byte_form(steps, weight):
    """The first step adds `weight` times green to red, and the others do nothing."""
    weights = [weight] + [0] * (steps - 1)
    return bytes([3, steps, 0, 1, 2]) + b"".join(struct.pack(">7x2i", w, 0) for w in weights)


@pytest.mark.parametrize(("steps", "weight"), [(4, 1), (4, 2), (4, -2), (4, -3), (3, 0), (5, 0)])
def test_the_limits_of_a_klt(steps, weight):
    stream = black(PictureFormat(5, 3), codec="inpaint", colour="klt")
    stream.frames[0].parameters = byte_form(steps, weight)
    assert agreed_verdict(stream.pack()) == (steps == 4 and -2 <= weight <= 1)


@pytest.mark.parametrize(("steps", "weight"), [(6, 7), (6, 8), (6, -8), (6, -9), (7, 0)])
def test_the_limits_of_a_transform_in_the_header(steps, weight):
    stream = black(PictureFormat(5, 3), codec="spectral", colour="none", block=8, rank=1)
    stream.parameters = stream.parameters[:6] + b"\5" + byte_form(steps, weight)
    assert agreed_verdict(stream.pack()) == (steps == 6 and -8 <= weight <= 7)


def draw_transform_file(rng):
    """Steps that are often near the limits of colour.md 4. Some files have a wrong bit."""
    steps = []
    for _ in range(rng.randint(0, 3)):
        target, shift = rng.randrange(3), rng.choice([0, 1, 4, 16, 27])
        most = min(rng.choice([1, 1, 3, 6, 2**10, 2**11, 2**15]) << shift, 2**31 - 1)
        c = [0 if i == target else rng.randint(-most, most) for i in range(3)]
        ties, negate = rng.choice([0, shift > 0]), rng.randrange(2)
        offset = 2**shift // 2 if ties else rng.randrange(2**shift)
        control = target | shift << 8 | ties << 17
        if rng.randrange(2):
            steps.append([control, offset, *(-value for value in c)])
            negate = 0
        steps.append([control | negate << 16, offset, *c])
    words = [0x49504C54, 1, 3, len(steps), *rng.sample(range(3), 3)]
    words += [word for step in steps for word in step]
    if rng.randrange(3) == 0:
        words[rng.randrange(len(words))] ^= 1 << rng.choice([0, 1, 8, 18, 31])
    return " ".join(f"{word % 2**32:08x}" for word in words)


@pytest.mark.parametrize("coder", CODERS)
def test_transforms_from_files(coder, tmp_path):
    rng, verdicts = random.Random(coder), Counter()
    for number in range(80):
        path = tmp_path / f"{number}.hex"
        path.write_text(draw_transform_file(rng))
        picture = pattern("binary-noise", PictureFormat(8, 8, rng.choice([8, 16])), number)
        config = Config(**choice_of(coder), colour=path, **OPTIONS[coder])
        try:
            check_limits(colour.read_file(path.read_text()))
        except Invalid:
            with pytest.raises(isophote.ConfigError):
                isophote.encode(picture, config)
            verdicts[False] += 1
        else:
            assert agreed_verdict(isophote.encode(picture, config))
            verdicts[True] += 1
    assert verdicts[True] >= 10 and verdicts[False] >= 10
