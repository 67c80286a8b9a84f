"""Prove that the Verilog inverse of each named transform gives back every possible pixel.

The proof is of the arithmetic: with no stalls and the flip-flops as wires, a SAT solver finds no
pixel that fails. The benches check the timing.
"""

import argparse
import itertools
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from isophote.errors import IsophoteError
from isophote_rtl import Library
from isophote_tb.headers.lifting import CODES, NAMED
from isophote_tb.runner.simulators import Design
from isophote_tb.tools.yosys import SynthesisFailure, Yosys

DEPTHS = (8, 10, 12, 16)

_FLIP_FLOP_AS_WIRE = """
(* techmap_celltype = "$dff" *)
module as_wire #(parameter WIDTH = 1, CLK_POLARITY = 1)
    (input CLK, input [WIDTH-1:0] D, output [WIDTH-1:0] Q);
  assign Q = D;
endmodule
"""
_SIMPLIFY = ["opt -nodffe -nosdff", "techmap -map as_wire.v", "opt -full", "wreduce", "opt -full"]


def _script(steps: int) -> Iterator[str]:
    """Prove that each inverse step starts from what its forward step made, then the round trip.

    Each proof wires in the one before it. The two steps' multipliers then have the same inputs
    and merge, where a solver would take hours to find them equal.
    """
    step = "u_{}.u_pipeline.g_step[{}].u_step.{}".format
    pairs = [
        (step("inverse", s, "registers"), step("forward", steps - 1 - s, "lifted_q"))
        for s in range(steps)
    ]
    yield from ("proc", "flatten", "design -save whole")
    for known, claim in itertools.pairwise([None, *pairs, ("returned", "1")]):
        yield "design -load whole"
        if known:
            yield "connect -nomap -set {} {}".format(*known)
        yield "setattr -set keep 1 w:*.u_step.registers w:*.u_step.lifted_q"
        yield from _SIMPLIFY
        yield "check -assert"  # a loop or a second driver could make the proof empty
        yield "tee -a verdicts.txt sat -prove {} {} -show pixel".format(*claim or ())


class Prover(Yosys):
    def counterexample(self, name: str, bit_depth: int, rtl: Library, folder: Path) -> int | None:
        """The tdata of a pixel that does not come back, or None if it is proven that all do."""
        library = Library.read(Path(__file__).parent).over(rtl)
        parameters = {"TRANSFORM": CODES[name], "BIT_DEPTH": bit_depth}
        steps = len(NAMED[CODES[name]].steps)
        (folder / "as_wire.v").write_text(_FLIP_FLOP_AS_WIRE)
        self.run_script(
            Design(library, "lifting_round_trip", parameters), folder, list(_script(steps))
        )
        verdicts = (folder / "verdicts.txt").read_text()
        if verdicts.count("no model found: SUCCESS!") == steps + 1:
            return None
        if pixel := re.search(r"\\pixel .* ([01]+)$", verdicts, re.MULTILINE):
            return int(pixel[1], 2)
        raise SynthesisFailure("yosys gave neither a proof nor a counterexample")


def main() -> int:
    argparse.ArgumentParser(f"python -m {__spec__.name}", description=__doc__).parse_args()
    cases, rtl, failed = list(itertools.product(CODES, DEPTHS)), Library.read(), False
    try:
        prover = Prover()
        pixels = prover.side_by_side(lambda case, at: prover.counterexample(*case, rtl, at), cases)
        for (name, depth), pixel in zip(cases, pixels, strict=True):
            verdict = "proven" if pixel is None else f"FAILS for tdata {pixel:#x}"
            print(f"{name} at {depth} bits: round trip {verdict}", flush=True)
            failed |= pixel is not None
    except (IsophoteError, SynthesisFailure) as error:
        print(error, file=sys.stderr)
        return 2
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
