"""docs/format/colour.md, clause 7. The plain model has the other clauses."""

import re

from isophote.reference.bits import BitReader
from isophote.reference.colour.lifting import Step, Transform
from isophote.reference.colour.parameters import check_fields
from isophote.reference.notation import require
from tests.specification import pages

MAGIC = pages.tables("format/colour", "7")[0][0][1][:8]


def read_file(text):
    words = re.sub("//.*", "", text).split()
    require(all(re.fullmatch("[0-9a-fA-F]{8}", word) for word in words), "a word")
    reader = BitReader(bytes.fromhex("".join(words)))
    require(reader.read_bytes(4).hex() == MAGIC, "magic")
    require(reader.read_integer(4) == 1, "version")
    n, count, steps = reader.read_integer(4), reader.read_integer(4), []
    require(1 <= n <= 255, "the number of channels")
    order = tuple(reader.read_integer(4) for _ in range(n))
    for _ in range(count):
        flags, shift, target, offset = map(reader.read_integer, (2, 1, 1, 4))
        require(flags <= 3, "flags")
        c = tuple(reader.read_integer(4, signed=True) for _ in range(n))
        steps.append(Step(target, c, shift, offset, bool(flags & 1), bool(flags & 2)))
    reader.require_end()
    transform = Transform(order, tuple(steps))
    check_fields(transform)
    return transform
