from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cluster import KMeans
from sklearn.metrics import roc_curve as sklearn_roc

from stillwave.methods.gamma_waves.clusters import two_clusters
from stillwave.methods.gamma_waves.comparison import double_threshold_scores, roc_curve
from stillwave.methods.gamma_waves.shapes import (
    Limits,
    detect_waves,
    deviation_of,
    learn_limits,
    measure_peaks,
)

LIMITS = Limits(height=3, min_rebound=0.1, max_rebound=0.8, duration=0.05)


def shape(onset=0, peak=6, trough=-4, minor=1, milliseconds=40):
    """At 1000 Hz, with the main peak at sample 20."""
    times = [0, 10, 20, 30, 10 + milliseconds, 100]
    return np.interp(np.arange(101), times, [onset + 1, onset, peak, trough, minor, minor - 1])


@pytest.mark.parametrize(
    ("change", "passes"),
    [
        ({}, True),
        ({"peak": 3.01}, True),
        ({"peak": 2.99}, False),
        ({"minor": -2.99}, True),
        ({"minor": -3.01}, False),
        ({"minor": 3.99}, True),
        ({"minor": 4.01}, False),
        ({"onset": -3.99}, True),
        ({"onset": -4}, False),
        ({"milliseconds": 50}, True),
        ({"milliseconds": 51}, False),
    ],
)
def test_each_criterion_decides_at_its_limit(change, passes):
    assert list(detect_waves(shape(**change), 1000, LIMITS, 1).peak) == [20] * passes


def test_a_wave_upside_down_is_no_wave():
    assert not detect_waves(-shape(), 1000, LIMITS, 1)


@given(st.lists(st.integers(-6, 6), max_size=60))
def test_the_waves_are_those_of_a_plain_reading_even_with_level_runs(values):
    steps = [next(run) for _, run in groupby(enumerate(values), key=lambda pair: pair[1])]
    triples = zip(steps, steps[1:], steps[2:], strict=False)
    turns = [b for a, b, c in triples if (b[1] - a[1]) * (c[1] - b[1]) < 0]
    expected = [
        peak[0]
        for onset, peak, trough, minor in zip(turns, turns[1:], turns[2:], turns[3:], strict=False)
        if peak[1] >= 3
        and trough[1] < onset[1] < peak[1]
        and 0.1 <= (minor[1] - trough[1]) / (peak[1] - trough[1]) <= 0.8
        and minor[0] - onset[0] <= 5
    ]
    assert list(detect_waves(np.array(values, float), 100, LIMITS, 1).peak) == expected


@given(st.integers(0, 1000), st.sampled_from([np.float32, np.float64]))
def test_learnt_limits_accept_every_example(seed, kind):
    signal = np.random.default_rng(seed).standard_normal(400).astype(kind)
    peaks = measure_peaks(signal, 0.9, 0.5)
    examples = peaks.take(np.flatnonzero(peaks.undershoots)[:8])
    detected = detect_waves(signal, 300, learn_limits(examples, 300), 0.9)
    assert set(examples.peak) <= set(detected.peak)


def test_learnt_limits_are_the_extremes():
    signals = [shape(), shape(peak=4, minor=2, milliseconds=45)]
    peaks = measure_peaks(np.concatenate(signals), 2, 1.5)
    assert learn_limits(peaks, 1000) == Limits(2, 0.5, 0.75, 0.045)


def test_the_robust_deviation_ignores_rare_peaks():
    signal = 2 * np.random.default_rng(0).standard_normal(100_000)
    signal[::101] = 100
    assert deviation_of(signal, robust=True) == pytest.approx(2, rel=0.04)
    assert deviation_of(signal, robust=False) > 9


def test_roc_curves_are_those_of_scikit_learn():
    rng = np.random.default_rng(0)
    marked = rng.random(300) < 0.3
    scores = rng.standard_normal(300) + marked
    false, hits, thresholds = sklearn_roc(marked, scores)
    curve = roc_curve(scores, marked, 0, thresholds)
    assert np.allclose(curve.sensitivity, hits)
    assert np.allclose(curve.specificity, 1 - false)
    assert roc_curve(scores, marked, marked.sum(), thresholds).sensitivity.max() == 0.5


def test_the_double_threshold_needs_a_trough_within_reach():
    assert double_threshold_scores(shape(), np.array([20]), 15) == 4
    assert double_threshold_scores(shape(), np.array([20]), 3) < 0


def test_clusters_are_as_tight_as_those_of_scikit_learn_with_the_steeper_first():
    rng = np.random.default_rng(0)
    steep = rng.random(400) < 0.3
    centres = np.where(steep[:, None], [0.008, 0.018, 5200], [0.014, 0.028, 5000])
    measures = centres + [0.001, 0.002, 400] * rng.standard_normal((400, 3))
    clusters = two_clusters(*measures.T)
    peer = KMeans(2, n_init=10, random_state=0).fit_predict(measures / measures.std(axis=0))
    assert np.mean((clusters == 1) == peer) in (0, 1)
    assert np.mean((clusters == 1) == steep) > 0.98


@pytest.mark.parametrize("count", [0, 1, 5])
def test_identical_waves_form_one_cluster(count):
    assert list(two_clusters(*np.ones((3, count)))) == [1] * count
