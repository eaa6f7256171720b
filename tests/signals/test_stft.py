import mne
import numpy as np
from scipy import signal

from stillwave.signals.intervals import window_starts
from stillwave.signals.stft import band_frequencies, band_stft, power, taper

DATA = np.random.default_rng(0).standard_normal((3, 20_480))
STARTS = window_starts([(0, 20_480)], 2048, 1024)
FREQUENCIES = band_frequencies((3, 17), 2.048)


def test_mean_power_equals_scipys_welch():
    frequencies, expected = signal.welch(DATA, 1000, nperseg=2048)
    actual = power(band_stft(DATA, STARTS, taper("hann", 2048), FREQUENCIES, 1000)).mean(axis=1)
    np.testing.assert_allclose(actual, expected[:, (frequencies >= 3) & (frequencies <= 17)])


def test_sine_windows_are_proportional_to_mnes_stft():
    expected = mne.time_frequency.stft(DATA, 2048, 1024, verbose="error")[:, 7:35, 1:-1]
    actual = band_stft(DATA, STARTS[:-1] + 512, taper("sine", 2048), FREQUENCIES, 1000)
    ratio = actual / expected.transpose(0, 2, 1)
    np.testing.assert_allclose(ratio, ratio[0, 0, 0].real, rtol=1e-6)


def test_both_edges_of_a_band_are_kept():
    assert list(band_frequencies((3, 17), 2)[[0, -1]]) == [3, 17]
