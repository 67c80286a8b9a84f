import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

from isophote.errors import ConfigError
from isophote.spectral.reference import METHODS, approximate, compression_ratio, storage

X = np.random.default_rng(5).random((12, 12))
UPPER = np.triu(np.ones((12, 12), bool), 1)


@pytest.mark.parametrize(
    ("rank", "figures"), [(50, (32.49, 32.39, 32.44, 33.26)), (100, (38.44, 38.45, 38.44, 39.44))]
)
def test_the_parrots_give_the_known_figures(kodak_luma, rank, figures):
    luma = kodak_luma(23)[:, :512].astype(float)
    for method, figure in zip(METHODS, figures, strict=True):
        psnr = peak_signal_noise_ratio(luma, approximate(luma, method, rank), data_range=255)
        assert psnr == pytest.approx(figure, abs=0.02)


def test_storage_follows_a_count_on_paper():
    """Side 4 and rank 2: two vectors of 4 and two values, 6 pixels above the diagonal, 4 on it."""
    assert [storage(method, 4, 2) for method in METHODS] == [10 + 6, 10 + 6 + 4, 10 + 10, 10 + 8]
    assert compression_ratio("both", 4, 2) == 16 / 20


@pytest.mark.parametrize("method", METHODS)
def test_full_rank_loses_nothing_at_any_shape(method):
    assert np.allclose(approximate(X[:7], method, 12), X[:7])
    assert np.allclose(approximate(X[:, :9], method, 8, block=8), X[:, :9])


def test_the_error_of_both_is_the_energy_of_the_dropped_eigenvalues():
    parts = ((X + X.T) / 2, (X - X.T) / 2)
    dropped = sum(np.sum(np.sort(abs(np.linalg.eigvals(part)))[:-4] ** 2) for part in parts)
    assert np.sum((approximate(X, "both", 4) - X) ** 2) == pytest.approx(dropped)


def test_blocks_are_cut_one_by_one():
    assert np.allclose(
        approximate(X, "svd", 2, block=4)[4:8, 8:], approximate(X[4:8, 8:], "svd", 2)
    )


@pytest.mark.parametrize("method", ["symmetric", "skew"])
def test_just_the_chosen_pixels_are_untouched(method):
    diagonal = np.eye(12, dtype=bool) & (method == "skew")
    assert np.array_equal(approximate(X, method, 2) == X, UPPER | diagonal)
    assert np.array_equal(approximate(X, method, 2, triangle="lower") == X, UPPER.T | diagonal)
    marks, expected = np.zeros((12, 12), bool), UPPER | diagonal
    marks[[5, 3, 8, 9], [1, 3, 9, 8]] = expected[[5, 3, 8, 9], [1, 3, 9, 8]] = True
    expected[1, 5] = False
    assert np.array_equal(approximate(X, method, 2, exact=marks) == X, expected)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "qr"}, "unknown"),
        ({"rank": 13}, "ranks 1 to 12"),
        ({"triangle": "left"}, "upper or lower"),
        ({"method": "svd", "exact": UPPER}, "keeps no pixel exact"),
        ({"exact": UPPER[:3]}, "same shape"),
        ({"plane": np.zeros((4, 4, 3))}, "one plane"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ConfigError, match=cause):
        approximate(**{"plane": X, "method": "skew", "rank": 2} | arguments)
