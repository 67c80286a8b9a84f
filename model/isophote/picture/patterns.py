"""Seeded test patterns at any format, and the pictures that commands use when given none.

A pattern is integer arithmetic on a hash of each sample's position, so it is the same on every
machine and under every version of numpy.
"""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture import chroma
from isophote.picture.picture import Picture, PictureFormat

Samples = NDArray[np.int64]

GLYPH_WIDTH, GLYPH_HEIGHT = 6, 10
STROKES = (  # left, top, right, bottom, in a glyph's cell
    (0, 0, 4, 0),
    (0, 3, 4, 3),
    (0, 6, 4, 6),
    (0, 0, 0, 3),
    (0, 3, 0, 6),
    (4, 0, 4, 3),
    (4, 3, 4, 6),
    (2, 0, 2, 6),
)


def _mix(value: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """One step of the SplitMix64 generator."""
    value = value + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


class _Canvas(NamedTuple):
    """One plane to draw. `x` is a row and `y` a column of pixel coordinates."""

    x: Samples
    y: Samples
    channel: int
    form: PictureFormat
    seed: int

    def random(self, *keys: Samples | int) -> Samples:
        """16 random bits for each combination of keys."""
        state = _mix(np.full((1, 1), self.seed % 2**64, np.uint64))
        for key in keys:
            state = _mix(state ^ np.asarray(key).astype(np.uint64))
        return (state >> 48).astype(np.int64)

    def level(self, *keys: Samples | int) -> Samples:
        """A random code value of this channel for each combination of keys."""
        return self.random(self.channel, *keys) >> (16 - self.form.bit_depth)

    def smooth(self, size: int, layer: int) -> Samples:
        """16-bit random values `size` pixels apart, joined bilinearly."""
        (column, right), (row, below) = np.divmod(self.x, size), np.divmod(self.y, size)
        upper, lower = (
            (size - right) * self.random(layer, size, column, knots)
            + right * self.random(layer, size, column + 1, knots)
            for knots in (row, row + 1)
        )
        return ((size - below) * upper + below * lower) // size**2


def _noise(c: _Canvas) -> Samples:
    return c.level(c.x, c.y)


def _binary_noise(c: _Canvas) -> Samples:
    return (c.level(c.x, c.y) & 1) * c.form.peak


def _gradient(c: _Canvas) -> Samples:
    """Full-range ramps: across, down and diagonal in the three channels."""
    right, bottom = c.form.width - 1, c.form.height - 1
    position, span = ((c.x, right), (c.y, bottom), (c.x + c.y, right + bottom))[c.channel]
    return position * c.form.peak // max(span, 1)


def _text(c: _Canvas) -> Samples:
    """Lines of stroked glyphs, each word in its own colour, on light and dark panels."""
    (column, x), (line, y) = np.divmod(c.x, GLYPH_WIDTH), np.divmod(c.y, GLYPH_HEIGHT)
    glyph = c.random(column, line)
    ink = np.zeros(glyph.shape, bool)
    for bit, (left, top, right, bottom) in enumerate(STROKES):
        ink |= (glyph >> bit & 1 == 1) & (left <= x) & (x <= right) & (top <= y) & (y <= bottom)
    word, letter = np.divmod(column + c.random(line), 7)
    on_light = np.where(ink & (letter > 0), c.level(word, line) >> 1, c.form.peak)
    return np.where(line // 6 & 1, c.form.peak - on_light, on_light)


def _checkerboard(c: _Canvas) -> Samples:
    """Single samples at zero and the peak. The seed's low three bits invert a channel each."""
    across, down = c.form.plane_shifts[c.channel]
    return ((c.x >> across) + (c.y >> down) + (c.seed >> c.channel & 1) & 1) * c.form.peak


def _stripes(c: _Canvas) -> Samples:
    """Full-swing stripes, in four directions and three widths by 16x8 tile."""
    tile = (c.x >> 4) + 5 * (c.y >> 3) + c.seed % 12
    phase = np.choose(tile % 4, np.broadcast_arrays(c.x, c.y, c.x + c.y, c.x - c.y))
    return (phase // (1 + tile % 3) + (c.seed >> c.channel & 1) & 1) * c.form.peak


def _bars(c: _Canvas) -> Samples:
    """The eight corners of the cube; in RGB, the usual colour bars."""
    bar = 7 - 8 * c.x // c.form.width
    return (bar >> (1, 2, 0)[c.channel] & 1) * c.form.peak


def _zone_plate(c: _Canvas) -> Samples:
    """Rings whose frequency rises to the Nyquist limit at the farther edge."""
    size = max(c.form.width, c.form.height)
    phase = ((c.x - c.form.width // 2) ** 2 + (c.y - c.form.height // 2) ** 2) % (2 * size)
    ramp = np.abs(phase - size) * 1024 // size
    return ramp**2 * (3 * 1024 - 2 * ramp) * c.form.peak >> 30


def _impulses(c: _Canvas) -> Samples:
    """Lone samples at full swing, on black and on white by macro-block."""
    ground = c.random(c.x >> 5, c.y >> 3, c.channel) & 1
    return (ground ^ (c.level(c.x, c.y) % 23 == 0)) * c.form.peak


def _edges(c: _Canvas) -> Samples:
    """Flat patches whose borders run at several angles."""
    return c.level((3 * c.x + c.y) // 61, (c.x - 2 * c.y) // 47, c.y // 29)


def _texture(c: _Canvas) -> Samples:
    """Like a photograph: detail at every scale, correlated channels, and a little noise."""
    shade = sum(c.smooth(size, 3) * size for size in (2, 4, 8, 16, 32)) // 62
    grain = c.random(c.channel, c.x, c.y)
    return (48 * shade + 15 * c.smooth(64, c.channel) + grain) >> (22 - c.form.bit_depth)


PATTERNS: dict[str, Callable[[_Canvas], Samples | int]] = {
    "noise": _noise,
    "binary-noise": _binary_noise,
    "gradient": _gradient,
    "text": _text,
    "checkerboard": _checkerboard,
    "stripes": _stripes,
    "bars": _bars,
    "zone-plate": _zone_plate,
    "impulses": _impulses,
    "edges": _edges,
    "texture": _texture,
    "black": lambda c: 0,
    "white": lambda c: c.form.peak,
}


def pattern(name: str, form: PictureFormat, seed: int = 0) -> Picture:
    """Draw a pattern straight into the planes of `form`, whatever their colour space."""
    if name not in PATTERNS:
        raise PictureError(f"there is no pattern {name!r}; choose from {', '.join(PATTERNS)}")
    picture = Picture.zeros(form)
    for channel, (across, down) in enumerate(form.plane_shifts):
        y, x = np.ogrid[: form.height : 1 << down, : form.width : 1 << across]
        picture.planes[channel][...] = PATTERNS[name](_Canvas(x, y, channel, form, int(seed)))
    return picture


def photograph(form: PictureFormat | None = None) -> Picture:
    """The US Navy's portrait of Grace Hopper (public domain), which matplotlib ships.

    It is 512x600 8-bit RGB. For another format it is mirrored to fill the size, and rescaled.
    """
    from PIL import Image

    matplotlib = importlib.util.find_spec("matplotlib")  # importing it takes half a second
    if matplotlib is None or matplotlib.origin is None:
        raise PictureError("the built-in photograph comes with matplotlib; install that")
    samples = Path(matplotlib.origin).parent / "mpl-data" / "sample_data"
    with Image.open(samples / "grace_hopper.jpg") as image:
        rgb = np.array(image)
    if form is None:
        return Picture.from_array(rgb)
    extra = max(form.height - rgb.shape[0], 0), max(form.width - rgb.shape[1], 0)
    rgb = np.pad(rgb, ((0, extra[0]), (0, extra[1]), (0, 0)), mode="symmetric")
    top, left = (rgb.shape[0] - form.height) // 2, (rgb.shape[1] - form.width) // 2
    scaled = rgb[top:, left:][: form.height, : form.width].astype(np.int32) * form.peak // 255
    if form.space == "grey":
        return Picture((scaled[:, :, 1].astype(form.dtype),), form)
    return Picture(chroma.convert(Picture.from_array(scaled, form.bit_depth), form).planes, form)


def built_in_pictures() -> dict[str, Picture]:
    """A real photograph and three kinds of synthetic content, in 8-bit RGB."""
    form = PictureFormat(384, 256)
    drawn = {name: pattern(name, form) for name in ("text", "gradient", "zone-plate")}
    return {"photograph": photograph(), **drawn}
