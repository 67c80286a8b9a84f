"""The pages' tables are the models', entry by entry, and their examples come out as they say."""

import re
from collections import defaultdict
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import isophote
from isophote import Config, Picture, PictureFormat, reference
from isophote.picture.patterns import pattern
from isophote.reference import chroma, container, header, scans
from isophote.reference.bits import BitReader
from isophote.reference.classic import gradients as classic_gradients
from isophote.reference.classic import options as classic_options
from isophote.reference.classic import positions as classic_positions
from isophote.reference.colour import lifting, plane_errors, ranges
from isophote.reference.colour import parameters as colour_parameters
from isophote.reference.display import codes, ladder, loop, positions, prediction, quantiser
from isophote.reference.display import parameters as display_parameters
from isophote.reference.display.rate_model import rate_model
from tests.specification import pages
from tests.specification.container import FIELDS, parse

PREFIX_CODES = [*codes.LUMA_CODES.values(), *codes.PAIR_CODES.values()]
TRANSFORMS = {"none": lifting.Transform((0, 1, 2)), **lifting.NAMED}


def table(page, number, index=0):
    return pages.tables(f"format/{page}", number)[index]


def numbers(rows, first=1, stop=None):
    return tuple(tuple(map(int, row[first:stop])) for row in rows)


def display_setup(form, **options):
    stream = parse(isophote.encode(pattern("black", form), Config(**options)))
    parameters = display_parameters.read_parameters(stream.header)
    return display_parameters.read_frame_parameters(
        parameters, BitReader(stream.frames[0].parameters)
    )


# format.md


def test_the_places_of_the_header_fields():
    counting = header.Header(*range(1, len(header.Header._fields)), b"abc")
    data = container.stream_header(counting)
    expected = counting._asdict() | {"version": 1, "parameter_size": 3}
    expected["magic"] = int.from_bytes(bytes.fromhex(FIELDS["magic"][2]), "little")
    for ratio in "rate", "aspect":
        expected[ratio] = expected[f"{ratio}_numerator"] | expected[f"{ratio}_denominator"] << 32
    for name, (offset, size, _) in FIELDS.items():
        assert int.from_bytes(data[offset : offset + size], "little") == expected[name], name
    assert int(FIELDS["version"][2]) == container.VERSION


def test_the_values_of_the_header_fields():
    others = {"magic", "version", "rate", "aspect", "macroblock_bytes", "parameter_size"}
    for name in FIELDS.keys() - others:
        least, most = header.LIMITS[name]
        values = FIELDS[name][2].split(";")[0].split(": ")[-1]
        if " to " in values:
            assert pages.integers(values) == [least, most], name
        else:
            choices = [pages.integers(choice)[0] for choice in values.split(", ")]
            assert choices == list(range(least, most + 1)), name


def test_the_tags():
    tags = [bytes.fromhex(pages.tables("format", n)[0][0][2]) for n in ("4.1", "4.3", "4.4")]
    assert tags == [container.FRAME_TAG, container.ROW_TAG, container.END_TAG]


def test_the_crcs():
    short, long = pages.tables("format", "5")[0]
    assert int(short[1], 16) == container.CRC8_POLYNOMIAL
    assert int(short[3], 16) == container.CRC8_INITIAL
    assert container.crc8(b"123456789") == int(short[-1], 16)
    assert container.crc32(b"123456789") == int(long[-1], 16).to_bytes(4, "little")


# scans.md


def test_the_codes_of_the_scans_and_the_turns_of_the_helix():
    assert [(int(code), name) for code, name, *_ in table("scans", "2")] == [
        *enumerate(scans.SCANS)
    ]
    headings = {"right": (0, 1), "down": (1, 0), "left": (0, -1), "up": (-1, 0)}
    turns = table("scans", "2.1")
    assert len(turns) == scans.TURNS
    for turn, start, heading in turns:
        (y, x), (dy, dx) = pages.integers(start), headings[heading]
        assert scans.helix(int(turn))[:2] == [(y, x), (y + dy, x + dx)]


def test_the_picture_of_the_helix():
    drawn = [pages.integers(line) for line in pages.listings("format/scans", "2.1")[0]]
    assert drawn == [[scans.helix(0).index((y, x)) for x in range(10, 22)] for y in range(8)]


def test_the_threshold_matrix():
    listed = [pages.integers(line) for line in pages.listings("format/scans", "4")[0]]
    assert listed == scans.THRESHOLD_MATRIX


# chroma.md


def test_the_matrices_of_chroma_conversion():
    def weights(line, names):
        found = {name: weight for weight, name in re.findall(r"(-? *\d+) Σ?([RGBuv])", line)}
        return tuple(int(found.get(name, "0").replace(" ", "")) for name in names)

    there, back = (pages.listings("format/chroma", number)[0] for number in "25")
    assert tuple(weights(line, "RGB") for line in there) == chroma.FROM_RGB
    assert tuple(weights(line, "uv") for line in back) == chroma.TO_RGB


def test_the_example_of_finer_chroma():
    before, after = map(pages.integers, pages.listings("format/chroma", "4")[1])
    line = chroma.to_finer({(0, x): c for x, c in enumerate(before)}, chroma.ALONG, 9, 255)
    assert [line[0, x] for x in range(9)] == after


# colour.md


def test_the_steps_of_the_named_transforms():
    """A row without a name goes on with the transform above it."""
    orders, steps, name = {}, defaultdict(list), None
    for first, order, target, c, shift, offset, negate, _ in table("colour", "2"):
        name = first or name
        orders.setdefault(name, tuple(pages.integers(order)))
        fields = int(target), tuple(pages.integers(c)), int(shift), int(offset), negate == "yes"
        steps[name].append(lifting.Step(*fields))
    assert {name: (orders[name], tuple(steps[name])) for name in orders} == lifting.NAMED


def test_the_codes_of_the_transforms():
    listed = [
        entry
        for numbered, names, *_ in table("colour", "6")
        for entry in zip(pages.integers(numbered), names.split(", "), strict=True)
    ]
    assert listed == [*enumerate([*colour_parameters.NAMES, "one from a file"])]


@pytest.mark.parametrize("name", lifting.NAMED)
def test_the_ranges_of_the_named_transforms(name):
    for depth in range(8, 17):
        peak = 2**depth - 1
        assert ranges.plane_ranges(lifting.NAMED[name], depth) == [(0, peak)] + [(-peak, peak)] * 2


def test_the_examples_of_error_gains_and_bounds():
    for name, *gains in table("colour", "8.1"):
        assert plane_errors.error_gains(TRANSFORMS[name]) == [*map(Fraction, gains)]
    for name, *cells in table("colour", "8.2"):
        found = [plane_errors.error_bounds(TRANSFORMS[name], error) for error in (1, 2, 4, 8)]
        assert found == [*map(pages.integers, cells)]


# display.md


@pytest.mark.parametrize("scan", scans.SCANS)
def test_every_position_but_the_first_has_coded_neighbours(scan):
    for turn, chroma_format in product(range(4), range(3)):
        first, *others = positions.positions(scan, turn, chroma_format)
        coded = {first.at}
        for position in others:
            neighbours = [*position.neighbours.prediction, *position.neighbours.activity]
            assert len(neighbours) == 6 and coded.issuperset(neighbours)
            coded.add(position.at)


def test_the_weights_of_the_structures():
    assert numbers(table("display", "5.2"), 1, 5) == (*prediction.STRUCTURES, prediction.MEAN)


def test_the_example_of_a_ladder():
    setup = display_setup(PictureFormat(1, 1, 8, "grey"))
    ttps = [ttp for (ttp,) in setup.levels]
    assert ttps == [*range(33), *range(34, 65, 2), *range(68, 449, 4)] and len(ttps) == 1 + 144
    assert ladder.dithered_dead_zone(setup.channels[0], setup.levels[-1], 0) == 128


def test_the_alphabets():
    assert numbers(table("display", "7.2")) == (codes.LUMA, codes.CHROMA)


def test_the_lengths_of_the_prefix_codes():
    rows = [row.split() for listing in pages.listings("format/display", "7.4") for row in listing]
    assert [int(row[0]) for row in rows] == [*codes.LUMA_CODES, *codes.PAIR_CODES]
    for code, (_, *groups) in zip(PREFIX_CODES, rows, strict=True):
        lengths = {symbol: length for symbol, (_, length) in code.words.items()}
        assert lengths == {i: int(digit, 16) for i, digit in enumerate("".join(groups))}


def test_each_prefix_code_is_complete_and_its_long_words_start_with_four_ones():
    for code in PREFIX_CODES:
        assert sum(Fraction(1, 2**length) for _, length in code.symbols) == 1
        assert {word >> (length - 4) for word, length in code.symbols if length > 8} <= {0b1111}


def test_the_constants_of_rate_control_for_8_bit_rgb():
    listed = {row[0]: pages.integers(row[-1]) for row in table("display", "12")}
    wide, alone = (rate_model(display_setup(PictureFormat(1, 1), slice=s)) for s in (None, "32x8"))
    for name in "last_level", "decay", "knee":
        assert listed[name] == [getattr(wide, name)]
    assert listed["reserve"] == [wide.reserve, alone.reserve]


def example_picture():
    samples = np.full((8, 32), 100, np.uint8)
    samples[[3, 5]], samples[0, 1], samples[7, 30:] = 101, 103, (130, 127)
    return Picture.from_array(samples)


def test_the_bits_of_the_example_of_a_display_packet():
    fields = re.findall(
        r"([01]+)(?: \N{MULTIPLICATION SIGN} (\d+))?",
        " ".join(cell for cell, *_ in table("display", "8.6")),
    )
    bits = "".join(field * int(times or 1) for field, times in fields)
    for model in isophote, reference:
        [body] = parse(model.encode(example_picture(), Config(ttp=1))).frames[0].bodies
        assert "".join(f"{byte:08b}" for byte in body) == bits


def test_the_arithmetic_of_the_example_of_a_display_packet(monkeypatch):
    source, seen, decode_sample = example_picture(), {}, loop.Loop.decode_sample

    def noting(self, position, channel, context, folded):
        predicted = self.predict(position, channel)
        decode_sample(self, position, channel, context, folded)
        assert not predicted.rounded_up and codes.shift_of(channel, context.contrast) == 0
        pull = quantiser.pull(context.dead_zone, context.contrast, channel.limit)
        before = source.planes[0][position.at], context.activity, context.contrast, predicted.value
        after = *self.samples[position.at], *self.activities[position.at]
        y, x = position.at
        seen[32 * y + x] = (*before, codes.unfold(folded)[0], folded, pull, *after)

    monkeypatch.setattr(loop.Loop, "decode_sample", noting)
    decoded = reference.decode(isophote.encode(source, Config(ttp=1)))
    listed = {row[0]: row[1:] for row in numbers(table("display", "8.6", 1), 0)}
    assert {number: seen[number] for number in listed} == listed
    samples = [listed[number][-2] if number in listed else 100 for number in range(256)]
    assert decoded.planes[0].ravel().tolist() == samples


# classic.md


def test_the_candidates_and_the_heights():
    assert (
        tuple(zip(*numbers(table("classic", "3.2")), strict=True)) == classic_positions.CANDIDATES
    )
    assert numbers(table("classic", "4.3")) == classic_gradients.HEIGHT


def test_the_example_of_a_classic_body():
    cells = [cell for cell, _ in table("classic", "6")]
    bits = "".join(re.sub(r"(\d+) zeros", lambda n: "0" * int(n[1]), c) for c in cells)
    bits = bits.replace(" ", "")
    config = Config(profile="classic", scan="raster", ttp=4)
    stream = parse(isophote.encode(pattern("black", PictureFormat(32, 8, 8, "grey")), config))
    stream.frames[0].bodies = [int(bits, 2).to_bytes(len(bits) // 8)]
    [plane] = reference.decode(stream.pack()).planes
    assert plane.tolist() == [[100] * 3 + [110] + [105] * 28] + [[100] * 32] * 7


def test_the_example_of_coarseness():
    listed = pages.integers(pages.clause("format/classic", "7.1").split("For `rct`")[1])
    rct = lifting.NAMED["rct"]
    assert listed == classic_options.coarseness(rct) + classic_options.weight_shifts(rct)


def test_the_defaults_of_the_classic_profile():
    rows = table("classic", "7.7")
    assert {row[0]: (row[1], row[2]) for row in rows} == classic_options.DEFAULTS
    assert {tuple(pages.integers(row[3])) for row in rows} == {classic_options.DEFAULT_SLICE}
