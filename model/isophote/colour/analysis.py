"""Everything that `isophote lift` says of a transform, as the plain data of its JSON."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from isophote.colour import measure
from isophote.colour.bounds import Range
from isophote.colour.factorise import Factorisation
from isophote.colour.formulas import real_step_formula, step_formula
from isophote.colour.lifting import REGISTER_BITS
from isophote.colour.quantise import MIN_WORD_LENGTH
from isophote.colour.transform import Transform
from isophote.errors import ConfigError

Facts = dict[str, Any]


def analyse(
    transform: Transform, origin: Factorisation | None, bit_depth: int, all_vectors: bool
) -> Facts:
    """`origin` is what the transform was quantised from, if that is known."""
    count = measure.vector_count(transform.channels, bit_depth, all_vectors)
    matrix = origin.matrix if origin else transform.matrix
    fixed = _fixed_point(transform, bit_depth)
    facts = {
        "matrix": matrix.tolist(),
        "order": list(transform.order),
        "bit_depth": bit_depth,
        "measured_vectors": count,
    }
    if origin:
        measured = measure.measured_errors(
            partial(measure.lift_in_floats, origin), matrix, bit_depth, count
        )
        facts |= (
            _search(origin) | _errors("", origin.channel_errors) | _errors("measured_", measured)
        )
        added = measure.coefficient_errors(transform, matrix, bit_depth)
        fixed |= _errors("coefficient_", added) | _errors(
            "", np.hypot(origin.channel_errors, added)
        )
    fixed |= _errors(
        "measured_", measure.measured_errors(transform.forward, matrix, bit_depth, count)
    )
    return facts | {"fixed_point": fixed}


def _errors(kind: str, channels: Iterable[float]) -> Facts:
    errors = [float(error) for error in channels]
    return {f"{kind}rms_error": math.hypot(*errors), f"{kind}channel_errors": errors}


def _search(origin: Factorisation) -> Facts:
    return {
        "scale": origin.scale,
        "exhaustive": origin.exhaustive,
        "variants": origin.variants,
        "steps": [step._asdict() | {"formula": real_step_formula(step)} for step in origin.steps],
    }


def _fixed_point(transform: Transform, bit_depth: int) -> Facts:
    planes = transform.ranges(bit_depth)
    if (bits := transform.register_bits(bit_depth)) > REGISTER_BITS:
        raise ConfigError(
            f"{bit_depth}-bit samples need registers of {bits} bits, and the limit is "
            f"{REGISTER_BITS}; use fewer channels, or a matrix whose rows are closer in size"
        )
    words = [0, *(word for step in transform.steps for word in step.coefficients)]
    steps = [
        step._asdict() | {"formula": step_formula(step)} | _range(result, bit_depth)
        for step, result in zip(transform.steps, transform.step_ranges(bit_depth), strict=True)
    ]
    return {
        "steps": steps,
        "planes": [_range(plane, bit_depth) for plane in planes],
        "coefficient_bits": max(Range(min(words), max(words)).signed_bits, MIN_WORD_LENGTH),
        "plane_bits": transform.plane_bits(bit_depth),
        "register_bits": bits,
        "lossy_register_bits": transform.register_bits(bit_depth, planes),
    }


def _range(values: Range, bit_depth: int) -> Facts:
    """Bits are unsigned where no value is negative."""
    bits = values.signed_bits - (values.low >= 0)
    return values._asdict() | {"bits": bits, "growth": bits - bit_depth}
