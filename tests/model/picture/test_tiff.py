import numpy as np
import pytest
import tifffile
from PIL import Image

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import files
from isophote.picture.picture import Picture


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.mark.parametrize(
    ("depth", "options"),
    [
        (8, {}),
        (8, {"tile": (16, 16), "compression": "lzw", "predictor": True}),
        (8, {"compression": "packbits", "extratags": [(274, "H", 1, 6)]}),
        (10, {"bitspersample": 10}),
        (12, {"bitspersample": 12}),
        (16, {"byteorder": ">"}),
        (16, {"bigtiff": True, "compression": "zlib"}),
    ],
)
@pytest.mark.parametrize("shape", [(9, 11), (9, 11, 3)])
def test_samples_are_read_as_stored(path, rng, depth, options, shape):
    samples = rng.integers(0, 1 << depth, shape, np.uint8 if depth == 8 else np.uint16)
    tifffile.imwrite(path, samples, **options)
    picture = files.read(path)
    assert picture.bit_depth == depth
    assert np.array_equal(picture.to_array(), samples)


def test_separate_planes_are_read(path, rng):
    planes = rng.integers(0, 1 << 16, (3, 9, 11), np.uint16)
    tifffile.imwrite(path, planes, photometric="rgb", planarconfig="separate")
    assert np.array_equal(files.read(path).planes, planes)


@pytest.mark.parametrize("kind", ["assocalpha", "unassalpha"])
def test_alpha_leaves_the_colours_alone(path, rng, kind):
    samples = rng.integers(0, 1 << 16, (9, 11, 4), np.uint16)
    tifffile.imwrite(path, samples, photometric="rgb", extrasamples=[kind])
    with pytest.warns(IsophoteWarning, match="alpha"):
        assert np.array_equal(files.read(path).to_array(), samples[..., :3])


@pytest.mark.parametrize(
    ("mode", "compression"), [("P", "raw"), ("1", "group4"), ("RGB", "jpeg"), ("YCbCr", "jpeg")]
)
def test_palette_fax_and_jpeg_files_read_as_pillow_reads_them(path, rng, mode, compression):
    image = Image.fromarray(rng.integers(0, 256, (16, 16, 3), np.uint8))
    image.convert(mode).save(path, compression=compression)
    with Image.open(path) as stored:
        expected = stored.convert("L" if mode == "1" else "RGB")
    assert np.array_equal(files.read(path).to_array(), expected)


def test_pages_are_frames_and_previews_are_not(path, rng):
    pages = rng.integers(0, 256, (2, 8, 8), np.uint8)
    with tifffile.TiffWriter(path) as writer:
        writer.write(pages[0])
        writer.write(pages[0, ::2, ::2], subfiletype=1)
        writer.write(pages[1])
    assert np.array_equal([frame.to_array() for frame in files.read_frames(path)], pages)


def test_a_clip_cut_anywhere_is_refused(path, rng):
    with tifffile.TiffWriter(path) as writer:
        for page in rng.integers(0, 256, (2, 8, 8), np.uint8):
            writer.write(page)
    data = path.read_bytes()
    for length in range(4, len(data), 7):
        path.write_bytes(data[:length])
        with pytest.raises(PictureError):
            list(files.read_frames(path))


@pytest.mark.parametrize(
    ("dtype", "shape", "options", "cause"),
    [
        ("f4", (4, 5), {}, "float"),
        ("i2", (4, 5), {}, "int16"),
        ("u1", (4, 5, 4), {"photometric": "separated"}, "CMYK"),
        ("u1", (4, 5, 3), {"photometric": "cielab"}, "CIELAB"),
        ("u1", (4, 5, 3), {"photometric": "minisblack", "planarconfig": "contig"}, "3 bands"),
        ("u2", (4, 5), {"photometric": "miniswhite"}, "white as zero"),
    ],
)
def test_what_is_not_unsigned_grey_or_rgb_is_refused(path, dtype, shape, options, cause):
    tifffile.imwrite(path, np.zeros(shape, dtype), **options)
    with pytest.raises(PictureError, match=cause):
        files.read(path)


@pytest.mark.parametrize("depth", [8, 12, 16])
def test_written_files_hold_the_unscaled_code_values(path, rng, depth):
    samples = rng.integers(0, 1 << depth, (5, 7, 3))
    files.write(path, Picture.from_array(samples, depth))
    assert np.array_equal(tifffile.imread(path), samples)


@pytest.mark.parametrize("orientation", [1, 3, 6])
@pytest.mark.parametrize("bits", [1, 4, 8, 16])
def test_a_palette_keeps_its_sixteen_bits_and_is_not_turned(path, rng, orientation, bits):
    indices = rng.integers(0, 1 << bits, (9, 11), np.uint16 if bits > 8 else np.uint8)
    palette = rng.integers(0, 1 << 16, (3, 1 << bits), np.uint16)
    tags = [(274, "H", 1, orientation), (320, "H", palette.size, palette.ravel().tolist())]
    tifffile.imwrite(path, indices, bitspersample=bits, extratags=tags, byteorder=">")
    with tifffile.TiffFile(path, mode="r+") as file:
        file.pages[0].tags["PhotometricInterpretation"].overwrite(3)
    picture = files.read(path)
    assert picture.bit_depth == 16
    assert np.array_equal(picture.planes, palette[:, indices])


@pytest.mark.parametrize("scale", [1, 256, 257])
def test_a_palette_of_eight_bit_colours_gives_eight_bits(path, rng, scale):
    indices, palette = rng.integers(0, 256, (9, 11), "u1"), rng.integers(0, 256, (3, 256), "u2")
    tifffile.imwrite(path, indices, colormap=palette * scale)
    picture = files.read(path)
    assert picture.bit_depth == 8
    assert np.array_equal(picture.planes, palette[:, indices])


@pytest.mark.parametrize("options", [{"imagej": True}, {"imagej": True, "byteorder": ">"}, {}])
@pytest.mark.parametrize(("shape", "dtype"), [((5, 6, 7), "u2"), ((2, 6, 7, 3), "u1")])
def test_a_stack_behind_one_page_is_a_clip(path, rng, options, shape, dtype):
    stack = rng.integers(0, np.iinfo(dtype).max, shape, dtype)
    axes = {"axes": "TYXS"[: len(shape)]}
    tifffile.imwrite(path, stack, truncate=True, metadata=axes, **options)
    assert np.array_equal([frame.to_array() for frame in files.read_frames(path)], stack)
    path.write_bytes(path.read_bytes()[: -stack[0].nbytes])
    with pytest.warns(IsophoteWarning, match=f"stack of {len(stack)} pictures, but only the first"):
        assert np.array_equal(files.read(path).to_array(), stack[0])
