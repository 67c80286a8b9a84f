"""The link between the runner and the tests inside a simulator: a plan in, a record out."""

import functools
import json
import os
import zlib
from collections.abc import Awaitable, Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, get_args

import cocotb
from cocotb.simtime import get_sim_time

from isophote_tb.bench import Bench
from isophote_tb.block import Parameters, Tier, parameter_text
from isophote_tb.mismatch import BenchFailure

PLAN_VARIABLE = "ISOPHOTE_PLAN"

Test = Callable[[Bench], Awaitable[None]]


@dataclass(frozen=True)
class Plan:
    """What one simulation is to do. The defaults serve a bench that another runner starts."""

    seed: int = 1
    tier: Tier = "full"
    parameters: Parameters = field(default_factory=dict)
    pictures: tuple[str, ...] = ()
    record: str | None = None  # a file that gets a line of JSON for each test that passes

    @classmethod
    def current(cls) -> "Plan":
        return cls(**json.loads(os.environ.get(PLAN_VARIABLE, "{}")))

    def environment(self) -> dict[str, str]:
        return {PLAN_VARIABLE: json.dumps(asdict(self))}


def bench_test(
    tier: Tier = "quick", when: Callable[[Parameters], bool] | None = None
) -> Callable[[Test], Any]:
    """Make `async def test(bench)` a cocotb test that fails unless it compares something.

    A "quick" test is in every ordinary run, a "full" one is left out by --quick, and a "pictures"
    one runs only with --pictures. `when` limits a test to some parameter sets.
    """
    if tier not in get_args(Tier):
        raise TypeError('write @bench_test(), @bench_test("full") or @bench_test("pictures")')
    plan = Plan.current()
    in_tier = tier == plan.tier or (tier, plan.tier) == ("quick", "full")

    def register(test: Test) -> Any:
        if not in_tier or (when and plan.parameters and not when(plan.parameters)):
            return test

        @functools.wraps(test)
        async def run(dut: Any) -> None:
            await _run(test, dut, plan)

        return cocotb.test()(run)

    return register


async def _run(test: Test, dut: Any, plan: Plan) -> None:
    # A test's stimulus depends on no other test, so it replays alone.
    stream = zlib.crc32(f"{test.__name__} {parameter_text(plan.parameters)}".encode())
    bench = Bench(
        dut,
        (plan.seed, stream),
        parameters=plan.parameters,
        quick=plan.tier == "quick",
        pictures=[Path(name) for name in plan.pictures],
    )
    try:
        await test(bench)
        bench.finish()
    except BenchFailure as failure:
        raise BenchFailure(f"{failure} at {get_sim_time('ns'):.0f} ns") from None
    if plan.record:
        record = {"coverage": bench.coverage, "measurements": bench.measurements}
        with Path(plan.record).open("a", encoding="utf-8") as file:
            print(json.dumps(record), file=file)
