"""How the encoder's options become parameters (clauses 7.5 and 7.7)."""

import math

from isophote.config import Config
from isophote.reference.classic.parameters import (
    ABSENT,
    CODEC_FIELDS,
    STEP_FRACTION,
    TTP_DEPTH,
    TTP_FRACTION,
    Parameters,
    PlaneSetup,
    Setup,
    read_parameters,
)
from isophote.reference.classic.rate_control import is_reachable
from isophote.reference.colour.lifting import Transform
from isophote.reference.colour.parameters import choose_colour
from isophote.reference.colour.plane_errors import error_bounds, error_gains
from isophote.reference.header import Header
from isophote.reference.notation import divide_up
from isophote.reference.planes import RGB, Format
from isophote.reference.scans import SCANS
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH

DEFAULTS = {"shared": ("macroblock", "rct"), "per-channel": ("raster", "none")}  # scan, colour
DEFAULT_SLICE = (128, 32)
DEFAULT_RATIO = 3
COARSENESS_FRACTION = 8
HIGHEST_WEIGHT_SHIFT = 3


def default_rate(form: Format) -> float:
    return (form.bits_per_16_pixels // DEFAULT_RATIO) / 16


def with_options(config: Config, header: Header, bpp: float | None) -> Header:
    structure, coded = config.structure or "shared", header.coded
    default_scan, rgb_colour = DEFAULTS[structure]
    colour = choose_colour(config.colour or (rgb_colour if coded.space == RGB else "none"), coded)
    fields = CODEC_FIELDS.pack(
        SCANS.index(config.scan or default_scan),
        structure == "per-channel",
        *(ABSENT if option is None else option for option in (bpp, config.ttp, config.max_error)),
    )
    width, height = config.slice_size or DEFAULT_SLICE
    return header._replace(
        slice_columns=width // MACROBLOCK_WIDTH,
        slice_rows=height // MACROBLOCK_HEIGHT,
        parameters=colour + fields,
    )


def choose_parameters(config: Config, header: Header) -> Header:
    """Clause 7.7."""
    if (config.bpp, config.ttp, config.max_error) != (None, None, None):
        return with_options(config, header, config.bpp)
    bpp = default_rate(header.source)
    if not is_reachable(read_parameters(with_options(config, header, bpp)), bpp):
        bpp = default_rate(header.coded)
    return with_options(config, header, bpp)


def coarseness(transform: Transform) -> list[int]:
    """Clause 7.1: how much coarser each plane may be than the one whose errors weigh most."""
    gains = [float(gain) for gain in error_gains(transform)]
    return [round(math.sqrt(max(gains) / gain) * (1 << COARSENESS_FRACTION)) for gain in gains]


def weight_shifts(transform: Transform) -> list[int]:
    """Clause 7.1: a finer plane counts for more in the choice of a shared structure."""
    planes = coarseness(transform)
    ratios = [3 * max(planes) // (2 * own) for own in planes]
    return [min(ratio.bit_length() - 1, HIGHEST_WEIGHT_SHIFT) for ratio in ratios]


def setup_at(parameters: Parameters, transform: Transform, frame_ttp: int) -> Setup:
    """Clause 7.5: each plane's mean step and ERR."""
    one, planes = 1 << STEP_FRACTION, []
    shift = TTP_FRACTION + COARSENESS_FRACTION - STEP_FRACTION
    shift -= parameters.header.bit_depth - TTP_DEPTH
    for p, (low, high) in enumerate(parameters.colour.ranges):
        cap = span = high - low
        if parameters.max_error is not None:
            cap = error_bounds(transform, parameters.max_error)[p]
        wanted = min(one + ((frame_ttp * coarseness(transform)[p]) >> shift), one * span)
        err = min(divide_up(wanted, one), cap) if frame_ttp else 0
        planes.append(PlaneSetup(p, low, high, min(wanted, one * (2 * cap + 1)), err))
    return Setup(parameters, frame_ttp, planes)
