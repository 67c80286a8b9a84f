"""The header of a DPX file (SMPTE 268M)."""

import struct
from typing import NamedTuple

from isophote.errors import PictureError
from isophote.picture.picture import Chroma

DEPTHS = (8, 10, 12, 16)
LUMA, CBYCRY, CBYACRYA, CBYCR, CBYCRA = 6, 100, 101, 102, 103  # descriptors
_CHANNELS = {LUMA: 1, 50: 3, 51: 4, CBYCRY: 2, CBYACRYA: 3, CBYCR: 3, CBYCRA: 4}  # to a pixel
CHROMA: dict[int, Chroma] = {CBYCRY: "422", CBYACRYA: "422", CBYCR: "444", CBYCRA: "444"}
_FIELDS = {  # that are changed here: each one's offset and type
    "file_size": (16, "I"),
    "width": (772, "I"),
    "black": (784, "I"),
    "white": (792, "I"),
    "descriptor": (800, "B"),
    "transfer": (801, "B"),
    "colorimetric": (802, "B"),
    "line_gap": (812, "I"),
}
UNDEFINED = 0xFFFFFFFF


class Header(NamedTuple):
    start: int
    elements: int
    width: int
    height: int
    signed: int
    black: int
    white: int
    descriptor: int
    depth: int
    filled: int  # 0: samples run on from word to word; 1, 2: each word has spare bits
    run_length: int
    line_gap: int

    @property
    def line_samples(self) -> int:
        return self.width * _CHANNELS[self.descriptor]

    @property
    def three_to_a_word(self) -> bool:
        return self.depth == 10 and bool(self.filled)

    @property
    def line_bytes(self) -> int:
        """Without the padding to a word, where files differ on that."""
        samples = self.line_samples
        if self.three_to_a_word:
            return -(-samples // 3) * 4
        if self.depth in (10, 12) and not self.filled:
            return -(-samples * self.depth // 32) * 4
        return samples * -(-self.depth // 8)


def byte_order(data: bytes | bytearray) -> str:
    return ">" if data.startswith(b"SDPX") else "<"


def parse_header(data: bytes) -> Header:
    """The fields that place the samples. A file that cannot be read exactly is refused."""
    try:
        header = Header(*struct.unpack_from(byte_order(data) + "4xI762xHIIII4xI4xB2xBHH4xI", data))
    except struct.error:
        raise PictureError("is cut short inside its DPX header") from None
    _check(header)
    return header


def set_fields(data: bytearray, **values: int) -> None:
    for name, value in values.items():
        offset, kind = _FIELDS[name]
        struct.pack_into(byte_order(data) + kind, data, offset, value)


def _check(header: Header) -> None:
    if header.elements != 1 or header.descriptor not in _CHANNELS:
        raise PictureError(
            f"has {header.elements} DPX elements of descriptor {header.descriptor}; "
            "only one of RGB (50, 51), luma (6) or YCbCr (100 to 103) is read"
        )
    if header.depth not in DEPTHS or header.signed == 1:
        kind = f"{'signed ' * (header.signed == 1)}{header.depth}-bit"
        raise PictureError(f"holds {kind} samples; DPX is read at 8, 10, 12 and 16 bits, unsigned")
    if header.run_length == 1:
        raise PictureError("is run-length coded; save it as uncompressed DPX")
    if header.line_gap not in (0, UNDEFINED, -header.line_bytes % 4):
        raise PictureError(f"has {header.line_gap} spare bytes after each line; save it without")
    if CHROMA.get(header.descriptor) == "422" and header.width % 2:
        raise PictureError(f"is 4:2:2 and {header.width} wide, so its last pixel has no Cr")
    if header.descriptor == LUMA and header.three_to_a_word:
        raise PictureError("is 10-bit luma, whose sample order programs disagree on; use TIFF")
