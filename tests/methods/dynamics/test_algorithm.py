import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag
from statsmodels.tsa.api import VAR, adfuller, kpss

from stillwave.methods.dynamics.algorithm import oscillating_modes, residuals, transition_matrices
from stillwave.methods.dynamics.ranking import follow, group_members, ranked_members
from stillwave.methods.dynamics.stationarity import (
    KPSS_CRITICAL,
    adf_critical,
    adf_statistic,
    kpss_statistic,
)

RATE = 100
seeds = st.integers(0, 1000)


def rotation(magnitude, frequency):
    z = magnitude * np.exp(2j * np.pi * frequency / RATE)
    return [[z.real, -z.imag], [z.imag, z.real]]


@given(seeds, st.integers(2, 12), st.integers(5, 80))
def test_matrices_and_residuals_equal_statsmodels(seed, channels, spare):
    windows = 50 + np.random.default_rng(seed).normal(size=(2, channels, channels + spare)).cumsum(
        2
    )
    matrices = transition_matrices(windows)
    for window, matrix, errors in zip(windows, matrices, residuals(windows, matrices), strict=True):
        fit = VAR(window.T).fit(1)
        np.testing.assert_allclose(matrix, fit.coefs[0], atol=1e-8)
        np.testing.assert_allclose(errors, fit.resid.T, atol=1e-8)


def test_a_known_systems_modes_are_recovered_through_a_subspace():
    rng = np.random.default_rng(0)
    system = block_diag(rotation(0.95, 10), rotation(0.7, 30), [[0.5]])
    states = rng.standard_normal((40_000, 5))
    for k in range(1, len(states)):
        states[k] += system @ states[k - 1]
    mixing = rng.standard_normal((9, 5))
    axes = np.linalg.qr(mixing)[0]
    modes = oscillating_modes(
        transition_matrices((axes.T @ mixing @ states.T)[None]), RATE, axes=axes
    )
    np.testing.assert_allclose(modes.magnitude[0], [0.7, 0.95], atol=0.01)
    np.testing.assert_allclose(modes.frequency[0], [30, 10], atol=0.2)
    moduli = np.array([np.hypot(*mixing.T[2:4]), np.hypot(*mixing.T[:2])])
    np.testing.assert_allclose(modes.weights[0], moduli / moduli.max(1, keepdims=True), atol=0.03)


def test_real_eigenvalues_and_those_near_the_origin_are_no_modes():
    matrix = block_diag([[0.9]], [[-0.9]], rotation(0.05, 40), rotation(0.8, 20))
    modes = oscillating_modes(matrix[None], RATE, min_magnitude=0.1)
    np.testing.assert_allclose(modes.frequency, [[20, np.nan, np.nan]])
    np.testing.assert_allclose(modes.magnitude, [[0.8, np.nan, np.nan]])
    assert np.isnan(modes.weights[0, 1:]).all()
    assert np.isnan(oscillating_modes(np.eye(2)[None], RATE).frequency).all()


@given(seeds, st.sampled_from([1e-6, 1, 1e4]))
def test_a_singular_window_gives_no_numbers_and_spares_the_others(seed, scale):
    windows = (scale * np.random.default_rng(seed).normal(size=(5, 6, 40))).astype(np.float32)
    windows[1] = 0
    windows[2] -= windows[2].mean(axis=0)
    windows[3, 0] = windows[3, 1]
    modes = oscillating_modes(transition_matrices(windows), RATE)
    assert modes.fitted.tolist() == [True, False, False, False, True]
    assert np.isnan(modes.magnitude[1:4]).all()
    assert np.isnan(transition_matrices(windows[..., :7])).all()


def test_groups_and_ranks_follow_the_right_mode():
    magnitude = np.array([[0.5, 1.2, 0.95, 0.7], [0.6, np.nan, np.nan, np.nan]])
    frequency = np.array([[40, 30, 20, 10], [15, np.nan, np.nan, np.nan]])
    members = group_members(magnitude, frequency) | ranked_members(magnitude, frequency)
    expected = {
        "high_magnitude": [30, 15],
        "middle_magnitude": [20, 15],
        "low_magnitude": [40, 15],
        "high_frequency": [40, 15],
        "low_frequency": [10, 15],
        "magnitude_1": [30, 15],
        "magnitude_3": [10, np.nan],
        "frequency_2": [30, np.nan],
    }
    np.testing.assert_equal({name: follow(frequency, members[name]) for name in expected}, expected)


@pytest.mark.filterwarnings("ignore:The test statistic is outside", "ignore::FutureWarning")
@given(seeds, st.integers(20, 150), st.integers(0, 4), st.booleans())
def test_adf_and_kpss_equal_statsmodels(seed, samples, lags, wanders):
    series = 3 + np.random.default_rng(seed).standard_normal((2, samples))
    series = series.cumsum(axis=1) if wanders else series
    statistics = zip(series, adf_statistic(series, lags), kpss_statistic(series, lags), strict=True)
    for one, our_adf, our_kpss in statistics:
        adf, level = adfuller(one, lags, autolag=None), kpss(one, nlags=lags)
        assert (our_adf, adf_critical(samples, lags)) == pytest.approx((adf[0], adf[4]["5%"]))
        assert (our_kpss, KPSS_CRITICAL) == pytest.approx((level[0], level[3]["5%"]))
