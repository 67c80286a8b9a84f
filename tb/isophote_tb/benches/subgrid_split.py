"""The 4:2:0 splitter against `isophote.scan.subgrids`."""

from isophote.picture.picture import Picture
from isophote_tb import Bench, bench_test
from isophote_tb.benches import _subgrids
from isophote_tb.stimulus import drawn, picture_format
from isophote_tb.video import send_picture

BLOCK = _subgrids.subgrid_block("isophote_subgrid_split", video="s_axis")


def queue(bench: Bench, picture: Picture, frame: int) -> None:
    send_picture(bench.source(), picture)
    for letter, locate, beats in _subgrids.grids(picture, frame):
        bench.sink(f"m_axis_{letter}").expect(locate, **beats)


@bench_test()
async def splits_frames_at_every_pace(bench: Bench) -> None:
    await _subgrids.run_every_pace(bench, queue)


@bench_test()
async def takes_a_pixel_a_clock(bench: Bench) -> None:
    await _subgrids.run_at_full_rate(bench, queue)
    bench.measure("pixels per clock", bench.source().rate, at_least=1)


@bench_test("full")
async def takes_the_widest_and_the_tallest_frames(bench: Bench) -> None:
    await _subgrids.run_widest_and_tallest(bench, queue)


@bench_test()
async def starts_afresh_after_a_reset(bench: Bench) -> None:
    await _subgrids.run_with_resets(bench, queue)


@bench_test()
async def drops_a_beat_that_has_no_partner(bench: Bench) -> None:
    form = picture_format({**bench.parameters, "CHROMA": 420}, 4, 2)
    for tlast in (0, 1):
        bench.source().send(tdata=None, tuser=1, tlast=tlast)
        queue(bench, drawn(bench.rng, form), tlast)
    await bench.run()
