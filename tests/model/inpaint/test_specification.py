"""The model against a decoder written from the specification."""

import ast
from pathlib import Path

import numpy as np
import pytest

from isophote import PictureFormat
from isophote.bitstream import range_coder
from isophote.inpaint import body as syntax
from isophote.inpaint.solver import Solver
from isophote.picture.patterns import pattern
from tests.model.inpaint import plain_decoder
from tests.model.inpaint.samples import decode_body, encode_body, face, random_mask


def assert_decoders_agree(coder, body):
    form = coder.format
    shapes = form.plane_shapes
    groups = (
        [(shapes[0], form.channels)] if form.chroma == "444" else [(shapes[0], 1), (shapes[1], 2)]
    )
    sizes = [(width, height, count) for (height, width), count in groups]
    plain = plain_decoder.decode(coder.parameters(), body, sizes, form.bit_depth)
    assert [plane.ravel().tolist() for plane in decode_body(coder, body).planes] == plain


def test_the_plain_decoder_imports_nothing_from_the_model():
    nodes = list(ast.walk(ast.parse(Path(plain_decoder.__file__).read_text())))
    assert not any(isinstance(node, ast.Import) for node in nodes)
    assert {n.module for n in nodes if isinstance(n, ast.ImportFrom)} == {
        "collections",
        "itertools",
    }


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
        assert_decoders_agree(*encode_body(picture, **options))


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
    assert_decoders_agree(coder, noise.tobytes())


@pytest.mark.parametrize(("shape", "bits"), [((13, 18), 10), ((9, 8), 27), ((40, 70), 16)])
def test_the_solver_saturates_alike(shape, bits):
    mask = random_mask(shape, shape[0] * shape[1] // 12)
    words = (
        np.where(random_mask(shape, mask.size // 2, 1), 2 ** (bits - 1) - 1, -(2 ** (bits - 1)))
        * mask
    )
    stored = {(int(x), int(y)): int(words[y, x]) for y, x in np.argwhere(mask)}
    plain = plain_decoder.solve(shape[1], shape[0], stored, bits, 1)
    assert Solver(mask, bits, 1).inpaint(words.astype(np.int32)).ravel().tolist() == list(
        plain.values()
    )
