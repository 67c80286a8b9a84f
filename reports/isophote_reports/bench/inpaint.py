"""The inpainting decoder: against SciPy's sparse LU, and across sizes."""

from collections.abc import Iterator
from functools import partial

import isophote
from isophote.config import Config
from isophote.inpaint.settings import DEFAULT_DENSITY
from isophote_reports.bench.row import Row
from isophote_reports.bench.timing import best_times
from isophote_reports.bench.workload import Workload
from isophote_reports.exact_inpainting import StoredData, share_within_one

KODAK_SIZE = (768, 512)
DENSITIES = (0.1, DEFAULT_DENSITY)  # the paper's example, and ours
SIZES = ((960, 540), (1920, 1080), (3840, 2160))


def _against_lu(work: Workload, density: float) -> Iterator[Row]:
    """Ours runs from bytes to pixels. SciPy is given the stored values, and only solves."""
    stream = isophote.encode(work.mosaic(*KODAK_SIZE), Config(codec="inpaint", density=density))
    data, decode = StoredData.of(stream), partial(isophote.decode, stream, threads=1)
    agreement = share_within_one(decode(), data.exact_picture())
    ours, theirs = best_times([decode, data.solve_exactly], work.repeats)
    note = f"{1000 * ours:.0f} ms and {1000 * theirs:.0f} ms; {agreement:.2f}% within 1 LSB"
    yield Row(
        f"decode / sparse LU, {density:.0%} stored", theirs / ours, "x", at_least=20, note=note
    )


def _across_sizes(work: Workload) -> Iterator[Row]:
    config = Config(codec="inpaint", tonal=0)  # which shortens only the encoding
    streams = [isophote.encode(work.mosaic(*size), config) for size in SIZES]
    times = best_times([partial(isophote.decode, s, threads=1) for s in streams], work.repeats)
    costs = [1e9 * time / (w * h) for time, (w, h) in zip(times, SIZES, strict=True)]
    for (width, height), cost in zip(SIZES, costs, strict=True):
        yield Row(f"decode {width}x{height}", cost, "ns/pixel")
    yield Row("time per pixel, largest / smallest", costs[-1] / costs[0], "x", at_most=1.5)


def measure(work: Workload) -> Iterator[Row]:
    for density in DENSITIES:
        yield from _against_lu(work, density)
    yield from _across_sizes(work)
