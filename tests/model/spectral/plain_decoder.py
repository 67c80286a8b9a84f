"""A decoder written from docs/format/spectral.md, in plain Python with nothing from the model."""

import itertools
import math
import struct

from tests.stream_layout import parse

T = [536870912, 316933406, 167458907, 85004756, 42667331, 21354465, 10679838, 5340245, 2670163]
T += [1335087, 667544, 333772, 166886, 83443, 41722, 20861, 10430, 5215, 2608, 1304, 652, 326]
T += [163, 81, 41, 20, 10, 5, 3, 1]
PARTS = [["symmetric"], ["skew"], ["symmetric", "skew"], ["whole"]]


def rnd(v, k):
    return (v + ((1 << k) >> 1)) >> k


def clip(v, a, b):
    return min(max(v, a), b)


def size(v):
    return v if v < 4 else 2 * v.bit_length() - 2 + (v >> (v.bit_length() - 2) & 1)


class Reader:
    """range-coder.md, and clause 3.1."""

    def __init__(self, body):
        self.bytes = itertools.chain(body, itertools.repeat(0))
        self.range, self.shifted = 2**32, 0
        self.offset = int.from_bytes(bytes(itertools.islice(self.bytes, 4)))
        self.contexts, self.group = {}, None

    def decide(self, p):
        split = (self.range >> 16) * p
        bit = int(self.offset >= split)
        self.range, self.offset = self.range - split if bit else split, self.offset - bit * split
        while self.range < 2**24:
            self.range, self.offset = self.range << 8, self.offset << 8 | next(self.bytes)
            self.shifted += 1
        return bit

    def bit(self, *name):
        p, n = self.contexts.get((self.group, name), (32768, 0))
        bit, s = self.decide(p), (n + 1).bit_length()
        p = p - (p >> s) if bit else p + ((65536 - p) >> s)
        self.contexts[self.group, name] = p, min(n + 1, 63)
        return bit

    def raw(self, k):
        return sum(self.decide(32768) << place for place in reversed(range(k)))

    def unsigned(self, *name):
        e = 0
        while e < 24 and self.bit(name, e):
            e += 1
        return ((2 + self.bit(name, 23 + e)) << (e - 1)) + self.raw(e - 1) - 1 if e else 0

    def signed(self, *name):
        m = self.unsigned(*name)
        return -m if m and self.bit(name, 48) else m

    def bounded(self, name, most):
        low, high, depth = 0, most, 0
        while low < high:
            node = 15 if 2 * low > most else 14
            node = min(depth, 7) if low == 0 else 7 + min(depth, 6) if high == most else node
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if self.bit(name, node) else (low, middle)
            depth += 1
        return low


class Plane:
    """Clauses 4 to 8. Arrays are dictionaries keyed by (y, x)."""

    def __init__(self, read, parameters, rows, columns, marked):
        self.method, self.n, self.rank, self.flags, _, self.b = parameters[:6]
        self.read, self.marked, n = read, marked, self.n
        self.sum, self.sample, self.first_gain = {}, {}, {}
        code = read.raw(11)
        assert code <= 1536
        self.step = (64 + (code & 63)) << (code >> 6)
        corners = list(itertools.product(range(0, rows, n), range(0, columns, n)))
        for y, x in corners:
            dyads = list(self.terms(y, x))
            for i, j in itertools.product(range(n), repeat=2):
                products = (rnd(rnd(w * u[i], self.b + 6) * v[j], self.b + 3) for w, u, v in dyads)
                self.sum[y + i, x + j] = sum(products)
        for y, x in corners if self.flags & 1 else ():
            self.mean(y, x)
        for y, x in corners if self.method < 2 else ():
            self.pairs(y, x)
        if self.method >= 2:
            self.sample = {at: self.limit(rnd(total, 8)) for at, total in self.sum.items()}

    def cos_sin(self, a):
        if a == 0:
            return 2**30, 0
        x, y = 2**30, 0
        for i in range(self.b + 10):
            d = 1 if a >= 0 else -1
            x, y, a = x - d * (y >> i), y + d * (x >> i), a - d * T[i]
        return rnd(x * 652032874, 30), rnd(y * 652032874, 30)

    def dct(self):
        def entry(k, x):
            scale = 2**30 * math.sqrt((2 if k else 1) / self.n)
            return round(scale * math.cos(math.pi * k * (x + 0.5) / self.n))

        return [[entry(k, x) for x in range(self.n)] for k in range(self.n)]

    def vector(self, basis, k, radius, state):
        angle = {}
        for j in range(k, self.n - 1):
            levels = max(rnd(radius, 4), 1)
            name = ("angle", state, min(size(levels), 9), min((self.n - 2 - j).bit_length(), 3))
            q = self.read.bounded(name, levels)
            if q == levels:
                break
            a = (q * 2**30 + (levels >> 1)) // levels
            radius = rnd(radius * self.cos_sin(a)[0], 30)
            angle[j] = -a if q > 0 and self.read.raw(1) else a
            state = 8 + 2 * (j > k) + (2 * q > levels)
        for j in reversed(angle):
            c, s = self.cos_sin(angle[j])
            entries = list(zip(basis[j], basis[j + 1], strict=True))
            basis[j] = [rnd(s * u + c * v, 30) for u, v in entries]
            basis[j + 1] = [rnd(s * v - c * u, 30) for u, v in entries]
        one = 2 ** (self.b + 6)
        return [clip(rnd(e, 24 - self.b), -one, one) for e in basis[k]]

    def expected_gain(self, y, x, part):
        beside = [(y, x - self.n), (y - self.n, x)]
        near = [self.first_gain.get((*at, part), 0) for at in beside if min(at) >= 0]
        e = (sum(near) + 1) >> 1 if len(near) == 2 else sum(near)
        if self.method == 2 and part == "skew":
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
                    g = read.bounded(("gain", part, stage, min(size(abs(gain)), 11)), abs(gain))
                if g == 0:
                    break
                gain = -g if read.bit("sign", part, 0 if t == 0 else 1 if gain > 0 else 2) else g
                assert g * unit <= 2**30
                w = rnd(gain * unit, 20 - self.b)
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
        predicted = rnd(sum(edges), int(math.log2(len(edges))) + 3) if edges else 0
        first = self.first_gain[y, x, PARTS[self.method][0]]
        d = self.read.signed("mean", min(first.bit_length(), 7))
        mean = clip(predicted + rnd(d * self.step, 20 - self.b + int(math.log2(n))), -bound, bound)
        for i, j in itertools.product(range(n), repeat=2):
            sums[y + i, x + j] += 8 * mean

    def limit(self, v):
        return clip(v, -(2 ** (self.b - 1)), 2 ** (self.b - 1) - 1)

    def kept(self, p, m):
        i, j = p[0] % self.n, p[1] % self.n
        in_triangle = i > j if self.flags & 2 else i < j
        on_diagonal = i == j and self.method == 1
        return p in self.marked or (m not in self.marked and in_triangle) or on_diagonal

    def reflect(self, p, m):
        return self.limit(rnd(self.sum[p], 7) + (m if self.method == 1 else -m))

    def predict(self, y, x):
        if y == 0 or x == 0:
            return self.sample[y, x - 1] if x else self.sample[y - 1, x] if y else 0, 0
        w, n, nw = self.sample[y, x - 1], self.sample[y - 1, x], self.sample[y - 1, x - 1]
        return clip(rnd(3 * (w + n) - 2 * nw, 2), min(w, n), max(w, n)), abs(w - nw) + abs(n - nw)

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
                    self.sample[p] = self.limit(rnd(self.sum[p], 8))
                else:
                    self.sample[p] = self.reflect(p, self.sample[m])


def inverse_colour(code, klt, values):
    """colour.md, for none, YCoCg-R and a frame's KLT."""
    if code == 0:
        return values
    if code == 2:
        luma, co, cg = values
        t = luma - (cg >> 1)
        return [co + t - (co >> 1), cg + t, t - (co >> 1)]
    assert code == 4
    r = [values[klt[2:5].index(register)] for register in range(3)]
    for target, flags, shift, offset, *row in reversed(list(struct.iter_unpack(">3B3i", klt[5:]))):
        row.insert(target, 0)
        total = sum(c * v for c, v in zip(row, r, strict=True)) + offset
        term = total >> shift & ~1 if flags & 2 and total % 2**shift == 0 else total >> shift
        r[target] = term - r[target] if flags & 1 else r[target] - term
    return r


def decode_slice(body, parameters, width, height, shifts):
    read, marks, planes = Reader(body), set(), []
    for y, x in itertools.product(range(height), range(width)) if parameters[3] & 4 else ():
        near = [(y, x - 1), (y - 1, x - 1), (y - 1, x), (y - 1, x + 1)]
        if read.bit("mark", *(at in marks for at in near)):
            marks.add((y, x))
    for index, (across, down) in enumerate(shifts):
        read.group = min(index, 1)
        rows, columns = -(-height >> down), -(-width >> across)
        marked = {(y >> down, x >> across) for y, x in marks}
        samples = Plane(read, parameters, rows, columns, marked).sample
        planes.append({(y, x): v for (y, x), v in samples.items() if y < rows and x < columns})
    assert len(body) == read.shifted + 1
    return planes


def decode(data):
    """The first frame in its coded format, as a list of rows for each plane."""
    stream = parse(data)
    parameters, frame = stream.parameters, stream.frames[0]
    depth, space, _, chroma = stream.fixed[14:18]
    shifts = [(0, 0)] + [(int(chroma > 0), int(chroma > 1))] * (2 if space else 0)
    whole = [{} for _ in shifts]
    for (left, top, width, height), body in zip(stream.areas(), frame.bodies, strict=True):
        planes = decode_slice(body, parameters, width, height, shifts)
        for at in planes[0] if chroma == 0 else ():
            values = inverse_colour(parameters[6], frame.parameters, [p[at] for p in planes])
            for plane, value in zip(planes, values, strict=True):
                plane[at] = value
        for out, plane, (across, down) in zip(whole, planes, shifts, strict=True):
            for (y, x), v in plane.items():
                value = clip(rnd(v, parameters[4]), 0, 2**depth - 1)
                out.setdefault((top >> down) + y, {})[(left >> across) + x] = value
    return [[[v for _, v in sorted(row.items())] for _, row in sorted(p.items())] for p in whole]
