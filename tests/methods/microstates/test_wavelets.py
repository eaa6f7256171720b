import numpy as np
import pytest
import pywt

from stillwave.methods.microstates.wavelets import (
    RATE,
    alpha_detail,
    alpha_power_in_windows,
    alpha_ratio,
)


@pytest.mark.parametrize("length", [500, 625])
def test_alpha_and_its_ratio_are_those_of_a_full_five_band_analysis(length):
    rng = np.random.default_rng(0)
    rhythm = np.sin(20 * np.pi * np.arange(length) / RATE)
    data = rng.standard_normal((40, length)) + np.linspace(0, 4, 40)[:, None] * rhythm
    delta, theta, alpha, beta, *gamma = pywt.mra(data, "db6", 5, transform="dwt", mode="symmetric")
    np.testing.assert_allclose(alpha_detail(data), alpha, atol=1e-10)
    total = sum((band**2).sum(axis=1) for band in (delta, theta, alpha, beta, sum(gamma)))
    np.testing.assert_allclose(alpha_ratio(data, alpha), (alpha**2).sum(axis=1) / total, atol=0.02)


@pytest.mark.parametrize("frequency", [2, 6, 9, 10, 12, 14, 20, 40])
def test_only_a_tone_in_the_alpha_band_is_dominant(frequency):
    tone = np.sin(2 * np.pi * frequency * np.arange(500) / RATE)[None]
    assert (alpha_ratio(tone, alpha_detail(tone))[0] > 0.5) == (8 < frequency < 15)


def test_a_window_transformed_alone_has_the_power_of_level_6_at_1000_hz():
    rng = np.random.default_rng(0)
    gains, phases = rng.uniform(0, 6, (2, 5, 4))
    waves = 2 * np.pi * np.outer([3, 9, 11, 24], np.arange(2000) / 1000)
    fine = (gains[..., None] * np.sin(waves + phases[..., None])).sum(axis=1)
    peaks = np.array([400, 808, 1332])
    windows = fine[:, peaks[:, None] + np.arange(-65, 66)]
    with pytest.warns(UserWarning, match="boundary effects"):
        levels = pywt.wavedec(windows, "db6", level=6)
    alpha = pywt.waverec([level * (i == 1) for i, level in enumerate(levels)], "db6")[..., :131]
    power = alpha_power_in_windows(fine[:, ::4], peaks / 1000, 0.131)
    np.testing.assert_allclose(power, (alpha**2).mean(axis=2), rtol=0.01)


def test_a_flat_channel_has_no_alpha():
    assert alpha_ratio(np.zeros((1, 500)), np.zeros((1, 500)))[0] == 0
