"""Where a spectrum peaks, and whether that is a peak at all."""

import numpy as np
from scipy.signal import find_peaks

from stillwave.arrays import BoolArray, FloatArray
from stillwave.methods.alpha_settings import AlphaSettings
from stillwave.signals.stft import decibels, in_band

MIN_PEAK_DB = 2
NOISE_PEAK_DB = 16  # About three standard deviations of one window's noise, which has 5.6 dB.
PEAK_REACH_HERTZ = 1  # A peak is the highest point this far to either side.


def highest_peak(
    spectrum: FloatArray, frequencies: FloatArray, windows: int, band: tuple[float, float]
) -> float | None:
    """The frequency of the highest local maximum in the band that noise does not explain."""
    inside = in_band(frequencies, band)
    peaks, _ = find_peaks(decibels(spectrum[inside]), prominence=_min_prominence(windows))
    if not peaks.size:
        return None
    searched = np.isin(frequencies, frequencies[inside][peaks])
    return float(peak_frequencies(spectrum[None], frequencies, searched)[0])


def alpha_frequency(
    spectra: FloatArray, frequencies: FloatArray, windows: int, settings: AlphaSettings
) -> float:
    """The mean over the spectra that have a peak, or NaN if under half of them do."""
    searched = in_band(frequencies, settings.peak_band)
    peaked = _is_prominent(spectra, frequencies, windows, settings)
    peaked &= _is_local_maximum(spectra, frequencies, searched)
    if peaked.mean() < 0.5:
        return np.nan
    return float(peak_frequencies(spectra, frequencies, searched)[peaked].mean())


def _is_local_maximum(
    spectra: FloatArray, frequencies: FloatArray, searched: BoolArray
) -> BoolArray:
    """False where the highest searched point is on the flank of a peak outside the band."""
    highest = np.where(searched, spectra, -np.inf).argmax(axis=1)
    reach = max(PEAK_REACH_HERTZ, 1.5 * (frequencies[1] - frequencies[0]))
    near = np.abs(frequencies - frequencies[highest, None]) <= reach
    has_two_sides = (highest > 0) & (highest < len(frequencies) - 1)
    return np.asarray(has_two_sides & (np.where(near, spectra, -np.inf).argmax(axis=1) == highest))


def _min_prominence(windows: int) -> float:
    return float(max(MIN_PEAK_DB, NOISE_PEAK_DB / np.sqrt(windows)))


def _is_prominent(
    spectra: FloatArray, frequencies: FloatArray, windows: int, settings: AlphaSettings
) -> BoolArray:
    """Whether each spectrum's maximum is well above a line through the flanks of alpha."""
    inside = in_band(frequencies, settings.band) & (frequencies > 0)
    hertz = frequencies[inside]
    levels = decibels(spectra[:, inside])
    octaves = np.log2(hertz)
    low, high = settings.alpha_band
    sides = hertz <= max(low - 1, hertz[0]), hertz >= min(high + 1, hertz[-1])
    (x0, y0), (x1, y1) = (
        (np.median(octaves[side]), np.median(levels[:, side], axis=1)) for side in sides
    )
    highest = np.where(in_band(hertz, settings.peak_band), levels, -np.inf).argmax(axis=1)
    beneath = y0 + (y1 - y0) * (octaves[highest] - x0) / (x1 - x0)
    excess = levels[np.arange(len(levels)), highest] - beneath
    return np.asarray(excess > _min_prominence(windows))


def peak_frequencies(
    spectra: FloatArray, frequencies: FloatArray, searched: BoolArray
) -> FloatArray:
    """Each spectrum's highest searched point, placed by a parabola through its logarithm."""
    highest = np.where(searched, spectra, -np.inf).argmax(axis=1)
    around = np.clip(highest[:, None] + [-1, 0, 1], 0, len(frequencies) - 1)
    left, top, right = decibels(np.take_along_axis(spectra, around, axis=1)).T
    shift = (right - left) / np.maximum(2 * (2 * top - left - right), 1e-12)
    shift = np.where(top > np.maximum(left, right), shift, 0)
    return np.asarray(frequencies[highest] + shift * (frequencies[1] - frequencies[0]))
