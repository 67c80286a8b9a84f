import io
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isophote
from isophote import Config, ConfigError, Decoder, Picture, PictureFormat, StreamError
from tests.specification.container import flipped, parse
from tests.stored_coder import LAYOUTS, noise_clip, same, stored_coder  # noqa: F401

FORM = PictureFormat(170, 45)
CLIP = noise_clip(FORM, 3)
configs = st.sampled_from(list(LAYOUTS.values()))


class Pipe(io.BytesIO):
    """Cannot seek, and gives fewer bytes than were asked for."""

    def seekable(self):
        return False

    def read(self, size):
        return super().read(min(size, 1000))


class WatchedFile(io.BytesIO):
    def __init__(self, data):
        super().__init__(data)
        self.touched = set()

    def read(self, size):
        self.touched.update(range(self.tell(), self.tell() + size))
        return super().read(size)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_stream_may_be_bytes_a_path_a_file_or_a_pipe(layout, tmp_path):
    stream, path = isophote.encode(CLIP, LAYOUTS[layout]), tmp_path / "clip.iph"
    path.write_bytes(stream)
    embedded = io.BytesIO(b"prefix" + stream)
    embedded.seek(6)
    arrays = (bytearray(stream), np.frombuffer(stream, np.uint8))
    for source in (*arrays, path, str(path), embedded, Pipe(stream)):
        assert same(isophote.decode(source, frame=2), CLIP[2])


def test_what_is_not_a_stream_is_refused(tmp_path):
    for source, message in [(None, "made of bytes"), (io.StringIO("a"), "binary mode")]:
        with pytest.raises(StreamError, match=message):
            isophote.decode(source)
    with pytest.raises(StreamError, match=r"gone\.iph: No such file"):
        isophote.decode(tmp_path / "gone.iph")


def test_a_clip_is_never_cut_to_one_frame_unasked():
    stream = isophote.encode(CLIP)
    for frame, message in [(None, "decode_frames"), (3, "the last is frame 2"), (-1, "from 0")]:
        with pytest.raises(ConfigError, match=message):
            isophote.decode(stream, frame=frame)


def test_the_array_of_a_decoded_picture_is_not_a_copy():
    picture = isophote.decode(isophote.encode(CLIP[0]))
    array = picture.to_array()
    assert np.shares_memory(array, picture.planes[2])
    assert array.flags.c_contiguous
    assert array.flags.writeable


@given(configs, st.data())
def test_a_region_reads_the_slices_that_it_touches_and_no_others(config, data):
    left, top = data.draw(st.integers(0, 169)), data.draw(st.integers(0, 44))
    width, height = data.draw(st.integers(1, 170 - left)), data.draw(st.integers(1, 45 - top))
    stream = isophote.encode(CLIP, config)
    file, parsed = WatchedFile(stream), parse(stream)
    picture = isophote.decode(file, 2, region=(left, top, width, height), frame=1)
    assert same(picture, CLIP[1].crop(left, top, width, height))
    for number, frame in enumerate(parsed.frames):
        for span, (x, y, w, h) in zip(frame.spans, parsed.areas(), strict=True):
            needed = number == 1 and x - width < left < x + w and y - height < top < y + h
            assert file.touched.isdisjoint(span) != needed


def test_a_region_is_refused_for_damage_inside_it_alone():
    stream = isophote.encode(CLIP[0], LAYOUTS["fixed-small"])
    damaged = flipped(stream, parse(stream).frames[0].spans[7].start)
    assert same(isophote.decode(damaged, region=(0, 0, 32, 45)), CLIP[0].crop(0, 0, 32, 45))
    with pytest.raises(StreamError, match="slice 7"):
        isophote.decode(damaged, region=(0, 0, 33, 45))


@pytest.mark.parametrize(
    ("region", "message"),
    [
        ((0, 0, 0, 4), "no pixels"),
        ((-2, 0, 4, 4), "outside the 40x20 picture"),
        ((0, 18, 4, 3), "outside"),
        ((3, 5, 4, 4), r"a corner at \+2\+4 would work"),
        ((0, 0, 4), "left, top, width, height"),
        ("4x4+0+0", "left, top, width, height"),
    ],
)
def test_an_impossible_region_is_refused(region, message):
    stream = isophote.encode(noise_clip(PictureFormat(40, 20, 8, "ycbcr", "420")))
    with pytest.raises(ConfigError, match=message):
        isophote.decode(stream, region=region)


@given(configs, st.sampled_from([7, 100, 4001, 1 << 20]), st.integers(1, 2))
def test_lines_do_not_depend_on_how_bytes_are_chunked(config, size, threads):
    stream, decoder = isophote.encode(CLIP, config), Decoder(threads)
    frames, position = [Picture.zeros(FORM) for _ in CLIP], 0
    for start in range(0, len(stream), size):
        for frame, top, lines in decoder.feed(stream[start : start + size]):
            assert frame * FORM.height + top == position
            position += lines.height
            frames[frame].paste(lines, 0, top)
    decoder.finish()
    assert all(map(same, frames, CLIP))


@pytest.mark.parametrize("layout", ["fixed-mixed", "variable-mixed"])
def test_a_row_of_slices_comes_out_with_its_last_byte(layout):
    [picture] = noise_clip(PictureFormat(20, 40, space="grey"))
    stream, decoder = isophote.encode(picture, LAYOUTS[layout]), Decoder()
    assert decoder.format is None
    arrivals = [at + 1 for at in range(len(stream)) if decoder.feed(stream[at : at + 1])]
    first, second, last = (span.stop for span in parse(stream).frames[0].spans)
    assert arrivals == [first, second, last + 4]
    assert decoder.format == picture.format


def test_a_decoder_holds_no_more_than_a_few_rows():
    stream = isophote.encode(noise_clip(PictureFormat(256, 4000)), Config(slice="256x8"))
    decoder = Decoder()
    lines = len(decoder.feed(stream[:9000])) * 8
    tracemalloc.start()
    for start in range(9000, len(stream), 3000):
        lines += sum(part.picture.height for part in decoder.feed(stream[start : start + 3000]))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lines == 4000
    assert peak < len(stream) / 10


def test_a_decoder_refuses_a_short_stream_a_long_one_and_a_damaged_one():
    stream = isophote.encode(CLIP[0])
    for size, message in [(0, "empty"), (3, "truncated"), (len(stream) - 10, "truncated before")]:
        decoder = Decoder()
        decoder.feed(stream[:size])
        with pytest.raises(StreamError, match=message):
            decoder.finish()
    decoder.feed(stream[-10:])
    decoder.finish()
    with pytest.raises(StreamError, match="stray bytes"):
        decoder.feed(b"\0")
    decoder = Decoder()
    for step in (lambda: decoder.feed(flipped(stream, 500)), decoder.finish):
        with pytest.raises(StreamError, match="slice 0"):
            step()
