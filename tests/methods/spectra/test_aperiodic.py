"""The 1/f fit, against the truth of simulated spectra and against FOOOF."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from stillwave.methods.alpha_features import blocks
from stillwave.methods.spectra.analysis import analyse
from stillwave.methods.spectra.aperiodic import fit_aperiodic
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from support import clean, eegmat_rows, feature_values, method_settings, needs_data

with warnings.catch_warnings(record=True):  # It announces its successor, and resets the filters.
    from fooof import FOOOF
    from fooof.analysis import get_band_peak_fm

RATE, SAMPLES, WINDOW = 125, 30 * 125, 256
FREQUENCIES = np.arange(5, 62) / 2.048
ALPHA = (10, 1, 12)  # A peak's centre and standard deviation in hertz, and its height in dB.
PLACES = [(3.5, 0.7), (5.5, 0.8), (6.5, 1.2), (16, 1.5), (20, 2), (21, 3.5), (27, 1.5)]
GRID = [
    (exponent, [*alpha, (*place, height)])
    for exponent, alpha, place, height in product((0.8, 1.4), ([], [ALPHA]), PLACES, (3, 6, 9))
]


def fooof_model(spectrum, frequencies):
    model = FOOOF(peak_width_limits=(1, 8), max_n_peaks=6, min_peak_height=0.15, verbose=False)
    model.fit(frequencies, spectrum)
    return model


def by_fooof(spectra, frequencies):
    """Offsets and exponents."""
    return np.transpose([fooof_model(one, frequencies).aperiodic_params_ for one in spectra])


def density(hertz, exponent, peaks, added):
    """Peaks multiply the background, as in FOOOF's model, or are `added` as other sources."""
    hertz = np.maximum(hertz, 0.5)
    spectrum = 100 / hertz**exponent
    for centre, width, height in peaks:
        shape = np.exp(-(((hertz - centre) / width) ** 2) / 2)
        if added:
            spectrum = spectrum + 100 / centre**exponent * (10 ** (height / 10) - 1) * shape
        else:
            spectrum = spectrum * 10 ** (height * shape / 10)
    return spectrum


def measured(rng, electrodes, *model):
    """The mean Welch spectrum of 30 s at independent electrodes. With none, the true spectrum."""
    if not electrodes:
        return density(FREQUENCIES, *model)
    gains = np.sqrt(density(np.fft.rfftfreq(SAMPLES, 1 / RATE), *model) * RATE / 2)
    data = np.fft.irfft(np.fft.rfft(rng.standard_normal((electrodes, SAMPLES))) * gains)
    return signal.welch(data, RATE, nperseg=WINDOW)[1][:, 5:62].mean(axis=0)


@pytest.mark.parametrize("added", [False, True])
@pytest.mark.parametrize("electrodes", [0, 1, 4])
def test_on_a_grid_of_peaks_it_is_at_least_as_accurate_as_fooof(electrodes, added):
    rng = np.random.default_rng(1)
    spectra = np.array([measured(rng, electrodes, *model, added) for model in GRID])
    truth = np.array([[2] * len(GRID), [exponent for exponent, _ in GRID]])
    ours, theirs = (
        np.sqrt(np.mean((fit(spectra, FREQUENCIES) - truth) ** 2, axis=1))
        for fit in (fit_aperiodic, by_fooof)
    )
    print(f"RMS error of the exponent: {ours[1]:.3f}, and FOOOF's {theirs[1]:.3f}")
    assert (ours <= theirs).all()


@pytest.mark.parametrize("added", [False, True])
@pytest.mark.parametrize("peak", [(21, 3.5, 6), (5.5, 0.8, 9), (4.5, 0.3, 25)])
def test_a_beta_peak_a_theta_peak_or_a_line_leaves_the_exponent_as_it_is(peak, added):
    spectrum = density(FREQUENCIES, 1.4, [ALPHA, peak], added)
    assert fit_aperiodic(spectrum[None], FREQUENCIES)[1] == pytest.approx(1.4, abs=0.03)


def test_a_peak_that_is_no_gaussian_hardly_bends_the_fit():
    frequencies = np.arange(2, 30, 0.5)
    spectrum = 100 / frequencies**1.5 * (1 + 4 * (np.abs(frequencies - 20) <= 1))
    offset, exponent = fit_aperiodic(spectrum[None], frequencies)
    assert (offset[0], exponent[0]) == pytest.approx((2, 1.5), abs=0.003)


@given(st.floats(-12, 12), st.floats(-1, 3), st.integers(0, 100))
def test_a_gain_and_a_tilt_pass_into_the_offset_and_the_exponent(gain, tilt, seed):
    spectrum = measured(np.random.default_rng(seed), 2, 1, [ALPHA], True)
    both = np.array([spectrum, 10**gain * spectrum / FREQUENCIES**tilt])
    offsets, exponents = fit_aperiodic(both, FREQUENCIES)
    assert (np.diff(offsets), np.diff(exponents)) == pytest.approx((gain, tilt), abs=0.02)


@given(st.integers(2, 200), st.sampled_from([0.1, 0.5, 1, 4]), st.floats(0, 3))
def test_a_pure_power_law_is_found_exactly_at_any_resolution(bins, step, exponent):
    frequencies = 2 + step * np.arange(min(bins, int(120 / step)))
    spectra = np.array([50 / frequencies**exponent, 0 * frequencies])
    offsets, exponents = fit_aperiodic(spectra, frequencies)
    assert (10 ** offsets[0], exponents[0]) == pytest.approx((50, exponent), abs=1e-6)


def features_by_fooof(spectrum, frequencies):
    model = fooof_model(spectrum, frequencies)
    offset, exponent = model.aperiodic_params_
    alpha = (frequencies >= 7) & (frequencies <= 13)
    beneath = 10**offset / frequencies[alpha] ** exponent
    return {
        "aperiodic_exponent": exponent,
        "aperiodic_offset": 10 * offset,
        "alpha_above_aperiodic": 10 * np.log10(spectrum[alpha].sum() / beneath.sum()),
        "alpha_frequency": get_band_peak_fm(model, (7, 13))[0],
    }


@needs_data
@pytest.mark.slow
def test_on_eegmat_the_features_agree_with_fooofs(tmp_path):
    settings, ours, theirs = method_settings("spectra"), {}, {}
    for number in range(0, 36, 2):
        step = Step(tmp_path / f"{number}")
        analyse(Subject(clean(step.folder, eegmat_rows(number)).eeg), settings, step)
        windows, values = WindowValues.load(step.folder), feature_values(step.folder)
        frequencies = windows.shared["frequencies"]
        fitted = (frequencies >= 2) & (frequencies <= 30) & (windows.shared["held"] > 0)
        for condition, indices in blocks(windows, settings).items():
            spectra = windows.values["posterior"][indices].mean(axis=1, dtype=float)
            fits = pd.DataFrame(features_by_fooof(s[fitted], frequencies[fitted]) for s in spectra)
            theirs[number, condition] = fits.mean()
            ours[number, condition] = {name: values[condition, name] for name in fits}
    ours, theirs = pd.DataFrame(ours).T, pd.DataFrame(theirs).T
    for table in (ours, theirs):
        print(table["aperiodic_exponent"].groupby(level=1).agg(["mean", "std"]).round(2))
    correlations, differences = ours.corrwith(theirs), (ours - theirs).abs().mean()
    print(correlations.round(2), differences.round(2), sep="\n")
    assert correlations.min() > 0.85
    # Real peaks are broad, and FOOOF's line runs through their feet.
    assert (differences < [0.1, 1.5, 1.5, 0.2]).all()
