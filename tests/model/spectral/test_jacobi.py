"""The fixed number of sweeps against LAPACK, on easy blocks and on hard ones."""

import numpy as np
import pytest
from scipy.linalg import hadamard

from isophote.spectral.datapath import SKEW, SYMMETRIC, WHOLE, Setup
from isophote.spectral.jacobi import solve_plane


def blocks(n, peak):
    rng, (y, x) = np.random.default_rng(n), np.indices((n, n))
    return [
        np.zeros((n, n)),
        np.full((n, n), peak),
        np.full((n, n), -peak - 1),
        np.where((x + y) % 2, peak, -peak - 1),
        np.eye(n) * peak,  # one eigenvalue, n times
        np.eye(n)[::-1] * peak,  # opposite eigenvalues
        hadamard(n) * peak,
        np.kron(np.eye(n // 2), [[0, peak], [-peak, 0]]),  # equal planes of rotation
        (x > y) * peak,
        peak // 2 + rng.integers(-1, 2, (n, n)),  # tiny eigenvalues beside a huge one
        *rng.integers(-peak - 1, peak + 1, (8, n, n)),
    ]


@pytest.mark.parametrize("bits", [9, 17, 20])
@pytest.mark.parametrize("n", [8, 16, 32])
@pytest.mark.parametrize("part", [WHOLE, SYMMETRIC, SKEW])
def test_eigenpairs_are_right_to_a_fraction_of_a_code_value(part, n, bits):
    x = np.array(blocks(n, 2 ** (bits - 1) - 1), np.int32)
    pairs = solve_plane(np.vstack(x), Setup(n, part, part, n, 0, bits))
    matrices = {WHOLE: x, SYMMETRIC: (x + x.mT) / 2, SKEW: (x - x.mT) / 2}[part].astype(float)
    found, vectors = pairs.magnitudes[:, 0, 0] / 2 ** (25 - bits), pairs.vectors[:, 0, 0] / 2**30
    tolerance = 2.0 ** max(bits - 17, -3)  # the widest samples leave the matrix few fraction bits

    assert abs(vectors @ vectors.mT - np.eye(n)).max() < 1e-6
    assert abs(np.sort(found)[:, ::-1] - np.linalg.svdvals(matrices)).max() < tolerance
    assert abs(np.linalg.norm(vectors @ matrices, axis=2) - found).max() < tolerance
