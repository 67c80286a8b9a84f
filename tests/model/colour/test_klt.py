import hashlib

import numpy as np
import pytest

from isophote.colour.klt import fit_klt, klt_matrix
from isophote.picture.patterns import PATTERNS, pattern, photograph
from isophote.picture.picture import Picture, PictureFormat


def mixed(channels, height, width):
    rng = np.random.default_rng(channels)
    sources = rng.normal(size=(height, width, channels)) * np.geomspace(3000, 30, channels)
    samples = 32768 + sources @ rng.normal(size=(channels, channels))
    return np.moveaxis(samples.clip(0, 65535).astype(np.uint16), 2, 0)


@pytest.mark.parametrize("gradients", [False, True])
@pytest.mark.parametrize("channels", [2, 3, 9])
def test_the_rows_are_lapacks_eigenvectors_strongest_first(channels, gradients):
    planes = mixed(channels, 300, 301)  # more than one strip
    vectors = [np.diff(planes.astype(float), axis=a).reshape(channels, -1) for a in (1, 2)]
    moments = (
        np.hstack(vectors) @ np.hstack(vectors).T
        if gradients
        else np.cov(planes.reshape(channels, -1))
    )
    expected = np.linalg.eigh(moments).eigenvectors.T[::-1]
    alignment = np.abs(klt_matrix([planes], gradients) @ expected.T)
    assert alignment == pytest.approx(np.identity(channels), abs=1e-9)


def test_pictures_are_pooled():
    planes = mixed(3, 40, 30)
    halves = klt_matrix([planes[:, :15], planes[:, 15:]], gradients=False)
    assert np.array_equal(halves, klt_matrix([planes], gradients=False))


def test_a_photograph_gets_luma_first():
    assert (fit_klt(photograph()).matrix[0] > 0.4).all()


def test_the_fit_is_the_same_on_every_machine():
    y, x = np.indices((48, 64))
    shade = (x * x + 3 * y * x) % 97
    picture = Picture.from_array(
        np.dstack([2 * shade + y % 7, shade + x * y % 31, shade + x % 53]), 8
    )
    assert hashlib.sha256(fit_klt(picture).to_bytes()).hexdigest()[:16] == "6d82f59af353e3c3"


def degenerate_pictures():
    yield from (pattern(name, PictureFormat(33, 9, 16)) for name in PATTERNS)
    yield pattern("noise", PictureFormat(1, 1))
    rng = np.random.default_rng(0)
    for _ in range(150):  # a few pixels: eigenvectors with small fractions, zeros and ties
        yield Picture.from_array(
            rng.integers(4, size=(2, 2, 3)) * rng.choice([0, 1, 1, 21845], 3), 16
        )


def test_every_picture_gets_a_rotation_of_one_length_that_a_coder_can_use():
    for picture in degenerate_pictures():
        transform = fit_klt(picture)
        transform.check_codable()
        assert len(transform.to_bytes()) == 65
        assert all(transform.plane_bits(depth) <= depth + 2 for depth in (8, 16))
        assert transform.matrix @ transform.matrix.T == pytest.approx(np.identity(3), abs=1e-3)
