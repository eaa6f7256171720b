"""Recordings whose spectrum a release misread."""

from dataclasses import replace

import numpy as np
import pytest

from cases import (
    MODERN,
    SIMULATED_ALPHA_HERTZ,
    SIMULATED_EXPONENT,
    analyse_all,
    analysed,
    clean_all,
    hum,
    mixed_like,
    pink_noise,
    slow_on_real_eeg,
    study_of,
    study_of_files,
    study_of_signals,
)

pytestmark = pytest.mark.usefixtures("in_empty_folder")
# The exponent and alpha_above_aperiodic of the real rest's first minute. FOOOF gives 1.23 and 8.5.
REAL_FIT = (1.35, 9.3)


def fit(features):
    return features["aperiodic_exponent"], features["alpha_above_aperiodic"]


@slow_on_real_eeg
def test_the_fit_keeps_to_what_an_earlier_filter_left(eeg):
    rest = eeg.rest(60, 250)
    rest.save("plain_raw.fif")
    rest.raw().filter(None, 20, verbose="error").save("low_raw.fif", verbose="error")
    rest.raw().filter(4, None, verbose="error").save("high_raw.fif", verbose="error")
    results = analyse_all(study_of_files("plain_raw.fif", "low_raw.fif", "high_raw.fif"))
    exponent, alpha_above = REAL_FIT if eeg.real else fit(results["plain"])
    assert fit(results["plain"]) == pytest.approx((exponent, alpha_above), abs=0.06)
    assert results["plain"].warned == ""

    high_passed = results["high"]
    assert high_passed["aperiodic_exponent"] == pytest.approx(exponent, abs=0.1)
    assert high_passed["alpha_above_aperiodic"] == pytest.approx(alpha_above, abs=0.5)
    assert "fitted only within that" in high_passed.warned
    assert np.isnan(high_passed["delta_power"])

    low_passed = results["low"]
    assert np.isnan([*fit(low_passed), low_passed["gamma_power"]]).all()
    assert "the 1/f features are n/a" in low_passed.warned


@slow_on_real_eeg
def test_a_notch_does_not_steepen_a_fit_across_it(eeg):
    rest = eeg.rest()
    plain = mixed_like(rest, pink_noise(19, rest))
    signals = {
        "plain": plain,
        "hum": plain.plus(hum(plain, 50)),
        "notched": plain.through("notch_filter", 50, notch_widths=8),
    }
    for features in analyse_all(study_of_signals(signals), aperiodic_band=[2, 70]).values():
        assert features["aperiodic_exponent"] == pytest.approx(1.03 if eeg.real else 1, abs=0.03)
        assert features["alpha_above_aperiodic"] == pytest.approx(0, abs=0.15)


def test_a_railways_hum_and_its_notch_leave_the_features_alone(eeg):
    rest = eeg.rest()
    railway = rest.plus(hum(rest, 16.7, [10]))
    features = analyse_all(study_of_signals({"rail": railway}, line_frequency=16.7))["rail"]
    if eeg.real:
        exponent, alpha_above, beta = *REAL_FIT, 11.2
    else:
        plain = analyse_all(study_of_signals({"plain": rest}))["plain"]
        exponent, alpha_above, beta = *fit(plain), plain["beta_power"]
    assert features["aperiodic_exponent"] == pytest.approx(exponent, abs=0.05)
    assert features["alpha_above_aperiodic"] == pytest.approx(alpha_above, abs=0.3)
    assert features["beta_power"] == pytest.approx(beta, abs=0.3)


def test_noise_without_a_peak_has_no_alpha_frequency(eeg):
    rest = eeg.rest(60, 250)
    white = np.random.default_rng(0).normal(size=(23, 15000))[4:]
    hertz = np.fft.rfftfreq(15000, 1 / 250)
    noise = np.fft.irfft(np.fft.rfft(white) * np.where(hertz > 0.5, hertz.clip(0.5) ** -0.75, 0))
    noise = mixed_like(rest, noise / noise.std(axis=1, keepdims=True))
    assert np.isnan(analyse_all(study_of_signals({"noise": noise}))["noise"]["alpha_frequency"])


@slow_on_real_eeg
def test_a_short_third_condition_does_not_change_the_other_two(eeg):
    eeg.rest(160, 250, person=0).save("a.edf")
    rows = ["two rest a.edf 0 40", "two sit a.edf 40 148"]
    rows += ["three rest a.edf 0 40", "three sit a.edf 40 148", "three bell a.edf 148 159"]
    results = analyse_all(study_of(*rows, columns="start stop"))
    two = results["two"].values
    three = results["three"].values
    assert {key: three[key] for key in two} == pytest.approx(two, abs=0.01, nan_ok=True)
    assert '"bell" is shorter' in results["three"].warned
    if eeg.real:
        assert results["three"]["alpha_frequency"] == pytest.approx(10.27, abs=0.02)


def added_rhythm(rest, hertz, width, microvolts):
    """A Gaussian peak in the spectrum, strongest at the back of the head."""
    frequencies = np.fft.rfftfreq(len(rest.times), 1 / rest.rate)
    white = np.random.default_rng(0).normal(size=len(rest.times))
    wave = np.fft.irfft(np.fft.rfft(white) * np.exp(-(((frequencies - hertz) / (2 * width)) ** 2)))
    return rest.plus(np.outer(rest.around("Oz"), microvolts * wave / wave.std()))


@slow_on_real_eeg
def test_peaks_do_not_tilt_the_slope(eeg):
    rest = eeg.rest(60, 250)
    signals = {
        "plain": rest,
        "theta": added_rhythm(rest, 5.5, 0.8, 12),
        "beta": added_rhythm(rest, 21, 3.5, 8),
    }
    results = analyse_all(study_of_signals(signals))
    exponent, alpha_above = fit(results["plain"])
    for features in results.values():
        assert features["aperiodic_exponent"] == pytest.approx(exponent, abs=0.1)
        assert features["alpha_above_aperiodic"] == pytest.approx(alpha_above, abs=0.5)
    by_fooof = 1.23
    assert exponent == pytest.approx(by_fooof if eeg.real else SIMULATED_EXPONENT, abs=0.15)


@pytest.mark.parametrize(("rate", "real_peak"), [(150, 6.7), (140, 6.3)])
def test_alpha_below_the_band_is_withheld_and_found_in_a_wider_one(eeg, rate, real_peak):
    slowed = replace(eeg.rest(60, 250), rate=rate).between(0, 15000 // rate)
    cleaned = clean_all(study_of_signals({"slowed": slowed}))["slowed"]
    features = analysed(cleaned, bands={"personal": {"from_peak": [-2, 2]}})
    assert np.isnan([features["alpha_frequency"], features["personal_power"]]).all()
    assert "the spectrum peaks at 6." in features.warned
    expected = real_peak if eeg.real else SIMULATED_ALPHA_HERTZ * rate / 250
    assert analysed(cleaned, peak_band=[4, 13])["alpha_frequency"] == pytest.approx(
        expected, abs=0.1
    )


@slow_on_real_eeg
def test_the_asymmetry_is_not_taken_from_another_pair(eeg):
    plain = eeg.dense(person=3)
    loose = plain.with_channel("F3", np.random.default_rng(0).normal(0, 150, len(plain.times)))
    results = analyse_all(study_of_signals({"plain": plain, "loose": loose}))
    assert np.isnan(results["loose"]["frontal_alpha_asymmetry"])
    assert np.isfinite(results["plain"]["frontal_alpha_asymmetry"])
    if eeg.real:
        assert results["plain"]["frontal_alpha_asymmetry"] == pytest.approx(0.03, abs=0.005)


@slow_on_real_eeg
def test_wpli_does_not_depend_on_where_the_epochs_begin(eeg):
    dense = eeg.dense(person=3)
    (dense if eeg.real else dense.pick(MODERN)).save("a.edf")
    rows = [f"{shift} rest a.edf {shift / 4} {shift / 4 + 59}" for shift in range(4)]
    results = analyse_all(study_of(*rows, columns="start stop"), "connectivity")
    values = [features["alpha_wpli"] for features in results.values()]
    print(np.round(values, 4))
    assert len(values) == 4
    assert np.ptp(values) < 0.01
