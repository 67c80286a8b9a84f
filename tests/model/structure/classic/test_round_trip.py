import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isophote
from isophote.encoder import reconstruct
from isophote.picture.patterns import PATTERNS, pattern, photograph
from isophote.picture.picture import PictureFormat
from isophote.quality import max_error, psnr
from isophote.scan.paths import SCANS

KINDS = [("grey", "444"), ("rgb", "444"), ("ycbcr", "444"), ("ycbcr", "422"), ("ycbcr", "420")]
COLOURS = {"rgb": ["none", "rct", "ycocg-r", "satellite", "klt"], "ycbcr": ["none", "klt"]}


def classic(**options):
    return isophote.Config(profile="classic", **options)


@st.composite
def cases(draw, space, chroma):
    width, height = draw(st.integers(0, 50)) * 2 + 1, draw(st.integers(0, 14)) * 2 + 1
    form = PictureFormat(width, height, draw(st.integers(8, 16)), space, chroma)
    picture = pattern(draw(st.sampled_from(sorted(PATTERNS))), form, draw(st.integers(0, 99)))
    colours = COLOURS.get(space, ["none"]) if chroma == "444" else ["none"]
    return picture, {
        "structure": draw(st.sampled_from(["shared", "per-channel"])),
        "slice": draw(st.sampled_from([None, "32x8", "64x16", "96x24"])),
        "colour": draw(st.sampled_from(colours)),
    }


def round_trip(picture, config):
    decoded = isophote.decode(isophote.encode(picture, config))
    assert max_error(decoded, reconstruct(picture, config)) == 0
    return decoded


@pytest.mark.parametrize(("space", "chroma"), KINDS)
@pytest.mark.parametrize("scan", SCANS)
@settings(max_examples=10)
@given(data=st.data())
def test_the_decoder_equals_the_encoder_and_the_bound_holds(scan, space, chroma, data):
    picture, options = data.draw(cases(space, chroma))
    bound = data.draw(st.integers(1, 6) | st.integers(1, picture.format.peak))
    ttp = data.draw(st.floats(0, 8) | st.floats(0, 5000))
    options["scan"] = scan
    round_trip(picture, classic(ttp=ttp, **options))
    for rate in ({"max_error": bound}, {"max_error": bound, "ttp": ttp}, {"max_error": 0}):
        decoded = round_trip(picture, classic(**rate, **options))
        assert max_error(picture, decoded) <= rate["max_error"]


@pytest.mark.parametrize("depth", range(8, 17))
@pytest.mark.parametrize(("space", "chroma"), KINDS)
def test_a_ttp_of_zero_is_lossless_on_the_hardest_content(space, chroma, depth):
    for scan, name in zip(
        SCANS, ("noise", "binary-noise", "impulses", "checkerboard"), strict=True
    ):
        picture = pattern(name, PictureFormat(67, 19, depth, space, chroma))
        assert max_error(picture, round_trip(picture, classic(ttp=0, scan=scan))) == 0


@pytest.mark.parametrize("size", [(1, 1), (2, 1), (1, 70), (32, 8), (1100, 70)])
@pytest.mark.parametrize(("space", "chroma"), KINDS)
def test_the_default_rate_suits_any_size(size, space, chroma):
    picture = photograph(PictureFormat(*size, 8, space, chroma))
    assert psnr(picture, round_trip(picture, classic())) > 25


def test_a_transform_from_a_file_keeps_the_bound_and_travels_in_the_stream(tmp_path):
    from isophote.cli.main import main

    matrix, transform = tmp_path / "matrix.txt", tmp_path / "lift.json"
    matrix.write_text("0.577 0.577 0.577\n0.707 0 -0.707\n0.408 -0.816 0.408\n")
    assert main(["lift", str(matrix), "--out", str(transform)]) == 0
    picture = pattern("noise", PictureFormat(45, 13, 12))
    streams = [isophote.encode(picture, classic(max_error=e, colour=transform)) for e in (0, 9)]
    transform.unlink()
    lossless, bounded = (max_error(picture, isophote.decode(stream)) for stream in streams)
    assert lossless == 0 < bounded <= 9


def test_rgb_can_be_coded_on_the_sub_grids():
    picture = photograph(PictureFormat(99, 51))
    decoded = round_trip(picture, classic(chroma="420", ttp=0.5))
    assert decoded.format == picture.format
    assert psnr(picture, decoded) > 30


def test_a_slice_depends_on_no_other():
    picture, config = photograph(PictureFormat(640, 56)), classic(ttp=2, slice="64x24")
    whole = isophote.decode(isophote.encode(picture, config)).crop(64, 24, 64, 24)
    alone = pattern("noise", picture.format)
    alone.paste(picture.crop(64, 24, 64, 24), 64, 24)
    assert (
        max_error(whole, isophote.decode(isophote.encode(alone, config), region=(64, 24, 64, 24)))
        == 0
    )


def test_threads_and_chunks_change_no_byte():
    picture, config = photograph(PictureFormat(700, 420)), classic(ttp=1.3, slice="96x24")
    encoder = isophote.Encoder(picture.format, config)
    lines = b"".join(encoder.feed(part) for part in np.array_split(picture.to_array(), 41))
    assert lines + encoder.finish() == isophote.encode(picture, config, threads=3)


PROGRAM = """
import hashlib, json, isophote
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
found = []
for form, options in [
    (PictureFormat(37, 7, 16), dict(ttp=1.7, scan="helix", slice="32x8")),
    (PictureFormat(31, 9, 10, "ycbcr", "420"), dict(max_error=3, structure="per-channel")),
]:
    config = isophote.Config(profile="classic", **options)
    stream = isophote.encode(pattern("texture", form), config)
    planes = b"".join(plane.tobytes() for plane in isophote.decode(stream).planes)
    found.append(hashlib.sha256(stream + planes).hexdigest())
print(json.dumps(found))
"""


def test_plain_python_gives_the_same_bits_as_the_kernels(capsys):
    exec(PROGRAM, {})
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", PROGRAM]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert json.loads(plain.stdout) == json.loads(capsys.readouterr().out)
