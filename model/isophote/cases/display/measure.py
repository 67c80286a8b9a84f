"""What the model's decoder finds in a frame, counted in the bins that `legal.py` declares."""

import numpy as np

from isophote.cases.coverage import Coverage
from isophote.cases.display.legal import GROUPS
from isophote.cases.display.packets import MODES
from isophote.cases.display.predicted import ALPHABETS
from isophote.structure.display import codes
from isophote.structure.display import setup as fields
from isophote.structure.display.band import BandDecoding
from isophote.structure.display.decoder_trace import ParsedTile, parse_stripe
from isophote.structure.display.palette import MAX_INDEX_BITS
from isophote.structure.display.setup import PALETTE, PLAIN, QUANTISED
from isophote.structure.display.syntax import Head, packet_elements


def _count_packet(
    coverage: Coverage, coding: BandDecoding, head: Head, packet: np.void, turn: int
) -> None:
    start, size, bits = packet.tolist()
    coverage.hit("mode", MODES[head.mode])
    coverage.hit("packet size", size)
    spare = 8 * size - bits
    coverage.hit("padding bits", spare if spare < 8 else "8 or more")
    if int.from_bytes(coding.data[start + bits // 8 : start + size].tobytes()) % (1 << spare):
        coverage.hit("padding bits", "not all zero")
    if head.mode == PALETTE:
        coverage.hit("palette", f"width {head.index_width}")
        if head.index_width == MAX_INDEX_BITS:
            elements = packet_elements(coding, start, turn)
            entries = 1 + max(each.value for each in elements if each.name == "palette_index")
            coverage.hit("palette", f"{entries} entries")
    elif head.mode == PLAIN:
        for channel, (least, width, shift) in enumerate(head.scales):
            precision = coding.setup.precision[channel]
            greatest = width and (least + 1, width + shift) == (1 << precision, precision)
            for name in f"width {width}", f"shift {shift}", *["the greatest sum"] * bool(greatest):
                coverage.hit("plain", f"{name} in channel {channel}")
    else:
        coverage.hit("lifting", head.lifting)
        coverage.hit("level", head.level, head.mode == QUANTISED)


def _count_predicted(coverage: Coverage, channels: int, parsed: ParsedTile, lanes: int) -> None:
    tile, signals = parsed.tile, parsed.tile.signals()
    predicted = (tile.mode <= QUANTISED) & (np.arange(len(tile.mode)) < lanes)
    bits, values = parsed.field_bits * predicted, parsed.field_values

    for group, name in enumerate(GROUPS):
        length = bits[:, fields.STRUCTURE_FIELD + group]
        sent = values[:, fields.STRUCTURE_FIELD + group][length > 1]
        coverage.count("structure", f"{{}} in {name}", sent)
        coverage.hit("structure", f"kept in {name}", np.count_nonzero(length == 1))
    coverage.count("run", "{}", values[:, fields.RUN_FIELD][bits[:, fields.RUN_FIELD] > 0])
    tables = [
        codes.choose_table(signals["code.contrast"][:, channel], alphabet)[0]
        for channel, alphabet in enumerate(ALPHABETS)
    ]
    for name, field, table in (
        ("luma code", fields.TOKEN_FIELD, tables[0]),
        ("pair code", fields.PAIR_FIELD, tables[1] + tables[2]),
    ):
        heard = bits[:, field] > 0
        coverage.count(name, "symbol {} of table {}", values[:, field][heard], table[heard])

    for channel in range(channels):
        coded = (tile.path["channels"] > channel)[:, None] & predicted
        coded[0] = False  # the first position is sent as it is
        own = {name: v[:, channel][coded] for name, v in signals.items() if np.ndim(v) == 3}
        steps = own["magnitude.step"][own["magnitude.index"] != 0]
        coverage.count("rung", f"step {{}} in channel {channel}", steps)
        for name, signal in own.items():
            coverage.watch(name, channel, signal)


def count_band(coverage: Coverage, coding: BandDecoding) -> None:
    """Decode a band, and count all that it holds."""
    for line in range(coding.stripes):
        for parsed, lanes in zip(parse_stripe(coding, line), coding.tiling.counts, strict=True):
            for head, packet in zip(parsed.heads[:lanes], parsed.packets, strict=False):
                _count_packet(coverage, coding, head, packet, parsed.turn)
            _count_predicted(coverage, coding.setup.channels, parsed, lanes)
    for behind in coding.cut.ends - coding.cut.starts:
        coverage.hit("bytes behind the last packet", "some" if behind else "none")
