"""A slow decoder of inpainting bodies, written from docs/format/inpaint.md and range-coder.md.

It imports nothing from the model. Of the colour transforms it knows none and YCoCg-R.
"""

from collections import defaultdict
from itertools import pairwise

SIDES = ((1, 0), (0, 1), (-1, 0), (0, -1))
MOVES = (*SIDES, (1, 1), (-1, 1), (1, -1), (-1, -1))
NO_TRANSFORM, YCOCG_R = 0, 2


def clip(value, low, high):
    return max(low, min(value, high))


def sat(value, bits):
    return clip(value, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


def raster(width, height):
    return [(x, y) for y in range(height) for x in range(width)]


class RangeDecoder:
    """A context is named by any tuple."""

    def __init__(self, code):
        self.code, self.range, self.shifted = code, 2**32, 0
        self.offset = int.from_bytes(code[:4].ljust(4, b"\0"), "big")
        self.contexts = {}

    def decide(self, p):
        split = (self.range >> 16) * p
        bit = int(self.offset >= split)
        self.offset, self.range = (
            (self.offset - split, self.range - split) if bit else (self.offset, split)
        )
        while self.range < 2**24:
            byte = self.code[self.shifted + 4 : self.shifted + 5] or b"\0"
            self.range, self.offset = self.range << 8, self.offset << 8 | byte[0]
            self.shifted += 1
        return bit

    def bit(self, *name):
        p, n = self.contexts.get(name, (32768, 0))
        bit, s = self.decide(p), (n + 1).bit_length()
        self.contexts[name] = p - (p >> s) if bit else p + ((65536 - p) >> s), min(n + 1, 63)
        return bit

    def unsigned(self, *name):
        e = 0
        while e < 24 and self.bit(*name, e):
            e += 1
        if e == 0:
            return 0
        number = 2 + self.bit(*name, 23 + e)
        for _ in range(e - 1):
            number = 2 * number + self.decide(32768)
        return number - 1

    def signed(self, *name):
        magnitude = self.unsigned(*name)
        return -magnitude if magnitude and self.bit(*name, 48) else magnitude


def read_labels(code, width, height, subsample):
    """Clause 2.2. Only stored pixels are in the result, in raster order."""
    labels = {}
    window = [(dx, dy) for dy in range(-4, 1) for dx in range(-4, 5 if dy else 0)]
    for x, y in raster(width, height):
        near = {(dx, dy): labels.get((x + dx, y + dy), 0) for dx, dy in window}
        pattern = near[-1, 0], near[-1, -1], near[0, -1], near[1, -1]
        crowd = sum(label != 0 for label in near.values())
        far = near[-2, 0], near[0, -2]
        if code.bit("stored", min(crowd, 4 + crowd // 3), pattern, far[0] != 0, far[1] != 0):
            labels[x, y] = 1 + (code.bit("side", pattern, far) if subsample > 1 else 0)
    return labels


def find_chains(labels):
    """Clause 3."""
    left = dict(labels)
    while left:
        chain = [next(iter(left))]
        label = left.pop(chain[0])
        while True:
            x, y = chain[-1]
            onward = [(x + dx, y + dy) for dx, dy in MOVES if left.get((x + dx, y + dy)) == label]
            if not onward:
                break
            chain.append(onward[0])
            del left[onward[0]]
        yield chain


def read_values(code, labels, knots, steps, bits):
    """Clause 2.3: a dictionary of the knots' values for each plane."""
    row, value, size = defaultdict(lambda: -15), defaultdict(int), defaultdict(int)
    planes = [{} for _ in steps]
    for x, y in sorted(knots, key=lambda at: at[::-1]):
        s, echo, w = labels[x, y], 0, {}
        for c in range(x - 4, x + 5):
            w[c] = 65536 // max(min(y - row[s, c], 15) ** 2 + (c - x) ** 2, 1) ** 2 + 1
        total = sum(w.values())
        for p, step in enumerate(steps):
            prediction = (sum(w[c] * value[s, c, p] for c in w) + total // 2) // total
            activity = min(4 * sum(w[c] * size[s, c, p] for c in w) // total, 63)
            index = code.signed("sets", p, (activity**2).bit_length(), min((echo + 1) // 2, 3))
            change = (abs(index) * step + 8) >> 4
            value[s, x, p] = sat(prediction + (change if index > 0 else -change), bits)
            planes[p][x, y], size[s, x, p] = value[s, x, p], abs(index)
            echo += abs(index)
        row[s, x] = y
    return planes


def laplacian(field, at):
    x, y = at
    return sum(field.get((x + dx, y + dy), field[at]) - field[at] for dx, dy in SIDES)


def merge(a, b):
    return b if a is None else a if b is None else (a + b + 1) >> 1


class Level:
    """Clause 5. Making a level gathers the ones below it."""

    def __init__(self, width, height, stored, bits):
        self.bits, self.thin = bits, 1 in (width, height)
        self.u = {at: stored.get(at, 0) for at in raster(width, height)}
        self.source = dict.fromkeys(self.u, 0)
        self.free = [at for at in self.u if at not in stored]
        self.coarse = None
        if width * height > 1:
            size, gathered = ((width + 1) // 2, (height + 1) // 2), {}
            for x, y in {(x // 2, y // 2) for x, y in stored}:
                a, b, c, d = (stored.get((2 * x + i, 2 * y + j)) for i, j in raster(2, 2))
                gathered[x, y] = merge(merge(a, b), merge(c, d))
            self.coarse = Level(*size, gathered, bits)

    def residual(self, at):
        return sat(laplacian(self.u, at) + self.source[at], self.bits)

    def smooth(self):
        for colour in (0, 1, 0, 1):
            for at in self.free:
                if sum(at) % 2 == colour:
                    self.u[at] = sat(self.u[at] + ((5 * self.residual(at) + 8) >> 4), self.bits)

    def restrict(self):
        sums = dict.fromkeys(self.coarse.u, 0)
        for x, y in self.free:
            sums[x // 2, y // 2] += self.residual((x, y)) * (2 if self.thin else 1)
        self.coarse.u = dict.fromkeys(sums, 0)
        self.coarse.source = {at: sat(total, self.bits) for at, total in sums.items()}

    def prolong(self):
        for x, y in self.free:
            self.u[x, y] = sat(self.u[x, y] + self.coarse.u[x // 2, y // 2], self.bits)

    def cycle(self):
        if self.coarse:
            self.smooth()
            self.restrict()
            self.coarse.cycle()
            self.coarse.cycle()
            self.prolong()
            self.smooth()

    def nest(self):
        if self.coarse:
            self.coarse.nest()
            self.prolong()
            self.cycle()


def solve(width, height, stored, bits, cycles):
    """Clauses 6 and 7: the word of every pixel."""
    level, shift = Level(width, height, stored, bits), max(bits - 10, 0)
    level.nest()
    for _ in range(cycles):
        level.cycle()
    u, free = level.u, level.free
    p, s = dict.fromkeys(u, 0), dict.fromkeys(u, 0)
    for x, y in free:
        p[x, y] = sum(stored.get((x + dx, y + dy), 0) for dx, dy in SIDES) >> (shift + 2)
        s[x, y] = u[x, y] >> shift
    pap, pas, sas = (
        -sum(a[at] * laplacian(b, at) for at in u) for a, b in ((p, p), (p, s), (s, s))
    )
    pr, sr = (sum(a[at] * level.residual(at) for at in free) for a in (p, s))
    d, n1, n2 = pap * sas - pas * pas, pr * sas - sr * pas, sr * pap - pr * pas
    if max(abs(n1), abs(n2)) >= d * 2**19:
        return u
    w1, w2 = (abs(n) * 4096 // d * (1 if n > 0 else -1) for n in (n1, n2))
    return {at: sat(u[at] + ((w1 * p[at] + w2 * s[at] + 2048) >> 12), bits) for at in u}


def decode_group(code, width, height, ranges, bits, fields):
    _, subsample, cycles, fraction = fields
    code.contexts = {}
    bases, steps = zip(*[(code.signed("b"), 16 + code.unsigned("s")) for _ in ranges], strict=True)
    labels = read_labels(code, width, height, subsample)
    chains = [(c, sorted({*range(0, len(c), subsample), len(c) - 1})) for c in find_chains(labels)]
    knots = [chain[count] for chain, counts in chains for count in counts]
    planes = read_values(code, labels, knots, steps, bits)
    for values, base, limits in zip(planes, bases, ranges, strict=True):
        words = {at: value << fraction for at, value in values.items()}
        for chain, counts in chains:
            for first, last in pairwise(counts):
                a, b, span = words[chain[first]], words[chain[last]], last - first
                for i in range(1, span):
                    words[chain[first + i]] = (a * (span - i) + b * i + span // 2) // span
        solved = solve(width, height, words, bits + fraction, cycles)
        half = 2**fraction >> 1
        yield [clip(base + ((u + half) >> fraction), *limits) for u in solved.values()]


def decode(parameters, body, sizes, bit_depth):
    """The samples of each plane in raster order. `sizes` has each group's width, height, planes."""
    colour, *fields = parameters
    peak = 2**bit_depth - 1
    ranges = {NO_TRANSFORM: [(0, peak)] * 3, YCOCG_R: [(0, peak), (-peak, peak), (-peak, peak)]}
    bits = max(high - low for low, high in ranges[colour]).bit_length() + 1
    code, planes = RangeDecoder(body), []
    for width, height, count in sizes:
        own = ranges[colour][len(planes) : len(planes) + count]
        planes += decode_group(code, width, height, own, bits, fields)
    if len(body) != code.shifted + 1:
        raise ValueError("the code does not end on the last byte")
    if colour == YCOCG_R:
        pixels = []
        for luma, orange, green in zip(*planes, strict=True):
            t = luma - (green >> 1)
            blue = t - (orange >> 1)
            pixels.append([clip(value, 0, peak) for value in (blue + orange, green + t, blue)])
        planes = [list(plane) for plane in zip(*pixels, strict=True)]
    return planes
