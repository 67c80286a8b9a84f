"""The pages' tables are the model's, entry by entry, and their examples come out as they say."""

import ast
import re
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import isophote
from isophote import Config, PictureFormat
from isophote.picture.patterns import pattern
from isophote.structure.display.code_lengths import LUMA_LENGTHS, PAIR_LENGTHS
from isophote.structure.dither import DITHER
from tests.specification import (
    chroma,
    colour,
    container,
    decoder,
    display_codes,
    display_positions,
    pages,
    scans,
)

PREFIX_CODES = [*display_codes.LUMA_CODES.values(), *display_codes.PAIR_CODES.values()]


def test_the_decoder_imports_only_itself_and_the_standard_library():
    folder, imported = Path(decoder.__file__).parent, set()
    for path in set(folder.glob("*.py")) - {*folder.glob("test_*.py"), folder / "cases.py"}:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {parent + alias.name for alias in node.names}
    foreign = {name for name in imported if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name.split(".")[1] for name in foreign} == {"specification"}
    assert not any(name.startswith("tests.specification.cases") for name in foreign)


def test_the_threshold_matrix():
    assert DITHER.tolist() == scans.THRESHOLD


def test_the_lengths_of_the_prefix_codes():
    for code, row in zip(PREFIX_CODES, LUMA_LENGTHS + PAIR_LENGTHS, strict=True):
        lengths = {symbol: length for (length, _), symbol in code.items()}
        assert lengths == {i: int(digit, 16) for i, digit in enumerate(row.replace(" ", ""))}


def test_each_prefix_code_is_complete_and_its_long_words_start_with_four_ones():
    for code in PREFIX_CODES:
        assert sum(Fraction(1, 2**length) for length, _ in code) == 1
        assert {word >> (length - 4) for length, word in code if length > 8} <= {0b1111}


def test_the_check_values_of_the_crcs():
    short, long = (int(row[-1], 16) for row in pages.tables("format", "5")[0])
    assert container.crc8(b"123456789") == short
    assert container.crc32(b"123456789") == long.to_bytes(4, "little")


def test_the_picture_of_the_helix():
    drawn = [pages.integers(line) for line in pages.listings("format/scans", "2.1")[0]]
    assert drawn == [[scans.helix(0).index((y, x)) for x in range(10, 22)] for y in range(8)]


@pytest.mark.parametrize("scan", scans.NAMES.values())
def test_every_position_but_the_first_has_coded_neighbours(scan):
    for turn, chroma_format in product(range(4), range(3)):
        first, *others = display_positions.positions(scan, turn, chroma_format)
        coded = {first.at}
        for position in others:
            assert len(position.neighbours) == 6 and coded.issuperset(position.neighbours)
            coded.add(position.at)


def test_the_example_of_finer_chroma():
    before, after = map(pages.integers, pages.listings("format/chroma", "4")[1])
    line = chroma.doubled({(0, x): c for x, c in enumerate(before)}, chroma.ALONG, 9, 255)
    assert [line[0, x] for x in range(9)] == after


@pytest.mark.parametrize("name", colour.NAMED)
def test_the_ranges_of_the_named_transforms(name):
    for depth in range(8, 17):
        peak = 2**depth - 1
        assert colour.plane_ranges(colour.NAMED[name], depth) == [(0, peak)] + [(-peak, peak)] * 2


def test_the_example_of_a_classic_body():
    cells = [cell for cell, _ in pages.tables("format/classic", "6")[0]]
    bits = "".join(re.sub(r"(\d+) zeros", lambda n: "0" * int(n[1]), c) for c in cells)
    bits = bits.replace(" ", "")
    config = Config(profile="classic", scan="raster", ttp=4)
    stream = container.parse(
        isophote.encode(pattern("black", PictureFormat(32, 8, 8, "grey")), config)
    )
    stream.frames[0].bodies = [int(bits, 2).to_bytes(len(bits) // 8)]
    assert decoder.decode(stream.pack()) == [[[[100] * 3 + [110] + [105] * 28] + [[100] * 32] * 7]]
