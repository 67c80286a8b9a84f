import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import hadamard

import isophote
from isophote import Config, Picture, PictureFormat
from isophote.bitstream.reader import frame_payloads
from isophote.coder import Band
from isophote.encoder import reconstruct
from isophote.errors import ConfigError
from isophote.picture.patterns import PATTERNS, pattern, photograph
from isophote.quality import max_error, psnr
from isophote.spectral.coder import SpectralCoder
from isophote.spectral.reference import METHODS, approximate
from tests.specification.container import parse

BLOCKS = (8, 16, 32)
KINDS = [("grey", "444"), ("rgb", "444"), ("ycbcr", "444"), ("ycbcr", "422"), ("ycbcr", "420")]


def spectral(**options):
    return Config(codec="spectral", **options)


def round_trip(picture, **options):
    return isophote.decode(isophote.encode(picture, spectral(**options)))


def lapack(picture, method, block, rank):
    plane = approximate(picture.planes[0], method, rank, block=block)
    samples = plane.round().clip(0, picture.format.peak).astype(picture.format.dtype)
    return Picture((samples,), picture.format)


def face(form):
    whole = photograph(form.resized(form.width + 192, form.height + 128))
    return whole.crop(192, 128, form.width, form.height)


@given(
    size=st.tuples(st.integers(1, 70), st.integers(1, 40)),
    depth=st.integers(8, 16),
    kind=st.sampled_from(KINDS),
    name=st.sampled_from(sorted(PATTERNS)),
    method=st.sampled_from(METHODS),
    block=st.sampled_from(BLOCKS),
    rank=st.integers(2, 8),
    cut=st.sampled_from([None, "32x8", "64x32"]),
)
def test_the_decoder_gives_the_encoders_picture(size, depth, kind, name, method, block, rank, cut):
    picture = pattern(name, PictureFormat(*size, depth, *kind))
    config = spectral(method=method, block=block, rank=rank, slice=cut)
    decoded = isophote.decode(isophote.encode(picture, config))
    assert max_error(decoded, reconstruct(picture, config)) == 0


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("method", METHODS)
def test_a_photograph_at_a_fixed_rank_is_within_0_3_db_of_lapack(method, block):
    picture = face(PictureFormat(128, 96, 8, "grey"))
    for rank in (2, 3, block // 2):
        ours = psnr(picture, round_trip(picture, method=method, block=block, rank=rank))
        assert ours == pytest.approx(psnr(picture, lapack(picture, method, block, rank)), abs=0.3)


@pytest.mark.parametrize("method", METHODS)
def test_kodak_luma_is_within_0_3_db_of_lapack(kodak_luma, method):
    for number, block in zip((3, 13, 20), BLOCKS, strict=True):
        picture, rank = Picture.from_array(kodak_luma(number)), block // 4
        ours = psnr(picture, round_trip(picture, method=method, block=block, rank=rank))
        assert ours == pytest.approx(psnr(picture, lapack(picture, method, block, rank)), abs=0.3)


@pytest.mark.parametrize("depth", [8, 12, 16])
@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("method", METHODS)
def test_flat_repeated_and_checkerboard_blocks_come_back_whole(method, block, depth):
    y, x = np.indices((block, block))
    tiles = [x < 0, x >= 0, (x + y) % 2, x % 2, x == y, x + y == block - 1, hadamard(block) > 0]
    tiles += [(x == y + 1) & (x % 2), (x // 4 + y // 4) % 2]
    picture = Picture.from_array(np.hstack(tiles).astype(int) * (2**depth - 1), bit_depth=depth)
    assert max_error(picture, round_trip(picture, method=method, block=block, rank=block)) == 0


@pytest.mark.parametrize("colour", ["none", "rct", "ycocg-r", "satellite", "klt"])
@pytest.mark.parametrize("depth", [8, 16])
def test_full_scale_colour_does_not_overflow(colour, depth):
    for name in ("checkerboard", "binary-noise", "white", "bars"):
        picture = pattern(name, PictureFormat(32, 32, depth))
        decoded = round_trip(picture, block=32, rank=32, colour=colour)
        assert max_error(picture, decoded) <= (0 if depth == 8 else 2), name


@pytest.mark.parametrize("method", METHODS)
def test_repeated_eigenvalues_are_each_kept_once(method):
    y, x = np.indices((16, 16))
    picture = Picture.from_array(np.hstack([x == y, (x == y + 1) & (x % 2 == 1)]) * np.uint8(255))
    dropped = np.sum((approximate(picture.planes[0], method, 6, block=16) - picture.planes[0]) ** 2)
    decoded = round_trip(picture, method=method, rank=6).planes[0].astype(int)
    assert np.sum((decoded - picture.planes[0]) ** 2) < 1.1 * dropped


@pytest.mark.parametrize("method", ["symmetric", "skew"])
@pytest.mark.parametrize("triangle", ["upper", "lower"])
@pytest.mark.parametrize("options", [{"rank": 2}, {"bpp": 19}, {"rank": 2, "colour": "klt"}])
def test_the_chosen_triangle_is_exact_and_the_other_is_not(method, triangle, options):
    picture = pattern("noise", PictureFormat(64, 32))
    decoded = round_trip(picture, method=method, triangle=triangle, block=8, **options)
    same = np.all(decoded.to_array() == picture.to_array(), axis=2)
    y, x = np.indices(same.shape) % 8
    kept = (y < x if triangle == "upper" else y > x) | ((y == x) & (method == "skew"))
    assert same[kept].all()
    assert same[~kept].mean() < 0.1


@pytest.mark.parametrize("method", ["symmetric", "skew"])
@pytest.mark.parametrize("kind", KINDS)
def test_marked_pixels_are_exact_on_both_sides_of_the_diagonal(method, kind, mask_file):
    picture = pattern("noise", PictureFormat(75, 37, 10, *kind))
    marks = np.random.default_rng(1).random((37, 75)) < 0.1
    marks[5:30, 20:50] = True
    decoded = round_trip(picture, method=method, rank=2, exact=mask_file(marks), slice="32x16")
    y, x = np.nonzero(marks)
    shifts = picture.format.plane_shifts
    for ours, source, (across, down) in zip(decoded.planes, picture.planes, shifts, strict=True):
        assert np.array_equal(ours[y >> down, x >> across], source[y >> down, x >> across])
        assert not np.array_equal(ours, source)


@pytest.mark.parametrize("method", ["both", "svd"])
@pytest.mark.parametrize("cut", [None, "64x32"])
def test_a_rate_is_a_ceiling_that_is_nearly_reached(method, cut):
    picture, qualities = face(PictureFormat(128, 96)), []
    for bpp in (0.5, 1, 3, 8):
        stream = isophote.encode(picture, spectral(method=method, bpp=bpp, slice=cut))
        [frame] = frame_payloads(stream)
        assert 0.95 * bpp < 8 * len(frame.payload) / (128 * 96) <= bpp
        qualities.append(psnr(picture, isophote.decode(stream)))
    assert all(b > a + 2 for a, b in itertools.pairwise(qualities))


def test_choosing_the_rank_by_block_beats_one_rank_for_all():
    picture = face(PictureFormat(128, 96, 8, "grey"))
    fixed = isophote.encode(picture, spectral(rank=4))
    chosen = isophote.encode(
        picture, spectral(bpp=8 * len(parse(fixed).frames[0].bodies[0]) / 12288)
    )
    assert len(chosen) <= len(fixed)
    assert psnr(picture, isophote.decode(chosen)) > psnr(picture, isophote.decode(fixed)) + 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["noise", "binary-noise", "checkerboard"])
def test_the_default_rate_holds_hard_pictures(method, name):
    for form in (PictureFormat(64, 32), PictureFormat(33, 9, 8, "grey"), PictureFormat(1, 1, 16)):
        picture = pattern(name, form)
        assert psnr(picture, round_trip(picture, method=method)) > 12


@pytest.mark.parametrize("method", METHODS)
def test_a_rate_that_cannot_be_met_names_one_that_can(method):
    picture = face(PictureFormat(64, 32))
    with pytest.raises(ConfigError, match="cannot be met") as refusal:
        round_trip(picture, method=method, bpp=0.01)
    needed = float(str(refusal.value).partition(" needs ")[2].split()[0])
    [frame] = frame_payloads(isophote.encode(picture, spectral(method=method, bpp=needed)))
    assert needed - 0.2 < 8 * len(frame.payload) / (64 * 32) <= needed


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"block": 12}, "8, 16 or 32"),
        ({"rank": 0}, "use 1 to 16"),
        ({"rank": 9, "block": 8}, "use 1 to 8"),
        ({"rank": 1, "method": "skew"}, "in pairs"),
        ({"triangle": "lower"}, "both keeps no pixel exact"),
        ({"method": "svd", "exact": (8, 32)}, "svd keeps no pixel exact"),
        ({"method": "skew", "exact": (8, 31)}, "is 31x8, and must have the picture's size, 32x8"),
    ],
)
def test_options_that_cannot_work_are_refused(options, cause, mask_file):
    if "exact" in options:
        options = options | {"exact": mask_file(np.ones(options["exact"]))}
    with pytest.raises(ConfigError, match=cause):
        round_trip(pattern("noise", PictureFormat(32, 8)), **options)


def test_elements_cover_every_bit_and_lie_in_their_slice(mask_file):
    form, band = PictureFormat(61, 24, 8, "ycbcr", "420"), Band(32, 0, 29, 24)
    config = spectral(
        method="symmetric", block=8, slice="32x24", exact=mask_file(np.eye(24, 61, 30))
    )
    body = parse(isophote.encode(pattern("texture", form), config)).frames[0].bodies[1]
    elements = list(SpectralCoder.from_config(config, form).elements(body, band, b""))
    ends = list(itertools.accumulate(element.bits for element in elements))
    assert [element.offset for element in elements] == [0, *ends[:-1]]
    assert ends[-1] == 8 * len(body)
    assert min(element.bits for element in elements) >= 0
    assert {e.name for e in elements} == {"step", "mark", "gain", "angle", "mean", "exact", "end"}
    marked = [(e.y, e.x) for e in elements if e.name == "mark" and e.value]
    assert marked == [(y, y + 30) for y in range(2, 24)]
    means = [(e.y, e.x) for e in elements if e.name == "mean" and e.channel == 2]
    assert means == [(0, 32), (0, 48), (16, 32), (16, 48)]


@pytest.mark.parametrize("method", METHODS)
def test_the_trace_runs_from_the_source_to_the_decoded_picture(method):
    picture = pattern("texture", PictureFormat(45, 19, 10, "ycbcr", "420"))
    config = spectral(method=method, rank=2, block=8, slice="32x24")
    trace = SpectralCoder.from_config(config, picture.format).trace(
        picture, Band(0, 0, 45, 19), b""
    )
    decoded = isophote.decode(isophote.encode(picture, config))
    assert {values.shape for values in trace.values()} == {(3, 19, 45)}
    assert np.array_equal(trace["colour.sample"][0], picture.planes[0])
    assert np.array_equal(trace["block.sample"][1, ::2, ::2].clip(0, 1023), decoded.planes[1])
    assert trace["factors.terms"].max() == {"skew": 1, "both": 3}.get(method, 2)


@pytest.mark.parametrize(("block", "depth"), [(8, 8), (32, 8), (32, 16)])
@pytest.mark.parametrize("method", METHODS)
def test_signals_stay_inside_their_proven_and_declared_ranges(method, block, depth):
    form = PictureFormat(32, 32, depth)
    coder = SpectralCoder.from_config(spectral(method=method, block=block, rank=block), form)
    signals = {signal.name: signal for signal in coder.signals()}
    assert all(signal.proven in signal.declared for signal in signals.values())
    for name in ("white", "checkerboard", "binary-noise"):
        picture = pattern(name, form)
        probe = coder.probe(picture, Band(0, 0, 32, 32), coder.frame_parameters(picture))
        assert probe.keys() == signals.keys()
        for key, values in probe.items():
            assert int(values.min()) in signals[key].proven, key
            assert int(values.max()) in signals[key].proven, key
