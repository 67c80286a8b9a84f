"""Each coder gives the same bits however it is run."""

import numpy as np
import pytest

import isophote
from tests.coder_cases import CODERS, cases, run_module
from tests.fingerprints import fingerprints
from tests.specification.container import flipped, parse

pytestmark = pytest.mark.parametrize("coder", CODERS)


def test_on_any_number_of_threads(coder):
    assert fingerprints(coder, 2) == fingerprints(coder, 3) == fingerprints(coder)


def test_on_a_generic_cpu(coder):
    other = run_module("tests.fingerprints", coder, NUMBA_CPU_NAME="generic")
    assert other["build"]["cpu"] == "generic"
    assert other["hashes"] == fingerprints(coder)


def test_with_the_jit_off(coder):
    other = run_module("tests.fingerprints", coder, NUMBA_DISABLE_JIT="1")
    assert not other["build"]["jit"]
    assert other["hashes"] == fingerprints(coder)


def test_line_by_line(coder):
    for picture, config in cases(coder):
        encoder = isophote.Encoder(picture.format, config)
        pairs = [(top, min(2, picture.height - top)) for top in range(0, picture.height, 2)]
        pieces = [encoder.feed(picture.crop(0, top, picture.width, lines)) for top, lines in pairs]
        assert b"".join(pieces) + encoder.finish() == isophote.encode(picture, config)


def test_slice_by_slice(coder):
    for picture, config in cases(coder):
        stream = isophote.encode(picture, config)
        whole = isophote.decode(stream)
        for area in parse(stream).areas():
            part = isophote.decode(stream, region=area)
            assert all(map(np.array_equal, part.planes, whole.crop(*area).planes))


def test_salvaged_past_a_damaged_frame_header(coder):
    """The frame is exact, or wholly lost if the header held parameters chosen for it."""
    for picture, config in cases(coder):
        stream = isophote.encode([picture] * 2, config)
        parsed = parse(stream)
        (whole, _), (frame, losses) = isophote.salvage(flipped(stream, parsed.frames[1].offset + 2))
        if isophote.Encoder(picture.format, config).pipeline.coder.needs_frame:
            assert sum(len(loss.slices) for loss in losses) == len(parsed.areas())
        else:
            assert all(map(np.array_equal, frame.planes, whole.planes))
