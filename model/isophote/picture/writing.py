"""Writing pictures and clips, atomically and at their exact code values."""

import contextlib
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from isophote.atomic import PIPE, Outputs, PathName
from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import file_types, raster, raw, sequences
from isophote.picture.file_types import FileType
from isophote.picture.picture import Picture, PictureFormat

BandSink = Callable[[Picture], None]
FrameSink = Callable[[int], contextlib.AbstractContextManager[BandSink]]

_SUFFIXES = {"rgb": ".png, .ppm, .tif, .dpx or .rgb", "ycbcr": ".y4m or .yuv"}


def _raw_name(form: PictureFormat, suffix: str) -> str:
    """The pixel format that a suffix implies."""
    if suffix == ".rgb":
        return "rgb24" if form.bit_depth == 8 else "rgb48le"
    if suffix == ".yuv" and form.space == "rgb":
        raise PictureError(f"cannot hold {form}; write {_SUFFIXES['rgb']}")
    return raw.suffix_layout(suffix) or raw.planar_name(form)


def _file_type(
    path: PathName, form: PictureFormat, pix_fmt: str | None, stride: raw.Stride | None
) -> FileType:
    suffix = Path(path).suffix.lower()
    kind = file_types.by_suffix(suffix)
    if kind is None and (pix_fmt or suffix in file_types.RAW_SUFFIXES or raw.suffix_layout(suffix)):
        stored = raw.layout(form, pix_fmt or _raw_name(form, suffix), stride)
        if doubt := pix_fmt and raw.contradiction(suffix, pix_fmt):
            warnings.warn(f"{path}: {doubt}", IsophoteWarning, stacklevel=2)
        return file_types.PNM._replace(name="raw video", layout=lambda *_: (stored, b""))
    if stride is not None:
        remedy = f"and this is {kind.name}" if kind else "so give --pix-fmt too"
        raise PictureError(f"--stride is for headerless files, {remedy}")
    if kind is None and (
        os.fspath(path) == PIPE or (Path(path).exists() and not Path(path).is_file())
    ):
        return file_types.PNM if form.space == "rgb" else file_types.Y4M
    remedy = f"write {_SUFFIXES.get(form.space, '.png, .pgm, .tif, .dpx or .y4m')}"
    if kind is None:
        raise PictureError(f"the name does not end in a picture file type; {remedy}")
    if pix_fmt:
        raise PictureError(f"--pix-fmt is for headerless files, and this is {kind.name}")
    if not (kind.layout or kind.encode) or suffix in (".pbm", ".pam"):
        raise PictureError(f"{suffix} files are read but not written; {remedy}")
    if not kind.holds(form):
        raise PictureError(f"{kind.name} cannot hold {form} exactly; {remedy}")
    return kind


@contextlib.contextmanager
def _frame(file: BinaryIO, kind: FileType, form: PictureFormat, index: int) -> Iterator[BandSink]:
    """Take frame `index` of a file, band by band."""
    if kind.layout:
        with raster.write_frame(file, *kind.layout(form, index)) as sink:
            yield sink
        return
    if index or not kind.encode:
        clip = ".ppm" if form.space == "rgb" else ".y4m"
        raise PictureError(
            f"{kind.name} holds one frame and there are more; write {clip}, or number the files "
            f"with a name like frame%04d{kind.suffixes[0]}"
        )
    picture, top = Picture.zeros(form, interleaved=True), 0

    def paste(band: Picture) -> None:
        nonlocal top
        picture.paste(band, 0, top)
        top += band.height

    yield paste
    file.write(kind.encode(picture))


@contextlib.contextmanager
def _naming(path: PathName) -> Iterator[None]:
    try:
        yield
    except PictureError as error:
        raise PictureError(f"{path}: {error}") from None


class FrameWriter:
    """Takes whole frames, or the lines of each from the top down."""

    def __init__(self, path: PathName, form: PictureFormat, open_frame: FrameSink) -> None:
        self.frames = 0
        self._path, self._format, self._open_frame = path, form, open_frame
        self._top = 0
        self._sink: BandSink | None = None
        self._frame = contextlib.ExitStack()

    def write(self, band: Picture) -> None:
        form, bottom = self._format, self._top + band.height
        with _naming(self._path):
            if band.format != form.resized(form.width, band.height) or bottom > form.height:
                raise PictureError(f"{band.format} does not fit at line {self._top} of {form}")
            if form.chroma == "420" and band.height % 2 and bottom < form.height:
                raise PictureError("4:2:0 lines must be written in pairs")
            band.check_range()
            self._sink = self._sink or self._frame.enter_context(self._open_frame(self.frames))
            self._sink(band)
            self._top = bottom % form.height
            if not self._top:
                self._frame.close()
                self._sink = None
                self.frames += 1

    def __enter__(self) -> "FrameWriter":
        return self

    def __exit__(self, _: object, failure: BaseException | None, __: object) -> None:
        if failure is None and (self._top or not self.frames):
            error = PictureError(f"{self._path}: frame {self.frames} ends at line {self._top}")
            self._frame.__exit__(PictureError, error, None)
            raise error
        if failure is not None:
            self._frame.__exit__(type(failure), failure, failure.__traceback__)


@contextlib.contextmanager
def staged_writer(
    outputs: Outputs,
    path: PathName,
    form: PictureFormat,
    pix_fmt: str | None = None,
    stride: raw.Stride | None = None,
) -> Iterator[FrameWriter]:
    """A writer whose files appear together with the rest of `outputs`."""
    with _naming(path):
        kind = _file_type(path, form, pix_fmt, stride)
    if not sequences.is_sequence(Path(path)):
        with (
            outputs.open(path) as file,
            FrameWriter(path, form, lambda index: _frame(file, kind, form, index)) as writer,
        ):
            yield writer
        return

    @contextlib.contextmanager
    def numbered(index: int) -> Iterator[BandSink]:
        name = sequences.member(Path(path), index)
        with outputs.open(name) as file, _frame(file, kind, form, 0) as sink:
            yield sink

    with FrameWriter(path, form, numbered) as writer:
        yield writer
    if older := [number for number in sequences.numbers(Path(path)) if number >= writer.frames]:
        stale = sequences.member(Path(path), older[0])
        raise PictureError(f"{stale}: would pass for a frame of the new clip; remove the old clip")


@contextlib.contextmanager
def frame_writer(
    path: PathName,
    form: PictureFormat,
    pix_fmt: str | None = None,
    inputs: Iterable[PathName] = (),
    stride: raw.Stride | None = None,
) -> Iterator[FrameWriter]:
    """A writer of the file type that the name gives. None of `inputs` is ever replaced."""
    with Outputs(inputs) as outputs, staged_writer(outputs, path, form, pix_fmt, stride) as writer:
        yield writer


def write(
    path: PathName,
    picture: Picture,
    pix_fmt: str | None = None,
    inputs: Iterable[PathName] = (),
    stride: raw.Stride | None = None,
) -> None:
    """Write a picture as the file type that the name gives."""
    write_frames(path, [picture], pix_fmt, inputs, stride)


def write_frames(
    path: PathName,
    frames: Iterable[Picture],
    pix_fmt: str | None = None,
    inputs: Iterable[PathName] = (),
    stride: raw.Stride | None = None,
) -> None:
    """Write a clip as one file, or as numbered ones (``frame%04d.dpx``), a frame at a time."""
    if not isinstance(path, str | os.PathLike):
        raise PictureError(f"writing takes a file name first, not {type(path).__name__}")
    with contextlib.ExitStack() as stack:
        writer, form = None, None
        for number, frame in enumerate(frames if isinstance(frames, Iterable) else [frames]):
            if not isinstance(frame, Picture):
                raise PictureError(
                    f"{path}: a frame is one Picture, not {type(frame).__name__}; wrap an array "
                    "with isophote.Picture.from_array(), and give a clip to write_frames()"
                )
            if frame.format != (form := form or frame.format):
                raise PictureError(f"{path}: frame {number} is {frame.format}, and frame 0 {form}")
            writer = writer or stack.enter_context(
                frame_writer(path, form, pix_fmt, inputs, stride)
            )
            writer.write(frame)
        if writer is None:
            raise PictureError(f"{path}: there are no frames to write")
