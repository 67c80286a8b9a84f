"""A coder's colour stage: from the option to the stream header to each frame's transform."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from isophote.colour.bounds import Range
from isophote.colour.fixed import FIXED
from isophote.colour.klt import KLT_GROWTH, KLT_STEPS, fit_klt
from isophote.colour.text import naming
from isophote.colour.transform import Transform, byte_length, identity
from isophote.colour.transform_file import read_transform
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import Picture, PictureFormat

NAMES = ("none", "rct", "ycocg-r", "satellite", "klt")  # the index is the code in the header
_FROM_FILE = len(NAMES)
_RGB_ONLY = ("rct", "ycocg-r", "satellite")


@dataclass(frozen=True)
class ColourStage:
    """What `--colour` means for one picture format (format/colour.md, clause 6)."""

    name: str  # for `Config.colour`; a stream does not keep a file's name, and says "file"
    format: PictureFormat
    fixed: Transform | None  # None where each frame brings its own

    @classmethod
    def from_config(cls, colour: str | None, form: PictureFormat, default: str = "none") -> Self:
        """`default` is the coder's choice for RGB. Other pictures default to no transform."""
        if colour is None:
            colour = default if form.space == "rgb" else "none"
        if colour == "in-loop":
            raise ConfigError(
                f"--colour in-loop needs the display profile; here use {', '.join(NAMES)} or a file"
            )
        if colour not in NAMES and not Path(colour).exists():
            raise ConfigError(
                f"--colour {colour} is neither a file from `isophote lift --out` "
                f"nor one of {', '.join(NAMES)}"
            )
        if fault := _misfit(colour, form):
            raise ConfigError(f"--colour {colour} {fault}; use --colour none")
        return cls(colour, form, _named(colour, form) if colour in NAMES else _from_file(colour))

    @classmethod
    def from_parameters(cls, data: bytes, form: PictureFormat) -> tuple[Self, bytes]:
        """The stage that `data` starts with, and the bytes that follow it."""
        if not data:
            raise StreamError("the header ends before its colour transform")
        if data[0] > _FROM_FILE:
            raise StreamError(f"the header names an unknown colour transform, {data[0]}")
        name = (*NAMES, "file")[data[0]]
        if fault := _misfit(name, form):
            raise StreamError(f"the header's colour transform, {name}, {fault}")
        if name in NAMES:
            return cls(name, form, _named(name, form)), data[1:]
        if len(data) < 3 or data[1] != form.channels:
            raise StreamError("the header's colour transform is not one of three channels")
        end = 1 + byte_length(data[1], data[2])
        return cls(name, form, Transform.from_bytes(data[1:end])), data[end:]

    def parameters(self) -> bytes:
        """The stage's part of the stream header. It marks its own end."""
        if self.name in NAMES:
            return bytes([NAMES.index(self.name)])
        return bytes([_FROM_FILE]) + self.transform().to_bytes()

    @property
    def needs_frame(self) -> bool:
        return self.fixed is None

    @property
    def frame_bytes(self) -> int:
        """The length of `frame_parameters`, which is the same for every frame."""
        return byte_length(3, KLT_STEPS) if self.needs_frame else 0

    def frame_parameters(self, frame: Picture | None) -> bytes:
        if not self.needs_frame:
            return b""
        assert frame is not None, "a KLT is fitted to a whole frame"
        return fit_klt(frame).to_bytes()

    def transform(self, frame_parameters: bytes = b"") -> Transform:
        """The transform of a frame whose parameters start with this stage's. Raises StreamError."""
        own = bytes(frame_parameters[: self.frame_bytes])
        return self.fixed or _frame_klt(own, self.format.bit_depth)

    @functools.cached_property
    def ranges(self) -> tuple[Range, ...]:
        """Limits of each plane that hold for every frame."""
        if self.fixed:
            return self.fixed.ranges(self.format.bit_depth)
        return (Range.signed(self.format.bit_depth + KLT_GROWTH),) * 3


def _misfit(name: str, form: PictureFormat) -> str | None:
    if name == "none":
        return None
    if form.space == "grey":
        return "needs three channels, and the picture is grey"
    if form.chroma != "444":
        return f"needs 4:4:4, and the picture is coded as YCbCr {':'.join(form.chroma)}"
    if form.space != "rgb" and name in _RGB_ONLY:
        return "needs RGB, and the picture is YCbCr"
    return None


def _named(name: str, form: PictureFormat) -> Transform | None:
    return identity(form.channels) if name == "none" else FIXED.get(name)


def _from_file(path: str) -> Transform:
    transform = read_transform(Path(path))
    with naming(path):
        if transform.channels != 3:
            raise ConfigError(f"the transform has {transform.channels} channels, the picture 3")
        transform.check_codable()
    return transform


@functools.lru_cache(maxsize=16)
def _frame_klt(data: bytes, bit_depth: int) -> Transform:
    if data[:2] != bytes([3, KLT_STEPS]):
        raise StreamError(f"the frame's KLT is not {KLT_STEPS} steps on three channels")
    transform = Transform.from_bytes(data)
    if transform.plane_bits(bit_depth) > bit_depth + KLT_GROWTH:
        raise StreamError(f"the frame's KLT gives a plane of over {bit_depth + KLT_GROWTH} bits")
    return transform
