"""An account of a stream, as plain data: its header, frames, slices and syntax elements."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from isophote.bitstream.marks import End
from isophote.bitstream.reader import Reader
from isophote.bitstream.run import Run
from isophote.bitstream.source import Source
from isophote.coder import Element, SliceFault
from isophote.errors import ConfigError, StreamError
from isophote.pipeline import Pipeline
from isophote.vectors import beats, crcs
from isophote.vectors.dumps.payload import Relocation
from isophote.vectors.dumps.video import Video

Record = dict[str, Any]

SAMPLE_PIXELS = 1 << 19  # parsing is done in Python, so by default it covers about this many


class Inspection:
    """Walks the whole stream and keeps one frame for a closer look.

    Damage does not raise: the account goes as far as it can, and `error` holds the first fault.
    `bare` is for a stream that was put around a payload: offsets and sizes are then the payload's.
    """

    def __init__(self, source: Source, frame: int, bare: Relocation | None = None) -> None:
        reader = Reader(source)
        self._bare = bare
        self._pipeline = Pipeline.for_header(reader.header)
        self._run: Run | None = None
        self.error: StreamError | None = None
        self.frames: list[Record] = []
        self.size = 0 if bare else reader.offset
        self.cut_short = False  # whether `size` stops at a fault, before the end of the stream
        try:
            while located := reader.locate():
                run = located.loaded(source)
                end = self.size + int((run.ends - run.starts).sum()) if bare else reader.offset
                self.frames.append(self._frame(run, self.size, end))
                self.size = end
                self._run = run if run.frame.number == frame else self._run
            self.size += 0 if bare else End(reader.frames).size
        except StreamError as error:
            self.error, self.cut_short = self.error or error, True
        if self._run is None and self.error is None:
            raise ConfigError(f"there is no frame {frame}; the last is frame {reader.frames - 1}")

    def _offset(self, in_stream: int) -> int:
        return self._bare.offset(in_stream) if self._bare else in_stream

    def _note(self, fault: StreamError) -> None:
        self.error = self.error or (self._bare.error(fault) if self._bare else fault)

    def _frame(self, run: Run, start: int, end: int) -> Record:
        fault = None
        try:
            run.verify()
            run.extend_crc(0)
        except StreamError as error:
            fault = error
            self._note(error)
        payload, grid = int((run.ends - run.starts).sum()), self._pipeline.grid
        return {
            "frame": run.frame.number,
            "offset": start,
            "bytes": end - start,
            "payload_bytes": payload,
            "payload_bpp": 8 * payload / (grid.width * grid.height),
            "parameters": run.frame.parameters.hex(),
            "crc": f"{run.frame_crc:08x}",
            "intact": fault is None,
        }

    def header(self) -> Record:
        header = self._pipeline.header
        form = header.source
        return {
            "format_version": header.version,
            "coder": header.coder,
            **asdict(form),
            "source": str(form),
            "coded": str(header.coded),
            **asdict(header.layout),
            "slice_columns": header.grid.columns,
            "slice_rows": header.grid.rows,
            "parameters": header.parameters.hex(),
            "config": self._pipeline.config.to_dict(),
            "summary": self._pipeline.coder.summary(),
        }

    def byte_shares(self) -> dict[str, int]:
        """Where the bytes of the frames that were found went, with the header and the end mark."""
        header = self._pipeline.header
        header_size = 0 if self._bare else header.size
        payload = sum(frame["payload_bytes"] for frame in self.frames)
        checks = int(header.grid.check_sizes.sum()) * len(self.frames) if self.frames else 0
        return {
            "header": header_size,
            "slice_bodies": payload - checks,
            "slice_checks": checks,
            "framing": self.size - header_size - payload,
        }

    def choose(self, wanted: slice | None) -> range:
        """The slices to parse: those wanted, or else as many of the first as is quick."""
        grid = self._pipeline.grid
        if self._run is None:
            return range(0)
        if wanted is None:
            _, _, width, height = grid.band(0)
            return range(min(grid.count, -(-SAMPLE_PIXELS // (width * height))))
        if (last := (wanted.stop or 1) - 1) >= grid.count:
            raise ConfigError(f"there is no slice {last}; the last is slice {grid.count - 1}")
        return range(grid.count)[wanted]

    def slices(self) -> Iterator[Record]:
        if (run := self._run) is None:
            return
        columns = (run.starts + run.offset, run.ends - run.starts, run.check_sizes, run.intact())
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for index, (offset, size, check_size, intact) in enumerate(rows):
            end = offset - run.offset + size
            yield {
                "slice": index,
                **self._pipeline.grid.band(index)._asdict(),
                "offset": self._offset(offset),
                "bytes": size,
                "check": run.data[max(end - check_size, 0) : end][::-1].tobytes().hex(),
                "intact": intact,
            }

    def _parse(self, run: Run, index: int) -> Iterator[Element]:
        start, end = run.starts[index], run.ends[index] - run.check_sizes[index]
        body, band = run.data[start:end].tobytes(), self._pipeline.grid.band(index)
        try:
            yield from self._pipeline.coder.elements(body, band, run.frame.parameters)
        except SliceFault as fault:
            self._note(run.fault(index, fault.reason, fault.offset))
        except StreamError as error:
            self._note(run.fault(index, str(error)))

    def elements(self, chosen: range) -> Iterator[Record]:
        """Each syntax element of those slices. `bit` counts from the start of the stream."""
        if run := self._run:
            for index in chosen:
                origin = 8 * self._offset(run.offset + int(run.starts[index]))
                for element in self._parse(run, index):
                    yield {"slice": index, "bit": origin + element.offset, **element._asdict()}

    def bit_shares(self, chosen: range) -> dict[str, Record]:
        """How often each syntax element occurs in those slices, and its bits; most first."""
        shares: dict[str, Record] = {}
        if run := self._run:
            sizes = Counter((e.name, e.bits) for index in chosen for e in self._parse(run, index))
            for (name, bits), count in sizes.items():
                share = shares.setdefault(name, {"count": 0, "bits": 0})
                share["count"] += count
                share["bits"] += count * int(bits)
        return dict(sorted(shares.items(), key=lambda item: -item[1]["bits"]))


def video_account(video: Video) -> Record:
    """Of a dump of beats: each frame's CRC as `frames.csv` has it, and what is wrong with it."""
    form, bits = video.format, beats.tdata_bits(video.format)
    frames: list[Record] = [
        {
            "frame": number,
            "beats": frame.count,
            "crc": crcs.tdata_crc(frame.words[: frame.count], bits),
            "faults": list(map(str, video.faults(number, frame))),
        }
        for number, frame in enumerate(video.frames())
    ]
    return {
        "source": str(form),
        "beats": video.words.count,
        "tdata_bits": bits,
        "has_flags": video.has_flags,
        "frames": frames,
        "error": next((fault for frame in frames for fault in frame["faults"]), None),
    }
