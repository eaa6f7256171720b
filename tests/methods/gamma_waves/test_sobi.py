import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyriemann.geometry.ajd import rjd
from scipy.signal import lfilter

from stillwave.methods.gamma_waves.sobi import joint_diagonaliser, sobi

LAGS = range(1, 11)


def resonances(rng, count=5, samples=45_000):
    poles = [np.poly(0.9 * np.exp([1j * a, -1j * a])).real for a in np.linspace(0.3, 2.5, count)]
    sources = np.array([lfilter([1], pole, rng.standard_normal(samples)) for pole in poles])
    return sources / sources.std(axis=1, keepdims=True)


def worst_cosine(estimated, true):
    estimated, true = (maps / np.linalg.norm(maps, axis=0) for maps in (estimated, true))
    return np.abs(true.T @ estimated).max(axis=1).min()


def off_diagonal(matrices, rotation):
    turned = rotation.T @ matrices @ rotation
    return np.sum((turned * (1 - np.eye(len(rotation)))) ** 2)


@given(st.integers(1, 9), st.integers(0, 1000))
def test_matrices_with_common_axes_become_diagonal(size, seed):
    rng = np.random.default_rng(seed)
    axes = np.linalg.qr(rng.standard_normal((size, size)))[0]
    matrices = axes * rng.standard_normal((4, 1, size)) @ axes.T
    rotation, converged = joint_diagonaliser(matrices)
    assert converged
    assert np.allclose(rotation.T @ rotation, np.eye(size))
    assert off_diagonal(matrices, rotation) < 1e-9


def test_noisy_matrices_reach_the_optimum_of_pyriemann():
    rng = np.random.default_rng(0)
    axes = np.linalg.qr(rng.standard_normal((7, 7)))[0]
    noise = 0.1 * rng.standard_normal((10, 7, 7))
    matrices = axes * rng.standard_normal((10, 1, 7)) @ axes.T + noise + noise.mT
    expected = off_diagonal(matrices, rjd(matrices)[0])
    assert off_diagonal(matrices, joint_diagonaliser(matrices)[0]) == pytest.approx(expected)
    assert not joint_diagonaliser(matrices, max_sweeps=2)[1]


def test_gaussian_sources_are_separated_by_their_spectra_at_the_rank_of_the_data():
    rng = np.random.default_rng(0)
    sources, mixing = resonances(rng), rng.standard_normal((12, 5))
    separation = sobi([mixing @ sources], LAGS, variance=1)
    assert len(separation.unmixing) == 5
    assert worst_cosine(separation.mixing, mixing) > 0.999
    assert worst_cosine((separation.unmixing @ mixing @ sources).T, sources.T) > 0.999


def test_taking_off_the_noise_of_rest_mends_the_maps():
    rng = np.random.default_rng(1)
    mixing = rng.standard_normal((10, 5))
    data = mixing @ resonances(rng) + 2 * rng.standard_normal((10, 45_000))
    rest = 2 * rng.standard_normal((10, 20_000))
    plain = sobi([data], LAGS, variance=1, max_sources=5)
    corrected = sobi([data], LAGS, variance=1, max_sources=5, rest=[rest])
    assert corrected.noise_variance == pytest.approx(4, rel=0.03)
    assert worst_cosine(corrected.mixing, mixing) > 0.995 > worst_cosine(plain.mixing, mixing)


def test_a_rest_with_more_variance_than_the_data_leaves_finite_sources():
    rng = np.random.default_rng(0)
    data = resonances(rng, samples=2000)
    separation = sobi([data], LAGS, variance=0.5, rest=[100 * data])
    assert np.isfinite(separation.unmixing).all()


@pytest.mark.parametrize(("proportion", "count"), [(0.5, 1), (0.85, 2), (0.95, 3)])
def test_pca_keeps_the_fewest_components_that_reach_the_proportion(proportion, count):
    data = np.sqrt([[60], [30], [7], [3]]) * resonances(np.random.default_rng(0), 4)
    assert len(sobi([data], LAGS, variance=proportion).unmixing) == count


def test_no_lag_joins_two_segments():
    rng = np.random.default_rng(0)
    stretches = np.split(rng.standard_normal((4, 4)) @ resonances(rng, 4, 600), 20, axis=1)
    forwards, backwards = (sobi(s, LAGS, variance=1).mixing for s in (stretches, stretches[::-1]))
    assert np.allclose(forwards, backwards)
