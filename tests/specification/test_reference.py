"""The plain model as a user meets it, and what keeps it a check on the fast one."""

import ast
import io
import re
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote import (
    Config,
    ConfigError,
    Picture,
    PictureError,
    PictureFormat,
    StreamError,
    VideoInfo,
    reference,
)
from isophote.picture.patterns import pattern
from tests.specification import pages
from tests.specification.container import flipped, parse

PICTURE = pattern("texture", PictureFormat(40, 3, 8, "grey"))
SOURCES = [
    *Path(reference.__file__).parent.rglob("*.py"),
    *(path for path in Path(__file__).parent.glob("*.py") if not path.match("test_*")),
]
SHARED = {  # docs/reference.md gives the reason for each
    "isophote.bitstream.source",
    "isophote.colour.klt",
    "isophote.colour.transform_file",
    "isophote.config",
    "isophote.errors",
    "isophote.picture.picture",
    "isophote.scan.line_buffer",
    "isophote.structure.display.code_lengths",
    "isophote.structure.dither",
    "isophote_fixedpoint.formats",
    "isophote_fixedpoint.rounding",
    "isophote_fixedpoint.saturation",
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            whole_modules = node.module == "isophote"
            yield from (f"isophote.{a.name}" if whole_modules else node.module for a in node.names)


def test_it_takes_no_rule_from_the_fast_model():
    found = {name for path in SOURCES if path.name != "cases.py" for name in imports(path)}
    ours = {name for name in found if name.startswith(("isophote", "numba"))}
    assert {name for name in ours if not name.startswith("isophote.reference")} == SHARED


def test_the_example_of_its_page_runs():
    [code] = re.findall(
        r"```python\n(.*?)```", (pages.DOCS / "reference.md").read_text("utf-8"), re.S
    )
    exec(code, {})


def test_a_stream_is_bytes_a_path_or_a_file(tmp_path):
    stream = reference.encode(PICTURE, Config(max_error=0))
    (path := tmp_path / "a.iph").write_bytes(stream)
    for given in stream, bytearray(stream), path, str(path), io.BytesIO(stream):
        assert np.array_equal(reference.decode(given).to_array(), PICTURE.to_array())


def test_a_clip_keeps_its_frames_and_what_it_says_of_itself():
    video = VideoInfo((30000, 1001), (4, 3), "limited", "mpeg2", "t")
    form = PictureFormat(5, 3, 10, "ycbcr", "420", video)
    clip = [pattern("noise", form, seed) for seed in range(2)]
    stream = reference.encode(iter(clip), Config(max_error=0))
    for decoded, source in zip(reference.decode_frames(stream), clip, strict=True):
        assert (decoded.format, decoded.format.video) == (form, video)
        assert all(map(np.array_equal, decoded.planes, source.planes))
    with pytest.raises(ConfigError, match="decode_frames"):
        reference.decode(stream)


def test_a_fault_is_named_with_its_frame_slice_and_byte():
    data = isophote.encode([PICTURE] * 2, Config(slice="32x8"))
    stream = parse(data)
    place = f"frame 1, slice 1, byte {stream.frames[1].spans[1].start:#x}"
    with pytest.raises(StreamError, match=f"^{place}: the slice is damaged$"):
        list(reference.decode_frames(flipped(data, stream.frames[1].spans[1][5])))
    stream.frames[1].bodies[1] = b"\x7f" * len(stream.frames[1].bodies[1])  # 01 1111110111
    with pytest.raises(StreamError, match=f"^{place}: level 1015 is beyond the ladder$"):
        list(reference.decode_frames(stream.pack()))


def test_the_other_codecs_are_sent_to_the_fast_model():
    with pytest.raises(ConfigError, match=r"no --codec spectral; use isophote\.encode"):
        reference.encode(PICTURE, Config(codec="spectral"))
    stream = parse(reference.encode(PICTURE))
    stream["coder"] = 2
    with pytest.raises(ConfigError, match=r"no inpaint decoder; use isophote\.decode"):
        reference.decode(stream.pack())


@pytest.mark.parametrize(
    ("picture", "cause"),
    [
        (PICTURE.to_array(), "takes a Picture"),
        ("photo.png", "takes a Picture"),
        (None, "takes a Picture"),
        ([], "no frames"),
        ([PICTURE, PICTURE.crop(0, 0, 2, 2)], "frame 1 is 2x2"),
        (Picture.zeros(PictureFormat(65537, 1, 8, "grey")), "width is 65537"),
        (Picture([np.full((1, 1), 1024, np.uint16)], PictureFormat(1, 1, 10, "grey")), "is 1024"),
        (Picture.zeros(PictureFormat(1, 1, video=VideoInfo(rate=(1 << 32, 1)))), "rate_numerator"),
        (Picture.zeros(PictureFormat(1, 1, video=VideoInfo(range="tv"))), "range"),
    ],
)
def test_what_no_stream_can_hold_is_refused(picture, cause):
    with pytest.raises(PictureError, match=cause):
        reference.encode(picture)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"bpp": 4}, "as an isophote.Config"),
        (Config(bpp=7), "use 1.3125 to 5.3125"),
        (Config(profile="classic", bpp=1), "still takes"),
        (Config(colour="rct"), "needs RGB"),
        (Config(colour="in-loop"), "needs the display profile, and RGB"),
        (Config(colour="ycocg"), "neither a file nor one of none, rct, ycocg-r"),
    ],
    ids=str,
)
def test_options_that_do_not_suit_are_refused(config, cause):
    with pytest.raises(ConfigError, match=cause):
        reference.encode(PICTURE, config)
