"""What `isophote synth` does with its arguments."""

import argparse
import json
import shutil
import sys
from pathlib import Path

from isophote.atomic import atomic_output
from isophote_rtl import Library
from isophote_tb.block import parameter_text
from isophote_tb.runner.simulators import Design
from isophote_tb.runner.tool import ToolError, make_folder
from isophote_tb.tools.yosys import DEVICE, Resources, SynthesisFailure, Yosys

TOPS = ("isophote_encoder", "isophote_decoder")
DEFAULTS = {"BIT_DEPTH": 8, "MAX_WIDTH": 1920}
HEADINGS = ("module", "parameters", "LUT4", "flip-flops", "18k RAMs", "multipliers", "Fmax MHz")


def run(args: argparse.Namespace) -> int:
    library = _read_rtl(args.rtl).over(Library.read()) if args.rtl else Library.read()
    designs = [_design(library, name, dict(args.set)) for name in args.block or TOPS]
    yosys = Yosys()
    if args.logs:
        make_folder(args.logs)

    def implement(design: Design, folder: Path) -> Resources:
        print(f"placing and routing {design.top} ...", file=sys.stderr, flush=True)
        try:
            return yosys.implement(design, folder, args.speed)
        finally:
            for log in folder.glob("*.log") if args.logs else ():
                with (
                    log.open("rb") as source,
                    atomic_output(args.logs / f"{design.top}.{log.name}") as kept,
                ):
                    shutil.copyfileobj(source, kept)

    try:
        results = list(zip(designs, yosys.side_by_side(implement, designs), strict=True))
    except SynthesisFailure as failure:
        print(failure, file=sys.stderr)
        return 1
    device = f"{DEVICE}-{args.speed}"
    if args.json:
        rows = [{"module": d.top, "parameters": d.parameters, **r._asdict()} for d, r in results]
        print(json.dumps({"device": device, "designs": rows}, indent=2))
    else:
        print(f"Lattice ECP5 {device}, out of context\n{_table(results)}")
    return 0


def _read_rtl(folder: Path) -> Library:
    if not folder.is_dir():
        raise ToolError(f"{folder}: is not a folder; --rtl takes a folder of .v or .sv files")
    try:
        library = Library.read(folder)
    except ValueError as error:
        raise ToolError(f"{folder}: {error}") from error
    if not library.modules:
        raise ToolError(f"{folder}: no .v or .sv file in it defines a module")
    return library


def _design(library: Library, name: str, settings: dict[str, int]) -> Design:
    top = name if name in library.modules else f"isophote_{name.replace('-', '_')}"
    if top not in library.modules:
        choices = ", ".join(sorted(module.removeprefix("isophote_") for module in library.modules))
        raise ToolError(f"there is no module {name}; --block takes one of {choices}")
    described = Design(library, top, {}).syntax().elaborate(top, {})
    declared = list(described.parameters if described else ())
    if unknown := settings.keys() - set(declared):
        raise ToolError(
            f"{top} has no parameter {min(unknown)}; it has {', '.join(declared) or 'none'}"
        )
    defaults = {key: value for key, value in DEFAULTS.items() if key in declared}
    return Design(library, top, defaults | settings)


def _table(results: list[tuple[Design, Resources]]) -> str:
    rows = [HEADINGS] + [
        (
            design.top,
            parameter_text(design.parameters),
            *("-" if n is None else str(n) for n in used),
        )
        for design, used in results
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
