"""The register slice, under these drivers and under those of cocotbext-axi as a second opinion."""

from cocotb.triggers import with_timeout

from isophote_tb import FULL_RATE, PACES, Bench, Block, Pace, bench_test
from isophote_tb.mismatch import LeftOut
from isophote_tb.pace import pauses
from isophote_tb.stimulus import random_words

BLOCK = Block(top="isophote_register_slice", quick=[{"WIDTH": 8}])


def queue_words(bench: Bench, count: int) -> None:
    words = random_words(bench.rng, bench.parameters["WIDTH"], count)
    bench.source().send(tdata=words)
    bench.sink().expect(tdata=words)


@bench_test()
async def keeps_order_and_rate(bench: Bench) -> None:
    for pace in PACES:
        queue_words(bench, 200)
        await bench.run(pace)
        if pace == FULL_RATE:
            bench.measure("beats per clock", bench.sink().rate, at_least=1)


@bench_test()
async def forgets_both_beats_in_a_reset(bench: Bench) -> None:
    queue_words(bench, 10)
    await bench.run(Pace(stall=1), clocks=10)
    bench.equal("beats taken", 2, bench.source().beats)
    await bench.reset()
    queue_words(bench, 10)
    await bench.run()


@bench_test(when=lambda parameters: parameters["WIDTH"] == 8)
async def works_with_the_drivers_of_cocotbext_axi(bench: Bench) -> None:
    from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

    if bench.binding.wires:
        raise LeftOut("those drivers need our port names")
    bench.set(s_axis_tvalid=0, m_axis_tready=0)
    await bench.reset()
    source = AxiStreamSource(AxiStreamBus.from_prefix(bench.dut, "s_axis"), bench.dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(bench.dut, "m_axis"), bench.dut.clk)
    for driver in (source, sink):
        driver.log.setLevel("WARNING")
        driver.set_pause_generator(pauses(bench.rng, 0.4, 3))
    data = bench.rng.bytes(100)
    await source.send(data)
    for index, byte in enumerate(data):
        (actual,) = await with_timeout(sink.read(1), 10, "us")
        bench.equal(f"byte {index}", byte, actual)
