"""List each datapath signal with its declared format, its proven range and the extremes reached.

The basis of a range is the model's own rules, a copy of its datapath, or an asserted argument.
Exit 1 if a proven range exceeds its format, or a reached value its proven range.
"""

import argparse
import json
from typing import TYPE_CHECKING, Any

from isophote.cli import options
from isophote.cli.console import say

if TYPE_CHECKING:
    from isophote.vectors.word_lengths import Width


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--bit-depth", type=options.at_least(8), default=8, metavar="N", help="default: 8")
    add("--space", choices=("rgb", "ycbcr", "grey"), default="rgb", help="default: rgb")
    add("--size", default="128x32", metavar="WxH", help="of the frames; default: 128x32")
    add(
        "--search",
        type=options.at_least(0),
        default=500,
        metavar="N",
        help="trials that try to improve on the patterns; default: 500",
    )
    add("--json", action="store_true", help="print the table as JSON")
    options.add_coding_options(parser)


def _record(row: "Width") -> dict[str, Any]:
    signal, reached = row
    return {
        "name": signal.name,
        "format": str(signal.format),
        "bits": signal.format.bits,
        "fraction": signal.format.fraction,
        "signed": signal.format.signed,
        "declared": [signal.declared.low, signal.declared.high],
        "proven": [signal.proven.low, signal.proven.high],
        "basis": signal.basis,
        "probed": signal.probed,
        "reached": reached and [reached.low, reached.high],
        "meaning": signal.meaning,
    }


def _print_table(rows: "list[Width]") -> None:
    table = [["signal", "format", "bits", "proven", "basis", "reached", "meaning"]]
    for signal, reached in rows:
        seen = reached or ("unused" if signal.probed else "not probed")
        cells = (signal.format, signal.format.bits, signal.proven, signal.basis, seen)
        table.append([signal.name, *map(str, cells), signal.meaning])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def run(args: argparse.Namespace) -> int:
    config = options.config_from(args)

    from isophote.picture.chroma import coded_format
    from isophote.picture.picture import PictureFormat, parse_size
    from isophote.pipeline import Pipeline
    from isophote.vectors.word_lengths import measure_widths

    form = PictureFormat(*parse_size(args.size), args.bit_depth, args.space)
    if form.space == "ycbcr":
        form = coded_format(form, config.chroma)
    pipeline = Pipeline.for_source(config, form)
    rows, faults = measure_widths(pipeline, args.search)
    coded, in_force = str(pipeline.header.coded), pipeline.config.to_dict()
    if args.json:
        signals = list(map(_record, rows))
        record = {"picture": coded, "config": in_force, "signals": signals, "faults": faults}
        print(json.dumps(record, indent=2))
    else:
        print(f"{coded}; " + ", ".join(f"{name} {value}" for name, value in in_force.items()))
        _print_table(rows)
    for fault in faults:
        say(fault)
    return int(bool(faults))
