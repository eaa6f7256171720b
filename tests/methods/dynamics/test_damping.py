import numpy as np
import pytest
from scipy import signal

from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.damping import damping, lagged_products
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from support import as_clean, background, method_settings

RATE = 128


def oscillators(per_second):
    """Complex AR(1) at 10.5 Hz, whose autocorrelation falls at exactly this rate."""
    pole = np.exp((2j * np.pi * 10.5 - per_second) / RATE)
    drive = np.random.default_rng(0).standard_normal((8, 2 * 300 * RATE)).view(complex)
    waves = signal.lfilter([1], [1, -pole], drive).real
    return waves / waves.std()


@pytest.mark.parametrize("per_second", [1, 3, 6])
def test_a_known_damping_is_found_also_under_noise_outside_alpha(per_second):
    waves = oscillators(per_second)
    noise = np.random.default_rng(1).standard_normal(waves.shape)
    fast = signal.sosfiltfilt(signal.butter(4, 20, "highpass", fs=RATE, output="sos"), noise)
    noiseless, under_fast, under_white = (
        damping(*lagged_products(waves + added, RATE)) for added in (0, 3 * fast, noise)
    )
    assert noiseless == pytest.approx(per_second, rel=0.2)
    assert under_fast == pytest.approx(noiseless, abs=0.05)
    # What lies in the band does enter, as the manual says.
    assert 0 < under_white - noiseless < 1


def test_a_fixed_window_warns_only_if_it_fails_the_tests(tmp_path):
    eeg, warned = as_clean(background("biosemi16", RATE, rest=20)), []
    for tolerance in (0, 1):
        step = Step(tmp_path)
        sweep = {"windows": [0.3], "tolerance": tolerance}
        analyse(Subject(eeg), method_settings("dynamics", subsets=[], sweep=sweep), step)
        warned.append(any("stationary" in text for text in step.warnings))
    assert warned == [True, False]
