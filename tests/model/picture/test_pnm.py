import numpy as np
import pytest

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files, patterns
from isophote.picture.picture import PictureFormat

PLAIN = "P2\n# a comment\n3 1 # another\n1023\n0 512 # more\n1023\n"


def read(tmp_path, data):
    (tmp_path / "a.pnm").write_bytes(data)
    return files.read(tmp_path / "a.pnm")


@pytest.mark.parametrize(
    ("data", "depth", "expected"),
    [
        (PLAIN.encode(), 10, [[0, 512, 1023]]),
        (PLAIN.replace("\n", "\r\n").encode(), 10, [[0, 512, 1023]]),
        (PLAIN.replace("\n", "\r").encode(), 10, [[0, 512, 1023]]),
        (PLAIN.encode("utf-8-sig"), 10, [[0, 512, 1023]]),
        (PLAIN.encode("utf-16"), 10, [[0, 512, 1023]]),
        (b"P3 1 1 4095 4095 0 7", 12, [[[4095, 0, 7]]]),
        (b"P1\n3 1\n01 1", 8, [[255, 0, 0]]),
        (b"P4\n3 2\n\x60\x9f", 8, [[255, 0, 0], [0, 255, 255]]),
        (b"P5 2 1 1023\n\x03\xff\x00\x0a", 10, [[1023, 10]]),
        (b"P5#a\n2#b\n1 255#c\n\n#", 8, [[10, 35]]),
        (b"P5\n2 1\n255\n\n \n", 8, [[10, 32]]),
        (b"P5\r\n2 1\r\n255\r\n\x01\x02", 8, [[1, 2]]),
        (b"P5\r2 1\r255\r\n\x02", 8, [[10, 2]]),
        (b"P6 1 1 4095\n\x0f\xff\x00\x01\x01\x00", 12, [[[4095, 1, 256]]]),
        (b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nENDHDR\nabc\xff", 8, [[[97, 98, 99]]]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_samples_are_read_unscaled(tmp_path, data, depth, expected):
    picture = read(tmp_path, data)
    assert (picture.bit_depth, picture.to_array().tolist()) == (depth, expected)


def test_an_unusual_maxval_is_kept_with_a_warning(tmp_path):
    with pytest.warns(IsophoteWarning, match="maxval is 1000"):
        picture = read(tmp_path, b"P2 1 1 1000 1000")
    assert (picture.bit_depth, picture.to_array().tolist()) == (10, [[1000]])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"P2 2 1 255 1", "holds 1 samples, and 2x1 needs 2"),
        (b"P2 1 1 255 1 2", "holds 2 samples"),
        (b"P2 1 1 255 256", "above its maxval"),
        (b"P2 2 1 255 1 -2", "line 1 has '-' among its samples"),
        (b"P2 2 1 255 1 2.5", "'.' among its samples"),
        ("P2 2 1 255 1\u00a02".encode(), "among its samples"),
        (b"P2 1 1 255 99999999999999999999999", "among its samples"),
        (b"P2 1 1", "maxval in its header is missing"),
        (b"P5 0 1 255\n", "no pixels"),
        (b"P5 1 1 65536\n", "1 to 65535"),
        (b"P5 1 1 1023\n\x04\x00", "above its maxval"),
        (b"P5 2 1 255\na", "needs 2 bytes and 1 are left"),
        (b"P6 999999999 999999999 255\na", "cut short"),
        (b"P5 1 1 255\nab", "stray bytes"),
        (b"P5\r\n2 1\r\n255\r\n\x01\r\n", "copied as text"),
        (b"P5 1 1 255\naP5 2 1 255\nab", "frame of 2x1 8-bit grey in a clip of 1x1"),
    ],
)
def test_a_malformed_file_is_refused_with_its_cause(tmp_path, data, cause):
    with pytest.raises(PictureError, match=cause):
        read(tmp_path, data)


def test_written_samples_are_big_endian_under_the_true_maxval(tmp_path):
    picture = patterns.pattern("noise", PictureFormat(3, 2, 10))
    files.write(tmp_path / "a.ppm", picture)
    expected = b"P6\n3 2\n1023\n" + picture.to_array().astype(">u2").tobytes()
    assert (tmp_path / "a.ppm").read_bytes() == expected


def test_an_ffmpeg_picture_pipe_is_a_clip(tmp_path, ffmpeg):
    source = ("-f", "lavfi", "-i", "testsrc=s=33x17:d=3:r=1", "-pix_fmt", "rgb24")
    ffmpeg(*source, "-f", "image2pipe", "-c:v", "ppm", tmp_path / "a.ppm")
    frames = np.array([frame.to_array() for frame in files.read_frames(tmp_path / "a.ppm")])
    assert frames.shape == (3, 17, 33, 3)
    assert frames.tobytes() == ffmpeg(*source, "-f", "rawvideo", "-")
