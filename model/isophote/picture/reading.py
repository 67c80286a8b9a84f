"""Reading pictures and clips of any file type, at their exact code values."""

import contextlib
import os
import sys
from collections.abc import Generator, Iterator
from dataclasses import replace
from io import BufferedReader
from pathlib import Path
from typing import TypedDict, Unpack, cast

from isophote.atomic import PIPE, PathName
from isophote.errors import PictureError
from isophote.picture import file_types, raw, sequences
from isophote.picture.picture import Picture, PictureFormat, check_samples, parse_size
from isophote.picture.source import Frame, Source

Bands = Generator[tuple[PictureFormat, int, Picture], None, None]


class ReadOptions(TypedDict, total=False):
    size: str | tuple[int, int] | None  # of headerless video, with pix_fmt
    pix_fmt: str | None
    stride: raw.Stride | None  # bytes from one line's start to the next, where lines are padded
    bit_depth: int | None  # of samples in a deeper file: unscaled, or as a PNG's sBIT says


@contextlib.contextmanager
def _naming(name: object) -> Iterator[None]:
    try:
        yield
    except PictureError as error:
        raise PictureError(f"{name}: {error}") from None
    except OSError as error:
        raise PictureError(f"{name}: cannot read: {error.strerror or error}") from error
    except MemoryError:
        raise PictureError(f"{name}: the picture does not fit in memory") from None


def _unrecognised(source: Source, suffix: str) -> PictureError:
    if suffix in file_types.RAW_SUFFIXES:
        return PictureError("has no header; give --size WxH and --pix-fmt")
    if source.head.startswith(b"version https://"):
        return PictureError("is a Git LFS pointer, not the picture; run git lfs pull")
    if suffix == ".iph":
        return PictureError("is not a picture file; if it is a stream, decode it first")
    if expected := file_types.by_suffix(suffix):
        return PictureError(f"has no {expected.name} signature; it is damaged or not a picture")
    names = ", ".join(kind.name for kind in file_types.FILE_TYPES)
    return PictureError(f"is none of {names}; for headerless video give --size and --pix-fmt")


def _frames(source: Source, suffix: str, options: ReadOptions) -> Iterator[Frame]:
    if not source.head:
        raise PictureError("is empty")
    kind, size = file_types.by_content(source.head), options.get("size")
    pix_fmt = options.get("pix_fmt") or raw.suffix_layout(suffix)
    # Headerless samples may spell a short signature by chance, but hardly a long one.
    doubtful = kind not in (file_types.PNG, file_types.Y4M) and not file_types.by_suffix(suffix)
    if size and pix_fmt and (kind is None or doubtful):
        if named := file_types.by_suffix(suffix):
            source.warn(f"has no {named.name} signature, so it is taken as --pix-fmt {pix_fmt}")
        elif doubt := raw.contradiction(suffix, pix_fmt):
            source.warn(doubt)
        size = parse_size(size) if isinstance(size, str) else size
        return raw.read(source, size, pix_fmt, options.get("stride"))
    if kind is None:
        if size or pix_fmt:
            needed = "--pix-fmt" if size else "--size WxH"
            also = " too" if size or options.get("pix_fmt") else ""
            raise PictureError(f"has no header, so it needs {needed}{also}")
        raise _unrecognised(source, suffix)
    return kind.read(source)


def _with_depth(frame: Frame, bit_depth: int | None) -> PictureFormat:
    if bit_depth is None:
        return frame.format
    form = replace(frame.format, bit_depth=bit_depth)
    if bit_depth > frame.stored_depth:
        raise PictureError(
            f"holds {frame.stored_depth}-bit samples, too few for --bit-depth {bit_depth}"
        )
    return form


def _bands(frame: Frame, form: PictureFormat, lines: int) -> Bands:
    for top in range(0, form.height, lines):
        band = frame.lines(top, min(lines, form.height - top))
        check_samples(band.planes, form, top)
        if band.bit_depth != form.bit_depth:
            planes = [plane.astype(form.dtype, copy=False) for plane in band.planes]
            band = Picture(tuple(planes), form.resized(band.width, band.height))
        yield form, top, band


@contextlib.contextmanager
def _opened(path: PathName, pipe: BufferedReader | None, bit_depth: int | None) -> Iterator[Source]:
    if pipe is not None:
        yield Source(
            pipe, "standard input" if os.fspath(path) == PIPE else os.fspath(path), bit_depth
        )
    elif os.fspath(path) == PIPE:
        if sys.stdin.isatty():
            raise PictureError("is a terminal; pipe a clip in or name a file")
        yield Source(cast(BufferedReader, sys.stdin.buffer), "standard input", bit_depth)
    else:
        with Path(path).open("rb") as file:
            yield Source(file, os.fspath(path), bit_depth)


def read_bands(
    path: PathName,
    lines: int | None,
    pipe: BufferedReader | None = None,
    /,
    **options: Unpack[ReadOptions],
) -> Bands:
    """Yield (frame format, top, band) for each run of `lines` lines; for None, each whole frame.

    Of Y4M, binary PNM and headerless files only one band is in memory at a time. `pipe` is `path`
    already open, for a caller that has peeked at it.
    """
    if not isinstance(path, str | os.PathLike):
        raise PictureError(f"a picture is read from a file name, not {type(path).__name__}")
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        known = ", ".join(ReadOptions.__annotations__)
        raise TypeError(f"{min(unknown)!r} is not an option; they are {known}")
    with _naming(path):
        paths = sequences.members(Path(path)) if sequences.is_sequence(Path(path)) else [path]
    first = None
    for member in paths:
        name = "standard input" if os.fspath(member) == PIPE else member
        with _naming(name), _opened(member, pipe, options.get("bit_depth")) as source:
            frame = None
            for frame in _frames(source, Path(member).suffix.lower(), options):
                form = _with_depth(frame, options.get("bit_depth"))
                if form != (first := first or form):
                    raise PictureError(f"has a frame of {form} in a clip of {first}")
                yield from _bands(frame, form, lines or form.height)
            if frame is None:
                raise PictureError("holds no frame")


def read_frames(path: PathName, **options: Unpack[ReadOptions]) -> Generator[Picture, None, None]:
    """Each frame of a picture file, a clip, a pipe (``-``) or a sequence (``frame%04d.png``)."""
    with contextlib.closing(read_bands(path, None, **options)) as bands:
        for _, _, frame in bands:
            yield frame


def read(path: PathName, **options: Unpack[ReadOptions]) -> Picture:
    """The picture in a file, whose type is recognised by its content."""
    with contextlib.closing(read_frames(path, **options)) as frames:
        picture = next(frames)
        if next(frames, None) is not None:
            raise PictureError(f"{path}: holds several frames; read them with read_frames()")
    return picture
