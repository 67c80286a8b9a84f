import itertools

import numpy as np
import pytest

from isophote.colour.fixed import FIXED, MULTIRESOLUTION, SATELLITE


def rct(r, g, b):
    return (r + 2 * g + b) // 4, r - g, b - g


def ycocg_r(r, g, b):
    co = r - b
    t = b + (co >> 1)
    cg = g - t
    return t + (cg >> 1), co, cg


def satellite(r, g, b):
    return (r + g + b) // 3, (r + b - 2 * g) // 2, b - r


def multiresolution(a, b, c, d):
    return (
        (a + b + c + d + 2) // 4,
        (a + b - c - d + 1) // 2,
        (a - b + c - d + 1) // 2,
        a - b - c + d,
    )


DEFINITIONS = {"rct": rct, "ycocg-r": ycocg_r, "satellite": satellite}
ALL_DEFINITIONS = DEFINITIONS | {"multiresolution": multiresolution}


def corners_and_noise(channels, depth):
    peak = (1 << depth) - 1
    edges = [0, 1, 2, 3, peak // 2, peak - 3, peak - 2, peak - 1, peak]
    corners = np.array(list(itertools.product(edges, repeat=channels))).T
    return np.hstack(
        [corners, np.random.default_rng(depth).integers(peak + 1, size=(channels, 10**5))]
    )


@pytest.mark.parametrize("name", DEFINITIONS)
def test_every_8_bit_triple_follows_the_definition_and_returns(name):
    green, blue = np.indices((256, 256), np.int32)
    for value in range(256):
        samples = np.array([np.full_like(green, value), green, blue])
        planes = FIXED[name].forward(samples)
        assert np.array_equal(planes, DEFINITIONS[name](*samples))
        assert np.array_equal(FIXED[name].inverse(planes), samples)


@pytest.mark.parametrize("depth", [8, 10, 12, 16])
@pytest.mark.parametrize("name", ALL_DEFINITIONS)
def test_corners_and_noise_follow_the_definition_return_and_reach_the_proven_ranges(name, depth):
    transform = FIXED[name]
    samples = corners_and_noise(transform.channels, depth)
    planes = transform.forward(samples)
    assert np.array_equal(planes, ALL_DEFINITIONS[name](*samples))
    assert np.array_equal(transform.inverse(planes), samples)
    assert transform.ranges(depth) == tuple((plane.min(), plane.max()) for plane in planes)


def test_the_satellite_multiplier_divides_exactly_for_every_16_bit_difference():
    c2 = np.arange(-65535, 65536)
    last = SATELLITE.steps[-1]
    for c3 in (-1, 0):  # its weight is exactly one half, so only its parity matters
        total = last.coefficients[0] * c3 + last.coefficients[1] * c2 + last.offset
        assert np.array_equal(total >> last.shift, (-3 * c3 - 2 * c2) // 6)


def test_the_satellite_inverse_is_equation_3():
    c1, c2, c3 = planes = SATELLITE.forward(corners_and_noise(3, 16))
    c = 2 * c2 + c3 % 2
    g = c1 - c // 3
    assert np.array_equal(SATELLITE.inverse(planes), (g + (c - c3) // 2, g, g + (c + c3) // 2))


def test_the_multiresolution_inverse_is_equation_46():
    mean, u, v, w = planes = MULTIRESOLUTION.forward(corners_and_noise(4, 16))
    u, v = 2 * u - w % 2, 2 * v - w % 2
    h = (2 - u - v - w) % 4 - 2
    block = [mean + (h + i * u + j * v + i * j * w) // 4 for i in (1, -1) for j in (1, -1)]
    assert np.array_equal(MULTIRESOLUTION.inverse(planes), block)
