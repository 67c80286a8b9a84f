import subprocess
import sys
import time

import pytest

from isophote.errors import IsophoteError, PictureError
from isophote.picture import files, patterns
from isophote.picture.picture import Picture, PictureFormat

RGB = patterns.pattern("noise", PictureFormat(19, 19))
YCBCR = patterns.pattern("noise", PictureFormat(19, 19, 10, "ycbcr", "420"))


@pytest.mark.parametrize("suffix", [".png", ".pnm", ".tif", ".dpx", ".y4m"])
@pytest.mark.parametrize("depth", range(8, 17))
def test_every_depth_reads_back_as_written(tmp_path, assert_same, suffix, depth):
    for space in ("grey", "ycbcr" if suffix == ".y4m" else "rgb"):
        for size in ((1, 1), (7, 5)):
            picture = patterns.pattern("noise", PictureFormat(*size, depth, space))
            files.write(tmp_path / f"a{suffix}", picture)
            assert_same(files.read(tmp_path / f"a{suffix}"), picture)


@pytest.mark.parametrize("suffix", [".PNG", ".Ppm", ".TIFF", ".DPX", ".BMP"])
@pytest.mark.parametrize("name", ["b.y4m", "no suffix", "\u0444\u0430\u0439\u043b ?a=1 100%.JPG"])
def test_content_decides_the_type_whatever_the_name(tmp_path, assert_same, suffix, name):
    files.write(tmp_path / f"\u00e9 \u56fe{suffix}", RGB)
    (tmp_path / f"\u00e9 \u56fe{suffix}").rename(tmp_path / name)
    assert_same(files.read(tmp_path / name), RGB)
    assert files.find_pictures([tmp_path]) == [tmp_path / name]


@pytest.mark.parametrize("suffix", [".png", ".tif", ".dpx"])
def test_files_carry_no_time_of_writing(tmp_path, suffix):
    files.write(tmp_path / f"a{suffix}", RGB)
    assert time.strftime("%Y:%m:").encode() not in (tmp_path / f"a{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("name", "picture", "options"),
    [
        ("a.png", RGB, {}),
        ("a.ppm", RGB, {}),
        ("a.y4m", YCBCR, {}),
        ("a.p010", YCBCR, {"size": "19x19", "pix_fmt": "p010le"}),
    ],
)
def test_bands_in_and_bands_out_make_the_same_picture(
    tmp_path, assert_same, name, picture, options
):
    with files.frame_writer(tmp_path / name, picture.format) as writer:
        for top in range(0, 19, 4):
            writer.write(picture.crop(0, top, 19, min(4, 19 - top)))
    result = Picture.zeros(picture.format)
    for form, top, band in files.read_bands(tmp_path / name, 8, **options):
        assert (form, band.height) == (picture.format, min(8, 19 - top))
        result.paste(band, 0, top)
    assert_same(result, picture)


def write_clip(path, count):
    clip = [patterns.pattern("noise", RGB.format, seed) for seed in range(count)]
    with files.frame_writer(path, RGB.format) as writer:
        for frame in clip:
            writer.write(frame)
    return clip


def test_numbered_files_are_a_clip(tmp_path, assert_same):
    pattern = tmp_path / "f%03d.dpx"
    clip = write_clip(pattern, 4)
    assert [path.name for path in files.files_of(pattern)] == [f"f00{n}.dpx" for n in range(4)]
    with pytest.raises(PictureError, match=r"f002\.dpx: would pass for a frame"):
        write_clip(pattern, 2)
    (tmp_path / "f000.dpx").unlink()
    for frame, expected in zip(files.read_frames(pattern), clip[1:], strict=True):
        assert_same(frame, expected)
    (tmp_path / "f002.dpx").unlink()
    with pytest.raises(PictureError, match=r"f002\.dpx is missing"):
        files.read(pattern)


def test_no_frame_of_a_clip_is_dropped_in_silence(tmp_path):
    with pytest.raises(PictureError, match="PNG holds one frame"):
        write_clip(tmp_path / "a.png", 2)
    assert not list(tmp_path.iterdir())
    write_clip(tmp_path / "a.ppm", 2)
    with pytest.raises(PictureError, match="several frames"):
        files.read(tmp_path / "a.ppm")


@pytest.mark.parametrize("name", ["a.ppm", "a.png", "a%d.png"])
def test_an_unfinished_frame_leaves_no_file(tmp_path, name):
    with (
        pytest.raises(PictureError, match="frame 0 ends at line 8"),
        files.frame_writer(tmp_path / name, RGB.format) as writer,
    ):
        writer.write(RGB.crop(0, 0, 19, 8))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "picture", "pix_fmt", "cause"),
    [
        ("a.png", YCBCR, None, r"write \.y4m or \.yuv"),
        ("a.y4m", RGB, None, r"write \.png"),
        ("a.yuv", RGB, None, r"write \.png"),
        ("a.jpg", RGB, None, "read but not written"),
        ("a.txt", RGB, None, "does not end in a picture file type"),
        ("a.png", RGB, "rgb24", "for headerless files"),
        ("a.yuv", YCBCR, "nv12", "use --pix-fmt yuv420p10le"),
        ("a.bmp", Picture.zeros(PictureFormat(1, 1, 10)), None, "BMP cannot hold"),
        ("missing/a.png", RGB, None, "there is no folder"),
    ],
)
def test_a_file_that_cannot_hold_the_picture_is_refused(tmp_path, name, picture, pix_fmt, cause):
    with pytest.raises(IsophoteError, match=cause):
        files.write(tmp_path / name, picture, pix_fmt)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "is empty"),
        (b"<html>", "no PNG signature"),
        (b"version https://git-lfs", "Git LFS"),
    ],
)
def test_what_is_no_picture_is_refused_by_name(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(PictureError, match=rf"a\.png: .*{cause}"):
        files.read(tmp_path / "a.png")


def test_a_folder_gives_its_pictures_in_natural_order(tmp_path):
    with pytest.raises(PictureError, match="no pictures"):
        files.find_pictures([tmp_path])
    for name in ("f10.png", "f9.PNG", "LICENSE", "._f9.png", "g.yuv"):
        (tmp_path / name).write_text("text")
    found = files.find_pictures([tmp_path, tmp_path / "f10.png"])
    assert [path.name for path in found] == ["f9.PNG", "f10.png", "g.yuv"]


def test_importing_the_readers_loads_no_heavy_library():
    code = "import sys, isophote.picture.files; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"OpenImageIO", "PIL", "numba", "matplotlib", "scipy"} & set(loaded)


def test_arguments_of_the_wrong_kind_are_refused(tmp_path):
    path = tmp_path / "a.png"
    with pytest.raises(PictureError, match=r"one Picture, not ndarray.*from_array"):
        files.write(path, RGB.to_array())
    with pytest.raises(PictureError, match="file name first, not Picture"):
        files.write(RGB, path)
    assert not list(tmp_path.iterdir())
    files.write(path, RGB)
    with pytest.raises(PictureError, match="file name, not bytes"):
        files.read(path.read_bytes())


@pytest.mark.parametrize("name", ["a.ppm", "f%02d.png"])
def test_a_clip_is_written_whole_or_not_at_all(tmp_path, assert_same, name):
    with pytest.raises(PictureError, match="frame 1 is 2x2"):
        files.write_frames(tmp_path / name, [RGB, RGB.crop(0, 0, 2, 2)])
    with pytest.raises(PictureError, match="no frames"):
        files.write_frames(tmp_path / name, [])
    assert not list(tmp_path.iterdir())
    files.write_frames(tmp_path / name, iter([RGB, RGB]))
    _, second = files.read_frames(tmp_path / name)
    assert_same(second, RGB)
