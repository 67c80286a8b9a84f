"""The model against a decoder written from the specification."""

import numpy as np
import pytest

import isophote
from isophote import PictureFormat
from isophote.bitstream import range_coder
from isophote.inpaint import body as syntax
from isophote.inpaint.solver import Solver
from isophote.picture.patterns import pattern
from tests.model.inpaint.samples import config, encode_body, face, random_mask
from tests.specification import inpaint_solver
from tests.specification.cases import agreed_verdict
from tests.specification.container import parse


def assert_decoders_agree(picture, body=None, **options):
    stream = parse(isophote.encode(picture, config(**options)))
    if body is not None:
        stream.frames[0].bodies[0] = body
    assert agreed_verdict(stream.pack())


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (PictureFormat(29, 22), {}),
        (PictureFormat(21, 40), {"mask": "edge", "density": 0.4, "subsample": 3, "cycles": 0}),
        (PictureFormat(17, 9), {"mask": "threshold", "colour": "none", "fraction_bits": 0}),
        (PictureFormat(19, 11, 16), {"density": 0.5, "step": 1, "fraction_bits": 9}),
        (PictureFormat(23, 13, 10, "ycbcr", "420"), {"subsample": 2, "cycles": 1}),
        (PictureFormat(12, 7, 12, "ycbcr", "422"), {"bpp": 2}),
        (PictureFormat(40, 1, 8, "grey"), {"cycles": 8}),
        (PictureFormat(1, 37, 16, "grey"), {"subsample": 16, "density": 0.9}),
        (PictureFormat(1, 1), {}),
        (PictureFormat(6, 5), {"density": 0}),
    ],
    ids=str,
)
def test_real_bodies_decode_alike(form, options):
    for picture in (face(form), pattern("binary-noise", form)):
        assert_decoders_agree(picture, **options)


@pytest.mark.parametrize("subsample", [1, 4])
@pytest.mark.parametrize("seed", range(6))
def test_random_bodies_decode_alike(seed, subsample):
    """These reach values that no encoder writes. The noise is cut to where its code ends."""
    form = PictureFormat(11, 9, (8, 16)[seed % 2])
    coder, _ = encode_body(face(form), subsample=subsample, cycles=1)
    draw = np.random.default_rng(seed)
    noise = np.where(draw.random(4000) < seed / 8, 255, draw.integers(256, size=4000)).astype(
        np.uint8
    )
    for _ in range(3):
        decoder = range_coder.new_decoder(noise)
        syntax._code_group(decoder, coder.settings, range(3), None)
        size = range_coder.coded_size(decoder)
        if size == noise.size:
            break
        noise = np.append(noise, [0] * 64).astype(np.uint8)[:size]
    assert_decoders_agree(face(form), noise.tobytes(), subsample=subsample, cycles=1)


@pytest.mark.parametrize(("shape", "bits"), [((13, 18), 10), ((9, 8), 27), ((40, 70), 16)])
def test_the_solver_saturates_alike(shape, bits):
    mask = random_mask(shape, shape[0] * shape[1] // 12)
    words = (
        np.where(random_mask(shape, mask.size // 2, 1), 2 ** (bits - 1) - 1, -(2 ** (bits - 1)))
        * mask
    )
    stored = {(int(x), int(y)): int(words[y, x]) for y, x in np.argwhere(mask)}
    plain = inpaint_solver.solve(shape[1], shape[0], stored, bits, 1)
    assert Solver(mask, bits, 1).inpaint(words.astype(np.int32)).ravel().tolist() == list(
        plain.values()
    )
