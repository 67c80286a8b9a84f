"""Two files of which at least one is a dump: find its format, and what to compare it as."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from isophote.coder import Band
from isophote.errors import IsophoteError, PictureError, StreamError
from isophote.picture.picture import Picture, PictureFormat
from isophote.vectors import manifest
from isophote.vectors.compare.operand import DUMP, PICTURE, STREAM, Operand
from isophote.vectors.compare.payloads import compare_lengths, compare_payloads
from isophote.vectors.compare.pictures import check_formats, compare_frames
from isophote.vectors.compare.result import Comparison
from isophote.vectors.compare.video import Side, compare_video
from isophote.vectors.dumps import reading
from isophote.vectors.dumps.payload import Payload
from isophote.vectors.dumps.template import Template
from isophote.vectors.dumps.video import BusFrame, Video
from isophote.vectors.golden import decode_as_coded


class _DamagedPayload(Exception):
    """A payload that was to be decoded, and cannot be. Its design is wrong, not its user."""


def _own_template(operand: Operand) -> Template | None:
    """Of a stream, or of a file that a golden run wrote."""
    beside = Template.beside(operand.path) if isinstance(operand.content, Path) else None
    if beside and beside.lists(operand.path):
        return beside
    return Template(operand.content, operand.name) if operand.kind == STREAM else None


def _template(operand: Operand, other: Operand, like: Template | None) -> Template | None:
    if operand.kind == STREAM:
        return _own_template(operand)
    besides = (Template.beside(each.path) for each in (operand, other))
    return (
        like or _own_template(operand) or _own_template(other) or next(filter(None, besides), None)
    )


def _decoded(payload: Payload, form: PictureFormat, side: str) -> Iterator[Picture]:
    """In the source's format or the coded one."""
    if fault := payload.fault():
        raise _DamagedPayload(f"{side} does not decode: {fault}")
    template = payload.template
    try:
        for run in payload.runs():
            run.verify()
            coded = decode_as_coded(run, template.pipeline)
            yield coded if form == coded.format else template.pipeline.to_source(coded)
    except StreamError as error:
        raise _DamagedPayload(f"{side} does not decode: {error}") from None


def _pictures(
    operand: Operand, dump: reading.Dump | None, form: PictureFormat | None, side: str
) -> Iterator[Picture]:
    """Of a picture, a stream or a payload. The last two give this format if they have it."""
    if isinstance(dump, Payload):
        return _decoded(dump, form or dump.template.header.source, side)
    if operand.kind == STREAM and (template := _own_template(operand)):
        header = template.header
        if form == header.coded != header.source:
            return _decoded(Payload.of_stream(template), header.coded, side)
    return operand.frames()


def _bus(pictures: Iterator[Picture], form: PictureFormat, names: tuple[str, str]) -> Side:
    def frames() -> Iterator[BusFrame]:
        for picture in pictures:
            check_formats(picture.format, form, names)
            yield BusFrame.of_picture(picture)

    return Side(frames())


def _damaged_slices(operands: tuple[Operand, Operand]) -> list[Band]:
    """Where an illegal case's expected output leaves the pixels open."""
    for operand in operands:
        if operand.kind == DUMP and (own := _own_template(operand)):
            slices = own.manifest.get(manifest.FAULT, {}).get("damaged_slices", ())
            return [own.header.grid.band(index) for index in slices]
    return []


class _Pair:
    def __init__(self, a: Operand, b: Operand, like: Template | None, holds: str | None) -> None:
        self._operands, self._names = (a, b), (a.name, b.name)
        self._templates = _template(a, b, like), _template(b, a, like)
        self._named = [reading.holds_by_name(each.path) for each in (a, b)]
        self._holds = [
            named if each.kind == DUMP and _own_template(each) else holds or named
            for each, named in zip((a, b), self._named, strict=True)
        ]
        self._clips: dict[int, Iterator[Picture]] = {}

    def _picture_format(self, side: int) -> PictureFormat | None:
        """If that side is a picture file, which is then open."""
        if self._operands[side].kind != PICTURE:
            return None
        rest = self._operands[side].frames()
        first = next(rest)
        self._clips[side] = itertools.chain([first], rest)
        return first.format

    def _read(self, side: int, form: PictureFormat | None) -> reading.Dump | None:
        operand, template, holds = self._operands[side], self._templates[side], self._holds[side]
        if operand.kind != DUMP:
            return None
        if template:
            likely = self._holds[1 - side]
            if form:
                likely = reading.VIDEO if form == template.header.source else reading.CODED_VIDEO
            return reading.read_dump(operand.read(), operand.name, template, holds, likely)
        if form and holds != reading.PAYLOAD and reading.is_text(data := operand.read()):
            video = reading.read_video(data, operand.name, form)
            if holds or reading.fits(video):
                return video
        if form and holds in (reading.VIDEO, reading.CODED_VIDEO):
            return reading.read_video(operand.read(), operand.name, form)
        raise PictureError(
            f"{operand.name}: has no header. For a dump, name its golden run with --like; "
            "for headerless video, give --size and --pix-fmt"
        )

    def _compare_lengths(self) -> Comparison:
        template = next(filter(None, self._templates), None)
        if template is None or any(each.kind != DUMP for each in self._operands):
            raise IsophoteError("compare slice lengths with the slice_bytes.hex of a golden run")
        a, b = (reading.words_of(each.read(), each.name) for each in self._operands)
        return compare_lengths(a, b, template.header.grid.count)

    def _compare_payloads(self, a: Payload, b: Payload) -> Comparison:
        check_formats(a.template.header.source, b.template.header.source, self._names)
        result = compare_payloads(a, b)
        if replace(a.template.header, source=b.template.header.source) != b.template.header:
            result.mismatches.append("the two were coded with different options")
        return result

    def compare(self) -> Comparison:
        if reading.SLICE_BYTES in self._holds:
            return self._compare_lengths()
        form = self._picture_format(0) or self._picture_format(1)
        dumps = [self._read(side, form) for side in (0, 1)]
        videos = [dump for dump in dumps if isinstance(dump, Video)]
        if not videos and not form:
            a, b = (
                dump if isinstance(dump, Payload) else Payload.of_stream(template)
                for dump, template in zip(dumps, filter(None, self._templates), strict=True)
            )
            result = self._compare_payloads(a, b)
        else:
            form = videos[0].format if videos else form
            try:
                result = self._compare_pixels(dumps, form)
            except _DamagedPayload as damage:
                result = Comparison("pictures", str(form), mismatches=[str(damage)])
                result.notes.append("compare it with the golden payload.hex to find the wrong bit")
        for side, dump in zip("AB", dumps, strict=True):
            if isinstance(dump, Payload) and (dump.reading or result.kind != "payloads"):
                result.notes.append(
                    f"{side} was read as a payload{dump.reading and ' in '}{dump.reading}"
                )
        return result

    def _compare_pixels(
        self, dumps: list[reading.Dump | None], form: PictureFormat | None
    ) -> Comparison:
        def pictures(side: int) -> Iterator[Picture]:
            return self._clips.get(side) or _pictures(
                self._operands[side], dumps[side], form, "AB"[side]
            )

        if not any(isinstance(dump, Video) for dump in dumps):
            return compare_frames(pictures(0), pictures(1), self._names)
        assert form is not None
        sides = []
        for side, dump in enumerate(dumps):
            names = self._names[side], self._names[1 - side]
            if isinstance(dump, Video):
                check_formats(dump.format, form, names)
                sides.append(Side(dump.frames(), dump))
            else:
                sides.append(_bus(pictures(side), form, names))
        return compare_video(form, (sides[0], sides[1]), _damaged_slices(self._operands))


def compare_dumps(a: Operand, b: Operand, like: Template | None, holds: str | None) -> Comparison:
    """Payloads are compared as bytes. Beside video or a picture, one is decoded."""
    return _Pair(a, b, like, holds).compare()
