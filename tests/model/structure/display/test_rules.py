"""The arithmetic rules and the tables, against cases worked on paper and plain integers."""

from fractions import Fraction

import numpy as np
import pytest

from isophote.structure.display import codes, datapath, ladder
from isophote.structure.display.code_lengths import LUMA_LENGTHS, PAIR_LENGTHS
from isophote.structure.display.path import paths
from isophote.structure.display.structures import WEIGHTS, weigh
from tests.model.structure.display.samples import SCANS


def lanes(*values):
    return np.array(values, np.int32)


def context(**fields):
    return datapath.Context(**dict.fromkeys(datapath.Context._fields) | fields)


def unbounded(precision, biases=(4, 0, 0), chroma_share=1):
    return ladder.build_ladder((1 << precision - 1,) * 3, biases, precision, chroma_share)


def test_each_structure_weighs_its_neighbours_in_eighths():
    around = lanes(1000), lanes(100), lanes(10), lanes(1)
    sums = [weigh(around, a, c, d).item() for a, _, c, d in WEIGHTS]
    assert sums == [3311, 8000, 800, 7361, 1304, 4004, 1340, 5120, 2222]


def test_a_prediction_rounds_half_up_and_is_clipped():
    exact = lanes(320, 335, 336, 351, -40, 8190)
    prediction, rounded_up = datapath.round_prediction(exact, 255)
    assert prediction.tolist() == [10, 10, 11, 11, 0, 255]
    assert rounded_up.tolist() == [False, False, True, True, True, False]


def test_red_is_lifted_by_green_and_blue_by_both():
    pixel, lifting = lanes([[10, 10], [30, 30], [99, 99]]), np.array([True, False])
    assert datapath.lift_of(pixel, 0, 1, lifting).tolist() == [40, 0]
    assert datapath.lift_of(pixel, 0, 2, lifting).tolist() == [60, 0]


@pytest.mark.parametrize(
    ("contrast", "most_pull", "distance", "below", "sample"),
    [
        (10, 4, 17, False, 117),  # no pull where contrast is high
        (6, 4, 17, False, 115),  # (17 * 4 + 16) >> 5 is 2
        (6, 4, 34, True, 68),
        (0, 4, 17, True, 87),  # a pull of 5 is held to 4
        (0, 0, 17, True, 83),  # and to nothing at the error bound
        (0, 4, 0, False, 100),  # it never passes the prediction
        (10, 4, 170, False, 255),
        (10, 4, 102, True, 0),
    ],
)
def test_reconstruction_at_a_step_of_17(contrast, most_pull, distance, below, sample):
    known = context(step=lanes(17), contrast=lanes(contrast), most_pull=lanes(most_pull))
    assert datapath.reconstruct(known, lanes(100), lanes(distance), below, 255) == sample


def test_activity_moves_three_eighths_of_the_way_and_rounds_down():
    moved = datapath.next_activity(lanes(48, 48, 1, 0), lanes(3, 11, 0, 1))
    assert moved.tolist() == [48, 96, 0, 6]


def test_indices_fold_outward_with_the_likelier_side_first():
    magnitude, unlikely = lanes(0, 1, 1, 2, 2), np.array([True, False, True, False, True])
    assert datapath.fold(magnitude, unlikely).tolist() == [0, 1, 2, 3, 4]
    assert datapath.fold(lanes(0), np.array([False])) == 0
    assert np.array_equal(datapath.unfold(lanes(0, 1, 2, 3, 4)), (magnitude, unlikely))


def test_the_logarithm_counts_quarter_octaves_up_to_the_widest_activity():
    assert ladder.log_quarters(lanes(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)).tolist() == [
        *(0, 4, 6, 8, 9, 10, 11, 12, 12, 13)
    ]
    edge = 5 << 22
    assert ladder.log_quarters(lanes(edge - 1, edge, 2**25 - 1)).tolist() == [96, 97, 99]


@pytest.mark.parametrize("precision", range(8, 21))
def test_each_reciprocal_divides_exactly(precision):
    """A product is monotonic, so the two ends of every step prove the whole range."""
    largest = (1 << precision) - 1
    bounds = np.random.default_rng(precision).integers(1, 1 << precision - 1, 40)
    table = unbounded(precision)
    rungs = [*np.unique(table.rungs[0], axis=1).T]
    for bound in {*range(1, 40), *bounds.tolist()}:  # a bound can make any dead zone the last
        rungs.append(ladder._rungs(bound, precision).astype(np.int32)[:, -1])
    for dead_zone, _, reciprocal, shift, _ in rungs:
        step = 2 * int(dead_zone) + 1
        ends = np.arange(int(dead_zone), largest, step)
        gradient = np.concatenate([[0, largest], ends, ends + 1]).astype(np.int32)
        known = context(dead_zone=dead_zone, reciprocal=lanes(reciprocal), shift=shift)
        quotient = datapath.quantise(-gradient, known, table.wide)
        assert np.array_equal(quotient, (gradient + dead_zone) // step), step


def test_the_ladder_of_in_loop_rgb_coarsens_blue_then_red_then_green():
    table = unbounded(8)
    assert table.rungs[0, ladder.DEAD_ZONE, :10].tolist() == [0, 1, 2, 3, 4, 6, 8, 12, 16, 24]
    assert table.ttp[:, [0, 1, 32, 64, 96, 97]].T.tolist() == [
        *([0, 0, 0], [0, 0, 1], [0, 0, 32], [0, 32, 32], [32, 32, 32], [32, 32, 34])
    ]
    assert table.top == 3 * (32 + 16 + 12 * 8)


@pytest.mark.parametrize("chroma_share", [1, 2, 4])
@pytest.mark.parametrize("precision", [8, 16, 20])
def test_a_ladder_rises_to_each_limit_within_the_level_field(precision, chroma_share):
    table = unbounded(precision, chroma_share=chroma_share)
    rises = np.diff(table.ttp)
    assert np.all(np.count_nonzero(rises, axis=0) == 1) and rises.min() == 0
    assert table.top == rises.shape[1] < 1024
    assert np.all(table.rungs[0, ladder.DEAD_ZONE, table.ttp[:, -1] >> 5] == 1 << precision - 1)


@pytest.mark.parametrize(
    ("alphabet", "folded", "shift", "fields"),
    [
        (codes.LUMA_TOKENS, 6, 0, (6, 0, 0)),
        (codes.LUMA_TOKENS, 8, 0, (7, 1, 1)),
        (codes.LUMA_TOKENS, 21, 2, (5, 1, 2)),
        (codes.LUMA_TOKENS, 126, 0, (22, 15, 4)),
        (codes.LUMA_TOKENS, 127, 0, (23, 127, 9)),
        (codes.CHROMA_TOKENS, 4, 0, (3, 1, 1)),
        (codes.CHROMA_TOKENS, 15, 0, (7, 15, 9)),
    ],
)
def test_tokens_worked_on_paper(alphabet, folded, shift, fields):
    assert tuple(np.ravel(codes.tokenise(lanes(folded), lanes(shift), alphabet, 8))) == fields


@pytest.mark.parametrize("alphabet", [codes.LUMA_TOKENS, codes.CHROMA_TOKENS])
def test_every_index_comes_back_from_its_token_and_raw_bits(alphabet):
    folded, contrast = np.arange(1 << 13, dtype=np.int32), np.arange(32, dtype=np.int32)[:, None]
    table, shift = codes.choose_table(contrast, alphabet)
    assert table.max() == alphabet.last_table
    token, raw, bits = codes.tokenise(folded, shift, alphabet, 12)
    least, expected_bits = codes.expand(token, shift, alphabet, 12)
    assert np.all(least + raw == folded) and np.all(bits == expected_bits)
    assert np.all(raw >> bits == 0) and np.all((token >= 0) & (token <= alphabet.escape))


@pytest.mark.parametrize(
    ("rows", "entries", "parse"),
    [
        (LUMA_LENGTHS, codes.LUMA_CODES, codes.LUMA_PARSE),
        (PAIR_LENGTHS, codes.PAIR_CODES, codes.PAIR_PARSE),
    ],
    ids=["luma", "pair"],
)
def test_each_code_is_complete_and_parses_whatever_follows_it(rows, entries, parse):
    heads = np.arange(1 << 12, dtype=np.int32)
    for table, (row, written) in enumerate(zip(rows, entries.reshape(len(rows), -1), strict=True)):
        code, length = codes.split_entry(written)
        assert length.tolist() == [int(digit, 16) for digit in row.replace(" ", "")]
        assert sum(Fraction(1, 1 << bits) for bits in length.tolist()) == 1
        symbol, bits = codes.parse_prefix(parse, lanes(table), heads)
        assert np.array_equal(bits, length[symbol])
        assert np.array_equal(heads >> 12 - bits, code[symbol])


def test_raster_neighbours_are_west_north_north_west_and_north_east():
    [path] = paths("raster", "444", 3)
    around = [path[list("abcd")][position].tolist() for position in (5, 32, 37, 63)]
    assert around == [(4, 4, 4, 4), (0, 0, 0, 1), (36, 5, 4, 6), (62, 31, 30, 31)]


@pytest.mark.parametrize("chroma", ["444", "422", "420"])
@pytest.mark.parametrize("scan", SCANS)
def test_each_neighbour_is_still_in_its_slot_when_it_is_needed(scan, chroma):
    for path in paths(scan, chroma, 3):
        held = {path[0]["slot"]: 0}
        for position, at in enumerate(path[1:], 1):
            assert [held[slot] for slot in at["slots"]] == [at[name] for name in "abcdef"]
            assert all(path[at[name]]["channels"] >= at["channels"] for name in "abcdef")
            held[at["slot"]] = position
