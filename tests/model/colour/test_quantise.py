import itertools

import numpy as np
import pytest

from isophote.colour import measure
from isophote.colour.factorise import factorise
from isophote.colour.presets import LUMA_WEIGHTS, ycbcr_matrix
from isophote.colour.quantise import quantise
from isophote.errors import ConfigError
from tests.model.colour.paper import M_HL, M_TEST3

FOUND = factorise(M_TEST3)


@pytest.mark.parametrize("name", ["m_test3", *LUMA_WEIGHTS])
def test_every_8_bit_triple_returns(name):
    transform = quantise(FOUND if name == "m_test3" else factorise(ycbcr_matrix(name)))
    for samples in measure.vectors(3, 8, 1 << 24):
        assert np.array_equal(transform.inverse(transform.forward(samples)), samples)


def test_all_vectors_means_each_one_once():
    seen = np.hstack(list(measure.vectors(2, 8, 1 << 16)))
    assert sorted(map(tuple, seen.T.tolist())) == list(itertools.product(range(256), repeat=2))


@pytest.mark.parametrize("depth", [10, 12, 16])
def test_the_inverse_is_exact_at_every_word_length(depth):
    corners = np.array(list(itertools.product((0, 1, 2**depth - 2, 2**depth - 1), repeat=3))).T
    samples = np.hstack([corners, *measure.vectors(3, depth, 20000)])
    for bits in range(2, 33):
        transform = quantise(FOUND, bits)
        words = [word for step in transform.steps for word in step.coefficients]
        assert -(2 ** (bits - 1)) <= min(words) <= max(words) < 2 ** (bits - 1)
        assert np.array_equal(transform.inverse(transform.forward(samples)), samples)
        assert np.abs(transform.matrix - M_TEST3).max() < 2.0 ** (2 - bits)


@pytest.mark.parametrize(("bits", "depth"), [(8, 8), (12, 10), (18, 16)])
def test_the_predicted_error_of_a_word_length_is_the_measured_one(bits, depth):
    transform = quantise(FOUND, bits)
    predicted = np.hypot(
        FOUND.channel_errors, measure.coefficient_errors(transform, M_TEST3, depth)
    )
    measured = measure.measured_errors(transform.forward, M_TEST3, depth, 200000)
    assert measured == pytest.approx(predicted, rel=0.01)


def test_dyadic_steps_are_kept_exactly_with_their_ties():
    found = factorise(M_HL)
    samples = next(measure.vectors(4, 8, 5000))
    assert np.array_equal(quantise(found).forward(samples), measure.lift_in_floats(found, samples))


def test_a_word_too_short_for_a_coefficient_is_refused_with_the_length_that_would_do():
    found = factorise(np.array([[1.0, 100], [0, 1]]))
    with pytest.raises(ConfigError, match="at least 8"):
        quantise(found, 7)
    assert quantise(found, 8).matrix.tolist() == [[1, 100], [0, 1]]


def test_the_presets_have_the_recommendations_coefficients():
    jpeg = [[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]]
    assert ycbcr_matrix("bt601") == pytest.approx(np.array(jpeg), abs=5e-5)
    for name, green, cb, cr in (
        ("bt709", 0.7152, 1.8556, 1.5748),
        ("bt2020", 0.678, 1.8814, 1.4746),
    ):
        assert ycbcr_matrix(name)[:, 1] == pytest.approx([green, -green / cb, -green / cr])
