"""The datapath's signals: their formats, their proven ranges, and their values in one slice."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.range_coder import new_encoder
from isophote.signal import Interval, Signal
from isophote.spectral.datapath import (
    MAX_STEP_CODE,
    MAX_WEIGHT,
    STEP_CODE_BITS,
    SUM_FRACTION,
    UNIT,
    UNIT_FRACTION,
    WEIGHT_FRACTION,
    entry_format,
    entry_fraction,
    matrix_fraction,
    part_step,
    step_size,
    sum_format,
    weight_format,
)
from isophote.spectral.dyads import block_dyads
from isophote.spectral.encoder import SliceEncoder
from isophote.spectral.mirror import ROLES
from isophote.spectral.parameters import Parameters
from isophote.spectral.slices import CodedPlane
from isophote_fixedpoint.cordic import QUARTER_TURN
from isophote_fixedpoint.formats import signed, unsigned

DRIFT_SHIFT = 8  # rounding lengthens a row by far less than 2**-8 over all of Jacobi's rotations


def _rounded(value: Interval, shift: int) -> Interval:
    return (value + (1 << shift >> 1)) >> shift


def declared(parameters: Parameters) -> list[Signal]:
    """From the factors on, the ranges hold for any stream that a decoder accepts."""
    setup = parameters.setup
    n, bits, fraction = setup.block, setup.sample_bits, entry_fraction(setup)
    sample = Interval(signed(bits).low, signed(bits).high)
    norm = (abs(sample) << matrix_fraction(setup)) * n  # which bounds every eigenvalue
    unit = Interval(-UNIT, UNIT)
    term = Interval(-MAX_WEIGHT, MAX_WEIGHT)
    gain = term // part_step(setup.last_part, step_size(0))
    weight = _rounded(term, matrix_fraction(setup) - WEIGHT_FRACTION)
    entry = Interval(-1, 1) << fraction
    scaled = _rounded(weight * entry, fraction)
    product = _rounded(scaled * entry, fraction + WEIGHT_FRACTION - SUM_FRACTION)
    rows = [
        ("colour.sample", signed(bits), sample, "a plane's sample, with its guard bits"),
        (
            "jacobi.magnitude",
            unsigned(30, matrix_fraction(setup)),
            norm + (norm >> DRIFT_SHIFT),
            "of an eigenvalue or a singular value",
        ),
        (
            "jacobi.vector",
            signed(32, UNIT_FRACTION),
            unit + (unit >> DRIFT_SHIFT),
            "an entry of an eigenvector",
        ),
        ("factors.step", unsigned(STEP_CODE_BITS), Interval(0, MAX_STEP_CODE), "the step's code"),
        ("factors.terms", unsigned(n.bit_length()), Interval(0, n + n // 2), "terms in the block"),
        ("factors.gain", signed(26), gain, "a term's weight in steps"),
        ("factors.angle", signed(32), Interval(-1, 1) * QUARTER_TURN, "2**32 to the turn"),
        ("dyads.weight", weight_format(setup), weight, "of a dyad"),
        ("dyads.entry", entry_format(setup), entry, "of a dyad's left or right vector"),
        ("dyads.mean", weight_format(setup), weight, "the weight of the block's flat dyad"),
        ("dyads.sum", sum_format(setup), product * (2 * n + 1), "of the block's dyads"),
        ("block.role", unsigned(2), Interval(0, len(ROLES) - 1), ", ".join(ROLES)),
        ("block.sample", signed(bits), sample, "the decoded sample of a plane"),
    ]
    return [Signal(*row) for row in rows]


def _by_sample(encoder: SliceEncoder, index: int, plane: CodedPlane) -> dict[str, NDArray]:
    block = np.ones((encoder.slice.parameters.block,) * 2, np.int64)
    return {
        "colour.sample": encoder.planes[index],
        "factors.step": np.full(plane.sums.shape, plane.step_code),
        "factors.terms": np.kron(np.count_nonzero(plane.factors.gains, axis=2), block),
        "dyads.mean": np.kron(plane.means, block),
        "dyads.sum": plane.sums,
        "block.role": plane.roles,
        "block.sample": plane.samples,
    }


def trace(encoder: SliceEncoder, code: int) -> dict[str, NDArray[np.int32]]:
    """The signals that have a value at each pixel, for a slice coded at step `code`."""
    form, channels = encoder.slice.format, defaultdict(list)
    for index, plane in enumerate(encoder.coded_planes(code, new_encoder(0))):
        across, down = form.plane_shifts[index]
        covering = np.ix_(np.arange(form.height) >> down, np.arange(form.width) >> across)
        for name, values in _by_sample(encoder, index, plane).items():
            channels[name].append(values[covering])
    return {name: np.array(values, np.int32) for name, values in channels.items()}


def probe(encoder: SliceEncoder, code: int) -> dict[str, NDArray[np.integer]]:
    """The least and the greatest value of every signal, in each plane or block."""
    setup = encoder.slice.parameters.setup
    ends: dict[str, list[int]] = defaultdict(list)
    for index, plane in enumerate(encoder.coded_planes(code, new_encoder(0))):
        pairs, factors = encoder.eigenpairs[index], plane.factors
        found = [
            *_by_sample(encoder, index, plane).items(),
            ("jacobi.magnitude", pairs.magnitudes),
            ("jacobi.vector", pairs.vectors),
            ("factors.gain", factors.gains),
            ("factors.angle", factors.angles),
        ]
        for block in np.ndindex(plane.means.shape):
            weights, lefts, rights = block_dyads(factors, block, setup, step_size(plane.step_code))
            found += [("dyads.weight", weights), ("dyads.entry", lefts), ("dyads.entry", rights)]
        for name, values in found:
            ends[name] += [values.min(), values.max()] if values.size else [0]
    return {name: np.array(values, np.int64) for name, values in ends.items()}
