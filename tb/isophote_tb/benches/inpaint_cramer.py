"""The projection's 2x2 solve, at sums that no small plane reaches."""

from collections.abc import Iterator

from isophote.inpaint.projection import WEIGHT_BITS, WEIGHT_FRACTION, Products, solve_weights
from isophote_tb import Bench, Block, bench_test

BLOCK = Block(
    top="isophote_inpaint_cramer",
    quick=[{"MATRIX_BITS": 34, "SLOPE_BITS": 38}],
    full=[{"MATRIX_BITS": 26, "SLOPE_BITS": 49}],
    bins={"system": ("singular", "too large", "solved")},
)
LIMIT = 1 << WEIGHT_BITS - 1 - WEIGHT_FRACTION  # the least weight that does not fit


def systems(bench: Bench) -> Iterator[Products]:
    top, steep = ((1 << bench.parameters[name] - 1) - 1 for name in ("MATRIX_BITS", "SLOPE_BITS"))
    yield from (Products(0, 0, 0, 0, 0), Products(4, 6, 9, 1, 1), Products(top, -top, top, 1, 0))
    for near in (LIMIT - 1, LIMIT, 1 - LIMIT, -LIMIT):
        yield from (Products(1, 0, 1, near, 5), Products(1, 0, 1, 5, near))
    for pas in (0, 1 - top, top // 2):
        yield from (Products(top, pas, top, steep, ~steep), Products(top, pas, top, ~steep, ~steep))

    def draw(high: int) -> int:
        return int(bench.rng.integers(high + 1)) >> int(bench.rng.integers(high.bit_length()))

    for _ in range(60):
        pap, sas = draw(top), draw(top)
        pas, pr, sr = (
            draw(h) * int(bench.rng.choice((-1, 1))) for h in (min(pap, sas) or 1, steep, steep)
        )
        if pas * pas <= pap * sas:
            yield Products(pap, pas, sas, pr, sr)


@bench_test()
async def solves_in_a_fixed_time(bench: Bench) -> None:
    waiting = bench.parameters["MATRIX_BITS"] + WEIGHT_BITS
    for products in systems(bench):
        weights = solve_weights(products)
        if products.pas**2 == products.pap * products.sas:
            bench.cover("system", "singular")
        elif any(weights):
            bench.cover("system", "solved")
        elif max(abs(products.pr), abs(products.sr)) >= LIMIT:
            bench.cover("system", "too large")
        unknown: list[int | None] = [None] * (waiting + 1)
        await bench.sweep(
            {"start": [1] + [0] * (waiting + 2)} | products._asdict(),
            {
                "done": [0] * (waiting + 1) + [1, 0],
                "pull_weight": [*unknown, weights[0], weights[0]],
                "solution_weight": [*unknown, weights[1], weights[1]],
            },
        )
