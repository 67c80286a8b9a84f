import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isophote
from isophote import ConfigError, Picture, PictureFormat, StreamError
from isophote.coder import Layout, SliceFault
from isophote.encoder import reconstruct
from isophote.inpaint.coder import InpaintCoder
from isophote.picture.patterns import pattern
from isophote.quality import max_error, psnr
from isophote_reports.exact_inpainting import StoredData, share_within_one
from tests.model.inpaint.samples import (
    config,
    decode_body,
    encode_body,
    face,
    random_mask,
    round_trip,
    whole,
)

FORM = PictureFormat(96, 64)
FACE = face(FORM)
FORMS = [
    PictureFormat(33, 21),
    PictureFormat(20, 9, 16),
    PictureFormat(1, 50, 16, "grey"),
    PictureFormat(50, 1),
    PictureFormat(1, 1),
    PictureFormat(15, 7, 10, "ycbcr", "420"),
    PictureFormat(15, 7, 12, "ycbcr", "422"),
]


def mask_file(folder, mask):
    isophote.write(folder / "mask.png", Picture.from_array(mask.astype(np.uint8) * 255))
    return folder / "mask.png"


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_a_full_mask_is_lossless(form):
    picture = pattern("binary-noise", form)
    assert max_error(picture, round_trip(picture, density=1)) == 0


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("mask", ["dither", "edge", "threshold"])
def test_black_and_white_come_back_exactly(form, mask):
    for picture in (pattern("black", form), pattern("white", form)):
        assert max_error(picture, round_trip(picture, mask=mask)) == 0


def test_an_empty_mask_gives_the_mean():
    decoded = round_trip(FACE, density=0, colour="none").to_array()
    assert np.all(decoded == FACE.to_array().mean(axis=(0, 1)).astype(int))


@pytest.mark.parametrize("count", [1, 300])
@pytest.mark.parametrize("depth", [8, 16])
def test_the_pixels_of_a_mask_file_are_never_altered(tmp_path, count, depth):
    source, mask = pattern("noise", PictureFormat(40, 30, depth)), random_mask((30, 40), count)
    decoded = round_trip(source, mask=mask_file(tmp_path, mask), step=1, tonal=0).to_array()
    assert np.array_equal(decoded[mask], source.to_array()[mask])
    assert count > 1 or np.all(decoded == decoded[mask])


@pytest.mark.parametrize("chroma", ["420", "422"])
def test_a_mask_file_keeps_the_chroma_of_its_pixels(tmp_path, chroma):
    source = pattern("noise", PictureFormat(21, 15, 8, "ycbcr", chroma))
    mask = random_mask((15, 21), 30)
    decoded = round_trip(source, mask=mask_file(tmp_path, mask), step=1, tonal=0)
    y, x = np.nonzero(mask)
    covering = y >> (chroma == "420"), x >> 1
    assert np.array_equal(decoded.planes[2][covering], source.planes[2][covering])


@pytest.mark.parametrize("colour", ["none", "rct", "satellite", "klt"])
def test_the_encoders_reconstruction_is_the_decoders(colour):
    options = {"colour": colour, "mask": "edge", "subsample": 2}
    assert max_error(reconstruct(FACE, config(**options)), round_trip(FACE, **options)) == 0


@pytest.mark.parametrize(
    "options", [{}, {"mask": "edge"}, {"density": 0.15}, {"step": 4}, {"chroma": "420"}], ids=str
)
@pytest.mark.parametrize("bpp", [1.5, 3])
def test_bpp_is_a_ceiling_that_is_nearly_reached(options, bpp):
    picture = face(PictureFormat(256, 160))
    rate = 8 * len(isophote.encode(picture, config(bpp=bpp, **options))) / (256 * 160)
    assert 0.93 * bpp < rate <= bpp


def test_a_generous_ceiling_is_lossless():
    assert max_error(FACE, round_trip(FACE, bpp=24)) == 0


@pytest.mark.parametrize("options", [{}, {"density": 0.4}, {"step": 2}], ids=str)
def test_a_rate_that_cannot_be_met_names_one_that_can(options):
    with pytest.raises(ConfigError, match="too low") as refusal:
        round_trip(FACE, bpp=0.01, **options)
    enough = float(re.search(r"--bpp ([\d.]+) would work", str(refusal.value))[1])
    assert round_trip(FACE, bpp=enough, **options).format == FORM


def test_each_step_beyond_the_paper_gains():
    best = psnr(FACE, round_trip(FACE, bpp=2))
    assert best > psnr(FACE, round_trip(FACE, bpp=2, tonal=0)) + 0.5
    assert best > psnr(FACE, round_trip(FACE, bpp=2, colour="none")) + 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cycles": 9}, "--cycles 9 is out of range; use 0 to 8"),
        ({"fraction_bits": 18}, "--fraction-bits 18 is out of range; use 0 to 17"),
        ({"subsample": 0}, "use 1 to 16"),
        ({"step": 0}, "use 1 to 256"),
        ({"tonal": 101}, "use 0 to 100"),
        ({"bpp": 1, "density": 0.1, "step": 2}, "leave out --step or --bpp"),
        ({"mask": "egde"}, "did you mean edge"),
    ],
)
def test_bad_options_say_what_would_work(options, message):
    with pytest.raises(ConfigError, match=message):
        round_trip(FACE, **options)


def test_a_mask_file_must_suit_the_picture(tmp_path):
    path = mask_file(tmp_path, random_mask((5, 6), 3))
    with pytest.raises(ConfigError, match=r"the mask is 6x5, and must have .* 96x64"):
        round_trip(FACE, mask=path)
    with pytest.raises(ConfigError, match="leave out --density"):
        round_trip(FACE, mask=path, density=0.1)


@pytest.mark.parametrize(
    ("parameters", "size", "layout", "message"),
    [
        ([0, 0, 1, 9, 6], (32, 8), (32, 8), "cycles is 9"),
        ([0, 0, 0, 2, 6], (32, 8), (32, 8), "subsample is 0"),
        ([0, 0, 1, 2, 19], (32, 8), (32, 8), "fraction_bits is 19"),
        ([0, 4, 1, 2, 6], (32, 8), (32, 8), "mask is 4"),
        ([0, 0, 1, 2], (32, 8), (32, 8), "3 bytes"),
        ([0, 0, 1, 2, 6], (64, 8), (32, 8), "one slice"),
        ([0, 0, 1, 2, 6], (32, 8), (32, 8, 100), "free length"),
        ([0, 0, 1, 2, 6], (8192, 4104), (8192, 4104), "at most 33,554,432 pixels"),
    ],
)
def test_a_header_cannot_ask_for_unbounded_work(parameters, size, layout, message):
    with pytest.raises(StreamError, match=message):
        InpaintCoder.from_parameters(bytes(parameters), PictureFormat(*size), Layout(*layout))


def test_a_tiny_body_cannot_claim_a_large_frame():
    coder = InpaintCoder.from_config(config(), PictureFormat(4096, 4096, space="grey"))
    with pytest.raises(SliceFault, match="too few"):
        decode_body(coder, bytes(5000))


def test_a_body_of_the_wrong_length_is_a_fault():
    coder, body = encode_body(FACE)
    for damaged, reason in (
        (body[:20], "mask's"),
        (body[:-40], "values'"),
        (body + bytes(1), "ends before"),
    ):
        with pytest.raises(SliceFault, match=reason):
            decode_body(coder, damaged)


@given(st.binary(max_size=300), st.sampled_from([1, 5]))
def test_any_bytes_decode_or_are_a_fault(body, subsample):
    coder = InpaintCoder.from_config(config(subsample=subsample), PictureFormat(9, 6, 10))
    try:
        assert decode_body(coder, body).to_array().max() < 1024
    except SliceFault as fault:
        assert 0 <= fault.offset <= len(body)


@pytest.mark.parametrize("form", [FORMS[0], FORMS[5]], ids=str)
def test_elements_cover_every_bit_and_agree_with_the_trace(form):
    picture = face(form)
    coder, body = encode_body(picture, subsample=2)
    elements, trace = (
        list(coder.elements(body, whole(form), b"")),
        coder.trace(picture, whole(form), b""),
    )
    assert [e.offset for e in elements] == np.cumsum([0] + [e.bits for e in elements[:-1]]).tolist()
    assert sum(e.bits for e in elements) == 8 * len(body)
    assert min(e.bits for e in elements) >= 0
    assert {e.name for e in elements} == {"base", "step", "label", "index"}
    for name, signal in (("label", "mask.label"), ("index", "value.index")):
        assert all(
            trace[signal][e.channel, e.y, e.x] == e.value for e in elements if e.name == name
        )


def test_the_trace_ends_in_the_decoded_picture():
    coder, body = encode_body(FACE, colour="none")
    trace = coder.trace(FACE, whole(FORM), b"")
    assert {signal.shape for signal in trace.values()} == {(3, 64, 96)}
    assert np.array_equal(trace["output.plane"], decode_body(coder, body).planes)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_signals_keep_to_their_proven_bounds_and_those_to_their_formats(form):
    coder = InpaintCoder.from_config(config(step=1), form)
    probed = coder.probe(pattern("binary-noise", form), whole(form), b"")
    assert list(probed) == [signal.name for signal in coder.signals()]
    for signal in coder.signals():
        assert signal.proven in signal.declared, signal.name
        assert probed[signal.name].min() in signal.proven, signal.name
        assert probed[signal.name].max() in signal.proven, signal.name


@pytest.mark.parametrize("density", [0.05, 0.2])
def test_decoding_agrees_with_scipys_exact_solve(density):
    picture = face(PictureFormat(200, 150))
    stream = isophote.encode(picture, config(density=density))
    decoded, exact = isophote.decode(stream), StoredData.of(stream).exact_picture()
    assert share_within_one(decoded, exact) >= 99.9
    assert abs(psnr(picture, decoded) - psnr(picture, exact)) < 0.05


@pytest.mark.parametrize(("mask", "bpp", "paper"), [("dither", 2.38, 34.58), ("edge", 1.45, 30.19)])
def test_kodim07_beats_the_papers_table_2_by_two_decibels(corpus, mask, bpp, paper):
    picture = isophote.read(corpus / "kodak" / "kodim07.png")
    stream = isophote.encode(picture, config(mask=mask, bpp=bpp))
    assert 8 * len(stream) <= bpp * picture.width * picture.height
    assert psnr(picture, isophote.decode(stream)) > paper + 2
