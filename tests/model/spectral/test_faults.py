"""Streams whose checks are right and whose contents are not."""

import numpy as np
import pytest

import isophote
from isophote import Config, PictureFormat
from isophote.bitstream.range_coder import (
    INTEGER_CONTEXTS,
    code_raw,
    code_unsigned,
    finish,
    new_contexts,
    new_encoder,
)
from isophote.errors import StreamError
from isophote.picture.patterns import pattern
from tests.specification.cases import agreed_verdict, pages_verdict
from tests.specification.container import parse
from tests.specification.range_coder import WrongLength


def small_stream(**options):
    picture = pattern("texture", PictureFormat(16, 8, 8, "grey"))
    return parse(isophote.encode(picture, Config(codec="spectral", block=8, **options)))


def body_starting(step_code, gain):
    coder = new_encoder(16)
    code_raw(coder, 11, step_code)
    code_unsigned(coder, new_contexts(INTEGER_CONTEXTS), 0, gain)
    return finish(coder)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (0, 4, "method 4 is unknown"),
        (1, 12, "block size of 12"),
        (2, 0, "rank 0"),
        (2, 9, "rank 9"),
        (3, 2, "flags 0x2"),
        (3, 8, "flags 0x8"),
        (4, 4, "4 guard bits"),
        (5, 8, "samples of 8 bits"),
        (5, 21, "samples of 21 bits"),
        (7, 0, "1 bytes too many"),
    ],
)
def test_parameters_out_of_range_are_refused(place, value, cause):
    stream = small_stream()
    stream.parameters = stream.parameters[:place] + bytes([value]) + stream.parameters[place + 1 :]
    with pytest.raises(StreamError, match=cause):
        isophote.decode(stream.pack())


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda body: body + b"\0", "the slice has"),
        (lambda body: body[:4], "run past the slice"),
        (lambda body: body_starting(1537, 0), "step code of plane 0 is 1537"),
        (lambda body: body_starting(1536, 2), "beyond what a block can have"),
    ],
)
def test_a_body_that_breaks_the_syntax_is_refused(damage, cause):
    stream = small_stream()
    stream.frames[0].bodies[0] = damage(stream.frames[0].bodies[0])
    with pytest.raises(StreamError, match=cause):
        isophote.decode(stream.pack())


def test_stray_frame_parameters_are_refused():
    stream = small_stream()
    stream.frames[0].parameters = b"x"
    with pytest.raises(StreamError, match="1 bytes, not 0"):
        isophote.decode(stream.pack())


@pytest.mark.parametrize("method", ["symmetric", "skew", "both", "svd"])
def test_random_bodies_are_decoded_as_specified_or_refused_by_both(method):
    """Cut to the length that their syntax takes, they reach limits that no picture does."""
    stream, rng, accepted = small_stream(method=method), np.random.default_rng(7), 0
    for _ in range(40):
        start = body_starting(int(rng.integers(1537)), int(rng.integers(1, 40)))
        body = stream.frames[0].bodies[0] = start + rng.bytes(3000)
        if isinstance(verdict := pages_verdict(stream.pack()), WrongLength):
            stream.frames[0].bodies[0] = body[: verdict.length]
            accepted += agreed_verdict(stream.pack())
        else:
            with pytest.raises(StreamError, match="beyond what a block can have"):
                isophote.decode(stream.pack())
    assert accepted >= 10
