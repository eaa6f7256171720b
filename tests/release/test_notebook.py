"""Programs written against format version 1: each function by its released path and arguments.

Nothing here may change to follow the library. It may only be added to.
"""

import inspect
import re
from importlib import import_module

import numpy as np
import pytest
from scipy import signal, stats

from support import ROOT

# Each function's parameters as they were released, below `stillwave.methods`.
RELEASED = {
    "complex_ica.algorithm.complex_ica": "mixtures, *, components=None, real_maps=False, "
    "solver='lbfgs', start=None, max_steps=1000, tolerance=0.0001",
    "complex_ica.dependence.residual_dependence": "activations",
    "complex_ica.event_related.demodulate": "activations, frequency, starts",
    "complex_ica.event_related.erp_images": "activations, width",
    "complex_ica.event_related.inter_trial_coherence": "activations",
    "complex_ica.maps.delay_share": "maps",
    "complex_ica.maps.likeness": "first, second",
    "complex_ica.maps.pattern_likeness": "first, second",
    "complex_ica.maps.standard_rotation": "maps, rule='least_imaginary'",
    "dynamics.algorithm.oscillating_modes": "matrices, rate, *, min_magnitude=0, axes=None",
    "dynamics.algorithm.transition_matrices": "windows, *, min_share=1e-11",
    "dynamics.ks.bootstrap_ks": "first, second, rng, resamples=100",
    "dynamics.ks.ks_statistics": "first, second",
    "dynamics.stationarity.adf_statistic": "series, lags=0",
    "dynamics.stationarity.kpss_statistic": "series, lags=0",
    "fourier_ica.algorithm.fourier_ica": "spectra, *, components=15, starts=8, seed=0, "
    "max_iterations=1000, tolerance=1e-07",
    "gamma_waves.shapes.Limits": "height, min_rebound, max_rebound, duration",
    "gamma_waves.shapes.detect_waves": "signal, rate, limits, deviation",
    "gamma_waves.shapes.deviation_of": "signal, *, robust",
    "gamma_waves.sobi.joint_diagonaliser": "matrices, *, tolerance=1e-07, max_sweeps=300",
    "gamma_waves.sobi.sobi": "stretches, lags, *, variance=0.95, max_sources=None, rest=()",
    "microstates.cmeans.fuzzy_cmeans": "points, centres, *, fuzziness",
    "microstates.cmeans.mahalanobis_cmeans": "points, start, *, fuzziness, shrinkage, "
    "equal_volumes=True, exponent_in_centres=True",
    "microstates.segmentation.find_extremes": "alpha, rate, neighbours, *, window_seconds",
    "microstates.segmentation.segment": "peaks, near, *, maximum_only=False",
    "microstates.wavelets.alpha_detail": "data, level=4",
}


def public(path):
    module, name = path.rsplit(".", 1)
    return getattr(import_module(f"stillwave.methods.{module}"), name)


@pytest.mark.parametrize("path", RELEASED)
def test_a_function_takes_its_released_arguments_and_needs_no_others(path):
    then = inspect.signature(eval(f"lambda {RELEASED[path]}: None")).parameters
    now = inspect.signature(public(path)).parameters
    positional = [name for name, p in then.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert [n for n, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD][
        : len(positional)
    ] == positional
    assert set(then) <= set(now)
    for name, parameter in now.items():
        if name not in then:
            assert parameter.default is not parameter.empty
        elif then[name].default is not parameter.empty:
            assert parameter.default == then[name].default


def test_every_function_under_in_a_notebook_is_guarded_here():
    guarded = {path.rsplit(".", 1)[1] for path in RELEASED}
    named = set()
    for page in ROOT.glob("docs/*.md"):
        for section in re.findall(r"## In a notebook\n(.*?)\n## ", page.read_text(), re.DOTALL):
            called = set(re.findall(r"(\w+)\(", section)) - {"range"}
            named |= called | (guarded & set(re.findall(r"\w+", section)))
    assert named == guarded


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sparse(rng, *shape):
    return rng.exponential(size=shape) ** 2 * np.exp(2j * np.pi * rng.random(shape))


MIXING = np.array([[1, 0.2], [0.5j, 1], [0.1, -0.7]])


def test_fourier_ica(rng):
    spectra = (MIXING @ sparse(rng, 2, 3000)).reshape(3, 100, 30)
    fit = public("fourier_ica.algorithm.fourier_ica")(spectra, components=15, starts=8, seed=0)
    assert public("complex_ica.maps.likeness")(MIXING, fit.mixing).max(axis=1).min() > 0.99
    assert fit.sources.shape == (2, 100, 30)
    assert fit.score[0] <= fit.score[1]
    assert fit.stability.min() > 0.99
    assert fit.converged


def test_complex_ica(rng):
    mixtures = MIXING @ sparse(rng, 2, 3000)
    fit = public("complex_ica.algorithm.complex_ica")(
        mixtures, components=2, real_maps=False, solver="lbfgs"
    )
    likeness = public("complex_ica.maps.pattern_likeness")(MIXING + 5, fit.mixing)
    assert likeness.max(axis=1).min() > 0.99
    assert fit.converged
    assert fit.steps > 0
    dependence = public("complex_ica.dependence.residual_dependence")
    assert max(dependence(fit.unmixing @ mixtures)) < 0.1 < min(dependence(mixtures))


def test_complex_maps():
    maps = np.array([[1j, 1], [2j, 1j]])
    assert public("complex_ica.maps.delay_share")(maps) == pytest.approx([0, 0.5])
    assert public("complex_ica.maps.standard_rotation")(maps)[0] == pytest.approx(-1j)


def test_event_related_measures():
    starts = np.arange(5) / 40
    trials = np.tile(2 * np.exp(1j * (2 * np.pi * 10 * starts + 0.3)), (4, 1))
    still = public("complex_ica.event_related.demodulate")(trials, 10, starts)
    power, phase = public("complex_ica.event_related.erp_images")(still, 2)
    np.testing.assert_allclose([power / 4, phase / 0.3], 1, rtol=1e-5)
    assert public("complex_ica.event_related.inter_trial_coherence")(still) == pytest.approx(1)


def test_dynamic_modes():
    spiral = (0.9 * np.exp(2j * np.pi * 10 / 128)) ** np.arange(30)
    matrices = public("dynamics.algorithm.transition_matrices")(
        np.array([[spiral.real, spiral.imag]])
    )
    modes = public("dynamics.algorithm.oscillating_modes")(matrices, 128)
    assert [modes.magnitude[0, 0], modes.frequency[0, 0]] == pytest.approx([0.9, 10])
    assert modes.weights[0, 0] == pytest.approx([1, 1])


def test_stationarity(rng):
    noise = rng.standard_normal(500)
    series = np.array([noise, noise.cumsum()])
    adf = public("dynamics.stationarity.adf_statistic")(series, 1)
    kpss = public("dynamics.stationarity.kpss_statistic")(series, 1)
    assert adf[0] < -3.5 < adf[1]
    assert kpss[0] < 0.74 < kpss[1]


def test_ks_tests(rng):
    first, second = rng.standard_normal(300), rng.standard_normal(200) + 1
    expected = [
        stats.ks_2samp(first, second, a).statistic for a in ("two-sided", "greater", "less")
    ]
    assert public("dynamics.ks.ks_statistics")(first, second) == pytest.approx(expected)
    resampled = public("dynamics.ks.bootstrap_ks")(first, second, rng)
    assert resampled.statistic == pytest.approx(expected, abs=0.05)
    assert resampled.p[0] < 0.001 < resampled.p[2]


def test_the_gamma_waves_example(rng):
    from stillwave.methods.gamma_waves.shapes import Limits, detect_waves, deviation_of
    from stillwave.methods.gamma_waves.sobi import sobi

    train = np.zeros(5120)
    train[100::100] = 1
    wave = np.interp(np.arange(21), [0, 1, 5, 10, 15, 20], [0, -0.1, 1, -0.6, 0.15, 0])
    slow = 0.05 * np.sin(np.arange(5120) / 40)
    eeg = np.outer([1, 0.3], signal.lfilter(wave, 1, train)) + np.outer([-0.3, 1], slow)
    eeg -= eeg.mean(axis=1, keepdims=True)
    source = sobi([eeg], lags=range(1, 26), variance=0.99).unmixing[0] @ eeg
    source *= np.sign(source[105])
    waves = detect_waves(
        source, 512, Limits(3, 0.05, 0.85, 0.08), deviation_of(source, robust=True)
    )
    assert list(waves.peak) == list(range(105, 5120, 100))[: len(waves)]
    assert len(waves) >= 50
    points = np.array([waves.onset, waves.trough, waves.minor]) - waves.peak
    assert points[:, 0].tolist() == [-4, 5, 10]
    assert waves.rebound == pytest.approx(0.75 / 1.6, abs=0.02)
    assert waves.height.min() > 3


def test_joint_diagonaliser(rng):
    axes = np.linalg.qr(rng.standard_normal((3, 3)))[0]
    matrices = np.array([axes * rng.standard_normal(3) @ axes.T for _ in range(4)])
    fit, converged = public("gamma_waves.sobi.joint_diagonaliser")(matrices)
    assert converged
    assert np.abs(fit.T @ axes).max(axis=0) == pytest.approx(1)


def test_cmeans(rng):
    points = rng.standard_normal((40, 2)) + np.repeat([[0, 0], [20, 0]], 20, axis=0)
    start = public("microstates.cmeans.fuzzy_cmeans")(points, points[[0, -1]], fuzziness=1.5)
    refined = public("microstates.cmeans.mahalanobis_cmeans")(
        points, start, fuzziness=1.5, shrinkage=0.1
    )
    for partition in (start, refined):
        assert list(partition.memberships.argmax(axis=0)) == [0] * 20 + [1] * 20
        assert partition.centres[:, 0] == pytest.approx([0, 20], abs=0.6)
        assert partition.objective[-1] <= partition.objective[0]


def test_microstates():
    times = np.arange(1000) / 250
    gains = np.where(times < 2, [[3], [-2], [0.1]], [[0.1], [-2], [3]])
    alpha = public("microstates.wavelets.alpha_detail")(gains * np.sin(2 * np.pi * 11 * times) + 9)
    alone = np.eye(3, dtype=bool)
    peaks = public("microstates.segmentation.find_extremes")(
        alpha, 250, alone, window_seconds=0.131
    )
    assert (peaks.highest[10], peaks.lowest[10], peaks.times[10] < 2) == (0, 2, True)
    segments = public("microstates.segmentation.segment")(peaks, alone)
    assert [segments.dipoles()[0], segments.dipoles()[-1]] == [(0, 2), (2, 0)]
    assert segments.durations[[0, -1]] == pytest.approx([2, 2], abs=0.2)
