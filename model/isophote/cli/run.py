"""Write golden streams, pictures, hex vectors, CRCs and traces: a folder for each input."""

import argparse
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from isophote.atomic import PIPE, PathName
from isophote.cli import options
from isophote.cli.console import counted, say
from isophote.errors import ConfigError, IsophoteError

if TYPE_CHECKING:
    from isophote.picture.picture import Picture


class _Input(NamedTuple):
    label: str
    folder: str
    frames: "Iterable[Picture]"
    files: list[PathName]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [IN ...] --out DIR [OPTIONS]"
    add = parser.add_argument
    add(
        "inputs", nargs="*", metavar="IN", help="pictures, clips or folders; default: built-in ones"
    )
    add("--out", type=Path, required=True, metavar="DIR", help="gets a folder for each input")
    add("--trace", action="store_true", help="add trace.txt: every signal at every sample")
    add("--region", type=options.region, metavar="WxH+X+Y", help="trace these pixels only")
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
        _Input(str(path), folder, files.read_frames(path, **reading), files.files_of(path))
        for path, folder in zip(paths, _folder_names(paths), strict=True)
    ]


def _summary(manifest: dict[str, Any]) -> str:
    picture, psnr = manifest["picture"], manifest["psnr_db"]
    quality = "lossless" if psnr is None else f"{psnr:.2f} dB, max error {manifest['max_error']}"
    return (
        f"{counted(manifest['frames'], 'frame')} of {picture['width']}x{picture['height']}, "
        f"{manifest['payload_bpp']:.3f} bpp of payload, {quality}"
    )


def run(args: argparse.Namespace) -> int:
    config = options.config_from(args)
    if args.out.exists() and not args.out.is_dir():
        raise ConfigError(f"--out {args.out} is a file; name a folder")
    if not args.inputs and any(options.read_options_from(args).values()):
        raise ConfigError("--size, --pix-fmt and --bit-depth describe input files; name one")

    from isophote.coder import Band
    from isophote.vectors.golden import RunOptions, golden_run

    failures: list[str] = []
    inputs = _find_inputs(args, failures)
    total = len(inputs) + len(failures)
    protected = [*options.coding_inputs(args), *(file for each in inputs for file in each.files)]
    region = args.region and Band(*args.region)
    settings = RunOptions(config, args.trace or bool(region), region, args.threads, protected)
    for each in inputs:
        folder = args.out / each.folder
        try:
            manifest = golden_run(
                itertools.islice(each.frames, args.frames), folder, settings, each.files
            )
        except IsophoteError as error:
            named = str(error).startswith((each.label, *map(str, each.files), "standard input"))
            say(f"error: {error}" if named else f"error: {each.label}: {error}")
            failures.append(each.label)
        else:
            print(f"{folder}: {_summary(manifest)}", flush=True)
    if failures and total > 1:
        say(f"{len(failures)} of {counted(total, 'input')} failed")
    return 2 if failures else 0
