"""Two pictures or clips, frame by frame."""

import itertools
from collections.abc import Iterable

import numpy as np

from isophote.errors import PictureError
from isophote.picture.picture import Picture, PictureFormat
from isophote.quality import Distortion, Errors, distortion
from isophote.vectors.compare.result import Comparison, Part, Place


def check_formats(a: PictureFormat, b: PictureFormat, names: tuple[str, str]) -> None:
    if a != b:
        hint = ""
        if a.plane_shapes == b.plane_shapes and a.space == b.space:
            depth = min(a.bit_depth, b.bit_depth)
            hint = f"; if the deeper file holds unscaled samples, give --bit-depth {depth}"
        raise PictureError(f"cannot compare {names[0]} ({a}) with {names[1]} ({b}){hint}")


def _first_difference(frame: int, a: Picture, b: Picture) -> Place:
    """In raster order. A chroma sample lies at the first pixel that it covers."""
    found = []
    for channel, (across, down) in enumerate(a.format.plane_shifts):
        first, second = a.planes[channel], b.planes[channel]
        y, x = map(int, np.unravel_index(np.argmax(first != second), first.shape))
        if first[y, x] != second[y, x]:
            found.append((y << down, x << across, channel, int(first[y, x]), int(second[y, x])))
    y, x, channel, in_a, in_b = min(found)
    name = a.format.channel_names[channel]
    return {"frame": frame, "x": x, "y": y, "channel": name, "a": in_a, "b": in_b}


def _part(name: str, errors: Errors) -> Part:
    return Part(name, errors.differing, errors.max_error, errors.psnr if errors.differing else None)


def totals(kind: str, form: PictureFormat, frames: int, errors: Distortion) -> Comparison:
    overall = _part("all", errors.overall)
    return Comparison(
        kind,
        f"{frames} frames of {form}" if frames > 1 else str(form),
        errors.overall.samples,
        overall.differing_samples,
        overall.max_error,
        overall.psnr_db,
        channels=list(map(_part, form.channel_names, errors.channels)),
    )


def compare_frames(
    first: Iterable[Picture], second: Iterable[Picture], names: tuple[str, str]
) -> Comparison:
    """Clips of different lengths are compared as far as both go, and are not identical."""
    total, place, counts = Distortion(()), None, [0, 0]
    for frame, (a, b) in enumerate(itertools.zip_longest(first, second)):
        counts = [counts[0] + (a is not None), counts[1] + (b is not None)]
        if a is not None and b is not None:
            check_formats(form := a.format, b.format, names)
            errors = distortion(a, b)
            total = total + errors if frame else errors
            if errors.differing and place is None:
                place = _first_difference(frame, a, b)
    result = totals("pictures", form, min(counts), total)
    result.first_difference = place
    if counts[0] != counts[1]:
        result.mismatches.append(f"frames: A has {counts[0]}, B has {counts[1]}")
    return result
