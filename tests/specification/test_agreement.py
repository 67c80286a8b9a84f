"""The model and the pages decode the same streams to the same samples, and refuse the same.

ISOPHOTE_SPECIFICATION_ROUNDS multiplies the number of streams.
"""

import random
from collections import Counter
from copy import deepcopy

import pytest

from tests import fuzz
from tests.coder_cases import CODERS
from tests.specification.cases import ROUNDS, agreed_verdict, draw_stream, pages_verdict
from tests.specification.container import parse
from tests.specification.range_coder import WrongLength

SMALL = {"display": (64, 8), "classic": (40, 10), "inpaint": (12, 9), "spectral": (16, 8)}
TINY = (4, 3)

pytestmark = pytest.mark.parametrize("coder", CODERS)


def test_on_what_the_encoder_writes(coder):
    for seed in range(40 * ROUNDS):
        assert agreed_verdict(draw_stream(coder, seed))


def damage_a_body(stream, rng):
    """Flip bits, and leave the body a length with which it may still be valid."""
    [frame] = stream.frames
    index = rng.randrange(len(frame.bodies))
    body = bytearray(frame.bodies[index])
    for _ in range(rng.choice([1, 1, 2, 8])):
        body[rng.randrange(rng.choice([min(4, len(body)), len(body)]))] ^= 1 << rng.randrange(8)
    if CODERS[stream["coder"]] != "classic" and not stream.rate:
        body += rng.randbytes(900)
    frame.bodies[index] = bytes(body)
    if isinstance(verdict := pages_verdict(stream.pack()), WrongLength):
        frame.bodies[index] = bytes(body[: verdict.length])


@pytest.mark.parametrize("damage", [damage_a_body, fuzz.damage])
def test_on_damage_behind_repaired_checks(coder, damage):
    verdicts = Counter()
    for seed in range(20 * ROUNDS):
        data, rng = draw_stream(coder, seed, SMALL[coder]), random.Random(seed)
        for _ in range(5):
            stream = parse(data)
            damage(stream, rng)
            verdicts[agreed_verdict(stream.pack())] += 1
    assert verdicts[True] > 0
    assert verdicts[False] > 0 or (coder, damage) == ("inpaint", damage_a_body)


def altered(data, rng):
    """Each byte in turn takes a value beside its own, or one at or near a limit."""
    for at, old in enumerate(data):
        new = rng.choice([old + 1, old - 1, old ^ 0x80, 255, rng.randrange(6), rng.randrange(34)])
        yield data[:at] + bytes([new % 256]) + data[at + 1 :]


def test_on_each_byte_of_the_parameters(coder):
    verdicts = Counter()
    for seed in range(8 * ROUNDS):
        stream, rng = parse(draw_stream(coder, seed, TINY)), random.Random(seed)
        for holder in (stream, stream.frames[0]):
            original = holder.parameters
            for holder.parameters in (*altered(original, rng), original[:-1], original + b"\0"):
                verdicts[agreed_verdict(stream.pack())] += 1
            holder.parameters = original
    assert verdicts[True] > 0 and verdicts[False] > 0


def test_on_each_field_of_the_header(coder):
    fields = ["version", "coder", "space", "chroma", "coded_chroma", "range", "siting", "interlace"]
    changes = [(name, value) for name in fields for value in range(6)]
    changes += [("bit_depth", depth) for depth in (0, 7, 8, 16, 17)]
    changes += [(name, n) for name in ("rate", "aspect") for n in (25, 1 << 32, 25 + (1 << 32))]
    changes += [(name, n) for name in ("slice_columns", "slice_rows") for n in (1, 2048, 2049)]
    changes += [("slice_rows", 8192), ("slice_rows", 8193)]
    verdicts = Counter()
    for seed in range(2 * ROUNDS):
        original = parse(draw_stream(coder, seed, TINY))
        for name, value in changes:
            stream = deepcopy(original)
            stream[name] = value
            verdicts[agreed_verdict(stream.pack())] += 1
    assert verdicts[True] > 0 and verdicts[False] > 0
