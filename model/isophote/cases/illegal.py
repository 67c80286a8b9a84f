"""The illegal cases of a configuration, and the folder of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from isophote.atomic import PathName
from isophote.bitstream.payload import SealedFrame, seal_body, to_stream
from isophote.bitstream.reader import Reader
from isophote.bitstream.source import open_source
from isophote.cases.container import bad_containers, flipped, seal_frames
from isophote.cases.profile import Profile, Rule
from isophote.decoder import decode_frames
from isophote.errors import StreamError
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline
from isophote.vectors import hex_files, manifest
from isophote.vectors.folder import STREAM, Folder, golden_folder
from isophote.vectors.golden import decode_as_coded

DAMAGED, MISFRAMED = 1, 2  # the bits of a word in `slice_faults.hex`
_BUS_BYTES = 4  # a slice that is wrong by more than a beat moves its tlast
_REFUSE_STREAM = "refuse the stream"
_REFUSE_SETTINGS = f"{_REFUSE_STREAM}; one that takes its settings on ports should drop the frame"
_REFUSE_SLICE = (
    f"{_REFUSE_STREAM}; one that must go on should flag each damaged slice, "
    "give any pixels for it, and be exact in every other"
)


@dataclass(frozen=True)
class Illegal:
    rule: Rule
    stream: bytes
    # For a decoder that sees the payload alone, if it can see the fault:
    sent: Sequence[SealedFrame] = ()
    faults: dict[int, int] = field(default_factory=dict)  # of the first frame's slices
    settings: dict[str, int] = field(default_factory=dict)  # that it must not accept

    @property
    def remedy(self) -> str:
        """What a decoder should do."""
        if self.faults:
            return _REFUSE_SLICE
        return _REFUSE_SETTINGS if self.settings else _REFUSE_STREAM


class IllegalCases:
    """Each is a sound stream with one thing changed. An intact slice follows a damaged one."""

    def __init__(self, profile: Profile) -> None:
        self._profile, self._header = profile, profile.pipeline.header
        self._pipeline = Pipeline.for_header(self._header)
        self._sound = seal_frames(self._header, [profile.sound(), profile.sound()])
        self._coded = []
        with open_source(to_stream(self._header, self._sound)) as source:
            reader = Reader(source)
            while located := reader.locate():
                self._coded.append(decode_as_coded(located.loaded(source), self._pipeline))

    def _with_slices(self, rule: Rule, slices: dict[int, bytes], fault: int) -> Illegal:
        (parameters, sound), following = self._sound
        first = SealedFrame(parameters, [slices.get(i, data) for i, data in enumerate(sound)])
        sent = [first, following] if len(sound) - 1 in slices else [first]
        return Illegal(rule, to_stream(self._header, sent), sent, dict.fromkeys(slices, fault))

    def _bad_slices(self) -> Iterator[Illegal]:
        grid, sound = self._header.grid, self._sound[0].slices
        check_size = int(grid.check_sizes[0])
        for rule, body in self._profile.bad_bodies():
            yield self._with_slices(rule, {0: seal_body(body, check_size)}, DAMAGED)
        for size, index in zip(*np.unique(grid.check_sizes, return_index=True), strict=True):
            rule = Rule(f"crc-{8 * size}", "format.md 5.1", f"a slice's CRC-{8 * size} is wrong")
            yield self._with_slices(rule, {int(index): flipped(sound[index])}, DAMAGED)
        if not self._header.layout.macroblock_bytes:
            rule = Rule("no-check", "format.md 6", "a slice is shorter than its check")
            yield self._with_slices(rule, {0: sound[0][: check_size - 1]}, DAMAGED)
            return
        for name, change in ("short", -1), ("shorter", -3 * _BUS_BYTES), ("long", 3 * _BUS_BYTES):
            fault = f"a slice has {len(sound[0]) + change} bytes, not {len(sound[0])}"
            body = (sound[0][:-check_size] + bytes(max(change, 0)))[
                : change if change < 0 else None
            ]
            rule = Rule(f"slice-{name}", "format.md 4.2", fault)
            yield self._with_slices(rule, {0: seal_body(body, check_size)}, DAMAGED | MISFRAMED)
        if grid.count > 1:
            rule = Rule("slice-missing", "format.md 4.2", "a frame lacks its last slice")
            yield self._with_slices(rule, {grid.count - 1: b""}, DAMAGED | MISFRAMED)

    def __iter__(self) -> Iterator[Illegal]:
        yield from self._bad_slices()
        layout = self._header.layout
        for rule, header, unsealed in self._profile.bad_parameters():
            frames, rate = seal_frames(header, [unsealed]), header.layout.macroblock_bytes
            if rate and layout.macroblock_bytes and rate != layout.macroblock_bytes:
                yield Illegal(
                    rule, to_stream(header, frames), frames, {}, {"macroblock_bytes": rate}
                )
            else:
                yield Illegal(rule, to_stream(header, frames))
        frame = self._sound[0]
        for rule, stream, settings in bad_containers(self._header, frame):
            yield Illegal(rule, stream, [frame] if settings else [], settings=settings or {})

    def _write_vectors(self, case: Illegal, folder: Folder) -> None:
        pipeline, grid = self._pipeline, self._header.grid
        for frame in case.sent:
            folder.write_payload([np.frombuffer(data, np.uint8) for data in frame.slices])
        if case.settings:
            nothing = {"beats": 0, "coded_beats": 0, "refused": 1}
            folder.write_constants(pipeline, len(case.sent), case.settings | nothing)
            return
        faults = np.zeros(len(case.sent) * grid.count, np.int64)
        faults[list(case.faults)] = list(case.faults.values())
        hex_files.write_words(folder.file("slice_faults.hex"), faults, 1)
        for number, sound in enumerate(self._coded[: len(case.sent)]):
            coded = Picture(tuple(plane.copy() for plane in sound.planes), sound.format)
            for index in () if number else case.faults:
                for plane in coded.crop(*grid.band(index)).planes:
                    plane[...] = 1 << (coded.bit_depth - 1)
            folder.write_video("output", pipeline.to_source(coded))
            if coded.format != self._header.source:
                folder.write_video("coded_output", coded)
        folder.write_constants(pipeline, len(case.sent), {"slice_faults": 1})

    def write(self, case: Illegal, path: Path, protected: Sequence[PathName]) -> str | None:
        """Write a case's folder. Gives the model's refusal of its stream, if there is one."""
        with golden_folder(path, protected) as folder:
            folder.file(STREAM).write(case.stream)
            if case.sent:
                self._write_vectors(case, folder)
            refusal, (_, clause, fault) = _refusal(case.stream), case.rule
            text = f"Breaks {clause}: {fault}.\nA decoder should {case.remedy}.\n"
            folder.file("fault.txt").write(f"{text}The model says: {refusal}\n".encode())
            folder.manifest |= {
                **manifest.describe_setup(self._pipeline, []),
                "frames": len(case.sent),
                manifest.FAULT: {
                    "clause": clause,
                    "fault": fault,
                    "decoder_should": case.remedy,
                    "damaged_slices": list(case.faults),
                    "model_says": refusal,
                },
            }
        return refusal


def _refusal(stream: bytes) -> str | None:
    try:
        for _ in decode_frames(stream):
            pass
    except StreamError as error:
        return str(error)
    return None
