"""Second-order blind identification (Belouchrani, Abed-Meraim, Cardoso and Moulines 1997)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.signals.rank import covariance, measured_rank, principal_axes

BLOCK_SAMPLES = 20_000


@dataclass(frozen=True)
class Separation:
    """Sources are `unmixing` @ data, and `mixing` @ sources is their part of the data."""

    unmixing: FloatArray
    mixing: FloatArray
    variance_share: float
    noise_variance: float
    converged: bool


def sobi(
    stretches: Iterable[FloatArray],
    lags: Sequence[int],
    *,
    variance: float = 0.95,
    max_sources: int | None = None,
    rest: Iterable[FloatArray] = (),
) -> Separation:
    """PCA followed by SOBI: equations 1 to 5 of Vázquez and colleagues.

    Parameters
    ----------
    stretches : iterable of arrays, shape (channels, samples)
        Zero-mean segments of EEG. They are read twice, so a generator will not do.
    lags : sequence of int
        In samples.
    variance : float
        The proportion of the variance that PCA retains.
    max_sources : int or None
        The most components that PCA retains.
    rest : iterable of arrays, shape (channels, samples)
        Resting EEG. The noise variance is its variance along the axes that PCA discards, or 0
        if there is none.

    Returns
    -------
    Separation
        `unmixing` is (sources, channels) and `mixing` is (channels, sources). Sources are in
        descending order of their power at the electrodes.

    Examples
    --------
    >>> eeg = np.random.default_rng(0).standard_normal((4, 1000))
    >>> sobi([eeg], range(1, 11), max_sources=2).unmixing.shape
    (2, 4)
    """
    products = _pooled_covariance(stretches)
    variances, axes = principal_axes(products, measured_rank(products))
    proportions = np.cumsum(variances) / variances.sum()
    count = min(
        int(np.searchsorted(proportions, variance)) + 1, max_sources or len(axes), len(proportions)
    )
    noise = 0.0
    discarded = axes[:, count:]
    if discarded.size and any(stretch.size for stretch in rest):
        noise = float(np.diag(discarded.T @ _pooled_covariance(rest) @ discarded).mean())
    # An axis with no more variance than the noise cannot be whitened.
    count = max(1, int(np.sum(variances[:count] > noise)))
    scales = np.sqrt(variances[:count] - (noise if variances[0] > noise else 0))
    whitening = (axes[:, :count] / scales).T
    rotation, converged = joint_diagonaliser(_lagged_covariances(stretches, whitening, lags))
    mixing = axes[:, :count] * scales @ rotation
    order = np.argsort(-np.linalg.norm(mixing, axis=0))
    unmixing = rotation.T @ whitening
    return Separation(
        unmixing[order], mixing[:, order], float(proportions[count - 1]), noise, converged
    )


def joint_diagonaliser(
    matrices: FloatArray, *, tolerance: float = 1e-7, max_sweeps: int = 300
) -> tuple[FloatArray, bool]:
    """The orthogonal U that makes every UᵀMU most nearly diagonal, and whether it converged.

    The angles are Cardoso and Souloumiac's (1996), but disjoint pairs of axes are rotated at
    once, so that a sweep is n matrix products and not n²/2 updates.

    Parameters
    ----------
    matrices : array, shape (count, n, n)
        Symmetric matrices.
    tolerance : float
        Stop when a sweep moves less than this proportion of the sum of squares onto the diagonals.
    max_sweeps : int
        Stop after this many sweeps, without having converged.

    Returns
    -------
    rotation : array, shape (n, n)
    converged : bool

    Examples
    --------
    >>> rotation, converged = joint_diagonaliser(np.array([[[2.0, 1], [1, 2]]]))
    >>> converged
    True
    """
    size = matrices.shape[1]
    # With the matrices along the middle axis, either side's rotation is one matrix product.
    stack = np.ascontiguousarray(matrices.transpose(1, 0, 2), float)
    rotation = np.eye(size)
    rounds = _round_robin(size)
    min_gain = tolerance * np.sum(stack**2)
    on_diagonal = -np.inf
    for _ in range(max_sweeps):
        for p, q in rounds:
            gap = stack[p, :, p] - stack[q, :, q]
            coupling = 2 * stack[p, :, q]
            along = np.vecdot(gap, gap) - np.vecdot(coupling, coupling)
            angles = np.arctan2(2 * np.vecdot(gap, coupling), along) / 4
            givens = np.eye(size)
            givens[p, p] = givens[q, q] = np.cos(angles)
            givens[q, p] = np.sin(angles)
            givens[p, q] = -np.sin(angles)
            turned = (givens.T @ stack.reshape(size, -1)).reshape(-1, size) @ givens
            stack = turned.reshape(stack.shape)
            rotation = rotation @ givens
        before = on_diagonal
        on_diagonal = np.sum(np.diagonal(stack, axis1=0, axis2=2) ** 2)
        if on_diagonal - before <= min_gain:
            return rotation, True
    return rotation, False


def _round_robin(size: int) -> list[tuple[IntArray, IntArray]]:
    """Rounds of disjoint pairs, in which every axis meets every other once."""
    seats = np.arange(size + size % 2)
    rounds = []
    for _ in seats[1:]:
        p = seats[: len(seats) // 2]
        q = seats[::-1][: len(seats) // 2]
        playing = np.maximum(p, q) < size
        rounds.append((p[playing], q[playing]))
        seats = np.r_[0, np.roll(seats[1:], 1)]
    return rounds


def _pooled_covariance(stretches: Iterable[FloatArray]) -> FloatArray:
    total = np.zeros(())
    samples = 0
    for stretch in stretches:
        total = total + covariance(stretch) * stretch.shape[1]
        samples += stretch.shape[1]
    return total / samples


def _lagged_covariances(
    stretches: Iterable[FloatArray], whitening: FloatArray, lags: Sequence[int]
) -> FloatArray:
    """Symmetric (lags, sources, sources). No lag reaches from one segment into another."""
    sums = np.zeros((len(lags), len(whitening), len(whitening)))
    pairs = np.zeros(len(lags))
    for stretch in stretches:
        for first in range(0, stretch.shape[1], BLOCK_SAMPLES):
            white = (
                whitening.astype(stretch.dtype)
                @ stretch[:, first : first + BLOCK_SAMPLES + max(lags)]
            )
            for index, lag in enumerate(lags):
                later = white[:, lag : lag + BLOCK_SAMPLES]
                sums[index] += white[:, : later.shape[1]] @ later.T
                pairs[index] += later.shape[1]
    return np.asarray((sums + sums.mT) / (2 * np.maximum(pairs, 1))[:, None, None])
