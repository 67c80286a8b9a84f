import imagecodecs
import numpy as np
import pytest
from PIL import Image

from isophote.errors import PictureError
from isophote.picture import files, patterns
from isophote.picture.picture import PictureFormat

PICTURE = patterns.pattern("texture", PictureFormat(19, 11))


@pytest.mark.parametrize("pix_fmt", ["bgr24", "bgra", "pal8", "gray"])
def test_bmp_reads_as_ffmpeg_reads_it(tmp_path, ffmpeg, pix_fmt):
    path = tmp_path / "a.bmp"
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=19x11", "-frames:v", "1", "-pix_fmt", pix_fmt, path)
    expected = ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    samples = np.atleast_3d(files.read(path).to_array())
    assert np.broadcast_to(samples, (11, 19, 3)).tobytes() == expected


def test_a_jpeg_is_not_turned_by_its_orientation_tag(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(PICTURE.to_array()).save(tmp_path / "a.jpg", exif=exif, progressive=True)
    expected = imagecodecs.jpeg8_decode((tmp_path / "a.jpg").read_bytes())
    assert np.array_equal(files.read(tmp_path / "a.jpg").to_array(), expected)


def test_lossless_webp_is_exact(tmp_path, assert_same):
    (tmp_path / "a.webp").write_bytes(imagecodecs.webp_encode(PICTURE.to_array(), lossless=True))
    assert_same(files.read(tmp_path / "a.webp"), PICTURE)


def test_cmyk_is_refused(tmp_path):
    Image.new("CMYK", (4, 4)).save(tmp_path / "a.jpg")
    with pytest.raises(PictureError, match="CMYK"):
        files.read(tmp_path / "a.jpg")


@pytest.mark.parametrize("name", ["a.jpg", "a.bmp", "a.gif", "a.webp"])
def test_a_truncated_file_is_refused(tmp_path, name):
    path = tmp_path / name
    Image.fromarray(PICTURE.to_array()).save(path)
    data = path.read_bytes()
    for length in range(1, len(data) - 4, 13):
        path.write_bytes(data[:length])
        with pytest.raises(PictureError, match=name):
            files.read(path)
