import io

import numpy as np
import pytest

import isophote
from isophote import PictureFormat, StreamError
from tests.specification.container import crc8, flipped, parse
from tests.stored_coder import LAYOUTS, noise_clip, stored_coder  # noqa: F401

FORM = PictureFormat(200, 36, space="grey")
CLIP = noise_clip(FORM, 3)
SHARED_PARAMETERS = [name for name in LAYOUTS if "whole-frame" not in name]


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def coded(layout):
    stream = isophote.encode(CLIP, LAYOUTS[layout])
    return stream, parse(stream)


def salvaged(damaged):
    """The lost slices of each frame given, and all reasons. Every other pixel must be right."""
    lost, reasons = [], []
    for picture, losses in isophote.salvage(Pipe(damaged), threads=2):
        expected = CLIP[losses[0].frame if losses else len(lost)].to_array().copy()
        for left, top, width, height in (loss.region for loss in losses if loss.region):
            expected[top : top + height, left : left + width] = 128
        assert np.array_equal(picture.to_array(), expected)
        lost.append([index for loss in losses for index in loss.slices])
        reasons += map(str, losses)
    assert reasons == [str(loss) for _, losses in isophote.salvage(damaged) for loss in losses]
    return lost, "\n".join(reasons)


def touched(parsed, start, stop):
    return [
        [i for i, span in enumerate(frame.spans) if start < span.stop and span.start < stop]
        for frame in parsed.frames
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_intact_stream_loses_nothing(layout):
    assert salvaged(coded(layout)[0]) == ([[], [], []], "")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_flipped_bit_costs_its_slice(layout):
    stream, parsed = coded(layout)
    for index, span in list(enumerate(parsed.frames[1].spans))[::2]:
        lost, reasons = salvaged(flipped(stream, span[index]))
        assert lost == [[], [index], []]
        left, top, width, height = parsed.areas()[index]
        assert reasons.startswith(f"frame 1, slice {index} ({width}x{height}+{left}+{top})")


@pytest.mark.parametrize("layout", SHARED_PARAMETERS)
def test_a_flipped_bit_between_slices_costs_no_pixel_and_is_reported(layout):
    stream, parsed = coded(layout)
    inside = {at for frame in parsed.frames for span in frame.spans for at in span}
    for at in sorted(set(range(parsed.frames[2].offset, len(stream))) - inside):
        lost, reasons = salvaged(flipped(stream, at, 1 << at % 8))
        assert lost == [[], [], []], at
        assert reasons


@pytest.mark.parametrize("layout", ["fixed-whole-frame", "variable-whole-frame"])
def test_a_frame_whose_own_parameters_are_damaged_is_lost_alone(layout):
    stream, parsed = coded(layout)
    lost, reasons = salvaged(flipped(stream, parsed.frames[1].offset + 8))
    assert lost == [[], list(range(len(parsed.areas()))), []]
    assert "frame 1: the frame header is damaged" in reasons


@pytest.mark.parametrize("layout", SHARED_PARAMETERS)
@pytest.mark.parametrize("noisy", [False, True])
def test_a_burst_costs_the_slices_and_row_headers_that_it_touches(layout, noisy):
    stream, parsed = coded(layout)
    columns, rng, fooled = len(next(parsed.rows())), np.random.default_rng(0), 0
    macroblocks = [count for row in parsed.rows() for _, count in row]
    for start in range(100, len(stream) - 2100, 1013):
        burst = rng.bytes(2048) if noisy else bytes(2048)
        damaged = stream[:start] + burst + stream[start + 2048 :]
        hits = touched(parsed, start, start + 2048)
        hit = [(frame, i) for frame, some in zip(parsed.frames, hits, strict=True) for i in some]
        edges = [frame.spans[i] for frame, i in (hit[0], hit[-1]) if macroblocks[i] <= 4]
        if any(crc8(damaged[span.start : span[-1]]) == damaged[span[-1]] for span in edges):
            fooled += 1  # at the edge of a burst, a CRC-8 is all there is to go by
            continue
        for frame, found, hit in zip(parsed.frames, salvaged(damaged)[0], hits, strict=True):
            for index in set(found) - set(hit):
                row = index // columns
                assert not parsed.rate
                assert frame.row_offsets[row] - 2048 < start < frame.spans[row * columns].start
    assert fooled <= 1


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_truncated_clip_keeps_every_whole_slice(layout):
    stream, parsed = coded(layout)
    size = parsed.frames[1].spans[3].stop - 1
    lost, reasons = salvaged(stream[:size])
    assert lost == touched(parsed, size, len(stream))[:2]
    assert "end mark is missing" in reasons
    assert salvaged(stream[: parsed.frames[2].offset])[0] == [[], []]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("shift", [-5, 5])
def test_later_frames_are_found_after_bytes_are_dropped_or_added(layout, shift):
    stream, parsed = coded(layout)
    at = parsed.frames[0].spans[2].start + 9
    lost, _ = salvaged(stream[:at] + stream[at + shift :])
    assert (lost[0][0], lost[1:]) == (2, [[], []])
    assert parsed.rate or len(lost[0]) < len(next(parsed.rows())) + 1


def test_dropped_frames_and_stray_bytes_are_reported():
    stream, parsed = coded("variable-small")
    lost, reasons = salvaged(stream[: parsed.frames[1].offset] + stream[-10:] + b"tail")
    assert lost == [[]]
    assert "frames 1 to 2 are missing" in reasons
    assert "stray bytes" in reasons


def test_a_slice_that_passes_its_check_and_breaks_the_syntax_is_lost_alone():
    _, parsed = coded("variable-small")
    parsed.frames[0].bodies[9] = b"not deflated"
    assert salvaged(parsed.pack())[0] == [[9], [], []]


def test_a_lone_crc8_amid_damage_is_not_believed():
    stream, parsed = coded("fixed-small")
    for index in (8, 9, 11, 12):
        stream = flipped(stream, parsed.frames[0].spans[index].start)
    assert salvaged(stream)[0] == [[8, 9, 10, 11, 12], [], []]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_stream_with_no_header_or_no_slice_is_refused(layout):
    stream, parsed = coded(layout)
    with pytest.raises(StreamError, match="header is damaged"):
        next(isophote.salvage(flipped(stream, 9)))
    with pytest.raises(StreamError, match="nothing to salvage"):
        next(isophote.salvage(stream[: parsed.frames[0].spans[0].stop - 1]))
