"""Fuzzy c-means, and its form with a Mahalanobis distance per cluster (Li 2008, section 2.3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray

MAX_STEPS = 500
TOLERANCE = 1e-5  # Of the centres' last move, relative to the spread of the points.
TINY = 1e-30

# From (clusters, points, dimensions) offsets and the memberships, to squared distances and
# the objective's penalty.
Metric = Callable[[FloatArray, FloatArray], tuple[FloatArray, float]]


@dataclass(frozen=True)
class Partition:
    """`memberships` is (clusters, points), and `objective` has a value for each step."""

    centres: FloatArray
    memberships: FloatArray
    objective: FloatArray
    converged: bool

    @property
    def labels(self) -> IntArray:
        return np.asarray(self.memberships.argmax(axis=0))


def fuzzy_cmeans(points: FloatArray, centres: FloatArray, *, fuzziness: float) -> Partition:
    """Cluster (points, dimensions) by Euclidean distance, from the given first centres."""

    def euclidean(offsets: FloatArray, _: FloatArray) -> tuple[FloatArray, float]:
        return np.vecdot(offsets, offsets), 0.0

    even = np.full((len(centres), len(points)), 1 / len(centres))
    return _alternate(points, centres, even, euclidean, fuzziness, fuzziness)


def mahalanobis_cmeans(
    points: FloatArray,
    start: Partition,
    *,
    fuzziness: float,
    shrinkage: float,
    equal_volumes: bool = True,
    exponent_in_centres: bool = True,
) -> Partition:
    """Refine a partition with a covariance per cluster.

    Every covariance gains, in each direction, `shrinkage` times the total variance of the
    start's average cluster. With `equal_volumes` each metric has determinant 1 (Gustafson and
    Kessel), so that a wide cluster is not near to everything. Without, a covariance is that
    of the cluster's members (equation 2.6). Without `exponent_in_centres`, centres follow
    equation 2.9. Only with both does each step minimise the objective, which then never rises.
    """
    count, dimensions = start.centres.shape
    ridge = max(shrinkage * start.objective[-1] / count, 1e-12 * points.var(axis=0).sum(), TINY)

    def mahalanobis(offsets: FloatArray, memberships: FloatArray) -> tuple[FloatArray, float]:
        members = memberships.argmax(axis=0) == np.arange(count)[:, None]
        weights = memberships**fuzziness if equal_volumes else members
        scatters = (weights[:, :, None] * offsets).mT @ offsets + ridge * np.eye(dimensions)
        if equal_volumes:
            scales = np.exp(np.linalg.slogdet(scatters)[1] / dimensions)
        else:
            scales = np.maximum(members.sum(axis=1) - 1, 1)
        metrics = scales[:, None, None] * np.linalg.inv(scatters)
        return np.vecdot(offsets @ metrics, offsets), ridge * np.linalg.trace(metrics).sum()

    exponent = fuzziness if exponent_in_centres else 1
    return _alternate(points, start.centres, start.memberships, mahalanobis, fuzziness, exponent)


def memberships_at(squared_distances: FloatArray, fuzziness: float) -> FloatArray:
    """Equation 2.8, for (clusters, points). A point on a centre belongs to it alone."""
    squared_distances = np.maximum(squared_distances, TINY)
    closeness = (squared_distances.min(axis=0) / squared_distances) ** (1 / (fuzziness - 1))
    return np.asarray(closeness / closeness.sum(axis=0))


def _alternate(
    points: FloatArray,
    centres: FloatArray,
    memberships: FloatArray,
    metric: Metric,
    fuzziness: float,
    centre_exponent: float,
) -> Partition:
    small_move = TOLERANCE * np.sqrt(points.var(axis=0).sum()) + 1e-12
    objective: list[float] = []
    converged = False
    while len(objective) < MAX_STEPS and not converged:
        squared_distances, penalty = metric(points - centres[:, None], memberships)
        memberships = memberships_at(squared_distances, fuzziness)
        objective.append(np.sum(memberships**fuzziness * squared_distances) + penalty)
        weights = memberships**centre_exponent + TINY
        previous = centres
        centres = weights @ points / weights.sum(axis=1, keepdims=True)
        converged = bool(np.linalg.norm(centres - previous) < small_move)
    return Partition(centres, memberships, np.array(objective), converged)
