"""Write golden streams, pictures, hex vectors, CRCs and traces: a folder for each input.

A stream is not coded again: its folder has the expected output, and the trace is the decoder's.
"""

import argparse
import itertools
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from isophote.atomic import PIPE, PathName
from isophote.cli import options
from isophote.cli.console import counted, say
from isophote.cli.streams import open_stream
from isophote.config import Config
from isophote.errors import ConfigError, IsophoteError

if TYPE_CHECKING:
    from isophote.picture.picture import Picture
    from isophote.vectors.golden import RunOptions


class _Input(NamedTuple):
    label: str
    folder: str
    frames: "Iterable[Picture] | None"  # None for a stream
    files: list[PathName]


def add_trace_options(parser: argparse.ArgumentParser, purpose: str) -> None:
    add = parser.add_argument
    add("--trace", action="store_true", help=purpose)
    add("--region", type=options.region, metavar="WxH+X+Y", help="trace these pixels only")
    add(
        "--channel-order",
        choices=("picture", "coder"),
        help="trace with channels numbered R, G, B (default), or as the format and the Verilog do",
    )


def run_options(args: argparse.Namespace, config: Config, inputs: list[PathName]) -> "RunOptions":
    from isophote.coder import Band
    from isophote.vectors.golden import RunOptions

    trace = args.trace or bool(args.region or args.channel_order)
    region, protected = args.region and Band(*args.region), [*options.coding_inputs(args), *inputs]
    return RunOptions(config, trace, region, args.threads, protected, args.channel_order == "coder")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [IN ...] --out DIR [OPTIONS]"
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="IN",
        help="pictures, clips, folders or streams; default: built-in pictures",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="gets a folder for each input")
    add_trace_options(parser, "add trace.txt: every signal at every sample")
    add("--frames", type=options.at_least(1), metavar="N", help="only the first N frames of a clip")
    options.add_threads_option(parser)
    options.add_coding_options(parser)
    options.add_input_options(parser)


def _folder_names(paths: list[Path]) -> Iterator[str]:
    """Each file's stem; where stems clash, its whole name; where those clash, with a number."""
    stems = [
        "stdin" if str(path) == PIPE else re.sub(r"%\d*d", "", path.stem).strip(". ") or "frames"
        for path in paths
    ]
    counts, taken = Counter(stem.casefold() for stem in stems), set()
    for path, stem in zip(paths, stems, strict=True):
        base = stem if counts[stem.casefold()] == 1 else stem + path.suffix.replace(".", "-")
        choices = itertools.chain([base], (f"{base}-{number}" for number in itertools.count(2)))
        name = next(choice for choice in choices if choice.casefold() not in taken)
        taken.add(name.casefold())
        yield name


def _is_stream(path: Path) -> bool:
    """By its name too, so that a damaged one is reported as a stream."""
    from isophote.bitstream.header import MAGIC, is_stream

    if str(path) == PIPE:
        peek = None if sys.stdin.isatty() else getattr(sys.stdin.buffer, "peek", None)
        return peek is not None and peek(len(MAGIC)).startswith(MAGIC)
    return is_stream(path) or path.suffix.lower() == ".iph"


def _find_inputs(args: argparse.Namespace, failures: list[str]) -> list[_Input]:
    from isophote.picture import files, patterns

    if not args.inputs:
        pictures = patterns.built_in_pictures().items()
        return [_Input(name, name, [picture], []) for name, picture in pictures]
    found = []
    for given in args.inputs:
        try:
            found += files.find_pictures([given])
        except IsophoteError as error:
            say(f"error: {error}")
            failures.append(given)
    paths, reading = list(dict.fromkeys(found)), options.read_options_from(args)
    return [
        _Input(str(path), folder, None, [path])
        if _is_stream(path)
        else _Input(str(path), folder, files.read_frames(path, **reading), files.files_of(path))
        for path, folder in zip(paths, _folder_names(paths), strict=True)
    ]


def _summary(manifest: dict[str, Any]) -> str:
    picture, psnr = manifest["picture"], manifest["psnr_db"]
    quality = "lossless" if psnr is None else f"{psnr:.2f} dB, max error {manifest['max_error']}"
    if manifest["max_error"] is None:
        quality = "decoded from a stream"
    return (
        f"{counted(manifest['frames'], 'frame')} of {picture['width']}x{picture['height']}, "
        f"{manifest['payload_bpp']:.3f} bpp of payload, {quality}"
    )


def _write(
    each: _Input, folder: Path, settings: "RunOptions", frames: int | None
) -> dict[str, Any]:
    from isophote.vectors.golden import golden_run, stream_run

    if each.frames is not None:
        return golden_run(itertools.islice(each.frames, frames), folder, settings, each.files)
    with open_stream(each.label) as file:
        return stream_run(file, folder, settings, each.files, frames)


def run(args: argparse.Namespace) -> int:
    config = options.config_from(args)
    if args.out.exists() and not args.out.is_dir():
        raise ConfigError(f"--out {args.out} is a file; name a folder")
    if not args.inputs and any(options.read_options_from(args).values()):
        raise ConfigError("--size, --pix-fmt, --stride and --bit-depth describe files; name one")

    failures: list[str] = []
    inputs = _find_inputs(args, failures)
    total = len(inputs) + len(failures)
    if config != Config() and (streams := [each.label for each in inputs if each.frames is None]):
        raise ConfigError(
            f"{streams[0]}: is a stream, and has its own coding options; leave them out"
        )
    settings = run_options(args, config, [file for each in inputs for file in each.files])
    for each in inputs:
        folder = args.out / each.folder
        try:
            manifest = _write(each, folder, settings, args.frames)
        except IsophoteError as error:
            named = str(error).startswith((each.label, *map(str, each.files), "standard input"))
            say(f"error: {error}" if named else f"error: {each.label}: {error}")
            failures.append(each.label)
        else:
            print(f"{folder}: {_summary(manifest)}", flush=True)
    if failures and total > 1:
        say(f"{len(failures)} of {counted(total, 'input')} failed")
    return 2 if failures else 0
