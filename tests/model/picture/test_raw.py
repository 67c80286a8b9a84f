import pytest

from isophote.errors import PictureError
from isophote.picture import files, patterns, raw
from isophote.picture.picture import PictureFormat

REPACKED = [
    *("nv12", "nv21", "nv24", "nv42", "p010le", "p010be", "p016le", "p210le", "p410le"),
    *("yuyv422", "uyvy422", "yvyu422", "yuv420p10be", "yuva420p", "gray12be"),
    *("rgb24", "bgr24", "rgba", "abgr", "bgr0", "rgb48be", "bgr48le", "gbrp10be"),
]


def form_of(pix_fmt, width, height):
    stored = raw.pixel_formats()[pix_fmt]
    return PictureFormat(width, height, stored.depth, stored.space, stored.chroma)


@pytest.mark.parametrize("pix_fmt", REPACKED)
def test_ffmpeg_unpacks_each_layout_to_the_same_planes(tmp_path, ffmpeg, pix_fmt):
    picture = patterns.pattern("noise", form_of(pix_fmt, 18, 6))
    files.write(tmp_path / "a.raw", picture, pix_fmt)
    described = ("-f", "rawvideo", "-s", "18x6", "-pix_fmt", pix_fmt, "-i", tmp_path / "a.raw")
    planar = ffmpeg(*described, "-f", "rawvideo", "-pix_fmt", raw.planar_name(picture.format), "-")
    order = (1, 2, 0) if picture.format.space == "rgb" else range(picture.format.channels)
    assert planar == b"".join(picture.planes[channel].tobytes() for channel in order)


@pytest.mark.filterwarnings("error")
def test_every_layout_reads_back_at_an_odd_size(tmp_path, assert_same):
    for pix_fmt in raw.pixel_formats():
        picture = patterns.pattern("noise", form_of(pix_fmt, 5, 3))
        files.write(tmp_path / "a.raw", picture, pix_fmt)
        assert_same(files.read(tmp_path / "a.raw", size="5x3", pix_fmt=pix_fmt), picture)


@pytest.mark.parametrize("pix_fmt", ["yuv420p10le", "nv12", "p010le", "uyvy422"])
def test_odd_frames_have_the_length_that_ffmpeg_gives_them(tmp_path, ffmpeg, pix_fmt):
    path = tmp_path / "a.yuv"
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=19x19:d=2:r=1", "-pix_fmt", pix_fmt, path)
    assert len(list(files.read_frames(path, size=(19, 19), pix_fmt=pix_fmt))) == 2


@pytest.mark.parametrize("start", [b"P5 ", b"\xff\xd8\xff", b"SDPX"])
def test_samples_that_spell_a_signature_are_still_samples(tmp_path, start):
    (tmp_path / "a.yuv").write_bytes(start.ljust(4))
    picture = files.read(tmp_path / "a.yuv", size="4x1", pix_fmt="gray")
    assert picture.to_array().tobytes() == start.ljust(4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "give --size WxH and --pix-fmt"),
        ({"size": "2x2"}, "needs --pix-fmt too"),
        ({"size": "2 by 2", "pix_fmt": "nv12"}, "not a size"),
        ({"size": "2x2", "pix_fmt": "yuv420"}, "did you mean yuv420p"),
        ({"size": "19x19", "pix_fmt": "yuv420p"}, "has 12 bytes.*needs 561"),
        ({"size": "2x2", "pix_fmt": "p010le"}, "low 6 bits"),
        ({"size": "2x2", "pix_fmt": "yuv420p10le"}, "outside the 10-bit range"),
    ],
)
def test_a_wrong_description_is_refused_with_its_cause(tmp_path, options, cause):
    (tmp_path / "a.yuv").write_bytes(b"abcdefghijkl")
    with pytest.raises(PictureError, match=cause):
        files.read(tmp_path / "a.yuv", **options)
