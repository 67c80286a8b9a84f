"""The paper's four methods in floating point, with LAPACK: the yardstick for the codec."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote.config import OPTIONS
from isophote.errors import ConfigError

Floats = NDArray[np.float64]

METHODS = OPTIONS["method"].choices


def storage(method: str, side: int, rank: int) -> int:
    """The numbers that the paper counts for a square picture."""
    _check(method, side, rank)
    eigenpairs = rank * (side + 1)
    return {
        "symmetric": eigenpairs + side * (side - 1) // 2,
        "skew": eigenpairs + side * (side + 1) // 2,
        "both": 2 * eigenpairs,
        "svd": rank * (2 * side + 1),
    }[method]


def compression_ratio(method: str, side: int, rank: int) -> float:
    """Pixels for each stored number. It takes a real number to be as small as a pixel."""
    return side * side / storage(method, side, rank)


def approximate(
    plane: ArrayLike,
    method: str,
    rank: int,
    *,
    block: int | None = None,
    triangle: str = "upper",
    exact: ArrayLike | None = None,
) -> Floats:
    """A plane cut to `rank` eigenvalues, neither rounded nor clipped.

    The plane is one matrix unless `block` is given. Its last row and column repeat to make it
    square, or to fill its blocks. Methods symmetric and skew keep the pixels where `exact` is not
    zero, and of any other pixel and its mirror, the one in `triangle`.
    """
    samples = np.asarray(plane, np.float64)
    marks = np.zeros(samples.shape, np.bool_) if exact is None else np.asarray(exact) != 0
    if samples.ndim != 2 or marks.shape != samples.shape or not samples.size:
        raise ConfigError(
            f"give one plane, and any mask of the same shape, not {samples.shape} and {marks.shape}"
        )
    if triangle not in ("upper", "lower"):
        raise ConfigError(f"the triangle is upper or lower, not {triangle!r}")
    if exact is not None and method in ("both", "svd"):
        raise ConfigError(f"a mask needs method symmetric or skew; {method} keeps no pixel exact")
    n = max(samples.shape) if block is None else block
    _check(method, n, rank)
    padding = [(0, -side % n) for side in samples.shape]
    padded = np.pad(samples, padding, "edge")
    grid = (len(padded) // n, n, -1, n)
    x = padded.reshape(grid).swapaxes(1, 2)
    marks = np.pad(marks, padding).reshape(grid).swapaxes(1, 2)
    half = np.tri(n, k=-1, dtype=np.bool_)
    kept = marks | ((half if triangle == "lower" else half.T) & ~marks.mT)
    result = _approximate_matrices(x, method, rank, kept)
    return result.swapaxes(1, 2).reshape(padded.shape)[: len(samples), : samples.shape[1]]


def _check(method: str, side: int, rank: int) -> None:
    if method not in METHODS:
        raise ConfigError(f"the method {method!r} is unknown; use one of {', '.join(METHODS)}")
    if not 1 <= rank <= side:
        raise ConfigError(f"a matrix of side {side} has ranks 1 to {side}, not {rank}")


def _approximate_matrices(x: Floats, method: str, rank: int, kept: NDArray[np.bool_]) -> Floats:
    diagonal = np.eye(x.shape[-1], dtype=np.bool_)
    if method == "symmetric":
        part = _symmetric_part(x, rank)
        return np.where(kept, x, np.where(diagonal, part, 2 * part - x.mT))
    if method == "skew":
        return np.where(kept | diagonal, x, 2 * _skew_part(x, rank) + x.mT)
    if method == "both":
        return _symmetric_part(x, rank) + _skew_part(x, rank)
    left, values, right = np.linalg.svd(x)
    return left[..., :rank] * values[..., None, :rank] @ right[..., :rank, :]


def _symmetric_part(x: Floats, rank: int) -> Floats:
    values, vectors = np.linalg.eigh((x + x.mT) / 2)
    np.put_along_axis(values, np.argsort(-abs(values))[..., rank:], 0, axis=-1)
    return vectors * values[..., None, :] @ vectors.mT


def _skew_part(x: Floats, rank: int) -> Floats:
    """i times the part is Hermitian. Each positive eigenvalue stands for a conjugate pair."""
    values, vectors = np.linalg.eigh(0.5j * (x - x.mT))
    values[..., : x.shape[-1] - rank // 2] = 0
    return 2 * (vectors * values[..., None, :] @ vectors.conj().mT).imag
