import mne
import numpy as np
import pytest
from scipy import signal

from stillwave.signals.filters import Notch, band_kernel, filter_stretch, resample, resampling_ratio


def test_band_pass_equals_mnes():
    data = np.random.default_rng(0).standard_normal((2, 20_000))
    expected = mne.filter.filter_data(data, 500, 1, 47, verbose="error")
    filtered = filter_stretch(data, band_kernel(500, 1, 47))
    np.testing.assert_allclose(filtered[:, 1000:-1000], expected[:, 1000:-1000], atol=0.01)


def test_notches_stop_hum_and_spare_its_flanks():
    kernel = band_kernel(512, 1, None, [Notch.at(50), Notch.at(100)])
    gains = np.abs(signal.freqz(kernel, worN=[0.0, 49.8, 50.2, 100, 10, 48, 52], fs=512)[1])
    assert gains[:4].max() < 0.01
    np.testing.assert_allclose(gains[4:], 1, atol=0.01)


@pytest.mark.parametrize("rate", [1000, 2048, 600.614990234375])
def test_resampling_keeps_a_rhythm_on_a_large_offset(rate):
    data = 20_000 + 10 * np.sin(2 * np.pi * 10 * np.arange(10 * rate) / rate)
    resampled = resample(data[None], resampling_ratio(rate, 512))[0]
    expected = 20_000 + 10 * np.sin(2 * np.pi * 10 * np.arange(resampled.size) / 512)
    np.testing.assert_allclose(resampled[20:-20], expected[20:-20], atol=0.05)
