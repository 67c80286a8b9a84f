"""docs/format/inpaint.md, clauses 5 to 7. As on that page, a position is (x, y)."""

from tests.specification.notation import clip

SIDES = ((1, 0), (0, 1), (-1, 0), (0, -1))


def sat(value, bits):
    return clip(value, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


def pixels(width, height):
    return [(x, y) for y in range(height) for x in range(width)]


def laplacian(field, at):
    x, y = at
    return sum(field.get((x + dx, y + dy), field[at]) - field[at] for dx, dy in SIDES)


def merge(a, b):
    return b if a is None else a if b is None else (a + b + 1) >> 1


class Level:
    """Clause 5. Making a level gathers the ones below it."""

    def __init__(self, width, height, stored, bits):
        self.bits, self.thin = bits, 1 in (width, height)
        self.u = {at: stored.get(at, 0) for at in pixels(width, height)}
        self.source = dict.fromkeys(self.u, 0)
        self.free = [at for at in self.u if at not in stored]
        self.coarse = None
        if width * height > 1:
            size, gathered = ((width + 1) // 2, (height + 1) // 2), {}
            for x, y in {(x // 2, y // 2) for x, y in stored}:
                a, b, c, d = (stored.get((2 * x + i, 2 * y + j)) for i, j in pixels(2, 2))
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
