import struct
import tracemalloc

import pytest

import isophote
from isophote import Config, Encoder, PictureError, PictureFormat, StreamError, VideoInfo
from isophote.bitstream.header import is_stream
from tests.specification.container import flipped, parse
from tests.stored_coder import LAYOUTS, noise_clip, stored_coder  # noqa: F401

FORM = PictureFormat(40, 9)


def with_field(stream, offset, code, *values):
    """The stream with one header field changed, under a right CRC."""
    parsed = parse(stream)
    struct.pack_into(code, parsed.fixed, offset, *values)
    header = parsed.pack_header()
    return header + stream[len(header) :]


@pytest.fixture
def stream():
    return isophote.encode(noise_clip(FORM), Config(bpp=8))


def test_the_header_has_the_bytes_that_the_specification_gives():
    video = VideoInfo((30000, 1001), (4, 3), "limited", "mpeg2", "t")
    form = PictureFormat(258, 17, 10, "ycbcr", "422", video)
    config = Config(profile="classic", bpp=8, chroma="420", slice="96x16")
    stream = isophote.encode(noise_clip(form), config)
    assert stream[:49] == bytes.fromhex(
        "89495048 01 01 02010000 11000000 0a 02 01 02 30750000 e9030000 04000000 03000000"
        "01 02 01 0300 0200 0506 0400 6e6f6e65"
    )
    assert isophote.decode(stream).format.video == video


def test_a_later_version_is_refused_before_anything_else_is_read(stream):
    with pytest.raises(StreamError, match="version 2, but this release reads version 1; upgrade"):
        isophote.decode(stream[:4] + b"\x02")


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n" + bytes(99), b"P", bytes(99)])
def test_a_foreign_file_is_named_as_such(data, tmp_path):
    with pytest.raises(StreamError, match="not an Isophote stream"):
        isophote.decode(data)
    (tmp_path / "a.iph").write_bytes(data)
    assert not is_stream(tmp_path / "a.iph")


def test_a_stream_is_known_by_its_content(stream, tmp_path):
    (tmp_path / "a.png").write_bytes(stream)
    assert is_stream(tmp_path / "a.png")
    assert not is_stream(tmp_path)


def test_a_flipped_field_fails_the_header_crc(stream):
    with pytest.raises(StreamError, match="header is damaged"):
        isophote.decode(flipped(stream, 20))


@pytest.mark.parametrize(
    ("field", "message"),
    [
        ((5, "B", 4), "coder 4 is unknown"),
        ((6, "<I", 0), "no pixels"),
        ((6, "<I", 65537), "beyond the limits"),
        ((6, "<II", 16385, 16384), "beyond the limits"),
        ((14, "B", 17), "bit depth"),
        ((15, "BBB", 0, 0, 2), "grey"),
        ((16, "B", 2), "only YCbCr"),
        ((36, "B", 5), "interlace 5 is unknown"),
        ((39, "<H", 0), "no macro-blocks"),
    ],
)
def test_a_sealed_header_with_an_invalid_field_is_refused(stream, field, message):
    with pytest.raises(StreamError, match=f"header is invalid: .*{message}"):
        isophote.decode(with_field(stream, *field))


@pytest.mark.parametrize("layout", ["fixed-small", "variable-small"])
def test_a_false_promise_is_refused_before_memory_is_allocated(layout):
    stream = isophote.encode(noise_clip(FORM), LAYOUTS[layout])
    forged = with_field(stream, 6, "<II", 16384, 16384)
    isophote.decode(stream)
    tracemalloc.start()
    with pytest.raises(StreamError, match=r"truncated|row header"):
        isophote.decode(forged)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20


def test_the_encoder_has_the_limits_of_the_decoder():
    assert Encoder(PictureFormat(16384, 16384)).config.slice == "64x16"
    with pytest.raises(PictureError, match="beyond the limits"):
        Encoder(PictureFormat(16384, 16385))
    with pytest.raises(PictureError, match="cannot hold rate_numerator"):
        Encoder(PictureFormat(8, 8, video=VideoInfo(rate=(1 << 32, 1))))
