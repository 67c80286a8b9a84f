"""Which packet each macro-block of a stripe is sent in, and in how many bytes (clause 12)."""

from itertools import count

from isophote.reference.display.candidates import Candidates
from isophote.reference.display.channels import CHANNELS
from isophote.reference.display.ladder import (
    LOG_FRACTION,
    TTP_FRACTION,
    Level,
    dithered_dead_zone,
    log_step,
)
from isophote.reference.display.packets import Packet
from isophote.reference.display.parameters import OPTION_FRACTION, Setup
from isophote.reference.display.rate_buffer import RateBuffer
from isophote.reference.display.rate_model import RateModel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

TRIALS = 3
TIGHT = 2  # a trial that leaves fewer bytes spare than this ends the search
CLOSE_SHIFT = 4  # after two trials, so does a fit within a sixteenth of the size
MARGIN, FITTED_MARGIN = 5, 3  # bytes that the next trial aims short by; less once one has fitted
PLATEAU_LEVELS = 48  # grey text saves nothing while the ladder coarsens only its empty channels
PLAIN_LEAD = 2  # bits by which a plain packet must be finer than a quantised one, since it bands


def search(model: RateModel, macroblock: Candidates, size: int, level: int) -> int | None:
    """Clause 12.4: the finest level that was tried and fits, if any. `level` is the first."""
    first_size = macroblock.predicted(level).size
    too_fine, fit = 0, None
    for trial in range(1, TRIALS + 1):
        tried_size = macroblock.predicted(level).size
        spare, last_rise = size - tried_size, level - too_fine
        if spare < 0:
            too_fine = level
        else:
            fit = level
        close = fit is not None and size - macroblock.predicted(fit).size <= size >> CLOSE_SHIFT
        finest, coarsest = too_fine + 1, model.last_level if fit is None else fit - 1
        if trial == TRIALS or 0 <= spare < TIGHT or (trial > 1 and close) or finest > coarsest:
            break

        excess = (MARGIN if fit is None else FITTED_MARGIN) - spare
        change = model.levels_to_save(abs(excess), (tried_size + size) >> 1, packets=1)
        if trial == TRIALS - 1 and fit is None:  # the last chance, so err on the coarse side
            change += last_rise + (PLATEAU_LEVELS if first_size - tried_size < TIGHT else 0)
        level = saturate(level + change + 1 if excess > 0 else level - change, finest, coarsest)
    return fit


def equivalent_truncation(setup: Setup, level: Level) -> int:
    """Clause 12.5: the most truncation at which a plain packet is better than this level."""
    rungs = [round_half_up(ttp, TTP_FRACTION) for ttp in level]
    log_steps = sum(map(log_step, setup.channels, rungs)) * (CHANNELS // len(setup.channels))
    return max((log_steps >> LOG_FRACTION) - PLAIN_LEAD, 0)


def choose_packet(
    setup: Setup, model: RateModel, macroblock: Candidates, size: int, first_level: int
) -> Packet:
    """Clause 12.5: the best packet that fits the size."""
    if macroblock.lossless.size <= size:
        return macroblock.lossless
    fit = search(model, macroblock, size, first_level)
    truncation = next(bits for bits in count() if macroblock.plain_size(bits) <= size)
    if fit is None or truncation <= equivalent_truncation(setup, setup.levels[fit]):
        return macroblock.plain(truncation)
    return macroblock.predicted(fit)


def wanted_packet(macroblock: Candidates, level: int) -> Packet:
    """The packet at this level, or the lossless one if that is no larger."""
    packet = macroblock.predicted(level)
    return macroblock.lossless if macroblock.lossless.size <= packet.size else packet


def fixed_rate_packets(
    setup: Setup, buffer: RateBuffer, stripe: list[Candidates]
) -> list[tuple[Packet, int]]:
    """Clauses 12.1 to 12.5: each packet with its size."""
    lossless_sizes = [macroblock.lossless.size for macroblock in stripe]
    totals = buffer.totals(lossless_sizes)
    plan = buffer.plan(totals.lossless, totals.reducible)
    levels = [plan.level if buffer.reducible(size) else 0 for size in lossless_sizes]
    wanted_sizes = [packet.size for packet in map(wanted_packet, stripe, levels)]
    sizes = buffer.allot(plan, lossless_sizes, wanted_sizes)
    return [
        (choose_packet(setup, buffer.model, macroblock, size, level), size)
        for macroblock, size, level in zip(stripe, sizes, levels, strict=True)
    ]


def variable_rate_level(setup: Setup) -> int:
    """Clause 12.6: the level of every macro-block of a frame."""
    ttp = setup.parameters.ttp
    if ttp is None:
        return len(setup.levels) - 1

    def distance_from_option(number: int) -> int:
        level, dithers = setup.levels[number], range(1 << TTP_FRACTION)
        total = sum(dithered_dead_zone(c, level, d) for c in setup.channels for d in dithers)
        return abs((total << (OPTION_FRACTION - TTP_FRACTION)) - ttp * len(setup.channels))

    return min(range(len(setup.levels)), key=distance_from_option)
