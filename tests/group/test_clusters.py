import numpy as np

from stillwave.group.clusters import cluster_test, cluster_test_between, electrode_adjacency
from stillwave.signals.head import degrees_between, posterior
from stillwave.simulation.head import head_with

POSITIONS = head_with("biosemi32").positions
ADJACENCY = electrode_adjacency(POSITIONS)


def smooth_noise(rng):
    return rng.standard_normal((12, 32)) @ np.exp(
        -((degrees_between(POSITIONS, POSITIONS) / 30) ** 2)
    )


def test_a_planted_region_is_found():
    values = smooth_noise(np.random.default_rng(0))
    values[:, posterior(POSITIONS)] += 2
    _, p = cluster_test(values, ADJACENCY, 999, seed=0)
    assert (p[posterior(POSITIONS)] < 0.05).all()
    assert not (p[POSITIONS[:, 1] > 0.3] < 0.05).any()


def test_without_an_effect_the_test_keeps_its_level():
    rng = np.random.default_rng(1)
    found = [
        (cluster_test(smooth_noise(rng), ADJACENCY, 99, n)[1] <= 0.05).any() for n in range(300)
    ]
    assert 0.02 <= np.mean(found) <= 0.08


def test_a_dip_in_a_time_course_is_found_where_it_is():
    values = np.random.default_rng(2).standard_normal((12, 30))
    values[:, 10:15] -= 3
    _, p = cluster_test(values, None, 999, seed=0)
    assert set(range(10, 15)) <= set(np.flatnonzero(p < 0.05)) <= set(range(9, 16))


def test_a_reference_electrode_or_one_that_nearly_all_lack_costs_only_that_point():
    values = smooth_noise(np.random.default_rng(0)) + 5
    values[:, 3], values[2:, 7] = 0, np.nan
    _, p = cluster_test(values, ADJACENCY, 999, seed=0)
    assert list(np.flatnonzero(~(p < 0.01))) == [3, 7]


def test_one_subjects_gap_leaves_those_times_in_the_test():
    values = np.random.default_rng(0).standard_normal((12, 30))
    values[:, 10:16] += 2
    values[0, 11:15] = np.nan
    _, p = cluster_test(values, None, 999, seed=0)
    assert (p[10:16] < 0.01).all()


def test_gaps_make_no_false_clusters():
    rng, rejected = np.random.default_rng(0), []
    for seed in range(200):
        values = rng.standard_normal((10, 20)).cumsum(axis=1)
        values[rng.random(values.shape) < 0.25] = np.nan
        rejected.append((cluster_test(values, None, 99, seed)[1] <= 0.05).any())
    assert 0.01 < np.mean(rejected) < 0.09


def test_a_region_in_which_groups_differ_is_found_despite_gaps():
    rng = np.random.default_rng(0)
    first, second = (
        rng.standard_normal((9, len(POSITIONS))),
        rng.standard_normal((7, len(POSITIONS))),
    )
    behind = POSITIONS[:, 1] < -0.6
    first[:, behind] -= 3
    first[0, ::3] = np.nan
    _, p = cluster_test_between(first, second, ADJACENCY, 999, seed=0)
    assert (p[behind] < 0.01).all()
    assert (p[~behind] < 0.05).sum() <= 2


def test_groups_that_are_alike_give_clusters_at_the_level():
    rng, rejected = np.random.default_rng(0), []
    for seed in range(200):
        values = smooth_noise(rng)
        _, p = cluster_test_between(values[:5], values[5:], ADJACENCY, 99, seed)
        rejected.append((p <= 0.05).any())
    assert 0.01 < np.mean(rejected) < 0.09
