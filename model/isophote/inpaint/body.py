"""The syntax of a slice body, written once for both directions (format/inpaint.md, clause 2)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from isophote.bitstream import range_coder
from isophote.bitstream.range_coder import RangeCoder, bit_position, coded_size
from isophote.coder import Element, SliceFault
from isophote.inpaint.chains import Chains, Numbers
from isophote.inpaint.mask_code import code_labels
from isophote.inpaint.settings import Settings
from isophote.inpaint.value_code import UNIT_STEP, Values, code_values
from isophote.picture.picture import CHROMA_SHIFTS


class Plan(NamedTuple):
    """What the encoder wants to say of a group of planes."""

    chains: Chains
    bases: Numbers
    steps: Numbers
    targets: Numbers  # (knots, planes), in sixteenths above the base


class Group(NamedTuple):
    """What the body says of a group of planes."""

    chains: Chains
    bases: Numbers
    steps: Numbers
    knots: Values
    starts: Numbers  # the bit position of each element, if they were asked for


def _code_group(
    coder: RangeCoder, settings: Settings, planes: range, plan: Plan | None, locate: bool = False
) -> Group:
    """Encode a plan, or decode if there is none."""
    contexts = range_coder.new_contexts(2 * range_coder.INTEGER_CONTEXTS)
    bases, steps = (plan.bases, plan.steps) if plan else np.zeros((2, len(planes)), np.int64)
    starts = []
    for plane in range(len(planes)):
        starts.append(bit_position(coder))
        bases[plane] = range_coder.code_signed(coder, contexts, 0, int(bases[plane]))
        starts.append(bit_position(coder))
        excess = int(steps[plane]) - UNIT_STEP
        excess = range_coder.code_unsigned(coder, contexts, range_coder.INTEGER_CONTEXTS, excess)
        steps[plane] = UNIT_STEP + excess

    shape = settings.colour.format.plane_shapes[planes[0]]
    labels = plan.chains.labels if plan else np.zeros(shape, np.uint8)
    label_starts = np.empty(labels.size * locate, np.int64)
    labels = code_labels(coder, labels, settings.subsample > 1, label_starts)
    if not plan and range_coder.overrun(coder):
        raise SliceFault(0, coder.data.size, "the mask's code runs past the slice")

    chains = plan.chains if plan else Chains(labels, settings.subsample)
    targets = plan.targets if plan else np.empty((0, 0), np.int64)
    value_starts = np.empty(chains.knots.size * len(planes) * locate, np.int64)
    knots = code_values(coder, chains, steps, settings.integer_bits, targets, value_starts)
    return Group(chains, bases, steps, knots, np.concatenate([starts, label_starts, value_starts]))


def _encode(coder: RangeCoder, settings: Settings, plans: Sequence[Plan]) -> list[Group]:
    pairs = zip(settings.groups, plans, strict=True)
    return [_code_group(coder, settings, planes, plan) for planes, plan in pairs]


def body_size(settings: Settings, plans: Sequence[Plan]) -> int:
    """The bytes that `write_body` would give."""
    meter = range_coder.new_encoder(0)
    _encode(meter, settings, plans)
    return int(coded_size(meter))


def write_body(settings: Settings, plans: Sequence[Plan]) -> tuple[bytes, list[Group]]:
    """The body, and what a decoder will read from it."""
    encoder = range_coder.new_encoder(body_size(settings, plans))
    groups = _encode(encoder, settings, plans)
    return range_coder.finish(encoder), groups


def read_body(settings: Settings, body: bytes, locate: bool = False) -> list[Group]:
    """Safe on any bytes. Raises SliceFault."""
    form = settings.colour.format
    if len(body) * range_coder.MAX_DECISIONS_PER_BYTE < form.width * form.height:
        raise SliceFault(0, len(body), f"{len(body)} bytes are too few for a mask of this size")
    decoder = range_coder.new_decoder(body)
    groups = [_code_group(decoder, settings, planes, None, locate) for planes in settings.groups]
    if range_coder.overrun(decoder):
        raise SliceFault(0, len(body), "the values' code runs past the slice")
    if (size := int(coded_size(decoder))) < len(body):
        raise SliceFault(0, size, "the code ends before the slice does")
    return groups


def body_elements(settings: Settings, body: bytes) -> Iterator[Element]:
    """Every element in order. The last also takes the bits that end the code."""
    groups = read_body(settings, body, locate=True)
    starts = np.concatenate([*(group.starts for group in groups), [8 * len(body)]])
    fields = (
        field
        for planes, group in zip(settings.groups, groups, strict=True)
        for field in _fields(settings, planes, group)
    )
    for (start, end), (name, value, x, y, plane) in zip(
        pairwise(starts.tolist()), fields, strict=True
    ):
        yield Element(start, end - start, name, value, x, y, plane)


def _fields(
    settings: Settings, planes: range, group: Group
) -> Iterator[tuple[str, int, int | None, int | None, int]]:
    across, down = CHROMA_SHIFTS[settings.colour.format.chroma] if planes[0] else (0, 0)
    width = group.chains.labels.shape[1]
    for plane, base, step in zip(planes, group.bases.tolist(), group.steps.tolist(), strict=True):
        yield "base", base, None, None, plane
        yield "step", step, None, None, plane
    for at, label in enumerate(group.chains.labels.ravel().tolist()):
        yield "label", label, at % width << across, at // width << down, planes[0]
    for at, indices in zip(group.chains.knots.tolist(), group.knots.indices.tolist(), strict=True):
        for plane, index in zip(planes, indices, strict=True):
            yield "index", index, at % width << across, at // width << down, plane
