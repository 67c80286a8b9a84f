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

from isophote_tb.bench import Bench, failing_stimulus
from isophote_tb.block import Parameters, Tier, parameter_text
from isophote_tb.evidence import save_stimulus
from isophote_tb.mismatch import BenchFailure, LeftOut

PLAN_VARIABLE = "ISOPHOTE_PLAN"

Test = Callable[[Bench], Awaitable[None]]


@dataclass(frozen=True)
class Plan:
    """What one simulation is to do. The defaults serve a bench that another runner starts."""

    seed: int = 1
    tier: Tier = "full"
    parameters: Parameters = field(default_factory=dict)
    pictures: tuple[str, ...] = ()
    alone: bool = False  # no other build shares the long tests with this one
    record: str | None = None  # a file that gets a line of JSON for each test
    stimulus: str | None = None  # a folder for the golden run of the first frame that fails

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


def shared_out(**values: int | str) -> Callable[[Parameters], bool]:
    """A `when` for a long test: only the builds with these values run it, or one that is alone."""
    return lambda parameters: Plan.current().alone or values.items() <= parameters.items()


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
    record: dict[str, object] = {"test": test.__name__}
    try:
        await test(bench)
        bench.finish()
        record |= {"coverage": bench.coverage, "measurements": bench.measurements}
    except LeftOut as reason:
        record["left_out"] = str(reason)
    except BenchFailure as failure:
        time = get_sim_time("ns") if failure.nanoseconds is None else failure.nanoseconds
        stimulus = failing_stimulus(bench)
        if stimulus and plan.stimulus and not Path(plan.stimulus).exists():
            record |= save_stimulus(stimulus, Path(plan.stimulus), str(failure))
        raise BenchFailure(f"{failure} at {time:.0f} ns{_undriven(bench)}") from None
    finally:
        if plan.record:
            with Path(plan.record).open("a", encoding="utf-8") as file:
                print(json.dumps(record), file=file)


def _undriven(bench: Bench) -> str:
    """A clock or reset under another name is the likeliest cause of a failure."""
    missing = [name for name in ("clk", "rst") if not hasattr(bench.dut, name)]
    if not missing or bench.binding.wires or not bench.binding.outputs:
        return ""
    return f"\nthe design has no port {' or '.join(missing)}, so the bench drove none"
