import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isophote
from isophote import Config, ConfigError, Encoder, IsophoteError, PictureError, PictureFormat
from isophote.encoder import reconstruct
from isophote.picture.chroma import coded_format, convert
from tests.specification.container import parse
from tests.stored_coder import LAYOUTS, StoredCoder, noise_clip, same, stored_coder  # noqa: F401

KINDS = [("grey", "444"), ("rgb", "444"), ("ycbcr", "422"), ("ycbcr", "420")]
formats = st.builds(
    lambda width, height, depth, kind: PictureFormat(width, height, depth, *kind),
    st.integers(1, 200),
    st.integers(1, 70),
    st.sampled_from([8, 10, 16]),
    st.sampled_from(KINDS),
)
configs = st.sampled_from(list(LAYOUTS.values()))


@given(formats, configs, st.integers(1, 3), st.integers(2, 5))
def test_clips_come_back_from_the_same_bytes_on_any_threads(form, config, count, threads):
    clip = noise_clip(form, count)
    stream = isophote.encode(clip, config)
    assert len(parse(stream).frames) == count
    assert isophote.encode(iter(clip), config, threads) == stream
    decoded = list(isophote.decode_frames(stream, threads))
    assert len(decoded) == count
    assert all(map(same, decoded, clip))


@given(formats, configs, st.lists(st.integers(0, 90), max_size=8))
def test_the_bytes_do_not_depend_on_how_lines_are_chunked(form, config, sizes):
    clip = noise_clip(form, 2)
    planes = [np.concatenate(both) for both in zip(*(frame.planes for frame in clip), strict=True)]
    rows = [  # of each plane before each line of the clip
        np.cumsum([0, *(y % form.height % (1 << down) == 0 for y in range(2 * form.height))])
        for _, down in form.plane_shifts
    ]
    cuts = np.minimum([0, *itertools.accumulate(sizes), 2 * form.height], 2 * form.height)
    encoder, stream = Encoder(form, config, threads=2), b""
    for start, stop in itertools.pairwise(cuts):
        chunk = tuple(p[r[start] : r[stop]].copy() for p, r in zip(planes, rows, strict=True))
        stream += encoder.feed(chunk)
        for plane in chunk:
            plane[...] = 0  # the caller may use its buffer again
    assert stream + encoder.finish() == isophote.encode(clip, config)


@pytest.mark.parametrize("space", ["grey", "rgb"])
def test_single_lines_give_each_row_of_slices_as_soon_as_it_is_complete(space):
    [picture] = noise_clip(PictureFormat(3, 37, 12, space))
    encoder = Encoder(picture.format, Config(slice="32x16"))
    pieces = [encoder.feed(line.tolist()) for line in picture.to_array()]
    assert [y for y, piece in enumerate(pieces) if piece] == [0, 15, 31, 36]
    assert b"".join(pieces) + encoder.finish() == isophote.encode(picture, Config(slice="32x16"))


def test_memory_does_not_grow_with_the_height():
    [strip] = noise_clip(PictureFormat(256, 5))
    encoder = Encoder(PictureFormat(256, 4000), Config(bpp=8, slice="256x8"))
    encoder.feed(strip), encoder.feed(strip)
    tracemalloc.start()
    for _ in range(798):
        encoder.feed(strip)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert encoder.finish()
    assert peak < 256 * 4000 * 3 / 20


@pytest.mark.parametrize(
    ("source", "chroma"), [(("rgb", "444"), "420"), (("rgb", "444"), "422"), (KINDS[3], "444")]
)
@pytest.mark.parametrize("colour", [None, "klt"])
def test_another_chroma_format_comes_back_in_the_form_of_the_source(source, chroma, colour):
    [picture] = noise_clip(PictureFormat(99, 43, 8, *source))
    config = Config(chroma=chroma, slice="32x8", colour=colour)
    expected = convert(convert(picture, coded_format(picture.format, chroma)), picture.format)
    stream = isophote.encode(picture, config)
    assert same(isophote.decode(stream), expected)
    assert same(isophote.decode(stream, region=(34, 10, 40, 20)), expected.crop(34, 10, 40, 20))
    assert same(reconstruct(picture, config), expected)


def test_the_default_rate_is_a_third_of_the_source_s_whatever_the_chroma():
    assert Encoder(PictureFormat(8, 8), Config(chroma="420")).config.bpp == 8


def test_an_error_bound_is_refused_where_subsampling_would_break_it():
    with pytest.raises(ConfigError, match="--chroma 420 discards"):
        Encoder(PictureFormat(8, 8), Config(max_error=2, chroma="420"))
    with pytest.raises(ConfigError, match="--exact bounds"):
        Encoder(PictureFormat(8, 8), Config(codec="spectral", exact=__file__, chroma="422"))
    [picture] = noise_clip(PictureFormat(35, 19, 8, "ycbcr", "420"))
    for chroma in ("420", "422", "444"):
        stream = isophote.encode(picture, Config(max_error=0, chroma=chroma))
        assert same(isophote.decode(stream), picture)


def test_a_grey_picture_meets_every_chroma_format():
    clip = noise_clip(PictureFormat(8, 8, space="grey"))
    assert isophote.encode(clip, Config(chroma="420")) == isophote.encode(clip)


def test_a_misspelt_name_is_not_left_as_a_missing_file():
    with pytest.raises(ConfigError, match=r"--colour ycocg: .*did you mean ycocg-r"):
        Encoder(PictureFormat(8, 8), Config(colour="ycocg"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (np.zeros((2, 9, 3), int), "must have the shapes"),
        (np.zeros((2, 8), int), r"have the shape \(8, 3\)"),
        (np.zeros((2, 2, 8, 3), int), "must have the shapes"),
        (np.zeros((8, 3)), "integer code values"),
        (np.full((8, 3), 1024), "R is 1024 at x=0, y=1"),
        (np.full((8, 3), -1), "outside the 10-bit range"),
        ((np.zeros(8, int),), "3 planes, not 1"),
        (noise_clip(PictureFormat(8, 1))[0], "do not belong"),
    ],
)
def test_wrong_lines_are_refused_and_the_encoder_goes_on(lines, message):
    [picture] = noise_clip(PictureFormat(8, 2, 10))
    encoder = Encoder(picture.format)
    stream = encoder.feed(picture.crop(0, 0, 8, 1))
    with pytest.raises(PictureError, match=message):
        encoder.feed(lines)
    with pytest.raises(PictureError, match="frame 0 has 1 of 2 lines"):
        encoder.finish()
    stream += encoder.feed(picture.crop(0, 1, 8, 1)) + encoder.finish()
    assert stream == isophote.encode(picture)
    with pytest.raises(IsophoteError, match="has finished"):
        encoder.feed(picture)


def test_slices_of_the_wrong_size_never_reach_a_stream(monkeypatch):
    coded = StoredCoder.encode_band
    monkeypatch.setattr(
        StoredCoder, "encode_band", lambda *a: (s := coded(*a))._replace(ends=s.ends - 1)
    )
    [picture] = noise_clip(PictureFormat(8, 8))
    encoder = Encoder(picture.format, Config(bpp=8))
    with pytest.raises(RuntimeError, match="do not fit"):
        encoder.feed(picture)
    with pytest.raises(IsophoteError, match="has failed"):
        encoder.finish()


def test_wrong_arguments_are_refused():
    [picture], [other] = noise_clip(PictureFormat(8, 8)), noise_clip(PictureFormat(8, 16))
    for arguments, message in [
        ((picture.to_array(),), "from_array"),
        (("a.png",), "not str"),
        (([],), "no frames"),
        (([picture, other],), "frame 1 is 8x16"),
        ((picture, {"bpp": 8}), "isophote.Config"),
        ((picture, None, 0), "threads"),
    ]:
        with pytest.raises(IsophoteError, match=message):
            isophote.encode(*arguments)
