"""docs/format/display.md."""

from tests.specification import pages, scans
from tests.specification.colour import Colour
from tests.specification.container import RGB
from tests.specification.display_codes import read_indices
from tests.specification.display_ladder import dead_zone, levels, log, step
from tests.specification.display_positions import positions
from tests.specification.notation import Fields, clip, require

WEIGHTS = [list(map(int, row[1:5])) for row in pages.tables("format/display", "5.2")[0]]
LOSSLESS, QUANTISED, PALETTE, PLAIN = range(4)
ABSENT = 2**32 - 1


class Decoder:
    def __init__(self, stream):
        """Clauses 1 and 2."""
        self.form, read = stream.coded, Fields(stream.parameters)
        scan, self.in_loop = read.bytes(2)
        for most in (65535, 65535 * 256):
            option = read.integer(4)
            require(option == ABSENT or (option <= most and not stream.rate), "max_error or ttp")
        self.colour = Colour(read, self.form)
        read.end()
        require(scan in scans.NAMES, "scan")
        require(self.in_loop <= (self.form.space == RGB and self.colour.name == "none"), "in_loop")
        s = sum(16 * self.form.bit_depth >> sum(shifts) for shifts in self.form.shifts)
        rates = range(2 * (s // 6), 2 * (4 * s // 6) + 1, 2)
        require(stream.rate == 0 or stream.rate in rates, "macroblock_bytes")
        self.scan = scans.NAMES[scan]
        self.sized = (stream["slice_columns"], stream["slice_rows"]) != (1, 1)
        self.peaks = [high - low for low, high in self.colour.ranges]
        self.precisions = [peak.bit_length() for peak in self.peaks]

    def start_frame(self, parameters):
        read = Fields(parameters)
        self.colour.start_frame(read)
        biases, bounds = read.bytes(3), [read.integer(4) for _ in range(3)]
        read.end()
        self.limits = [min(bounds[c], 2 ** (p - 1)) for c, p in enumerate(self.precisions)]
        self.levels = levels(self.limits, biases, self.form.chroma)

    def decode_slice(self, body, area, planes):
        """Clause 3."""
        for top, left in scans.macroblocks(area):
            size = Fields(body).bits(11) if self.sized else len(body)
            require(0 < size <= min(len(body), 2047), "a packet's size")
            read, body = Fields(body[:size]), body[size:]
            read.bits(11 if self.sized else 0)
            order = positions(self.scan, left // 32 % 4, self.form.chroma)
            samples = {}
            for (y, x), values in self.packet(read, order).items():
                for channel, value in enumerate(values):
                    p = (1, 0, 2)[channel] if self.in_loop else channel
                    samples[p, top + y, left + x] = value + self.colour.ranges[p][0]
            scans.place(planes, samples, self.form)

    def finish_frame(self, planes):
        return self.colour.clip(self.colour.invert(planes))

    def channels(self, position):
        return range(len(self.peaks) if position.on_grid_a else 1)

    def amplitudes(self, read, position):
        values = [read.bits(self.precisions[c]) for c in self.channels(position)]
        require(all(v <= self.peaks[c] for c, v in enumerate(values)), "amplitude")
        return values

    def packet(self, read, order):
        """The samples of each position's channels."""
        mode = read.bits(2)
        if mode == PALETTE:
            return self.palette(read, order)
        if mode == PLAIN:
            return self.plain(read, order)
        return PredictedPacket(self, read, mode).decode(order)

    def palette(self, read, order):
        """Clause 9."""
        width, entries, r = read.bits(3), [], {}
        require(width <= 4, "a palette's width")
        for position in order:
            index = read.bits(width)
            require(index <= len(entries), "a palette's index")
            if index == len(entries):
                entries.append(self.amplitudes(read, position))
            r[position.at] = [entries[index][c] for c in self.channels(position)]
        return r

    def plain(self, read, order):
        """Clause 10."""
        fields = [(read.bits(p), read.bits(5), read.bits(5)) for p in self.precisions]
        for (_, width, shift), precision in zip(fields, self.precisions, strict=True):
            require(width + shift <= precision, "a plain packet's width and shift")

        def sample(c):
            least, width, shift = fields[c]
            return min(least + (((2 * read.bits(width) + 1) << shift) >> 1), self.peaks[c])

        return {position.at: [sample(c) for c in self.channels(position)] for position in order}


class PredictedPacket:
    """Clauses 5 to 8. `r` and `activity` have a list of channels for each position so far."""

    def __init__(self, decoder, read, mode):
        self.decoder, self.read = decoder, read
        level = read.bits(10) if mode == QUANTISED else 0
        require(level < len(decoder.levels), "level")
        self.ttps = decoder.levels[level]
        self.lifting = read.bits(1) if decoder.in_loop else 0
        self.r, self.activity = {}, {}
        self.structures, self.entered = {}, [0, 0]
        self.silent = 0

    def decode(self, order):
        first, *others = order
        self.enter(first)
        self.r[first.at] = self.decoder.amplitudes(self.read, first)
        self.activity[first.at] = [
            ((24 if c else 48) << max(self.decoder.precisions[c] - 8, 0))
            + 4 * step(self.ttps[c] >> 5, self.decoder.limits[c])
            for c in self.decoder.channels(first)
        ]
        for position in others:
            if position.enters:
                self.enter(position)
            self.decode_position(position)
        return self.r

    def enter(self, position):
        """Clause 8.2."""
        for kind in self.decoder.channels(position)[:2]:
            if self.read.bits(1):
                self.entered[kind] = self.read.bits(3)
        y, x = position.at
        self.structures[y // 4, x // 4] = tuple(self.entered)

    def decode_position(self, position):
        """Clauses 6.2, 7.1 and 8.3."""
        channels, (y, x) = self.decoder.channels(position), position.at
        e, f = (self.activity[at] for at in position.neighbours[4:])
        rungs = [(self.ttps[c] + scans.THRESHOLD[y][x]) >> 5 for c in channels]
        zones = [dead_zone(rungs[c], self.decoder.limits[c]) for c in channels]
        steps = [2 * t + 1 for t in zones]
        activity = [(e[c] + f[c]) >> 1 for c in channels]
        contrasts = [(log(activity[c] + 2 * steps[c]) - log(steps[c]) - 4) >> 1 for c in channels]
        if position.place == 0:
            self.silent = 0
            if max(contrasts) <= 2:
                self.silent = 4 if self.read.bits(1) else self.read.bits(2)
        if position.place < self.silent:
            indices = [0 for _ in channels]
        else:
            indices = read_indices(self.read, contrasts, self.decoder.precisions)
        self.r[y, x], self.activity[y, x] = [], []
        for c, folded in enumerate(indices):
            distance = ((folded + 1) >> 1) * steps[c]
            self.activity[y, x].append(activity[c] + ((3 * (16 * distance - activity[c])) >> 3))
            sample = self.reconstruct(position, c, folded % 2, distance, zones[c], contrasts[c])
            self.r[y, x].append(sample)

    def lift(self, at, c):
        """Clause 5.1."""
        r = self.r[at]
        return 0 if c == 0 or not self.lifting else 4 * r[0] if c == 1 else 3 * r[0] + r[1]

    def exact(self, position, c):
        """Clause 5.2."""
        y, x = position.at
        structure = self.structures[y // 4, x // 4][c > 0] if position.on_grid_a else -1
        lifted = [4 * self.r[at][c] - self.lift(at, c) for at in position.neighbours[:4]]
        weighted = (weight * v for weight, v in zip(WEIGHTS[structure], lifted, strict=True))
        return 8 * self.lift(position.at, c) + sum(weighted)

    def reconstruct(self, position, c, odd, distance, t, contrast):
        """Clauses 6.3 and 6.4."""
        peak, limit = self.decoder.peaks[c], self.decoder.limits[c]
        require(distance <= peak + t, "distance")
        exact = self.exact(position, c)
        prediction = clip((exact + 16) >> 5, 0, peak)
        rounded_up = 32 * prediction > exact
        below = rounded_up if odd else not rounded_up
        pull = min(((2 * t + 1) * max(10 - contrast, 0) + 16) >> 5, max(t - 4, 2), limit - t)
        move = max(distance - pull, 0)
        return clip(prediction - move if below else prediction + move, 0, peak)
