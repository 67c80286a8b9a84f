"""The 4:2:0 merger against `isophote.scan.subgrids`."""

from isophote.picture.picture import Picture
from isophote_tb import Bench, bench_test
from isophote_tb.benches import _subgrids
from isophote_tb.evidence import coded_with
from isophote_tb.video import expect_picture

BLOCK = _subgrids.subgrid_block("isophote_subgrid_merge", video="m_axis")


def queue(bench: Bench, picture: Picture, frame: int) -> None:
    for letter, _, beats in _subgrids.grids(picture, frame):
        bench.source(f"s_axis_{letter}").send(**beats)
    bench.source("s_axis_a").stimuli.append(coded_with(picture))
    expect_picture(bench.sink(), picture, frame)


@bench_test()
async def merges_frames_at_every_pace(bench: Bench) -> None:
    await _subgrids.run_every_pace(bench, queue)


@bench_test()
async def gives_a_pixel_a_clock(bench: Bench) -> None:
    await _subgrids.run_at_full_rate(bench, queue)
    bench.measure("pixels per clock", bench.sink().rate, at_least=1)


@bench_test("full")
async def takes_the_widest_and_the_tallest_frames(bench: Bench) -> None:
    await _subgrids.run_widest_and_tallest(bench, queue)


@bench_test()
async def starts_afresh_after_a_reset(bench: Bench) -> None:
    await _subgrids.run_with_resets(bench, queue)
