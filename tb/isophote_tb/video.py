"""Pictures into and out of AXI4-Stream video ports."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote.coder import Layout
from isophote.picture.picture import Picture, PictureFormat
from isophote.vectors.beats import component_names, video_beats
from isophote_tb.evidence import coded_with
from isophote_tb.mismatch import Locator, Mismatch, Place
from isophote_tb.port import Partial
from isophote_tb.streams import Sink, Source


def send_picture(source: Source, picture: Picture, **settings: int) -> None:
    """Queue a frame. `settings` are ports that hold only with its first beat, such as `width`."""
    beats = video_beats(picture)
    beats = beats._replace(tdata=beats.tdata | ignored_chroma(picture))
    source.send(**beats._asdict(), **with_first_beat(beats.tdata.size, **settings))
    source.stimuli.append(coded_with(picture))


def ignored_chroma(picture: Picture) -> NDArray[np.int64]:
    """Junk, never zero, for the chroma field of odd 4:2:0 lines; zeros everywhere else."""
    form = picture.format
    junk = np.zeros((form.height, form.width + (form.width & (form.chroma != "444"))), np.int64)
    if form.chroma == "420":
        junk[1::2] = np.random.default_rng(junk.shape).integers(1, form.peak + 1, junk[1::2].shape)
    return junk << form.bit_depth


def _or_passed_on(tdata: NDArray[np.int64], junk: NDArray[np.int64]) -> NDArray[Any]:
    """A design that leaves the field alone gives back what `send_picture` put there."""
    values = tdata.astype(object)
    for at in zip(*np.nonzero(junk), strict=True):
        values[at] = Partial(values[at], alias=int(tdata[at] | junk[at]))
    return values


def with_first_beat(beats: int, **settings: int) -> dict[str, list[int | None]]:
    """Fields for `Source.send` that are junk on every beat but the first."""
    return {name: [value, *[None] * (beats - 1)] for name, value in settings.items()}


def expect_picture(
    sink: Sink,
    picture: Picture,
    frame: int = 0,
    layout: Layout | None = None,
    unknown: ArrayLike = False,
) -> None:
    """Expect a frame. Pixels where the (height, width) mask `unknown` is set may have any value."""
    beats = video_beats(picture)
    y, x = np.indices(beats.tdata.shape)
    mask = np.broadcast_to(unknown, (picture.height, picture.width))
    tdata = _or_passed_on(beats.tdata, ignored_chroma(picture))
    sink.expect(
        pixel_locator(x, y, picture.format, frame, layout),
        tdata=np.ma.masked_array(tdata, mask[y, np.minimum(x, picture.width - 1)]),
        tuser=beats.tuser,
        tlast=beats.tlast,
    )


def pixel_locator(
    x: ArrayLike,
    y: ArrayLike,
    form: PictureFormat | None = None,
    frame: int = 0,
    layout: Layout | None = None,
) -> Locator:
    """Names beat i after the pixel (x[i], y[i]), in any order of pixels.

    With `form`, a difference in `tdata` is narrowed to the first component that differs. With
    `layout` as well, the slice is named.
    """

    def locate(index: int, mismatch: Mismatch) -> Mismatch:
        column, line = int(np.ravel(x)[index]), int(np.ravel(y)[index])
        number = None
        if form and layout:
            across = -(-form.width // layout.slice_width)
            number = line // layout.slice_height * across + column // layout.slice_width
        if form and mismatch.field == "tdata":
            mismatch = _component(mismatch, form, column)
        return mismatch._replace(place=Place(frame, number, column, line))

    return locate


def _component(mismatch: Mismatch, form: PictureFormat, x: int) -> Mismatch:
    if isinstance(mismatch.actual, str):
        return mismatch
    expected, actual = mismatch.expected, mismatch.actual
    for name in component_names(form):
        if (expected ^ actual) & form.peak:
            field = ("Cb", "Cr")[x & 1] if name == "C" else name
            return Mismatch(field, expected & form.peak, actual & form.peak)
        expected, actual = expected >> form.bit_depth, actual >> form.bit_depth
    return Mismatch("tdata padding", expected, actual)
