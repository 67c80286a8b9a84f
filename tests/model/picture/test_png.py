import struct
import warnings
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files
from isophote.picture.picture import Picture


def chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png(width, height, depth, colour_type, rows, *extra):
    header = struct.pack(">IIBB3x", width, height, depth, colour_type)
    data = zlib.compress(b"".join(b"\0" + row for row in rows))
    chunks = [chunk(b"IHDR", header), *extra, chunk(b"IDAT", data), chunk(b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def read(tmp_path, data, **options):
    (tmp_path / "a.png").write_bytes(data)
    return files.read(tmp_path / "a.png", **options)


def test_every_valid_pngsuite_file_reads_as_libpng_reads_it(corpus):
    paths = [path for path in (corpus / "pngsuite").glob("*.png") if path.name[0] != "x"]
    assert len(paths) > 150
    for path in paths:
        expected = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
        colours = 1 if expected.shape[2] < 3 else 3
        translucent = (expected[:, :, colours:] < np.iinfo(expected.dtype).max).any()
        with warnings.catch_warnings(record=True, action="always") as caught:
            picture = files.read(path)
        assert picture.bit_depth == 8 * expected.itemsize, path.name
        assert np.array_equal(np.atleast_3d(picture.to_array()), expected[..., :colours]), path.name
        assert len(caught) == translucent, path.name


def test_every_invalid_pngsuite_file_is_refused_without_library_noise(corpus, capfd):
    paths = list((corpus / "pngsuite").glob("x*.png"))
    assert len(paths) == 14
    for path in paths:
        with pytest.raises(PictureError, match=path.name):
            files.read(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("depth", "row", "expected"),
    [(1, b"\x40", [0, 255]), (2, b"\x60", [85, 170]), (4, b"\x1f", [17, 255])],
)
def test_shallow_grey_is_widened_to_the_full_range(tmp_path, depth, row, expected):
    assert read(tmp_path, png(2, 1, depth, 0, [row])).to_array().tolist() == [expected]


def test_gamma_and_a_broken_profile_leave_the_samples_alone(tmp_path):
    gamma = chunk(b"gAMA", struct.pack(">I", 100000))
    profile = chunk(b"iCCP", b"p\0\0" + zlib.compress(bytes(range(200))))
    picture = read(tmp_path, png(1, 1, 16, 2, [bytes([1, 2, 3, 4, 5, 6])], gamma, profile))
    assert picture.to_array().tolist() == [[[0x102, 0x304, 0x506]]]


def test_alpha_is_dropped_without_darkening_and_warned_of_unless_opaque(tmp_path):
    with pytest.warns(IsophoteWarning, match=r"a\.png.*alpha"):
        picture = read(tmp_path, png(2, 1, 8, 6, [bytes([200, 100, 50, 0, 9, 8, 7, 128])]))
    assert picture.to_array().tolist() == [[[200, 100, 50], [9, 8, 7]]]
    with warnings.catch_warnings(action="error"):
        assert read(tmp_path, png(1, 1, 8, 4, [bytes([7, 255])])).to_array().tolist() == [[7]]


def test_every_truncation_and_bit_flip_is_refused(tmp_path):
    data = png(2, 2, 8, 0, [b"ab", b"cd"])
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]):
            with pytest.raises(PictureError):
                read(tmp_path, damaged)


def test_missing_rows_under_valid_checksums_are_refused(tmp_path):
    with pytest.raises(PictureError, match="not a readable PNG"):
        read(tmp_path, png(2, 3, 8, 0, [b"ab", b"cd"]))


def test_files_in_a_row_are_not_taken_for_their_first(tmp_path):
    with pytest.raises(PictureError, match="several PNG"):
        read(tmp_path, 2 * png(1, 1, 8, 0, [b"a"]))


def test_an_animation_is_a_clip(tmp_path, rng):
    frames = rng.integers(0, 256, (3, 5, 4, 3), np.uint8)
    first, *rest = map(Image.fromarray, frames)
    first.save(tmp_path / "a.png", save_all=True, append_images=rest)
    assert np.array_equal([f.to_array() for f in files.read_frames(tmp_path / "a.png")], frames)


@pytest.mark.parametrize("depth", [8, 10, 16])
@pytest.mark.parametrize("shape", [(5, 7), (5, 7, 3)])
def test_written_files_hold_the_unscaled_code_values(tmp_path, rng, depth, shape):
    samples = rng.integers(0, 1 << depth, shape)
    files.write(tmp_path / "a.png", Picture.from_array(samples, depth))
    assert np.array_equal(imagecodecs.png_decode((tmp_path / "a.png").read_bytes()), samples)


def test_bit_depth_narrows_a_deep_file_and_checks_every_sample(tmp_path):
    data = png(2, 1, 16, 0, [struct.pack(">HH", 5, 1023)])
    picture = read(tmp_path, data, bit_depth=10)
    assert (picture.bit_depth, picture.to_array().tolist()) == (10, [[5, 1023]])
    with pytest.raises(PictureError, match="1023 at x=1, y=0, outside the 9-bit"):
        read(tmp_path, data, bit_depth=9)
    with pytest.raises(PictureError, match="8-bit samples, too few"):
        read(tmp_path, png(1, 1, 8, 0, [b"a"]), bit_depth=10)


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("codes", [[0, 1, 3], [2, 100, 255]])
def test_bit_depth_takes_the_significant_bits_however_they_were_scaled(tmp_path, bits, codes):
    values, chunks = np.array(codes), [chunk(b"sBIT", bytes([bits] * 3))]
    shifted, linear = values << 16 - bits, np.rint(values * 65535 / ((1 << bits) - 1))
    for stored in (shifted, shifted | shifted >> bits, linear, values):
        data = png(1, 1, 16, 2, [stored.astype(">u2").tobytes()], *chunks)
        assert read(tmp_path, data, bit_depth=bits).to_array().tolist() == [[codes]]
        assert read(tmp_path, data).to_array().tolist() == [[stored.tolist()]]


def test_a_bit_depth_that_the_sbit_chunk_contradicts_is_refused(tmp_path):
    with pytest.raises(PictureError, match="sBIT chunk gives 12 significant bits"):
        read(tmp_path, png(1, 1, 16, 0, [b"\xff\xff"], chunk(b"sBIT", b"\x0c")), bit_depth=10)
