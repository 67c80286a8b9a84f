"""Write files for your own flow: the reference Verilog, or the model for SystemVerilog and C."""

import argparse
import importlib
from pathlib import Path

from isophote.atomic import Outputs
from isophote.cli.console import counted
from isophote.errors import ConfigError, IsophoteError

_MODULES = {"rtl": "isophote_tb.plain.export", "dpi": "isophote.dpi.export"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        choices=tuple(_MODULES),
        help="rtl: Verilog, file lists and a FuseSoC core; dpi: a C library and its package",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="gets the files")


def run(args: argparse.Namespace) -> int:
    if args.out.exists() and not args.out.is_dir():
        raise ConfigError(f"--out {args.out} is a file; name a folder")
    module = importlib.import_module(_MODULES[args.what])
    files: dict[str, bytes] = module.exported_files()
    with Outputs(module.sources()) as outputs:
        for name, content in files.items():
            path = args.out / name
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                reason = error.strerror
                raise IsophoteError(f"cannot create the folder {path.parent}: {reason}") from None
            with outputs.open(path) as file:
                file.write(content)
    print(f"{args.out}: {counted(len(files), 'file')}; {module.START}")
    return 0
