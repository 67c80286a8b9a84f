"""What a report holds: results, and the charts and curves that arrange them."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Result:
    """One picture or clip under one configuration. A PSNR is infinite where nothing differs."""

    bpp: float
    psnr: float
    max_error: int | None
    stream_bytes: int | None = None
    channel_psnr: tuple[float, ...] = ()
    ssim: float | None = None
    flip: float | None = None


Results = dict[str, dict[str, Result]]  # by configuration, then by picture


@dataclass(frozen=True)
class Point:
    configuration: str  # its whole name, which keys the results
    label: str  # what sets it apart on its curve


@dataclass(frozen=True)
class Curve:
    name: str
    points: tuple[Point, ...]
    peer: bool = False


@dataclass(frozen=True)
class Chart:
    """Curves drawn together. The first is the anchor of their BD-rates."""

    title: str
    curves: tuple[Curve, ...]
