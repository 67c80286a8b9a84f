"""docs/format/inpaint.md, clauses 1 to 4. As on that page, a position is (x, y)."""

from collections import defaultdict
from itertools import pairwise

from isophote.reference.bits import BitReader
from isophote.reference.colour.parameters import read_colour
from isophote.reference.notation import divide_up, require
from isophote.reference.planes import CHROMA_444
from tests.specification.inpaint_solver import SIDES, pixels, sat, solve
from tests.specification.notation import clip, rounded
from tests.specification.range_coder import RangeDecoder

MOVES = (*SIDES, (1, 1), (-1, 1), (1, -1), (-1, -1))


def read_labels(code, width, height, subsample):
    """Clause 2.2. Only stored pixels are in the result, in raster order."""
    labels = {}
    window = [(dx, dy) for dy in range(-4, 1) for dx in range(-4, 5 if dy else 0)]
    for x, y in pixels(width, height):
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


class Decoder:
    guard = 0  # bits below a sample

    def __init__(self, header):
        """Clause 1."""
        self.form = form = header.coded
        whole = divide_up(form.width, 32), divide_up(form.height, 8)
        require((header.slice_columns, header.slice_rows) == whole, "one slice")
        require(header.macroblock_bytes == 0 and form.width * form.height <= 2**25, "rate or size")
        reader = BitReader(header.parameters)
        self.colour = read_colour(reader, form)
        mask, self.subsample, self.cycles, self.fraction = reader.read_bytes(4)
        reader.require_end()
        self.bits = max(high - low for low, high in self.colour.ranges).bit_length() + 1
        require(mask <= 3 and 1 <= self.subsample <= 16 and self.cycles <= 8, "a parameter")
        require(self.fraction <= 27 - self.bits, "F")

    def decode_slice(self, body, area, planes):
        """Clause 2."""
        code = RangeDecoder(body)
        groups = [range(len(planes))] if self.form.chroma == CHROMA_444 else [[0], [1, 2]]
        stored = [plane for group in groups for plane in self.read_group(code, group)]
        code.end()
        for p, (base, words) in enumerate(stored):
            height, width = self.form.shapes[p]
            solved = solve(width, height, words, self.bits + self.fraction, self.cycles)
            for (x, y), u in solved.items():
                planes[p][y, x] = clip(base + rounded(u, self.fraction), *self.colour.ranges[p])

    def read_group(self, code, group):
        """Clauses 2 to 4: for each plane, its base and the words of its stored pixels."""
        code.contexts, (height, width) = {}, self.form.shapes[group[0]]
        heads = [(code.signed("bases"), 16 + code.unsigned("steps")) for _ in group]
        labels = read_labels(code, width, height, self.subsample)
        chains = [
            (chain, sorted({*range(0, len(chain), self.subsample), len(chain) - 1}))
            for chain in find_chains(labels)
        ]
        knots = [chain[count] for chain, counts in chains for count in counts]
        planes = read_values(code, labels, knots, [step for _, step in heads], self.bits)
        for (base, _), values in zip(heads, planes, strict=True):
            words = {at: value << self.fraction for at, value in values.items()}
            for chain, counts in chains:
                for first, last in pairwise(counts):
                    a, b, span = words[chain[first]], words[chain[last]], last - first
                    for i in range(1, span):
                        words[chain[first + i]] = (a * (span - i) + b * i + span // 2) // span
            yield base, words
