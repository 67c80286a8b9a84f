"""Find the differences between two pictures, clips, streams or traces.

Exit 1 if there is any, or, with --max-error or --min-psnr, if that limit is not met.
"""

import argparse
import json
import re
from dataclasses import asdict

from isophote.cli import options
from isophote.errors import ConfigError
from isophote.vectors.compare.result import Comparison, Part, describe_place


def _decibels(text: str) -> float:
    if not re.fullmatch(r"[0-9]+(\.[0-9]*)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 40 or 42.5")
    return float(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("a", metavar="A", help="a picture, a clip, a stream or a trace; - for a pipe")
    add("b", metavar="B", help="the same; a stream beside a picture is decoded")
    add("--max-error", type=options.at_least(0), metavar="E", help="pass with errors up to E")
    add("--min-psnr", type=_decibels, metavar="DB", help="pass with a PSNR of at least DB")
    add("--subset", action="store_true", help="trace B may leave out samples and signals of A")
    add("--json", action="store_true", help="print the result as JSON")
    options.add_input_options(parser)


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
    print(f"{verdict} {result.kind}: {result.compared}, {result.samples:,} samples")
    for mismatch in result.mismatches:
        print(mismatch)
    if result.first_stream_difference:
        print(f"first difference in the streams: {describe_place(result.first_stream_difference)}")
    if result.first_difference:
        print(f"first differing sample: {describe_place(result.first_difference)}")
        _print_table(result)


def _limits(result: Comparison, args: argparse.Namespace) -> dict[str, bool]:
    """Each limit that was given, and whether it is met."""
    limits = {}
    if args.max_error is not None:
        limits[f"--max-error {args.max_error}"] = result.max_error <= args.max_error
    if args.min_psnr is not None:
        if result.kind == "traces":
            raise ConfigError("traces have no PSNR; leave out --min-psnr")
        met = result.psnr_db is None or result.psnr_db >= args.min_psnr
        limits[f"--min-psnr {args.min_psnr:g}"] = met
    return limits


def run(args: argparse.Namespace) -> int:
    from isophote.vectors.compare.files import compare_files

    result = compare_files(args.a, args.b, options.read_options_from(args), args.subset)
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
