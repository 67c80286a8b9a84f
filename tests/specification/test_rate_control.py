"""The two models' rate controls, on made-up packet sizes.

Pictures are slow to code and seldom land on a tie or a limit. These sizes often do.
"""

import random
from typing import NamedTuple

import numpy as np
import pytest

from isophote import Config, PictureFormat
from isophote.pipeline import Pipeline
from isophote.reference.bits import BitReader
from isophote.reference.container import read_header
from isophote.reference.display import candidates, parameters, plain, rate_control
from isophote.reference.display.packets import LOSSLESS, PALETTE, PLAIN, QUANTISED, Packet
from isophote.reference.display.rate_buffer import RateBuffer
from isophote.reference.display.rate_model import rate_model
from isophote.reference.slices import Slice
from isophote.structure.display import band, rate
from isophote.structure.display.palette import NO_PALETTE
from tests.specification.cases import ROUNDS

FORMATS = [
    PictureFormat(1, 1, 8, "grey"),
    PictureFormat(1, 1),
    PictureFormat(1, 1, 10, "ycbcr", "420"),
    PictureFormat(1, 1, 16),
]


class Content(NamedTuple):
    """Stands for a macro-block. Its size falls as the level rises, but not steadily."""

    spans: list[int]
    palette_size: int
    lossless_size: int
    plateau: int
    halving: int

    def size_at(self, level):
        fallen = self.lossless_size * 0.5 ** (max(level - self.plateau, 0) / self.halving)
        return int(fallen) + 12 + (level * 7 % 5 if level else 0)


def draw_content(rng, setup, usual_size):
    precision = setup.channels[0].precision
    spans = [rng.choice([precision, precision, rng.randint(0, precision)]) for _ in setup.channels]
    size = int(usual_size * rng.choice([1, 1, 1, 1, 0.1, 0.5, 2])) + rng.randrange(4)
    palette = rng.choice([NO_PALETTE] * 8 + [size + 12, rng.randint(5, 200)])
    return Content(
        spans, palette, size, rng.choice([0, 0, 0, 60]), rng.choice([1, 20, 60, 170, 170, 900])
    )


@pytest.fixture
def made_up_packets(monkeypatch):
    """In place of its fields, a packet has its level or its widths."""

    def palette(setup, order, content):
        return (
            None if content.palette_size == NO_PALETTE else Packet(PALETTE, 0, content.palette_size)
        )

    def predicted(setup, order, content, analysis, level):
        return Packet(QUANTISED if level else LOSSLESS, level, content.size_at(level))

    def plain_packet(setup, order, content, scales):
        return Packet(PLAIN, [scale.width for scale in scales], plain.plain_size(setup, scales))

    def scale(channel, content):
        return plain.Scale(0, content.spans[channel.number])

    monkeypatch.setattr(candidates, "analyse", lambda *_: None)
    monkeypatch.setattr(candidates, "lossless_scale", scale)
    monkeypatch.setattr(candidates, "encode_palette", palette)
    monkeypatch.setattr(candidates, "encode_predicted", predicted)
    monkeypatch.setattr(candidates, "encode_plain", plain_packet)


def fast_choices(setup, budget, ledger, stripe):
    """The calls that the fast encoder's kernel makes for a stripe."""
    blocks = np.zeros(len(stripe), rate.MACROBLOCK)
    for block, content in zip(blocks, stripe, strict=True):
        block["spans"][: setup.channels] = content.spans
        block["counted"], block["palette_size"] = content.size_at(0), content.palette_size
    rate.plan(setup, budget, ledger, blocks)
    for probe in range(1, rate.PROBES + 1):
        for block, content in zip(blocks, stripe, strict=True):
            if block["level"] != rate.NO_LEVEL:
                block["counted"] = content.size_at(int(block["level"]))
        if probe == 1:
            rate.allot(budget, ledger, blocks)
        for block in blocks:
            block["level"] = rate.next_level(setup, budget, block, probe)
    for block, content in zip(blocks, stripe, strict=True):
        rate.choose_mode(setup, budget, block)
        spans = enumerate(content.spans)
        widths = [span - min(span, (block["cuts"] + channel) // 3) for channel, span in spans]
        detail = {QUANTISED: block["fit"], PLAIN: widths}.get(block["mode"], 0)
        yield block["mode"], detail, block["size"]


def both_setups(form, bpp, columns, stripes):
    pipeline = Pipeline.for_source(Config(bpp=bpp, slice=f"{32 * columns}x{8 * stripes}"), form)
    coder, frame = pipeline.coder, pipeline.coder.frame_parameters(None)
    fast = band.make_setup(coder.header, coder.layout, coder.header.ladder(frame))
    own = parameters.read_parameters(read_header(BitReader(pipeline.header.pack(), "little")))
    plain_setup = parameters.read_frame_parameters(own, BitReader(frame))
    return fast, band.make_budget(coder.header, coder.layout, fast), plain_setup


@pytest.mark.parametrize("form", FORMATS, ids=str)
def test_both_choose_the_same_sizes_modes_and_levels(form, made_up_packets):
    rng, modes = random.Random(str(form)), set()
    for _ in range(120 * ROUNDS):
        columns, stripes = rng.choice([1, 1, 2, 3, 5, 9]), rng.choice([1, 2, 6, 24])
        bpp = form.bits_per_pixel * rng.choice([0.175, 0.175, 0.25, rng.uniform(0.175, 0.66)])
        fast, budget, setup = both_setups(form, bpp, columns, stripes)
        area = Slice(0, 0, 32 * columns, 8 * stripes)
        buffer, [ledger] = (
            RateBuffer(rate_model(setup), budget.rate, area),
            np.zeros(1, rate.LEDGER),
        )
        rate.open_ledger(ledger, area.macroblocks, area.check_size)
        for _ in range(stripes):
            usual_size = budget.rate * rng.choice(
                [0.5, 1, rng.uniform(0.2, 1.6), rng.uniform(1, 4)]
            )
            stripe = [draw_content(rng, setup, max(usual_size - 14, 0)) for _ in range(columns)]
            macroblocks = [candidates.Candidates(setup, None, content) for content in stripe]
            packets = rate_control.fixed_rate_packets(setup, buffer, macroblocks)
            choices = [(packet.mode, packet.fields, size) for packet, size in packets]
            assert choices == list(fast_choices(fast, budget, ledger, stripe))
            assert (buffer.credit, buffer.correction) == (ledger["credit"], ledger["bias"])
            assert all(packet.size <= size for packet, size in packets)
            modes |= {mode for mode, *_ in choices}
    assert modes == {LOSSLESS, QUANTISED, PALETTE, PLAIN}


def test_both_search_alike_from_any_level(made_up_packets):
    """A plan seldom starts at an end of the ladder, where the search has few levels left."""
    rng, (fast, budget, setup) = random.Random(0), both_setups(FORMATS[0], 4, 1, 1)
    model = rate_model(setup)
    for _ in range(3000 * ROUNDS):
        content = Content([8], NO_PALETTE, rng.randint(40, 240), 0, rng.choice([1, 4, 40, 400]))
        level = rng.choice([0, 1, 2, 3, rng.randrange(model.last_level), model.last_level - 1])
        size = min(content.size_at(max(level + rng.randint(-2, 1), 1)) + rng.randint(-2, 6), 50)
        [block] = np.zeros(1, rate.MACROBLOCK)
        block["level"], block["size"], block["exact_size"] = level, size, content.size_at(0)
        for probe in range(1, rate.PROBES + 1):
            block["counted"] = content.size_at(int(block["level"]))
            block["level"] = rate.next_level(fast, budget, block, probe)
        fit = rate_control.search(model, candidates.Candidates(setup, None, content), size, level)
        assert (fit or rate.NO_LEVEL) == block["fit"]
