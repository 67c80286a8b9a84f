"""The layout of a transform file, and the named transforms."""

from collections.abc import Callable, Iterator

from isophote.colour import transform_file
from isophote.colour.bounds import Range
from isophote.colour.fixed import FIXED
from isophote.colour.lifting import MAX_SHIFT
from isophote.colour.transform import MAX_DEPTH, MIN_DEPTH, Transform
from isophote_tb.header import PREFIX, constant, table

CODES = {name: code for code, name in enumerate(FIXED) if name != "none"}
NAMED = {code: FIXED[name] for name, code in CODES.items()}
_DEPTHS = range(MIN_DEPTH, MAX_DEPTH + 1)


def definitions() -> Iterator[str]:
    for name, comment in {
        "MAGIC": "The first word of a transform file.",
        "VERSION": "The second.",
        "HEADER_WORDS": "Those two, and the counts of channels and steps.",
        "SHIFT_AT": "The lowest bit of the shift in a step's control word.",
        "NEGATE_AT": "The bit that negates the target.",
        "TIES_TO_EVEN_AT": "The bit that rounds ties to even.",
    }.items():
        yield constant(f"LIFTING_{name}", getattr(transform_file, name), comment)
    yield constant("LIFTING_MAX_SHIFT", MAX_SHIFT, "The largest shift of a step.")

    words: list[int] = []
    starts = {}
    for transform in NAMED.values():
        starts[transform] = len(words)
        words += transform_file.program_words(transform)[transform_file.HEADER_WORDS :]
    yield table("LIFTING_PROGRAMS", words, 32, "The named transforms' files, less their headers.")
    for name, code in CODES.items():
        yield constant(f"LIFTING_{name.upper().replace('-', '_')}", code, f"Code of {name}.")
    yield _by_code("START", starts.__getitem__, "A transform's first word among the programs.")
    yield _by_code("CHANNELS", lambda transform: transform.channels, "Its channels.")
    yield _by_code("STEPS", lambda transform: len(transform.steps), "Its steps.")
    yield _by_code("PLANE_GROWTH", plane_growth, "Bits that a plane has beyond a sample's.")
    yield _by_code("REGISTER_GROWTH", _register_growth, "The same of a register, for any input.")


def plane_growth(transform: Transform) -> int:
    return max(transform.plane_bits(depth) - depth for depth in _DEPTHS)


def _register_growth(transform: Transform) -> int:
    growth, channels = plane_growth(transform), transform.channels
    return max(
        transform.register_bits(depth, [Range.signed(depth + growth)] * channels) - depth
        for depth in _DEPTHS
    )


def _by_code(macro: str, value: Callable[[Transform], int], comment: str) -> str:
    *others, last = NAMED
    choices = "".join(f"(code) == {code} ? {value(NAMED[code])} : " for code in others)
    body = f"({choices}{value(NAMED[last])})"
    return f"// {comment}\n`define {PREFIX}LIFTING_{macro}(code) \\\n  {body}\n"
