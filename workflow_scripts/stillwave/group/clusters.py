"""Cluster permutation tests, on arrays of subjects by points."""

import math
from itertools import combinations
from typing import Any

import mne
import numpy as np
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, QhullError

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.results.significance import UPPER_QUANTILE
from stillwave.signals.head import degrees_between

MAX_PERMUTATIONS = 2000
MAX_NEIGHBOUR_DEGREES = 65  # FieldTrip's neighbours on the 10-20 cap lie up to 62° apart.
ROUNDING = 1e-9


def cluster_test(
    values: FloatArray, adjacency: Any, permutations: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """Each point's cluster number and its p, or NaN, for (subjects, points) against zero.

    Points join a cluster where |t| passes the two-sided 5% level. Without `adjacency` they lie in
    a row. Participants who lack most points are excluded. A point is tested in those who have it,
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
        adjacency=_among(adjacency, points),
        rng=seed,
        verbose="error",
    )
    return _numbered(clusters, cluster_p, points, values.shape[1])


def cluster_test_between(
    first: FloatArray, second: FloatArray, adjacency: Any, permutations: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """The same for two groups, by Welch's t. Participants are permuted between groups.

    A cluster's p is the proportion of splits whose largest absolute mass reaches its own (Maris
    and Oostenveld, 2007). MNE's two-sample test keeps the largest signed mass of each split, which
    makes p too small and dependent on which group comes first.
    """
    first, second = first[tested(first)], second[tested(second)]
    if not (points := np.flatnonzero(_testable(first) & _testable(second))).size:
        return _numbered([], np.array([]), points, first.shape[1])
    values = np.vstack([first, second])[:, points]
    observed = np.arange(len(values)) < len(first)
    # Neither the order of participants nor that of groups may decide which splits are drawn.
    order = np.lexsort(values.T)
    splits = _splits(observed[order], min(permutations + 1, MAX_PERMUTATIONS), seed)

    t_values = _welch_t(values[order], splits)
    threshold = stats.t.ppf(UPPER_QUANTILE, len(values) - 2)
    labels, masses = _clusters(t_values, threshold, _among(adjacency, points))
    largest = masses[labels].max(axis=1)
    observed_labels = np.unique(labels[0][masses[labels[0]] > 0])
    clusters = [np.flatnonzero(labels[0] == label) for label in observed_labels]
    reached = largest >= masses[observed_labels, None] * (1 - ROUNDING)
    return _numbered(clusters, reached.mean(axis=1), points, first.shape[1])


def _splits(observed: BoolArray, at_most: int, seed: int) -> BoolArray:
    """(splits, subjects): who is in the smaller group. The observed split comes first.

    These are all that exist, unless there are more than `at_most`.
    """
    smaller = observed if 2 * observed.sum() <= len(observed) else ~observed
    count, size = len(smaller), int(smaller.sum())
    if math.comb(count, size) > at_most:
        one_split = np.arange(count) < size
        others = np.random.default_rng(seed).permuted(np.tile(one_split, (at_most - 1, 1)), axis=1)
    else:
        members = np.array(list(combinations(range(count), size)))
        every_split = np.eye(count, dtype=bool)[members].any(axis=1)
        others = every_split[(every_split != smaller).any(axis=1)]
    return np.vstack([smaller, others])


def _welch_t(values: FloatArray, splits: BoolArray) -> FloatArray:
    """(splits, points), over the participants who have each point. 0 if a side has under two."""
    known = np.isfinite(values)
    centred = np.where(known, values - np.nanmean(values, axis=0), 0)
    means, squared_errors = [], []
    for side in (splits.astype(float), (~splits).astype(float)):
        counts = side @ known
        counts[counts < 2] = np.nan
        mean = side @ centred / counts
        means.append(mean)
        squared_errors.append((side @ centred**2 / counts - mean**2) / (counts - 1))
    # Two groups that do not vary within themselves have no error, except from rounding.
    least = ROUNDING * (centred**2).mean(axis=0)
    error = np.sqrt(np.maximum(squared_errors[0] + squared_errors[1], least))
    return np.asarray(np.nan_to_num((means[0] - means[1]) / error))


def _clusters(
    t_values: FloatArray, threshold: float, adjacency: Any
) -> tuple[IntArray, FloatArray]:
    """The cluster's label at each of the (splits, points), and each label's absolute mass.

    Neighbours join if they pass the threshold with one sign. Any other point has no mass. All
    splits are labelled at once, as unconnected parts of one graph.
    """
    signs = np.where(np.abs(t_values) > threshold, np.sign(t_values), 0).astype(np.int8)
    one, other = sparse.triu(adjacency, k=1).coords
    split, link = np.nonzero(signs[:, one] * signs[:, other] > 0)
    first_node = split * t_values.shape[1]
    ends = first_node + one[link], first_node + other[link]
    graph = sparse.coo_array((np.ones(len(link), bool), ends), shape=(t_values.size,) * 2)
    _, labels = connected_components(graph, directed=False)
    masses = np.bincount(labels, weights=(signs * t_values).ravel())
    return labels.reshape(t_values.shape), masses


def _among(adjacency: Any, points: IntArray) -> Any:
    return sparse.coo_array(sparse.csr_array(adjacency)[points][:, points])


def mean_and_error(values: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
    """Over the participants who have each point: the mean, its standard error, and their count."""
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
    """Electrodes that share a short edge of the cap's triangulation.

    Long edges cross the parts of the head that a cap leaves bare, such as a headset's crown.
    """
    near = degrees_between(positions, positions) <= MAX_NEIGHBOUR_DEGREES
    try:
        # The point below the head keeps triangles from crossing the neck.
        triangles = ConvexHull(np.vstack([positions, [0, 0, -1]])).simplices
    except QhullError:
        return sparse.coo_array(near)
    linked = np.zeros_like(near)
    for triangle in triangles[(triangles < len(positions)).all(axis=1)]:
        linked[np.ix_(triangle, triangle)] = True
    return sparse.coo_array(linked & near)
