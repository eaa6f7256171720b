from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from stillwave.methods.microstates.analysis.clusters import cluster_maps
from stillwave.methods.microstates.cmeans import fuzzy_cmeans, mahalanobis_cmeans, memberships_at
from support import method_settings

SETTINGS = method_settings("microstates").clusters


@pytest.mark.parametrize("seed", range(30))
def test_the_objective_never_rises(seed):
    rng = np.random.default_rng(seed)
    count, dimensions, fuzziness = rng.integers(2, 6), rng.integers(2, 31), rng.uniform(1.1, 3)
    points = rng.standard_normal((rng.integers(10, 80), dimensions)) * rng.random(dimensions) ** 3
    start = fuzzy_cmeans(points, points[:count], fuzziness=fuzziness)
    astray = replace(start, centres=points[-count:])
    refined = mahalanobis_cmeans(
        points, astray, fuzziness=fuzziness, shrinkage=rng.uniform(0.01, 1)
    )
    for objective in start.objective, refined.objective:
        assert (np.diff(objective) <= 1e-10 * objective[0]).all()
        assert objective[-1] < objective[0]


def test_centres_are_those_that_a_general_optimiser_finds():
    points = np.random.default_rng(0).standard_normal((60, 2)) + np.tile([[0, 0], [4, 1]], (30, 1))

    def objective(centres):
        """With the best memberships put in, for an exponent of 2."""
        return np.sum(1 / np.sum(cdist(centres.reshape(2, 2), points) ** -2, axis=0))

    first = np.array([[1.0, 0], [3, 0]])
    centres = fuzzy_cmeans(points, first, fuzziness=2).centres
    np.testing.assert_allclose(centres.ravel(), minimize(objective, first.ravel()).x, atol=1e-3)


def test_a_point_on_a_centre_belongs_to_it_alone():
    memberships = memberships_at(np.array([[0.0, 1], [2, 4]]), 2)
    np.testing.assert_allclose(memberships, [[1, 0.8], [0, 0.2]], atol=1e-12)


def two_long_clusters():
    truth = np.arange(200) % 2
    points = np.random.default_rng(0).standard_normal((200, 2)) * [3, 0.15] + truth[:, None] * [
        3,
        2,
    ]
    return points, truth, fuzzy_cmeans(points, np.array([[0.0, 0], [3, 2]]), fuzziness=2)


def test_mahalanobis_distance_parts_long_clusters_that_euclidean_distance_cuts_across():
    points, truth, start = two_long_clusters()
    refined = mahalanobis_cmeans(points, start, fuzziness=2, shrinkage=0.001)
    assert np.mean(start.labels == truth) < 0.85
    assert np.mean(refined.labels == truth) > 0.98


def test_the_published_form_ends_where_the_thesis_equations_hold():
    points, _, start = two_long_clusters()
    partition = mahalanobis_cmeans(
        points, start, fuzziness=2, shrinkage=0, equal_volumes=False, exponent_in_centres=False
    )
    distances = []
    for label, centre in enumerate(partition.centres):
        members = points[partition.labels == label] - centre
        inverse = np.linalg.inv(members.T @ members / (len(members) - 1))
        distances.append(cdist([centre], points, "mahalanobis", VI=inverse)[0])
    memberships = np.array([1 / ((row / distances) ** 2).sum(axis=0) for row in distances])
    np.testing.assert_allclose(partition.memberships, memberships, atol=1e-3)
    centres = memberships @ points / memberships.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(partition.centres, centres, atol=1e-3)


@pytest.mark.parametrize("sizes", [(60,), (100, 6), (40, 40), (70, 30, 15)])
@pytest.mark.parametrize("channels", [19, 128])
def test_dropping_ends_at_the_true_clusters_though_all_maps_correlate(sizes, channels):
    rng = np.random.default_rng(0)
    truth = np.repeat(np.arange(len(sizes)), sizes)
    centres = 5 * rng.random(channels) + rng.standard_normal((len(sizes), channels))
    clusters = cluster_maps(
        centres[truth] + 0.3 * rng.standard_normal((len(truth), channels)), SETTINGS
    )
    assert len(set(zip(clusters.labels, truth, strict=True))) == len(clusters.centres) == len(sizes)


def test_identical_maps_form_one_cluster():
    assert len(cluster_maps(np.ones((30, 19)), SETTINGS).centres) == 1
