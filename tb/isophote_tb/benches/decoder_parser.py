"""The decoder's parser against packets written from known symbols. The model judges each body."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.cases.display.author import SYNTAX_FAULTS
from isophote.cases.display.packets import Packet
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.setup import MAX_PACKET
from isophote.structure.display.structures import STRUCTURE_BITS
from isophote_tb import PACES, Bench, Block, Pace, bench_test
from isophote_tb.benches._bodies import BINS, Author, blank, decode_body
from isophote_tb.benches._display import build, channel_fields, rates
from isophote_tb.headers.decoder import LANES
from isophote_tb.mismatch import Locator, field_locator
from isophote_tb.plan import shared_out
from isophote_tb.stimulus import WIDE
from isophote_tb.video import pixel_locator

BLOCK = Block(
    top="isophote_decoder_parser",
    quick=[build(8, 444, 64)],
    full=[build(12, 444, WIDE), build(10, 420, 64)],
    bins={**BINS, "fault": (*SYNTAX_FAULTS, "overrun", "size", "check")},
)
FIELDS = ("as_is", "samples", "moves", "lifting", "structures")


class Slice(NamedTuple):
    body: bytes
    packets: Sequence[Packet | None]  # None where any symbols may come out
    damaged: bool = False  # as the slicer reports it
    sized: bool = True


def whole(author: Author, packets: list[Packet], spare: int = 0) -> Slice:
    body = author.body(packets, sum(packet.size for packet in packets) + spare)
    return Slice(body, [p if p.valid else None for p in packets], sized=author.setup.size_bits > 0)


def symbols(packet: Packet | None, position: int) -> tuple[int | None, ...]:
    """The `FIELDS` of a position."""
    if packet is None:
        return (None,) * len(FIELDS)
    depth = packet.rules.precision[0]
    if position == 0 or not packet.moves:
        samples = sum(sample << c * depth for c, sample in enumerate(packet.samples[position]))
        return 1, samples, None, packet.lifting if packet.moves else None, None
    moves = sum(
        ((odd << depth | pull) << depth + 1 | distance) << channel * (2 * depth + 2)
        for channel, (odd, pull, distance) in enumerate(packet.moves[position - 1])
    )
    luma, chroma = packet.structures[position - 1]
    return 0, None, moves, packet.lifting, chroma << STRUCTURE_BITS + 1 | luma


def in_fields(bench: Bench, locate: Locator) -> Locator:
    """Names the parts of the buses that `symbols` packs."""
    depth = bench.parameters["BIT_DEPTH"]
    move = {"likelier_side": 1, "pull": depth, "distance": depth + 1}
    buses = {
        "samples": channel_fields("sample", depth),
        "moves": {f"{name}[{c}]": bits for c in (2, 1, 0) for name, bits in move.items()},
        "structures": dict.fromkeys(("chroma", "luma"), STRUCTURE_BITS + 1),
    }
    return field_locator(buses, locate)


def send(bench: Bench, part: Slice, frame_end: bool) -> None:
    """Queue a slice, and expect the model's verdict on it."""
    count = len(part.packets)
    coded = blank(
        bench, count * MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT, rates(bench)[0], not part.sized
    )
    refused = decode_body(coded, 0, part.body) is None
    bench.equal("the model refuses the body", None in part.packets, refused)
    bench.sink("verdict").expect(damaged=refused or part.damaged)
    data = part.body + bench.rng.bytes(3)
    words = [int.from_bytes(data[at : at + 4], "little") for at in range(0, len(part.body), 4)]
    junk = [None] * len(words)
    bench.source("s").send(
        data=[*words, None],
        close=[0] * len(words) + [1],
        damaged=[*junk, part.damaged],
        frame_end=[*junk, frame_end],
        macroblocks=count,
        body=len(part.body),
        sized=part.sized,
    )


def queue(bench: Bench, slices: list[Slice]) -> None:
    """Queue a frame. A mismatch names a pixel as if its macro-blocks were side by side."""
    bench.set(room=1)
    for part in slices:
        send(bench, part, part is slices[-1])
    packets = [packet for part in slices for packet in part.packets]
    turns = [
        (index, position)
        for first in range(0, len(packets), LANES)
        for position in range(POSITIONS)
        for index in range(first, min(first + LANES, len(packets)))
    ]
    path = Author(bench).setup.paths[0][[position for _, position in turns]]
    lefts = [index * MACROBLOCK_WIDTH for index, _ in turns]
    columns = zip(*(symbols(packets[index], position) for index, position in turns), strict=True)
    bench.sink("m").expect(
        in_fields(bench, pixel_locator(path["x"] + lefts, path["y"])),
        slot=[position * LANES + index % LANES for index, position in turns],
        frame_end=[index == len(packets) - 1 for index, _ in turns],
        **dict(zip(FIELDS, columns, strict=True)),
    )


@bench_test()
async def parses_every_mode_and_rung(bench: Bench) -> None:
    author, unsized = Author(bench), Author(bench, small_slices=True)
    exact = [whole(writer, [writer.with_spare_bits(0)]) for writer in (author, unsized)]
    queue(bench, [whole(author, list(author.corners()), spare=90), *exact])
    await bench.run(Pace(idle=0.2))


@bench_test()
async def finds_each_fault_and_blames_its_slice_alone(bench: Bench) -> None:
    author = Author(bench)
    good, short = author.least(), author.with_spare_bits(7)
    sound = good.to_bytes(good.size)
    slices = [whole(author, [author.faulty(fault)], spare=30) for fault in SYNTAX_FAULTS]
    slices += [
        whole(author, [good]),
        Slice(short.to_bytes(short.size - 1) + sound, [None, good]),
        whole(author, [good, good])._replace(damaged=True),
        Slice(good.to_bytes(good.size, claimed=good.size + 1), [None]),
        Slice(sound + good.to_bytes(20, claimed=0), [good, None, None]),
        whole(author, [good, good]),
    ]
    bench.cover("fault", ["overrun", "check", "size"])
    queue(bench, slices)
    await bench.run()


@bench_test("full")
async def finds_faults_in_every_channel_and_at_every_end_of_a_body(bench: Bench) -> None:
    author, unsized = Author(bench), Author(bench, small_slices=True)
    good, short = author.least(), unsized.with_spare_bits(7)
    slices = [
        whole(author, [author.faulty(fault, channel), good], spare=30)
        for fault in ("distance", "scale")
        for channel in range(1, CHANNELS)
    ]
    slices += [Slice(good.to_bytes(size), [good, None]) for size in range(8, 12)]
    slices += [
        Slice(good.to_bytes(9) + good.to_bytes(1), [good, None]),
        Slice(good.to_bytes(1) + bytes(40), [None]),
        Slice(short.to_bytes(short.size - 1), [None], sized=False),
    ]
    slices += [whole(author, [good], spare) for spare in range(4)]
    queue(bench, slices)
    await bench.run(Pace(idle=0.5))


@bench_test("full")
async def holds_the_highest_activity_all_along_the_ladder(bench: Bench) -> None:
    author = Author(bench)
    levels = [author.top * sixteenths // 16 for sixteenths in (0, 1, 3, 8, 12, 13, 14, 16)]
    queue(bench, [whole(author, [author.extreme(level) for level in levels])])
    await bench.run()


@bench_test("full")
async def finds_a_distance_that_only_one_high_bit_makes_invalid(bench: Bench) -> None:
    author = Author(bench)
    packets = [
        author.ending_in(channel, *choice)
        for channel in range(CHANNELS)
        for choice in author.wrapping_distances(channel).values()
    ]
    queue(bench, [whole(author, [packet], spare=30) for packet in packets])
    await bench.run()


@bench_test("full")
async def parses_a_stripe_as_wide_as_its_build_allows(bench: Bench) -> None:
    author, count = Author(bench), bench.parameters["MAX_WIDTH"] // MACROBLOCK_WIDTH
    queue(bench, [whole(author, [author.least() for _ in range(count)])])
    await bench.run()


@bench_test("full")
async def parses_random_packets_in_frames_of_any_length(bench: Bench) -> None:
    author = Author(bench)
    for pace, counts in (PACES[0], (9, 1)), (PACES[-1], (7,)):
        for count in counts:
            queue(bench, [whole(author, [author.any(MAX_PACKET) for _ in range(count)], count)])
        await bench.run(pace)


@bench_test("full", when=lambda parameters: parameters == BLOCK.quick[0])
async def loses_nothing_when_its_ring_or_its_queue_is_full(bench: Bench) -> None:
    author = Author(bench)
    long = [author.any(MAX_PACKET) for _ in range(3 * LANES)]
    ring = [Slice(b"".join(packet.to_bytes(MAX_PACKET) for packet in long), long)]
    short = [author.least() for _ in range(5 * LANES)]
    waiting = [whole(author, short[:17]), *(whole(author, [packet]) for packet in short[17:])]
    for slices, clocks in (ring, 9000), (waiting, 400):
        queue(bench, slices)
        bench.set(room=0)
        await bench.run(clocks=clocks)
        bench.equal("pixels without room", 0, bench.sink("m").beats)
        bench.equal("the input is held back", True, bench.source("s").pending > 0)
        bench.set(room=1)
        await bench.run()


@bench_test("full", when=shared_out(BIT_DEPTH=8))
async def passes_over_more_spare_bytes_than_its_ring_holds(bench: Bench) -> None:
    author = Author(bench)
    packet, spare = author.any(MAX_PACKET), bench.rng.bytes(2 * LANES * MAX_PACKET)
    queue(bench, [Slice(packet.to_bytes(MAX_PACKET) + spare, [packet]), whole(author, [packet])])
    await bench.run()
