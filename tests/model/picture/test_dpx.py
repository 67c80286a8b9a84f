import struct

import numpy as np
import OpenImageIO
import pytest

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files, patterns, pixel_formats
from isophote.picture.picture import PictureFormat, VideoInfo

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
        (dpx(2, 2, 8, bytes(8), descriptor=7), "descriptor 7"),
        (dpx(3, 2, 8, bytes(16), descriptor=100), "last pixel has no Cr"),
        (dpx(4, 2, 10, bytes(20), descriptor=100), "cut short"),
        (dpx(1, 1, 32, bytes(12)), "32-bit"),
        (dpx(3, 1, 10, bytes(4), descriptor=6), "10-bit luma"),
        (2 * dpx(1, 1, 10, bytes(4)), "several DPX"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_exactly_is_refused(tmp_path, data, cause):
    with pytest.raises(PictureError, match=cause):
        read(tmp_path, data)


def in_openimageio(path, depth):
    settings = OpenImageIO.ImageSpec()
    settings.attribute("oiio:RawColor", 1)
    image = OpenImageIO.ImageInput.open(str(path), settings)
    samples = image.read_image(image.spec().format)
    image.close()
    return samples >> (8 * samples.itemsize - depth)


@pytest.mark.parametrize(("depth", "space"), [(8, "rgb"), (8, "grey"), (16, "rgb"), (12, "rgb")])
@pytest.mark.parametrize("width", [5, 6, 7])
def test_openimageio_reads_a_line_that_is_not_whole_words(tmp_path, depth, space, width):
    picture = patterns.pattern("noise", PictureFormat(width, 5, depth, space))
    files.write(tmp_path / "a.dpx", picture)
    assert np.array_equal(in_openimageio(tmp_path / "a.dpx", depth).squeeze(), picture.to_array())


def multiplexed(picture):
    y, cb, cr = picture.planes
    order = [cb, y, cr] if picture.format.chroma == "444" else [cb, y[:, ::2], cr, y[:, 1::2]]
    return np.dstack(order).reshape(picture.height, -1)


@pytest.mark.parametrize("depth", [8, 10, 11, 12, 16])
@pytest.mark.parametrize(("chroma", "width"), [("422", 6), ("422", 8), ("422", 10), ("444", 7)])
def test_written_ycbcr_reads_here_and_in_openimageio(tmp_path, assert_same, depth, chroma, width):
    form = PictureFormat(width, 5, depth, "ycbcr", chroma, VideoInfo(range="limited"))
    picture = patterns.pattern("noise", form)
    files.write(tmp_path / "a.dpx", picture)
    assert_same(back := files.read(tmp_path / "a.dpx"), picture)
    assert back.format.video.range == "limited"
    theirs = in_openimageio(tmp_path / "a.dpx", depth + depth % 2).reshape(5, -1)
    assert np.array_equal(theirs, multiplexed(picture))


@pytest.mark.parametrize("chroma", ["422", "444"])
def test_ffmpeg_reads_written_ycbcr(tmp_path, ffmpeg, chroma):
    picture = patterns.pattern("noise", PictureFormat(12, 5, 8, "ycbcr", chroma))
    files.write(tmp_path / "a.dpx", picture)
    planar = ffmpeg("-i", tmp_path / "a.dpx", "-f", "rawvideo", "-pix_fmt", f"yuv{chroma}p", "-")
    assert planar == b"".join(plane.tobytes() for plane in picture.planes)


def words(lines, shifts):
    """Each line in 32-bit words, with a sample at each of the shifts."""
    padded = np.pad(lines.astype(int), ((0, 0), (0, -lines.shape[1] % len(shifts))))
    return (padded.reshape(-1, len(shifts)) << shifts).sum(axis=1).astype(">u4").tobytes()


def packed(lines, depth):
    """Each line as one run of bits, from the bottom of its first word up."""
    runs = (sum(int(s) << depth * n for n, s in enumerate(line)) for line in lines)
    size = -(-lines.shape[1] * depth // 32) * 4
    data = b"".join(run.to_bytes(size, "little") for run in runs)
    return np.frombuffer(data, "<u4").astype(">u4").tobytes()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("descriptor", "chroma"), [(100, "422"), (102, "444")])
@pytest.mark.parametrize(
    ("depth", "packing", "store"),
    [
        (8, 0, lambda lines: words(lines, [24, 16, 8, 0])),
        (10, 1, lambda lines: words(lines, [22, 12, 2])),
        (10, 1, lambda lines: words(lines.reshape(1, -1), [22, 12, 2])),
        (10, 2, lambda lines: words(lines, [20, 10, 0])),
        (10, 0, lambda lines: packed(lines, 10)),
        (12, 0, lambda lines: packed(lines, 12)),
        (12, 1, lambda lines: words(lines, [20, 4])),
        (12, 2, lambda lines: words(lines, [16, 0])),
        (16, 0, lambda lines: words(lines, [16, 0])),
    ],
)
def test_ycbcr_is_read_in_each_packing(
    tmp_path, assert_same, descriptor, chroma, depth, packing, store
):
    picture = patterns.pattern("noise", PictureFormat(22, 7, depth, "ycbcr", chroma))
    data = dpx(22, 7, depth, store(multiplexed(picture)), descriptor, packing)
    assert_same(read(tmp_path, data), picture)


def test_the_other_datum_order_does_not_pass_silently(tmp_path):
    picture = patterns.pattern("gradient", PictureFormat(48, 4, 10, "ycbcr", "422"))
    with pytest.warns(IsophoteWarning, match="datum order"):
        read(tmp_path, dpx(48, 4, 10, words(multiplexed(picture), [2, 12, 22]), 100))
