"""How many clusters a participant's maps form, and what they are."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.microstates.cmeans import fuzzy_cmeans, mahalanobis_cmeans
from stillwave.methods.microstates.declaration import ClusterSettings
from stillwave.signals.intervals import spread
from stillwave.signals.rank import principal_axes

MAPS_FOR_THE_START = 1000


@dataclass(frozen=True)
class Clusters:
    """`centres` (clusters, channels) are the means of the members, the largest cluster first.

    `labels` and `certainty` give each map's cluster and its membership of that cluster.
    `spreads` are the members' root mean square distances from their centre, and
    `correlations` are between centres from which the mean of all maps is removed.
    """

    centres: FloatArray
    labels: IntArray
    certainty: FloatArray
    spreads: FloatArray
    correlations: FloatArray
    converged: bool

    @property
    def distances(self) -> FloatArray:
        return np.asarray(np.linalg.norm(self.centres[:, None] - self.centres, axis=2))

    @property
    def pairs(self) -> tuple[IntArray, ...]:
        return np.triu_indices(len(self.centres), 1)

    @property
    def separated(self) -> bool:
        """Whether every two centres lie further apart than either cluster is wide."""
        widths = np.maximum.outer(self.spreads, self.spreads)
        return bool((self.distances > widths)[self.pairs].all())


def cluster_maps(maps: FloatArray, settings: ClusterSettings) -> Clusters:
    """Cluster (maps, channels), with one cluster fewer for as long as two are too similar."""
    deviations = maps - maps.mean(axis=0)
    _, axes = principal_axes(deviations.T @ deviations, settings.components or maps.shape[1])
    points = deviations @ axes
    # Ward's tree gives first centres that need no seed, and that miss no small, distant group.
    sample = points[spread(len(points), MAPS_FOR_THE_START)]
    tree = ward(sample)
    for count in range(min(settings.at_most, len(sample) // 2), 1, -1):
        branches = fcluster(tree, count, "maxclust")
        first = np.array([sample[branches == b].mean(axis=0) for b in np.unique(branches)])
        partition = mahalanobis_cmeans(
            points,
            fuzzy_cmeans(points, first, fuzziness=settings.fuzziness),
            fuzziness=settings.fuzziness,
            shrinkage=settings.shrinkage,
            equal_volumes=settings.equal_volumes,
            exponent_in_centres=settings.exponent_in_centres,
        )
        clusters = _described(maps, partition.memberships, partition.converged)
        correlated = (clusters.correlations[clusters.pairs] > settings.max_correlation).any()
        overlapping = settings.drop_overlapping and not clusters.separated
        if len(clusters.centres) == count and not correlated and not overlapping:
            return clusters
    return _described(maps, np.ones((1, len(maps))), converged=True)


def _described(maps: FloatArray, memberships: FloatArray, converged: bool) -> Clusters:
    sizes = np.bincount(memberships.argmax(axis=0))
    by_size = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    labels = memberships[by_size].argmax(axis=0)
    members = [maps[labels == label] for label in range(len(by_size))]
    centres = np.array([cluster.mean(axis=0) for cluster in members])
    spreads = np.sqrt([cluster.var(axis=0).sum() for cluster in members])
    correlations = np.corrcoef(centres - maps.mean(axis=0)) if len(centres) > 1 else np.ones((1, 1))
    return Clusters(centres, labels, memberships.max(axis=0), spreads, correlations, converged)
