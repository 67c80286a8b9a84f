"""A dump as words: any text that `$readmemh` takes (IEEE 1800, 21.4), or plain bytes."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.errors import IsophoteError

UNKNOWN, ABSENT = 16, 17  # in place of a digit: x or z; and a word that no address reached
_ADDRESS, _SPACE, _FOREIGN = 18, 19, 20
_CLASSES = np.full(256, _FOREIGN, np.uint8)
for _characters, _codes in (
    (b"0123456789abcdef", range(16)),
    (b"ABCDEF", range(10, 16)),
    (b"xXzZ?", UNKNOWN),
    (b"@", _ADDRESS),
    (b" \t\n\r\v\f\x1a", _SPACE),
):
    _CLASSES[list(_characters)] = _codes

_COMMENT = re.compile(rb"//[^\n\r]*|/\*.*?\*/", re.DOTALL)
_BLANK = re.compile(rb"\s")
_UNPRINTABLE = re.compile(rb"[^\x20-\x7e\s\x1a]")
_HEAD_BYTES = 1 << 16  # that show whether a file is text
_BYTES_AT_ONCE = 1 << 22
_WIDEST = 128  # digits of a word. A longer run of them is bytes with no space between
_XXD_LINE = 60  # as is a line of `xxd -p`
_MOST_ABSENT = 1 << 26  # words that addresses may leave out


class Words(NamedTuple):
    """Each row is a word, and its columns are hexadecimal digits from the least significant."""

    digits: NDArray[np.uint8]

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.digits)

    @property
    def width(self) -> int:
        return self.digits.shape[1]

    @property
    def blank(self) -> bool:
        """Whether it has no digit that could tell what it is."""
        return not (self.digits < UNKNOWN).any()

    @classmethod
    def of_bytes(cls, data: bytes, size: int = 1) -> "Words":
        """Words of so many bytes, the first lowest. One that is cut short has unknown digits."""
        count, values = -(-len(data) // size), np.frombuffer(data, np.uint8)
        digits = np.full((count * size, 2), UNKNOWN, np.uint8)
        digits[: len(data), 0], digits[: len(data), 1] = values & 15, values >> 4
        return cls(digits.reshape(count, 2 * size))

    def in_base_2(self) -> "Words | None":
        """The same text as `$readmemb` takes it, if it can."""
        if ((self.digits > 1) & (self.digits < UNKNOWN)).any():
            return None
        bits = np.pad(self.digits, ((0, 0), (0, -self.width % 4))).reshape(self.count, -1, 4)
        worst, values = bits.max(axis=2), (bits & 1) @ np.array([1, 2, 4, 8], np.uint8)
        return Words(np.where(worst >= UNKNOWN, worst, values))

    def text(self, index: int) -> str:
        """A word, for a message."""
        digits = self.digits[index].tolist()
        return (
            "no word" if ABSENT in digits else "".join("0123456789abcdefx"[d] for d in digits[::-1])
        )


def _as_ascii(data: bytes) -> bytes:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # as PowerShell redirects
        return data.decode("utf-16", "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def is_text(data: bytes) -> bool:
    """Whether a dump's start is text. A comment may be in any code page."""
    head = _COMMENT.sub(b" ", _as_ascii(data[:_HEAD_BYTES]) + b"\n*/")
    foreign = len(_UNPRINTABLE.findall(head))
    return not foreign or (foreign < len(head) >> 8 and b"\0" not in head)


def _pieces(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Parts that end between two words, each with its offset."""
    start = 0
    while start < len(text):
        blank = _BLANK.search(text, start + _BYTES_AT_ONCE)
        end = blank.end() if blank else len(text)
        yield start, text[start:end]
        start = end


def _refusal(text: bytes, offset: int, problem: str) -> IsophoteError:
    start = max(text.rfind(blank, 0, offset) for blank in (b" ", b"\t", b"\n", b"\r")) + 1
    word = text[start : offset + 20].split()[0][:24].decode("ascii", "backslashreplace")
    line = text.count(b"\n", 0, offset) + 1
    return IsophoteError(f"line {line} has {word!r}, {problem}")


def _parse(text: bytes, origin: int, piece: bytes) -> tuple[NDArray[np.uint8], dict[int, int]]:
    """The words of a piece, and the address of each that has one, by its index."""
    codes = _CLASSES[np.frombuffer(piece, np.uint8)]
    edges = np.flatnonzero(np.diff(codes != _SPACE, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    marked = codes[starts] == _ADDRESS
    wrong = codes >= _ADDRESS
    wrong[starts[marked]] = wrong[codes == _SPACE] = False
    if wrong.any():
        raise _refusal(text, origin + int(wrong.argmax()), "which is no word that $readmemh takes")
    addresses = {}
    for before, index in enumerate(np.flatnonzero(marked).tolist()):
        try:
            addresses[index - before] = int(piece[starts[index] + 1 : ends[index]], 16)
        except ValueError:
            raise _refusal(text, origin + int(starts[index]), "which is no address") from None
    starts, ends = starts[~marked], ends[~marked]
    lengths = ends - starts
    width = int(lengths.max(initial=0))
    if (width > _WIDEST or width == _XXD_LINE) and not addresses and not (lengths & 1).any():
        return codes[codes != _SPACE].reshape(-1, 2)[:, ::-1], {}
    if width > _WIDEST:
        raise _refusal(text, origin + int(starts[lengths.argmax()]), "which is too long for a word")
    digits = np.empty((len(starts), width), np.uint8)
    extension = (codes[starts] == UNKNOWN) * np.uint8(UNKNOWN)  # as of a Verilog literal
    for place in range(width):
        digits[:, place] = np.where(place < lengths, codes[ends - 1 - place], extension)
    return digits, addresses


def _placed(digits: NDArray[np.uint8], addresses: dict[int, int]) -> NDArray[np.uint8]:
    """The words at their addresses. A later one replaces an earlier, as in a memory."""
    firsts = {0: 0} | addresses
    spans = zip(firsts.values(), firsts, [*list(firsts)[1:], len(digits)], strict=True)
    runs = [(address, start, stop) for address, start, stop in spans if stop > start]
    size = max((address + stop - start for address, start, stop in runs), default=0)
    if size - len(digits) > _MOST_ABSENT:
        raise IsophoteError(f"its words reach @{size - 1:x}; give the first the address 0")
    memory = np.full((size, digits.shape[1]), ABSENT, np.uint8)
    for address, start, stop in runs:
        memory[address : address + stop - start] = digits[start:stop]
    return memory


def read_words(data: bytes) -> Words:
    """Of text with any comments, addresses, underscores and line ends."""
    text = _COMMENT.sub(lambda found: b" " + b"\n" * found[0].count(b"\n"), _as_ascii(data))
    text = text.replace(b"_", b"")
    if re.match(rb"(\s*0[xX][0-9a-fA-F]+\b){2}", text):
        offset = len(text) - len(text.lstrip())
        raise _refusal(text, offset, "whose x is an unknown digit to $readmemh; leave out the 0x")
    parts, addresses, count = [np.empty((0, 0), np.uint8)], dict[int, int](), 0
    for origin, piece in _pieces(text):
        digits, own = _parse(text, origin, piece)
        addresses |= {count + index: address for index, address in own.items()}
        parts.append(digits)
        count += len(digits)
    width = max(1, *(part.shape[1] for part in parts))
    digits = np.concatenate([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])
    return Words(_placed(digits, addresses) if addresses else digits)


def starts_with_words(head: bytes) -> bool:
    """Whether the first bytes of a file are text that `$readmemh` takes, with several words."""
    if not is_text(head):
        return False
    text = _COMMENT.sub(b" ", _as_ascii(head) + b"\n/**/").replace(b"_", b"")
    classes = _CLASSES[np.frombuffer(text.rstrip(b"/ \n"), np.uint8)]
    return len(text.split()) > 2 and not (classes == _FOREIGN).any()
