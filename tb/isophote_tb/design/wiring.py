"""Matches the ports of a user's top to a reference block's, before anything is simulated."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from isophote.config import suggestion
from isophote_rtl.front_end import PortShape
from isophote_tb.binding import NATIVE_SIGNALS, PIXEL_COUNTS, Binding, Bit, Bits, lane_name
from isophote_tb.design.dut_file import PACKINGS, Dut
from isophote_tb.design.port_expressions import Ports, parse_expression

_SPELLINGS = {
    "valid": ("tvalid", "valid", "vld"),
    "ready": ("tready", "ready", "rdy"),
    "data": ("tdata", "data"),
    "user": ("tuser", "user", "sof"),
    "last": ("tlast", "last", "eol"),
    "keep": ("tkeep", "keep"),
    "hsync": ("hsync", "hs"),
    "vsync": ("vsync", "vs"),
}
_HANDSHAKE = ("tvalid", "tready", "tuser", "tlast")  # what native video does without
_BYTE_QUALIFIER = re.compile(r"(keep|strb)(_[io])?$", re.IGNORECASE)


class VideoPorts(NamedTuple):
    """A block's video streams."""

    pixel_bits: Mapping[str, int]  # without the padding
    raster: set[str]  # which may be native


def streams_of(ports: Mapping[str, PortShape]) -> list[str]:
    """Their prefixes, longest first."""
    found = (re.fullmatch(r"(.+)_t?valid", name) for name in ports)
    return sorted((match[1] for match in found if match), key=len, reverse=True)


class Wiring:
    """Every fault is gathered, so that one error names them all."""

    def __init__(
        self, dut: Dut, ours: Mapping[str, PortShape], theirs: Ports, video: VideoPorts
    ) -> None:
        self._dut, self._theirs, self._video = dut, theirs, video
        self._ours = dict(ours)
        self._streams = streams_of(ours)
        self._faults: list[str] = []
        self._wires: dict[str, list[Bits]] = {}
        self._absent: list[str] = []
        self.notes: list[str] = []  # what the run assumes or leaves out

        native = [stream for stream in sorted(video.raster) if self._is_native(stream)]
        for stream in native:
            shape = self._ours[f"{stream}_tvalid"]
            self._ours |= {f"{stream}_{signal}": shape for signal in NATIVE_SIGNALS}
            for name in _HANDSHAKE:
                del self._ours[f"{stream}_{name}"]
            self.notes.append(f"{stream} is native video: no backpressure or rate is checked")
        self._refuse_unknown_keys()
        for name in self._ours:
            self._connect(name)
        pixels = self._split_pixels()
        clocks = self._clocks()
        ties = self._ties(clocks)
        if self._faults:
            if opaque := [port for port, shape in theirs.items() if not shape.bits]:
                self._faults.append(f"not vectors of bits, so out of reach: {', '.join(opaque)}")
            faults = "".join(f"\n  {fault}" for fault in self._faults)
            raise dut.error(f"{dut.top} does not fit the block {dut.block}:{faults}")
        outputs = [name for name, copies in self._wires.items() if self._is_output(copies[0])]
        self.binding = Binding(
            outputs + self._side_bands(),
            self._wires,
            self._absent,
            clocks,
            ties,
            pixels,
            native,
            dut.timing,
        )

    def _stream_of(self, name: str) -> str | None:
        return next((s for s in self._streams if name.startswith(f"{s}_")), None)

    def _their_prefix(self, stream: str) -> str:
        prefix = self._dut.ports.get(stream, stream)
        return prefix if isinstance(prefix, str) else stream

    def _spellings(self, name: str) -> Iterator[str]:
        stream = self._stream_of(name)
        stems = [name]
        if stream:
            prefix, field = self._their_prefix(stream), name.removeprefix(f"{stream}_")
            patterns = [prefix] if "*" in prefix else [f"{prefix}_*", f"{prefix}*"]
            fields = dict.fromkeys([field, *_SPELLINGS.get(field.removeprefix("t"), ())])
            stems = [pattern.replace("*", field) for field in fields for pattern in patterns]
        for stem in stems:
            yield from (stem, f"{stem}_i", f"{stem}_o", f"i_{stem}", f"o_{stem}")

    def _find(self, name: str) -> str | None:
        """The user's port for one of ours that the file does not name."""
        wanted = self._ours.get(name)
        found = [port for port in map(self._theirs.named, self._spellings(name)) if port]
        fitting = [p for p in found if wanted and self._theirs[p].direction == wanted.direction]
        return next(iter(fitting + found), None)

    def _is_native(self, stream: str) -> bool:
        if any(f"{stream}_{signal}" in self._dut.ports for signal in NATIVE_SIGNALS):
            return True
        valid = f"{stream}_tvalid"
        return not (valid in self._dut.ports or self._find(valid)) and bool(
            self._find(f"{stream}_de")
        )

    def _refuse_unknown_keys(self) -> None:
        known = [*self._ours, *self._streams]
        for key, value in self._dut.ports.items():
            if key.endswith("_data") and f"{key[:-4]}tdata" in self._ours:
                continue
            if key.endswith("_tkeep") and key[:-6] in self._streams and value is False:
                continue
            if key not in known:
                hint = suggestion(key, known)
                if self._theirs.named(key):
                    hint = "ours stands on the left, and [ties] holds an input at a value"
                self._faults.append(f"[ports] {key}: the block has no such port or stream; {hint}")
            elif key in self._streams and not isinstance(value, str):
                self._faults.append(f"[ports] {key}: a stream takes the prefix of its ports")

    def _connect(self, name: str) -> None:
        shape, ports = self._ours[name], self._dut.ports
        given = ports.get(name, ports.get(name.replace("_tdata", "_data"), True))
        if given is True:
            given = self._find(name) or not name.endswith("_tkeep")
        essential = name == "clk" or re.search(r"_(t?valid|t?data|de|[hv]sync)$", name)
        if given is True or (not given and essential):
            tried = next(self._spellings(name))
            remedy = "name it under [ports]" + ("" if essential else f", or say {name} = false")
            self._faults.append(
                f"{name}: {self._dut.top} has no {shape.direction} {tried}; {remedy}"
            )
        elif not given:
            self._absent.append(name)
            self.notes.append(f"{self._dut.top} has no {name}, so nothing checks or drives it")
        else:
            try:
                texts = given if isinstance(given, list) else [given]
                self._wires[name] = [self._bits(name, str(text)) for text in texts]
                if len(texts) > 1 and shape.direction == "output":
                    raise ValueError('an output takes one source; join ports as "{a, b}"')
            except ValueError as error:
                self._wires.pop(name, None)
                self._faults.append(f"{name}: {error}")

    def _bits(self, name: str, text: str) -> Bits:
        shape, bits = self._ours[name], parse_expression(text, self._theirs)
        for port in {bit.port for bit in bits if bit}:
            if (direction := self._theirs[port].direction) not in (shape.direction, "inout"):
                raise ValueError(f"{port} is an {direction}, and must be an {shape.direction}")
        is_video = name.endswith("_tdata") and name[:-6] in self._video.pixel_bits
        if len(bits) != shape.bits and not is_video:
            spare = shape.bits - len(bits)
            fitted = f"{{{spare}'b0, {text}}}" if spare > 0 else f"{text}[{shape.bits - 1}:0]"
            remedy = (
                "" if name.endswith(("data", "keep")) else f'; if that is meant, say "{fitted}"'
            )
            raise ValueError(f"{text} has {len(bits)} bits, and must have {shape.bits}{remedy}")
        return bits

    def _widths(self, stream: str, pixels: int, packing: str) -> range:
        """The bus widths that hold so many pixels."""
        if packing == "padded":
            least = most = pixels * self._ours[f"{stream}_tdata"].bits
        else:
            least = pixels * self._video.pixel_bits[stream]
            most = -(-least // 8) * 8
        return range(least, most + 1)

    def _split_pixels(self) -> dict[str, int]:
        """Cut each video bus into a wire for each pixel."""
        dut, video = self._dut, self._video.pixel_bits
        buses = {s: self._wires[name][0] for s in video if (name := f"{s}_tdata") in self._wires}
        if not video and (dut.pixels or 1) > 1:
            self._faults.append("pixels: the block has no video stream")
        layouts = [
            (pixels, packing)
            for pixels in ([dut.pixels] if dut.pixels else PIXEL_COUNTS)
            for packing in ([dut.packing] if dut.packing else PACKINGS)
        ]

        def misfits(layout: tuple[int, str]) -> list[str]:
            return [s for s, bits in buses.items() if len(bits) not in self._widths(s, *layout)]

        pixels, packing = min(layouts, key=lambda layout: len(misfits(layout)))
        for stream in misfits((pixels, packing)):
            widths, bus = self._widths(stream, pixels, packing), buses[stream]
            names = ", ".join(dict.fromkeys(bit.port for bit in bus if bit))
            wanted = " to ".join(map(str, dict.fromkeys([widths[0], widths[-1]])))
            self._faults.append(
                f"{stream}_tdata: {names} has {len(bus)} bits, and must have {wanted}, "
                f"for {pixels} pixel{'s' * (pixels > 1)} of {video[stream]} bits; "
                'if other bits are meant, pick them as in "name[29:0]"'
            )
        for stream, bus in buses.items():
            ours = self._ours[f"{stream}_tdata"].bits
            pitch = ours if packing == "padded" else video[stream]
            for lane in range(pixels):
                bits = bus[lane * pitch : None if lane == pixels - 1 else (lane + 1) * pitch]
                self._wires[lane_name(stream, lane)] = [[*bits, *[None] * (ours - len(bits))]]
        if pixels > 1:
            self.notes.append(
                f"a beat has {pixels} pixels, {packing}, the first lowest; lines are whole beats"
            )
        return dict.fromkeys(buses, pixels)

    def _clocks(self) -> list[str]:
        bits = [copy[0] for copy in self._wires.pop("clk", [])]
        if not all(bit and not bit.inverted and self._theirs[bit.port].bits == 1 for bit in bits):
            self._faults.append("clk: must be a plain input of one bit, or a list of such")
        return [bit.port for bit in bits if bit]

    def _is_output(self, bits: Bits) -> bool:
        return all(self._theirs[bit.port].direction == "output" for bit in bits if bit)

    def _used(self) -> list[tuple[str, Bit]]:
        wires = self._wires.items()
        return [(name, bit) for name, copies in wires for bits in copies for bit in bits if bit]

    def _ties(self, clocks: list[str]) -> dict[str, int]:
        """The value of each input where no wire drives it."""
        users: dict[tuple[str, int], str] = {}
        for name, (port, index, _) in self._used():
            first = users.setdefault((port, index), name)
            fault = f"{port} is bound to both {first} and {name}"
            if first != name and fault not in self._faults:
                self._faults.append(fault)
        bound = {port for port, _ in users}
        inputs = [n for n, s in self._theirs.items() if s.direction == "input" and n not in clocks]
        ties = {}
        for name, value in self._dut.ties.items():
            port = self._theirs.named(name) or name
            if port not in inputs:
                self._faults.append(f"[ties] {name}: is no input; {suggestion(name, inputs)}")
            elif value >> self._theirs[port].bits:
                self._faults.append(f"[ties] {name}: {value} does not fit the port")
            elif all((port, index) in users for index in range(self._theirs[port].bits)):
                self._faults.append(f"[ties] {name}: the bench drives it, as {users[port, 0]}")
            else:
                ties[port] = value
        for port in (port for port in inputs if port not in ties and self._theirs[port].bits):
            full = port not in bound and self._their_stream(port) and _BYTE_QUALIFIER.search(port)
            ties[port] = (1 << self._theirs[port].bits) - 1 if full else 0
            if port not in bound:
                self.notes.append(f"the input {port} is held at {ties[port]}; [ties] changes that")
        return ties

    def _their_stream(self, port: str) -> str | None:
        """Our stream that one of the user's ports belongs to, by its prefix."""
        for stream in sorted(self._streams, key=lambda s: -len(self._their_prefix(s))):
            prefix = self._their_prefix(stream)
            pattern = re.escape(prefix if "*" in prefix else f"{prefix}_*").replace(r"\*", ".+")
            if re.fullmatch(f"([io]_)?{pattern}", port, re.IGNORECASE):
                return stream
        return None

    def _side_bands(self) -> list[str]:
        """Outputs that go with a beat but have no counterpart. They get wires, to be watched."""
        used = {(bit.port, bit.at) for _, bit in self._used()}
        names, unchecked = [], []
        for port, shape in self._theirs.items():
            spare = [Bit(port, index) for index in range(shape.bits) if (port, index) not in used]
            stream = self._their_stream(port)
            if shape.direction == "input" or (shape.bits and not spare):
                continue
            valid = [name for name in self._wires if re.fullmatch(f"{stream}_(t?valid|de)", name)]
            if spare and valid and self._is_output(self._wires[valid[0]][0]):
                names.append(f"{stream}_#{port}")
                self._wires[names[-1]] = [spare]
            else:
                unchecked.append(port)
        if unchecked:
            self.notes.append(f"nothing checks {', '.join(unchecked)}")
        return names
