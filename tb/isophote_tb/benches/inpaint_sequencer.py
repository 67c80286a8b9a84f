"""The order of the solver's steps, against the model's program."""

from collections.abc import Iterator

import numpy as np

from isophote.inpaint import schedule
from isophote.inpaint.settings import MAX_CYCLES
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches._inpaint import within_size
from isophote_tb.headers.inpaint import OPERATIONS

BLOCK = Block(top="isophote_inpaint_sequencer", bins={"levels": range(1, 8)})
PLANES = (  # (height, width), cycles
    ((1, 1), 3),
    ((2, 1), MAX_CYCLES),
    ((3, 4), 0),
    ((1, 5), 2),
    ((16, 9), 1),
    ((17, 2), 0),
    ((33, 64), 1),
)


def steps(levels: int, cycles: int) -> Iterator[tuple[int, int, int | None]]:
    """The operation, its level, and the colour if it has one."""
    yield from ((OPERATIONS.index(name), 0, None) for name in ("LOAD", "PULL"))
    for operation, level in schedule.full_multigrid(levels, cycles).tolist():
        colours = (0, 1) * schedule.SWEEPS if operation == schedule.Operation.SMOOTH else (None,)
        yield from ((operation, level, colour) for colour in colours)
    yield from ((OPERATIONS.index(n), 0, None) for n in ("PRODUCTS", "WEIGH", "CORRECT", "UNLOAD"))


@bench_test()
async def issues_the_models_program(bench: Bench) -> None:
    for pace in PACES[: 1 if bench.quick else None]:
        for shape, cycles in PLANES:
            height, width = within_size(bench, shape)
            lasts = np.array(schedule.level_shapes((height, width))) - 1
            operation, level, black = map(list, zip(*steps(len(lasts), cycles), strict=True))
            bench.cover("levels", len(lasts))
            bench.source("s").send(last_x=[width - 1], last_y=height - 1, cycles=cycles)
            last_y, last_x = lasts[level].T
            bench.sink("m").expect(
                operation=operation, level=level, last_x=last_x, last_y=last_y, black=black
            )
        await bench.run(pace)
