"""Lines in chunks of any size, gathered into the stripes that an encoder works on."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture.picture import Picture, PictureFormat, check_samples

Planes = Sequence[NDArray[np.integer]]


def as_planes(lines: Any, form: PictureFormat) -> Planes:
    """The lines of each plane, from any of the forms that `Encoder.feed` takes."""
    if isinstance(lines, Picture):
        if lines.format != form.resized(form.width, lines.height):
            raise PictureError(f"lines of {lines.format} do not belong to frames of {form}")
        return lines.planes
    try:
        arrays = [np.asarray(a) for a in (lines if isinstance(lines, tuple) else [lines])]
    except ValueError:
        raise PictureError("the lines differ in length; give planes as a tuple") from None
    if not isinstance(lines, tuple) and form.channels == 3:
        if form.chroma != "444":
            raise PictureError(f"give lines of {form} as a Picture or as a tuple of three planes")
        if arrays[0].ndim < 2 or arrays[0].shape[-1] != 3:
            shapes = f"({form.width}, 3) or (N, {form.width}, 3)"
            raise PictureError(f"lines of {form} have the shape {shapes}, not {arrays[0].shape}")
        arrays = list(np.moveaxis(arrays[0], -1, 0))
    if len(arrays) != form.channels:
        raise PictureError(f"{form} has {form.channels} planes, not {len(arrays)}")
    planes = []
    for array, (_, columns) in zip(arrays, form.plane_shapes, strict=True):
        if array.size and array.dtype.kind not in "iu":
            raise PictureError(f"samples must be integer code values, not {array.dtype}")
        planes.append(np.atleast_2d(array) if array.size else np.empty((0, columns), form.dtype))
    return planes


class LineStore:
    """Gives out stripes that are a multiple of `unit` lines high, or that end a frame."""

    def __init__(self, form: PictureFormat, unit: int) -> None:
        self.format = form
        self.line = 0  # the next one expected, within its frame
        self._unit = min(unit, form.height)
        self._held: Picture | None = None

    def _rows_before(self, line: int) -> list[int]:
        """How many rows of each plane come before `line`, which may lie in a later frame."""
        frames, line = divmod(line, self.format.height)
        planes = zip(self.format.plane_shapes, self.format.plane_shifts, strict=True)
        return [frames * rows - (-line >> down) for (rows, _), (_, down) in planes]

    def _spans(self, origin: int, start: int, stop: int) -> list[slice]:
        """The rows for lines `start` to `stop`, in planes that begin at line `origin`."""
        marks = zip(*map(self._rows_before, (origin, start, stop)), strict=True)
        return [slice(first - zero, last - zero) for zero, first, last in marks]

    def check(self, planes: Planes) -> None:
        """Refuse lines that are not the next ones in shape, or that exceed the bit depth."""
        spans = self._spans(self.line, self.line, self.line + len(planes[0]))
        widths = (columns for _, columns in self.format.plane_shapes)
        wanted = [(span.stop, columns) for span, columns in zip(spans, widths, strict=True)]
        if (shapes := [plane.shape for plane in planes]) != wanted:
            raise PictureError(
                f"at line {self.line} of {self.format}, the planes must have the shapes {wanted}, "
                f"not {shapes}"
            )
        if len(planes[0]):
            filled = [p if p.size else np.zeros((1, 1), p.dtype) for p in planes]
            check_samples(filled, self.format, self.line)

    def add(self, planes: Planes) -> Iterator[tuple[int, Picture]]:
        """The stripes that checked lines complete, each with its top line. Use each one at once."""
        form, unit = self.format, self._unit
        origin = position = self.line
        while left := origin + len(planes[0]) - position:
            line = self.line
            top = line - line % unit
            count = form.height - line if left >= form.height - line else left - left % unit
            direct = line == top and count > 0
            if not direct:
                count = min(left, top + unit - line, form.height - line)
            spans = self._spans(origin, position, position + count)
            parts: list = [plane[span] for plane, span in zip(planes, spans, strict=True)]
            position += count
            self.line = position % form.height
            if direct:
                parts = [part.astype(form.dtype, copy=False) for part in parts]
                yield top, Picture(tuple(parts), form.resized(form.width, count))
                continue
            self._held = self._held or Picture.zeros(form.resized(form.width, unit), True)
            spans = self._spans(top, line, line + count)
            for plane, span, part in zip(self._held.planes, spans, parts, strict=True):
                plane[span] = part
            if self.line % unit == 0:
                yield top, self._held.crop(0, 0, form.width, line + count - top)
