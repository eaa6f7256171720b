"""Cluster permutation tests, on arrays of subjects by points."""

from typing import Any

import mne
import numpy as np
from scipy import sparse, special, stats
from scipy.spatial import ConvexHull, QhullError

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.results.significance import UPPER_QUANTILE

MAX_PERMUTATIONS = 2000


def cluster_test(
    values: FloatArray, adjacency: Any, permutations: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """Each point's cluster number and its p, or NaN, for (subjects, points) against zero.

    Points join a cluster where |t| passes the two-sided 5% level. Without `adjacency` they lie in
    a row. Subjects who lack most points are left out. A point is tested in those who have it,
    unless they are too few or it does not vary, as at a reference electrode.
    """
    values = values[tested(values)]
    if not (points := np.flatnonzero(_testable(values))).size:
        return _numbered([], np.array([]), points, values.shape[1])
    counts = np.isfinite(values[:, points]).sum(axis=0)
    threshold = stats.t.ppf(UPPER_QUANTILE, len(values) - 1)
    # Each point's t is scaled so that one threshold is the 5% level of all.
    scales = threshold / stats.t.ppf(UPPER_QUANTILE, counts - 1)

    def t_values(filled: FloatArray) -> FloatArray:
        means = filled.sum(axis=0) / counts
        variances = ((filled**2).sum(axis=0) - counts * means**2) / (counts - 1)
        return np.asarray(scales * means / np.sqrt(np.maximum(variances, 1e-300) / counts))

    if adjacency is None:
        adjacency = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(values.shape[1],) * 2)
    _, clusters, cluster_p, _ = mne.stats.permutation_cluster_1samp_test(
        np.where(np.isfinite(values), values, 0)[:, points],
        threshold=threshold,
        stat_fun=t_values,
        buffer_size=None,
        n_permutations=min(permutations + 1, MAX_PERMUTATIONS),
        adjacency=sparse.coo_array(sparse.csr_array(adjacency)[points][:, points]),
        rng=seed,
        verbose="error",
    )
    return _numbered(clusters, cluster_p, points, values.shape[1])


def cluster_test_between(
    first: FloatArray, second: FloatArray, adjacency: Any, permutations: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """The same for two groups, by Welch's t. Subjects change places between the groups."""
    first, second = first[tested(first)], second[tested(second)]
    if not (points := np.flatnonzero(_testable(first) & _testable(second))).size:
        return _numbered([], np.array([]), points, first.shape[1])

    def t_values(one: FloatArray, other: FloatArray) -> FloatArray:
        (a, a_error, _), (b, b_error, _) = mean_and_error(one), mean_and_error(other)
        return np.asarray(np.nan_to_num((a - b) / np.maximum(np.hypot(a_error, b_error), 1e-150)))

    count = len(first) + len(second)
    ways = special.comb(count, len(first))
    _, clusters, cluster_p, _ = mne.stats.permutation_cluster_test(
        [first[:, points], second[:, points]],
        threshold=stats.t.ppf(UPPER_QUANTILE, count - 2),
        tail=0,
        stat_fun=t_values,
        buffer_size=None,
        # MNE draws these at random, however few there are.
        n_permutations=int(min(permutations + 1, MAX_PERMUTATIONS, 5 * ways)),
        adjacency=sparse.coo_array(sparse.csr_array(adjacency)[points][:, points]),
        rng=seed,
        verbose="error",
    )
    return _numbered(clusters, cluster_p, points, first.shape[1])


def mean_and_error(values: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
    """Over the subjects who have each point: the mean, its standard error, and their count."""
    known = np.isfinite(values)
    counts = known.sum(axis=0)
    means = np.where(known, values, 0).sum(axis=0) / np.where(counts, counts, np.nan)
    squares = np.where(known, (values - means) ** 2, 0).sum(axis=0)
    return means, np.sqrt(squares / np.where(counts > 1, counts * (counts - 1), np.nan)), counts


def _testable(values: FloatArray) -> BoolArray:
    counts = np.isfinite(values).sum(axis=0)
    spans = np.ma.masked_invalid(values).ptp(axis=0).filled(0) if len(values) else counts
    return np.asarray((counts >= MIN_SUBJECTS) & (spans > 0))


def _numbered(
    clusters: list[Any], cluster_p: FloatArray, points: IntArray, size: int
) -> tuple[FloatArray, FloatArray]:
    numbers, p_values = np.full((2, size), np.nan)
    for number, index in enumerate(np.argsort(cluster_p, kind="stable"), start=1):
        members = points[clusters[index]]
        numbers[members], p_values[members] = number, cluster_p[index]
    return numbers, p_values


def tested(values: FloatArray) -> BoolArray:
    return np.asarray(np.isfinite(values).mean(axis=1) > 0.5)


def electrode_adjacency(positions: FloatArray) -> Any:
    """Electrodes that share an edge of the cap's triangulation, without those across the neck."""
    linked = np.ones((len(positions), len(positions)), bool)
    try:
        triangles = ConvexHull(np.vstack([positions, [0, 0, -1]])).simplices
    except QhullError:
        return sparse.coo_array(linked)
    linked[:] = False
    for triangle in triangles[(triangles < len(positions)).all(axis=1)]:
        linked[np.ix_(triangle, triangle)] = True
    return sparse.coo_array(linked)
