import subprocess
import sys

import pytest

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files, patterns
from isophote.picture.picture import Picture, PictureFormat, VideoInfo


def frames(tmp_path, data):
    (tmp_path / "a.y4m").write_bytes(data)
    return list(files.read_frames(tmp_path / "a.y4m"))


def samples(clip):
    return b"".join(plane.tobytes() for frame in clip for plane in frame.planes)


@pytest.mark.parametrize(
    ("tags", "described", "size"),
    [
        ("", "8-bit YCbCr 4:2:0", 561),
        (" C420jpeg", "8-bit YCbCr 4:2:0", 561),
        (" C420mpeg2 XYSCSS=420MPEG2 Xother", "8-bit YCbCr 4:2:0", 561),
        (" XYSCSS=422", "8-bit YCbCr 4:2:2", 741),
        (" C420p10", "10-bit YCbCr 4:2:0", 1122),
        (" C444p12", "12-bit YCbCr 4:4:4", 2166),
        (" Cmono", "8-bit grey", 361),
        (" Cmono16", "16-bit grey", 722),
    ],
)
def test_tags_give_the_format_and_odd_chroma_rounds_up(tmp_path, rng, tags, described, size):
    first, second = rng.integers(0, 4, (2, size), "u1")
    header = f"YUV4MPEG2 H19 W19 F25:1{tags}\n".encode()
    clip = frames(tmp_path, header + b"FRAME\n%sFRAME Itpp Xa\n%s" % (bytes(first), bytes(second)))
    assert [str(frame.format) for frame in clip] == [f"19x19 {described}"] * 2
    assert samples(clip) == bytes(first) + bytes(second)


@pytest.mark.parametrize("siting", ["jpeg", "mpeg2", "paldv"])
def test_rate_aspect_range_and_siting_survive_a_round_trip(tmp_path, siting):
    header = f"YUV4MPEG2 W2 H2 F30000:1001 It A10:11 C420{siting} XCOLORRANGE=FULL\n"
    data = header.encode() + b"FRAME\nabcdef"
    (frame,) = frames(tmp_path, data)
    assert frame.format.video == VideoInfo((30000, 1001), (10, 11), "full", siting, "t")
    files.write(tmp_path / "b.y4m", frame)
    assert (tmp_path / "b.y4m").read_bytes() == data


@pytest.mark.parametrize(
    ("pix_fmt", "size"),
    [("yuv420p", "19x19"), ("yuv422p10le", "20x7"), ("yuv444p16le", "7x5"), ("gray12le", "7x5")],
)
def test_clips_pass_to_and_from_ffmpeg(tmp_path, ffmpeg, pix_fmt, size):
    theirs, ours = tmp_path / "theirs.y4m", tmp_path / "ours.y4m"
    source = f"testsrc=s={size}:d=2:r=1"
    ffmpeg("-f", "lavfi", "-i", source, "-pix_fmt", pix_fmt, "-strict", "-1", theirs)
    clip = list(files.read_frames(theirs))
    assert samples(clip) == ffmpeg("-i", theirs, "-f", "rawvideo", "-")
    with files.frame_writer(ours, clip[0].format) as writer:
        for frame in clip:
            writer.write(frame)
    assert samples(clip) == ffmpeg("-i", ours, "-f", "rawvideo", "-")


def test_ffmpeg_reads_an_unusual_depth_with_no_rate(tmp_path, ffmpeg):
    picture = patterns.pattern("noise", PictureFormat(5, 3, 11, "ycbcr", "420"))
    files.write(tmp_path / "a.y4m", picture)
    assert ffmpeg("-i", tmp_path / "a.y4m", "-f", "rawvideo", "-") == samples([picture])


def test_a_clip_streams_from_pipe_to_pipe_in_bands(rng):
    header = b"YUV4MPEG2 W5 H19 F25:1 Ip A1:1 C420jpeg\n"
    data = header + b"".join(b"FRAME\n" + rng.bytes(5 * 19 + 2 * 3 * 10) for _ in range(3))
    copy = """if True:
        from isophote.picture import files
        bands = files.read_bands("-", 8)
        form, _, first = next(bands)
        with files.frame_writer("-", form) as writer:
            writer.write(first)
            for _, _, band in bands:
                writer.write(band)
    """
    assert subprocess.check_output([sys.executable, "-c", copy], input=data) == data


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" W2 H2", "header is cut short"),
        (b" W2 H2\n", "holds no frame"),
        (b" W2\nFRAME\n", "no W or no H"),
        (b" W-2 H2\nFRAME\n", "'W-2' is not like W1920"),
        (b" W2 H2 F25\nFRAME\n", "'F25' is not like F25:1"),
        (b" W4 H1 C411\nFRAME\nabcdef", "'C411' is not 420"),
        (b" W2 H2 C420p32\nFRAME\nabcdef", "8 to 16"),
        (b" W2 H2\nFRAME\nabcdefFRAME\nabc", "frame 1 is cut short.*needs 6 bytes and 3"),
        (b" W2 H2\nFRAME\nabcdefgFRAME\n", "frame 1 does not start with FRAME"),
        (b" W99999999 H99999999\nFRAME\nabc", "cut short"),
        (b" W1 H1 Cmono10\nFRAME\n\0\x04", "1024 at x=0, y=0"),
    ],
)
def test_a_malformed_clip_is_refused_with_its_cause(tmp_path, data, cause):
    with pytest.raises(PictureError, match=cause):
        frames(tmp_path, b"YUV4MPEG2" + data)


def test_a_header_is_never_too_long_for_ffmpeg(tmp_path, ffmpeg):
    path, video = tmp_path / "a.y4m", VideoInfo((120000, 1001), (128, 117), "limited")
    picture = patterns.pattern("noise", PictureFormat(1920, 2, 11, "ycbcr", "420", video))
    files.write(path, picture)
    assert ffmpeg("-i", path, "-f", "rawvideo", "-") == samples([picture])
    assert (files.read(path).bit_depth, files.read(path).format.video) == (11, video)
    extreme = VideoInfo((2**31 - 1, 2**31 - 2), (2**31 - 1, 2**31 - 2), "limited")
    with pytest.warns(IsophoteWarning, match="A2147483647:2147483646 is left out"):
        files.write(path, Picture.from_planes(picture.planes, 11, video=extreme))
    assert ffmpeg("-i", path, "-f", "rawvideo", "-") == samples([picture])
