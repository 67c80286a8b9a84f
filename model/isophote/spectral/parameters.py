"""The codec's part of the stream header, from options or from bytes (format/spectral.md 1)."""

import struct
from dataclasses import dataclass
from typing import Self

from isophote.colour.stage import ColourStage
from isophote.config import Config
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import PictureFormat
from isophote.spectral.datapath import (
    MAX_SAMPLE_BITS,
    SKEW,
    SYMMETRIC,
    WHOLE,
    Setup,
)

METHOD_PARTS = {  # the order gives the codes in the header
    "symmetric": (SYMMETRIC, SYMMETRIC),
    "skew": (SKEW, SKEW),
    "both": (SYMMETRIC, SKEW),
    "svd": (WHOLE, WHOLE),
}
MIRROR_METHODS = ("symmetric", "skew")
BLOCKS = (8, 16, 32)
DEFAULT_BLOCK = 16
MAX_GUARD_BITS = 3
MAX_COLOUR_DEPTH = 16  # of the samples that a colour transform takes, guard bits included

_FIELDS = struct.Struct("6B")
_CENTRED, _LOWER, _MASKED = 1, 2, 4


@dataclass(frozen=True)
class Parameters:
    method: str
    block: int
    rank: int
    centred: bool
    triangle: str | None  # None for a method that keeps no sample exact
    masked: bool
    guard_bits: int  # appended to each sample, so that the colour transform rounds below them
    sample_bits: int
    colour: ColourStage

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        method = config.method or "both"
        mirrors = method in MIRROR_METHODS
        for name in ("triangle", "exact"):
            if getattr(config, name) is not None and not mirrors:
                raise ConfigError(
                    f"--{name} needs --method symmetric or skew; {method} keeps no pixel exact"
                )
        block = _default_block(config) if config.block is None else config.block
        if block not in BLOCKS:
            raise ConfigError(f"--block {block} is not a block size; use 8, 16 or 32")
        rank = block if config.rank is None else config.rank
        if not 1 <= rank <= block:
            raise ConfigError(f"--rank {rank} does not suit --block {block}; use 1 to {block}")
        if method == "skew" and rank == 1:
            raise ConfigError("--method skew keeps eigenvalues in pairs; use --rank 2 or more")
        colour = ColourStage.from_config(config.colour, form, "ycocg-r" if mirrors else "klt")
        guard = 0 if mirrors or colour.name == "none" else _guard_room(form)
        return cls(
            method,
            block,
            rank,
            centred=config.rank is None and method != "skew",
            triangle=(config.triangle or "upper") if mirrors else None,
            masked=config.exact is not None,
            guard_bits=guard,
            sample_bits=_plane_bits(colour, guard),
            colour=colour,
        )

    @classmethod
    def from_bytes(cls, data: bytes, form: PictureFormat) -> Self:
        if len(data) < _FIELDS.size:
            raise StreamError("the spectral parameters are cut short")
        code, block, rank, flags, guard, bits = _FIELDS.unpack_from(data)
        colour, rest = ColourStage.from_parameters(data[_FIELDS.size :], form)
        if code >= len(METHOD_PARTS):
            raise StreamError(f"the spectral method {code} is unknown")
        method = list(METHOD_PARTS)[code]
        mirrors = method in MIRROR_METHODS
        allowed = _CENTRED * (method != "skew") | (_LOWER | _MASKED) * mirrors
        for valid, fault in (
            (block in BLOCKS, f"a block size of {block}"),
            (1 <= rank <= block, f"rank {rank} in a block of {block}"),
            (not flags & ~allowed, f"flags {flags:#x} with method {method}"),
            (guard <= (0 if mirrors else _guard_room(form)), f"{guard} guard bits"),
            (form.bit_depth + guard < bits <= MAX_SAMPLE_BITS, f"samples of {bits} bits"),
            (not rest, f"{len(rest)} bytes too many"),
        ):
            if not valid:
                raise StreamError(f"the spectral parameters have {fault}")
        triangle = ("lower" if flags & _LOWER else "upper") if mirrors else None
        centred, masked = bool(flags & _CENTRED), bool(flags & _MASKED)
        return cls(method, block, rank, centred, triangle, masked, guard, bits, colour)

    def to_bytes(self) -> bytes:
        flags = (
            _CENTRED * self.centred | _LOWER * (self.triangle == "lower") | _MASKED * self.masked
        )
        code = list(METHOD_PARTS).index(self.method)
        fields = (code, self.block, self.rank, flags, self.guard_bits, self.sample_bits)
        return _FIELDS.pack(*fields) + self.colour.parameters()

    @property
    def setup(self) -> Setup:
        first, last = METHOD_PARTS[self.method]
        return Setup(self.block, first, last, self.rank, int(self.centred), self.sample_bits)


def _default_block(config: Config) -> int:
    """A block that straddles the foot of a slice is padded, and the padding costs bits."""
    size = config.slice_size
    return BLOCKS[0] if size and size[1] % DEFAULT_BLOCK else DEFAULT_BLOCK


def _guard_room(form: PictureFormat) -> int:
    return min(MAX_GUARD_BITS, MAX_COLOUR_DEPTH - form.bit_depth)


def _plane_bits(colour: ColourStage, guard: int) -> int:
    depth = colour.format.bit_depth + guard
    return max(depth + 1, *(plane.signed_bits + guard for plane in colour.ranges))
