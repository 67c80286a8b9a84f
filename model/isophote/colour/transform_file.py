"""Transform files: the lifting engine's program, in the text that Verilog's $readmemh reads.

The model and the RTL take the same file, so no converter can come between them (format/colour.md,
clause 7).
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from isophote.colour.formulas import step_formula
from isophote.colour.lifting import Step
from isophote.colour.text import naming, read_text
from isophote.colour.transform import Transform
from isophote.errors import ConfigError

MAGIC = int.from_bytes(b"IPLT")
VERSION = 1
HEADER_WORDS = 4  # magic, version, channels, steps
SHIFT_AT, NEGATE_AT, TIES_TO_EVEN_AT = 8, 16, 17  # in a step's control word, above the target
_WORD = 1 << 32


def program_words(transform: Transform) -> list[int]:
    """The file's 32-bit words. Word i goes to address i of the engine."""
    return [word for words, _ in _lines(transform) for word in words]


def transform_text(transform: Transform) -> str:
    text = "// An Isophote lifting transform, for --colour and the lifting engine.\n"
    for words, meaning in _lines(transform):
        text += f"// {meaning}\n{' '.join(f'{word:08x}' for word in words)}\n"
    return text


def read_transform(path: Path) -> Transform:
    text = read_text(path)
    with naming(path):
        return parse_transform(text)


def parse_transform(text: str) -> Transform:
    return _from_words(_words(text))


def is_transform_text(text: str) -> bool:
    return next(_tokens(text), (0, ""))[1].lower() == f"{MAGIC:08x}"


def _lines(transform: Transform) -> Iterator[tuple[Sequence[int], str]]:
    yield (
        (MAGIC, VERSION, transform.channels, len(transform.steps)),
        "IPLT, version, channels, steps",
    )
    yield transform.order, "planes: " + ", ".join(f"r{register}" for register in transform.order)
    for step in transform.steps:
        control = step.target | step.shift << SHIFT_AT
        control |= step.negate << NEGATE_AT | step.ties_to_even << TIES_TO_EVEN_AT
        yield (control, step.offset, *(c % _WORD for c in step.coefficients)), step_formula(step)


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.splitlines(), 1):
        for token in line.partition("//")[0].split():
            yield number, token


def _words(text: str) -> list[int]:
    if not is_transform_text(text):
        raise ConfigError("not a transform file; `isophote lift MATRIX --out FILE` makes one")
    tokens = list(_tokens(text))
    for number, token in tokens:
        # A shorter word may be the end of a file that was cut off.
        if not re.fullmatch("[0-9a-fA-F]{8}", token):
            raise ConfigError(f"line {number}: {token[:20]!r} is not 8 hexadecimal digits")
    return [int(token, 16) for _, token in tokens]


def _from_words(words: list[int]) -> Transform:
    if len(words) < HEADER_WORDS:
        raise ConfigError("the file ends inside its header")
    _, version, channels, count = words[:HEADER_WORDS]
    if version != VERSION:
        raise ConfigError(
            f"the file is of version {version}, and this Isophote reads {VERSION}; upgrade Isophote"
        )
    first, stride = HEADER_WORDS + channels, 2 + channels
    if len(words) != first + count * stride:
        raise ConfigError(
            f"{count} steps on {channels} channels take {first + count * stride} words, "
            f"and the file has {len(words)}"
        )
    steps: list[Step] = []
    for start in range(first, len(words), stride):
        control, offset, *row = words[start : start + stride]
        if control >> TIES_TO_EVEN_AT + 1:
            raise ConfigError(f"step {len(steps) + 1}: unknown bits in the control word")
        steps.append(
            Step(
                target=control & 0xFF,
                coefficients=tuple((word + _WORD // 2) % _WORD - _WORD // 2 for word in row),
                shift=control >> SHIFT_AT & 0xFF,
                offset=offset,
                negate=bool(control >> NEGATE_AT & 1),
                ties_to_even=bool(control >> TIES_TO_EVEN_AT & 1),
            )
        )
    return Transform(tuple(steps), tuple(words[HEADER_WORDS:first]))
