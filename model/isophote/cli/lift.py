"""Turn a colour matrix into reversible integer lifting steps, with their error and bit growth."""

import argparse
import json
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from isophote.cli.options import add_layout_options, at_least, read_options_from
from isophote.errors import ConfigError, IsophoteWarning

if TYPE_CHECKING:
    from isophote.colour.factorise import Factorisation
    from isophote.colour.subjects import Subject
    from isophote.colour.transform import Transform


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?[0-9]")  # "-1,0;0,1" is no option
    add = parser.add_argument
    add(
        "inputs",
        nargs="+",
        metavar="MATRIX",
        help='a matrix as text, CSV or .npy, or typed: "1 1/2; 0 1"; bt601, bt709 or bt2020; '
        "pictures to fit a KLT to; or, to show as it is, a transform file, rct, ycocg-r, "
        "satellite or multiresolution",
    )
    add("--out", metavar="FILE", help="save the transform file, for --colour and the RTL")
    add("--no-signs", action="store_true", help="leave changes of sign out of the search")
    add("--word-length", type=at_least(2), metavar="N", help="bits of a coefficient (default: 18)")
    add(
        "--bit-depth",
        type=int,
        choices=range(8, 17),
        metavar="N",
        help="of the samples, for errors and ranges (default: the pictures', or 8)",
    )
    add("--all-vectors", action="store_true", help="measure on every input, not on a sample")
    add("--json", action="store_true", help="print JSON")
    pictures = parser.add_argument_group("with pictures")
    pictures.add_argument(
        "--fit", choices=("gradients", "samples"), help="what to decorrelate (default: gradients)"
    )
    add_layout_options(pictures)


def _transform(
    subject: "Subject", args: argparse.Namespace
) -> tuple["Transform", "Factorisation | None"]:
    from isophote.colour.factorise import factorise
    from isophote.colour.quantise import WORD_LENGTH, quantise
    from isophote.colour.transform import Transform

    if args.fit and subject.bit_depth is None:
        raise ConfigError(f"--fit is for pictures, and {args.inputs[0]} is not one")
    if isinstance(subject.value, Transform):
        if args.no_signs or args.word_length:
            raise ConfigError(
                f"{args.inputs[0]} is fixed; --no-signs and --word-length are for a matrix"
            )
        return subject.value, None
    origin = factorise(subject.value, signs=not args.no_signs)
    return quantise(origin, args.word_length or WORD_LENGTH), origin


def _real_lines(facts: dict[str, Any]) -> Iterator[str]:
    if facts["scale"] != 1:
        yield f"The matrix is scaled by {facts['scale']:.10g} to make its determinant 1 or -1.\n"
    search = "an exhaustive search" if facts["exhaustive"] else "a bounded search, not exhaustive,"
    yield f"Steps: the best from {search} of {facts['variants']:,} variants"
    yield from (f"  {step['formula']}" for step in facts["steps"])
    yield ""


def _fixed_lines(facts: dict[str, Any]) -> Iterator[str]:
    fixed = facts["fixed_point"]
    yield f"Integer steps, with proven ranges for {facts['bit_depth']}-bit samples"
    span = "{low:>8} to {high:<8}{bits:>3} bits ({growth:+})"
    yield from (f"  {span.format(**step)}  {step['formula']}" for step in fixed["steps"])
    yield "Outputs"
    for index, (plane, register) in enumerate(zip(fixed["planes"], facts["order"], strict=True)):
        yield f"  {span.format(**plane)}  y{index} = r{register}"
    yield (
        "The engine needs COEFFICIENT_BITS {coefficient_bits}, PLANE_BITS {plane_bits} and "
        "REGISTER_BITS {register_bits} ({lossy_register_bits} to invert lossy planes)."
    ).format(**fixed)


def _error_lines(facts: dict[str, Any]) -> Iterator[str]:
    fixed = facts["fixed_point"]
    columns = [
        (title, group[f"{kind}channel_errors"] + [group[f"{kind}rms_error"]])
        for title, group, kind in (
            (("real steps,", "model"), facts, ""),
            (("real steps,", "measured"), facts, "measured_"),
            (("added by the", "word length"), fixed, "coefficient_"),
            (("integer steps,", "model"), fixed, ""),
            (("integer steps,", "measured"), fixed, "measured_"),
        )
        if f"{kind}rms_error" in group
    ]
    yield f"\nRMS error against the matrix, measured on {facts['measured_vectors']:,} vectors"
    for line in range(2):
        yield " " * 7 + "".join(f"{title[line]:>16}" for title, _ in columns)
    for row, name in enumerate([*(f"y{index}" for index in range(len(facts["order"]))), "total"]):
        yield f"  {name:5}" + "".join(f"{errors[row]:16.7f}" for _, errors in columns)


def _text(facts: dict[str, Any]) -> Iterator[str]:
    yield "Matrix, from the inputs in registers r0, r1... to the outputs y0, y1..."
    yield from ("".join(f"{entry:14.8f}" for entry in row) for row in facts["matrix"])
    yield ""
    if "steps" in facts:
        yield from _real_lines(facts)
    yield from _fixed_lines(facts)
    yield from _error_lines(facts)


def run(args: argparse.Namespace) -> int:
    from isophote.atomic import PIPE, atomic_output
    from isophote.colour.analysis import analyse
    from isophote.colour.subjects import read_subject
    from isophote.colour.transform_file import transform_text

    if args.out == PIPE and args.json:
        raise ConfigError("--json and --out - both want standard output; give --out a file")
    subject = read_subject(args.inputs, args.fit != "samples", read_options_from(args))
    transform, origin = _transform(subject, args)
    facts = analyse(transform, origin, args.bit_depth or subject.bit_depth or 8, args.all_vectors)
    if origin and facts["fixed_point"]["coefficient_rms_error"] > max(origin.rms_error, 0.5):
        message = "the word length causes more error than the rounding; raise --word-length"
        warnings.warn(message, IsophoteWarning, stacklevel=1)
    if args.out:
        with atomic_output(args.out, inputs=subject.files) as file:
            file.write(transform_text(transform).encode())
    if args.out != PIPE:
        print(json.dumps(facts, indent=2) if args.json else "\n".join(_text(facts)))
    return 0
