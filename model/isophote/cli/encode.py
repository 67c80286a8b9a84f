"""Code a picture or a clip as a stream."""

import argparse
import contextlib
from pathlib import Path

from isophote.atomic import PIPE, atomic_output
from isophote.cli import options
from isophote.cli.console import counted, progress
from isophote.cli.streams import LINES_AT_ONCE, name_of
from isophote.errors import ConfigError, IsophoteError, PictureError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s IN OUT.iph [OPTIONS]"
    parser.add_argument(
        "input", metavar="IN", help="a picture, a clip, frames such as f%%04d.png, or - for a pipe"
    )
    parser.add_argument("output", metavar="OUT.iph", help="the stream, or - for a pipe")
    options.add_threads_option(parser)
    options.add_coding_options(parser)
    options.add_input_options(parser)


def _check_names(source: str, output: str) -> None:
    from isophote.picture import file_types, raw

    if Path(source).is_dir():
        raise IsophoteError(f"{source}: is a folder; name one picture, or use `isophote run`")
    suffix = Path(output).suffix.lower()
    is_dump = raw.suffix_layout(suffix) and Path(output).suffix == Path(source).suffix
    if file_types.by_suffix(suffix) or suffix in file_types.RAW_SUFFIXES or is_dump:
        raise IsophoteError(  # as after `isophote encode *.png`, where it is the user's picture
            f"{output}: is a picture's name, and the output is a stream; end the name in .iph"
        )


def run(args: argparse.Namespace) -> int:
    config = options.config_from(args)
    _check_names(args.input, args.output)

    from isophote.encoder import Encoder
    from isophote.picture import files

    inputs = [*files.files_of(args.input), *options.coding_inputs(args)]
    bands = files.read_bands(args.input, LINES_AT_ONCE, **options.read_options_from(args))
    frames = size = 0
    with (
        contextlib.closing(bands),
        atomic_output(args.output, inputs) as file,
        progress("frames") as advance,
    ):
        encoder = None
        for form, top, band in bands:
            try:
                encoder = encoder or Encoder(form, config, args.threads)
                size += file.write(encoder.feed(band))
            except (ConfigError, PictureError) as error:
                raise IsophoteError(f"{name_of(args.input)}: {error}") from None
            if top + band.height == form.height:
                file.flush()
                frames += 1
                advance(1)
        assert encoder, "a file without a frame is refused as it is read"
        size += file.write(encoder.finish())
    if args.output != PIPE and Path(args.output).is_file():
        bpp = 8 * size / (frames * form.width * form.height)
        print(
            f"{args.output}: {counted(frames, 'frame')} of {form} in {size:,} bytes, "
            f"{bpp:.3f} bpp, {form.bits_per_pixel / bpp:.2f}:1"
        )
        for name, value in encoder.pipeline.coder.summary().items():
            print(f"  {name}: {value}")
    return 0
