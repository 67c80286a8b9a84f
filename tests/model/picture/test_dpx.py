import struct

import numpy as np
import pytest

from isophote.errors import PictureError
from isophote.picture import files, patterns, pixel_formats
from isophote.picture.picture import PictureFormat

PIX_FMTS = [
    *("rgb24", "rgba", "gbrp10le", "gbrp10be", "gbrp12le", "gbrp12be", "rgb48le", "rgb48be"),
    *("gray", "gray16le"),
]


def dpx(width, height, depth, body, descriptor=50, packing=1):
    header = bytearray(2048)
    struct.pack_into(">4sI4s4xI", header, 0, b"SDPX", 2048, b"V2.0", 2048 + len(body))
    struct.pack_into(">HII", header, 770, 1, width, height)
    struct.pack_into(">B2xBHHI", header, 800, descriptor, depth, packing, 0, 2048)
    return bytes(header) + body


def read(tmp_path, data):
    (tmp_path / "a.dpx").write_bytes(data)
    return files.read(tmp_path / "a.dpx")


@pytest.mark.parametrize("pix_fmt", PIX_FMTS)
@pytest.mark.parametrize("width", [19, 20])
def test_code_values_pass_to_and_from_ffmpeg(tmp_path, ffmpeg, assert_same, pix_fmt, width):
    stored = pixel_formats.look_up(pix_fmt)
    picture = patterns.pattern("noise", PictureFormat(width, 7, stored.depth, stored.space))
    plain, theirs, ours = tmp_path / "a.raw", tmp_path / "theirs.dpx", tmp_path / "ours.dpx"
    files.write(plain, picture, pix_fmt)
    ffmpeg("-f", "rawvideo", "-s", f"{width}x7", "-pix_fmt", pix_fmt, "-i", plain, theirs)
    assert_same(files.read(theirs), picture)
    files.write(ours, picture)
    assert ffmpeg("-i", ours, "-f", "rawvideo", "-pix_fmt", pix_fmt, "-") == plain.read_bytes()


def test_every_ten_and_twelve_bit_code_survives(tmp_path, assert_same):
    for depth in (10, 12):
        ramp = patterns.pattern("gradient", PictureFormat(1 << depth, 2, depth))
        files.write(tmp_path / "a.dpx", ramp)
        assert_same(files.read(tmp_path / "a.dpx"), ramp)


@pytest.mark.parametrize("body", [b"abcdef", b"abc\0def\0"])
def test_lines_may_or_may_not_be_padded_to_a_word(tmp_path, body):
    assert read(tmp_path, dpx(1, 2, 8, body)).to_array().tobytes() == b"abcdef"


@pytest.mark.parametrize(
    ("depth", "packing", "words"),
    [
        (10, 1, [1023 << 22 | 2 << 12 | 513 << 2]),
        (10, 2, [1023 << 20 | 2 << 10 | 513]),
        (12, 0, [(513 & 0xFF) << 24 | 2 << 12 | 1023, 513 >> 8]),
        (12, 2, [1023 << 16 | 2, 513 << 16]),
    ],
)
def test_each_packing_gives_the_code_values(tmp_path, depth, packing, words):
    picture = read(tmp_path, dpx(1, 1, depth, np.array(words, ">u4").tobytes(), packing=packing))
    assert (picture.bit_depth, picture.to_array().tolist()) == (depth, [[[1023, 2, 513]]])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"SDPX" + bytes(100), "inside its DPX header"),
        (dpx(2, 2, 10, bytes(15)), "cut short"),
        (dpx(1, 8, 8, bytes(30)), "cut short"),
        (dpx(2, 2, 8, bytes(8), descriptor=100), "descriptor 100"),
        (dpx(1, 1, 32, bytes(12)), "32-bit"),
        (dpx(3, 1, 10, bytes(4), descriptor=6), "10-bit luma"),
        (2 * dpx(1, 1, 10, bytes(4)), "several DPX"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_exactly_is_refused(tmp_path, data, cause):
    with pytest.raises(PictureError, match=cause):
        read(tmp_path, data)
