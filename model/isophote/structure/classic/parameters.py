"""The classic profile's fields in the stream header and in each frame's start (classic.md 2)."""

import struct
from collections.abc import Sequence

from isophote.colour.bounds import Range
from isophote.config import Config
from isophote.errors import StreamError
from isophote.scan.paths import SCANS
from isophote.structure.classic.control import DITHER_LEVELS, MAX_TTP, Tolerance

STRUCTURES = ("shared", "per-channel")  # in the order of their codes

_OPTIONS = struct.Struct(">BB3d")
_RATE_OPTIONS = ("bpp", "ttp", "max_error")  # as the user gave them; they steer no decoder
_NOT_GIVEN = -1.0


def pack_options(config: Config) -> bytes:
    rates = (config.to_dict().get(name, _NOT_GIVEN) for name in _RATE_OPTIONS)
    return _OPTIONS.pack(SCANS.index(config.scan), STRUCTURES.index(config.structure), *rates)


def read_options(data: bytes) -> Config:
    if len(data) != _OPTIONS.size:
        raise StreamError(f"the classic options take {_OPTIONS.size} bytes, not {len(data)}")
    scan, structure, *rates = _OPTIONS.unpack(data)
    for name, code, known in (("scan", scan, SCANS), ("structure", structure, STRUCTURES)):
        if code >= len(known):
            raise StreamError(f"{name} {code} is unknown")
    given = {name: r for name, r in zip(_RATE_OPTIONS, rates, strict=True) if r != _NOT_GIVEN}
    return Config(profile="classic", scan=SCANS[scan], structure=STRUCTURES[structure], **given)


def _tolerance_layout(planes: int) -> struct.Struct:
    return struct.Struct(f">{1 + 2 * planes}I")


def pack_tolerance(tolerance: Tolerance) -> bytes:
    ttp, mean_steps, errs = tolerance
    return _tolerance_layout(len(errs)).pack(ttp, *mean_steps, *errs)


def read_tolerance(data: bytes, ranges: Sequence[Range]) -> Tolerance:
    layout = _tolerance_layout(len(ranges))
    if len(data) != layout.size:
        raise StreamError(f"the frame's tolerance takes {layout.size} bytes, not {len(data)}")
    ttp, *fields = layout.unpack(data)
    mean_steps, errs = tuple(fields[: len(ranges)]), tuple(fields[len(ranges) :])
    if ttp > MAX_TTP:
        raise StreamError("the frame's TTP is out of range")
    for plane, ((low, high), step, err) in enumerate(zip(ranges, mean_steps, errs, strict=True)):
        if not DITHER_LEVELS <= step <= (high - low) * DITHER_LEVELS or err > high - low:
            raise StreamError(f"the frame's step or ERR for plane {plane} is out of range")
    return Tolerance(ttp, mean_steps, errs)
