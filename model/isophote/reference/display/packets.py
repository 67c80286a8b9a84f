"""The size, the mode and the padding that every packet has (clause 3)."""

from typing import NamedTuple

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.display.parameters import SIZE_BITS, Setup
from isophote.reference.notation import divide_up, require

LARGEST_PACKET = (1 << SIZE_BITS) - 1
MODE_BITS = 2
LOSSLESS, QUANTISED, PALETTE, PLAIN = range(4)


class Packet(NamedTuple):
    """One way to send a macro-block."""

    mode: int
    fields: BitWriter
    size: int  # the fewest bytes that hold it


def packet_size(setup: Setup, field_bits: int) -> int:
    return divide_up(setup.size_bits + MODE_BITS + field_bits, 8)


def new_packet(setup: Setup, mode: int, fields: BitWriter) -> Packet:
    return Packet(mode, fields, packet_size(setup, len(fields.digits)))


def write_packet(setup: Setup, packet: Packet, size: int) -> bytes:
    """A packet, padded to the size that rate control gave it."""
    writer = BitWriter()
    if setup.size_bits:
        writer.write(size, SIZE_BITS)
    writer.write(packet.mode, MODE_BITS)
    writer.extend(packet.fields)
    return writer.to_bytes() + bytes(size - packet.size)


def read_packet(setup: Setup, body: BitReader) -> tuple[int, BitReader]:
    """The mode of a body's next packet, and a reader that ends where the packet does."""
    start, bytes_left = body.position, body.bits_left // 8
    size = body.read(SIZE_BITS) if setup.size_bits else bytes_left
    require(0 < size <= min(bytes_left, LARGEST_PACKET), f"a packet cannot have {size} bytes here")
    body.position = start
    packet = BitReader(body.read_bytes(size))
    packet.read(setup.size_bits)
    return packet.read(MODE_BITS), packet
