"""docs/format/classic.md."""

import struct
from itertools import count

from tests.specification import pages, scans
from tests.specification.colour import Colour
from tests.specification.notation import Fields, clip, require

_DY, _DX = ([int(cell) for cell in row[1:]] for row in pages.tables("format/classic", "3.2")[0])
CANDIDATES = list(zip(_DY, _DX, strict=True))
HEIGHT = [[int(cell) for cell in row[1:]] for row in pages.tables("format/classic", "4.3")[0]]
ABSENT = -1


def rice(read, shift, bits):
    """Clause 5.2."""
    for q in range(12):
        if read.bits(1):
            return (q << shift) + read.bits(shift)
    return read.bits(bits)


def ladder(contrast, step, polarity):
    """Clause 4.2."""
    if contrast <= step or step == 1:
        return 0
    fitting = (k for k in (1, 2, 4, 8) if 2 * contrast < (2 * k + 1 if polarity else 4 * k) * step)
    return next(fitting, 0)


def reconstruct(a, b, polarity, gpac, step):
    """Clauses 4.3 and 4.4, before the clip."""
    contrast = abs(a - b)
    rungs = ladder(contrast, step, polarity)
    climbed = min(gpac, rungs)
    j = climbed * 8 // rungs if rungs else 0
    gpa = ((contrast * HEIGHT[polarity][j] + 128) >> 8) + (gpac - climbed) * step
    return a - gpa if (b < a) ^ polarity else a + gpa


class Decoder:
    def __init__(self, stream):
        """Clauses 1 and 2.1."""
        require(stream.rate == 0, "a fixed rate")
        self.form, read = stream.coded, Fields(stream.parameters)
        self.colour = Colour(read, self.form)
        scan, self.per_channel = read.bytes(2)
        require(scan in scans.NAMES and self.per_channel <= 1, "scan or per_channel")
        bpp, ttp, max_error = struct.unpack(">3d", read.bytes(3 * 8))
        require(bpp == ABSENT or (0 < bpp <= 1024 and ttp == ABSENT), "bpp")
        require(ttp == ABSENT or 0 <= ttp <= 65535, "ttp")
        require(
            max_error == ABSENT or (0 <= max_error <= 65535 and max_error % 1 == 0), "max_error"
        )
        read.end()
        self.scan = scans.NAMES[scan]
        self.span = [high - low for low, high in self.colour.ranges]

    def start_frame(self, parameters):
        """Clause 2.2."""
        read = Fields(parameters)
        self.colour.start_frame(read)
        require(read.integer(4) <= 2**28, "frame_ttp")
        self.mean_step = [read.integer(4) for _ in self.span]
        for mean_step, span in zip(self.mean_step, self.span, strict=True):
            require(32 <= mean_step <= 32 * span, "mean_step")
            require(read.integer(4) <= span, "err")
        read.end()

    def decode_slice(self, body, area, planes):
        """Clauses 3.1 and 5.1."""
        read, samples, earlier = Fields(body), {}, set()
        for number, (top, left) in enumerate(scans.macroblocks(area)):
            turn = (left - area[0]) // 32 % 4
            order = scans.coding_order(self.scan, turn, self.form.chroma)
            order = [(top + y, left + x) for y, x in order]
            plain = order[: 4 if self.scan == "helix" else 0 if number else 1]
            earlier.update(plain)
            neighbours, structures = {}, {}
            for at in order[len(plain) :]:
                neighbours[at] = [n for n in self.candidates(at) if n in earlier]
                earlier.add(at)
            for p in range(len(planes)):
                self.block(read, p, plain, neighbours, structures, samples)
        require(read.bits_left < 8 and read.bits(read.bits_left) == 0, "bits are left over")
        scans.place(planes, samples, self.form)

    def candidates(self, at):
        """Clause 3.2."""
        down, across = self.form.shifts[-1] if self.on_grid_a(at) else (0, 0)
        return [(at[0] + (dy << down), at[1] + (dx << across)) for dy, dx in CANDIDATES]

    def on_grid_a(self, at):
        return scans.grid(at, self.form.chroma) == scans.A

    def block(self, read, p, plain, neighbours, structures, samples):
        """Clauses 3.3, 4 and 5.1. Plane 0 leaves its structures for the others."""
        low, high = self.colour.ranges[p]
        for at in plain:
            samples[p, *at] = low + read.bits(self.span[p].bit_length())
            require(samples[p, *at] <= high, "amplitude")
        positions = [at for at in neighbours if p == 0 or self.on_grid_a(at)]
        if p == 0 or self.per_channel:
            for at in positions:
                available = len(neighbours[at])
                structures[at] = read.bits(2 if available >= 4 else 1 if available >= 2 else 0)
        gradients = self.gradients(read, p, len(positions))
        for (y, x), (polarity, gpac) in zip(positions, gradients, strict=True):
            n, structure = neighbours[y, x], structures[y, x]
            a = samples[p, *n[structure]]
            b = samples[p, *n[structure ^ 1]] if len(n) > 1 else a
            step = (self.mean_step[p] + scans.THRESHOLD[y % 32][x % 32]) >> 5
            samples[p, y, x] = clip(reconstruct(a, b, polarity, gpac, step), low, high)

    def gradients(self, read, p, n):
        """The polarity and gpac of each of a block's n positions."""
        gradients, index = [(0, 0)] * n, -1
        if read.bits(1):
            total, gpac_shift = read.bits(8) + 1, read.bits(4)
            require(total <= n, "count")
            run_shift = next(s for s in count() if n - total + (total >> 1) <= total << (s + 1))
            for _ in range(total):
                index += rice(read, run_shift, 8) + 1
                require(index < n, "run")
                polarity = read.bits(1)
                gpac = rice(read, gpac_shift, self.span[p].bit_length()) + 1
                require(gpac <= 9 + self.span[p] // (self.mean_step[p] >> 5), "gpac")
                gradients[index] = polarity, gpac
        return gradients

    def finish_frame(self, planes):
        return self.colour.clip(self.colour.invert(planes))
