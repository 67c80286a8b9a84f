"""The operations that all the pages use.

A plane is a dictionary from a position (y, x) to its sample.
"""

from itertools import product


class Invalid(Exception):
    """The pages tell a decoder to refuse this stream."""


def require(condition, rule):
    if not condition:
        raise Invalid(rule)


def clip(value, low, high):
    return min(max(value, low), high)


def rounded(value, shift):
    return (value + (1 << shift >> 1)) >> shift


def ceiling(value, divisor):
    return -(-value // divisor)


def raster(height, width):
    return list(product(range(height), range(width)))


class Fields:
    """Reads a string of bytes, or of their bits with the most significant first."""

    def __init__(self, data, byte_order="big"):
        self.data, self.byte_order, self.position = data, byte_order, 0

    @property
    def bits_left(self):
        return 8 * len(self.data) - self.position

    @property
    def offset(self):
        return self.position // 8

    def bits(self, count):
        require(count <= self.bits_left, "a field runs past the end")
        start, self.position = self.offset, self.position + count
        window = int.from_bytes(self.data[start : ceiling(self.position, 8)])
        return (window >> -self.position % 8) % 2**count

    def bytes(self, count):
        return self.bits(8 * count).to_bytes(count)

    def integer(self, size, signed=False):
        return int.from_bytes(self.bytes(size), self.byte_order, signed=signed)

    def end(self):
        require(self.bits_left == 0, "bytes follow the last field")
