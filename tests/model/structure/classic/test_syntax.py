"""Slice bodies: one written out from the specification, damaged ones, and what tools see."""

import os
import struct
import subprocess
import sys

import numpy as np
import pytest

from isophote import Config, Picture
from isophote.coder import Band, Layout, SliceFault, Slices
from isophote.errors import StreamError
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
from isophote.structure.classic.coder import ClassicCoder

GREY = PictureFormat(32, 8, 8, "grey")
BAND = Band(0, 0, 32, 8)
STEP_5 = struct.pack(">3I", 0, 5 * 32, 0)
STRUCTURES = "0" * 7 * (1 + 30 * 2 + 1)  # the first line has no choice, and the sides have two


def coder_for(form, **options):
    return ClassicCoder.from_config(Config(profile="classic", **options), form)


def packed(bits):
    return np.packbits([int(bit) for bit in bits.replace(" ", "")]).tobytes()


def decode(coder, body, parameters, band=BAND):
    out = Picture.zeros(coder.format)
    slices = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    coder.decode_band(slices, band, parameters, out)
    return out


def test_the_example_of_the_specification():
    body = packed(f"01100100 {STRUCTURES} 1 00000001 0000 1000010 0 01 1000000 1 1")
    coder = coder_for(GREY, ttp=0, scan="raster")
    picture = decode(coder, body, STEP_5).to_array()
    assert picture[0].tolist() == [100] * 3 + [110] + [105] * 28
    assert (picture[1:] == 100).all()


@pytest.mark.parametrize(
    ("gradients", "reason"),
    [
        ("1 11111111 0000", "more gradients"),
        ("1 00000000 0000 01 1111111 0 1", "leads out"),
        ("1 00000000 0000 1 0000000 0 000000000000 00111100", "beyond the range"),
        ("1 00000001 0000 1000010 0 1", "past the end|leads out"),
        ("0 1", "left over"),
        ("0 00000000", "left over"),
    ],
)
def test_each_breach_of_the_syntax_is_named(gradients, reason):
    body = packed(f"01100100 {STRUCTURES} {gradients}")
    with pytest.raises(SliceFault, match=reason):
        decode(coder_for(GREY, ttp=0, scan="raster"), body, STEP_5)


def test_an_amplitude_outside_its_plane_is_refused():
    coder = coder_for(PictureFormat(32, 8), ttp=0, scan="raster", colour="rct")
    body = packed(f"00000000 {STRUCTURES} 0 111111111 0 000000000 0")
    with pytest.raises(SliceFault, match="beyond the range"):
        decode(coder, body, coder.frame_parameters(None))


def test_every_truncation_is_a_fault():
    coder = coder_for(GREY, ttp=1)
    parameters = coder.frame_parameters(None)
    slices = coder.encode_band(pattern("texture", GREY), BAND, parameters)
    for length in range(slices.ends[0]):
        with pytest.raises(SliceFault, match="past the end"):
            decode(coder, slices.data[:length].tobytes(), parameters)


@pytest.mark.parametrize("fields", [(0, 31, 0), (0, 255 * 32 + 1, 0), (0, 32, 256), (2**31, 32, 0)])
def test_frame_parameters_out_of_range_are_refused(fields):
    with pytest.raises(StreamError, match="out of range"):
        decode(coder_for(GREY, ttp=0), b"", struct.pack(">3I", *fields))


def test_the_header_gives_back_the_options_and_refuses_nonsense():
    coder = coder_for(PictureFormat(64, 8), ttp=1.5, max_error=3, scan="helix", slice="64x8")
    data, form, layout = coder.parameters(), coder.format, coder.layout
    assert ClassicCoder.from_parameters(data, form, layout).config == coder.config
    for damaged in (
        data[:-1],
        data + b"\0",
        data[:1] + b"\4" + data[2:],
        data[:2] + b"\2" + data[3:],
    ):
        with pytest.raises(StreamError):
            ClassicCoder.from_parameters(damaged, form, layout)
    with pytest.raises(StreamError, match="fixed size"):
        ClassicCoder.from_parameters(data, form, Layout(64, 8, 256))


FUZZ = """
import numpy as np
from isophote import Config, Picture
from isophote.coder import Band, SliceFault, Slices
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
from isophote.structure.classic.coder import ClassicCoder

rng, outcomes = np.random.default_rng(1), set()
for scan, chroma, depth in ("helix", "420", 8), ("meander", "444", 16), ("raster", "422", 10):
    form, band = PictureFormat(70, 20, depth, "ycbcr", chroma), Band(0, 0, 70, 20)
    coder = ClassicCoder.from_config(Config(ttp=2, scan=scan, slice="64x16"), form)
    parameters = coder.frame_parameters(None)
    data, starts, ends = coder.encode_band(pattern("binary-noise", form), band, parameters)
    for trial in range(400):
        damaged, which = data.copy(), rng.integers(len(starts))
        first = rng.integers(starts[which], ends[which])
        damaged[first] ^= 1 << rng.integers(8)
        if trial % 4 == 0:
            damaged[first : ends[which]] = rng.integers(256, size=ends[which] - first) >> trial % 9
        out = Picture.zeros(form)
        try:
            coder.decode_band(Slices(damaged, starts, ends), band, parameters, out)
            out.check_range()
            outcomes.add("decoded")
        except SliceFault as fault:
            assert fault.index == which and 0 <= fault.offset <= ends[which] - starts[which]
            outcomes.add("refused")
assert len(outcomes) == 2
"""


def test_damage_never_takes_a_kernel_out_of_bounds():
    subprocess.run(
        [sys.executable, "-c", FUZZ], env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, check=True
    )


@pytest.fixture(
    params=[("rgb", "444", "shared", "helix"), ("ycbcr", "420", "per-channel", "meander")]
)
def coded(request):
    space, chroma, structure, scan = request.param
    form, band = PictureFormat(64, 16, 10, space, chroma), Band(64, 16, 64, 16)
    coder = coder_for(form, ttp=3, structure=structure, scan=scan, slice="64x16")
    source, recon, parameters = (
        pattern("texture", form),
        Picture.zeros(form),
        coder.frame_parameters(None),
    )
    body = coder.encode_band(source, band, parameters, recon)
    body = body.data[: body.ends[0]].tobytes()
    return (
        coder,
        body,
        list(coder.elements(body, band, parameters)),
        coder.trace(source, band, parameters),
    )


def test_the_elements_cover_every_bit_once(coded):
    _, body, elements, _ = coded
    edges = np.cumsum([0, *(element.bits for element in elements)])
    assert [element.offset for element in elements] == edges[:-1].tolist()
    assert edges[-1] == 8 * len(body)


def test_the_trace_agrees_with_the_stream(coded):
    coder, _, elements, trace = coded
    trace["structure"] = 2 * trace["structure.basis"] + trace["structure.branch"]
    keys = {"gpac": "magnitude.gpac", "polarity": "magnitude.polarity", "structure": "structure"}
    for element in (element for element in elements if element.name in keys):
        assert (
            trace[keys[element.name]][element.channel, element.y - 16, element.x - 64]
            == element.value
        )
    for plane, (across, down) in enumerate(coder.format.plane_shifts):
        own = [element for element in elements if element.channel == plane]
        sites = (plane, slice(None, None, 1 << down), slice(None, None, 1 << across))
        assert trace["code.bits"][sites].sum() == sum(element.bits for element in own)
        assert np.count_nonzero(trace["magnitude.gpac"][sites]) == sum(
            e.name == "gpac" for e in own
        )


def test_the_trace_explains_the_reconstruction(coded):
    *_, trace = coded
    coded_here = trace["magnitude.step"] > 0
    moved = abs(trace["recon.sample"] - trace["structure.near"])
    unclipped = coded_here & (trace["recon.sample"] % 1023 != 0)
    assert np.array_equal(moved[unclipped], trace["magnitude.gpa"][unclipped])
    assert not trace["magnitude.gpac"][trace["threshold.pruned"] == 1].any()
    assert {0, 1} == set(trace["magnitude.escape"][trace["magnitude.gpac"] > 0])


def test_every_traced_signal_is_declared_and_within_its_bound(coded):
    coder, *_, trace = coded
    assert [signal.name for signal in coder.signals()] == list(trace)
    for signal in coder.signals():
        assert signal.proven in signal.declared
        assert signal.proven.low <= trace[signal.name].min()
        assert signal.proven.high >= trace[signal.name].max()
