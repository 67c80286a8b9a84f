"""The spectral decoder's reconstruction of a block: from made-up dyads, and from coded pictures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isophote import Config, Picture, PictureFormat, read
from isophote.bitstream.range_coder import new_decoder
from isophote.colour.transform import identity
from isophote.spectral.datapath import (
    MAX_WEIGHT,
    WEIGHT_FRACTION,
    WHOLE,
    Setup,
    Words,
    entry_fraction,
    matrix_fraction,
    step_size,
)
from isophote.spectral.dyads import add_dyad, block_dyads
from isophote.spectral.encoder import SliceEncoder
from isophote.spectral.mirror import KEPT, ROLES, SUMMED, block_sample, mirrored
from isophote.spectral.parameters import METHOD_PARTS, MIRROR_METHODS, Parameters
from isophote.spectral.slices import Slice, SliceWalk
from isophote_fixedpoint.formats import signed
from isophote_tb import FULL_RATE, PACES, Bench, Block, Mismatch, Pace, Place, bench_test
from isophote_tb.stimulus import drawn, real_crop

BLOCK = Block(
    top="isophote_spectral_block",
    quick=[{"BLOCK": 8, "SAMPLE_BITS": 9}],
    full=[{"BLOCK": 16, "SAMPLE_BITS": 13}, {"BLOCK": 32, "SAMPLE_BITS": 20}],
    pictures=[{"BLOCK": 16, "SAMPLE_BITS": 9}],
    refused=[{"BLOCK": 4}, {"SAMPLE_BITS": 8}, {"SAMPLE_BITS": 21}],
    bins={
        "role": ROLES,
        "dyads": ("one", "some", "most"),
        "sample": ("least", "between", "greatest"),
    },
)
DEEPEST_GREY = 16


class Dyads(NamedTuple):
    weights: Words
    lefts: Words
    rights: Words


def setup_of(bench: Bench) -> Setup:
    n = bench.parameters["BLOCK"]
    return Setup(n, WHOLE, WHOLE, n, 0, bench.parameters["SAMPLE_BITS"])


def queue_block(
    bench: Bench, dyads: Dyads, roles: Words, exact: Words, samples: Words, at: tuple[int, int]
) -> None:
    """`at` is the block's first pixel, as (y, x)."""
    n, count, word = len(samples), len(dyads.weights), signed(bench.parameters["SAMPLE_BITS"])

    def locate(index: int, mismatch: Mismatch) -> Mismatch:
        return mismatch._replace(place=Place(x=at[1] + index % n, y=at[0] + index // n))

    bench.source("s_dyad").send(
        weight=np.repeat(dyads.weights, n),
        left=dyads.lefts.ravel(),
        right=dyads.rights.ravel(),
        last=[i == count * n - 1 if i % n == n - 1 else None for i in range(count * n)],
    )
    read_values = np.where(roles == SUMMED, np.array(None), exact)
    bench.source("s_exact").send(role=roles.ravel(), value=read_values.ravel().tolist())
    last = np.arange(n * n) == n * n - 1
    bench.sink("m_sample").expect(locate, value=samples.ravel(), last=last)
    bench.cover("role", np.take(ROLES, roles))
    bench.cover("dyads", "one" if count == 1 else "most" if count > 2 * n else "some")
    ends = [samples == word.low, samples == word.high]
    bench.cover("sample", np.select(ends, ["least", "greatest"], "between"))


def queue_made_up(bench: Bench, dyads: Dyads) -> None:
    """Any role and any exact value at each sample."""
    setup = setup_of(bench)
    shape, word = (setup.block, setup.block), signed(setup.sample_bits)
    sums = np.zeros(shape, np.int64)
    for weight, left, right in zip(*dyads, strict=True):
        add_dyad(sums, weight, left, right, entry_fraction(setup))
    roles = bench.rng.integers(len(ROLES), size=shape)
    exact = bench.rng.integers(word.low, word.high + 1, shape)
    samples = np.vectorize(block_sample)(roles, sums, exact, setup.sample_bits)
    queue_block(bench, dyads, roles, exact, samples, (0, 0))


def random_dyads(bench: Bench, count: int) -> Dyads:
    """Of about the size that fills a sample's range."""
    setup = setup_of(bench)
    one, reach = 1 << entry_fraction(setup), 1 << setup.sample_bits + WEIGHT_FRACTION
    lefts, rights = bench.rng.integers(-one, one + 1, (2, count, setup.block))
    return Dyads(bench.rng.integers(-reach, reach, count) // count, lefts, rights)


def queue_coded(bench: Bench, picture: Picture, config: Config) -> None:
    """Code a grey picture as one slice. The decoder gives the factors and the expected samples."""
    parameters = Parameters.from_config(config, picture.format)
    parameters = replace(parameters, masked=config.method in MIRROR_METHODS)
    shape = Slice(parameters, picture.format, identity(1))
    setup, n = parameters.setup, parameters.block
    marks = (bench.rng.random(picture.planes[0].shape) < 0.2).astype(np.int8)
    encoder = SliceEncoder(shape, picture, marks)
    trial = encoder.at_rank() if config.rank else encoder.within(picture.planes[0].size // 2)
    plane = SliceWalk(shape, new_decoder(trial.body)).plane(0)
    exact = np.where(plane.roles == KEPT, plane.samples, mirrored(plane.samples, n))
    flat = np.full(n, 1 << entry_fraction(setup))
    for down, across in np.ndindex(plane.means.shape):
        terms = block_dyads(plane.factors, (down, across), setup, step_size(plane.step_code))
        mean = (plane.means[down, across], flat, flat)
        dyads = Dyads(*(np.array([*some, one]) for some, one in zip(terms, mean, strict=True)))
        area = np.s_[down * n : down * n + n, across * n : across * n + n]
        roles, samples = plane.roles[area].astype(np.int64), plane.samples[area].astype(np.int64)
        queue_block(bench, dyads, roles, exact[area], samples, (down * n, across * n))


@bench_test()
async def matches_the_model_at_every_pace(bench: Bench) -> None:
    n = bench.parameters["BLOCK"]
    for pace in PACES:
        for count in (1, 2, n + 2, 3) if n == 8 else (1, 3):
            queue_made_up(bench, random_dyads(bench, count))
        await bench.run(pace)


@bench_test()
async def the_largest_sums_saturate_and_cancel(bench: Bench) -> None:
    setup = setup_of(bench)
    n, one = setup.block, 1 << entry_fraction(setup)
    limit = MAX_WEIGHT >> matrix_fraction(setup) - WEIGHT_FRACTION
    alternating = np.tile([one, -one], (2 * n + 1, n // 2))
    for weights in ([limit] * (2 * n + 1), [limit] * n + [12345] + [-limit] * n):
        queue_made_up(bench, Dyads(np.array(weights), alternating, alternating))
    await bench.run()


@bench_test()
async def gives_a_sample_a_clock_below_a_dyad_a_row(bench: Bench) -> None:
    for _ in range(4):
        queue_made_up(bench, random_dyads(bench, bench.parameters["BLOCK"] - 1))
    await bench.run(FULL_RATE)
    bench.measure("samples per clock", bench.sink("m_sample").rate, at_least=1)


@bench_test()
async def forgets_blocks_that_a_reset_cuts_short(bench: Bench) -> None:
    n = bench.parameters["BLOCK"]
    for pace, clocks in ((Pace(stall=1), 8 * n), (FULL_RATE, 3 * n + 3), (FULL_RATE, 4 * n + 5)):
        for _ in range(3):
            queue_made_up(bench, random_dyads(bench, 2))
        await bench.run(pace, clocks=clocks)
        await bench.reset()
        queue_made_up(bench, random_dyads(bench, 2))
        await bench.run()


@bench_test("full", when=lambda parameters: int(parameters["SAMPLE_BITS"]) <= DEEPEST_GREY + 1)
async def decodes_the_streams_of_every_method(bench: Bench) -> None:
    n = bench.parameters["BLOCK"]
    form = PictureFormat(2 * n, 2 * n, bench.parameters["SAMPLE_BITS"] - 1, "grey")
    for method in METHOD_PARTS:
        for picture, rank in (
            (real_crop(bench.rng, form), None),
            (drawn(bench.rng, form, "binary-noise"), n),
        ):
            config = Config(codec="spectral", method=method, block=n, rank=rank)
            queue_coded(bench, picture, config)
        await bench.run()


@bench_test("pictures")
async def decodes_the_first_channel_of_each_picture(bench: Bench) -> None:
    for path in bench.pictures:
        source = read(path)
        grey = Picture.from_array(source.planes[0] >> source.bit_depth - 8, bit_depth=8)
        queue_coded(bench, grey, Config(codec="spectral", block=bench.parameters["BLOCK"]))
        await bench.run()
