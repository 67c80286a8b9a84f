"""The `isophote` command: finds the subcommand, and turns every outcome into an exit status."""

import argparse
import contextlib
import difflib
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import isophote
from isophote.cli import console, interrupts
from isophote.config import suggestion
from isophote.errors import IsophoteError

COMMANDS = {
    "encode": "code a picture or a clip as a stream",
    "decode": "decode a stream, a region of it, or what is left of it",
    "run": "write golden streams, pictures, hex vectors and traces",
    "cases": "write legal and illegal streams to sign off a decoder with",
    "compare": "find the differences between two pictures, streams, dumps or traces",
    "inspect": "show a stream's header, slices and syntax elements",
    "report": "measure rate and quality, and write an HTML page",
    "regress": "check Verilog or VHDL against the model",
    "export": "write the reference Verilog, or the model for SystemVerilog and C",
    "lift": "factorise a colour matrix into integer lifting steps",
    "widths": "list each signal's declared, proven and reached range",
    "synth": "synthesize the reference Verilog for area and clock rate",
    "bench": "measure speed and memory beside a peer",
}
BAD_INPUT = 2
INTERNAL_ERROR = 3
BROKEN_PIPE = 141  # as a shell reports SIGPIPE
_STATUSES = "Exit status: 0 success, 1 a mismatch or failed check, 2 bad input or usage."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message}\nSee `{self.prog} --help`.\n")


def _overview() -> _Parser:
    commands = "".join(f"  {name:9}{summary}\n" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="isophote",
        usage="isophote COMMAND [ARGUMENTS]",
        description="The bit-accurate golden model of a display compression path.\n\n"
        f"commands:\n{commands}",
        epilog=f"`isophote COMMAND --help` describes a command.\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"isophote {isophote.__version__}")
    return parser


def _parse(parser: _Parser, words: list[str]) -> argparse.Namespace:
    args, unknown = parser.parse_known_args(words)
    if unknown and not any(word.startswith("-") and word != "-" for word in unknown):
        args, unknown = parser.parse_known_intermixed_args(words)
    if unknown:
        word = next((word for word in unknown if word.startswith("--")), unknown[0])
        near = difflib.get_close_matches(word.split("=")[0], parser._option_string_actions, 1, 0.7)
        parser.error(f"unexpected argument {word}" + (f"; did you mean {near[0]}?" if near else ""))
    return args


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        overview = _overview()
        if words and not words[0].startswith("-"):
            overview.error(f"there is no command {words[0]}; {suggestion(words[0], COMMANDS)}")
        overview.parse_known_args(words)
        overview.error(f"begin with a command: {', '.join(COMMANDS)}")
    command = importlib.import_module(f"isophote.cli.{words[0]}")
    parser = _Parser(prog=f"isophote {words[0]}", description=command.__doc__, allow_abbrev=False)
    command.add_arguments(parser)
    return int(command.run(_parse(parser, words[1:])))


def _abandon_stdout() -> None:
    """Drop what cannot be written, or the interpreter complains again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report(error: Exception) -> int:
    _abandon_stdout()
    if isinstance(error, BrokenPipeError):
        return BROKEN_PIPE
    if isinstance(error, IsophoteError):
        console.say(f"error: {error}")
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        console.say(f"error: {place}{error.strerror or error}")
    elif isinstance(error, MemoryError):
        console.say("error: out of memory; try a smaller picture, or fewer threads or jobs")
    else:
        cause = str(error).strip().partition("\n")[0]
        console.say(
            f"internal error: {type(error).__name__}: {cause}\n"
            "This is a fault of Isophote's; ISOPHOTE_DEBUG=1 shows where it lies."
        )
        return INTERNAL_ERROR
    return BAD_INPUT


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare_streams()
    with interrupts.caught() as received, console.messages_on_stderr():
        try:
            try:
                status = _dispatch(list(sys.argv[1:] if argv is None else argv))
            except SystemExit as stop:  # argparse has printed the help or the mistake
                if not isinstance(stop.code, int | None):
                    raise
                status = stop.code or 0
            sys.stdout.flush()
        except (Exception, KeyboardInterrupt) as error:
            if os.environ.get("ISOPHOTE_DEBUG"):
                raise
            if received or isinstance(error, KeyboardInterrupt):
                _abandon_stdout()
                console.say("interrupted")
                return interrupts.leave(received)
            return _report(error)
    return status
