"""docs/format/spectral.md."""

import itertools
import math

from isophote.reference.bits import BitReader
from isophote.reference.colour.parameters import read_colour
from isophote.reference.notation import divide_up, raster, require
from tests.specification import pages
from tests.specification.notation import clip, rounded
from tests.specification.range_coder import RangeDecoder

_WORDS = pages.clause("format/spectral", "2")
GAIN = pages.integers(_WORDS.split("return")[1])[0]
T = pages.integers(_WORDS.split("T =")[1])
PARTS = [parts.split(", ") for _, parts, _ in pages.tables("format/spectral", "1")[1]]
SYMMETRIC, SKEW, BOTH, SVD = range(4)
MIRROR_METHODS = SYMMETRIC, SKEW
CENTRED, LOWER, MASKED = 1, 2, 4


def size(v):
    return v if v < 4 else 2 * v.bit_length() - 2 + (v >> (v.bit_length() - 2) & 1)


def bounded(read, name, most):
    """Clause 3.1."""
    low, high, depth = 0, most, 0
    while low < high:
        if low == 0:
            node = min(depth, 7)
        elif high == most:
            node = 7 + min(depth, 6)
        else:
            node = 15 if 2 * low > most else 14
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if read.bit(*name, node) else (low, middle)
        depth += 1
    return low


class Decoder:
    def __init__(self, header):
        """Clause 1."""
        self.form, reader = header.coded, BitReader(header.parameters)
        self.parameters = method, n, rank, self.flags, self.guard, b = reader.read_bytes(6)
        self.colour = read_colour(reader, self.form)
        reader.require_end()
        depth = self.form.bit_depth
        require(header.macroblock_bytes == 0, "a fixed rate")
        require(method <= SVD and n in (8, 16, 32) and 1 <= rank <= n, "method, n or rank")
        allowed = {SYMMETRIC: CENTRED | LOWER | MASKED, SKEW: LOWER | MASKED}.get(method, CENTRED)
        require(not self.flags & ~allowed, "flags")
        require(self.guard <= (0 if method in MIRROR_METHODS else min(3, 16 - depth)), "guard")
        require(depth + self.guard + 1 <= b <= 20, "b")

    def decode_slice(self, body, area, planes):
        """Clause 3."""
        (left, top, width, height), read, marks = area, RangeDecoder(body), set()
        for y, x in raster(height, width) if self.flags & MASKED else ():
            near = [(y, x - 1), (y - 1, x - 1), (y - 1, x), (y - 1, x + 1)]
            if read.bit("mark", *(at in marks for at in near)):
                marks.add((y, x))
        for p, (down, across) in enumerate(self.form.halvings):
            if p == 1:
                read.contexts = {}
            rows, columns = divide_up(height, 2**down), divide_up(width, 2**across)
            marked = {(y >> down, x >> across) for y, x in marks}
            samples = Plane(read, self.parameters, rows, columns, marked).sample
            for y, x in raster(rows, columns):
                planes[p][(top >> down) + y, (left >> across) + x] = samples[y, x]
        read.end()


class Plane:
    """Clauses 3.2 to 8."""

    def __init__(self, read, parameters, rows, columns, marked):
        self.method, self.n, self.rank, self.flags, _, self.b = parameters
        self.read, self.marked, n = read, marked, self.n
        self.sum, self.sample, self.first_gain = {}, {}, {}
        code = read.raw(11)
        require(code <= 1536, "the step's code")
        self.step = (64 + (code & 63)) << (code >> 6)
        corners = list(itertools.product(range(0, rows, n), range(0, columns, n)))
        for y, x in corners:
            dyads = list(self.terms(y, x))
            for i, j in raster(n, n):
                products = (
                    rounded(rounded(w * u[i], self.b + 6) * v[j], self.b + 3) for w, u, v in dyads
                )
                self.sum[y + i, x + j] = sum(products)
        for y, x in corners if self.flags & CENTRED else ():
            self.mean(y, x)
        for y, x in corners if self.method in MIRROR_METHODS else ():
            self.pairs(y, x)
        if self.method not in MIRROR_METHODS:
            self.sample = {at: self.limit(rounded(total, 8)) for at, total in self.sum.items()}

    def cos_sin(self, a):
        if a == 0:
            return 2**30, 0
        x, y = 2**30, 0
        for i in range(self.b + 10):
            d = 1 if a >= 0 else -1
            x, y, a = x - d * (y >> i), y + d * (x >> i), a - d * T[i]
        return rounded(x * GAIN, 30), rounded(y * GAIN, 30)

    def dct(self):
        def entry(k, x):
            scale = 2**30 * math.sqrt((2 if k else 1) / self.n)
            return round(scale * math.cos(math.pi * k * (x + 0.5) / self.n))

        return [[entry(k, x) for x in range(self.n)] for k in range(self.n)]

    def vector(self, basis, k, radius, state):
        angle = {}
        for j in range(k, self.n - 1):
            levels = max(rounded(radius, 4), 1)
            name = ("angle", state, min(size(levels), 9), min((self.n - 2 - j).bit_length(), 3))
            q = bounded(self.read, name, levels)
            if q == levels:
                break
            a = (q * 2**30 + (levels >> 1)) // levels
            radius = rounded(radius * self.cos_sin(a)[0], 30)
            angle[j] = -a if q > 0 and self.read.raw(1) else a
            state = 8 + 2 * (j > k) + (2 * q > levels)
        for j in reversed(angle):
            c, s = self.cos_sin(angle[j])
            entries = list(zip(basis[j], basis[j + 1], strict=True))
            basis[j] = [rounded(s * u + c * v, 30) for u, v in entries]
            basis[j + 1] = [rounded(s * v - c * u, 30) for u, v in entries]
        one = 2 ** (self.b + 6)
        return [clip(rounded(e, 24 - self.b), -one, one) for e in basis[k]]

    def expected_gain(self, y, x, part):
        beside = [(y, x - self.n), (y - self.n, x)]
        near = [self.first_gain.get((*at, part), 0) for at in beside if min(at) >= 0]
        e = (sum(near) + 1) >> 1 if len(near) == 2 else sum(near)
        if self.method == BOTH and part == "skew":
            e = (e + self.first_gain[y, x, "symmetric"] + 1) >> 1
        return e

    def terms(self, y, x):
        read, n, left, right = self.read, self.n, self.dct(), self.dct()
        for part in PARTS[self.method]:
            skew, gain = part == "skew", self.expected_gain(y, x, part)
            unit = self.step * 181 >> 8 if skew else self.step
            for t in range(self.rank >> skew):
                k, later = t << skew, min(t, 1)
                if t == 0:
                    g = read.unsigned("first gain", part, min(size(gain), 19))
                    self.first_gain[y, x, part] = g
                else:
                    stage = 0 if n - k <= 2 else 1 if 2 * (n - k) <= n else 2 if t == 1 else 3
                    g = bounded(read, ("gain", part, stage, min(size(abs(gain)), 11)), abs(gain))
                if g == 0:
                    break
                gain = -g if read.bit("sign", part, 0 if t == 0 else 1 if gain > 0 else 2) else g
                require(g * unit <= 2**30, "a gain")
                w = rounded(gain * unit, 20 - self.b)
                if part == "whole":
                    u = self.vector(left, k, 21 * g, later)
                    yield w, u, self.vector(right, k, 21 * g, later)
                elif part == "symmetric":
                    u = self.vector(left, k, 35 * g, 2 + later)
                    yield w, u, u
                else:
                    u = self.vector(right, k, 21 * g, 4 + later)
                    v = self.vector(right, k + 1, 21 * g, 6 + later)
                    yield from [(w, u, v), (-w, v, u)]

    def mean(self, y, x):
        n, sums, bound = self.n, self.sum, 2 ** (self.b + 10)
        edges = [sums[y - 1, x + i] - sums[y, x + i] for i in range(n) if y > 0]
        edges += [sums[y + i, x - 1] - sums[y + i, x] for i in range(n) if x > 0]
        predicted = rounded(sum(edges), int(math.log2(len(edges))) + 3) if edges else 0
        first = self.first_gain[y, x, PARTS[self.method][0]]
        d = self.read.signed("mean", min(first.bit_length(), 7))
        mean = clip(
            predicted + rounded(d * self.step, 20 - self.b + int(math.log2(n))), -bound, bound
        )
        for i, j in raster(n, n):
            sums[y + i, x + j] += 8 * mean

    def limit(self, v):
        return clip(v, -(2 ** (self.b - 1)), 2 ** (self.b - 1) - 1)

    def kept(self, p, m):
        i, j = p[0] % self.n, p[1] % self.n
        in_triangle = i > j if self.flags & LOWER else i < j
        on_diagonal = i == j and self.method == SKEW
        return p in self.marked or (m not in self.marked and in_triangle) or on_diagonal

    def reflect(self, p, m):
        return self.limit(rounded(self.sum[p], 7) + (m if self.method == SKEW else -m))

    def predict(self, y, x):
        if y == 0 or x == 0:
            return self.sample[y, x - 1] if x else self.sample[y - 1, x] if y else 0, 0
        w, n, nw = self.sample[y, x - 1], self.sample[y - 1, x], self.sample[y - 1, x - 1]
        return clip(rounded(3 * (w + n) - 2 * nw, 2), min(w, n), max(w, n)), abs(w - nw) + abs(
            n - nw
        )

    def pairs(self, y, x):
        for i, j in itertools.combinations_with_replacement(range(self.n), 2):
            first, other = (y + i, x + j), (y + j, x + i)
            if not self.kept(first, other):
                first, other = other, first
            for second, (p, m) in enumerate([(first, other), (other, first)][: 1 + (i != j)]):
                if self.kept(p, m):
                    own, a = self.predict(*p)
                    guess, c = (self.sample[m], 0) if second else self.predict(*m)
                    d = self.reflect(p, guess) - own
                    predicted = own + (d * (a + 4) + ((a + c + 8) >> 1)) // (a + c + 8)
                    activity = min(size(min(a, c) + (a >> 1) + abs(d)), 31)
                    self.sample[p] = self.limit(predicted + self.read.signed("exact", activity))
                elif i == j:
                    self.sample[p] = self.limit(rounded(self.sum[p], 8))
                else:
                    self.sample[p] = self.reflect(p, self.sample[m])
