"""Fields, written one behind another."""


class BitString:
    """Bits as text, most significant first, so that a case can be cut or spoilt anywhere."""

    def __init__(self) -> None:
        self.bits = ""

    def put(self, value: int, bits: int) -> int:
        """Append a field, and give its value back."""
        if not 0 <= value < 1 << bits:
            raise ValueError(f"{value} does not fit a field of {bits} bits")
        self.bits += format(value, f"0{bits}b") if bits else ""
        return value


def to_bytes(bits: str) -> bytes:
    """With zeros up to the end of the last byte."""
    size = -(-len(bits) // 8)
    return int(bits.ljust(8 * size, "0") or "0", 2).to_bytes(size)
