"""The likelihood, the solvers and the measures on arrays, each against an independent truth."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from picard import amari_distance, picard
from picard.densities import Tanh

from stillwave.methods.complex_ica.algorithm import complex_ica
from stillwave.methods.complex_ica.analysis.frames import hold_out
from stillwave.methods.complex_ica.dependence import residual_dependence, time_shifted
from stillwave.methods.complex_ica.event_related import (
    erp_images,
    inter_trial_coherence,
    most_locked,
)
from stillwave.methods.complex_ica.likelihood import evaluate
from stillwave.methods.complex_ica.maps import delay_share, likeness, standard_rotation

SOLVERS = ["lbfgs", "natural_gradient"]
seeds = st.integers(0, 2**32 - 1)


def gaussian(rng, *shape):
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def bursty(rng, *shape):
    return gaussian(rng, *shape) * rng.exponential(size=shape)


def log_likelihood(unmixing, mixtures):
    """With the logistic density for g, whose logarithmic derivative is equation 10."""
    logistic = 1 / (1 + np.exp(-np.abs(unmixing @ mixtures)))
    densities = np.log(logistic * (1 - logistic)).sum(axis=0)
    return densities.mean() + np.log(abs(np.linalg.det(unmixing)))


@pytest.mark.parametrize("kind", ["complex", "real_map", "real"])
def test_the_gradient_agrees_with_finite_differences_of_the_likelihood(kind):
    rng = np.random.default_rng(0)
    mixtures, unmixing = gaussian(rng, 4, 25_000), gaussian(rng, 4, 4) / 2
    mixtures = mixtures.real if kind == "real" else mixtures
    unmixing = unmixing if kind == "complex" else unmixing.real
    expected = np.zeros((4, 4), complex)
    for index in np.ndindex(4, 4):
        for direction in (1, 1j) if kind == "complex" else (1,):
            step = np.zeros((4, 4), complex)
            step[index] = 1e-6 * direction
            down, up = (log_likelihood(unmixing + s @ unmixing, mixtures) for s in (-step, step))
            expected[index] += direction * (down - up) / 2e-6
    point = evaluate(unmixing, mixtures)
    np.testing.assert_allclose(point.gradient, expected, atol=1e-6)
    assert point.loss == pytest.approx(-log_likelihood(unmixing, mixtures) - 4 * np.log(4))


@pytest.mark.parametrize("solver", SOLVERS)
def test_on_real_valued_mixtures_the_rule_is_picards_infomax(solver):
    rng = np.random.default_rng(1)
    mixtures = rng.standard_normal((6, 6)) @ rng.laplace(size=(6, 4000))
    sphering, rotation, _ = picard(
        mixtures,
        fun=Tanh({"alpha": 0.5}),
        ortho=False,
        extended=False,
        centering=False,
        random_state=0,
    )
    fit = complex_ica(mixtures, solver=solver, tolerance=1e-7)
    assert fit.converged and np.isrealobj(fit.mixing)
    assert amari_distance(rotation @ sphering, fit.mixing) < 1e-9


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("real_maps", [False, True])
def test_mixed_sources_are_recovered_from_data_of_lower_rank(solver, real_maps):
    rng = np.random.default_rng(2)
    truth = gaussian(rng, 7, 6).real if real_maps else gaussian(rng, 7, 6)
    truth -= truth.mean(axis=0)
    mixtures = (truth @ bursty(rng, 6, 15_000)).astype(np.complex64)
    fit = complex_ica(mixtures, solver=solver, real_maps=real_maps)
    assert fit.converged and fit.mixing.shape == (7, 6)
    assert np.isrealobj(fit.mixing) == real_maps
    assert likeness(truth, fit.mixing).max(axis=1).min() > 0.999
    np.testing.assert_allclose(fit.unmixing @ fit.mixing, np.eye(6), atol=1e-9)


def test_the_published_rule_steps_from_the_identity_along_equation_6():
    mixtures = gaussian(np.random.default_rng(3), 3, 500) * [[1], [1.5], [0.7]]
    v = mixtures / abs(mixtures) * (2 / (1 + np.exp(-abs(mixtures))) - 1)
    expected = np.eye(3) + 0.5 * (np.eye(3) - v @ mixtures.conj().T / 500)
    fit = complex_ica(mixtures, solver="natural_gradient", max_steps=1)
    np.testing.assert_allclose(fit.unmixing, expected, atol=1e-9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fit_that_runs_out_of_steps_says_so(solver):
    rng = np.random.default_rng(4)
    fit = complex_ica(gaussian(rng, 5, 5) @ bursty(rng, 5, 2000), solver=solver, max_steps=3)
    assert (fit.steps, fit.converged) == (3, False)


@given(seeds)
def test_the_delay_share_is_the_least_imaginary_power_of_any_rotation(seed):
    maps = gaussian(np.random.default_rng(seed), 8, 3)
    maps -= maps.mean(axis=0)
    maps /= np.linalg.norm(maps, axis=0)
    turned = np.exp(1j * np.linspace(0, np.pi, 2000))[:, None, None] * maps
    least = (turned.imag**2).sum(axis=1).min(axis=0)
    np.testing.assert_allclose(delay_share(3j * maps), least, atol=1e-5)
    for rule in ("least_imaginary", "zero_sum"):
        standard = maps * standard_rotation(maps, rule)
        np.testing.assert_allclose((standard.imag**2).sum(axis=0), least, atol=1e-5)


@given(seeds, st.floats(-4, 4), st.sampled_from(["least_imaginary", "zero_sum"]))
def test_the_standard_phase_forgets_how_a_map_was_turned(seed, angle, rule):
    maps = gaussian(np.random.default_rng(seed), 8, 3)
    first, second = (m * standard_rotation(m, rule) for m in (maps, maps * np.exp(1j * angle)))
    np.testing.assert_allclose(first, second, atol=1e-9)
    assert np.allclose(first.imag.sum(axis=0), 0) == (rule == "zero_sum")


def test_dependence_sees_lagged_coupling_and_shared_bursts_until_they_are_shifted_apart():
    rng = np.random.default_rng(5)
    first, second = gaussian(rng, 2, 20_000)
    lagged = np.array([first, 0.6j * first + 0.8 * second])
    together = np.array([first, second]) * rng.exponential(size=20_000)
    assert residual_dependence(lagged)[0] == pytest.approx(0.6, abs=0.02)
    coherence, amplitudes = residual_dependence(together)
    assert coherence < 0.05 and amplitudes > 0.5
    for pair in (lagged, together):
        assert max(residual_dependence(time_shifted(pair, rng))) < 0.03


@given(seeds, st.integers(1, 30), st.integers(1, 40), st.floats(0, 0.5))
def test_no_fitted_frame_shares_a_sample_with_a_held_out_one(seed, length, block, share):
    starts = np.random.default_rng(seed).integers(0, 9, 400).cumsum()
    fitted, held_out = hold_out(starts, length, block, share)
    overlapping = (np.abs(starts[:, None] - starts[held_out]) < length).any(axis=1)
    np.testing.assert_array_equal(fitted, ~overlapping)
    assert abs(held_out.sum() - 400 * share) <= block


def test_phase_is_smoothed_on_the_circle_and_blind_to_amplitude():
    trials = np.array([[9 * np.exp(3j)], [np.exp(-3j)]] * 5)
    powers, phases = erp_images(trials, 4)
    np.testing.assert_allclose(np.abs(phases[2:-1]), np.pi)
    np.testing.assert_allclose(powers[2:-1], 41)
    np.testing.assert_allclose(inter_trial_coherence(trials), -np.cos(3))


def test_a_response_counts_as_more_locked_than_its_faint_leak_into_the_blinks():
    rng = np.random.default_rng(6)
    response = 1 + gaussian(rng, 60, 20)
    blinks = 0.01 + 30 * gaussian(rng, 60, 20) * (np.arange(60) % 10 == 0)[:, None]
    both = np.array([blinks, response])
    assert inter_trial_coherence(both).max(axis=1).argmax() == 0
    assert most_locked(both) == 1
