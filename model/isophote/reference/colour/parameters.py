"""How a stream carries its transform, and how an encoder chooses one (colour.md 5 and 6)."""

from pathlib import Path
from typing import NamedTuple

from isophote.colour.klt import fit_klt
from isophote.colour.transform_file import read_transform as read_transform_file
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import VideoInfo
from isophote.reference.bits import BitReader
from isophote.reference.colour.lifting import NAMED, Step, Transform
from isophote.reference.colour.ranges import Range, check_limits, plane_ranges
from isophote.reference.notation import require
from isophote.reference.planes import CHROMA_444, GREY, RGB, Format, Plane, picture_of
from isophote_fixedpoint.formats import signed

NAMES = ("none", "rct", "ycocg-r", "satellite", "klt")  # in the order of their codes
FROM_FILE = len(NAMES)
NEGATE, TIES_TO_EVEN = 1, 2  # a step's flags
LONGEST_SHIFT = 31
KLT_STEPS = 4
KLT_GROWTH = 2  # a KLT's planes fit a signed word this much wider than a sample


class Colour(NamedTuple):
    """The colour parameters of a stream."""

    name: str
    transform: Transform | None  # None with `klt`, where each frame has its own
    ranges: list[Range]  # of each plane, in every frame
    bit_depth: int

    def read_frame_transform(self, reader: BitReader) -> Transform:
        """The transform of the frame whose parameters `reader` is at the start of."""
        if self.transform is not None:
            return self.transform
        klt, word = read_transform(reader), signed(self.bit_depth + KLT_GROWTH)
        require(len(klt.steps) == KLT_STEPS, f"the KLT does not have {KLT_STEPS} steps")
        for plane in plane_ranges(klt, self.bit_depth):
            require(plane.fits(word), "a plane of the KLT is too wide")
        return klt


def check_fields(transform: Transform) -> None:
    """The values of clause 1."""
    registers = list(range(len(transform.order)))
    require(sorted(transform.order) == registers, "the order does not name each register once")
    require(len(transform.steps) <= 2 * len(registers), "the transform has too many steps")
    for step in transform.steps:
        require(step.target in registers and step.c[step.target] == 0, "a step's target is wrong")
        require(step.shift <= LONGEST_SHIFT, "a step's shift is too long")
        require(step.offset < 1 << step.shift, "a step's offset is too large")
        half = 2 * step.offset == 1 << step.shift
        require(half or not step.ties_to_even, "ties to even need an offset of one half")


def read_transform(reader: BitReader) -> Transform:
    """Clause 5."""
    channels, count = reader.read_bytes(2)
    require(channels == 3, f"the transform has {channels} channels, and not 3")
    order, steps = tuple(reader.read_bytes(channels)), []
    for _ in range(count):
        target, flags, shift = reader.read_bytes(3)
        require(flags <= NEGATE | TIES_TO_EVEN, "a step has unknown flags")
        offset = reader.read_integer(4)
        c = [reader.read_integer(4, signed=True) for _ in range(channels - 1)]
        c.insert(target, 0)
        negate, ties_to_even = bool(flags & NEGATE), bool(flags & TIES_TO_EVEN)
        steps.append(Step(target, tuple(c), shift, offset, negate, ties_to_even))
    transform = Transform(order, tuple(steps))
    check_fields(transform)
    check_limits(transform)
    return transform


def read_colour(reader: BitReader, form: Format) -> Colour:
    """Clause 6. `form` is the coded format."""
    code, bit_depth = reader.read_integer(1), form.bit_depth
    require(code <= FROM_FILE, f"colour transform {code} is unknown")
    name = (*NAMES, "file")[code]
    if name == "none":
        transform = Transform(tuple(range(len(form.shapes))))
    elif name in NAMED:
        require(form.space == RGB, "the transform needs RGB")
        transform = NAMED[name]
    else:
        require(form.space != GREY and form.chroma == CHROMA_444, "the transform needs 4:4:4")
        if name == "klt":
            word = signed(bit_depth + KLT_GROWTH)
            return Colour(name, None, [Range(word.low, word.high)] * 3, bit_depth)
        transform = read_transform(reader)
    return Colour(name, transform, plane_ranges(transform, bit_depth), bit_depth)


def choose_colour(option: str, form: Format) -> bytes:
    """The colour parameters for `--colour`, which is a name or a transform file."""
    if option in NAMES:
        data = bytes([NAMES.index(option)])
    elif option == "in-loop":
        raise ConfigError("--colour in-loop needs the display profile, and RGB")
    elif not Path(option).exists():
        raise ConfigError(f"--colour {option} is neither a file nor one of {', '.join(NAMES)}")
    else:
        data = bytes([FROM_FILE]) + read_transform_file(Path(option)).to_bytes()
    try:
        read_colour(BitReader(data), form)
    except StreamError as fault:
        raise ConfigError(f"--colour {option} cannot code this picture: {fault}") from None
    return data


def choose_frame_transform(colour: Colour, planes: list[Plane], form: Format) -> bytes:
    """What a frame's parameters start with. Fitting a KLT is design, in floating point."""
    if colour.name != "klt":
        return b""
    return fit_klt(picture_of(planes, form, VideoInfo())).to_bytes()
