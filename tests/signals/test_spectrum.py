import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.lines import folded, interference, narrow_lines
from stillwave.signals.spectrum import held_band, welch

RATE = 256
TIMES = np.arange(64 * RATE) / RATE
HERTZ = np.fft.rfftfreq(len(TIMES), 1 / RATE)


def pink(seed, peak_db=0, width=1):
    """With an alpha peak at 10 Hz."""
    shape = 10 ** (peak_db / 20 * np.exp(-(((HERTZ - 10) / width) ** 2) / 2))
    white = np.fft.rfft(np.random.default_rng(seed).standard_normal((4, len(TIMES))))
    return 50 * np.fft.irfft(white * shape / np.sqrt(np.maximum(HERTZ, 1)))


def test_the_spectrum_of_steady_data_equals_scipys():
    data = pink(0)
    expected = signal.welch(data, RATE, nperseg=8 * RATE)[1]
    np.testing.assert_allclose(welch([data], RATE, 8).density[:, 1:-1], expected[:, 1:-1], 0.01)


@given(st.integers(0, 1000), st.integers(0, 25), st.floats(0.5, 2.5))
@settings(max_examples=25)
def test_an_alpha_peak_is_neither_a_line_nor_the_end_of_the_band(seed, peak_db, width):
    spectrum = welch([pink(seed, peak_db, width)], RATE, 8)
    assert (interference(spectrum), held_band(spectrum)[1]) == ([], RATE / 2)


@given(st.floats(3, 127))
@settings(max_examples=25)
def test_a_tone_is_found_at_any_frequency(hertz):
    data = pink(0) + 15 * np.sin(2 * np.pi * hertz * TIMES)
    detected = [line.frequency for line in narrow_lines(welch([data], RATE, 8))]
    assert detected == pytest.approx([hertz], abs=0.07)


@pytest.mark.parametrize(("first", "last"), [(19, 21.5), (41.5, 38.5), (72, 74)])
def test_a_strong_tone_that_drifts_is_interference(first, last):
    hertz = np.linspace(first, last, len(TIMES))
    data = pink(0) + 25 * np.sin(2 * np.pi * np.cumsum(hertz) / RATE)
    detected = [line.frequency for line in interference(welch([data], RATE, 8))]
    assert detected
    assert min(first, last) <= min(detected) <= max(detected) <= max(first, last)


@pytest.mark.parametrize("hertz", [3.5, 6, 10, 20])
@pytest.mark.parametrize("spacing", [0.2, 0.3, 0.4])
def test_two_strong_tones_side_by_side_are_interference(hertz, spacing):
    tones = np.sin(2 * np.pi * np.outer([hertz, hertz + spacing], TIMES)).sum(axis=0)
    (line,) = interference(welch([pink(0) + 15 * tones], RATE, 8))
    assert hertz - 0.07 <= line.frequency <= hertz + spacing + 0.07


@pytest.mark.parametrize(("low", "high"), [(1, 20), (1, 45), (7, 35), (1, 70)])
def test_an_earlier_filter_shows(low, high):
    data = filter_stretch(pink(0, 10), band_kernel(RATE, low, high))
    assert held_band(welch([data], RATE, 8)) == pytest.approx((low, high), rel=0.2)


def test_folding_by_hand():
    assert [folded(hertz, 256) for hertz in (100, 150, 180, 300)] == [100, 106, 76, 44]
