"""A matrix as n + 1 single-row lifting steps: Hmelnov's theorem 2, and the search of section 4.6.

The paper solves a linear system for each row. Here the same coefficients come from one table that
gives every output in terms of the current registers. The first step turns the last register into
v. Each later step picks an output, a register and a sign, sets the one coefficient of the first
step that makes their table entry ±1, and exchanges the register for the output. Variants that
start with the same picks share that work.

Only element-wise arithmetic decides anything, so the result is the same on every machine.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.colour.rounding_error import (
    TOLERANCE,
    Floats,
    Integers,
    denominators,
    mean_square_errors,
)
from isophote.errors import ConfigError

EXHAUSTIVE_CHANNELS = 5
MAX_CHANNELS = 255
_LARGEST_COEFFICIENT = 1 << 20  # a variant that needs more is dividing by next to nothing
_OUTSIZE = 16  # times the matrix's largest entry
_LARGEST_CONDITION = 1e10
_BEAM_WORK = 1 << 22  # a bounded search keeps this many variants over channels cubed
_COEFFICIENT_EMPHASIS = 0.25
_BATCH = 4096


class RealStep(NamedTuple):
    """``r[target] = sign * r[target] + round(coefficients · r)``, with ties to even."""

    target: int
    sign: int
    coefficients: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Factorisation:
    """Register i starts as input i. After the steps, output p is register ``order[p]``."""

    matrix: Floats  # what the steps approximate: the given matrix times `scale`
    scale: float
    steps: tuple[RealStep, ...]
    order: tuple[int, ...]
    channel_errors: tuple[float, ...]  # the modelled RMS rounding error of each output
    variants: int  # complete factorisations compared
    exhaustive: bool

    @property
    def rms_error(self) -> float:
        return math.hypot(*self.channel_errors)


class _Variants(NamedTuple):
    """Factorisations in progress, one on each index of the first axis.

    Rows and columns are moved into the order picked. Table row 0 is the first step, rows 1 to
    `done` are the steps after it, and the rest are the outputs still to make.
    """

    table: Floats  # (variants, n + 1, n)
    outputs: Integers  # the matrix row of each table row after the first
    registers: Integers  # the matrix column of each table column
    cost: Floats  # ranks a beam: mostly the error so far, were all roundings real and independent

    def take(self, picks: Integers | slice) -> "_Variants":
        return _Variants._make(field[picks] for field in self)


def unit_scale(matrix: Floats) -> float:
    """The factor that gives a square matrix the determinant ±1. Refuses a singular one."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        shape = " by ".join(map(str, matrix.shape))
        raise ConfigError(f"the matrix is {shape}; a reversible transform needs a square one")
    if len(matrix) > MAX_CHANNELS:
        raise ConfigError(f"the matrix has {len(matrix)} rows, and the limit is {MAX_CHANNELS}")
    if not np.isfinite(matrix).all():
        raise ConfigError("the matrix has an entry that is not a finite number")
    sizes = np.linalg.svd(matrix, compute_uv=False)
    if not sizes[-1] > max(sizes[0] / _LARGEST_CONDITION, np.finfo(float).tiny):
        raise ConfigError("the matrix is singular: its rows are dependent, so nothing can undo it")
    scale = math.exp(-np.linalg.slogdet(matrix).logabsdet / len(matrix))
    return 1.0 if abs(scale - 1) < TOLERANCE / 100 else scale


def factorise(matrix: Floats, signs: bool = True) -> Factorisation:
    """The steps with the least modelled error; of equals, those with the simplest coefficients.

    Without `signs`, only the first step may negate, and only as the determinant demands.
    """
    scale = unit_scale(matrix)
    matrix = matrix * scale
    channels = len(matrix)
    if channels == 1:
        step = RealStep(0, int(np.sign(matrix[0, 0])), (0.0,))
        return Factorisation(matrix, scale, (step,), (0,), (0.0,), 1, True)

    targets = [channels - 1, *range(channels)]
    leaders, count = [], 0
    for batch in _complete_variants(matrix, signs):
        errors = mean_square_errors(targets, np.ascontiguousarray(batch.table.transpose(1, 2, 0)))
        ranks = _ranks(batch.table, errors, matrix)
        best = np.lexsort(ranks[::-1])[:1]
        leaders.append(([rank[best[0]] for rank in ranks], batch.take(best), errors[:, best[0]]))
        count += len(batch.cost)
    if not leaders:
        raise ConfigError(
            f"every order tried needs a coefficient above {_LARGEST_COEFFICIENT}: the matrix is "
            "nearly singular, or mixes too many channels and should be split into groups"
        )
    _, winner, errors = min(leaders, key=lambda leader: leader[0])

    made_by = np.argsort(winner.outputs[0])
    return Factorisation(
        matrix,
        scale,
        _steps(winner.table[0], winner.registers[0], targets),
        tuple(winner.registers[0, made_by].tolist()),
        tuple(np.sqrt(errors[made_by]).tolist()),
        count,
        channels <= EXHAUSTIVE_CHANNELS,
    )


def _ranks(tables: Floats, errors: Floats, matrix: Floats) -> list[NDArray[Any]]:
    """What orders the variants, weightiest first.

    The model sees no harm in a huge integer coefficient, but one leaves its step's word no
    fraction bits. Such a variant wins only if all are so.
    """
    sizes = np.abs(tables).reshape(len(tables), -1)
    outsize = sizes.max(axis=1) > _OUTSIZE * max(1, np.abs(matrix).max())
    units = np.rint(sizes / TOLERANCE).astype(np.int64)
    return [outsize, np.rint(sum(errors) / TOLERANCE), (units > 0).sum(axis=1), units.sum(axis=1)]


def _complete_variants(matrix: Floats, signs: bool) -> Iterator[_Variants]:
    """Every variant that has a solution, in batches; for a large matrix, a beam of the best."""
    channels = len(matrix)
    beam = None if channels <= EXHAUSTIVE_CHANNELS else max(8, _BEAM_WORK // channels**3)
    variants = _start(matrix)
    for done in range(channels - 1):
        variants = _extend(variants, done, (1.0, -1.0) if signs else (1.0,), beam)
    unit_pivot = np.abs(np.abs(variants.table[:, -1, -1]) - 1) < math.sqrt(TOLERANCE)
    modest = (np.abs(variants.table) <= _LARGEST_COEFFICIENT).all(axis=(1, 2))
    usable = np.flatnonzero(unit_pivot & modest)
    for start in range(0, len(usable), _BATCH):
        yield variants.take(usable[start : start + _BATCH])


def _start(matrix: Floats) -> _Variants:
    """One variant for each register that could hold v."""
    channels = len(matrix)
    indices = np.tile(np.arange(channels), (channels, 1))
    registers = _swapped(channels, np.arange(channels), channels - 1)
    table = np.zeros((channels, channels + 1, channels))
    table[:, 0, -1] = 1
    table[:, 1:] = matrix[:, registers].transpose(1, 0, 2)
    return _Variants(table, indices, registers, np.add.accumulate(np.square(matrix))[-1])


def _extend(old: _Variants, done: int, signs: tuple[float, ...], beam: int | None) -> _Variants:
    """Add a step to each variant in every way that has a solution."""
    channels = old.table.shape[2]
    pending = old.table[:, 1 + done :]
    entries, pivots = pending[:, :, done:-1, np.newaxis], pending[:, :, -1:, np.newaxis]

    # (17), by variant, output, register and sign. Where an output does not depend on v, the paper
    # divides by zero; but if its entry is the sign already, any coefficient serves, and 0 is taken.
    excess = entries - np.array(signs)
    free = np.abs(pivots) < TOLERANCE
    lead = np.where(free, 0.0, excess / np.where(free, 1.0, pivots))
    solved = np.where(free, np.abs(excess) < TOLERANCE, np.abs(lead) <= _LARGEST_COEFFICIENT)

    # The register's column will hold the weights of this step's rounding error in the pending
    # outputs and, above them, coefficients of earlier steps, which should stay small too.
    emphasis = np.where(np.arange(channels + 1) > done, 1, _COEFFICIENT_EMPHASIS)
    weighted = (old.table[:, :, done:] * emphasis[:, np.newaxis])[..., np.newaxis]
    own, v = weighted[:, :, :-1], weighted[:, :, -1:]
    spread = _dot(own, own) + lead * (lead * _dot(v, v) - 2 * _dot(own, v))
    cost = old.cost.reshape(-1, 1, 1, 1) + spread
    picks = np.flatnonzero(solved)
    if beam and len(picks) > beam:
        costs = cost.flat[picks]
        picks = picks[costs <= np.partition(costs, beam)[beam]]
        picks = picks[np.argsort(cost.flat[picks], kind="stable")[:beam]]
    parent, output, register, choice = np.unravel_index(picks, solved.shape)

    rows = _swapped(channels + 1, 1 + done + output, 1 + done)
    columns = _swapped(channels, done + register, done)
    table = old.table[parent[:, None, None], rows[:, :, None], columns[:, None, :]]
    sign = np.array(signs)[choice]
    table[:, 0, done] = lead.flat[picks]
    table[:, 1:, done] -= table[:, :1, done] * table[:, 1:, -1]  # (20)
    table[:, 1 + done, done] = sign
    share = table[:, 2 + done :, done] * sign[:, None]
    table[:, 2 + done :] -= share[:, :, None] * table[:, None, 1 + done]
    table[:, 2 + done :, done] = share
    return _Variants(
        table,
        old.outputs[parent[:, None], rows[:, 1:] - 1],
        old.registers[parent[:, None], columns],
        cost.flat[picks],
    )


def _dot(a: Floats, b: Floats) -> Floats:
    """Of table columns, added up in a fixed order."""
    return np.add.accumulate(a * b, axis=1)[:, -1:]


def _swapped(length: int, picks: Integers, place: int) -> Integers:
    """For each pick, the permutation that exchanges it with `place`."""
    permutations = np.tile(np.arange(length), (len(picks), 1))
    permutations[np.arange(len(picks)), picks] = place
    permutations[:, place] = picks
    return permutations


def _steps(table: Floats, registers: Integers, targets: list[int]) -> tuple[RealStep, ...]:
    """A finished table in the matrix's own numbering, with its small fractions made exact."""
    denominator = denominators(table)
    table = np.where(denominator, np.rint(table * denominator) / np.maximum(denominator, 1), table)
    if table[-1, -1] < 0:  # the paper negates v in the first step, not the last
        table[0] *= -1
        table[1:, -1] *= -1
    steps = []
    for row, target in zip(table, targets, strict=True):
        coefficients = np.where(np.arange(len(row)) == target, 0, row)[np.argsort(registers)] + 0.0
        sign = int(np.sign(row[target]))
        steps.append(RealStep(int(registers[target]), sign, tuple(coefficients.tolist())))
    return tuple(steps)
