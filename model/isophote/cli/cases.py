"""Write streams to sign off a decoder with: legal ones that reach every corner, and illegal ones.

Exit 1 if the legal streams leave a bin empty, or if the model takes an illegal one.
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from isophote.cli import formats, options
from isophote.cli.console import counted, progress, say
from isophote.cli.run import add_trace_options, run_options
from isophote.errors import ConfigError

if TYPE_CHECKING:
    from isophote.cases.kit import Kit

_NAMES_SHOWN = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s --out DIR --size WxH [OPTIONS]"
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="gets legal/*/ and illegal/*/")
    formats.add_format_options(parser, required=True)
    add("--seed", type=options.at_least(0), default=0, metavar="N", help="default: 0")
    add_trace_options(parser, "add the decoder's trace.txt to each legal case")
    options.add_threads_option(parser)
    options.add_coding_options(parser)


def _some(names: list[str]) -> str:
    more = f"; and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return "; ".join(names[:_NAMES_SHOWN]) + more


def _print(kit: "Kit", out: Path) -> None:
    width = max(len(row.group) for row in kit.coverage)
    print(f"{'group':{width}}   bins  reached  fewest hits")
    for row in kit.coverage:
        print(f"{row.group:{width}}{row.bins:7,}{row.reached:9,}{row.fewest:13,}")
    for row in kit.coverage:
        for name, reason in row.out_of_reach.items():
            print(f"left out at this rate: {row.group}, {name}: its packet {reason}")
        if row.empty:
            print(f"EMPTY: {row.group}: {_some(row.empty)}")
    if taken := [name for name, refusal in kit.illegal.items() if refusal is None]:
        print(f"NOT REFUSED by the model: {_some(taken)}")
    reached, bins = sum(r.reached for r in kit.coverage), sum(r.bins for r in kit.coverage)
    legal, frames = counted(len(kit.legal), "legal case"), sum(kit.legal.values())
    print(
        f"{out}: {legal} of {counted(frames, 'frame')} in all reach {reached:,} of {bins:,} bins; "
        f"{counted(len(kit.illegal), 'illegal case')}"
    )


def run(args: argparse.Namespace) -> int:
    config = options.config_from(args)
    if args.out.exists() and not args.out.is_dir():
        raise ConfigError(f"--out {args.out} is a file; name a folder")

    from isophote.cases.kit import write_kit
    from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH

    form = formats.format_from(args, config)
    if form.width < MACROBLOCK_WIDTH or form.height < MACROBLOCK_HEIGHT:
        say(
            f"warning: {args.size} holds no whole macro-block, so the table counts samples "
            "that a decoder never puts out"
        )
    with progress("cases") as advance:
        kit = write_kit(args.out, form, run_options(args, config, []), args.seed, advance)
    _print(kit, args.out)
    return 0 if kit.complete else 1
