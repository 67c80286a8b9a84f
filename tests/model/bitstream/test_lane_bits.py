import numpy as np
import pytest

from isophote.bitstream import lane_bits
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import LANES, load, store

ROOM = 480


@inline
def move_fields(data, starts, values, widths, dry, written, read):
    writer = lane_bits.start_writing(data, load(starts), dry)
    for row in range(len(values)):
        writer = lane_bits.put(writer, load(values, row), load(widths, row))
    store(lane_bits.bits_written(writer, load(starts)), written)
    lane_bits.finish(writer)
    reader = lane_bits.read_from(data, load(starts) << 3)
    for row in range(len(values)):
        field, reader = lane_bits.take(reader, load(widths, row))
        store(field, read, row)


def write_and_read(data, starts, values, widths, dry, written, read):
    move_fields(data, starts, values, widths, dry, written, read)


@pytest.mark.parametrize("prepare", [kernel, lambda f: f], ids=["compiled", "python"])
def test_fields_of_every_width_are_packed_from_the_top_bit_and_come_back(prepare):
    rng = np.random.default_rng(0)
    widths = rng.integers(lane_bits.MAX_FIELD_BITS + 1, size=(120, LANES), dtype=np.int32)
    widths[:, 0], widths[:, 1] = lane_bits.MAX_FIELD_BITS, 0
    values = rng.integers(1 << widths.astype(np.int64)).astype(np.int32)
    data, starts = np.zeros(LANES * ROOM, np.uint8), np.arange(LANES, dtype=np.int32) * ROOM
    written, read, run = np.zeros_like(starts), np.zeros_like(values), prepare(write_and_read)
    for dry in True, False:
        run(data, starts, values, widths, dry, written, read)
        assert written.tolist() == widths.sum(axis=0).tolist()
        assert data.any() != dry
    assert np.array_equal(read, values)
    for lane, stored in enumerate(data.reshape(LANES, ROOM)):
        fields = zip(values[:, lane].tolist(), widths[:, lane].tolist(), strict=True)
        bits = "".join(f"{value:0{width}b}" for value, width in fields if width)
        used = -(-len(bits) // 8)
        assert "".join(map(str, np.unpackbits(stored[:used]))) == bits.ljust(8 * used, "0")
        assert not stored[used + 8 :].any()


def test_a_position_far_beyond_the_data_reads_inside_them():
    positions = np.array([8 * 9, 2**31 - 128, -8, 10**6] * 4, np.int32)
    reader = lane_bits.read_from(np.full(16, 0xFF, np.uint8), positions)
    assert lane_bits.take(reader, 8)[0].tolist() == [0xFF] * LANES
