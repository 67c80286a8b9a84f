import struct

import numpy as np
import pytest

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files


def read(tmp_path, pixels, bits, masks, info_size=40, top_down=False, cut=None):
    rows = [np.array(row, f"<u{bits // 8}").tobytes() for row in pixels]
    body = b"".join(row + bytes(-len(row) % 4) for row in (rows if top_down else rows[::-1]))
    height = -len(rows) if top_down else len(rows)
    info = struct.pack("<IiiHHI20x", info_size, len(pixels[0]), height, 1, bits, 3)
    info = (info + struct.pack(f"<{len(masks)}I", *masks)).ljust(info_size, b"\0")
    start = 14 + len(info)
    data = struct.pack("<2sI4xI", b"BM", start + len(body), start) + info + body
    (tmp_path / "a.bmp").write_bytes(data[:cut])
    return files.read(tmp_path / "a.bmp")


@pytest.mark.parametrize("pix_fmt", ["rgb565le", "rgb555le"])
def test_sixteen_bit_pixels_read_as_ffmpeg_reads_them(tmp_path, ffmpeg, pix_fmt):
    path = tmp_path / "a.bmp"
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=19x11", "-frames:v", "1", "-pix_fmt", pix_fmt, path)
    expected = ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    assert files.read(path).to_array().tobytes() == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("info_size", "top_down"), [(40, False), (56, True), (124, False)])
@pytest.mark.parametrize(
    ("bits", "masks", "word", "depth", "pixel"),
    [
        (32, (0x3FF00000, 0xFFC00, 0x3FF), 1023 << 20 | 2 << 10 | 513, 10, [1023, 2, 513]),
        (32, (0xFF00, 0xFF000000, 0xFF), 0x02770103, 8, [1, 2, 3]),
        (32, (0xFFE00000, 0x1FFC00, 0x3FF), 5 << 21 | 6 << 10 | 512, 11, [5, 6, 1025]),
        (16, (0x000F, 0x00F0, 0x0F00), 0x0321, 8, [0x11, 0x22, 0x33]),
        (16, (0x30, 0x0E, 0x01), 0b01_100_1, 8, [0b01010101, 0b10010010, 255]),
    ],
)
def test_any_bit_fields_are_read(tmp_path, info_size, top_down, bits, masks, word, depth, pixel):
    picture = read(tmp_path, [[word], [0]], bits, masks, info_size, top_down)
    assert (picture.bit_depth, picture.to_array().tolist()) == (depth, [[pixel], [[0, 0, 0]]])


def test_alpha_and_faults_are_reported(tmp_path):
    with pytest.warns(IsophoteWarning, match="alpha"):
        read(tmp_path, [[0x7FFF]], 16, (0xF00, 0xF0, 0xF, 0xF000), 108)
    with pytest.raises(PictureError, match="0xa00 is not 1 to 16 adjacent bits"):
        read(tmp_path, [[0]], 16, (0xA00, 0xF0, 0xF))
    for cut in (60, -1):
        with pytest.raises(PictureError, match="cut short"):
            read(tmp_path, [[0]], 32, (0xF00, 0xF0, 0xF), cut=cut)
