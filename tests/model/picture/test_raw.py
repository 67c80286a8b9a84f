import numpy as np
import pytest

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files, patterns, pixel_formats, raw
from isophote.picture.picture import Picture, PictureFormat

REPACKED = [
    *("nv12", "nv21", "nv24", "nv42", "p010le", "p010be", "p016le", "p210le", "p410le"),
    *("yuyv422", "uyvy422", "yvyu422", "yuv420p10be", "yuva420p", "gray12be"),
    *("rgb24", "bgr24", "rgba", "abgr", "bgr0", "rgb48be", "bgr48le", "gbrp10be"),
    *("gbrap", "ayuv64le"),
]


def form_of(pix_fmt, width, height):
    stored = pixel_formats.look_up(pix_fmt)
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
    for stored in set(pixel_formats.all_formats().values()):
        pix_fmt = pixel_formats.name_of(stored)
        picture = patterns.pattern("noise", form_of(pix_fmt, 5, 3))
        if stored.depth == 8 and "8" not in stored.packings:  # narrow fields hold few values
            picture = Picture.from_array(picture.to_array() // 128 * 255)
        for stride in (None, 260):
            files.write(tmp_path / "a.raw", picture, pix_fmt, stride=stride)
            back = files.read(tmp_path / "a.raw", size="5x3", pix_fmt=pix_fmt, stride=stride)
            assert_same(back, picture)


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
        ({"size": "2x2", "pix_fmt": "yuv420_10le"}, "did you mean yuv420p10le"),
        ({"size": "2x2", "pix_fmt": "yuv400p"}, r"did you mean gray\?"),
        ({"size": "2x2", "pix_fmt": "yuv400p10le"}, "did you mean gray10le"),
        ({"size": "2x2", "pix_fmt": "yuv411p"}, "not supported; docs/pictures.md lists"),
        ({"size": "2x2", "pix_fmt": "nv13"}, "not supported; docs/pictures.md lists"),
        ({"size": "2x2", "pix_fmt": "AYUV"}, r"DRM_FORMAT_AYUV \(V8 U8 Y8 A8\)"),
        ({"size": "2x2", "pix_fmt": "rgb32"}, r"V4L2_PIX_FMT_RGB32 .* or bgra "),
        ({"size": "2x2", "pix_fmt": "p010", "stride": 2}, "less than the 4 bytes of a line"),
        ({"size": "2x2", "pix_fmt": "nv12", "stride": (2, 2, 2)}, "3 values for 2 stored planes"),
        ({"size": "2x2", "pix_fmt": "nv12", "stride": 2.5}, "whole number of bytes"),
        ({"size": "2x2", "pix_fmt": "nv12", "stride": 6}, "has 12 bytes.*needs 18"),
        ({"size": "19x19", "pix_fmt": "yuv420p"}, "has 12 bytes.*needs 561"),
        ({"size": "2x2", "pix_fmt": "p010le"}, "low 6 bits.*16 bits, it is p016le$"),
        ({"size": "2x2", "pix_fmt": "yuv420p10le"}, "outside the 10-bit range"),
    ],
)
def test_a_wrong_description_is_refused_with_its_cause(tmp_path, options, cause):
    (tmp_path / "a.yuv").write_bytes(b"abcdefghijkl")
    with pytest.raises(PictureError, match=cause):
        files.read(tmp_path / "a.yuv", **options)


def read(tmp_path, data, size, pix_fmt, name="a.raw", **options):
    (tmp_path / name).write_bytes(data)
    return list(files.read_frames(tmp_path / name, size=size, pix_fmt=pix_fmt, **options))


@pytest.mark.parametrize("pix_fmt", ["rgb565le", "bgr565be", "rgb555le", "bgr555le", "rgb555be"])
def test_every_narrow_word_is_widened_as_ffmpeg_widens_it(tmp_path, ffmpeg, pix_fmt):
    (picture,) = read(tmp_path, np.arange(1 << 16, dtype="u2").tobytes(), "256x256", pix_fmt)
    described = ("-f", "rawvideo", "-s", "256x256", "-pix_fmt", pix_fmt, "-i", tmp_path / "a.raw")
    wide = ffmpeg(*described, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    assert picture.to_array().tobytes() == wide


@pytest.mark.parametrize("codec", ["v210", "v410", "v308", "r210", "r10k"])
@pytest.mark.parametrize("width", [48, 50, 52])
def test_capture_layouts_are_those_of_ffmpegs_codecs(tmp_path, ffmpeg, assert_same, codec, width):
    noise = patterns.pattern("noise", form_of(codec, width, 3))
    legal = [plane.clip(4, noise.format.peak - 4) for plane in noise.planes]  # v210 clips to these
    picture, planar = Picture(legal, noise.format), raw.planar_name(noise.format)
    files.write(tmp_path / "planar.raw", picture)
    described = ("-f", "rawvideo", "-s", f"{width}x3", "-pix_fmt", planar)
    theirs = ffmpeg(*described, "-i", tmp_path / "planar.raw", "-c", codec, "-f", "rawvideo", "-")
    assert_same(read(tmp_path, theirs, (width, 3), None, f"a.{codec}")[0], picture)


@pytest.mark.parametrize(
    ("names", "stored", "pixel"),
    [
        ("x2rgb10le XR30 XRGB2101010 drm_format_xrgb2101010 AR30", "032010c0", (1, 8, 3)),
        ("x2bgr10le XB30 XBGR2101010", "03201000", (3, 8, 1)),
        ("x2rgb10be", "00102003", (1, 8, 3)),
        ("RX30 RGBX1010102 V4L2_PIX_FMT_RGBX1010102", "0c804000", (1, 8, 3)),
        ("rgb565 RG16 RGBP", "2180", (0b10000100, 0b00000100, 0b00001000)),
        ("rgb444le XR12 XRGB4444 R444", "23f1", (0x11, 0x22, 0x33)),
        ("bgr444le XB12", "23f1", (0x33, 0x22, 0x11)),
        ("RGB332", "ae", (0b10110110, 0b01101101, 0b10101010)),
        ("RGB888 RG24 BGR3", "010203", (3, 2, 1)),
        ("XRGB8888 XR24 XBGR32", "01020300", (3, 2, 1)),
        ("UYVY uyvy422 DRM_FORMAT_UYVY", "01020304", (2, 1, 3)),
        ("Y410 xv30le", "032010c0", (8, 3, 1)),
        ("yuv444p10msble Q410", "4000 8000 c0ff", (1, 2, 1023)),
        ("gbrp12msbbe", "0010 0020 fff0", (4095, 1, 2)),
        ("NV30", "0100000000 020c000000", (1, 2, 3)),
    ],
)
@pytest.mark.filterwarnings("error")
def test_each_name_finds_the_fields_where_its_standard_puts_them(tmp_path, names, stored, pixel):
    for name in names.split():
        (picture,) = read(tmp_path, bytes.fromhex(stored), "1x1", name)
        assert tuple(plane[0, 0] for plane in picture.planes) == pixel


def test_a_sample_that_a_narrow_field_cannot_hold_is_not_rounded(tmp_path):
    with pytest.raises(PictureError, match="sample 1 has no exact 5-bit form"):
        files.write(tmp_path / "a.raw", Picture.from_array(np.ones((1, 1, 3), "u1")), "rgb565")
    assert not list(tmp_path.iterdir())


def padded(planes, strides, filler):
    lines = zip(planes, strides, strict=True)
    return b"".join(line.tobytes().ljust(stride, filler) for rows, stride in lines for line in rows)


@pytest.mark.parametrize(
    ("pix_fmt", "stride", "strides"),
    [
        ("nv12", 64, (64, 64)),
        ("nv24", 64, (64, 128)),
        ("yuv420p", 64, (64, 32, 32)),
        ("yuv420p", (64, 48, 40), (64, 48, 40)),
        ("yuv422p10le", 128, (128, 64, 64)),
    ],
)
def test_each_plane_has_its_share_of_the_stride(tmp_path, assert_same, pix_fmt, stride, strides):
    picture = patterns.pattern("noise", form_of(pix_fmt, 47, 7))
    y, cb, cr = picture.planes
    planes = (y, cb, cr) if len(strides) == 3 else (y, np.dstack([cb, cr]))
    frames = read(tmp_path, 3 * padded(planes, strides, b"?"), "47x7", pix_fmt, stride=stride)
    assert len(frames) == 3
    assert_same(frames[2], picture)
    files.write(tmp_path / "b.raw", picture, pix_fmt, stride=stride)
    assert (tmp_path / "b.raw").read_bytes() == padded(planes, strides, b"\0")


def test_only_the_padding_of_the_last_line_may_be_missing(tmp_path):
    (picture,) = read(tmp_path, b"ab..cd", "2x2", "gray", stride=4)
    assert picture.to_array().tobytes() == b"abcd"
    with pytest.raises(PictureError, match="has 5 bytes"):
        read(tmp_path, b"ab..c", "2x2", "gray", stride=4)


@pytest.mark.parametrize("kind", ["noise", "gradient"])
def test_padded_frames_do_not_pass_silently_for_more_plain_ones(tmp_path, kind):
    y, cb, cr = patterns.pattern(kind, form_of("nv12", 48, 16)).planes
    frame = padded((y, np.dstack([cb, cr])), (64, 64), b"\0")
    with pytest.warns(IsophoteWarning, match="give --stride 64"):
        read(tmp_path, 3 * frame, "48x16", "nv12")
    with pytest.raises(PictureError, match="give --stride 64"):
        read(tmp_path, frame, "48x16", "nv12")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", patterns.PATTERNS)
def test_plain_frames_are_not_taken_for_padded_ones(tmp_path, kind):
    files.write(tmp_path / "a.nv12", patterns.pattern(kind, form_of("nv12", 48, 16)))
    assert len(read(tmp_path, 4 * (tmp_path / "a.nv12").read_bytes(), "48x16", "nv12")) == 4


@pytest.mark.parametrize("name", ["a.nv12", "a.NV21", "a.rgb", "a.p010"])
def test_a_suffix_that_contradicts_the_layout_gets_a_warning(tmp_path, name):
    with pytest.warns(IsophoteWarning, match="taken as --pix-fmt yuv420p"):
        (picture,) = read(tmp_path, b"abcdef", "2x2", "yuv420p", name)
    with pytest.warns(IsophoteWarning, match="taken as --pix-fmt yuv420p"):
        files.write(tmp_path / name, picture, "yuv420p")
