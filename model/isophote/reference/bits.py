"""Fields of any number of bits, with the most significant bit first."""

from typing import Literal

from isophote.reference.notation import divide_up, require


class BitWriter:
    def __init__(self) -> None:
        self.digits = ""  # of 0 and 1, so that a debugger shows the bits as the pages do

    def write(self, value: int, bits: int) -> None:
        if not 0 <= value < 1 << bits:
            raise OverflowError(f"{value} does not fit a field of {bits} bits")
        if bits:
            self.digits += f"{value:0{bits}b}"

    def extend(self, other: "BitWriter") -> None:
        self.digits += other.digits

    def to_bytes(self) -> bytes:
        """With zeros up to the end of the last byte."""
        size = divide_up(len(self.digits), 8)
        return int(self.digits.ljust(8 * size, "0") or "0", 2).to_bytes(size)


class BitReader:
    def __init__(self, data: bytes, byte_order: Literal["big", "little"] = "big") -> None:
        self.data, self.byte_order = data, byte_order
        self.position = 0  # in bits

    @property
    def bits_left(self) -> int:
        return 8 * len(self.data) - self.position

    @property
    def offset(self) -> int:
        """The byte that holds the next bit."""
        return self.position // 8

    def read(self, bits: int) -> int:
        require(bits <= self.bits_left, "a field runs past the end")
        first, self.position = self.offset, self.position + bits
        window = int.from_bytes(self.data[first : divide_up(self.position, 8)])
        bits_behind = -self.position % 8
        return (window >> bits_behind) % (1 << bits)

    def read_bytes(self, size: int) -> bytes:
        return self.read(8 * size).to_bytes(size)

    def read_integer(self, size: int, signed: bool = False) -> int:
        return int.from_bytes(self.read_bytes(size), self.byte_order, signed=signed)

    def require_end(self) -> None:
        require(self.bits_left == 0, "bytes follow the last field")
