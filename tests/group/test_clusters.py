from itertools import product

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stillwave.group.clusters import cluster_test, cluster_test_between, electrode_adjacency
from stillwave.group.design import Design
from stillwave.group.maps import group_map_tests
from stillwave.recording.caps import TEN_TWENTY, standard_cap
from stillwave.signals.head import degrees_between, posterior
from stillwave.simulation.head import head_with
from support import DATA, needs_data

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
    rejected = [
        (cluster_test(smooth_noise(rng), ADJACENCY, 99, n)[1] <= 0.05).any() for n in range(300)
    ]
    assert 0.02 <= np.mean(rejected) <= 0.08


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


def welch_t(first, second):
    return stats.ttest_ind(first, second, equal_var=False, nan_policy="omit").statistic


def masses_by_mne(first, second):
    """MNE finds one split's clusters rightly. Only its distribution over splits is at fault."""
    t_values, clusters, _, _ = mne.stats.permutation_cluster_test(
        [first, second],
        threshold=stats.t.ppf(0.975, len(first) + len(second) - 2),
        n_permutations=1,
        tail=0,
        stat_fun=lambda *groups: np.nan_to_num(welch_t(*groups)),
        buffer_size=None,
        adjacency=ADJACENCY,
        verbose="error",
    )
    return {tuple(points): abs(t_values[points].sum()) for (points,) in clusters}


@pytest.mark.filterwarnings("ignore:No clusters found")
@pytest.mark.parametrize(("sizes", "gaps"), [((4, 4), False), ((3, 5), False), ((4, 4), True)])
def test_between_groups_p_is_that_of_scipys_exact_permutation_test(sizes, gaps):
    values = smooth_noise(np.random.default_rng(3))[: sum(sizes)]
    values[: sizes[0], posterior(POSITIONS)] += 2
    values[: sizes[0], POSITIONS[:, 1] > 0.6] -= 3
    if gaps:
        values[0, ::5] = np.nan
    subjects = np.split(np.arange(len(values)), [sizes[0]])

    def largest_mass(first, second):
        return max(masses_by_mne(values[first], values[second]).values(), default=0)

    null = stats.permutation_test(subjects, largest_mass, n_resamples=np.inf).null_distribution
    first, second = (values[group] for group in subjects)
    expected = np.full(32, np.nan)
    for points, mass in masses_by_mne(first, second).items():
        expected[list(points)] = np.mean(null >= mass - 1e-9)
    numbers, p = cluster_test_between(first, second, ADJACENCY, 999, seed=0)
    assert np.nanmax(numbers) >= 2
    np.testing.assert_allclose(p, expected)


def test_against_zero_p_is_that_of_every_flip_of_signs():
    values = smooth_noise(np.random.default_rng(3))[:7] + 3 * POSITIONS[:, 1]

    def masses(flipped):
        t_values, clusters, _, _ = mne.stats.permutation_cluster_1samp_test(
            flipped, stats.t.ppf(0.975, 6), 1, adjacency=ADJACENCY, verbose="error"
        )
        return [abs(t_values[points].sum()) for (points,) in clusters]

    flips = np.array(list(product([1, -1], repeat=7)))
    null = np.array([max(masses(values * signs[:, None]), default=0) for signs in flips])
    expected = {np.mean(null >= mass - 1e-9) for mass in masses(values)}
    _, p = cluster_test(values, ADJACENCY, 999, seed=0)
    assert sorted(set(p[np.isfinite(p)])) == pytest.approx(sorted(expected))


def test_three_against_three_never_give_p_under_a_tenth():
    values = smooth_noise(np.random.default_rng(0))
    for first, second in ((values[:3] + 50, values[3:6]), (values[:3], values[3:6] + 50)):
        assert set(cluster_test_between(first, second, ADJACENCY, 999, seed=0)[1]) == {0.1}


@pytest.mark.parametrize("size", [3, 5, 6])
def test_neither_the_order_of_the_groups_nor_of_their_subjects_changes_p(size):
    rng = np.random.default_rng(size)
    first, second = np.split(smooth_noise(rng), [size])
    first += 2 * POSITIONS[:, 1]
    forward = cluster_test_between(first, second, ADJACENCY, 99, seed=0)
    backward = cluster_test_between(second[::-1], rng.permutation(first), ADJACENCY, 99, seed=0)
    assert np.isfinite(forward[1]).any()
    np.testing.assert_array_equal(forward, backward)


def test_swapping_the_groups_names_changes_no_p_of_any_map():
    rng, subjects = np.random.default_rng(0), [f"{number:02}" for number in range(26)]
    cap = pd.DataFrame(POSITIONS, columns=list("xyz")).assign(channel=range(32))
    maps = pd.concat(
        cap.assign(subject=subject, condition=condition, value=smooth_noise(rng)[0] + rise)
        for subject, (condition, rise) in product(subjects, {"calm": 1, "rest": 0}.items())
    ).assign(session="all", method="spectra", feature="alpha_power", unit="dB")
    tables = []
    for names in (("a", "b"), ("b", "a")):
        groups = dict(zip(subjects, np.repeat(names, 13).tolist(), strict=True))
        design = Design(
            subjects=subjects,
            conditions=["calm", "rest"],
            contrasts=[("calm", "rest")],
            groups=groups,
            scores={},
            primary={"spectra": []},
            pairs={},
            permutations=99,
            seed=0,
            simulated=True,
        )
        table = pd.DataFrame(group_map_tests(maps, design))
        table["groups"] = table["groups"].replace(dict(zip(names, ("one", "two"), strict=True)))
        tables.append(table.set_index(["contrast", "groups", "channel"])["p"].sort_index().dropna())
    assert tables[0].index.get_level_values("groups").nunique() == 3
    pd.testing.assert_series_equal(*tables)


def rejected_in_random_splits(values, size, adjacency, splits, permutations):
    rng, rejected = np.random.default_rng(0), 0
    for seed in range(splits):
        first, second = np.split(rng.permutation(values), [size])
        _, p = cluster_test_between(first, second, adjacency, permutations, seed)
        rejected += (p <= 0.05).any()
    return rejected / splits


def test_between_groups_that_are_alike_the_test_rejects_one_in_twenty():
    rng = np.random.default_rng(0)
    # Like power, these differ most from one person to the next over the whole head.
    values = np.vstack([smooth_noise(rng), smooth_noise(rng)]) + 2 * rng.standard_normal((24, 1))
    assert 0.04 <= rejected_in_random_splits(values, 10, ADJACENCY, 4000, 99) <= 0.06


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(("band", "size"), [((8, 13), 9), ((4, 8), 6), ((13, 30), 4)])
def test_in_10_000_random_splits_of_real_people_4_to_6_percent_reject(band, size):
    values = []
    for path in sorted(DATA.glob("eegmat/*_1.edf")):
        raw = mne.io.read_raw_edf(path, preload=True, verbose="error").pick(range(19))
        spectrum = raw.set_eeg_reference(verbose="error").compute_psd(verbose="error")
        values.append(10 * np.log10(spectrum.get_data(fmin=band[0], fmax=band[1]).mean(axis=1)))
    cap = standard_cap(TEN_TWENTY)
    positions = [cap.places[cap.electrode(name.removeprefix("EEG "))] for name in raw.ch_names]
    adjacency = electrode_adjacency(np.array(positions))
    rejected = rejected_in_random_splits(np.array(values), size, adjacency, 10_000, 9999)
    print(f"{size} against {len(values) - size}, {band} Hz: {rejected:.2%}")
    assert 0.04 <= rejected <= 0.06


def links(names, adjacency):
    return {frozenset((names[a], names[b])) for a, b in np.argwhere(adjacency.toarray()) if a != b}


@pytest.mark.parametrize("template", ["biosemi16", "elec1020"])
def test_neighbours_are_no_further_apart_than_fieldtrips(template):
    theirs, names = mne.channels.read_ch_adjacency(template)
    positions = head_with(names).positions
    ours, angles = electrode_adjacency(positions), degrees_between(positions, positions)
    assert angles[ours.toarray()].max() <= angles[theirs.toarray() > 0].max()
    assert len(links(names, ours) & links(names, theirs)) > 0.9 * len(links(names, ours))


def test_a_headsets_bare_crown_links_no_electrodes():
    names = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
    linked = links(names, electrode_adjacency(head_with(names).positions))
    assert {name for link in linked if "O2" in link for name in link} == {"O1", "O2", "P8"}
    assert {name for link in linked for name in link} == set(names)
