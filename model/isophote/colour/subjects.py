"""What `isophote lift` is given: a name, a matrix, a transform file, or pictures to fit."""

import contextlib
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.atomic import PIPE, PathName
from isophote.colour.fixed import FIXED
from isophote.colour.klt import klt_matrix
from isophote.colour.matrix_text import parse_matrix
from isophote.colour.presets import LUMA_WEIGHTS, preset_named, ycbcr_matrix
from isophote.colour.rounding_error import Floats
from isophote.colour.text import naming, read_text
from isophote.colour.transform import MAX_DEPTH, MIN_DEPTH, Planes, Transform
from isophote.colour.transform_file import is_transform_text, parse_transform
from isophote.errors import ConfigError
from isophote.picture import file_types, files, openimageio, raw, sequences
from isophote.picture.source import HEAD_BYTES, check_pixels

_NPY_MAGIC = b"\x93NUMPY"
_TIFF_GREY = 1


class Subject(NamedTuple):
    value: Floats | Transform
    files: Sequence[PathName] = ()  # that were read, and that no output may replace
    bit_depth: int | None = None  # of the pictures, if it was fitted to some


class _Bands(NamedTuple):
    planes: Planes
    bit_depth: int


def read_subject(words: Sequence[str], gradients: bool, options: files.ReadOptions) -> Subject:
    """Names come before files, as with `--colour`; a file called rct is ./rct."""
    word = words[0]
    if len(words) == 1:
        if word.lower() in FIXED:
            return Subject(FIXED[word.lower()])
        if preset := preset_named(word):
            return Subject(ycbcr_matrix(preset))
        if word != PIPE and not _exists(word):
            return Subject(_typed(word))
        head = _head(Path(word))
        if head.startswith(_NPY_MAGIC):
            if (array := _load(Path(word))).ndim != 3:
                return Subject(array.astype(np.float64), words)
        elif not _is_picture(Path(word), head, options):
            text = read_text(Path(word))
            with naming(word):
                parse = parse_transform if is_transform_text(text) else parse_matrix
                return Subject(parse(text), words)
    return _fit(files.find_pictures(words), gradients, options)


def _exists(word: str) -> bool:
    with contextlib.suppress(OSError):  # a typed matrix may be too long for a file name
        return Path(word).exists() or sequences.is_sequence(Path(word))
    return False


def _typed(word: str) -> Floats:
    if re.search(r"[0-9.\])}]\s*[;\n,]", word) and not re.search(r"\.[a-z]{2,4}$", word):
        return parse_matrix(word)
    names = ", ".join([*LUMA_WEIGHTS, *list(FIXED)[1:]])
    raise ConfigError(f'{word}: no such file; give one, a matrix such as "1 1/2; 0 1", or {names}')


def _head(path: Path) -> bytes:
    """Of a plain file only, since a pipe can be read just once."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(HEAD_BYTES)
    return b""


def _is_picture(path: Path, head: bytes, options: files.ReadOptions) -> bool:
    by_name = file_types.by_suffix(path.suffix) or path.suffix.lower() in file_types.RAW_SUFFIXES
    described = options.get("pix_fmt") or (options.get("size") and raw.suffix_layout(path.suffix))
    return bool(by_name or path.is_dir() or file_types.by_content(head) or described)


def _load(path: Path) -> NDArray[Any]:
    try:
        array = np.load(path, mmap_mode="r")
    except (ValueError, OSError, EOFError, SyntaxError) as error:
        raise ConfigError(f"{path}: not a readable .npy array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ConfigError(f"{path}: holds {array.dtype} values, not real numbers")
    return np.asarray(array)


def _fit(paths: list[Path], gradients: bool, options: files.ReadOptions) -> Subject:
    """Pictures are pooled, one at a time. Grey ones are the channels of a single picture."""
    pictures = ((path, bands) for path in paths for bands in _pictures(path, options))
    first = next(pictures)
    channels, shape = len(first[1].planes), first[1].planes[0].shape
    depths = set()

    def checked() -> Iterator[Planes]:
        for path, (planes, bit_depth) in itertools.chain([first], pictures):
            if len(planes) != channels:
                raise ConfigError(f"{path}: has {len(planes)} channels, and {first[0]} {channels}")
            if channels == 1 and planes[0].shape != shape:
                raise ConfigError(
                    f"{path}: differs in size from {first[0]}, so is not a band of it"
                )
            depths.add(bit_depth)
            yield planes

    pooled: Iterable[Planes] = checked()
    if channels == 1:
        pooled = [bands := [planes[0] for planes in pooled]]
        if len(bands) == 1:
            raise ConfigError(f"{first[0]}: is grey; give colour, or a grey file for each band")
    matrix = klt_matrix(pooled, gradients)
    return Subject(matrix, [file for path in paths for file in files.files_of(path)], max(depths))


def _pictures(path: Path, options: files.ReadOptions) -> Iterator[_Bands]:
    head = _head(path)
    kind = file_types.by_content(head)
    if head.startswith(_NPY_MAGIC):
        yield _array_bands(path, _load(path), options)
    elif kind and kind.name == "TIFF" and (samples := _multiband(path)) is not None:
        yield _array_bands(path, samples, options)
    else:
        for frame in files.read_frames(path, **options):
            if frame.format.chroma != "444":
                raise ConfigError(f"{path}: its chroma is subsampled, and a KLT needs 4:4:4")
            yield _Bands(frame.planes, frame.bit_depth)


def _multiband(path: Path) -> NDArray[Any] | None:
    """The first page of a TIFF, if it has bands that a Picture would drop or refuse."""
    with naming(path), openimageio.opened(path.read_bytes(), ".tiff") as image:
        spec = image.spec()
        grey_bands = spec.get_int_attribute("tiff:PhotometricInterpretation") == _TIFF_GREY
        if spec.nchannels == 1 or (spec.nchannels == 3 and not grey_bands):
            return None
        check_pixels(spec.width, spec.height)
        if (samples := image.read_image(spec.format)) is None:
            raise ConfigError(f"its {spec.nchannels} bands are damaged or cut short")
        return np.asarray(samples)


def _array_bands(path: Path, array: NDArray[Any], options: files.ReadOptions) -> _Bands:
    if array.ndim not in (2, 3) or not array.size or array.dtype.kind == "f":
        raise ConfigError(
            f"{path}: holds {array.dtype} of shape {array.shape}, and a picture is integers of "
            "shape (height, width, channels)"
        )
    low, high = int(array.min()), int(array.max())
    bit_depth = options.get("bit_depth") or (MIN_DEPTH if array.itemsize == 1 else MAX_DEPTH)
    if low < 0 or high >> bit_depth:
        raise ConfigError(f"{path}: its samples, {low} to {high}, are not {bit_depth}-bit unsigned")
    return _Bands(np.moveaxis(np.atleast_3d(array), 2, 0), bit_depth)
