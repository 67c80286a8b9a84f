"""Find the differences between two pictures, clips, streams, dumps or traces.

Exit 1 if there is any, or, with --max-error or --min-psnr, if that limit is not met.
"""

import argparse
import json
import re
from dataclasses import asdict

from isophote.cli import options
from isophote.cli.streams import add_dump_options
from isophote.errors import ConfigError
from isophote.vectors.compare.result import Comparison, Part, describe_place


def _decibels(text: str) -> float:
    if not re.fullmatch(r"[0-9]+(\.[0-9]*)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 40 or 42.5")
    return float(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("a", metavar="A", help="a picture, a clip, a stream, a dump or a trace; - for a pipe")
    add("b", metavar="B", help="the same; a stream beside a picture is decoded")
    add("--max-error", type=options.at_least(0), metavar="E", help="pass with errors up to E")
    add("--min-psnr", type=_decibels, metavar="DB", help="pass with a PSNR of at least DB")
    add("--subset", action="store_true", help="trace B may leave out samples and signals of A")
    add(
        "--channel-order",
        choices=("picture", "coder"),
        help="coder: a dumped trace numbers its channels as the format and the Verilog do",
    )
    add("--json", action="store_true", help="print the result as JSON")
    add_dump_options(parser)
    options.add_input_options(parser, pair=True)


def _print_table(result: Comparison) -> None:
    overall = Part("all", result.differing_samples, result.max_error, result.psnr_db)
    parts = [*result.channels, *result.signals, overall]
    heading, last = ("signal", "") if result.signals else ("channel", "   PSNR dB")
    width = max(len(heading), *(len(part.name) for part in parts))
    print(f"{heading:{width}}   differing  max error{last}")
    for part in parts:
        psnr = "inf" if part.psnr_db is None else f"{part.psnr_db:.3f}"
        counts = f"{part.name:{width}}{part.differing_samples:12,}{part.max_error:11}"
        print(f"{counts}{psnr:>10}" if last else counts)


def _print(result: Comparison) -> None:
    verdict = "identical" if result.identical else "different"
    print(f"{verdict} {result.kind}: {result.compared}, {result.samples:,} {result.unit}")
    for mismatch in result.mismatches:
        print(mismatch)
    if result.first_stream_difference:
        place = describe_place(result.first_stream_difference)
        print(f"first difference in the {result.kind}: {place}")
    if result.first_difference:
        print(f"first differing sample: {describe_place(result.first_difference)}")
    if result.differing_samples and (result.channels or result.signals):
        _print_table(result)
    for note in result.notes:
        print(f"note: {note}")


def _limits(result: Comparison, args: argparse.Namespace) -> dict[str, bool]:
    """Each limit that was given, and whether it is met."""
    limits = {}
    if result.unit != "samples" and (args.max_error, args.min_psnr) != (None, None):
        raise ConfigError(
            f"{args.a} and {args.b} hold {result.kind}, which are equal or not; to limit the "
            "errors of a payload, compare it with a picture or with output.hex"
        )
    if args.max_error is not None:
        limits[f"--max-error {args.max_error}"] = result.max_error <= args.max_error
    if args.min_psnr is not None:
        if result.kind == "traces":
            raise ConfigError(f"{args.a} is a trace, which has no PSNR; leave out --min-psnr")
        met = result.psnr_db is None or result.psnr_db >= args.min_psnr
        limits[f"--min-psnr {args.min_psnr:g}"] = met
    return limits


def run(args: argparse.Namespace) -> int:
    from isophote.vectors.compare.files import CompareOptions, compare_files

    reading, coder_order = options.read_options_pair(args), args.channel_order == "coder"
    how = CompareOptions(reading, args.like, args.holds, args.subset, coder_order)
    result = compare_files(args.a, args.b, how)
    limits = _limits(result, args)
    passed = all(limits.values()) and not result.mismatches if limits else result.identical
    if args.json:
        record = {"passed": passed, "identical": result.identical, **asdict(result)}
        print(json.dumps(record, indent=2, default=int))
    else:
        _print(result)
        for limit, met in limits.items():
            print(f"{limit}: {'met' if met else 'not met'}")
    return 0 if passed else 1
