"""``python -m tests.fuzz FOLDER ROUNDS SEED`` damages the streams in a folder and decodes them.

Every check is repaired after the damage, so that it reaches the compiled decoders. The stream
under test is in FOLDER/last.damaged, for when the process dies.
"""

import contextlib
import faulthandler
import itertools
import json
import random
import struct
import sys
from collections import Counter
from pathlib import Path

import numba
import numpy as np

import isophote
from isophote.bitstream.source import open_source
from isophote.inspection import Inspection
from tests.specification.container import parse

HANG_SECONDS = 600  # a round may include the compilation of a decoder
EXTREMES = (0, 1, 2, 0x7F, 0x80, 0xFE, 0xFF)
HEADER_FIELDS = [  # offset, code, values
    (6, "<I", range(1, 130)),
    (10, "<I", range(1, 40)),
    (14, "B", range(8, 17)),
    (15, "B", range(3)),
    (17, "B", range(3)),
    (37, "<H", (1, 2, 3, 2048, 65535)),
    (39, "<H", (1, 2, 3, 8192, 65535)),
    (41, "<H", (0, 1, 2, 5, 16, 64, 300, 2000)),
]


def mangle(data, rng):
    data, at = bytearray(data), rng.randrange(len(data) + 1)
    match rng.randrange(6) if data else 5:
        case 0:
            for _ in range(rng.choice((1, 1, 3, 20))):
                data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        case 1:
            data[rng.randrange(min(len(data), 16))] = rng.choice(EXTREMES)
        case 2:
            data[at:] = rng.randbytes(len(data) - at)
        case 3:
            data[at:] = bytes([rng.choice(EXTREMES)]) * (len(data) - at)
        case 4:
            del data[at:]
        case 5:
            data += rng.randbytes(rng.choice((1, 9, 500)))
    return bytes(data)


def damage(stream, rng):
    """Change one thing. Gives the slice to which the harm should be confined, if any."""
    [frame], index = stream.frames, None
    match rng.randrange(10):
        case 0 | 1:
            stream.parameters = mangle(stream.parameters, rng)
        case 2:
            offset, code, values = rng.choice(HEADER_FIELDS)
            struct.pack_into(code, stream.fixed, offset, rng.choice(values))
        case 3:
            frame.parameters = mangle(frame.parameters, rng)
        case _:
            index = rng.randrange(len(frame.bodies))
            frame.bodies[index] = mangle(frame.bodies[index], rng)
    counts = [macroblocks for row in stream.rows() for _, macroblocks in row]
    frame.bodies = list(itertools.islice(itertools.cycle(frame.bodies), len(counts)))
    if stream.rate:
        sizes = [count * stream.rate - (4 if count > 4 else 1) for count in counts]
        frame.bodies = [b[:n].ljust(n, b"\0") for b, n in zip(frame.bodies, sizes, strict=True)]
    return index


def play(data, good, rng, last):
    """One round, and how it ended. Any exception but StreamError is a fault."""
    stream = parse(data)
    index = damage(stream, rng)
    damaged = stream.pack()
    last.write_bytes(damaged)
    if rng.randrange(8) == 0:
        with contextlib.suppress(isophote.StreamError):
            list(isophote.salvage(damaged))
        with contextlib.suppress(isophote.StreamError), open_source(damaged) as source:
            inspection = Inspection(source, 0)
            inspection.header()
            inspection.bit_shares(range(index or 0, (index or 0) + 1))
    try:
        picture = isophote.decode(damaged)
    except isophote.StreamError as error:
        assert "CRC" not in str(error), "the damage did not get past the checks"
        assert index is None or error.slice == index, error
        return "refused"
    picture.check_range()
    if index is not None:
        area = stream.areas()[index]
        picture.paste(good.crop(*area), *area[:2])
        assert all(map(np.array_equal, picture.planes, good.planes)), "damage left its slice"
    return "decoded"


def bounds_are_checked():
    with contextlib.suppress(IndexError):
        numba.njit(lambda array: array[1])(np.zeros(2)[:1])
        return False
    return True


def main(folder, rounds, seed):
    assert bounds_are_checked(), "set NUMBA_BOUNDSCHECK=1"
    faulthandler.enable()
    outcomes = Counter()
    for path in sorted(Path(folder).glob("*.iph")):
        data, rng = path.read_bytes(), random.Random(f"{seed} {path.name}")
        good = isophote.decode(data)
        for _ in range(int(rounds)):
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            outcomes[play(data, good, rng, Path(folder, "last.damaged"))] += 1
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
