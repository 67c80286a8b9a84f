"""The scan address generator against `isophote.scan.paths`."""

import numpy as np

from isophote.scan.paths import SCANS, TURNS, scan_order
from isophote_tb import Bench, Block, bench_test

BLOCK = Block(
    top="isophote_scan_address",
    bins={"scan": SCANS, "helix turn": range(TURNS)},
)

HELIX = SCANS.index("helix")


async def walk(bench: Bench, scans: list[int], row_length: int, pause: float) -> None:
    """Check a macro-block for each scan. Inputs are junk wherever they must not be read."""
    columns = np.arange(len(scans)) % row_length
    path = np.concatenate(
        [scan_order(SCANS[s], c % TURNS) for s, c in zip(scans, columns, strict=True)]
    )
    positions = len(path) // len(scans)

    index = np.repeat(np.arange(len(path)), bench.rng.geometric(1 - pause, len(path)))
    advance = np.diff(index, append=len(path))
    block, last = index // positions, index % positions == positions - 1
    leaving = last & (advance == 1)
    junk = bench.rng.integers(len(SCANS), size=(2, len(index)))

    bench.set(scan=scans[0], advance=1, row_end=0)
    await bench.reset()
    await bench.sweep(
        inputs={
            "advance": advance,
            "scan": np.where(leaving, np.roll(scans, -1)[block], junk[0]),
            "row_end": np.where(leaving, columns[block] == row_length - 1, junk[1] & 1),
        },
        outputs={"y": path[index, 0], "x": path[index, 1], "last": last},
    )
    bench.cover("scan", np.take(SCANS, scans))
    bench.cover("helix turn", columns[np.equal(scans, HELIX)] % TURNS)


@bench_test()
async def turns_the_helix_and_restarts_it_on_each_row(bench: Bench) -> None:
    await walk(bench, [HELIX] * 8, row_length=6, pause=0)


@bench_test()
async def changes_scan_between_macroblocks(bench: Bench) -> None:
    await walk(bench, bench.rng.permutation(2 * list(range(len(SCANS)))).tolist(), 3, pause=0.3)


@bench_test()
async def starts_again_after_a_reset(bench: Bench) -> None:
    bench.set(scan=HELIX, row_end=0)
    await bench.sweep({"advance": [1] * 300}, {"last": np.arange(300) == 255})
    await walk(bench, [HELIX], row_length=2, pause=0)
