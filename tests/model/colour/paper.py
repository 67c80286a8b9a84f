"""The two example matrices of Hmelnov's paper."""

import numpy as np

M_TEST3 = np.array(
    [
        [0.167578095807093, -0.832080011626454, -0.528734750188967],
        [0.970365522982484, 0.233924320504726, -0.0605818791663982],
        [-0.174092887886319, 0.50291377643501, -0.846622347838325],
    ]
)
M_HL = np.array([[1, 1, 1, 1], [2, 2, -2, -2], [2, -2, 2, -2], [4, -4, -4, 4]]) / 4


def rotation(channels, seed):
    return np.linalg.qr(np.random.default_rng(seed).normal(size=(channels, channels))).Q
