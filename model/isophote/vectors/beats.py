"""Pictures as AXI4-Stream video beats, one pixel a beat, as AMD's UG934 packs them.

Components lie tight from the least significant bit: G, B, R, or Y, Cb, Cr. With subsampled chroma a
beat holds Y and one chroma sample: Cb in even columns and Cr in odd ones. In 4:2:0 only the even
lines carry chroma, and the field is zero on the odd ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.picture.picture import CHROMA_SHIFTS, Picture, PictureFormat


class Beats(NamedTuple):
    """A frame on the bus. Each field is (lines, beats in a line)."""

    tdata: NDArray[np.int64]
    tuser: NDArray[np.int64]  # 1 on the frame's first beat
    tlast: NDArray[np.int64]  # 1 on each line's last beat


def component_names(form: PictureFormat) -> tuple[str, ...]:
    """The fields of a beat, least significant first. "C" is Cb or Cr, by column."""
    if form.space == "grey":
        return ("Y",)
    if form.chroma != "444":
        return ("Y", "C")
    return ("G", "B", "R") if form.space == "rgb" else ("Y", "Cb", "Cr")


def sample_bits(form: PictureFormat) -> int:
    """The bits of a beat that its components take."""
    return len(component_names(form)) * form.bit_depth


def tdata_bits(form: PictureFormat) -> int:
    """Width of the bus: the components, padded with zeros to whole bytes."""
    return -(-sample_bits(form) // 8) * 8


def line_beats(form: PictureFormat) -> int:
    """How many beats a line takes."""
    return form.width + (form.width & 1 if form.chroma != "444" else 0)


def beats_in(form: PictureFormat) -> int:
    """How many beats a frame takes."""
    return line_beats(form) * form.height


def video_beats(picture: Picture) -> Beats:
    """Pack a frame.

    With subsampled chroma a line of odd width gets one more beat, which carries the last Cr and
    repeats the last Y.
    """
    tdata = sum(
        component.astype(np.int64) << (index * picture.bit_depth)
        for index, component in enumerate(components(picture))
    )
    tuser, tlast = np.zeros_like(tdata), np.zeros_like(tdata)
    tuser[0, 0] = 1
    tlast[:, -1] = 1
    return Beats(np.asarray(tdata), tuser, tlast)


def channel_fields(form: PictureFormat) -> list[tuple[tuple[slice, slice], int]]:
    """For each plane: the beats of a frame that carry it, and its lowest bit in them."""
    whole, depth = np.s_[:, : form.width], form.bit_depth
    if form.chroma == "444":
        return [(whole, component_names(form).index(name) * depth) for name in form.channel_names]
    lines = np.s_[:: 1 << CHROMA_SHIFTS[form.chroma][1]]
    return [(whole, 0), ((lines, np.s_[0::2]), depth), ((lines, np.s_[1::2]), depth)]


def picture_of(tdata: NDArray[np.int64], form: PictureFormat) -> Picture:
    """Unpack a frame."""
    planes = (tdata[area] >> shift & form.peak for area, shift in channel_fields(form))
    return Picture(tuple(plane.astype(form.dtype) for plane in planes), form)


def components(picture: Picture) -> tuple[NDArray[np.integer], ...]:
    """The fields of each beat, in the order of `component_names`."""
    form = picture.format
    if form.space == "grey":
        return picture.planes
    if form.chroma == "444":
        first, second, third = picture.planes
        return (second, third, first) if form.space == "rgb" else picture.planes
    luma = np.pad(picture.planes[0], ((0, 0), (0, form.width & 1)), mode="edge")
    chroma = np.zeros_like(luma)
    chroma_lines = chroma[:: 1 << CHROMA_SHIFTS[form.chroma][1]]
    chroma_lines[:, 0::2], chroma_lines[:, 1::2] = picture.planes[1:]
    return luma, chroma
