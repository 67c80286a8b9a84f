import pickle

import numpy as np
import pytest

import isophote
from isophote import PictureFormat, StreamError
from isophote.bitstream.reader import frame_payloads
from isophote.coder import slice_overhead
from tests.specification.container import crc8, flipped, parse
from tests.stored_coder import LAYOUTS, noise_clip, stored_coder  # noqa: F401

FORM = PictureFormat(170, 20, space="grey")


@pytest.fixture(params=LAYOUTS)
def clip(request):
    return isophote.encode(noise_clip(FORM, 2), LAYOUTS[request.param])


def refusal(stream):
    with pytest.raises(StreamError) as caught:
        list(isophote.decode_frames(stream))
    return caught.value


def landmarks(stream):
    """Every byte outside the slices, and the ends of each slice."""
    inner = {at for frame in parse(stream).frames for span in frame.spans for at in span[1:-4]}
    return [at for at in range(len(stream)) if at not in inner]


def test_payloads_are_the_slices_that_the_specification_finds(clip):
    frames = parse(clip).frames
    for number, (found, frame) in enumerate(zip(frame_payloads(clip), frames, strict=True)):
        assert (found.number, found.parameters) == (number, frame.parameters)
        assert found.payload == b"".join(clip[span.start : span.stop] for span in frame.spans)
        assert found.addresses.tolist() == [span.start for span in frame.spans]
        assert np.diff(found.offsets).tolist() == [len(span) for span in frame.spans]
        assert found.crc.to_bytes(4, "little") == clip[frame.spans[-1].stop :][:4]


def test_a_fixed_rate_still_has_the_same_small_overhead_at_any_size():
    for form in (PictureFormat(1, 1), PictureFormat(640, 480)):
        stream = isophote.encode(noise_clip(form), LAYOUTS["fixed-small"])
        [frame] = frame_payloads(stream)
        assert len(stream) - len(frame.payload) == 75 + len(frame.header.parameters)


def test_slice_overhead_is_what_a_lone_slice_in_its_row_costs():
    stream = isophote.encode(noise_clip(PictureFormat(160, 16)), LAYOUTS["variable-whole-frame"])
    [frame] = parse(stream).frames
    assert frame.row_offsets[1] - frame.row_offsets[0] - len(frame.bodies[0]) == slice_overhead(5)


def test_any_truncation_is_refused_where_it_lies(clip):
    spans = [frame.spans for frame in parse(clip).frames]
    for size in landmarks(clip)[1:]:
        error = refusal(clip[:size])
        assert "truncated" in str(error)
        assert error.offset == size
        if any(size in span for span in spans[0] + spans[1]):
            assert size in spans[error.frame][error.slice]
    assert "empty" in str(refusal(b""))


def test_any_flipped_bit_is_refused_and_a_slice_is_named(clip):
    spans = [frame.spans for frame in parse(clip).frames]
    for at in landmarks(clip):
        error = refusal(flipped(clip, at, 1 << at % 8))
        if any(at in span for span in spans[0] + spans[1]):
            assert at in spans[error.frame][error.slice]
            assert error.offset == spans[error.frame][error.slice].start


def test_an_error_reads_as_frame_slice_and_byte_even_from_another_process():
    stream = isophote.encode(noise_clip(FORM, 3), LAYOUTS["variable-small"])
    parsed = parse(stream)
    parsed.frames[2].bodies[14] = b"not deflated"
    start = parsed.frames[2].spans[14].start
    error = pickle.loads(pickle.dumps(refusal(parsed.pack())))
    assert str(error) == f"frame 2, slice 14, byte {start + 2:#x}: does not inflate"
    assert (error.frame, error.slice, error.offset) == (2, 14, start + 2)


def test_bytes_after_the_end_mark_are_refused(clip):
    for tail in (b"\0", clip):
        assert "stray bytes" in str(refusal(clip + tail))


def test_frames_that_are_dropped_or_repeated_are_refused(clip):
    first, second = (frame.offset for frame in parse(clip).frames)
    header, one, two, end = clip[:first], clip[first:second], clip[second:-10], clip[-10:]
    for frames in (one, two, one + one, two + one):
        assert "missing, repeated or out of order" in str(refusal(header + frames + end))


def test_a_stream_without_frames_is_refused(clip):
    parsed = parse(clip)
    parsed.frames = []
    assert "no frames" in str(refusal(parsed.pack()))


@pytest.mark.parametrize("layout", ["fixed-small", "fixed-mixed"])
def test_the_frame_crc_catches_slices_that_changed_places(layout):
    stream = isophote.encode(noise_clip(PictureFormat(192, 16)), LAYOUTS[layout])
    a, b = parse(stream).frames[0].spans[:2]
    swapped = stream[: a.start] + stream[b.start : b.stop] + stream[a.start : a.stop]
    assert "frame is damaged" in str(refusal(swapped + stream[b.stop :]))


def test_the_frame_crc_catches_damage_that_a_crc8_misses():
    stream = isophote.encode(noise_clip(FORM), LAYOUTS["fixed-small"])
    span = parse(stream).frames[0].spans[3]
    damaged = flipped(flipped(stream, span.start, 0x01), span.start + 1, 0x07)
    assert crc8(damaged[span.start : span.stop - 1]) == damaged[span.stop - 1]
    assert "frame is damaged" in str(refusal(damaged))
