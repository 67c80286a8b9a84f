"""A bench fails for each way in which a design, or a test, can be wrong."""

from pathlib import Path

import pytest

DATA = "m_axis_tdata  <= ~s_axis_tdata;"
READY = "assign s_axis_tready = m_axis_tready || !m_axis_tvalid;"
RESET = "if (rst) m_axis_tvalid <= 1'b0;"
STALLED = "if (m_axis_tvalid && !m_axis_tready)"

FAULTY_DESIGNS = {
    "wrong line end": (
        {"<= s_axis_tlast": "<= 1'b0"},
        "frame 0, pixel (x=31, y=0), field tlast: expected 1, actual 0",
    ),
    "unknown data": ({DATA: "m_axis_tdata <= {~s_axis_tdata[23:1], 1'bx};"}, "unknown bits"),
    "no reset": ({RESET: "", READY: "assign s_axis_tready = !rst;"}, "m_axis_tvalid is unknown"),
    "never ready": ({READY: "assign s_axis_tready = 0;"}, "hung: nothing moved for 2000 clocks"),
    "valid waits for ready": (
        {READY: "assign s_axis_tready = m_axis_tready;"},
        "wait_for_valid=True",
    ),
    "valid withdrawn": (
        {RESET: f"{STALLED} m_axis_tvalid <= 0; {RESET}"},
        "m_axis_tvalid fell before ready",
    ),
    "data changed in a stall": (
        {RESET: f"{STALLED} m_axis_tdata <= 0; {RESET}"},
        "changed a beat while it waited",
    ),
    "beat too many": (
        {"<= s_axis_tvalid;": "<= s_axis_tvalid || m_axis_tvalid && m_axis_tlast;"},
        "gave a beat that the model does not",
    ),
    "narrow port": ({"reg  [23:0]": "reg [22:0]"}, "m_axis_tdata has 23 bits and cannot hold"),
    "missing port": ({"m_axis_tuser": "m_axis_sof"}, "the design has no port m_axis_tuser"),
    "own assertion": ({RESET: f'{RESET} if (rst) $error("my check");'}, "my check"),
    "early finish": ({RESET: f"{RESET} if ($time > 100) $finish;"}, "inverts_every_sample"),
    "syntax error": ({DATA: "m_axis_tdata <= ;"}, "does not compile"),
}

FAULTY_TESTS = {
    "compares nothing": ("await bench.run()", "the test compared nothing"),
    "allows anything": (
        "bench.source().send(tdata=0, tuser=0, tlast=0); "
        "bench.sink().expect(tdata=None, tuser=None, tlast=None); await bench.run()",
        "the test compared nothing",
    ),
    "never runs": ("bench.sink().expect(tdata=1, tuser=0, tlast=0)", "beats queued on m_axis"),
    "leaves out a port": ("bench.sink().expect(tdata=1)", "exactly tdata, tlast, tuser"),
    "misses a floor": ("bench.measure('rate', 0.94, at_least=0.95)", "rate is 0.9400"),
    "differs in a value": ("bench.equal('count', 3, 4)", "field count: expected 3, actual 4"),
    "differs in a sweep": (
        "bench.set(m_axis_tready=1, s_axis_tvalid=1); "
        "await bench.sweep({'s_axis_tdata': [0, 1, 2]}, {'m_axis_tdata': [-1, -2, -4]}, latency=1)",
        "expected -4, actual -3 (vector 2: s_axis_tdata=2)",
    ),
    "has a fraction": ("bench.sink().expect(tdata=0.5, tuser=0, tlast=0)", "not all whole"),
    "raises": ("{}['absent']", "KeyError: 'absent'"),
}


def test_the_example_of_the_manual_passes(regress, example):
    arguments = example()
    manual = Path(__file__).parents[2] / "docs" / "verification.md"
    assert arguments[-1].read_text() in manual.read_text()
    run = regress(*arguments)
    assert run.status == 0, run.out
    assert "PASSED (tests: 1, builds: 1)" in run.out


@pytest.mark.parametrize("fault", FAULTY_DESIGNS)
def test_a_faulty_design_fails(regress, example, fault):
    edits, message = FAULTY_DESIGNS[fault]
    run = regress(*example(edits), "--waves")
    assert run.status == 1
    assert message in run.out


def test_a_faulty_test_fails(regress, example):
    tests = "".join(
        f"@bench_test()\nasync def {name.replace(' ', '_')}(bench):\n    {body}\n"
        for name, (body, _) in FAULTY_TESTS.items()
    )
    run = regress(*example(tests=tests), "--waves")
    assert run.status == 1
    assert f"FAILED: {len(FAULTY_TESTS)} failed" in run.out
    starts = [run.out.index(f"  {name.replace(' ', '_')}: ") for name in FAULTY_TESTS]
    for (_, message), start, end in zip(
        FAULTY_TESTS.values(), starts, [*starts[1:], None], strict=True
    ):
        assert message in run.out[start:end]


def test_a_loop_without_delay_fails_at_the_time_limit(regress, example):
    run = regress(*example({RESET: f"{RESET} while (1) m_axis_tlast = 0;"}), "--timeout", 1)
    assert run.status == 1
    assert "hung: still running after 1 s" in run.out


def test_the_drivers_work_in_a_plain_cocotb_test(regress, example):
    tests = """
        import cocotb

        @cocotb.test()
        async def plain(dut):
            bench = Bench(dut)
            bench.source().send(tdata=[0, 1], tuser=0, tlast=0)
            bench.sink().expect(tdata=[-1, -2], tuser=0, tlast=0)
            await bench.run()
            bench.finish()
    """
    assert regress(*example(tests=tests)).status == 0
