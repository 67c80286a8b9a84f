"""Checks of the reference Verilog beyond `isophote regress`."""

import argparse
import sys
from pathlib import Path

from isophote.cli.options import at_least
from isophote.errors import IsophoteError
from isophote_rtl import Library
from isophote_tb.block import Tier
from isophote_tb.runner.catalogue import Entry, load_blocks
from isophote_tb.runner.tool import make_folder
from isophote_tb.tools import line_coverage, mutation, static


def _static(
    args: argparse.Namespace, library: Library, modules: list[str], entries: list[Entry]
) -> bool:
    designs = static.designs_of(library, modules, entries)
    check = static.lint if args.check == "lint" else static.elaborate
    complaints = list(check(designs, args.jobs))
    print(*complaints, f"{len(designs) - len(complaints)} of {len(designs)} builds clean", sep="\n")
    return not complaints


def _coverage(
    args: argparse.Namespace, library: Library, modules: list[str], entries: list[Entry]
) -> bool:
    tier: Tier = "quick" if args.quick else "full"
    results = line_coverage.measure(library, modules, entries, tier, args.jobs)
    print(*results, sep="\n")
    return all(result.share >= line_coverage.REQUIRED_SHARE for result in results)


def _mutate(
    args: argparse.Namespace, library: Library, modules: list[str], entries: list[Entry]
) -> bool:
    make_folder(args.journal.parent)
    run = mutation.MutationRun(library, entries, args.journal)
    mutants = run.choose(modules, args.count, args.seed)
    for mutant, reason in run.rejected.items():
        print(f"rejected  {mutant}  [{reason}]", flush=True)
    caught = 0
    for mutant, test in zip(mutants, run.run(mutants, args.jobs), strict=True):
        caught += bool(test)
        print(f"caught    {mutant}  [{test}]" if test else f"SURVIVED  {mutant}", flush=True)
    print(f"lint rejected {len(run.rejected)} of {len(run.rejected) + len(mutants)} draws")
    print(f"{caught} of {len(mutants)} mutants caught; {mutation.REQUIRED_SHARE:.0%} must be")
    return bool(mutants) and caught / len(mutants) >= mutation.REQUIRED_SHARE


def _parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    add = shared.add_argument
    add("--block", action="append", default=[], metavar="NAME", help="only this; may be repeated")
    add("--jobs", type=at_least(1), metavar="N", help="default: every core")
    parser = argparse.ArgumentParser(prog="python -m isophote_tb.tools", description=__doc__)
    checks = parser.add_subparsers(dest="check", required=True)

    def check(name: str, action: object, summary: str) -> argparse.ArgumentParser:
        command = checks.add_parser(name, parents=[shared], help=summary, description=summary)
        command.set_defaults(action=action)
        return command

    check("lint", _static, "verilator --lint-only -Wall on every module and build")
    check("yosys", _static, "elaborate every module and build in Yosys")
    add = check("coverage", _coverage, "line coverage of each module, in Verilator").add_argument
    add("--quick", action="store_true", help="count only the quick regression")
    add = check("mutate", _mutate, "make random one-token faults for the benches").add_argument
    add("--count", type=at_least(1), default=100, metavar="N", help="of mutants; default: 100")
    add("--seed", type=at_least(0), default=1, metavar="N", help="of their choice; default: 1")
    add("--journal", type=Path, default=Path("out/mutation.jsonl"), help="a later run resumes it")
    return parser


def main() -> int:
    args = _parser().parse_args()
    try:
        library, entries = Library.read(), load_blocks(args.block)
        used = {name for entry in entries for name in library.hierarchy(entry.block.top)}
        modules = sorted(used if args.block else library.modules)
        return 0 if args.action(args, library, modules, entries) else 1
    except IsophoteError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
