import numpy as np
import pytest
from scipy import signal

from stillwave.methods.alpha_features import alpha_features
from stillwave.methods.spectra.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.signals.head import posterior
from stillwave.simulation.brain import rhythm
from support import (
    as_clean,
    background,
    clean,
    eegmmidb_rows,
    feature_values,
    method_settings,
    needs_data,
)

PUBLISHED = {"piece_seconds": None, "decibels": False, "peak_band": [3, 17]}


def test_published_features_equal_scipys_welch(step):
    eeg = as_clean(background(rate=250, rest=40))
    analyse(Subject(eeg), method_settings("spectra", **PUBLISHED), step)
    frequencies, density = signal.welch(eeg.data[posterior(eeg.positions)], 250, nperseg=512)
    density = density.mean(axis=0)
    values = feature_values(step.folder)
    alpha = density[(frequencies >= 7) & (frequencies <= 13)].sum() * frequencies[1]
    assert values["rest", "alpha_area"] == pytest.approx(alpha, rel=1e-4)
    peak = density[(frequencies >= 3) & (frequencies <= 17)].max()
    assert values["rest", "alpha_peak"] == pytest.approx(peak, rel=1e-4)


@pytest.mark.parametrize("rate", [128, 512])
def test_a_planted_change_frequency_and_slope_are_recovered(step, rate):
    scene = background(rate=rate, rest=120, calm=120)
    wave = 30 * scene.gain({"calm": 3}) * rhythm(scene, 9.4, width=0.3)
    scene.add("alpha", scene.head.radial_map(80, 180), wave)
    analyse(Subject(as_clean(scene)), method_settings("spectra"), step)
    values = feature_values(step.folder)
    assert values["calm", "alpha_area"] - values["rest", "alpha_area"] == pytest.approx(3, abs=0.6)
    assert values["rest", "alpha_frequency"] == pytest.approx(9.4, abs=0.15)
    assert values["rest", "aperiodic_exponent"] == pytest.approx(1.4, abs=0.15)


def test_without_a_rhythm_there_is_no_alpha_above_the_background(step):
    analyse(Subject(as_clean(background(rest=120))), method_settings("spectra"), step)
    assert feature_values(step.folder)["rest", "alpha_above_aperiodic"] == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize(("piece_seconds", "biased"), [(30, False), (None, True)])
def test_equal_blocks_remove_the_bias_of_unequal_lengths(piece_seconds, biased):
    rng, frequencies = np.random.default_rng(0), np.arange(3, 17.5, 0.5)
    settings = method_settings("spectra", piece_seconds=piece_seconds)
    differences = []
    for _ in range(200):
        spectra = {"x": rng.exponential(size=(200, len(frequencies)))}
        names = np.repeat(["short", "long"], [26, 174])
        windows = WindowValues(names, np.arange(200), spectra, {"frequencies": frequencies})
        peaks = [
            f.value for f in alpha_features(windows, "x", settings) if f.feature == "alpha_peak"
        ]
        differences.append(peaks[1] - peaks[0])
    assert (abs(np.mean(differences)) > 0.1) == biased


@needs_data
@pytest.mark.parametrize("subject", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
def test_closing_the_eyes_raises_alpha(tmp_path, step, subject):
    analyse(Subject(clean(tmp_path, eegmmidb_rows(subject)).eeg), method_settings("spectra"), step)
    values = feature_values(step.folder)
    rise = values["closed", "alpha_area"] - values["open", "alpha_area"]
    print(f"{rise:.1f} dB")
    assert rise > 3


def test_a_condition_of_short_segments_costs_the_others_nothing(step):
    analyse(Subject(as_clean(background(rest=20, probe=2))), method_settings("spectra"), step)
    assert {condition for condition, _ in feature_values(step.folder)} == {"rest"}
    assert '"probe" is excluded' in step.warnings[0]
