"""The display profile: its packets, its tables, and the constants of its rate control."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.checks import CRC8_POLYNOMIAL, CRC32_POLYNOMIAL
from isophote.coder import SMALL_SLICE_MACROBLOCKS, check_size
from isophote.config import Config
from isophote.structure.display import analysis, codes, datapath, ladder, palette, path, plain, rate
from isophote.structure.display import setup as packet
from isophote.structure.display import structures as structure
from isophote.structure.display.band import make_setup
from isophote.structure.display.coder import DisplayCoder
from isophote.structure.display.parameters import DEFAULT_SLICE_HEIGHT, rate_range
from isophote.structure.display.setup import Setup
from isophote.structure.dither import DITHER_BITS
from isophote_tb.header import BIT_DEPTHS, by_depth, constant, formula, pack, table
from isophote_tb.stimulus import picture_format

CHROMAS = (444, 420)
BUILDS = tuple(itertools.product(BIT_DEPTHS, CHROMAS))
RUNG_BITS = 5
WEIGHT_WIDTH = 5


def _coder(depth: int, chroma: int) -> DisplayCoder:
    form = picture_format({"BIT_DEPTH": depth, "CHROMA": chroma}, 64, 16)
    return DisplayCoder.from_config(Config(), form)


def _setup(depth: int, chroma: int = 444) -> Setup:
    coder = _coder(depth, chroma)
    return make_setup(coder.header, coder.layout, coder.header.ladder(coder.frame_parameters(None)))


def _choice(value: Callable[[int, int], object]) -> str:
    *others, last = BUILDS
    cases = [f"(depth) == {d} && (chroma) == {c} ? {value(d, c)} : \\\n  " for d, c in others]
    return "".join(cases) + str(value(*last))


def _by_build(name: str, value: Callable[[int, int], int], comment: str) -> str:
    return formula(f"DISPLAY_{name}(depth, chroma)", _choice(value), comment)


def _family(
    name: str, values: Callable[[Setup], NDArray[np.generic]], bits: int, comment: str
) -> Iterator[str]:
    """A table for each build, and a macro that picks one as a constant of `size` bits."""
    for depth, chroma in BUILDS:
        yield table(
            f"DISPLAY_{name}_{depth}_{chroma}", values(_setup(depth, chroma)), bits, comment
        )
    picked = _choice(lambda depth, chroma: f"size'(`IPH_DISPLAY_{name}_{depth}_{chroma})")
    yield formula(f"DISPLAY_{name}(size, depth, chroma)", picked, comment)


def _depth_family(
    name: str, values: Callable[[Setup], NDArray[np.generic]], bits: int, comment: str
) -> Iterator[str]:
    """The same for a table that does not depend on the chroma format."""
    for depth in BIT_DEPTHS:
        yield table(f"DISPLAY_{name}_{depth}", values(_setup(depth)), bits, comment)
    *others, last = (f"size'(`IPH_DISPLAY_{name}_{depth})" for depth in BIT_DEPTHS)
    cases = "".join(
        f"(depth) == {d} ? {one} : \\\n  " for d, one in zip(BIT_DEPTHS, others, strict=False)
    )
    yield formula(f"DISPLAY_{name}(size, depth)", cases + last, comment)


def _constants() -> Iterator[str]:
    named = {
        "Packets (display.md 3).": {
            "SIZE_BITS": packet.SIZE_BITS,
            "MAX_PACKET": packet.MAX_PACKET,
            "MODE_BITS": packet.MODE_BITS,
            "LOSSLESS": packet.LOSSLESS,
            "QUANTISED": packet.QUANTISED,
            "PALETTE": packet.PALETTE,
            "PLAIN": packet.PLAIN,
        },
        "Slices (format.md 3 and 5).": {
            "SLICE_STRIPES": DEFAULT_SLICE_HEIGHT // 8,
            "CRC8": CRC8_POLYNOMIAL,
            "CRC32": CRC32_POLYNOMIAL,
            "SMALL_SLICE": SMALL_SLICE_MACROBLOCKS,
            "SMALL_CHECK": check_size(SMALL_SLICE_MACROBLOCKS),
            "LARGE_CHECK": check_size(SMALL_SLICE_MACROBLOCKS + 1),
        },
        "Positions (display.md 4).": {
            "POSITIONS": path.POSITIONS,
            "POSITION_BITS": (path.POSITIONS - 1).bit_length(),
            "BLOCK_BITS": (path.BLOCKS - 1).bit_length(),
            "RUN_BITS": path.RUN_BITS,
            "GRID_A_420": _setup(8, 420).chroma_samples,
        },
        "Prediction (display.md 5).": {
            "LIFT_BITS": datapath.LIFT_BITS,
            "STRUCTURE_BITS": structure.STRUCTURE_BITS,
            "WEIGHT_BITS": structure.WEIGHT_BITS,
            "MEAN": structure.MEAN,
        },
        "Magnitude (display.md 6).": {
            "LEVEL_BITS": ladder.LEVEL_BITS,
            "DITHER_BITS": DITHER_BITS,
            "RUNG_BITS": RUNG_BITS,
            "LOG_BITS": ladder.LOG_BITS,
        },
        "Codes (display.md 7 and 8).": {
            "ACTIVITY_BITS": datapath.ACTIVITY_BITS,
            "ACTIVITY_GAIN": datapath.ACTIVITY_GAIN,
            "ACTIVITY_SHIFT": datapath.ACTIVITY_SHIFT,
            "FIRST_LUMA_ACTIVITY": datapath.FIRST_ACTIVITY[0],
            "FIRST_CHROMA_ACTIVITY": datapath.FIRST_ACTIVITY[1],
            "FIRST_STEPS": datapath.FIRST_STEPS,
            "QUIET": datapath.QUIET,
            "LENGTH_BITS": codes.LENGTH_BITS,
            "SHORT_BITS": codes.SHORT_BITS,
            "LONG_BITS": codes.LONG_BITS,
            **{f"LUMA_{k.upper()}": v for k, v in codes.LUMA_TOKENS._asdict().items()},
            **{f"CHROMA_{k.upper()}": v for k, v in codes.CHROMA_TOKENS._asdict().items()},
        },
        "Palette and plain packets (display.md 9 and 10).": {
            "INDEX_BITS": palette.MAX_INDEX_BITS,
            "WIDTH_BITS": palette.WIDTH_BITS,
            "COUNT_BITS": plain.COUNT_BITS,
        },
        "The encoder's choices (display.md 11 and 12).": {
            "STICKINESS": analysis.STICKINESS,
            "PROBES": rate.PROBES,
            "SHARE_BITS": rate.SHARE_BITS,
            "CREDIT_SHIFT": rate.CREDIT_SHIFT,
            "BURST_SHIFT": rate.BURST_SHIFT,
            "DEBT_SHIFT": rate.DEBT_SHIFT,
            "LAST_SHIFT": rate.LAST_SHIFT,
            "WASTE_SHIFT": rate.WASTE_SHIFT,
            "PLATEAU_LEVELS": rate.PLATEAU_LEVELS,
            "SLACK": rate.SLACK,
            "SECOND_MARGIN": rate.MARGINS[0],
            "THIRD_MARGIN": rate.MARGINS[1],
            "FITTED_MARGIN": rate.FITTED_MARGIN,
        },
    }
    for comment, values in named.items():
        for name, value in values.items():
            yield constant(f"DISPLAY_{name}", value, comment)


def _widths() -> Iterator[str]:
    """The registers of the datapath, from the formats that the model declares."""

    def bits(name: str) -> Callable[[int], int]:
        return lambda depth: next(
            s.format.bits for s in _coder(depth, 444).signals() if s.name == name
        )

    yield by_depth("DISPLAY_ACTIVITY_WIDTH", bits("code.activity"), "Bits of an activity.")
    yield by_depth("DISPLAY_CONTRAST_WIDTH", bits("code.contrast"), "Bits of a contrast class.")
    yield constant("DISPLAY_COUNTED_WIDTH", bits("rate.counted")(8), "Bits of a probe's bytes.")
    yield constant("DISPLAY_CUTS_WIDTH", bits("rate.cuts")(8), "Bits of a number of cuts.")


def _budgets() -> Iterator[str]:
    def rates(depth: int, chroma: int) -> range:
        return rate_range(_coder(depth, chroma).format)

    def budget(depth: int, chroma: int) -> rate.Budget:
        return rate.new_budget(_setup(depth, chroma), 0, 0)

    def single(depth: int, chroma: int) -> int:
        return rate.new_budget(_setup(depth, chroma)._replace(size_bits=0), 0, 0).least

    highest = max(rates(*build)[-1] for build in BUILDS)
    yield constant("DISPLAY_RATE_BITS", highest.bit_length(), "Bits of the macroblock_bytes port.")
    yield _by_build("LOWEST_RATE", lambda d, c: rates(d, c)[0], "The fewest macroblock_bytes.")
    yield _by_build("HIGHEST_RATE", lambda d, c: rates(d, c)[-1], "The most macroblock_bytes.")
    yield _by_build("TOP", lambda d, c: _setup(d, c).ladder.top, "The ladder's last level.")
    yield _by_build("GAIN", lambda d, c: budget(d, c).gain, "rate.Budget.gain.")
    yield _by_build("KNEE", lambda d, c: budget(d, c).knee, "rate.Budget.knee.")
    yield _by_build("LEAST", lambda d, c: budget(d, c).least, "rate.Budget.least.")
    yield _by_build("LEAST_SINGLE", single, "The same where a slice is one macro-block.")


def _paths() -> Iterator[str]:
    for chroma in CHROMAS:
        steps = _setup(8, chroma).paths[0]
        dither = steps["dither"].copy()
        dither[0] = 0  # position 0 is not quantised, and its activity follows the lower rung
        leaves = np.zeros(len(steps), bool)
        leaves[[np.flatnonzero(steps["block"] == block)[-1] for block in range(path.BLOCKS)]] = True
        fields = (
            *((steps["y"], 3), (steps["x"], 5), (steps["block"], 5), (steps["enters"], 1)),
            *(
                (leaves, 1),
                (steps["run"], path.RUN_BITS),
                (steps["run_ends"], 1),
                (dither, DITHER_BITS),
            ),
        )
        comment = "By position: {y, x, between, block, enters, leaves, place, run_ends, dither}."
        yield table(f"DISPLAY_PATH_{chroma}", pack(*fields), sum(f[1] for f in fields), comment)
    around = pack(*((_setup(8, 420).paths[0][name], 8) for name in "abcdef"))
    yield table("DISPLAY_NEIGHBOURS_420", around, 48, "By position: {a, b, c, d, e, f}.")
    weights = np.resize(structure.WEIGHTS, (2 * structure.STRUCTURES, 4))
    packed = pack(*((weights[:, neighbour], WEIGHT_WIDTH) for neighbour in range(4)))
    yield table(
        "DISPLAY_WEIGHTS", packed, 4 * WEIGHT_WIDTH, "By structure: the weights {a, b, c, d}."
    )


def _reciprocal_shift(depth: int) -> int:
    """The least shift at which one multiplication divides exactly on every rung."""
    zones = _setup(depth).ladder.rungs[0, ladder.DEAD_ZONE].astype(np.int64)[:, None]
    reach, steps = np.arange(1 << depth) + zones, 2 * zones + 1
    return next(
        shift
        for shift in itertools.count(depth)
        if np.array_equal(reach * -(-(1 << shift) // steps) >> shift, reach // steps)
    )


def _rungs(setup: Setup) -> NDArray[np.object_]:
    rungs = setup.ladder.rungs[0, :, : 1 << RUNG_BITS].astype(np.int64)
    reciprocal = -(
        -(1 << _reciprocal_shift(setup.precision[0])) // (2 * rungs[ladder.DEAD_ZONE] + 1)
    )
    return pack((rungs[ladder.DEAD_ZONE], 16), (rungs[ladder.LOG_STEP], 16), (reciprocal, 32))


def _pulls(setup: Setup) -> NDArray[np.int32]:
    """What the model's reconstruction takes off one step, for each rung and the lowest classes."""
    rungs = setup.ladder.rungs[0, :, : 1 << RUNG_BITS, None]
    contrast = np.arange(1 << datapath.PULL_CONTRAST.bit_length())
    step = 2 * rungs[ladder.DEAD_ZONE] + 1
    zero = 0 * step
    context = datapath.Context(step >> 1, step, zero, zero, rungs[ladder.MOST_PULL], zero, contrast)
    return np.asarray(step - datapath.reconstruct(context, zero, step, zero != 0, int(step.max())))


def _ladders() -> Iterator[str]:
    bits = RUNG_BITS + DITHER_BITS
    yield from _family(
        "LADDER",
        lambda setup: pack(*((ttp, bits) for ttp in setup.ladder.ttp[::-1])),
        ladder.CHANNELS * bits,
        "By level: each channel's TTP, channel 0 lowest.",
    )
    yield from _family("CUTS", lambda setup: setup.ladder.cuts, 6, "By level: Ladder.cuts.")
    yield by_depth("DISPLAY_RECIPROCAL_SHIFT", _reciprocal_shift, "Fraction bits of a reciprocal.")
    comment = "By rung: {dead zone, log step} of 16 bits each, and the reciprocal in 32."
    yield from _depth_family("RUNGS", _rungs, 64, comment)
    yield from _depth_family("PULLS", _pulls, max(BIT_DEPTHS), "By {rung, contrast}: the pull.")


def _codes() -> Iterator[str]:
    bits = codes.LONG_BITS + codes.LENGTH_BITS
    luma = codes.LUMA_CODES.reshape(-1, codes.LUMA_SYMBOLS)
    luma = np.pad(luma, [(0, 0), (0, -codes.LUMA_SYMBOLS % 32)])
    yield table("DISPLAY_LUMA_CODES", luma, bits, "By {table, token}: {code, length}.")
    yield table("DISPLAY_PAIR_CODES", codes.PAIR_CODES, bits, "By {table, pair}: {code, length}.")


def definitions() -> Iterator[str]:
    for part in (_constants, _widths, _budgets, _paths, _ladders, _codes):
        yield from part()
