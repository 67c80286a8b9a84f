"""From what a body says to planes of code values (format/inpaint.md, clause 4)."""

from collections.abc import Iterator, Sequence

from isophote.inpaint.body import Group
from isophote.inpaint.grids import Words
from isophote.inpaint.settings import Settings
from isophote.inpaint.solver import Solver
from isophote_fixedpoint.jit import kernel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate


def solver_for(settings: Settings, group: Group) -> Solver:
    return Solver(group.chains.labels != 0, settings.word_bits, settings.cycles)


def stored_words(settings: Settings, group: Group, member: int) -> Words:
    """The solver's input for one plane of a group."""
    return group.chains.expand(group.knots.values[:, member] << settings.fraction_bits)


@kernel
def round_and_clip(words: Words, fraction_bits: int, base: int, low: int, high: int) -> None:
    for at in range(words.size):
        words[at] = saturate(base + round_half_up(int(words[at]), fraction_bits), low, high)


def output_plane(settings: Settings, plane: int, base: int, words: Words) -> Words:
    """Turn the solver's output, in place, into a plane of the colour transform."""
    round_and_clip(words.reshape(-1), settings.fraction_bits, base, *settings.colour.ranges[plane])
    return words


def inpaint_planes(settings: Settings, groups: Sequence[Group]) -> Iterator[Words]:
    """Each plane of a frame, before the inverse colour transform."""
    for planes, group in zip(settings.groups, groups, strict=True):
        solver = solver_for(settings, group)
        for member, plane in enumerate(planes):
            words = stored_words(settings, group, member)
            solver.inpaint(words, out=words)
            yield output_plane(settings, plane, int(group.bases[member]), words)
