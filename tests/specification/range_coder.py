"""docs/format/range-coder.md. A context or an integer set is named by any values."""

from itertools import chain, islice, repeat

from tests.specification.notation import Invalid


class WrongLength(Invalid):
    def __init__(self, length):
        super().__init__("the code does not end on the body's last byte")
        self.length = length


class RangeDecoder:
    def __init__(self, code):
        self.length, self.bytes = len(code), chain(code, repeat(0))
        self.range, self.offset, self.shifted = 2**32, int.from_bytes(islice(self.bytes, 4)), 0
        self.contexts = {}

    def decide(self, p):
        split = (self.range >> 16) * p
        bit = int(self.offset >= split)
        self.range, self.offset = self.range - split if bit else split, self.offset - bit * split
        while self.range < 2**24:
            self.range, self.offset = self.range << 8, self.offset << 8 | next(self.bytes)
            self.shifted += 1
        return bit

    def end(self):
        if self.length != self.shifted + 1:
            raise WrongLength(self.shifted + 1)

    def bit(self, *name):
        p, n = self.contexts.get(name, (32768, 0))
        bit, s = self.decide(p), (n + 1).bit_length()
        self.contexts[name] = p - (p >> s) if bit else p + ((65536 - p) >> s), min(n + 1, 63)
        return bit

    def raw(self, k):
        return sum(self.decide(32768) << place for place in reversed(range(k)))

    def unsigned(self, *name):
        e = 0
        while e < 24 and self.bit(*name, e):
            e += 1
        if e == 0:
            return 0
        top = self.bit(*name, 23 + e)
        return ((2 + top) << (e - 1)) + self.raw(e - 1) - 1

    def signed(self, *name):
        m = self.unsigned(*name)
        return -m if m and self.bit(*name, 48) else m
