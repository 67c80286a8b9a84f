"""How the encoder's options become parameters (clause 2.1)."""

import math

from isophote.config import Config
from isophote.errors import ConfigError
from isophote.reference.colour.lifting import Transform
from isophote.reference.colour.parameters import choose_colour
from isophote.reference.colour.plane_errors import error_bounds, error_gains
from isophote.reference.display.channels import CHANNELS
from isophote.reference.display.parameters import (
    ABSENT,
    CODEC_FIELDS,
    FRAME_FIELDS,
    OPTION_FRACTION,
    Parameters,
    fixed_rates,
)
from isophote.reference.header import Header
from isophote.reference.notation import divide_up
from isophote.reference.planes import RGB
from isophote.reference.scans import SCANS
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH

DEFAULT_SCAN = "raster"
DEFAULT_SLICE_HEIGHT = 128
DEFAULT_RATIO = 3
IN_LOOP_BIAS = 4  # noise in channel 0 also spoils the prediction of the others
HIGHEST_BIAS = 255


def choose_rate(config: Config, header: Header) -> int:
    """`macroblock_bytes`. A sixteenth of a bit per pixel is two bytes."""
    if config.max_error is not None or config.ttp is not None:
        return 0
    if config.bpp is None:
        return 2 * (header.source.bits_per_16_pixels // DEFAULT_RATIO)
    rate, rates = 2 * math.floor(16 * config.bpp), fixed_rates(header.coded)
    if rate not in rates:
        raise ConfigError(
            f"--bpp {config.bpp:g} is out of reach; use {rates[0] / 32:g} to {rates[-1] / 32:g}, "
            "or --max-error for a variable rate"
        )
    return rate


def choose_parameters(config: Config, header: Header) -> Header:
    coded = header.coded
    in_loop = coded.space == RGB and config.colour in (None, "in-loop")
    colour = choose_colour("none" if in_loop else config.colour or "none", coded)
    max_error = ABSENT if config.max_error is None else config.max_error
    ttp = ABSENT if config.ttp is None else round(config.ttp * (1 << OPTION_FRACTION))
    fields = CODEC_FIELDS.pack(SCANS.index(config.scan or DEFAULT_SCAN), in_loop, max_error, ttp)
    width, height = config.slice_size or (coded.width, DEFAULT_SLICE_HEIGHT)
    return header._replace(
        slice_columns=divide_up(width, MACROBLOCK_WIDTH),
        slice_rows=height // MACROBLOCK_HEIGHT,
        macroblock_bytes=choose_rate(config, header),
        parameters=fields + colour,
    )


def choose_biases(transform: Transform, in_loop: bool) -> list[int]:
    """4 log2 of each error gain over the smallest, rounded, without taking a logarithm."""
    gains = error_gains(transform)
    biases = [math.floor((gain / min(gains)) ** 8).bit_length() >> 1 for gain in gains]
    if in_loop:
        biases[0] += IN_LOOP_BIAS
    return [min(bias, HIGHEST_BIAS) for bias in biases]


def choose_frame_parameters(parameters: Parameters, transform: Transform) -> bytes:
    """The fields behind the frame's KLT. Grey repeats its bias and its bound."""
    biases, max_error = choose_biases(transform, parameters.in_loop), parameters.max_error
    bounds = [ABSENT] if max_error is None else error_bounds(transform, max_error)
    return FRAME_FIELDS.pack(*(biases * CHANNELS)[:CHANNELS], *(bounds * CHANNELS)[:CHANNELS])
