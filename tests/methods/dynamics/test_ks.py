from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ks_2samp, kstwobign

from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.analysis.comparisons import compare, cut_blocks, split_baseline
from stillwave.methods.dynamics.ks import (
    block_permutation_p,
    bootstrap_ks,
    ks_statistics,
    shuffle_blocks,
    smirnov_p,
)
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from stillwave.study.recordings import Row
from support import clean, eegmat_rows, method_settings, needs_data

samples = st.lists(st.integers(0, 30), min_size=2, max_size=60).map(np.array)


def scipy_statistics(first, second):
    sides = ("two-sided", "greater", "less")
    return np.array([ks_2samp(first, second, side, "asymp").statistic for side in sides])


@given(samples, samples)
def test_statistics_equal_scipys_with_ties(first, second):
    np.testing.assert_allclose(
        ks_statistics(first, second), scipy_statistics(first, second), atol=1e-12
    )


def test_p_follows_the_limiting_distributions():
    rng = np.random.default_rng(0)
    first, second = rng.normal(size=20_000), rng.normal(0.01, size=30_000)
    statistics = ks_statistics(first, second)
    p = smirnov_p(statistics, 20_000, 30_000)
    assert p[0] == pytest.approx(kstwobign.sf(statistics[0] * np.sqrt(12_000)))
    assert p[1] == pytest.approx(ks_2samp(first, second, "greater", "asymp").pvalue, rel=0.03)


@pytest.mark.parametrize("sizes", [(40, 150), (150, 40)])
def test_the_bootstrap_averages_what_scipy_finds_in_resamples(sizes):
    rng = np.random.default_rng(1)
    first, second = rng.normal(size=sizes[0]).round(1), rng.normal(0.4, size=sizes[1]).round(1)
    drawn = np.array(
        [scipy_statistics(*(rng.choice(s, len(s)) for s in (first, second))) for _ in range(500)]
    )
    bootstrap = bootstrap_ks(first, second, rng, 5000)
    for ours, theirs in ((bootstrap.statistic, drawn), (bootstrap.p, smirnov_p(drawn, *sizes))):
        assert (np.abs(ours - theirs.mean(0)) < 4 * theirs.std(0) / np.sqrt(500)).all()


def test_block_p_equals_an_enumeration_with_scipy():
    rng = np.random.default_rng(2)
    blocks = np.repeat(np.arange(8), rng.integers(5, 30, 8))
    values = (rng.normal(size=len(blocks)) + 0.4 * (blocks < 3)).round(1)
    shuffles = np.array([np.isin(np.arange(8), chosen) for chosen in combinations(range(8), 3)])
    statistics = np.array(
        [scipy_statistics(values[d[blocks]], values[~d[blocks]]) for d in shuffles]
    )
    expected = (statistics >= statistics[0] - 1e-9).mean(axis=0)
    np.testing.assert_allclose(block_permutation_p(values, blocks, shuffles), expected)


def test_block_p_keeps_its_level_where_the_published_test_does_not():
    rng = np.random.default_rng(3)
    blocks, in_first = np.repeat(np.arange(24), 60), np.arange(24) < 8
    permuted, published = [], []
    for _ in range(400):
        values = rng.normal(size=24)[blocks] + rng.normal(size=len(blocks))
        permuted.append(block_permutation_p(values, blocks, shuffle_blocks(in_first, rng, 199))[0])
        published.append(bootstrap_ks(values[:480], values[480:], rng, 10).p[0])
    assert 0.02 < np.mean(np.array(permuted) < 0.05) < 0.08
    assert np.mean(np.array(published) < 0.05) > 0.5


@given(st.lists(st.booleans(), min_size=1, max_size=80).map(np.array), st.floats(0.1, 20))
def test_no_block_holds_two_conditions(labels, size):
    blocks = cut_blocks(labels, size)
    assert all(len(set(labels[blocks == block])) == 1 for block in range(blocks.max() + 1))
    assert np.bincount(blocks).max() <= max(1, 1.5 * size + 1)


def test_a_baseline_is_split_around_the_condition_or_else_in_halves():
    split, later, earlier = split_baseline(np.arange(20, 50), np.r_[:20, 50:90])
    assert (split, later[0], earlier[-1]) == ("after - before", 50, 19)
    split, later, earlier = split_baseline(np.arange(60, 90), np.arange(60))
    assert (split, later[0], earlier[-1]) == ("second half - first half", 30, 29)


@pytest.mark.slow
@needs_data
def test_real_rest_shuffled_at_random_rejects_one_time_in_twenty(tmp_path):
    rng, settings = np.random.default_rng(0), method_settings("dynamics", subsets=[])
    rejected = []
    for number in range(0, 36, 2):
        file, shuffled = eegmat_rows(number)[0].file, rng.permutation(list("aab" * 11))
        rows = [
            Row(subject="01", condition=name, file=file, start=5 * block, stop=5 * block + 5)
            for block, name in enumerate(shuffled.tolist())
        ]
        eeg, step = clean(tmp_path / str(number), rows).eeg, Step(tmp_path / str(number))
        analyse(Subject(eeg, contrasts=[("b", "a")]), settings, step)
        windows = WindowValues.load(step.folder)
        row = np.searchsorted([s.stop / eeg.rate for s in eeg.recorded], windows.times)
        for seed in range(30):  # Nothing so far knew the conditions, so they can be shuffled again.
            in_b = rng.permutation(np.arange(33) < 11)[row]
            tests = compare(windows, np.flatnonzero(in_b), np.flatnonzero(~in_b), settings, seed)
            rejected += [(t["rejected"], t["rejected_published"]) for t in islice(tests, 0, 4, 3)]
    shares = np.mean(rejected, axis=0)
    print(f"Of {len(rejected)}: {shares[0]:.3f} with blocks permuted, {shares[1]:.3f} as published")
    assert 0.03 < shares[0] < 0.07
