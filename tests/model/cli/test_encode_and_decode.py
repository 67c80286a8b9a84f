from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote import Config, PictureFormat
from isophote.cli.main import main
from tests.specification.container import flipped, parse
from tests.stored_coder import noise_clip, same, stored_coder  # noqa: F401

[PICTURE] = noise_clip(PictureFormat(100, 50))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, request):
    request.getfixturevalue("stored_coder")
    monkeypatch.chdir(tmp_path)
    isophote.write("in.ppm", PICTURE)
    Path("in.iph").write_bytes(isophote.encode(PICTURE, Config(bpp=8, slice="32x8")))
    Path("link.toml").write_text('bpp = 8\nslice = "64x8"\n')


def run(words):
    return main(words.split())


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_typed_options_win_over_the_file_and_the_rate_is_that_of_the_stream(capsys):
    assert run("encode in.ppm out.iph --config link.toml --slice 32x8") == 0
    stream = Path("out.iph").read_bytes()
    assert stream == Path("in.iph").read_bytes()
    assert f"in {len(stream):,} bytes, {8 * len(stream) / 5000:.3f} bpp" in capsys.readouterr().out


def test_a_tall_clip_goes_in_pieces_and_comes_back(monkeypatch):
    for command in ("encode", "decode"):
        monkeypatch.setattr(f"isophote.cli.{command}.LINES_AT_ONCE", 24)
    raw = np.random.default_rng(0).bytes(3 * (35 * 75 + 2 * 18 * 38))
    Path("in.yuv").write_bytes(raw)
    assert run("encode in.yuv clip.iph --size 35x75 --pix-fmt yuv420p") == 0
    assert run("decode clip.iph out.yuv") == run("decode clip.iph one.yuv --frame 2") == 0
    assert Path("out.yuv").read_bytes() == raw
    assert Path("one.yuv").read_bytes() == raw[2 * len(raw) // 3 :]


@pytest.mark.parametrize("region", ["40x9+33+7", "33,7,40,9"])
def test_a_region_is_decoded(region):
    assert run(f"decode in.iph part.ppm --region {region}") == 0
    assert same(isophote.read("part.ppm"), PICTURE.crop(33, 7, 40, 9))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("encode gone.ppm out.iph", "gone.ppm: cannot read"),
        ("encode . out.iph", "is a folder"),
        ("encode in.iph out.iph", "decode it first"),
        ("encode in.iph in.ppm", "is a picture's name"),
        ("encode in.ppm link.toml --config link.toml", "would replace an input"),
        ("encode in.ppm none/out.iph", "there is no folder"),
        ("encode in.ppm in.iph --max-error 0 --chroma 420", "in.ppm: --max-error bounds"),
        ("decode gone.iph out.ppm", "gone.iph: cannot read"),
        ("decode in.ppm out.ppm", "in.ppm: not an Isophote stream"),
        ("decode in.iph in.iph --pix-fmt rgb24", "would replace an input"),
        ("decode in.iph out.xyz", "picture file type"),
        ("decode in.iph in.ppm --region 8x8+96+0", "outside the 100x50 picture"),
        ("decode in.iph in.ppm --frame 1", "the last is frame 0"),
    ],
)
def test_a_refusal_changes_no_file(words, message, capsys):
    before = contents()
    assert run(words) == 2
    assert message in capsys.readouterr().err
    assert contents() == before


def test_a_stream_that_fails_at_its_very_end_leaves_no_output(capsys):
    Path("in.iph").write_bytes(Path("in.iph").read_bytes()[:-1])
    before = contents()
    assert run("decode in.iph out.ppm") == 2
    assert "truncated in the end mark" in capsys.readouterr().err
    assert contents() == before


def test_salvage_writes_the_rest_says_what_is_lost_and_exits_1(capsys):
    assert run("decode in.iph whole.ppm --salvage") == 0
    stream = Path("in.iph").read_bytes()
    start = parse(stream).frames[0].spans[5].start
    Path("bad.iph").write_bytes(flipped(stream, start))
    assert run("decode bad.iph out.ppm") == 2
    assert f"bad.iph: frame 0, slice 5, byte {start:#x}: " in capsys.readouterr().err
    assert run("decode bad.iph out.ppm --salvage") == 1
    assert "slice 5 (32x8+32+8): damaged" in capsys.readouterr().err
    expected = PICTURE.to_array().copy()
    expected[8:16, 32:64] = 128
    assert np.array_equal(isophote.read("out.ppm").to_array(), expected)
